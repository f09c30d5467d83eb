//! One row, and its cells as text, numbers and times.

use super::schema::Schema;
use crate::tables::cells::{Moment, Number, When, plain};
use crate::tables::choices::Decimal;
use crate::tables::error::Fault;
use crate::tables::report::quoted;
use crate::tables::sheet::Cell;
use jiff::Timestamp;
use stepgraph_ontology::units::format_number;

pub struct Row<'a> {
    pub number: u64,
    pub cells: &'a [Cell<'a>],
    pub schema: &'a Schema<'a>,
}

impl<'a> Row<'a> {
    #[inline]
    pub fn text_at(&self, place: usize) -> Option<&'a str> {
        self.cells.get(place).map(|cell| &*cell.text).filter(|text| !text.is_empty())
    }

    /// The cell's text, unless it only marks the lack of a value.
    #[inline]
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

    pub fn first_text(&self) -> &'a str {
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
        let column =
            place.map(|place| &self.schema.layout.columns[place]).filter(|it| it.number > 0);
        fault.within(&match column {
            Some(it) => format!("row {}, column {} ({})", self.number, it.number, it.label),
            None => format!("row {}", self.number),
        })
    }

    /// A fault of one cell.
    pub fn bad_cell(&self, place: usize, cause: &str) -> Fault {
        let text = quoted(self.text_at(place).unwrap_or_default());
        self.blame_at(Some(place), Fault::Invalid(format!("{text} {cause}")))
    }

    /// An unquoted decimal comma would otherwise cut a number in two without a word.
    #[inline]
    pub fn check_width(&self) -> Result<(), Fault> {
        let width = self.schema.layout.columns.len();
        match self.schema.delimiter {
            Some(delimiter) if self.cells.len() > width => self.check_beyond(width, delimiter),
            _ => Ok(()),
        }
    }

    fn check_beyond(&self, width: usize, delimiter: u8) -> Result<(), Fault> {
        let mut extra = self.cells.iter().zip(1..).skip(width);
        let is_ignored = |number: usize| self.schema.options.ignore.contains(&format!("#{number}"));
        match extra.find(|(cell, number)| !cell.text.is_empty() && !is_ignored(*number)) {
            None => Ok(()),
            Some((cell, number)) => Err(self.invalid(&format!(
                "column {number} has {} but no header; put a cell that holds {:?} in quotes, or \
                 give `ignore: '#{number}'`",
                quoted(&cell.text),
                char::from(delimiter)
            ))),
        }
    }

    /// The number that a text of that column starts with, and what follows it.
    pub fn number_in(&self, place: Option<usize>, text: &str) -> Result<(f64, String), Fault> {
        let plain = plain(text);
        let Some(number) = Number::read(&plain) else { return Err(self.not_a_number(place, text)) };
        Ok((self.decide(place, &number, text)?, number.suffix.to_owned()))
    }

    /// The number in a text of that column, which must have nothing after it.
    pub fn plain_number(&self, place: usize, text: &str) -> Result<f64, Fault> {
        match self.number_in(Some(place), text)? {
            (value, suffix) if suffix.is_empty() => Ok(value),
            _ => Err(self.not_a_number(Some(place), text)),
        }
    }

    /// Whether the file holds a cell as a number, and not as text.
    #[inline]
    pub fn is_typed(&self, place: Option<usize>) -> bool {
        place.and_then(|it| self.cells.get(it)).is_some_and(|cell| cell.is_number)
    }

    /// The value of a number under the decimal mark of its column.
    #[inline]
    pub fn decide(
        &self,
        place: Option<usize>,
        number: &Number<'_>,
        text: &str,
    ) -> Result<f64, Fault> {
        let value = match self.schema.options.decimal {
            _ if self.is_typed(place) => number.with(Decimal::Point),
            Some(decimal) => {
                return number.with(decimal).ok_or_else(|| self.not_a_number(place, text));
            }
            None => number.certain().or_else(|| {
                let own = place.and_then(|place| self.schema.conventions[place].decimal);
                number.with(own.or_else(|| self.customary(place, text))?)
            }),
        };
        value.ok_or_else(|| self.undecided(place, number, text))
    }

    /// Where no number shows the decimal mark, the one that the delimiter suggests.
    fn customary(&self, place: Option<usize>, text: &str) -> Option<Decimal> {
        let decimal = self.schema.customary_decimal();
        let is_open = place.is_none() || self.schema.marks.is_empty();
        (is_open && text.contains(',') == (decimal == Decimal::Comma)).then_some(decimal)
    }

    #[cold]
    fn undecided(&self, place: Option<usize>, number: &Number<'_>, text: &str) -> Fault {
        let [point, comma] = [Decimal::Point, Decimal::Comma]
            .map(|decimal| number.with(decimal).map(format_number).unwrap_or_default());
        let cause = format!(
            "{} may be {point} (`decimal: point`) or {comma} (`decimal: comma`)",
            quoted(text)
        );
        self.blame_at(place, Fault::Undecided(cause))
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
        let Some(moment) = self.moment(field, Moment::read)? else { return Ok(None) };
        Ok(Some(self.instant(field, &moment)?.earliest))
    }

    pub(super) fn moment(
        &self,
        field: &str,
        read: impl FnOnce(&str) -> Option<Moment>,
    ) -> Result<Option<Moment>, Fault> {
        let Some(text) = self.text(field) else { return Ok(None) };
        let fault = || Fault::Invalid(format!("{} is not a date or a time", quoted(text)));
        read(text).map(Some).ok_or_else(|| self.blame(field, fault()))
    }

    pub(super) fn instant(&self, field: &str, moment: &Moment) -> Result<When, Fault> {
        let conventions = &self.schema.conventions[self.schema.place_of(field).unwrap_or_default()];
        conventions.clock.instant(moment).map_err(|fault| {
            let text = quoted(self.text(field).unwrap_or_default());
            let fault = match fault {
                Fault::Invalid(cause) => Fault::Invalid(format!("{text} {cause}")),
                Fault::Undecided(cause) => Fault::Undecided(format!("{text} {cause}")),
            };
            self.blame(field, fault)
        })
    }
}
