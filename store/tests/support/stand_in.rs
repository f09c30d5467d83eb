//! A small SPARQL server on loopback, whose default graph is not the union, and which misbehaves
//! on demand.

use oxigraph::sparql::{QueryResults, SparqlEvaluator};
use oxigraph::store::Store;
use oxrdf::NamedNode;
use oxrdfio::{RdfFormat, RdfParser};
use sparesults::{QueryResultsFormat, QueryResultsSerializer};
use std::collections::{BTreeSet, HashMap};
use std::io::{BufRead, BufReader, Read, Write};
use std::net::{TcpListener, TcpStream};
use std::sync::{Arc, Mutex};
use std::thread;

pub struct Request {
    pub method: String,
    pub graph: Option<String>,
    pub headers: HashMap<String, String>,
    pub body: Vec<u8>,
}

impl Request {
    /// The text of the query; empty for a request to the graph store.
    pub fn query(&self) -> String {
        let field = form_urlencoded::parse(&self.body).next().filter(|_| self.graph.is_none());
        field.unwrap_or_default().1.into()
    }
}

pub struct Reply {
    pub status: u16,
    pub headers: String,
    pub body: Vec<u8>,
}

impl Reply {
    pub fn new(status: u16, headers: &str) -> Self {
        Self { status, headers: headers.into(), body: Vec::new() }
    }
}

/// Decides the reply, given the request and a way to carry it out.
type Behaviour = Box<dyn FnMut(&Request, &dyn Fn() -> Reply) -> Reply + Send>;

#[derive(Clone)]
pub struct StandIn {
    pub url: String,
    pub store: Store,
    behaviour: Arc<Mutex<Behaviour>>,
    row_cap: usize,
}

impl StandIn {
    pub fn start() -> Self {
        Self::with_row_cap(usize::MAX)
    }

    pub fn with_row_cap(row_cap: usize) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let url = format!("http://{}/", listener.local_addr().unwrap());
        let behaviour: Behaviour = Box::new(|_, carry_out| carry_out());
        let server = Self {
            url,
            store: Store::new().unwrap(),
            behaviour: Arc::new(Mutex::new(behaviour)),
            row_cap,
        };
        let serving = server.clone();
        thread::spawn(move || {
            listener.incoming().for_each(|stream| serving.serve(&stream.unwrap()))
        });
        server
    }

    pub fn behave(
        &self,
        behaviour: impl FnMut(&Request, &dyn Fn() -> Reply) -> Reply + Send + 'static,
    ) {
        *self.behaviour.lock().unwrap() = Box::new(behaviour);
    }

    pub fn behave_well(&self) {
        self.behave(|_, carry_out| carry_out());
    }

    /// All quads but the manifest's state and the seals, whose revisions tell how many pushes it took.
    pub fn content(&self) -> BTreeSet<String> {
        let quads = self.store.iter().map(|quad| quad.unwrap().to_string());
        quads.filter(|quad| !quad.contains("mirrorState")).collect()
    }

    fn serve(&self, mut stream: &TcpStream) {
        let request = read_request(stream);
        let Reply { status, headers, body } =
            self.behaviour.lock().unwrap()(&request, &|| self.carry_out(&request));
        let head = format!("HTTP/1.1 {status} X\r\n{headers}Connection: close\r\n\r\n");
        let _ = stream.write_all(&[head.as_bytes(), &body].concat());
    }

    fn carry_out(&self, request: &Request) -> Reply {
        let Some(graph) = &request.graph else { return self.select(&request.query()) };
        let graph = NamedNode::new(graph).unwrap();
        let exists = self.store.contains_named_graph(&graph).unwrap();
        if ["PUT", "DELETE"].contains(&&*request.method) {
            self.store.remove_named_graph(&graph).unwrap();
        }
        match &*request.method {
            "GET" | "DELETE" if !exists => Reply::new(404, ""),
            "GET" => {
                let body = self
                    .store
                    .dump_graph_to_writer(&graph, RdfFormat::NTriples, Vec::new())
                    .unwrap();
                Reply { body, ..Reply::new(200, "Content-Type: application/n-triples\r\n") }
            }
            _ => {
                let parser = RdfParser::from_format(RdfFormat::NTriples).with_default_graph(graph);
                self.store.load_from_slice(parser, &request.body).unwrap();
                Reply::new(204, "")
            }
        }
    }

    fn select(&self, text: &str) -> Reply {
        let results =
            SparqlEvaluator::new().parse_query(text).unwrap().on_store(&self.store).execute();
        let Ok(QueryResults::Solutions(rows)) = results else { return Reply::new(400, "") };
        let serializer = QueryResultsSerializer::from_format(QueryResultsFormat::Json);
        let mut writer =
            serializer.serialize_solutions_to_writer(Vec::new(), rows.variables().into()).unwrap();
        let count =
            rows.take(self.row_cap).map(|row| writer.serialize(&row.unwrap()).unwrap()).count();
        let mut headers = "Content-Type: application/sparql-results+json\r\n".to_owned();
        if count == self.row_cap {
            headers += &format!("X-SPARQL-MaxRows: {count}\r\n");
        }
        Reply { status: 200, headers, body: writer.finish().unwrap() }
    }
}

fn read_request(stream: &TcpStream) -> Request {
    let mut reader = BufReader::new(stream);
    let lines = reader.by_ref().lines().map(Result::unwrap);
    let head: Vec<_> = lines.take_while(|line| !line.is_empty()).collect();
    let [method, target, _] = head[0].split(' ').collect::<Vec<_>>()[..] else {
        panic!("{head:?}")
    };
    let parameters = target.split_once('?').unwrap_or_default().1;
    let graph = form_urlencoded::parse(parameters.as_bytes()).next().map(|(_, graph)| graph.into());
    let headers = head.iter().filter_map(|line| line.split_once(": "));
    let headers: HashMap<_, _> =
        headers.map(|(name, value)| (name.to_lowercase(), value.to_owned())).collect();
    let mut body =
        vec![0; headers.get("content-length").map_or(0, |length| length.parse().unwrap())];
    reader.read_exact(&mut body).unwrap();
    Request { method: method.into(), graph, headers, body }
}
