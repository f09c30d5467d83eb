//! What each column under a header is for.

use super::heading::{Heading, is_known};
use crate::tables::cells::is_value;
use crate::tables::choices::Kind;
use crate::tables::fields::{Content, Field, key, needed_by};
use crate::tables::options::Options;
use crate::tables::report::{listed, quoted};
use crate::tables::sheet::Cell;
use rustc_hash::FxHashSet;

/// What a column is for.
#[derive(Clone, Debug, PartialEq)]
pub enum Purpose {
    /// Nothing has claimed it; in readings it may yet be a property.
    Open,
    Ignored,
    Field(&'static str, Content),
    /// `--column` names the property whose readings it holds.
    Property(String),
}

#[derive(Clone, Debug)]
pub struct Column {
    pub heading: Heading,
    /// How messages name it, and `--column` takes it.
    pub label: String,
    pub purpose: Purpose,
}

/// Where the header is, and what each column holds.
#[derive(Clone, Debug)]
pub struct Layout {
    pub header_row: u64,
    /// The header's last row: a row of units may follow the names.
    pub last_header_row: u64,
    pub columns: Vec<Column>,
    /// Why the table cannot be read under this header.
    pub problem: Option<String>,
}

impl Layout {
    pub fn new(header_row: u64, cells: &[Cell<'_>], options: &Options) -> Self {
        let mut seen = FxHashSet::default();
        let column = |(place, cell): (usize, &Cell<'_>)| {
            let heading = Heading::read(&cell.text);
            let is_clear = !heading.text.is_empty() && seen.insert(heading.text.clone());
            let label = if is_clear { heading.text.clone() } else { format!("#{}", place + 1) };
            Column { heading, label, purpose: Purpose::Open }
        };
        let columns = cells.iter().enumerate().map(column).collect();
        let mut layout = Self { header_row, last_header_row: header_row, columns, problem: None };
        layout.apply_flags(options);
        for field in options.fields() {
            layout.match_field(field);
        }
        let absent = |group: &&&[&str]| !group.iter().any(|field| layout.has(field, options));
        let missing =
            needed_by(options.kind).iter().find(absent).map(|group| layout.missing_field(group[0]));
        layout.problem = layout.problem.or(missing);
        layout
    }

    /// The place of a field's column.
    pub fn place_of(&self, field: &str) -> Option<usize> {
        self.columns
            .iter()
            .position(|it| matches!(it.purpose, Purpose::Field(name, _) if name == field))
    }

    /// Whether a column or a flag gives the field.
    pub fn has(&self, field: &str, options: &Options) -> bool {
        self.place_of(field).is_some() || options.defaults.contains_key(field)
    }

    fn apply_flags(&mut self, options: &Options) {
        for header in &options.ignore {
            for place in self.named(header, "`ignore`") {
                self.columns[place].purpose = Purpose::Ignored;
            }
        }
        for mapping in &options.columns {
            let places = self.named(&mapping.header, "`column`");
            let field = options.fields().find(|it| key(it.name) == key(&mapping.name));
            let is_taken = field.is_some_and(|field| self.place_of(field.name).is_some());
            let place = match places[..] {
                [] => continue,
                [place] if !is_taken && self.columns[place].purpose == Purpose::Open => place,
                _ => {
                    let header = quoted(&mapping.header);
                    self.reject(format!(
                        "`column`: {header} must be one column, with a meaning of its own; a \
                         column can be given by number, as '#3'"
                    ));
                    continue;
                }
            };
            let column = &mut self.columns[place];
            column.heading.unit = mapping.unit.clone().or(column.heading.unit.take());
            column.purpose = match (field, &*mapping.name) {
                (Some(field), _) => Purpose::Field(field.name, field.content),
                (None, "") => Purpose::Open,
                (None, name) => Purpose::Property(name.to_owned()),
            };
        }
    }

    /// The columns that a flag means: by header, by header without its unit, or by number.
    fn named(&mut self, header: &str, option: &str) -> Vec<usize> {
        let (heading, loose) = (Heading::read(header), key(header));
        let number = header.strip_prefix('#').and_then(|it| it.parse::<usize>().ok());
        let is_loosely = |text: &str| !loose.is_empty() && key(text) == loose;
        type Test<'a> = &'a dyn Fn(usize, &Heading) -> bool;
        let tests: [Test<'_>; 4] = [
            &|place, _| number == Some(place + 1),
            &|_, it| it.text == heading.text,
            &|_, it| is_loosely(&it.text),
            &|_, it| is_loosely(&it.name),
        ];
        let passing = |test: Test<'_>| -> Vec<usize> {
            (0..self.columns.len()).filter(|at| test(*at, &self.columns[*at].heading)).collect()
        };
        let places = tests.into_iter().map(passing).find(|places| !places.is_empty());
        if places.is_none() && !(option == "`ignore`" && number.is_some()) {
            self.reject(format!(
                "{option}: no column is called {}; {}",
                quoted(header),
                self.listing()
            ));
        }
        places.unwrap_or_default()
    }

    fn match_field(&mut self, field: &Field) {
        let open = self.columns.iter().enumerate().filter(|(_, it)| it.purpose == Purpose::Open);
        let mut ranked: Vec<_> =
            open.filter_map(|(place, it)| Some((it.heading.rank_as(field)?, place))).collect();
        ranked.sort_unstable();
        let Some(&(best, place)) = ranked.first() else { return };
        if let Some(mapped) = self.place_of(field.name) {
            // `--time-column Date` leaves a column of times of day still to be read.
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
        self.columns[place].purpose = Purpose::Field(field.name, field.content);
    }

    /// Takes a row such as `,°C,%RH` as the header's second line.
    pub fn take_units(&mut self, row: u64, cells: &[Cell<'_>], kind: Kind) {
        let wants_unit = |column: &Column| match column.purpose {
            Purpose::Field(_, content) => content == Content::Number,
            _ => kind == Kind::Readings,
        };
        let unit = |cell: &Cell<'_>| cell.text.trim_matches(['(', ')', '[', ']']).to_owned();
        let mut pairs = self.columns.iter().zip(cells);
        let has_unit = pairs.any(|(column, cell)| wants_unit(column) && is_known(&unit(cell)));
        let is_data = cells.iter().any(|cell| is_value(&cell.text));
        if !has_unit || is_data || kind == Kind::Materials {
            return;
        }
        self.last_header_row = row;
        for (column, cell) in self.columns.iter_mut().zip(cells) {
            let is_unit = wants_unit(column) && !matches!(&*unit(cell), "" | "-" | "RN");
            column.heading.unit = column.heading.unit.take().or(is_unit.then(|| unit(cell)));
        }
    }

    fn reject(&mut self, problem: String) {
        self.problem.get_or_insert(problem);
    }

    fn missing_field(&self, field: &str) -> String {
        let remedy = match field {
            "time" => "name it with `time-column: HEADER`".to_owned(),
            "environment" => {
                return "the readings need an observed environment to belong to: give it an id \
                        with `environment: ID`, or name a column with `column: HEADER=environment`"
                    .to_owned();
            }
            "definition" => "give `definition: ID` or `column: HEADER=definition`".to_owned(),
            _ => format!("name it with `column: HEADER={field}`"),
        };
        format!("no column gives the {field}: {remedy}; {}", self.listing())
    }

    pub fn listing(&self) -> String {
        let headers = listed(self.columns.iter().map(|column| &column.label));
        format!(
            "row {} was taken as the header (see `header-row`), with {headers}",
            self.header_row
        )
    }
}
