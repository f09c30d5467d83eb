//! One row, and its cells as text, numbers and times.

use super::schema::Schema;
use crate::tables::cells::{Moment, Number, Sequence, plain};
use crate::tables::choices::Decimal;
use crate::tables::error::Fault;
use crate::tables::report::quoted;
use crate::tables::sheet::Cell;
use jiff::Timestamp;
use stepgraph_ontology::units::format_number;

/// A reading's time may be spread over two of these. The first that has a date gives the date.
const TIME_FIELDS: [&str; 3] = ["time", "date", "time of day"];

pub struct Row<'a> {
    pub number: u64,
    pub(super) cells: &'a [Cell<'a>],
    pub(super) schema: &'a Schema<'a>,
}

impl<'a> Row<'a> {
    pub fn text_at(&self, place: usize) -> Option<&'a str> {
        self.cells.get(place).map(|cell| &*cell.text).filter(|text| !text.is_empty())
    }

    /// The cell's text, unless it only marks the lack of a value.
    pub fn value_at(&self, place: usize) -> Option<&'a str> {
        self.text_at(place).filter(|text| !self.schema.is_missing(text))
    }

    /// The field's cell, or else what a flag gives for it.
    pub fn text(&self, field: &str) -> Option<&'a str> {
        // A drawing's first revision is often called '-'.
        let read = if field.ends_with("version") { Self::text_at } else { Self::value_at };
        let cell = self.schema.place_of(field).and_then(|place| read(self, place));
        cell.or_else(|| self.schema.options.defaults.get(field).map(String::as_str))
    }

    pub fn required(&self, field: &str) -> Result<&'a str, Fault> {
        self.text(field)
            .ok_or_else(|| self.blame(field, Fault::Invalid(format!("the {field} is missing"))))
    }

    pub(super) fn first_text(&self) -> &'a str {
        (0..self.cells.len()).find_map(|place| self.text_at(place)).unwrap_or_default()
    }

    /// A fault of the row as a whole.
    pub fn invalid(&self, cause: &str) -> Fault {
        Fault::Invalid(format!("row {}: {cause}", self.number))
    }

    /// Says where a fault is: in this row, and the field's column.
    pub fn blame(&self, field: &str, fault: Fault) -> Fault {
        self.blame_at(self.schema.place_of(field), fault)
    }

    pub fn blame_at(&self, place: Option<usize>, fault: Fault) -> Fault {
        fault.within(
            &match place.map(|place| (place + 1, &self.schema.layout.columns[place].label)) {
                Some((number, label)) => format!("row {}, column {number} ({label})", self.number),
                None => format!("row {}", self.number),
            },
        )
    }

    /// The number that a text of that column starts with, and what follows it.
    pub fn number_in(&self, place: Option<usize>, text: &str) -> Result<(f64, String), Fault> {
        let plain = plain(text);
        let Some(number) = Number::read(&plain) else { return Err(self.not_a_number(place, text)) };
        let is_typed = place.and_then(|it| self.cells.get(it)).is_some_and(|cell| cell.is_number);
        let conventions = place.map(|place| &self.schema.conventions[place]);
        let value = match self.schema.options.decimal {
            _ if is_typed => number.with(Decimal::Point),
            Some(decimal) => {
                Some(number.with(decimal).ok_or_else(|| self.not_a_number(place, text))?)
            }
            None => number.certain().or_else(|| {
                let customary = || {
                    self.customary(text).filter(|_| conventions.is_none_or(|it| it.has_no_evidence))
                };
                number.with(conventions.and_then(|it| it.decimal).or_else(customary)?)
            }),
        };
        value.map(|value| (value, number.suffix.to_owned())).ok_or_else(|| {
            let [point, comma] = [Decimal::Point, Decimal::Comma]
                .map(|decimal| number.with(decimal).map(format_number).unwrap_or_default());
            let cause = format!(
                "{} may be {point} (`decimal: point`) or {comma} (`decimal: comma`)",
                quoted(text)
            );
            self.blame_at(place, Fault::Undecided(cause))
        })
    }

    /// Semicolons are what spreadsheets write where the comma is the decimal mark.
    fn customary(&self, text: &str) -> Option<Decimal> {
        match (self.schema.sheet.delimiter() == Some(b';'), text.contains(',')) {
            (true, true) => Some(Decimal::Comma),
            (false, false) => Some(Decimal::Point),
            _ => None,
        }
    }

    pub fn not_a_number(&self, place: Option<usize>, text: &str) -> Fault {
        let text = quoted(text);
        let hint =
            match text.contains(|character: char| character.is_numeric()) && !text.contains('#') {
                true => String::new(),
                false => format!(" (if it means \"no value\", give `missing: {text}`)"),
            };
        self.blame_at(place, Fault::Invalid(format!("{text} is not a number{hint}")))
    }

    /// The instant in a field, if it has one.
    pub fn time(&self, field: &str) -> Result<Option<Timestamp>, Fault> {
        let Some(moment) = self.moment(field)? else { return Ok(None) };
        self.instant(field, &moment, &mut Sequence::default()).map(Some)
    }

    /// The instant of a reading, from one column or two.
    pub fn time_of_reading(&self, sequence: &mut Sequence) -> Result<Timestamp, Fault> {
        let (mut dated, mut clock) = (None, None);
        for field in TIME_FIELDS {
            let is_whole = dated.as_ref().is_some_and(|(_, date): &(_, Moment)| date.has_clock());
            match self
                .moment(field)
                .or_else(|fault| if is_whole { Ok(None) } else { Err(fault) })?
            {
                Some(moment) if !moment.has_date() => clock = clock.or(Some(moment)),
                // Some programs write a date as its midnight, with the time of day beside it.
                Some(moment) if moment.is_past_midnight() && dated.is_none() && clock.is_none() => {
                    return self.instant(field, &moment, sequence);
                }
                Some(moment) => dated = dated.or(Some((field, moment))),
                None => {}
            }
        }
        let is_empty =
            |field: &&str| self.schema.place_of(field).is_some() && self.text(field).is_none();
        let cause = match (dated, clock, TIME_FIELDS.into_iter().find(is_empty)) {
            (Some((field, date)), Some(clock), _) => {
                return self.instant(field, &date.at(clock), sequence);
            }
            (Some((field, date)), None, empty) if empty.is_none() || date.has_clock() => {
                return self.instant(field, &date, sequence);
            }
            (_, _, Some(field)) => {
                return Err(self.blame(field, Fault::Invalid("the time is missing".into())));
            }
            _ => {
                "has no date; name its column with `column: HEADER=date`, or give `set: date=DATE`"
            }
        };
        let text = quoted(self.text("time").unwrap_or_default());
        Err(self.blame("time", Fault::Invalid(format!("{text} {cause}"))))
    }

    pub(super) fn has_date(&self) -> bool {
        let mut texts =
            TIME_FIELDS.iter().filter_map(|field| self.value_at(self.schema.place_of(field)?));
        texts.any(|text| Moment::read(text).is_some())
    }

    fn moment(&self, field: &str) -> Result<Option<Moment>, Fault> {
        let Some(text) = self.text(field) else { return Ok(None) };
        let fault = || Fault::Invalid(format!("{} is not a date or a time", quoted(text)));
        Moment::read(text).map(Some).ok_or_else(|| self.blame(field, fault()))
    }

    fn instant(
        &self,
        field: &str,
        moment: &Moment,
        sequence: &mut Sequence,
    ) -> Result<Timestamp, Fault> {
        let conventions = &self.schema.conventions[self.schema.place_of(field).unwrap_or_default()];
        conventions.clock.instant(moment, sequence).map_err(|fault| {
            let text = quoted(self.text(field).unwrap_or_default());
            let fault = match fault {
                Fault::Invalid(cause) => Fault::Invalid(format!("{text} {cause}")),
                Fault::Undecided(cause) => Fault::Undecided(format!("{text} {cause}")),
            };
            self.blame(field, fault)
        })
    }
}
