//! How a table is to be read. These are stored with the source, so their serde form is permanent.

use super::cells::{Moment, parse_zone};
use super::choices::{DateOrder, Decimal, Kind, RepeatedHour};
use super::error::OptionError;
use super::fields::{Field, fields_of};
use super::known::{Known, is_default};
use super::makers::Maker;
use crate::part21::Encoding;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// What `--column HEADER=NAME:UNIT` says.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Mapping {
    pub header: String,
    /// A field of the table's kind, or a property. Empty keeps the header's name.
    pub name: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub unit: Option<String>,
}

/// How a table is to be read: the flags of `stepgraph import`, and what [`join`](super::join) found.
///
/// ```
/// use stepgraph_loaders::tables::Options;
///
/// let flags = [("environment", "SEA-2010"), ("column", "temp=temperature:degF")];
/// let mut options = Options::from_pairs("readings", flags)?;
/// assert!(options.set("timezone", "Mars/Olympus").is_err());
/// # Ok::<(), String>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Options {
    pub(super) kind: Kind,
    #[serde(default, skip_serializing_if = "is_default")]
    pub(super) columns: Vec<Mapping>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub(super) ignore: Vec<String>,
    /// By field: its value in rows that have none.
    #[serde(default, skip_serializing_if = "is_default")]
    pub(super) defaults: BTreeMap<String, String>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub(super) timezone: Option<String>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub(super) repeated_hour: Option<RepeatedHour>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub(super) date_order: Option<DateOrder>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub(super) decimal: Option<Decimal>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub(super) missing: Vec<String>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub(super) delimiter: Option<char>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub(super) encoding: Option<String>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub(super) sheet: Option<String>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub(super) header_row: Option<u64>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub(super) skip_invalid: bool,
    #[serde(default, skip_serializing_if = "is_default")]
    pub(super) known: Known,
    /// When elapsed times begin.
    #[serde(default, skip_serializing_if = "is_default")]
    pub(super) start: Option<String>,
    /// Numbers that look like marks for no value, and are none.
    #[serde(default, skip_serializing_if = "is_default")]
    pub(super) measured: Vec<String>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub(super) layout: Option<Box<Maker>>,
    /// Which reader the table was imported with; absent for the first.
    #[serde(default, skip_serializing_if = "is_default")]
    edition: u8,
}

impl Options {
    /// Options that leave everything to be found in the table.
    pub fn new(kind: Kind) -> Self {
        Self {
            kind,
            columns: Vec::new(),
            ignore: Vec::new(),
            defaults: BTreeMap::new(),
            timezone: None,
            repeated_hour: None,
            date_order: None,
            decimal: None,
            missing: Vec::new(),
            delimiter: None,
            encoding: None,
            sheet: None,
            header_row: None,
            skip_invalid: false,
            known: Known::default(),
            start: None,
            measured: Vec::new(),
            layout: None,
            edition: 2,
        }
    }

    /// Options from the name of a kind, and flags as [`set`](Self::set) takes them.
    pub fn from_pairs<'a>(
        kind: &str,
        flags: impl IntoIterator<Item = (&'a str, &'a str)>,
    ) -> Result<Self, String> {
        let mut options = Self::new(kind.parse()?);
        flags.into_iter().try_for_each(|(flag, value)| options.set(flag, value))?;
        Ok(options)
    }

    /// Applies a flag of `stepgraph import`, named without its dashes.
    pub fn set(&mut self, flag: &str, value: &str) -> Result<(), String> {
        self.try_set(flag, value).map_err(|error| format!("--{flag}: {}", error.cause))
    }

    /// As [`set`](Self::set), with an error that each front end can word in its own way.
    #[doc(hidden)]
    pub fn try_set(&mut self, option: &str, value: &str) -> Result<(), OptionError> {
        self.assign(option, value).map_err(|cause| OptionError { option: option.into(), cause })
    }

    /// What the rows are.
    #[doc(hidden)]
    pub fn kind(&self) -> Kind {
        self.kind
    }

    /// Whether both were asked for with the same flags, whatever the store held at the time.
    pub fn has_same_flags(&self, other: &Self) -> bool {
        let flags =
            |options: &Self| Self { known: Known::default(), edition: 0, ..options.clone() };
        flags(self) == flags(other)
    }

    /// Whether the table was stored by the first release. It then keeps the meaning that it had,
    /// unless that was wrong, and what would refuse a new table is only a warning.
    pub(super) fn is_first_edition(&self) -> bool {
        self.edition < 2
    }

    /// A stored table had no bad cells, or they were skipped. Any that this reader finds are too.
    pub(super) fn skips_invalid(&self) -> bool {
        self.skip_invalid || self.is_first_edition()
    }

    /// Whether makers' layouts, and all else that is known of loggers' files, apply.
    pub(super) fn reads_loggers(&self) -> bool {
        self.kind == Kind::Readings && !self.is_first_edition()
    }

    /// The fields that the table can have.
    pub(super) fn fields(&self) -> impl Iterator<Item = &'static Field> {
        fields_of(self.kind).iter().filter(|field| !(field.is_new && self.is_first_edition()))
    }

    fn assign(&mut self, flag: &str, raw: &str) -> Result<(), String> {
        let value = raw.trim();
        match flag {
            "column" => self.map_column(value)?,
            "time-column" => self.map_column(&format!("{value}=time"))?,
            "ignore" => self.ignore.push(value.to_owned()),
            "environment" | "product" | "location" | "sensor" | "definition" | "unit" => {
                self.set_default(flag, value)?
            }
            "start" if self.kind != Kind::Readings => self.set_default(flag, value)?,
            "start" if Moment::read(value).is_some_and(|it| it.has_date()) => {
                self.start = Some(value.to_owned());
            }
            "start" => return Err("give a date and a time, such as 2024-03-04T10:00Z".to_owned()),
            "measured" if value.parse::<f64>().is_ok() => self.measured.push(value.to_owned()),
            "measured" => return Err("give a number".to_owned()),
            "layout" if self.kind != Kind::Readings => return Err("it is for readings".to_owned()),
            "layout" => self.layout = Some(Box::new(Maker::given(value)?)),
            "set" => {
                let (field, value) = value.split_once('=').ok_or("write it as FIELD=VALUE")?;
                self.set_default(field.trim(), value.trim())?;
            }
            "timezone" => self.timezone = Some(parse_zone(value).map(|_| value.into())?),
            "repeated-hour" => self.repeated_hour = Some(value.parse()?),
            "date-order" => self.date_order = Some(value.parse()?),
            "decimal" if value == "." => self.decimal = Some(Decimal::Point),
            "decimal" if value == "," => self.decimal = Some(Decimal::Comma),
            "decimal" => self.decimal = Some(value.parse()?),
            "missing" => self.missing.push(value.to_owned()),
            "delimiter" => self.delimiter = Some(delimiter(raw)?),
            "encoding" => self.encoding = Some(value.parse::<Encoding>()?.to_string()),
            "sheet" => self.sheet = Some(value.to_owned()),
            "header-row" => {
                self.header_row =
                    Some(value.parse().or(Err("give a row's number, or 0 for none"))?);
            }
            "skip-invalid" => self.skip_invalid = !matches!(value, "false" | "0" | "no"),
            _ => return Err("there is no such flag for a table".to_owned()),
        }
        Ok(())
    }

    fn map_column(&mut self, text: &str) -> Result<(), String> {
        let (header, meaning) = text.rsplit_once('=').unwrap_or((text, ""));
        let (name, unit) = name_and_unit(meaning);
        if header.trim().is_empty() || name.is_empty() && unit.is_none() {
            return Err("write it as HEADER=NAME or HEADER=NAME:UNIT".to_owned());
        }
        // In readings, any other name is a property's.
        let is_field = self.kind != Kind::Readings && !name.is_empty();
        let name = if is_field { self.field(name)? } else { name }.to_owned();
        let (header, unit) = (header.trim().to_owned(), unit.map(str::to_owned));
        self.columns.push(Mapping { header, name, unit });
        Ok(())
    }

    fn set_default(&mut self, field: &str, value: &str) -> Result<(), String> {
        if value.is_empty() {
            return Err("the value is empty".to_owned());
        }
        self.defaults.insert(self.field(field)?.to_owned(), value.to_owned());
        Ok(())
    }

    fn field(&self, name: &str) -> Result<&'static str, String> {
        let fields = fields_of(self.kind);
        let found = fields.iter().find(|field| field.rank_of(name).is_some());
        found.map(|field| field.name).ok_or_else(|| {
            let names: Vec<_> = fields.iter().map(|field| field.name).collect();
            format!("{} have no field '{name}'; they have {}", self.kind, names.join(", "))
        })
    }
}

/// The parts of `NAME:UNIT`, of which either may be left out.
pub(super) fn name_and_unit(meaning: &str) -> (&str, Option<&str>) {
    match meaning.rsplit_once(':') {
        Some((name, unit)) => (name.trim(), Some(unit.trim()).filter(|it| !it.is_empty())),
        None => (meaning.trim(), None),
    }
}

fn delimiter(text: &str) -> Result<char, String> {
    match (text, text.parse::<char>()) {
        ("tab" | "\\t", _) => Ok('\t'),
        (_, Ok(sign)) if sign.is_ascii() && !matches!(sign, '"' | '\n' | '\r') => Ok(sign),
        _ => Err("give one ASCII character, or the word tab".to_owned()),
    }
}
