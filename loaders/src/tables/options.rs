//! How a table is to be read. These are stored with the source, so their serde form is permanent.

use super::cells::parse_zone;
use super::layout::fields_of;
use super::things::Known;
use crate::part21::Encoding;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::fmt;
use std::str::FromStr;

/// Declares an enumeration whose members go by a word in flags and in stored options.
macro_rules! words {
    ($(#[$doc:meta])* $seen:vis $name:ident { $($(#[$about:meta])* $member:ident = $word:literal,)+ }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
        #[non_exhaustive]
        $seen enum $name { $($(#[$about])* #[serde(rename = $word)] $member,)+ }

        impl FromStr for $name {
            type Err = String;

            fn from_str(word: &str) -> Result<Self, String> {
                match word.to_lowercase().as_str() {
                    $($word => Ok(Self::$member),)+
                    _ => Err(format!("'{word}' is not one of {}", [$($word),+].join(", "))),
                }
            }
        }

        impl fmt::Display for $name {
            fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
                out.write_str(match self { $(Self::$member => $word,)+ })
            }
        }
    };
}

words! {
    /// What the rows of a table are.
    pub Kind {
        /// What was observed, and when.
        Readings = "readings",
        /// The ranges that environment definitions allow.
        Limits = "limits",
        /// Places, and what they lie in.
        Locations = "locations",
        /// Where items were, and when.
        Placements = "placements",
        /// Classes, their parents and their members.
        Classes = "classes",
        /// Individuals, and the designs that they were made from.
        Items = "items",
        /// What products are made of, and the materials' properties.
        Materials = "materials",
    }
}

words! {
    pub(super) DateOrder { Dmy = "dmy", Mdy = "mdy", Ymd = "ymd", }
}

words! {
    pub(super) Decimal { Point = "point", Comma = "comma", }
}

words! {
    /// Which instant a time means in the hour that occurs twice when clocks go back.
    pub(super) RepeatedHour { Earlier = "earlier", Later = "later", InOrder = "in-order", }
}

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
}

pub(super) fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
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
        self.apply(flag, value).map_err(|cause| format!("--{flag}: {cause}"))
    }

    /// Whether both were asked for with the same flags, whatever the store held at the time.
    pub fn has_same_flags(&self, other: &Self) -> bool {
        let flags = |options: &Self| Self { known: Known::default(), ..options.clone() };
        flags(self) == flags(other)
    }

    fn apply(&mut self, flag: &str, raw: &str) -> Result<(), String> {
        let value = raw.trim();
        match flag {
            "column" => self.map_column(value)?,
            "time-column" => self.map_column(&format!("{value}=time"))?,
            "ignore" => self.ignore.push(value.to_owned()),
            "environment" | "product" | "definition" | "unit" => self.set_default(flag, value)?,
            "set" => {
                let (field, value) = value.split_once('=').ok_or("write it as FIELD=VALUE")?;
                self.set_default(field.trim(), value.trim())?;
            }
            "timezone" => self.timezone = Some(parse_zone(value).map(|_| value.to_owned())?),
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
        let (name, unit) = match meaning.rsplit_once(':') {
            Some((name, unit)) => (name.trim(), Some(unit.trim()).filter(|it| !it.is_empty())),
            None => (meaning.trim(), None),
        };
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

fn delimiter(text: &str) -> Result<char, String> {
    match (text, text.parse::<char>()) {
        ("tab" | "\\t", _) => Ok('\t'),
        (_, Ok(sign)) if sign.is_ascii() && !matches!(sign, '"' | '\n' | '\r') => Ok(sign),
        _ => Err("give one ASCII character, or the word tab".to_owned()),
    }
}
