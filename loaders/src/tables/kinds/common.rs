//! What several kinds of table do in the same way.

use crate::tables::error::{Fault, Unreadable};
use crate::tables::layout::Purpose;
use crate::tables::report::{Log, listed, quoted};
use crate::tables::rows::{Row, Rows};
use crate::tables::things::{Amount, Things};
use rustc_hash::FxHashMap;

pub fn note_unread(rows: &Rows<'_>, log: &mut Log) {
    let columns = rows.layout.columns.iter().enumerate();
    let unread =
        columns.filter(|(at, it)| it.purpose == Purpose::Open && rows.sample(*at).is_some());
    let unread = listed(unread.map(|(_, column)| &column.label));
    if !unread.is_empty() {
        log.note(format!("not read: {unread}; `column: HEADER=FIELD` gives a column a meaning"));
    }
}

/// Reads all rows twice, so that a row can refer to what a later one describes. A row that fails
/// the first time is not linked.
pub fn describe_then_link<'a, T>(
    rows: &Rows<'_>,
    things: &mut Things<'a>,
    log: &mut Log,
    mut describe: impl FnMut(&Row<'_>, &mut Things<'a>, &mut Log) -> Result<T, Fault>,
    mut link: impl FnMut(&Row<'_>, T, &mut Things<'a>, &mut Log) -> Result<(), Fault>,
) -> Result<(), Unreadable> {
    let mut described = FxHashMap::default();
    rows.each(log, |row, log| {
        described.insert(row.number, describe(row, things, log)?);
        Ok(())
    })?;
    log.report.rows = 0;
    rows.scan(|row| {
        match described.remove(&row.number).map(|subject| link(row, subject, things, log)) {
            Some(Ok(())) => log.report.rows += 1,
            Some(Err(fault)) => log.fault(fault)?,
            None => {}
        }
        Ok(())
    })
}

/// The amount in a field, whose unit is in its header, in the field `unit`, or in the cell.
pub fn amount(
    rows: &Rows<'_>,
    row: &Row<'_>,
    (field, property): (&str, &str),
    things: &mut Things<'_>,
    log: &mut Log,
) -> Result<Option<Amount>, Fault> {
    let Some(text) = row.text(field) else { return Ok(None) };
    let place = rows.place_of(field);
    let in_header = place.and_then(|place| rows.layout.columns[place].unit.as_deref());
    let in_cell = rows.place_of("unit").and_then(|place| row.value_at(place));
    let [in_header, in_cell] = [in_header, in_cell].map(|it| Some(things.unit(it?, property, log)));
    if let Some((header, cell)) = in_header.zip(in_cell).filter(|(header, cell)| header != cell) {
        let [header, cell] = [header, cell].map(|unit| quoted(things.measure(unit).symbol()));
        return Err(
            row.blame(field, Fault::Invalid(format!("the header says {header}, the row {cell}")))
        );
    }
    let stated =
        in_cell.or(in_header).or_else(|| Some(things.unit(row.text("unit")?, property, log)));
    things.amount(row, (place, text), stated, property, log).map(Some)
}

/// Whether the field `value` holds words: it has no unit, and does not start as a number.
pub fn holds_words(rows: &Rows<'_>, row: &Row<'_>) -> bool {
    let place = rows.place_of("value");
    let has_unit = place.is_some_and(|place| rows.layout.columns[place].unit.is_some());
    let is_number = |text| !matches!(row.number_in(place, text), Err(Fault::Invalid(_)));
    !has_unit && row.text("unit").is_none() && !row.text("value").is_some_and(is_number)
}

/// The parts of a preview that a row has, each after its words.
pub fn labelled(row: &Row<'_>, parts: &[(&str, &str)]) -> String {
    parts.iter().filter_map(|(words, field)| Some(format!("{words}{}", row.text(field)?))).collect()
}
