//! The SPARQL protocol and the Graph Store Protocol.

use crate::running::{BASE, Running, encoded, graph};
use oxrdfio::RdfFormat;
use rio_api::parser::TriplesParser;

const NAME: &str = "SELECT ?name { <product/P-200> rdfs:label ?name }";
const FORM: (&str, &str) = ("content-type", "application/x-www-form-urlencoded");

#[test]
fn a_query_comes_in_three_ways_and_leaves_in_four_formats() {
    let server = Running::fleet(&[]);
    let (field, csv) = (format!("query={}", encoded(NAME)), ("accept", "text/csv"));
    for response in [
        server.get(&format!("sparql?{field}"), "text/csv"),
        server.send("POST", "sparql", &[FORM, csv], field.as_bytes()),
        server.query(NAME, "text/csv"),
        server.get(&format!("sparql?{field}&format=csv"), "*/*"),
    ] {
        assert_eq!(response.with_status(200), "name\r\nSea water pump\r\n");
    }
    for (media_type, spelled) in [
        ("application/sparql-results+json", r#""value":"Sea water pump""#),
        ("application/sparql-results+xml", "<literal>Sea water pump</literal>"),
        ("text/tab-separated-values", "\"Sea water pump\""),
    ] {
        let response = server.query(NAME, &format!("text/csv;q=0.1, {media_type}"));
        assert!(response.header("content-type").starts_with(media_type));
        assert!(response.with_status(200).contains(spelled));
    }
    server.query(NAME, "image/png").refused(406, "text/csv");
}

#[test]
fn a_graph_is_the_same_in_every_format() {
    let server = Running::fleet(&[]);
    let describe =
        |media_type: &str| server.query("DESCRIBE <product/P-200>", media_type).with_status(200);
    let turtle = describe("*/*");
    let expected = graph(&turtle, RdfFormat::Turtle);
    let mut counted = 0;
    let mut count = |_: rio_api::model::Triple| -> Result<(), rio_turtle::TurtleError> {
        counted += 1;
        Ok(())
    };
    rio_turtle::TurtleParser::new(turtle.as_bytes(), None).parse_all(&mut count).unwrap();
    assert!(counted > 3 && counted == expected.len());
    for name in ["n-triples", "n-quads", "trig", "ld+json", "rdf+xml"] {
        let media_type = format!("application/{name}");
        let format = RdfFormat::from_media_type(&media_type).unwrap();
        assert_eq!(graph(&describe(&media_type), format), expected, "{media_type}");
    }
}

#[test]
fn dataset_parameters_choose_graphs() {
    let server = Running::fleet(&[]);
    let ask = |pattern: &str, parameter: &str, name: &str| {
        let path = format!(
            "sparql?query={}&{parameter}={}",
            encoded(&format!("ASK {{ {pattern} }}")),
            encoded(name)
        );
        server.get(&path, "*/*").json(200)["boolean"] == true
    };
    let (source, arm) =
        (format!("{BASE}source/fleet.stp"), "https://w3id.org/stepgraph/core#armLayer");
    assert!(ask("?s a mim:product", "default-graph-uri", &source));
    assert!(!ask("?s a arm:Product", "default-graph-uri", &source));
    assert!(ask("?s a arm:Product", "default-graph-uri", arm));
    assert!(ask("GRAPH ?g { ?s a mim:product }", "named-graph-uri", &source));
    assert!(!ask("GRAPH ?g { ?s a mim:product }", "named-graph-uri", "urn:other"));
    server.get("sparql?query=ASK%7B%7D&named-graph-uri=no%20iri", "*/*").refused(400, "not an IRI");
}

#[test]
fn what_is_not_a_query_is_refused_with_advice() {
    let server = Running::fleet(&[]);
    let update = [("content-type", "application/sparql-update")];
    server.send("POST", "sparql", &update, b"DROP ALL").refused(403, "/sources");
    server.send("POST", "sparql", &[FORM], b"update=DROP+ALL").refused(403, "load --replace");
    server.query(&format!("LOAD <{}health>", server.url), "*/*").refused(403, "Update");
    let service = format!("SELECT * {{ SERVICE SILENT <{}sparql> {{ ?s ?p ?o }} }}", server.url);
    server.query(&service, "*/*").refused(400, "SERVICE");
    server.query("SELECT {", "*/*").refused(400, "not valid SPARQL");
    server.query("SELECT * { FILTER(<urn:nothing>(1)) }", "*/*").refused(400, "urn:nothing");
    server.get("sparql?query=%FF", "*/*").refused(400, "UTF-8");
    server
        .send("POST", "sparql", &[("content-type", "text/plain")], b"ASK {}")
        .refused(415, "sparql-query");
    assert_eq!(server.send("PUT", "sparql", &[], b"").header("allow"), "GET, HEAD, POST");
    assert!(server.query("ASK {", "application/json").json(400)["error"].is_string());
}

#[test]
fn answers_are_compressed_on_request_and_long_ones_streamed() {
    let server = Running::fleet(&[]);
    let request = "GET /graphs?default HTTP/1.1\r\nHost: localhost\r\n\
        Accept-Encoding: gzip\r\nConnection: close\r\n\r\n";
    let mut answer = Vec::new();
    std::io::Read::read_to_end(&mut server.connect(request), &mut answer).unwrap();
    assert!(String::from_utf8_lossy(&answer).contains("content-encoding: gzip"));
    let long =
        server.query("SELECT * { ?a ?b ?c . ?d ?e ?f } LIMIT 30000", "text/tab-separated-values");
    assert_eq!(long.header("transfer-encoding"), "chunked");
    assert_eq!(long.with_status(200).lines().count(), 30001);
}

#[test]
fn the_service_and_the_dataset_describe_themselves() {
    let server = Running::fleet(&[]);
    let described = |path| {
        graph(&server.get(path, "text/turtle").with_status(200), RdfFormat::Turtle).to_string()
    };
    assert!(described("sparql").contains(&format!("description#endpoint> <{BASE}sparql>")));
    assert_eq!(server.get("sparql", "text/html").header("location"), "./query");
    for path in ["", "void", ".well-known/void"] {
        assert!(
            described(path)
                .contains("void#Observed_environment> <http://rdfs.org/ns/void#entities> \"5\"")
        );
    }
}

#[test]
fn graphs_can_be_read_but_not_written() {
    let server = Running::fleet(&[]);
    let lines =
        |path: &str, media_type| server.get(path, media_type).with_status(200).lines().count();
    let source = format!("graphs?graph={}", encoded(&format!("{BASE}source/fleet.stp")));
    let (file, arm) =
        (lines(&source, "application/n-triples"), lines("graphs?default", "application/n-triples"));
    assert_eq!(
        server.select("SELECT (COUNT(*) AS ?n) { GRAPH ?g { ?s ?p ?o } }"),
        [file.to_string()]
    );
    assert_eq!(server.select("SELECT (COUNT(*) AS ?n) { ?s ?p ?o }"), [(file + arm).to_string()]);
    assert_eq!(lines("graphs", "*/*"), file + arm);
    assert_eq!(server.send("HEAD", &source, &[], b"").status, 200);
    server.get("graphs?graph=urn:none", "*/*").refused(404, "no graph");
    for method in ["PUT", "POST", "DELETE"] {
        server.send(method, &source, &[], b"").refused(405, "/sources");
    }
}
