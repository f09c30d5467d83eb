//! `/sources`.

use crate::common::Sandbox;
use crate::running::{Running, TOKEN, encoded, products};
use std::io::{Cursor, Write};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::thread;

const WRITABLE: &[&str] = &["--token", "secret"];
const IDS: &str = "SELECT ?id { ?p a arm:Product ; sg:id ?id } ORDER BY ?id";

#[test]
fn a_source_is_added_fetched_replaced_and_removed() {
    let server = Running::start(Sandbox::new(), WRITABLE);
    let (first, second) = (products(&[("A", "alpha")]), products(&[("B", "beta")]));
    assert_eq!(server.put("a.stp", &first).json(201)["instances"], 3);
    assert_eq!(server.put("a.stp", &first).json(200)["status"], "unchanged");
    assert_eq!(server.get("sources/a.stp", "*/*").with_status(200), first);
    assert!(server.page("search?q=alpha").contains("product/A"));

    server.put("a.stp?replace=false", &second).refused(409, "replace=true");
    server.send("POST", "sources/a.stp", &[TOKEN], second.as_bytes()).with_status(409);
    server
        .send("PUT", "sources/a.stp", &[TOKEN, ("if-none-match", "*")], second.as_bytes())
        .with_status(412);
    server.put("a.stp", &second[..second.len() / 2]).refused(422, "a.stp");
    assert_eq!(server.select(IDS), ["A"]);

    assert_eq!(server.put("a.stp", &second).json(200)["status"], "replaced");
    assert_eq!(server.select(IDS), ["B"]);
    assert!(!server.page("search?q=alpha").contains("product/A"));
    assert_eq!(server.get("sources", "*/*").json(200)[0]["name"], "a.stp");

    server.send("DELETE", "sources/a.stp", &[TOKEN], b"").with_status(204);
    server.send("DELETE", "sources/a.stp", &[TOKEN], b"").with_status(404);
    server.get("sources/a.stp", "*/*").with_status(404);
    server.get("product/B", "*/*").with_status(404);
}

#[test]
fn options_are_parameters_and_an_archive_is_many_sources() {
    let server = Running::start(Sandbox::new(), WRITABLE);
    let file = products(&[("nut", "nut")]);
    server.put("a.stp?namespace=acme&no-geometry", &file).with_status(201);
    server.page("ns/acme/product/nut");
    server.put("b.stp?namespce=acme", &file).refused(400, "namespce");
    server.put("b.stp?strict=perhaps", &file).refused(400, "true or false");

    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for name in ["one.stp", "deep/two.stp"] {
        archive.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(file.as_bytes()).unwrap();
    }
    assert_eq!(
        server
            .put("all.zip", archive.finish().unwrap().into_inner())
            .with_status(201)
            .lines()
            .count(),
        2
    );
    assert_eq!(server.get("sources/all.zip/deep/two.stp", "*/*").with_status(200), file);
}

#[test]
fn a_table_is_uploaded_with_the_flags_of_import() {
    let server = Running::fleet(WRITABLE);
    let log = "date,temp\n2024-07-01 12:00,131\n";
    let flags = "kind=readings&environment=HOT&product=Unit+101&definition=TEMPERATE\
        &time-column=date&column=temp%3Dtemperature:degF";
    server.put(&format!("log.csv?{flags}"), log).refused(422, "timezone");
    server.put(&format!("log.csv?{flags}&timezone=-08:00"), log).with_status(201);
    let answer = server.get("questions/exceedances?product=SN-101", "text/csv").with_status(200);
    assert!(answer.contains("HOT,temperature,2024-07-01T20:00:00Z,131,°F"), "{answer}");
    let misnamed = "time,Dew point (degC)\n2024-07-01T00:00Z,99\n";
    let report = server
        .put("other.csv?kind=readings&environment=E&definition=TEMPERATE", misnamed)
        .json(201);
    assert!(report["messages"].to_string().contains("not checked"), "{report}");
    server.put("log.csv?kind=recipes", log).refused(400, "readings");
}

#[test]
fn a_name_stays_a_name() {
    let server = Running::start(Sandbox::new(), WRITABLE);
    let name = "../<b>\"é; x.stp";
    server.put(&encoded(name), products(&[("A", "a")])).with_status(201);
    let download = server.get(&format!("sources/{}", encoded(name)), "*/*");
    assert!(
        download.header("content-disposition").starts_with("attachment; filename=\"_b_____x.stp\"")
    );
    assert_eq!(server.get("sources", "application/json").json(200)[0]["name"], name);
    assert!(!server.page("sources").contains("<b>"));
}

#[test]
fn eight_clients_see_the_old_source_or_the_new_one() {
    let server = Running::start(Sandbox::new(), WRITABLE);
    let file =
        |name: &str| products(&(0..150).map(|n| (format!("{name}-{n}"), name)).collect::<Vec<_>>());
    server.put("parts.stp", file("old")).with_status(201);
    let both_layers = "SELECT ?name (COUNT(*) AS ?n)
        { { ?p arm:Product.name ?name } UNION { ?p mim:product.name ?name } } GROUP BY ?name";
    let done = AtomicBool::new(false);
    let client = |by_question: bool| loop {
        let last = done.load(Relaxed);
        let (old, new) = if by_question {
            let answer = server.get("questions/products", "text/csv").with_status(200);
            (answer.matches("\nold-").count() * 2, answer.matches("\nnew-").count() * 2)
        } else {
            let rows = server.select(both_layers);
            assert_eq!(rows.len(), 1, "{rows:?}");
            let count =
                |name| rows[0].strip_prefix(name).map_or(0, |count: &str| count.parse().unwrap());
            (count("old,"), count("new,"))
        };
        assert!((old, new) == (0, 300) || (!last && (old, new) == (300, 0)), "{old} and {new}");
        if last {
            return;
        }
    };
    thread::scope(|scope| {
        (0..8).for_each(|number| drop(scope.spawn(move || client(number % 2 == 0))));
        let statuses = ["new", "old", "new", "old", "new"]
            .map(|name| server.put("parts.stp", file(name)).status);
        done.store(true, Relaxed);
        assert_eq!(statuses, [200; 5]);
    });
}
