//! Work that must be refused, and answers that must not look whole.

use crate::common::Sandbox;
use crate::running::{Running, encoded, products};
use oxrdfio::{RdfFormat, RdfParser};
use std::io::{Read, Write};
use std::thread;

const CROSS_JOIN: &str = "{ ?a ?b ?c . ?d ?e ?f . ?g ?h ?i }";

fn numbers(variables: &[&str]) -> String {
    let list: Vec<_> = (0..1000).map(|number| number.to_string()).collect();
    variables.iter().map(|name| format!("VALUES ?{name} {{ {} }} ", list.join(" "))).collect()
}

/// Takes hardly any memory, and for ever.
fn endless() -> String {
    "SELECT (COUNT(*) AS ?n) { ?a ?p ?b . ?c ?p ?d . ?e ?p ?f . ?g ?p ?h . ?i ?p ?j }".into()
}

pub fn endless_request() -> String {
    format!("GET /sparql?query={} HTTP/1.1\r\nHost: localhost\r\n\r\n", encoded(&endless()))
}

#[test]
fn monstrous_query_text_is_refused() {
    let server = Running::start(Sandbox::new(), &[]);
    let nested = format!("SELECT * {}{}", "{".repeat(50_000), "}".repeat(50_000));
    server.query(&nested, "*/*").refused(400, "nested too deeply");
    let unions = format!("SELECT * {{ {} {{}} }}", "{ ?s ?p ?o } UNION ".repeat(5000));
    server.query(&unions, "*/*").refused(400, "too complex");
    server.query(&format!("ASK {{}} #{}", "x".repeat(2 << 20)), "*/*").refused(413, "too long");
    server
        .query(&format!("ASK {{}} #{}", "x".repeat(8 << 20)), "*/*")
        .refused(413, "--max-query-size");
    assert_eq!(server.query("ASK {}", "*/*").json(200)["boolean"], true);
    let strict = Running::start(Sandbox::new(), &["--max-query-depth", "2"]);
    strict.query("ASK {{{}}}", "*/*").refused(400, "2 levels");
}

#[test]
fn no_query_outgrows_the_memory_limit() {
    let server = Running::fleet(&["--max-memory", "16M", "--timeout", "60"]);
    let before = server.peak_memory();
    let doubling: String =
        (0..40).map(|n| format!("BIND(CONCAT(?t{n}, ?t{n}) AS ?t{}) ", n + 1)).collect();
    let long = "a".repeat(100_000);
    let hungry = [
        format!("SELECT * {CROSS_JOIN} ORDER BY ?i"),
        format!(
            "SELECT (COUNT(DISTINCT *) AS ?n) {{ ?s ?p ?o . {} }}",
            ["a", "b", "c", "d"].map(|it| format!("?{it} a ?{it}t . ")).concat()
        ),
        format!(
            "SELECT (COUNT(DISTINCT *) AS ?n) {{ {} }}",
            ["a", "b", "c"]
                .map(|it| format!("OPTIONAL {{ SELECT DISTINCT * {{ ?{it} ?{it}p ?{it}o }} }} "))
                .concat()
        ),
        format!("SELECT (COUNT(DISTINCT *) AS ?n) {CROSS_JOIN}"),
        format!("SELECT ?a ?f (COUNT(*) AS ?n) {CROSS_JOIN} GROUP BY ?a ?c ?d ?f ?g ?i"),
        format!("ASK {{ FILTER NOT EXISTS {{ SELECT * {CROSS_JOIN} ORDER BY ?i }} }}"),
        format!("SELECT * {{ {} }} ORDER BY ?a", numbers(&["a", "b", "c", "d"])),
        format!("SELECT (GROUP_CONCAT('{long}') AS ?all) {{ {} }}", numbers(&["a", "b"])),
        format!("SELECT (STRLEN(?t40) AS ?n) {{ VALUES ?t0 {{ 'x' }} {doubling} }}"),
        format!("SELECT (REPLACE('{long}', 'a', '{long}') AS ?all) {{}}"),
        "SELECT * { ?a (!<urn:x>|^!<urn:x>)* ?b } ORDER BY ?a".into(),
    ];
    for query in &hungry {
        thread::scope(|scope| {
            scope.spawn(|| server.query(query, "*/*").refused(422, "--max-memory"));
            assert!(server.page("product/P-200").contains("Sea water pump"));
        });
    }
    if let Some((before, after)) = before.zip(server.peak_memory()) {
        assert!(after < before + 200, "from {before} to {after} MiB");
    }
}

#[test]
fn the_memory_guard_changes_no_answer() {
    let server = Running::fleet(&[]);
    for query in [
        "SELECT ?id { [] arm:Product_version.of_product [ sg:id ?id ] ; sg:id 'A' }
         ORDER BY DESC(?id)",
        "SELECT ?n ?m { ?c a arm:Class ; rdfs:label ?n
         OPTIONAL { ?c sg:subclassOf+/rdfs:label ?m } } ORDER BY ?n ?m",
        "SELECT (CONCAT(?n, '@'@en, REPLACE(?n, '(e)', '$1$1')) AS ?t)
         { ?l a arm:Location ; rdfs:label ?n FILTER NOT EXISTS { ?l sg:within [] } } ORDER BY ?t",
        "SELECT ?g (COUNT(*) AS ?n) { GRAPH ?g {} VALUES ?x { 1 2 }
         {} UNION { OPTIONAL { ?x ?x ?x } } } GROUP BY ?g",
    ] {
        let unguarded = server.sandbox.ok(&["query", query, "--format", "csv"]);
        assert!(unguarded.lines().count() > 1, "{query}");
        assert_eq!(server.select(query), unguarded.lines().skip(1).collect::<Vec<_>>(), "{query}");
    }
}

#[test]
fn a_query_that_runs_out_of_time_gives_up_its_turn() {
    let server = Running::fleet(&["--timeout", "2", "--max-concurrent", "1"]);
    let spinning = format!("ASK {{ {} FILTER(?a + ?b + ?c < 0) }}", numbers(&["a", "b", "c"]));
    for query in [endless(), spinning] {
        server.query(&query, "*/*").refused(503, "--timeout");
        assert!((0..30).any(|_| server.query("ASK {}", "*/*").status == 200));
    }
}

#[test]
fn hanging_up_cancels_a_query_and_pages_do_not_wait_for_it() {
    let server = Running::fleet(&["--timeout", "600", "--max-concurrent", "1"]);
    let connection = server.connect(&endless_request());
    assert!(server.page("product/P-200").contains("Sea water pump"));
    drop(connection);
    assert_eq!(server.query("ASK {}", "*/*").json(200)["boolean"], true);
}

#[test]
fn an_answer_that_was_cut_short_is_broken_in_every_format() {
    let server = Running::start(Sandbox::new(), &["--max-result", "5M"]);
    let pattern = format!("{{ {} BIND('{}' AS ?text) }}", numbers(&["a", "b"]), "x".repeat(4000));
    let cut = |query: &str, format: &str| {
        // HTTP/1.0, which proxies often speak, cannot tell a broken connection from the end.
        let head = format!(
            "POST /sparql?format={format} HTTP/1.0\r\nContent-Type: application/sparql-query"
        );
        let request = format!("{head}\r\nContent-Length: {}\r\n\r\n{query}", query.len());
        let mut answer = String::new();
        let _ = server.connect(&request).read_to_string(&mut answer);
        let last = answer.lines().last().unwrap();
        assert!(
            last.starts_with("\"ERROR: the answer was cut short") && last.contains("--max-result"),
            "{format}"
        );
        answer.split_once("\r\n\r\n").unwrap().1.to_owned()
    };
    let select = format!("SELECT * {pattern}");
    assert!(serde_json::from_str::<serde_json::Value>(&cut(&select, "json")).is_err());
    assert!(!cut(&select, "xml").contains("</sparql>"));
    assert_eq!(cut(&select, "csv").matches('"').count(), 1);
    cut(&select, "tsv");
    let construct = format!("CONSTRUCT {{ [] <urn:p> ?text }} {pattern}");
    for (name, extension) in [
        ("turtle", "ttl"),
        ("ntriples", "nt"),
        ("nquads", "nq"),
        ("trig", "trig"),
        ("jsonld", "jsonld"),
    ] {
        let parser = RdfParser::from_format(RdfFormat::from_extension(extension).unwrap());
        assert!(parser.for_slice(&cut(&construct, name)).any(|quad| quad.is_err()), "{name}");
    }
    assert!(!cut(&construct, "rdfxml").contains("</rdf:RDF>"));
    assert!(!server.query(&select, "text/csv").complete);
    let small = Running::start(Sandbox::new(), &["--max-result", "10K"]);
    small.query(&select, "text/csv").refused(422, "--max-result");
}

#[test]
fn an_oversized_upload_is_refused_with_or_without_a_length() {
    let server = Running::start(Sandbox::new(), &["--token", "secret", "--max-upload", "64K"]);
    server.put("large.stp", vec![b' '; 20 << 20]).refused(413, "--max-upload");
    let head = "PUT /sources/large.stp HTTP/1.1\r\nHost: localhost\r\nAuthorization: Bearer secret";
    let announced = server
        .connect(&format!("{head}\r\nExpect: 100-continue\r\nContent-Length: 99999999999\r\n\r\n"));
    let mut chunked = server.connect(&format!("{head}\r\nTransfer-Encoding: chunked\r\n\r\n"));
    write!(chunked, "100000\r\n{}\r\n0\r\n\r\n", " ".repeat(1 << 20)).unwrap();
    for mut connection in [announced, chunked] {
        let mut start = [0; 12];
        connection.read_exact(&mut start).unwrap();
        assert_eq!(&start, b"HTTP/1.1 413");
    }
    server.put("small.stp", products(&[("A", "a")])).with_status(201);
}
