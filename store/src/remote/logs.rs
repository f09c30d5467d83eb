//! Refuses questions about readings on data that an earlier release pushed or converted.
//!
//! Questions find readings through `sg:Log`s, which such data lacks, so they would find none. Nor
//! can the logs be made up for: that data does not say which product a reading counts for.

use super::discovery::Layout;
use super::server::Server;
use crate::Error;
use crate::query::{ARM_LAYER, walk};
use spargebra::Query;
use spargebra::algebra::{GraphPattern, QueryDataset};
use spargebra::term::{NamedNodePattern, TermPattern, TriplePattern};

const CORE: &str = "https://w3id.org/stepgraph/core#";

const TERMS: [&str; 8] = [
    "Log",
    "logOf",
    "reading",
    "readingUnit",
    "countsFor",
    "measuredAt",
    "checkedAgainst",
    "sensor",
];

pub(super) fn require(server: &Server, layout: &Layout, query: &mut Query) -> Result<(), Error> {
    if layout.is_sealed() || !asks_for_logs(query) {
        return Ok(());
    }
    let has_logs = match layout.has_logs.get() {
        Some(known) => *known,
        None => all_readings_have_logs(server, layout)?,
    };
    if *layout.has_logs.get_or_init(|| has_logs) {
        return Ok(());
    }
    Err(server.connection.failure(
        "has readings from an earlier release of stepgraph, which do not say what each counts for; \
         `stepgraph push` brings them up to date, or for a bulk loader, `stepgraph convert` again",
    ))
}

fn asks_for_logs(query: &mut Query) -> bool {
    let is_term = |iri: &str| iri.strip_prefix(CORE).is_some_and(|name| TERMS.contains(&name));
    let has_term = |triple: &TriplePattern| {
        matches!(&triple.predicate, NamedNodePattern::NamedNode(node) if is_term(node.as_str()))
            || matches!(&triple.object, TermPattern::NamedNode(node) if is_term(node.as_str()))
    };
    let mut found = false;
    walk::patterns(walk::root(query), &mut |pattern| match pattern {
        GraphPattern::Bgp { patterns } => found |= patterns.iter().any(has_term),
        GraphPattern::Path { path, .. } => found |= path.to_string().split(['<', '>']).any(is_term),
        _ => {}
    });
    found
}

fn all_readings_have_logs(server: &Server, layout: &Layout) -> Result<bool, Error> {
    let arm_layer = QueryDataset { default: vec![ARM_LAYER.into()], named: None };
    let dataset = layout.dataset(Some(&arm_layer), false).map(|dataset| dataset.to_string());
    let without = server.rows(&format!(
        "SELECT ?property {} {{
            ?property a arm:Assigned_property .
            FILTER NOT EXISTS {{ ?log sg:logOf ?property }}
            FILTER EXISTS {{ ?reading sosa:observedProperty ?property }}
        }} LIMIT 1",
        dataset.unwrap_or_default()
    ))?;
    Ok(without.is_empty())
}
