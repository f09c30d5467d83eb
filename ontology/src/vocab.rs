//! Namespaces.

/// ARM entities and attributes.
pub const ARM: &str = "https://w3id.org/stepgraph/arm#";
/// MIM entities and attributes, shared by all STEP protocols.
pub const MIM: &str = "https://w3id.org/stepgraph/mim#";
/// Sources, positional parameters and shortcuts.
pub const SG: &str = "https://w3id.org/stepgraph/core#";

/// The prefixes that every query may use without declaring them.
pub const PREFIXES: &[(&str, &str)] = &[
    ("arm", ARM),
    ("mim", MIM),
    ("sg", SG),
    ("rdf", "http://www.w3.org/1999/02/22-rdf-syntax-ns#"),
    ("rdfs", "http://www.w3.org/2000/01/rdf-schema#"),
    ("owl", "http://www.w3.org/2002/07/owl#"),
    ("xsd", "http://www.w3.org/2001/XMLSchema#"),
    ("prov", "http://www.w3.org/ns/prov#"),
    ("sosa", "http://www.w3.org/ns/sosa/"),
    ("geo", "http://www.opengis.net/ont/geosparql#"),
    ("geof", "http://www.opengis.net/def/function/geosparql/"),
    ("qudt", "http://qudt.org/schema/qudt/"),
    ("unit", "http://qudt.org/vocab/unit/"),
];
