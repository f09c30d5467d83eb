//! Schemas as OWL.
#![allow(clippy::unwrap_used, reason = "helpers fail as their tests do")]

mod common;

use oxrdf::vocab::{rdf, rdfs};
use oxrdf::{Graph, NamedNode, NamedNodeRef, TermRef, Triple, TripleRef};
use oxrdfio::{RdfFormat, RdfSerializer};
use rio_api::parser::TriplesParser;
use std::collections::HashSet;
use stepgraph_ontology::{builtin, express, owl};

/// What is said of a term of a small schema, with blank nodes spelled out and namespaces dropped.
fn description(name: &str) -> Vec<String> {
    let text = r"SCHEMA shop;
        TYPE colour = ENUMERATION OF (red, green); END_TYPE;
        TYPE fixing = SELECT (Bolt, Nut); END_TYPE;
        --| Anything sold.
        ENTITY Item ABSTRACT SUPERTYPE OF (ONEOF (Bolt, Nut));
          id : STRING; paint : OPTIONAL colour; fits : OPTIONAL Item; size : LIST [3:3] OF REAL;
        END_ENTITY;
        ENTITY Bolt SUBTYPE OF (Item); SELF\Item.fits RENAMED nut : Nut; END_ENTITY;
        ENTITY Nut SUBTYPE OF (Item); INVERSE kits : SET [0:1] OF Kit FOR parts; END_ENTITY;
        ENTITY Kit; parts : SET [2:9] OF fixing; steps : LIST [2:?] OF STRING; END_ENTITY;
        TYPE torque = REAL; END_TYPE;
        TYPE setting = SELECT (torque, Kit); END_TYPE;
        ENTITY Job; how : setting; END_ENTITY;
        ENTITY Kit_job SUBTYPE OF (Job); SELF\Job.how RENAMED kit : Kit; END_ENTITY;
        END_SCHEMA;";
    let graph = Graph::from_iter(owl::of_schema(&express::compile(&[("shop.exp", text)]).unwrap()));
    let subject = NamedNode::new(format!("https://w3id.org/stepgraph/schema/SHOP#{name}")).unwrap();
    let mut lines = statements(&graph, graph.triples_for_subject(&subject));
    lines.retain(|line| !line.starts_with("isDefinedBy"));
    lines
}

fn statements<'a>(graph: &Graph, triples: impl Iterator<Item = TripleRef<'a>>) -> Vec<String> {
    let show = |triple: TripleRef<'_>| {
        format!("{} {}", local(triple.predicate), value(graph, triple.object))
    };
    let mut lines: Vec<_> = triples.map(show).collect();
    lines.sort();
    lines
}

fn local(iri: NamedNodeRef<'_>) -> &str {
    iri.as_str().rsplit('#').next().unwrap()
}

fn value(graph: &Graph, term: TermRef<'_>) -> String {
    match term {
        TermRef::NamedNode(iri) => local(iri).into(),
        TermRef::Literal(literal) => literal.value().into(),
        TermRef::BlankNode(node) => {
            let triples = graph.triples_for_subject(node).filter(|one| one.predicate != rdf::TYPE);
            format!("[{}]", statements(graph, triples).join("; "))
        }
    }
}

#[track_caller]
fn assert_says(name: &str, expected: &[&str]) {
    let said = description(name);
    for line in expected {
        assert!(said.iter().any(|own| own == line), "{line} is not in {said:#?}");
    }
}

#[test]
fn an_entity_is_a_class_with_cardinalities() {
    let expected = [
        "abstract true",
        "comment Anything sold.",
        "label Item",
        "subClassOf [cardinality 1; onProperty Item.id]",
        "subClassOf [cardinality 1; onProperty Item.size]",
        "subClassOf [maxCardinality 1; onProperty Item.fits]",
        "subClassOf [maxCardinality 1; onProperty Item.paint]",
        "type Class",
    ];
    assert_eq!(description("Item"), expected);
    assert_says("Bolt", &["subClassOf Item", "disjointWith Nut"]);
}

#[test]
fn a_list_may_repeat_a_member_and_a_set_may_not() {
    assert_says("Kit", &["subClassOf [minCardinality 1; onProperty Kit.steps]"]);
    assert_says("Kit", &["subClassOf [minCardinality 2; onProperty Kit.parts]"]);
    assert_says("Kit", &["subClassOf [maxCardinality 9; onProperty Kit.parts]"]);
}

#[test]
fn an_attribute_is_a_property_with_domain_and_range() {
    assert_says("Item.id", &["type DatatypeProperty", "domain Item", "range string", "label id"]);
    assert_says(
        "Item.size",
        &["range Literal", "valueType JSON", "expressType LIST [3:3] OF REAL"],
    );
    assert_says("Kit.parts", &["type ObjectProperty", "range fixing"]);
    assert_says("Nut.kits", &["subPropertyOf [inverseOf Kit.parts]", "range Kit"]);
}

#[test]
fn a_redeclaration_narrows_and_a_new_name_is_a_sub_property() {
    assert_says("Bolt.nut", &["subPropertyOf Item.fits", "domain Bolt", "range Nut"]);
    assert_says("Bolt", &["subClassOf [allValuesFrom Nut; onProperty Item.fits]"]);
    assert_says("Bolt", &["subClassOf [cardinality 1; onProperty Item.fits]"]);
}

#[test]
fn a_select_is_a_union_and_an_enumeration_lists_its_items() {
    assert_says("fixing", &["equivalentClass [unionOf [first Bolt; rest [first Nut; rest nil]]]"]);
    assert_says("colour", &["equivalentClass [oneOf [first red; rest [first green; rest nil]]]"]);
}

#[test]
fn what_owl_2_dl_cannot_say_is_an_annotation() {
    assert_says("torque", &["type Datatype", "valueType double"]);
    assert_says("setting", &["type Class", "valueType Kit", "valueType torque"]);
    assert_says("Job.how", &["type AnnotationProperty", "valueType setting"]);
    assert_says("Kit_job.kit", &["type AnnotationProperty", "valueType Kit"]);
    assert_eq!(description("Job"), ["label Job", "type Class"]);
    assert_says("Kit_job", &[r"redeclares SELF\Job.how : Kit"]);
}

#[test]
fn each_ontology_has_one_header_with_a_version() {
    for triples in [owl::vocabulary(), owl::core(), owl::of_schema(builtin::arm())] {
        let count = |text| triples.iter().filter(|it| it.to_string().contains(text)).count();
        assert_eq!([count("owl#Ontology>"), count("owl#versionIRI>")], [1, 1]);
    }
}

#[test]
fn the_vocabulary_declares_every_term_that_it_uses_and_each_once() {
    let triples = owl::vocabulary();
    let labelled: Vec<String> = (triples.iter().filter(|triple| triple.predicate == rdfs::LABEL))
        .map(|triple| triple.subject.to_string())
        .collect();
    let declared: HashSet<&String> = labelled.iter().collect();
    assert_eq!(declared.len(), labelled.len());
    for triple in triples.iter().filter(|it| !it.predicate.as_str().ends_with("versionIRI")) {
        for term in [triple.predicate.to_string(), triple.object.to_string()] {
            assert!(
                !term.starts_with("<https://w3id.org/") || declared.contains(&term),
                "{triple}"
            );
        }
    }
    assert_eq!(Graph::from_iter(&triples).len(), triples.len());
}

#[test]
fn a_second_parser_reads_the_vocabulary_as_turtle() {
    let triples = owl::of_schema(builtin::arm());
    let mut turtle = RdfSerializer::from_format(RdfFormat::Turtle).for_writer(Vec::new());
    triples.iter().for_each(|triple| turtle.serialize_triple(triple).unwrap());
    let (turtle, mut read) = (turtle.finish().unwrap(), Vec::new());
    let mut parser = rio_turtle::TurtleParser::new(&turtle[..], None);
    let mut keep = |triple: rio_api::model::Triple<'_>| -> Result<(), rio_turtle::TurtleError> {
        read.push(triple.to_string());
        Ok(())
    };
    parser.parse_all(&mut keep).unwrap();
    assert_eq!(read, triples.iter().map(Triple::to_string).collect::<Vec<_>>());
}

#[test]
#[ignore = "needs the shared corpus"]
fn shared_long_forms_have_a_class_for_each_entity() {
    for (file, class) in [
        ("242_n8324_mim_lf.exp", "mim#tessellated_item"),
        ("AP214E3_2010.exp", "mim#product"),
        ("ap203.exp", "mim#cc_design_approval"),
        ("pdm_schema_12.exp", "mim#product"),
        ("ap239_arm_lf.exp", "arm#Part_version"),
        ("IFC4.exp", "schema/IFC4#IfcWall"),
    ] {
        let (schema, text) = common::long_form(file);
        assert_eq!(schema.entities().len(), text.matches("END_ENTITY").count(), "{file}");
        let triples = owl::of_schema(&schema);
        let is_class = |triple: &&Triple| triple.object.to_string().ends_with("owl#Class>");
        let classes: HashSet<_> =
            triples.iter().filter(is_class).map(|one| one.subject.to_string()).collect();
        let iris = schema.entities().iter().map(|entity| schema.class_iri(entity.id));
        for iri in iris.chain([format!("https://w3id.org/stepgraph/{class}")]) {
            assert!(classes.contains(&format!("<{iri}>")), "{iri}");
        }
    }
}
