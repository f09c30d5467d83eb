//! What the readings in some cells share: whose they are, their property and their unit.

use super::measures::{Measure, Values, unit_of};
use crate::tables::error::Fault;
use crate::tables::fields::CONTEXT;
use crate::tables::layout::measured_in;
use crate::tables::report::quoted;
use crate::tables::rows::Row;
use std::sync::OnceLock;
use stepgraph_ontology::units::Unit;

/// The texts of the [`CONTEXT`] fields.
pub type Context = [Option<String>; CONTEXT.len()];

/// What a cell holds.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Form {
    /// A number, and what follows it.
    Number(String),
    Words,
    /// Words where an option gives a unit. They are bad cells if the property also has numbers.
    WordsIfAllAre,
}

pub struct Series {
    pub context: Context,
    pub property: String,
    /// As the table writes it, and what that means. Words have none.
    pub unit: Option<(String, Unit)>,
    pub form: Form,
    /// The rows have times of their own for each property.
    pub is_long: bool,
    /// Its number among the channels. Threads meet series in any order, so this is given later, by
    /// the one that takes their readings in the file's order.
    pub channel: OnceLock<u32>,
}

impl Series {
    /// The series of a measure's cell, whose text is `text`.
    pub fn of(row: &Row<'_>, measure: &Measure, text: &str, form: Form) -> Result<Self, Fault> {
        row.required("environment")?;
        let context = CONTEXT.map(|field| match (row.text(field), &measure.sensor) {
            (Some(logger), Some(probe)) if field == "sensor" => Some(format!("{logger}/{probe}")),
            (None, probe) if field == "sensor" => probe.clone(),
            (text, _) => text.map(str::to_owned),
        });
        let property = match &measure.property {
            Some(property) => property,
            None if row.schema.has("property") => row.required("property")?,
            None => measured_in(row.required("unit")?),
        };
        let unit = match &form {
            Form::Number(suffix) => Some(unit(row, measure, (text, suffix), property)?),
            _ => None,
        };
        let (property, is_long) = (property.to_owned(), measure.property.is_none());
        Ok(Self { context, property, unit, form, is_long, channel: OnceLock::new() })
    }
}

/// The units that a measure's header, the row and the options state, in the order in which they count.
pub fn stated_units<'a>(row: &Row<'a>, measure: &'a Measure) -> [Option<&'a str>; 3] {
    let in_cell = row.schema.place_of("unit").and_then(|place| row.value_at(place));
    match &measure.values {
        Values::In(unit) => [None, Some(unit), None],
        _ => {
            let in_header =
                measure.place.and_then(|it| row.schema.layout.columns[it].unit.as_deref());
            [in_cell, in_header, row.text("unit")]
        }
    }
}

/// The unit is stated elsewhere, or follows the number, or both.
fn unit(
    row: &Row<'_>,
    measure: &Measure,
    (text, suffix): (&str, &str),
    property: &str,
) -> Result<(String, Unit), Fault> {
    let invalid = |cause: String| row.blame_at(measure.place, Fault::Invalid(cause));
    let [in_cell, in_header, in_option] = stated_units(row, measure)
        .map(|text| text.map(|it| (it.to_owned(), unit_of(it, property))));
    if let (Some((_, cell)), Some((_, header))) = (&in_cell, &in_header)
        && (cell.name(), cell.dimension()) != (header.name(), header.dimension())
    {
        let [header, cell] = [header, cell].map(|unit| quoted(unit.symbol()));
        return Err(invalid(format!("the header says {header}, the row {cell}")));
    }
    let is_word = suffix.starts_with(|it: char| it.is_alphabetic() || "°º%‰℃℉".contains(it));
    match (
        in_cell.or(in_header).or(in_option),
        Unit::parse_for(suffix, property).filter(|_| is_word),
    ) {
        (Some(stated), _) if ["", &stated.0, stated.1.symbol()].contains(&suffix) => Ok(stated),
        (None, _) if suffix.is_empty() => Err(invalid(format!(
            "{} has no unit; give `unit`, or a column 'unit' (a plain number's unit is 1)",
            quoted(text)
        ))),
        (_, None) => Err(row.not_a_number(measure.place, text)),
        (None, Some(own)) => Ok((suffix.to_owned(), own)),
        (Some(stated), Some(own)) if own.convert(1.0, &stated.1) == Some(1.0) => Ok(stated),
        (Some((_, stated)), _) => {
            Err(invalid(format!("{} is not in {}", quoted(text), stated.symbol())))
        }
    }
}
