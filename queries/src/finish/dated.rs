//! Which uses of components hold at a time.

use crate::Error;
use crate::asking::Asking;
use crate::history::Moves;
use crate::row::Row;
use crate::session::Nodes;
use spareval::QuerySolution;
use std::collections::BTreeSet;
use stepgraph_series::history::{Span, Time};

/// Keeps the rows whose `?usage` holds at the asked time. An installation may end without saying
/// so, when its item is next installed or placed.
pub(super) fn keep_current(
    asking: &Asking<'_>,
    rows: &mut Vec<QuerySolution>,
) -> Result<(), Error> {
    let Some(at) = asking.arguments.time("at").map(Time::from) else { return Ok(()) };
    let installed: Nodes = rows.iter().filter_map(|row| row.iri("installed")).cloned().collect();
    let moves = Moves::settled(&asking.session, &Vec::from_iter(installed))?;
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
