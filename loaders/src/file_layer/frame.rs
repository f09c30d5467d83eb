//! States what surrounds the instances: the source, its header, sections, anchors and references.

use super::Sink;
use super::terms::{Iris, sg};
use super::values::plain_term;
use crate::part21::{Exchange, Value};
use oxrdf::vocab::{rdf, rdfs};
use oxrdf::{Literal, NamedNode, Term};
use rustc_hash::FxHashSet;
use stepgraph_ontology::iri;

/// The properties for the parameters of two header entries, in order.
const HEADER_FIELDS: [(&str, &[&str]); 2] = [
    ("FILE_DESCRIPTION", &["description", "implementationLevel"]),
    (
        "FILE_NAME",
        &[
            "fileName",
            "timeStamp",
            "author",
            "organization",
            "preprocessor",
            "originatingSystem",
            "authorization",
        ],
    ),
];

/// What every source's graph says of it, tables too.
pub(crate) fn describe_source(base: &str, name: &str, sink: &mut Sink<'_>) {
    let source = NamedNode::new_unchecked(iri::source(base, name));
    sink(source.clone(), rdf::TYPE.into(), sg("Source").into());
    sink(source, rdfs::LABEL.into(), text(name));
}

pub(super) fn emit(exchange: &Exchange, iris: &Iris<'_>, sink: &mut Sink<'_>) {
    header(exchange, iris, sink);
    for (position, section) in exchange.sections().enumerate() {
        if position == 0 && section.parameters.is_none() {
            continue;
        }
        let mut state = |property, value| sink(iris.section(position), property, value);
        state(rdf::TYPE.into(), sg("Section").into());
        section.schemas().into_iter().for_each(|name| state(sg("schema"), text(name)));
        if let Some(parameters) = section.parameters {
            let name = parameters.get(0).and_then(Value::text);
            name.into_iter().for_each(|name| state(rdfs::LABEL.into(), text(name)));
            state(sg("written"), text(Value::List(parameters).to_string()));
        }
    }
    for anchor in exchange.anchors() {
        let mut state = |property, value| sink(iris.anchor(anchor.name), property, value);
        state(rdf::TYPE.into(), sg("Anchor").into());
        state(rdfs::LABEL.into(), text(anchor.name));
        let targets = anchor.value.members().filter_map(|member| plain_term(member, iris));
        targets.for_each(|target| state(sg("refersTo"), target));
        state(sg("written"), text(anchor.to_string()));
    }
    for reference in exchange.references() {
        if let Some(Term::NamedNode(name)) = plain_term(reference.name, iris) {
            sink(name.clone(), rdf::TYPE.into(), sg("Reference").into());
            sink(name.clone(), sg("refersTo"), iris.resource(reference.resource).into());
            sink(name, sg("written"), text(reference.to_string()));
        }
    }
}

fn header(exchange: &Exchange, iris: &Iris<'_>, sink: &mut Sink<'_>) {
    let mut stated = FxHashSet::default();
    let mut state = |property: &'static str, value: &str| {
        if !value.trim().is_empty() && stated.insert((property, value.to_owned())) {
            sink(iris.source(), sg(property), text(value));
        }
    };
    for record in exchange.header() {
        let parameters = record.parameters();
        let fields = HEADER_FIELDS.iter().find(|(name, _)| *name == record.name());
        // With another count there is no telling which value is which.
        if let Some((_, fields)) = fields.filter(|(_, fields)| fields.len() == parameters.len()) {
            for (property, value) in fields.iter().zip(parameters) {
                value.members().filter_map(Value::text).for_each(|value| state(property, value));
            }
        }
    }
    exchange.schemas().into_iter().for_each(|name| state("schema", name));
    exchange.signatures().iter().for_each(|signature| state("signature", signature));
    let entries: Vec<String> = exchange.header().map(|record| format!("{record};")).collect();
    state("header", &entries.join("\n"));
}

fn text(text: impl Into<String>) -> Term {
    Literal::new_simple_literal(text).into()
}
