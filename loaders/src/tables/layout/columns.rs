//! What each column under a header is for.

use super::heading::{Heading, is_known};
use crate::tables::cells::{is_value, order_in_header};
use crate::tables::choices::{DateOrder, Kind};
use crate::tables::fields::{Content, Field, UNTITLED, key, needed_by};
use crate::tables::makers::Maker;
use crate::tables::options::Options;
use crate::tables::report::{listed, quoted};
use crate::tables::sheet::{Cell, Mark};
use rustc_hash::FxHashSet;

/// What a column is for.
#[derive(Clone, Debug, PartialEq)]
pub enum Purpose {
    /// Nothing has claimed it; in readings it may yet be a property.
    Open,
    Ignored,
    Field(&'static str, Content),
    /// An option or a maker's layout names the property whose readings it holds.
    Property(String),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Column {
    /// Counted from 1; 0 for one that stands for an option.
    pub number: usize,
    /// As the file has it.
    pub heading: Heading,
    /// The unit of its values: the heading's, unless an option gives another.
    pub unit: Option<String>,
    /// How messages name it, and the option `column` takes it.
    pub label: String,
    pub purpose: Purpose,
    /// Its purpose follows from its cells, and not from its header.
    pub is_inferred: bool,
}

/// What the lines around the columns' names say of all rows.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Facts {
    pub zone: Option<String>,
    /// When elapsed times begin.
    pub start: Option<String>,
    pub date_order: Option<DateOrder>,
}

/// Where the header is, and what each column holds.
#[derive(Clone, Debug, Default)]
pub struct Layout {
    pub header_row: u64,
    /// The texts of the header's rows: a row of units may follow the names.
    pub header: Vec<Vec<String>>,
    /// Where the rows below the header begin.
    pub data: Mark,
    pub columns: Vec<Column>,
    pub facts: Facts,
    /// It has no name if the file is in no maker's layout.
    pub maker: Maker,
    /// Why the table cannot be read under this header.
    pub problem: Option<String>,
}

impl Column {
    pub fn new(number: usize, heading: Heading, label: String) -> Self {
        let unit = heading.unit.clone();
        Self { number, heading, unit, label, purpose: Purpose::Open, is_inferred: false }
    }

    pub fn is_open(&self) -> bool {
        self.purpose == Purpose::Open
    }

    pub fn is_time(&self) -> bool {
        matches!(self.purpose, Purpose::Field(_, Content::Time))
    }

    pub fn has_known_unit(&self) -> bool {
        self.unit.as_deref().is_some_and(is_known)
    }

    pub fn make(&mut self, field: &Field) {
        self.purpose = Purpose::Field(field.name, field.content);
    }
}

impl Layout {
    /// The columns under a row of names, with the purposes that the options give them.
    pub fn new(header_row: u64, cells: &[Cell<'_>], maker: &Maker, options: &Options) -> Self {
        let mut seen = FxHashSet::default();
        let column = |(cell, number): (&Cell<'_>, usize)| {
            let text = cell.text.trim_matches(|it| maker.strip.contains(it));
            let heading = Heading::read(text, options.is_first_edition());
            let is_clear = !heading.text.is_empty() && seen.insert(heading.text.clone());
            let label = if is_clear { heading.text.clone() } else { format!("#{number}") };
            Column::new(number, heading, label)
        };
        let columns = cells.iter().zip(1..).map(column).collect();
        let mut layout = Self { header_row, columns, ..Self::default() };
        layout.apply_options(options);
        layout
    }

    /// The place of a field's column.
    pub fn place_of(&self, field: &str) -> Option<usize> {
        self.columns
            .iter()
            .position(|it| matches!(it.purpose, Purpose::Field(name, _) if name == field))
    }

    /// Whether a column or an option gives the field.
    pub fn has(&self, field: &str, options: &Options) -> bool {
        self.place_of(field).is_some() || options.defaults.contains_key(field)
    }

    /// Whether a row repeats one of the header's, as in files that were joined.
    pub fn is_repeated_by(&self, cells: &[Cell<'_>]) -> bool {
        self.header.iter().any(|row| row.iter().eq(cells.iter().map(|cell| &cell.text)))
    }

    fn apply_options(&mut self, options: &Options) {
        for header in &options.ignore {
            for place in self.required(header, "`ignore`") {
                self.columns[place].purpose = Purpose::Ignored;
            }
        }
        for mapping in &options.columns {
            let places = self.required(&mapping.header, "`column`");
            let is_done = match places[..] {
                [] => continue,
                [place] => self.assign(place, &mapping.name, options),
                _ => false,
            };
            if !is_done {
                let header = quoted(&mapping.header);
                self.reject(format!(
                    "`column`: {header} must be one column, with a meaning of its own; a column \
                     can be given by number, as '#3'"
                ));
            } else if mapping.unit.is_some() {
                self.columns[places[0]].unit.clone_from(&mapping.unit);
            }
        }
    }

    /// Makes a column a field or a property, unless it or the field is taken.
    pub fn assign(&mut self, place: usize, name: &str, options: &Options) -> bool {
        let untitled = UNTITLED.iter().filter(|_| options.reads_loggers());
        let field = options.fields().chain(untitled).find(|it| key(it.name) == key(name));
        if !self.columns[place].is_open()
            || field.is_some_and(|it| self.place_of(it.name).is_some())
        {
            return false;
        }
        match (field, name) {
            (Some(field), _) => self.columns[place].make(field),
            (None, "") => {}
            (None, name) => self.columns[place].purpose = Purpose::Property(name.to_owned()),
        }
        true
    }

    /// The columns that a text means: by number, by header, or by header without its unit.
    pub fn named(&self, header: &str) -> Vec<usize> {
        let (text, loose) = (Heading::tidy(header), key(header));
        let number = header.strip_prefix('#').and_then(|it| it.parse::<usize>().ok());
        let is_loosely = |text: &str| !loose.is_empty() && key(text) == loose;
        let tests: [&dyn Fn(&Column) -> bool; 4] = [
            &|it| number == Some(it.number),
            &|it| it.heading.text == text,
            &|it| is_loosely(&it.heading.text),
            &|it| is_loosely(&it.heading.name),
        ];
        let passing = |test: &dyn Fn(&Column) -> bool| -> Vec<usize> {
            (0..self.columns.len()).filter(|at| test(&self.columns[*at])).collect()
        };
        tests.into_iter().map(passing).find(|places| !places.is_empty()).unwrap_or_default()
    }

    fn required(&mut self, header: &str, option: &str) -> Vec<usize> {
        let places = self.named(header);
        let is_number = header.strip_prefix('#').is_some_and(|it| it.parse::<usize>().is_ok());
        if places.is_empty() && !(option == "`ignore`" && is_number) {
            let (header, listing) = (quoted(header), self.listing());
            self.reject(format!("{option}: no column is called {header}; {listing}"));
        }
        places
    }

    /// Gives the field to the open column whose header stands for it best.
    pub fn match_field(&mut self, field: &Field) {
        let open = self.columns.iter().enumerate().filter(|(_, it)| it.is_open());
        let mut ranked: Vec<_> =
            open.filter_map(|(place, it)| Some((it.heading.rank_as(field)?, place))).collect();
        ranked.sort_unstable();
        let Some(&(best, place)) = ranked.first() else { return };
        if let Some(mapped) = self.place_of(field.name) {
            // `time-column: Date` leaves a column of times of day still to be read.
            if field.name == "time" && self.columns[mapped].heading.rank_as(field).is_none() {
                self.columns[place].purpose = Purpose::Field("time of day", Content::Time);
            }
            return;
        }
        if let Some(&(_, other)) = ranked.get(1).filter(|(rank, _)| *rank == best) {
            let (one, other, name) =
                (&self.columns[place].label, &self.columns[other].label, field.name);
            self.reject(format!(
                "the columns '{one}' and '{other}' could both be the {name}; choose one, as in \
                 `column: '{other}={name}'`"
            ));
        }
        self.columns[place].make(field);
    }

    /// Whether a row such as `,°C,%RH` is the header's second line.
    pub fn are_units(&self, cells: &[Cell<'_>], kind: Kind) -> bool {
        let mut pairs = self.columns.iter().zip(cells);
        kind != Kind::Materials
            && !cells.iter().any(|cell| is_value(&cell.text))
            && pairs.any(|(column, cell)| takes_unit(column, cell, kind) && is_known(bare(cell)))
    }

    /// Gives each column that has no unit the one in its cell of a row.
    pub fn take_units(&mut self, cells: &[Cell<'_>], kind: Kind) {
        for (column, cell) in self.columns.iter_mut().zip(cells) {
            if column.is_time() {
                self.facts.date_order = self.facts.date_order.or(order_in_header(&cell.text));
            }
            if takes_unit(column, cell, kind) && !matches!(bare(cell), "" | "-" | "RN") {
                let unit = column.heading.unit.get_or_insert_with(|| bare(cell).to_owned());
                column.unit.get_or_insert_with(|| unit.clone());
                if matches!(column.purpose, Purpose::Field(_, Content::Text)) {
                    column.purpose = Purpose::Open;
                }
            }
        }
    }

    /// Notes the first field that the kind of table needs and that nothing gives.
    pub fn check_needs(&mut self, options: &Options) {
        let is_absent = |group: &&&[&str]| !group.iter().any(|field| self.has(field, options));
        let Some([field, ..]) = needed_by(options.kind).iter().find(is_absent) else { return };
        let remedy = match *field {
            "time" => "name it with `time-column: HEADER`".to_owned(),
            "environment" => {
                let problem = "the readings need an observed environment to belong to: give it an \
                    id with `environment: ID`, or name a column with `column: HEADER=environment`";
                return self.reject(problem.to_owned());
            }
            "definition" => "give `definition: ID` or `column: HEADER=definition`".to_owned(),
            _ => format!("name it with `column: HEADER={field}`"),
        };
        self.reject(format!("no column gives the {field}: {remedy}; {}", self.listing()));
    }

    pub fn reject(&mut self, problem: String) {
        self.problem.get_or_insert(problem);
    }

    pub fn listing(&self) -> String {
        let headers = listed(self.columns.iter().map(|column| &column.label));
        format!(
            "row {} was taken as the header (see `header-row`), with {headers}",
            self.header_row
        )
    }
}

fn bare<'a>(unit: &'a Cell<'_>) -> &'a str {
    unit.text.trim_matches(['(', ')', '[', ']'])
}

fn takes_unit(column: &Column, unit: &Cell<'_>, kind: Kind) -> bool {
    match column.purpose {
        // A column `Sensor` in °C holds what the sensor measured.
        Purpose::Field("sensor" | "location", _) => kind == Kind::Readings && is_known(bare(unit)),
        Purpose::Field(_, content) => content == Content::Number,
        _ => kind == Kind::Readings,
    }
}
