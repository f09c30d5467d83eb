//! The time for which a limit may be exceeded.

use crate::tables::error::Fault;
use crate::tables::report::quoted;
use crate::tables::rows::{Row, Rows};
use jiff::{Span, SpanRelativeTo};
use stepgraph_ontology::units::Unit;

/// A thousand years. Anything longer is a mistake.
const MOST_SECONDS: f64 = 3.2e10;

/// The row's allowance in seconds: a number with a unit of time, or a duration such as `PT1H30M`.
pub fn read(rows: &Rows<'_>, row: &Row<'_>) -> Result<Option<f64>, Fault> {
    let Some(text) = row.text("allowance") else { return Ok(None) };
    let place = rows.place_of("allowance");
    let in_header = place.and_then(|place| rows.layout.columns[place].unit.as_deref());
    let measured = match row.number_in(place, text) {
        Ok((number, unit)) if unit.is_empty() => {
            in_header.and_then(|unit| seconds(number, unit)).or((number == 0.0).then_some(0.0))
        }
        Ok((number, unit)) => seconds(number, &unit),
        Err(Fault::Invalid(_)) => None,
        Err(undecided) => return Err(undecided),
    };
    let seconds = measured.or_else(|| duration(text)).filter(|it| (0.0..MOST_SECONDS).contains(it));
    seconds.map(Some).ok_or_else(|| {
        let cause =
            format!("{} is not a length of time, such as 90 min, 2 h or PT2H", quoted(text));
        row.blame("allowance", Fault::Invalid(cause))
    })
}

fn seconds(number: f64, unit: &str) -> Option<f64> {
    Unit::parse(unit)?.convert(number, &Unit::parse("s")?)
}

fn duration(text: &str) -> Option<f64> {
    let span: Span = text.parse().ok()?;
    Some(span.to_duration(SpanRelativeTo::days_are_24_hours()).ok()?.as_secs_f64())
}
