//! One suite for every back end of `Sparql`.

mod support;

use stepgraph_store::query::{Limits, parse};
use stepgraph_store::*;
use support::servers::RealServer;
use support::stand_in::StandIn;
use support::*;
use tempfile::TempDir;

/// A query, and its rows in any order.
const CASES: &[(&str, &[&str])] = &[
    ("SELECT ?o { :pump :has ?o }", &["nut", "seal"]),
    ("SELECT ?s { ?s :weight ?o }", &["source/a/1", "source/b/1", "pump"]),
    ("SELECT ?s FROM sg:armLayer { ?s :weight ?o }", &["pump"]),
    ("SELECT ?g ?o { GRAPH ?g { ?s :weight ?o } }", &["source/a 1", "source/b 2"]),
    ("SELECT ?o FROM :source\\/a FROM :source\\/b FROM :source\\/a { ?s :weight ?o }", &["1", "2"]),
    ("SELECT ?o FROM :source\\/a { GRAPH ?g { ?s :weight ?o } }", &[]),
    (
        "SELECT ?o FROM NAMED :source\\/b { { ?s :weight ?o } UNION { GRAPH ?g { ?s :weight ?o } } }",
        &["2"],
    ),
    ("SELECT * FROM :graph\\/manifest { ?s ?p ?o }", &[]),
    (
        "SELECT ?o { :probe :read ?o }",
        &["0.30000000000000004", "1234567.891", "20.5", "-0.000000123456789"],
    ),
    ("SELECT (MAX(?o) AS ?most) { :probe :read ?o }", &["1234567.891"]),
    ("SELECT ?o { :probe :at ?o }", &["2024-06-01T00:00:00Z", "2024-06-01T00:00:00.12Z"]),
    (
        "SELECT ?o { :probe :at ?o FILTER(?o > '2024-06-01T00:00:00Z'^^xsd:dateTime) }",
        &["2024-06-01T00:00:00.12Z"],
    ),
    ("SELECT ?o { :probe :says ?o }", &["°C \"} \\ 😀\n"]),
    ("SELECT ?s { ?s :says '°C \"} \\\\ 😀\\n' }", &["probe"]),
    ("SELECT ((?o + 1) * 2 AS ?n) (?o > 2 AS ?heavy) { :pump :weight ?o }", &["8 true"]),
    ("SELECT ?o ?m { :pump :has ?o OPTIONAL { ?o :madeOf ?m } }", &["nut steel", "seal -"]),
    ("SELECT ?o { :pump :has ?o FILTER NOT EXISTS { ?o :madeOf [] } }", &["seal"]),
    ("SELECT ?m { :pump :has/:madeOf ?m }", &["steel"]),
    ("SELECT ?o { :plant :has+ ?o }", &["pump", "nut", "seal"]),
    ("SELECT ?s (COUNT(*) AS ?n) { ?s :has ?o } GROUP BY ?s HAVING (COUNT(*) > 1)", &["pump 2"]),
    ("SELECT (COUNT(*) AS ?n) FROM :source\\/a { ?s ?p ?o }", &["2"]),
    ("SELECT ?o { ?s :is ?o } ORDER BY ?o OFFSET 118", &["118", "119"]),
    ("SELECT ?o { ?s :is ?o FILTER(?o < 2) } ORDER BY ?o LIMIT 11000", &["0", "1"]),
    ("SELECT (SUM(?o) AS ?n) { { SELECT ?o { ?s :is ?o } ORDER BY ?o OFFSET 118 } }", &["237"]),
    ("SELECT (COUNT(*) AS ?n) FROM :source\\/a { [] ?p [] }", &["2"]),
    ("SELECT * { :pump :has :nut }", &[""]),
    ("ASK { :pump :has :nut }", &["true"]),
    ("ASK { :pump :has :pump }", &["false"]),
    ("CONSTRUCT { ?s :is :whole } { ?s :has ?o }", &["plant is whole", "pump is whole"]),
    ("DESCRIBE :nut", &["nut madeOf steel"]),
];

fn filled(engine: Engine) -> (Embedded, TempDir) {
    let folder = tempfile::tempdir().expect("a scratch folder");
    let store = open(&folder, Access::Create, engine);
    put(&store, "a", "fact plant has pump; fact pump has nut; fact pump weight 3; line 1 weight 1");
    put(
        &store,
        "b",
        "fact pump has nut; fact pump has seal; fact nut madeOf steel; line 1 weight 2",
    );
    put(
        &store,
        "c",
        "fact probe read 0.30000000000000004; fact probe read 1234567.891; fact probe read 2.05e1",
    );
    put(
        &store,
        "d",
        "fact probe read -1.23456789e-7; fact probe says '°C%20\"}%20\\%20😀%0A; many 120",
    );
    put(&store, "e", "fact probe at 2024-06-01T00:00:00Z; fact probe at 2024-06-01T00:00:00.120Z");
    (store, folder)
}

fn conforms(backend: &dyn Sparql, original: &Embedded) {
    for (query, expected) in CASES {
        let (mut found, mut expected) = (ask(backend, query), expected.to_vec());
        found.sort();
        expected.sort_unstable();
        assert_eq!(found, expected, "{query}");
    }
    let descending =
        |range: std::ops::Range<u32>| range.rev().map(|n| n.to_string()).collect::<Vec<_>>();
    let ordered = "SELECT ?o { ?s :is ?o } ORDER BY DESC(?o)";
    assert_eq!(ask(backend, ordered), descending(0..120));
    assert_eq!(ask(backend, &format!("{ordered} OFFSET 10 LIMIT 100")), descending(10..110));
    assert_eq!(ask(backend, &format!("{ordered} OFFSET 10")), descending(0..110));
    assert_eq!(ask(backend, &format!("{ordered} LIMIT 11000")), descending(0..120));
    assert_eq!(ask(backend, "SELECT ?o { ?s :is ?o } LIMIT 11000").len(), 120);
    assert_eq!(ask(backend, "SELECT ?o { ?s :is ?o } OFFSET 10").len(), 110);
    assert_eq!(ask(backend, "SELECT ?p { ?s ?p ?o FILTER(?p = :is) }").len(), 120);
    assert_eq!(all_quads(&*backend.snapshot().expect("a snapshot")), all_quads(original));
    let cancelled = CancellationToken::new();
    cancelled.cancel();
    let query = parse("ASK { ?s ?p ?o }", &Limits::default()).expect("a query");
    assert!(matches!(backend.query(&query, &cancelled), Err(Error::Evaluation(_))));
}

fn conforms_after_push(graph_store: &str, query: &str) {
    let (store, folder) = filled(Engine::Memory);
    let mut options = RemoteOptions::default();
    options.credentials = Credentials::Password { user: "dba".into(), password: "dba".into() };
    let push = Push::new(&store, folder.path(), "1");
    push.run(graph_store, &options, &mut |_| ()).expect("a push");
    conforms(&Endpoint::connect(query, None, &options).expect("our data"), &store);
}

#[test]
fn the_embedded_store_conforms() {
    for engine in engines() {
        let (store, _folder) = filled(engine);
        conforms(&store, &store);
    }
}

#[test]
fn a_server_that_caps_rows_conforms() {
    let server = StandIn::with_row_cap(20);
    conforms_after_push(&server.url, &server.url);
}

#[test]
#[ignore = "needs the oxigraph server on the PATH"]
fn real_server_oxigraph_conforms() {
    let server = RealServer::oxigraph();
    conforms_after_push(&server.graph_store, &server.query);
}

#[test]
#[ignore = "needs virtuoso-t on the PATH"]
fn real_server_virtuoso_conforms() {
    let server = RealServer::virtuoso();
    conforms_after_push(&server.graph_store, &server.query);
}
