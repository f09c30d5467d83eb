//! The `sg:` terms, from their table, and the terms of other vocabularies that the data uses.

use super::graph::{Graph, term};
use crate::vocab::SG;

pub(super) const NAME: &str = "stepgraph_core";

const TABLE: &str = include_str!("core_terms.txt");

/// Declared, not imported: their ontologies would have to be fetched, and not all are OWL 2 DL.
const OUTSIDE_TERMS: [(&str, &str); 12] = [
    ("sosa:Observation", "owl:Class"),
    ("sosa:observedProperty", "owl:ObjectProperty"),
    ("sosa:hasFeatureOfInterest", "owl:ObjectProperty"),
    ("sosa:resultTime", "owl:DatatypeProperty"),
    ("sosa:hasSimpleResult", "owl:DatatypeProperty"),
    ("prov:wasDerivedFrom", "owl:ObjectProperty"),
    ("geo:Geometry", "owl:Class"),
    ("geo:hasGeometry", "owl:ObjectProperty"),
    // A reasoner refuses a datatype property's value in a datatype that OWL 2 lacks.
    ("geo:asWKT", "owl:AnnotationProperty"),
    ("geo:wktLiteral", "rdfs:Datatype"),
    ("qudt:hasUnit", "owl:ObjectProperty"),
    ("rdf:JSON", "rdfs:Datatype"),
];

/// The datatypes that reasoners know, of those that a term is likely to have.
const OWL_DATATYPES: [&str; 6] =
    ["xsd:string", "xsd:integer", "xsd:double", "xsd:boolean", "xsd:dateTime", "xsd:anyURI"];

struct Row {
    name: &'static str,
    kind: &'static str,
    domain: Option<&'static str>,
    range: Option<&'static str>,
    definition: &'static str,
}

fn rows() -> impl Iterator<Item = Row> {
    TABLE.lines().filter(|line| !line.starts_with('#')).filter_map(|line| {
        let (columns, definition) = line.split_once(" | ")?;
        let mut columns = columns.split_whitespace();
        let (name, kind) = (columns.next()?, columns.next()?);
        let mut class = || columns.next().filter(|class| *class != "-");
        Some(Row { name, kind, domain: class(), range: class(), definition })
    })
}

pub(super) fn describe(graph: &mut Graph) {
    graph.begin_namespace(SG, NAME);
    for row in rows() {
        let subject = term(&format!("sg:{}", row.name));
        graph.declare(&subject, row.kind, row.name, Some(row.definition));
        if let Some(domain) = row.domain {
            graph.add(&subject, "rdfs:domain", term(domain));
        }
        if let Some(range) = row.range {
            let is_unknown = row.kind == "owl:DatatypeProperty" && !OWL_DATATYPES.contains(&range);
            graph.add(
                &subject,
                if is_unknown { "sg:valueType" } else { "rdfs:range" },
                term(range),
            );
        }
    }
    let classes = rows().flat_map(|row| [row.domain, row.range]).flatten();
    let of_arm = classes.filter(|class| class.starts_with("arm:"));
    for (name, kind) in of_arm.map(|class| (class, "owl:Class")).chain(OUTSIDE_TERMS) {
        graph.add(&term(name), "rdf:type", term(kind));
    }
}

/// What the ontology of a single schema uses of the core.
pub(super) fn declare_annotations(graph: &mut Graph) {
    for row in rows().filter(|row| ["owl:AnnotationProperty", "rdfs:Datatype"].contains(&row.kind))
    {
        let name = term(&format!("sg:{}", row.name));
        if graph.uses(&name) {
            graph.add(&name, "rdf:type", term(row.kind));
        }
    }
    if graph.uses(&term("rdf:JSON")) {
        graph.add(&term("rdf:JSON"), "rdf:type", term("rdfs:Datatype"));
    }
}
