//! A product's stays, with the ends that later moves give to the open ones.

use crate::asking::{Asking, Finisher, cells};
use crate::history::Moves;
use crate::row::Row;
use crate::session::step;
use crate::{Answer, Error};
use std::collections::BTreeMap;
use stepgraph_series::history::Span;

pub(crate) struct LocationHistory;

impl Finisher for LocationHistory {
    fn finish(&self, asking: &Asking<'_>, answer: &mut Answer) -> Result<(), Error> {
        let Asking { session, arguments, .. } = asking;
        let rows = session.rows(step!("own-stays"), arguments.values())?;
        let latest = rows.iter().filter_map(|row| row.time("from")).max();
        let may_end = rows.iter().any(|row| row.get("to").is_none() && row.time("from") < latest);
        let product = arguments.iri("product").filter(|_| may_end);
        let moves = Moves::settled(session, &Vec::from_iter(product.cloned()))?;
        let stays = moves.items.first().into_iter().flat_map(|item| &item.stays);
        let ends: BTreeMap<_, _> =
            stays.map(|it| ((&moves.places[it.place], it.span.start), it.span.end)).collect();
        for row in &rows {
            let Some(place) = row.iri("location_iri") else { continue };
            let end = ends.get(&(place, Span::between(row.time("from"), None).start));
            let mut cells = cells(row, &answer.columns);
            cells[2] = row.time("to").or_else(|| end?.timestamp()).into();
            answer.rows.push(cells);
        }
        Ok(())
    }
}
