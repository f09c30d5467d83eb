//! The `sg:` terms, from their table.

use super::graph::{Graph, term};
use crate::vocab::SG;
use oxrdf::Triple;

const TABLE: &str = include_str!("core_terms.txt");

/// The `sg:` terms: sources, the file layer's bookkeeping and the ARM layer's shortcuts.
pub fn core() -> Vec<Triple> {
    let mut graph = Graph::new(SG, "stepgraph_core");
    let rows = TABLE.lines().filter(|line| !line.starts_with('#'));
    for (columns, comment) in rows.filter_map(|line| line.split_once(" | ")) {
        let columns: Vec<&str> = columns.split_whitespace().collect();
        let [name, kind, ends @ ..] = &columns[..] else { continue };
        let subject = term(&format!("sg:{name}"));
        graph.declare(&subject, kind, name, Some(comment));
        for (property, class) in ["rdfs:domain", "rdfs:range"].into_iter().zip(ends) {
            if *class != "-" {
                graph.add(&subject, property, term(class));
            }
        }
    }
    graph.finish()
}
