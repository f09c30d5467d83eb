//! The statements that make up one environment's record, and nothing else.

use crate::data::{Data, Environment, Family, Row, in_order, terms};
use crate::http::Failure;
use oxrdf::vocab::{rdf, rdfs};
use oxrdf::{NamedNode, Term, Triple};
use std::collections::{BTreeSet, HashMap, HashSet};
use stepgraph_ontology::vocab::{ARM, SG};

/// What describes the thing that it points at.
const DESCRIBING: [&str; 6] = [
    "Assigned_property.described_element",
    "Property_definition_representation.definition",
    "Location_assignment.entity_for_location",
    "Date_or_date_time_assignment.items",
    "Classification_assignment.items",
    "Identification_assignment.items",
];
/// What ties an environment to its definition. From a definition these lead to other records.
const TO_DEFINITION: [&str; 4] = [
    "Observed_environment_to_definition.observed_environment",
    "Observed_environment_to_definition_version.observed_environment_version",
    "Observed_environment_to_definition_view.defined_environment_view",
    "Observed_environment_to_definition_view.observed_environment_view",
];
const DEFINITIONS: [&str; 3] =
    ["Environment_definition", "Environment_definition_version", "Environment_definition_view"];
/// Records in their own right, which are only named.
const NEIGHBOURS: [&str; 6] =
    ["Product", "Product_version", "Product_view_definition", "Class", "Location", "Organization"];

/// The views in `left_out` tell of other products than those of the chosen `family`.
pub(super) fn read(
    data: &Data,
    iri: &NamedNode,
    environment: &Environment,
    family: Option<&Family>,
    left_out: &BTreeSet<NamedNode>,
) -> Result<Vec<Triple>, Failure> {
    let mut own = members(data, terms([iri.clone()]))?;
    own.retain(|member| !left_out.contains(member));
    let this = terms(own.clone());
    let mut next: Vec<_> = environment.assignments.iter().map(|it| it.iri.clone()).collect();
    next.extend(pointing(data, &TO_DEFINITION, &this)?);
    next.extend(readings(data, &this, family)?);
    next.extend(own.iter().cloned());
    let own = own.into_iter().collect();
    let mut walk = Walk { data, base: data.base(), own, seen: HashSet::new(), triples: Vec::new() };
    while !next.is_empty() {
        next = walk.visit(next)?;
    }
    Ok(walk.finish())
}

/// The readings of some views, but for those that count only for products outside the family.
fn readings(
    data: &Data,
    views: &[Term],
    family: Option<&Family>,
) -> Result<Vec<NamedNode>, Failure> {
    let text = "SELECT ?log ?product FROM sg:armLayer {
        ?property arm:Assigned_property.described_element ?this .
        ?log sg:logOf ?property OPTIONAL { ?log sg:countsFor ?product } }";
    let rows = data.rows(text, views)?;
    let wanted = rows.iter().filter(|row| {
        family.zip(row.node("product")).is_none_or(|(family, product)| family.contains(&product))
    });
    let logs: BTreeSet<_> = wanted.filter_map(|row| row.node("log")).collect();
    data.nodes("SELECT ?it FROM sg:armLayer { ?this sg:reading ?it }", &terms(logs))
}

/// The type, id and name of an item.
pub(super) fn named(data: &Data, item: &NamedNode) -> Result<Vec<Triple>, Failure> {
    let statements = statements(data, vec![item.clone()])?;
    Ok(in_order(statements.into_values().flatten().filter(names_it)))
}

struct Walk<'a> {
    data: &'a Data<'a>,
    base: String,
    /// The environment, its versions and views.
    own: HashSet<NamedNode>,
    seen: HashSet<NamedNode>,
    triples: Vec<Triple>,
}

impl Walk<'_> {
    /// Takes in some nodes, and gives those that they lead to.
    fn visit(&mut self, mut nodes: Vec<NamedNode>) -> Result<Vec<NamedNode>, Failure> {
        nodes.retain(|node| self.seen.insert(node.clone()));
        let (mut next, mut described, mut definitions) = (HashSet::new(), Vec::new(), Vec::new());
        for (node, mut triples) in statements(self.data, nodes)? {
            if is_any(&triples, &DEFINITIONS) {
                let product = triples.iter().filter(|it| name_in(&it.predicate, SG) == "product");
                definitions.extend(product.map(|triple| triple.object.clone()));
                described.push(node.into());
            } else if is_any(&triples, &NEIGHBOURS) && !self.own.contains(&node) {
                triples.retain(names_it);
            } else if !triples.iter().any(|it| it.predicate.as_str().ends_with("/observedProperty"))
            {
                described.push(node.into());
            }
            let objects = triples.iter().filter(|it| !lists_items(it)).map(|it| it.object.clone());
            let objects = objects.filter_map(|object| NamedNode::try_from(object).ok());
            next.extend(objects.filter(|object| object.as_str().starts_with(&self.base)));
            self.triples.extend(triples);
        }
        next.extend(members(self.data, definitions)?);
        next.extend(pointing(self.data, &DESCRIBING, &described)?);
        Ok(next.into_iter().filter(|node| !self.seen.contains(node)).collect())
    }

    fn finish(self) -> Vec<Triple> {
        let is_inside = |term: &Term| matches!(term, Term::NamedNode(it) if self.seen.contains(it));
        in_order(self.triples.into_iter().filter(|it| !lists_items(it) || is_inside(&it.object)))
    }
}

/// Provenance is left out: it would name files that are not published.
fn statements(
    data: &Data,
    nodes: Vec<NamedNode>,
) -> Result<HashMap<NamedNode, Vec<Triple>>, Failure> {
    let text = "SELECT ?this ?p ?o FROM sg:armLayer {
            ?this ?p ?o FILTER (?p != prov:wasDerivedFrom) }";
    let mut by_subject = HashMap::<_, Vec<_>>::new();
    for row in data.rows(text, &terms(nodes))? {
        if let (Some(node), Some(p), Some(o)) = (row.node("this"), row.node("p"), row.term("o")) {
            by_subject.entry(node.clone()).or_default().push(Triple::new(node, p, o.clone()));
        }
    }
    Ok(by_subject)
}

/// One assignment can date or classify our record and others alike.
fn lists_items(triple: &Triple) -> bool {
    name_in(&triple.predicate, ARM).contains("_assignment.items")
}

fn names_it(triple: &Triple) -> bool {
    [rdf::TYPE, rdfs::LABEL].contains(&triple.predicate.as_ref())
        || ["id", "product", "version"].contains(&name_in(&triple.predicate, SG))
}

fn is_any(triples: &[Triple], entities: &[&str]) -> bool {
    triples.iter().filter(|triple| triple.predicate == rdf::TYPE).any(|triple| {
        matches!(&triple.object, Term::NamedNode(class) if entities.contains(&name_in(class, ARM)))
    })
}

fn name_in<'a>(iri: &'a NamedNode, namespace: &str) -> &'a str {
    iri.as_str().strip_prefix(namespace).unwrap_or_default()
}

fn members(data: &Data, products: Vec<Term>) -> Result<Vec<NamedNode>, Failure> {
    data.nodes("SELECT ?it FROM sg:armLayer { ?it sg:product ?this }", &products)
}

fn pointing(data: &Data, attributes: &[&str], at: &[Term]) -> Result<Vec<NamedNode>, Failure> {
    let mut found = Vec::new();
    for attribute in attributes {
        found.extend(
            data.nodes(
                &format!("SELECT ?it FROM sg:armLayer {{ ?it arm:{attribute} ?this }}"),
                at,
            )?,
        );
    }
    Ok(found)
}
