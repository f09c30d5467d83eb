//! What the pages say. `tests/interop/test_browser.py` uses them in a browser.

use crate::running::{Running, addresses, encoded, resolve};
use std::collections::BTreeSet;
use std::fmt::Write;

#[test]
fn no_link_from_the_main_pages_is_broken() {
    let server = Running::fleet(&[]);
    let pages = [
        "",
        "fleet",
        "products",
        "environments",
        "locations",
        "classes",
        "materials",
        "sources",
        "questions",
        "query",
        "ontology",
        "product/SN-101",
        "product/WINTER-101",
        "product/ARCTIC",
        "location/NO",
        "questions/bom?product=P-200",
    ];
    let mut targets = BTreeSet::new();
    for path in pages {
        targets.extend(addresses(&server.page(path)).iter().map(|address| resolve(path, address)));
    }
    for target in targets {
        let response = server.get(&target, "text/html,*/*;q=0.8");
        assert_eq!(response.status, 200, "{target}: {}", response.body);
    }
}

#[test]
fn a_product_page_gathers_what_is_known() {
    let server = Running::fleet(&[]);
    let (design, individual) = (server.page("product/P-200"), server.page("product/SN-101"));
    for expected in [
        "version/P-200/A",
        "product/I-12",
        "bronze",
        "centrifugal pump",
        "product/SN-101",
        "product/WINTER-101",
    ] {
        assert!(design.contains(expected), "{expected}");
    }
    for expected in ["Made from", "Hammerfest jetty 2", "product/WINTER-101"] {
        assert!(individual.contains(expected), "{expected}");
    }
    assert!(!individual.contains("SUMMER-102"));
    let definition = server.page("product/ARCTIC");
    let observed = definition.split("Observed environments").nth(1).unwrap();
    assert!(observed.contains("WINTER-103") && !observed.contains("WINTER-101"));
}

#[test]
fn trees_nest_and_survive_cycles() {
    let server = Running::fleet(&[]);
    let page = server.page("locations");
    let place = |name: &str| page.find(&format!(">{name}</a>")).unwrap();
    assert_eq!(page[place("Norway")..place("Hammerfest jetty 2")].matches("<ul>").count(), 2);
    let ring = "#1=LOCATION('a','Ring a',$);#2=LOCATION('b','Ring b',$);
        #3=LOCATION('c','Ring c',$);#4=LOCATION_RELATIONSHIP('1','contains',$,#1,#2);
        #5=LOCATION_RELATIONSHIP('2','contains',$,#2,#3);
        #6=LOCATION_RELATIONSHIP('3','contains',$,#3,#1);";
    server
        .sandbox
        .write("ring.stp", crate::common::part21("AP239_PRODUCT_LIFE_CYCLE_SUPPORT_MIM_LF", ring));
    server.sandbox.ok(&["load", "ring.stp"]);
    let page = server.page("locations");
    assert!(
        ["Ring a", "Ring b", "Ring c", "shown elsewhere"].iter().all(|name| page.contains(name))
    );
}

#[test]
fn a_chart_marks_what_the_question_finds() {
    let server = Running::fleet(&[]);
    let found = server.sandbox.ask(&["exceedances"], &["environment"]);
    for environment in ["TRIAL-A", "WINTER-101", "SUMMER-102", "WINTER-103", "TRANSIT"] {
        let marks = server
            .page(&format!("product/{environment}"))
            .matches("<circle class=\"outside\"")
            .count();
        assert_eq!(marks, found.iter().filter(|it| *it == environment).count(), "{environment}");
    }
}

#[test]
fn a_long_log_is_thinned_but_keeps_its_peak() {
    let server = Running::fleet(&[]);
    let mut log = "time,temperature (degC)\n".to_owned();
    for minute in 0..6000 {
        let time = jiff::Timestamp::from_second(1_704_067_200 + minute * 60).unwrap();
        writeln!(log, "{time},{}", if minute == 4321 { 91 } else { 10 + minute % 7 }).unwrap();
    }
    server.sandbox.write("log.csv", log);
    server.sandbox.ok(&[
        "import",
        "readings",
        "log.csv",
        "--environment",
        "LONG",
        "--definition",
        "TEMPERATE",
    ]);
    let page = server.page("product/LONG");
    assert!(page.len() < 250_000, "{}", page.len());
    assert!(
        page.contains("<title>91 °C at 2024-01-04T00:01:00Z</title>") && page.contains("6,000")
    );
    let first_day = server.page("product/LONG?to=2024-01-02");
    assert!(first_day.contains("1,440") && !first_day.contains("class=\"outside\""));
    server.get("product/LONG?from=soon", "text/html").refused(400, "soon");
}

#[test]
fn the_editor_says_when_it_shows_only_a_part() {
    let server = Running::fleet(&[]);
    let run = |query: &str| server.get(&format!("query?query={}", encoded(query)), "text/html");
    assert!(run("SELECT * { ?s ?p ?o }").with_status(200).contains("Only the first 1,000 rows"));
    let page = run("SELECT </textarea>").with_status(400);
    assert!(page.contains("not valid SPARQL") && page.contains("SELECT &lt;/textarea&gt;"));
    for example in addresses(&server.page("query")).iter().filter(|it| it.starts_with("?query=")) {
        assert!(!server.page(&format!("query{example}")).contains("<h2>0 rows"), "{example}");
    }
}
