//! The W3C test manifest of the SPARQL 1.1 Protocol.
//!
//! Graphs come only from sources, so three sources stand for the manifest's three graphs. Like
//! those, each gives its own name a type.

use crate::common::{Sandbox, shared_file};
use crate::running::{BASE, Response, Running, encoded, graph, products};
use oxrdf::vocab::rdf;
use oxrdf::{Graph, NamedNode, NamedOrBlankNodeRef, TermRef, Triple};
use oxrdfio::{RdfFormat, RdfParser};

const THEIR_GRAPHS: &str = "http://kasei.us/2009/09/sparql/data/";
const MF: &str = "http://www.w3.org/2001/sw/DataAccess/tests/test-manifest#";
const HT: &str = "http://www.w3.org/2011/http#";

#[derive(Clone, Copy)]
struct Node<'a>(&'a Graph, TermRef<'a>);

impl<'a> Node<'a> {
    fn get(self, namespace: &str, name: &str) -> Option<Self> {
        let subject: NamedOrBlankNodeRef = match self.1 {
            TermRef::NamedNode(node) => node.into(),
            TermRef::BlankNode(node) => node.into(),
            TermRef::Literal(_) => return None,
        };
        let predicate = NamedNode::new_unchecked(format!("{namespace}{name}"));
        self.0.object_for_subject_predicate(subject, &predicate).map(|term| Node(self.0, term))
    }

    fn list(self) -> Vec<Self> {
        let cells = std::iter::successors(Some(self), |cell| cell.get(rdf::REST.as_str(), ""));
        cells.filter_map(|cell| cell.get(rdf::FIRST.as_str(), "")).collect()
    }

    fn text(self) -> &'a str {
        match self.1 {
            TermRef::Literal(literal) => literal.value(),
            TermRef::NamedNode(node) => node.as_str().rsplit('#').next().unwrap(),
            TermRef::BlankNode(_) => "",
        }
    }
}

fn send(server: &Running, request: Node) -> Response {
    let field = |node: Node<'_>, name| node.get(HT, name).unwrap().text().to_owned();
    let ours = format!("{BASE}source/");
    let theirs = THEIR_GRAPHS.replace(':', "%3A").replace('/', "%2F");
    let path = field(request, "absolutePath").replace(&theirs, &encoded(&ours));
    let body =
        request.get(HT, "body").and_then(|it| it.get("http://www.w3.org/2011/content#", "chars"));
    let body = body.map_or("", Node::text).replace(THEIR_GRAPHS, &ours);
    let headers = request.get(HT, "headers").map(Node::list).unwrap_or_default();
    let headers: Vec<_> =
        headers.iter().map(|&it| (field(it, "fieldName"), field(it, "fieldValue"))).collect();
    let headers: Vec<_> =
        headers.iter().map(|(name, value)| (name.as_str(), value.as_str())).collect();
    server.send(&field(request, "methodName"), &path[1..], &headers, body.as_bytes())
}

fn check(name: &str, expected: Node, response: Response) {
    let refusal = expected.get(MF, "expectedStatus").unwrap().text() == "StatusCode4xx";
    assert_eq!(response.status / 100, if refusal { 4 } else { 2 }, "{name}: {}", response.body);
    let media_type = response.header("content-type");
    match expected.get(MF, "expectedFormat").map(Node::text) {
        Some("RDF") => {
            drop(graph(&response.body, RdfFormat::from_media_type(&media_type).unwrap()))
        }
        Some(format) => {
            assert_eq!(media_type, "application/sparql-results+json", "{name}");
            let answer = response.json(200);
            assert!(answer.get(if format == "boolean" { "boolean" } else { "results" }).is_some());
            if let Some(truth) = expected.get(MF, "expectedBoolean") {
                assert_eq!(answer["boolean"].to_string(), truth.text(), "{name}");
            }
        }
        None => {}
    }
}

#[test]
#[ignore = "needs the shared corpus"]
fn shared_protocol_manifest() {
    let text = std::fs::read(shared_file("w3c/protocol/manifest.ttl")).unwrap();
    let parser = RdfParser::from_format(RdfFormat::Turtle).with_base_iri("urn:manifest:/").unwrap();
    let manifest: Graph = parser.for_slice(&text).map(|quad| Triple::from(quad.unwrap())).collect();
    let server = Running::start(Sandbox::new(), &["--token", "secret"]);
    for name in ["data1.rdf", "data2.rdf", "data3.rdf"] {
        server.put(name, products(&[(name, "part")])).with_status(201);
    }
    let root = NamedNode::new_unchecked("urn:manifest:/");
    let (mut passed, mut updates) = (0, 0);
    for test in Node(&manifest, root.as_ref().into()).get(MF, "entries").unwrap().list() {
        let requests = test.get(MF, "action").unwrap().get(HT, "requests").unwrap().list();
        if test.text().starts_with("update_") {
            send(&server, requests[0]).refused(403, "SPARQL Update is not allowed");
            updates += 1;
            continue;
        }
        for request in requests {
            check(test.text(), request.get(HT, "resp").unwrap(), send(&server, request));
        }
        passed += 1;
    }
    assert_eq!((passed, updates), (27, 7));
}
