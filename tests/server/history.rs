//! An item's page, the fleet page and the report, on the demo's batteries.

use crate::common::{Sandbox, repository_file};
use crate::running::{Running, addresses};
use std::fmt::Write;
use std::{env, fs};

fn demo() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.ok(&["demo"]);
    sandbox
}

/// Fails unless the page has all these texts, in this order.
#[track_caller]
fn assert_in_order(page: &str, texts: &[&str]) {
    let mut rest = page;
    for text in texts {
        rest = rest.split_once(text).unwrap_or_else(|| panic!("{text} is not next in {rest}")).1;
    }
}

fn marks(page: &str, class: &str) -> usize {
    page.matches(&format!("<rect class=\"{class}\" x=")).count()
}

#[test]
fn an_items_page_opens_with_its_verdict_and_draws_what_the_questions_find() {
    let server = Running::start(demo(), &[]);
    let page = server.page("product/BAT-1");
    let timeline = ["Main store", "Truck 12", "SN-103", "STORE", "LOGGER-7", "CABINET"];
    assert_in_order(&page, &[&["It went outside its limits"][..], &timeline].concat());
    let peaks = server.sandbox.ask(&["excursions", "--product", "BAT-1"], &["peak"]);
    assert_eq!((peaks.len(), marks(&page, "excursion"), marks(&page, "unknown")), (1, 1, 1));
    assert!(page.contains(&format!("<title>{} °C, below -10", peaks[0])));

    assert!(server.page("product/BAT-2").contains("no longer than is allowed</h2>"));
    assert!(server.page("product/BAT-3").contains("It stayed within its limits"));
    assert!(server.page("product/SN-101").contains("It went outside its limits"));
    assert!(server.page("product/SN-301").contains("It cannot be judged"));
}

#[test]
fn a_narrowed_page_says_so_and_what_it_leaves_out() {
    let server = Running::start(demo(), &[]);
    let page = server.page("product/BAT-1?from=2024-03-05&to=");
    assert_in_order(&page, &["history is unknown", "Only this period is judged", "class=\"note\""]);
    assert_eq!(marks(&page, "excursion"), 0);
    let page = server.page("product/BAT-1?from=2024-03-05&max-gap=12h");
    assert_in_order(&page, &["stayed within", "Gaps of up to 12h"]);
    assert_in_order(&server.page("product/BAT-1?from=soon"), &["role=\"alert\"", "soon"]);
}

#[test]
fn the_fleet_is_listed_worst_first_and_can_be_narrowed() {
    let server = Running::start(demo(), &[]);
    let listed = |query: &str| {
        let links = addresses(&server.page(&format!("fleet{query}")));
        let ids = links.iter().filter_map(|it| it.strip_prefix("./product/")?.split('?').next());
        let is_item = |id: &&str| id.ends_with(|c: char| c.is_ascii_digit());
        ids.filter(is_item).collect::<Vec<_>>().join(" ")
    };
    assert_eq!(listed("?product=BAT-24V"), "BAT-1 BAT-2 BAT-3");
    assert_eq!(listed("?class=battery&from=2024-03-06&to=2024-03-06T06:00"), "BAT-1 BAT-2 BAT-3");
    assert_eq!(listed("?class=battery&verdict=tolerated"), "BAT-2");
    assert_eq!(listed("?class=battery&verdict=incomplete&from=2024-03-05"), "BAT-1");
    server.get("fleet?product=BAT-25V", "text/html").refused(404, "BAT-24V");
    server.get("fleet?verdict=fine", "text/html").refused(400, "fine");

    let rows = server.sandbox.ask(&["compliance"], &["verdict", "item"]);
    let mut exceeded: Vec<_> = rows.iter().filter(|row| row.starts_with("exceeded")).collect();
    exceeded.dedup();
    assert!(server.page("").contains(&format!("<strong>{}</strong> exceeded", exceeded.len())));
}

#[test]
fn the_counts_follow_a_change_of_the_store() {
    let server = Running::start(demo(), &[]);
    assert!(server.page("product/BAT-24V").contains("<strong>1</strong> within"));
    server.sandbox.ok(&["sources", "remove", "demo-store.csv"]);
    assert!(server.page("product/BAT-24V").contains("<strong>0</strong> within"));
}

#[test]
fn a_long_log_keeps_its_peaks_on_the_items_page_and_is_paged_on_its_own() {
    let server = Running::start(demo(), &[]);
    let mut log = "time,temperature (degC)\n".to_owned();
    for minute in 0..30_000 {
        let time = jiff::Timestamp::from_second(1_735_689_600 + minute * 60).unwrap();
        let peak = [(4321, 91), (20_000, -55)].into_iter().find(|peak| peak.0 == minute);
        writeln!(log, "{time},{}", peak.map_or(10 + minute % 7, |peak| peak.1)).unwrap();
    }
    server.sandbox.write("log.csv", log);
    server.sandbox.ok(&["import", "readings", "log.csv", "--environment=L", "--product=BAT-3"]);
    let page = server.page("product/BAT-3");
    assert!(page.len() < 400_000, "{}", page.len());
    assert_in_order(&page, &["<title>91 °C, above 35", "<title>-55 °C, below -10"]);

    let query = "SELECT ?log { ?log a sg:Log ; prov:wasDerivedFrom <source/log.csv> }";
    let rows = server.sandbox.ok(&["query", query, "--format", "csv"]);
    let path = rows.lines().nth(1).unwrap().strip_prefix("http://localhost:10303/").unwrap();
    for (number, readings) in [(1, 200), (150, 200)] {
        let triples = server.get(&format!("{path}?page={number}"), "application/n-triples").body;
        assert_eq!(triples.matches("core#reading>").count(), readings);
        assert!(["#logOf>", "#countsFor>", "#Log>"].iter().all(|it| triples.contains(it)));
    }
    assert_eq!(server.get(&format!("{path}?page=151"), "text/html").status, 404);
}

#[test]
fn a_report_stands_alone_and_names_the_sources_that_it_rests_on() {
    let sandbox = demo();
    let said = sandbox.report(&["report", "--product", "BAT-1", "--output", "claim.html"]);
    assert!(said.contains("BAT-1: exceeded"), "{said}");
    let page = fs::read_to_string(sandbox.path("claim.html")).unwrap();
    assert!(addresses(&page).is_empty() && !page.contains("<script"));
    assert_in_order(&page, &["It went outside", "<svg", "Excursions", "Unknown time", "SHA-256"]);
    for name in ["warranty", "moves", "installations", "store", "logger-7", "cabinet", "batteries"]
    {
        assert!(page.contains(&format!("<td>demo-{name}.csv</td>")), "{name}");
    }
    let other = sandbox.ok(&["report", "--product", "BAT-3"]);
    assert!(other.contains("demo-store.csv") && !other.contains("demo-cabinet.csv"));

    let design = sandbox.ok(&["report", "--product", "BAT-24V"]);
    assert_in_order(&design, &["It went outside", "no longer than is allowed</h2>", "It stayed"]);
    assert!(sandbox.refused(&["report", "--product", "BAT-9", "-o", "no.html"]).contains("BAT-9"));
    assert!(sandbox.refused(&["report", "--product", "LOGGER-7"]).contains("LOGGER-7"));
    assert!(!sandbox.path("no.html").exists());

    let server = Running::start(sandbox, &[]);
    let served = server.get("report?product=BAT-1", "*/*").with_status(200);
    assert_eq!(served.split_once("<article>").unwrap().1, page.split_once("<article>").unwrap().1);
}

/// Set `UPDATE_DOCS=1` to draw it again.
#[test]
fn the_manuals_picture_is_what_the_demo_draws() {
    let sandbox = demo();
    sandbox.ok(&["report", "--product", "BAT-1", "--output", "history.svg"]);
    let drawn = fs::read_to_string(sandbox.path("history.svg")).unwrap();
    let path = repository_file("docs/images/history.svg");
    if env::var_os("UPDATE_DOCS").is_some() {
        fs::write(&path, &drawn).unwrap();
    }
    assert!(fs::read_to_string(path).unwrap() == drawn, "UPDATE_DOCS=1 draws the picture again");
}
