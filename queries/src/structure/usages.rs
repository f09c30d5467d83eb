//! Which of the uses of components in the graph count.

use crate::Error;
use crate::history::Moves;
use crate::row::Row;
use crate::session::{Nodes, Session};
use spareval::QuerySolution;
use std::collections::{BTreeMap, BTreeSet};
use stepgraph_series::history::{Span, Time};

/// Keeps the rows whose `?usage` holds at the asked time. An installation may end without saying
/// so, when its item is next installed or placed.
pub(super) fn keep_current(
    session: &Session<'_>,
    at: Time,
    rows: &mut Vec<QuerySolution>,
) -> Result<(), Error> {
    let installed: Nodes = rows.iter().filter_map(|row| row.iri("installed")).cloned().collect();
    let moves = Moves::settled(session, &Vec::from_iter(installed))?;
    let mut current = BTreeSet::new();
    for (product, item) in moves.products.iter().zip(&moves.items) {
        let holding = item.installations.iter().filter(|it| it.span.contains(at));
        current.extend(holding.map(|it| (product, &moves.products[it.assembly], it.span.start)));
    }
    rows.retain(|row| {
        let span = Span::between(row.time("start"), row.time("end"));
        let ends = row.iri("installed").zip(row.iri("installed_in"));
        ends.map_or(span.contains(at), |(item, assembly)| {
            current.contains(&(item, assembly, span.start))
        })
    });
    Ok(())
}

/// One row for each use. A store that was filled with converted files may hold several sources'
/// components of one view, with no accounts to choose by: the source with the most then rules.
pub(super) fn from_one_source(rows: &[QuerySolution]) -> impl Iterator<Item = &QuerySolution> {
    let mut assemblies = BTreeMap::<&str, BTreeMap<&str, BTreeSet<&str>>>::new();
    let mut uses = BTreeMap::<&str, &QuerySolution>::new();
    // Installations add up across sources, and an individual is in an assembly only once.
    let is_installation = |row: &&QuerySolution| row.get("installed").is_some();
    let installations = rows.iter().filter(is_installation);
    let installations: BTreeMap<_, _> =
        installations.map(|it| ((it.text("assembly"), it.text("installed")), it)).collect();
    for row in rows.iter().filter(|row| !is_installation(row)) {
        let sources = assemblies.entry(row.text("assembly")).or_default();
        sources.entry(source_of(row.text("origin"))).or_default().insert(row.text("usage"));
        let kept = uses.entry(row.text("usage")).or_insert(row);
        if row.number("quantity") > kept.number("quantity") {
            *kept = row;
        }
    }
    let ruling =
        assemblies.into_values().filter_map(|it| it.into_values().max_by_key(BTreeSet::len));
    ruling
        .flatten()
        .filter_map(move |usage| uses.get(usage).copied())
        .chain(installations.into_values())
}

/// The IRI of a source, from that of one of its instances or rows.
fn source_of(origin: &str) -> &str {
    origin.trim_end_matches(|letter: char| letter.is_ascii_digit())
}

#[cfg(test)]
mod tests {
    use super::{QuerySolution, Row, from_one_source};
    use oxrdf::{Literal, Variable};

    fn row(assembly: &str, usage: &str, origin: &str) -> QuerySolution {
        let variables = ["assembly", "usage", "origin"].map(Variable::new_unchecked);
        let terms = [assembly, usage, origin].map(|text| Some(Literal::from(text).into()));
        (variables.to_vec(), terms.to_vec()).into()
    }

    #[test]
    fn the_uses_of_one_view_come_from_one_source() {
        let rows = [
            row("cart", "old wheel", "source/1/10"),
            row("cart", "bell", "source/1/11"),
            row("cart", "bell", "source/2/7"),
            row("cart", "front wheel", "source/2/8"),
            row("cart", "rear wheel", "source/2/19"),
            row("bell", "spring", "source/1/12"),
        ];
        let uses: Vec<&str> = from_one_source(&rows).map(|row| row.text("usage")).collect();
        assert_eq!(uses, ["spring", "bell", "front wheel", "rear wheel"]);
    }
}
