//! The triples alone give the file back. The reader here follows `docs/file-layer.md`, and knows
//! neither the schema nor the code that wrote them.

use crate::part21::{Exchange, Parameter, ReadOptions};
use crate::population::{Population, Schemas};
use oxrdf::vocab::{rdf, xsd};
use oxrdf::{Literal, Term};
use serde_json::Value as Json;
use std::collections::{BTreeMap, BTreeSet, HashSet};
use stepgraph_ontology::builtin;
use stepgraph_ontology::vocab::{PREFIXES, SG};

const SOURCE: &str = "http://example.com/source/a.stp";

type Description = BTreeMap<String, HashSet<Term>>;
type Graph = BTreeMap<String, Description>;

fn graph(exchange: &Exchange) -> Graph {
    let population = Population::new(exchange, Schemas::new(builtin::arm(), builtin::mim()));
    let mut graph = Graph::new();
    super::emit(&population, "http://example.com/", true, &mut |subject, property, value| {
        oxrdf::NamedNode::new(property.as_str()).unwrap();
        let description = graph.entry(subject.into_string()).or_default();
        description.entry(property.into_string()).or_default().insert(value);
    });
    graph
}

fn text(description: &Description, property: &str) -> Option<String> {
    match description.get(property)?.iter().collect::<Vec<_>>()[..] {
        [Term::Literal(literal)] => Some(literal.value().to_owned()),
        [Term::NamedNode(iri)] => Some(iri.as_str().to_owned()),
        _ => panic!("{property} has several values"),
    }
}

fn expand(name: &str) -> String {
    let full = |(prefix, namespace): &(&str, &str)| {
        Some(format!("{namespace}{}", name.strip_prefix(prefix)?.strip_prefix(':')?))
    };
    PREFIXES.iter().find_map(full).unwrap_or_else(|| name.to_owned())
}

fn instance_number(iri: &str) -> Option<u64> {
    iri.strip_prefix(SOURCE)?.strip_prefix('/')?.parse().ok()
}

fn numbers(json: &str) -> String {
    let piece = |piece: &str| {
        let (number, mark) = piece.split_at(piece.len() - 1);
        let mark = mark.replace('[', "(").replace(']', ")");
        match number.contains(['.', 'e']) {
            true => format!("{}{mark}", Parameter::Real(number.parse().unwrap())),
            false => format!("{number}{mark}"),
        }
    };
    json.split_inclusive(['[', ']', ',']).map(piece).collect()
}

fn simple(literal: &Literal, is_enumeration: bool) -> String {
    let value = literal.value();
    match literal.datatype() {
        xsd::STRING if is_enumeration => format!(".{value}."),
        xsd::STRING => Parameter::from(value).to_string(),
        xsd::DOUBLE => Parameter::Real(value.parse().unwrap()).to_string(),
        xsd::BOOLEAN => format!(".{}.", &value[..1]),
        xsd::INTEGER => value.to_owned(),
        _ => format!("\"{value}\""),
    }
}

fn parameter(description: &Description, slot: &str) -> String {
    let property = expand(slot.split(' ').next().unwrap());
    if let Some(written) = text(description, &format!("{property}-written")) {
        return written;
    }
    let Some(terms) = description.get(&property) else {
        return if slot.contains(" *") { "*" } else { "$" }.into();
    };
    let mut is_list = terms.len() > 1 || slot.contains(" list");
    let member = |term: &Term| match term {
        Term::NamedNode(iri) if *iri == rdf::NIL => {
            is_list = true;
            (None, String::new())
        }
        Term::NamedNode(iri) => match instance_number(iri.as_str()) {
            Some(number) => (Some(number), format!("#{number}")),
            None => (None, ".U.".into()),
        },
        Term::Literal(json) if json.datatype().as_str().ends_with("#JSON") => {
            is_list = false;
            (None, numbers(json.value()))
        }
        Term::Literal(literal) => (None, simple(literal, slot.contains(" enum"))),
        _ => panic!("a blank node"),
    };
    let members: BTreeSet<_> = terms.iter().map(member).collect();
    let members = members.into_iter().map(|it| it.1).collect::<Vec<_>>().join(",");
    let value = if is_list { format!("({members})") } else { members };
    match text(description, &format!("{property}-type")) {
        Some(iri) => format!("{}({value})", iri.rsplit('#').next().unwrap()),
        None => value,
    }
}

fn instance(description: &Description, layouts: &[Json]) -> String {
    let parts = |layout: &Json| match layout[0].is_string() {
        true => vec![layout.clone()],
        false => layout.as_array().unwrap().clone(),
    };
    let has_classes = |layout: &&Json| {
        let class = |part: &Json| oxrdf::NamedNode::new(expand(part[1].as_str().unwrap())).unwrap();
        let classes: HashSet<Term> = parts(layout).iter().map(|it| class(it).into()).collect();
        classes == description[rdf::TYPE.as_str()]
    };
    let layout = match text(description, &format!("{SG}layout")) {
        Some(number) => &layouts[number.parse::<usize>().unwrap()],
        None => layouts.iter().find(has_classes).unwrap(),
    };
    let record = |part: &Json| {
        let slots = part[2].as_array().unwrap().iter();
        let values: Vec<_> = slots.map(|it| parameter(description, it.as_str().unwrap())).collect();
        format!("{}({})", part[0].as_str().unwrap(), values.join(","))
    };
    let records: String = parts(layout).iter().map(record).collect();
    if layout[0].is_string() { records } else { format!("({records})") }
}

fn written_back(graph: &Graph) -> String {
    let layouts = text(&graph[SOURCE], &format!("{SG}layouts")).unwrap();
    let layouts: Vec<Json> = serde_json::from_str(&layouts).unwrap();
    let header = text(&graph[SOURCE], &format!("{SG}header")).unwrap();
    let mut file = format!("ISO-10303-21;HEADER;{header}ENDSEC;DATA;\n");
    for (subject, description) in graph {
        let is_external = description.contains_key(&format!("{SG}refersTo"));
        if let Some(number) = instance_number(subject).filter(|_| !is_external) {
            file += &format!("#{number}={};\n", instance(description, &layouts));
        }
    }
    file + "ENDSEC;END-ISO-10303-21;"
}

/// A number may be spelled otherwise: 2 comes back as 2.0 where the schema has a real.
fn is_same(original: &Parameter, copy: &Parameter) -> bool {
    match (original, copy) {
        (Parameter::Integer(a), Parameter::Real(b)) => *a == *b as i64 && b.fract() == 0.0,
        (Parameter::Real(a), Parameter::Real(b)) => a.to_bits() == b.to_bits(),
        (Parameter::Typed(m, a), Parameter::Typed(n, b)) => m == n && is_same(a, b),
        (Parameter::List(a), Parameter::List(b)) => {
            a.len() == b.len() && a.iter().zip(b).all(|(a, b)| is_same(a, b))
        }
        _ => original == copy,
    }
}

fn assert_lossless(bytes: &[u8]) {
    let options = ReadOptions { skip_invalid: true, ..ReadOptions::default() };
    let original = Exchange::read("a.stp", bytes, &options).unwrap();
    let file = written_back(&graph(&original));
    let copy = Exchange::read("a.stp", file.as_bytes(), &ReadOptions::default()).unwrap();
    assert!(original.header().eq(copy.header()));
    assert_eq!(original.len(), copy.len());
    let whole = |instance: crate::part21::Instance<'_>| {
        let records = instance.records().map(|record| {
            Parameter::typed(record.name(), crate::part21::Value::List(record.parameters()))
        });
        Parameter::List(records.collect())
    };
    for instance in original.instances() {
        let twin = copy.get(instance.number()).unwrap();
        let is_same = is_same(&whole(instance), &whole(twin));
        assert!(is_same && instance.is_complex() == twin.is_complex(), "{instance}\n{twin}");
    }
}

#[test]
fn random_instances_come_back() {
    for seed in 0..150 {
        assert_lossless(crate::part21::samples::file(seed).as_bytes());
    }
}

#[test]
#[ignore = "needs the shared corpus"]
fn shared_corpus_comes_back() {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/../../shared/corpus/part21");
    let paths = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    for path in paths.filter(|path| !path.ends_with("manifest.tsv")) {
        assert_lossless(&std::fs::read(path).unwrap());
    }
}

#[test]
fn usual_instances_take_one_triple_for_each_value() {
    let file = b"ISO-10303-21;HEADER;FILE_SCHEMA(('AP214'));ENDSEC;DATA;
        #1=CARTESIAN_POINT('',(0.,1.,2.)); #2=ORIENTED_EDGE('',*,*,#1,.T.);
        #3=EDGE_LOOP('',(#1,#2)); #4=EDGE_LOOP('',(#2,#1)); ENDSEC;END-ISO-10303-21;";
    let graph = graph(&Exchange::read("a.stp", file, &ReadOptions::default()).unwrap());
    let count =
        |number| graph[&format!("{SOURCE}/{number}")].values().map(HashSet::len).sum::<usize>();
    assert_eq!([1, 2, 3, 4].map(count), [3, 4, 4, 5]);
}
