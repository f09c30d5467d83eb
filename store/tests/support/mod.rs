//! A toy input format, so that the store is tested apart from the loaders.
#![allow(dead_code, reason = "each test program uses a part of this")]
#![allow(clippy::unwrap_used, clippy::panic, reason = "a failure here is a failed test")]

pub mod local;
mod readings;
pub mod servers;
pub mod stand_in;

use oxrdf::vocab::xsd;
use oxrdf::{GraphName, Literal, NamedNode, Quad, Term, Triple};
use spareval::QueryResults;
use std::collections::BTreeSet;
use std::path::Path;
use std::sync::Arc;
use stepgraph_ontology::iri;
use stepgraph_store::query::{Limits, parse};
use stepgraph_store::*;

/// Reads lines of words:
///
/// | Line | Meaning |
/// |---|---|
/// | `fact S P O` | A triple of the ARM layer |
/// | `line S P O` | A triple of the source's graph |
/// | `claim KEY [S P O]` | A claim, or one triple of it |
/// | `product ID` | A product |
/// | `many N` | N facts |
/// | `reading LOG PROPERTY UNIT SECOND VALUE` | A reading. `-` is no unit, or no time |
/// | `readings LOG N` | N readings, of which the n-th is n at second n |
pub struct Words(pub &'static str);

impl Deriver for Words {
    fn version(&self) -> String {
        self.0.into()
    }

    fn derive(
        &self,
        source: &Source,
        base: &str,
        emit: &mut dyn FnMut(Quad),
    ) -> Result<Derived, Refusal> {
        let graph = NamedNode::new(iri::source(base, &source.name)).unwrap();
        let node = |word: &str| NamedNode::new(format!("{base}{word}")).unwrap();
        let local = |word: &str| NamedNode::new(format!("{}/{word}", graph.as_str())).unwrap();
        let triple = |s: &str, p: &str, o: &str| Triple::new(node(s), node(p), object(o, base));
        let version = Literal::from(self.0);
        let mut quads = vec![Quad::new(graph.clone(), node("by"), version, graph.clone())];
        let (mut derived, mut facts) = (Derived::default(), Vec::new());
        let mut readings = readings::Builder::new(base, graph.as_str());
        let attached = source.attachments.iter().map(Attachment::bytes);
        let text = attached.chain([&source.bytes[..]]).collect::<Vec<_>>().join(&b'\n');
        for line in String::from_utf8_lossy(&text).lines() {
            match line.split_whitespace().collect::<Vec<_>>()[..] {
                [] => {}
                ["fact", s, p, o] => facts.push(triple(s, p, o)),
                ["line", s, p, o] => {
                    quads.push(Quad::new(local(s), node(p), object(o, base), graph.clone()))
                }
                ["claim", key] => derived.claims.push((key.into(), Vec::new())),
                ["claim", key, s, p, o] => derived.claims.push((key.into(), vec![triple(s, p, o)])),
                ["product", id] => derived.products.push((id.into(), node(id))),
                ["many", count] => {
                    let numbers = (0..count.parse().unwrap()).map(|number: u32| number.to_string());
                    facts
                        .extend(numbers.map(|number| triple(&format!("n{number}"), "is", &number)));
                }
                ["reading", log, property, unit, second, value] => {
                    readings.push([log, property, unit], second.parse().ok(), value);
                }
                ["readings", log, count] => {
                    for n in 0..count.parse().unwrap() {
                        readings.push([log, "heat", "celsius"], Some(n), &n.to_string());
                    }
                }
                _ => return Err(Refusal::new(format!("not understood: {line}"))),
            }
        }
        let facts = facts.into_iter().map(|fact| fact.in_graph(GraphName::DefaultGraph));
        quads.into_iter().chain(facts).for_each(emit);
        derived.readings = Some(readings.finish());
        Ok(derived)
    }
}

/// An integer, a double, a time, `'percent-encoded text`, or else a name.
fn object(word: &str, base: &str) -> Term {
    match word {
        _ if word.parse::<i64>().is_ok() => Literal::new_typed_literal(word, xsd::INTEGER).into(),
        _ if word.parse::<f64>().is_ok() => Literal::new_typed_literal(word, xsd::DOUBLE).into(),
        _ if word.starts_with('\'') => Literal::from(iri::key(&word[1..])).into(),
        _ if word.ends_with('Z') => Literal::new_typed_literal(word, xsd::DATE_TIME).into(),
        _ => NamedNode::new(format!("{base}{word}")).unwrap().into(),
    }
}

/// The engines of this build.
pub fn engines() -> Vec<Engine> {
    if cfg!(feature = "rocksdb") {
        vec![Engine::Memory, Engine::Disk]
    } else {
        vec![Engine::Memory]
    }
}

pub fn options(access: Access, engine: Engine) -> OpenOptions {
    let mut options = OpenOptions::new(access);
    options.engine = engine;
    options
}

pub fn try_open(folder: impl AsRef<Path>, options: &OpenOptions) -> Result<Embedded, Error> {
    Embedded::open(folder, Arc::new(Words("1")), options)
}

pub fn open(folder: impl AsRef<Path>, access: Access, engine: Engine) -> Embedded {
    try_open(folder, &options(access, engine)).unwrap()
}

pub fn source(name: &str, text: &str) -> Source {
    Source::new(name, text.replace("; ", "\n").into_bytes())
}

/// Adds or replaces a source.
pub fn put(store: &dyn Repository, name: &str, text: &str) -> Outcome {
    store.add_one(source(name, text), IfTaken::Replace).unwrap()
}

pub fn put_all(store: &dyn Repository, sources: Vec<Source>) -> Vec<Outcome> {
    let mut outcomes = Vec::new();
    let mut observe = |event| {
        if let Event::Done(outcome) = event {
            outcomes.push(*outcome);
        }
    };
    store.add(&mut sources.into_iter(), IfTaken::Replace, &mut observe).unwrap();
    outcomes
}

pub fn remove(store: &dyn Repository, name: &str) {
    store.remove(&[name.into()]).unwrap();
}

pub fn all_quads(store: &dyn Sparql) -> BTreeSet<String> {
    store.quads(Graphs::All).unwrap().map(|quad| quad.unwrap().to_string()).collect()
}

/// The ARM layer, sorted, as `S P O` without the base.
pub fn facts(store: &dyn Sparql) -> Vec<String> {
    let mut facts = ask(store, "SELECT ?s ?p ?o FROM sg:armLayer { ?s ?p ?o }");
    facts.sort();
    facts
}

/// The rows, triples or truth of a query in which `:` is the base, as words without the base.
pub fn ask(store: &dyn Sparql, text: &str) -> Vec<String> {
    try_ask(store, text).unwrap_or_else(|error| panic!("{text}: {error}"))
}

pub fn try_ask(store: &dyn Sparql, text: &str) -> Result<Vec<String>, Error> {
    let base = store.base();
    let query = parse(&format!("PREFIX : <{base}> {text}"), &Limits::default())?;
    let word = |term: Option<&Term>| match term {
        None => "-".into(),
        Some(Term::Literal(literal)) => literal.value().to_owned(),
        Some(other) => other.to_string().replace(&base, "").replace(['<', '>'], ""),
    };
    let line = |terms: &[Option<Term>]| {
        terms.iter().map(|term| word(term.as_ref())).collect::<Vec<_>>().join(" ")
    };
    let lines: Result<_, _> = match store.query(&query, &CancellationToken::new())? {
        QueryResults::Boolean(truth) => Ok(vec![truth.to_string()]),
        QueryResults::Solutions(rows) => {
            rows.map(|row| row.map(|row| line(row.values()))).collect()
        }
        QueryResults::Graph(triples) => {
            let terms =
                |triple: Triple| [triple.subject.into(), triple.predicate.into(), triple.object];
            triples.map(|triple| triple.map(|triple| line(&terms(triple).map(Some)))).collect()
        }
    };
    Ok(lines?)
}
