//! A location's latitude, longitude and altitude.

use crate::tables::error::Fault;
use crate::tables::report::{Log, quoted};
use crate::tables::rows::{Row, Rows};
use crate::tables::things::{Amount, Things};

/// The attributes of a `Global_location_representation`; none if the row has no position.
pub fn read(
    rows: &Rows<'_>,
    row: &Row<'_>,
    things: &mut Things<'_>,
    log: &mut Log,
) -> Result<Vec<(&'static str, Amount)>, Fault> {
    let mut position = Vec::new();
    let fields = [
        ("latitude", "°", "NS", 90.0),
        ("longitude", "°", "EW", 180.0),
        ("altitude", "m", "", f64::MAX),
    ];
    for (field, usual, compass, most) in fields {
        let Some(text) = row.text(field) else { continue };
        let place = rows.place_of(field);
        let unit = place.and_then(|place| rows.layout.columns[place].unit.as_deref());
        let unit = things.unit(unit.unwrap_or(usual), field, log);
        let usual = things.unit(usual, field, log);
        let number = text.trim_end_matches(|it| compass.contains(it)).trim_end();
        let mut amount = match angle(number).filter(|_| !compass.is_empty() && unit == usual) {
            Some(value) => Amount { value, unit: usual },
            None => things.amount(row, (place, number), Some(unit), field, log)?,
        };
        let is_signed_twice = number != text && amount.value < 0.0;
        amount.value *= if text.ends_with(['S', 'W']) && number != text { -1.0 } else { 1.0 };
        let size = things.measure(amount.unit).convert(amount.value, things.measure(usual));
        if is_signed_twice || size.is_none_or(|size| size.abs() > most) {
            return Err(row.blame(field, Fault::Invalid(format!("{} is no {field}", quoted(text)))));
        }
        position.push((field, amount));
    }
    match position.as_slice() {
        [] | [("latitude", _), ("longitude", _), ..] => Ok(position),
        _ => Err(row.invalid("a position needs both a latitude and a longitude")),
    }
}

/// An angle that no mark between thousands can be part of: `47,449` or `47°26'56"`.
fn angle(text: &str) -> Option<f64> {
    let parts = text.trim_start_matches(['-', '−']).split(['°', '\'', '′', '"', '″']);
    let mut parts = parts.map(str::trim).filter(|part| !part.is_empty());
    let mut degrees =
        parts.next()?.replace(',', ".").parse::<f64>().ok().filter(|it| it.is_finite())?;
    for (part, per_degree) in parts.zip([60.0, 3600.0, f64::NAN]) {
        let part =
            part.replace(',', ".").parse::<f64>().ok().filter(|it| (0.0..60.0).contains(it))?;
        degrees += part / per_degree;
    }
    (degrees >= 0.0).then_some(if text.starts_with(['-', '−']) { -degrees } else { degrees })
}
