//! Makers' layouts: what one has to know about a logger's files that they do not say themselves.
//! A user's own is stored with the source, so the serde form is permanent.

use super::choices::{DateOrder, Decimal};
use super::error::{Unreadable, refuse};
use super::known::is_default;
use super::report::printable;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::sync::LazyLock;

/// The keys are explained in `docs/loggers.md`.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct Maker {
    pub name: String,
    /// Texts that are all found in the file's first rows; `^` is the start of a row.
    #[serde(skip_serializing_if = "is_default")]
    pub signs: Vec<String>,
    /// A text in the row of the columns' names.
    #[serde(skip_serializing_if = "is_default")]
    pub header: Option<String>,
    /// How many rows the header has, from that of the names on.
    #[serde(skip_serializing_if = "is_default")]
    pub header_rows: Option<usize>,
    /// How far below the names the row of units is.
    #[serde(skip_serializing_if = "is_default")]
    pub units_row: Option<usize>,
    /// Characters around the names.
    #[serde(skip_serializing_if = "is_default")]
    pub strip: String,
    /// By header, what the option `column` would say after `=`.
    #[serde(skip_serializing_if = "is_default")]
    pub columns: BTreeMap<String, String>,
    #[serde(skip_serializing_if = "is_default")]
    pub ignore: Vec<String>,
    /// Headers that say nothing, so that the property follows from the unit.
    #[serde(skip_serializing_if = "is_default")]
    pub named_by_unit: Vec<String>,
    #[serde(skip_serializing_if = "is_default")]
    pub missing: Vec<String>,
    #[serde(skip_serializing_if = "is_default")]
    pub delimiter: Option<char>,
    #[serde(skip_serializing_if = "is_default")]
    pub decimal: Option<Decimal>,
    #[serde(skip_serializing_if = "is_default")]
    pub date_order: Option<DateOrder>,
    #[serde(skip_serializing_if = "is_default")]
    pub timezone: Option<String>,
    /// The label of the line above the header that gives the zone.
    #[serde(skip_serializing_if = "is_default")]
    pub timezone_fact: Option<String>,
    /// The labels of the lines that together give the start of elapsed times.
    #[serde(skip_serializing_if = "is_default")]
    pub start_facts: Vec<String>,
    /// The label of a line that gives units: one below each column's name, or one for all.
    #[serde(skip_serializing_if = "is_default")]
    pub unit_fact: Option<String>,
    /// How the row begins with which the data ends.
    #[serde(skip_serializing_if = "is_default")]
    pub footer: Option<String>,
}

#[derive(Deserialize)]
struct Catalogue {
    layout: Vec<Maker>,
}

static BUILT_IN: LazyLock<Vec<Maker>> = LazyLock::new(|| {
    let catalogue: Result<Catalogue, _> = toml::from_str(include_str!("makers.toml"));
    catalogue.expect("the built-in layouts should be valid").layout
});

impl Maker {
    /// A layout's text, a built-in layout's name, or `none`. One that is named always applies.
    pub fn given(text: &str) -> Result<Self, Unreadable> {
        if text.contains('=') {
            let unreadable = |cause: toml::de::Error| {
                let before = cause.span().and_then(|span| text.get(..span.start));
                let line = before.unwrap_or_default().matches('\n').count() + 1;
                Unreadable(format!("line {line}: {}", printable(cause.message())))
            };
            let maker: Self = toml::from_str(text).map_err(unreadable)?;
            if maker.name.is_empty() {
                refuse!("a layout needs a name");
            }
            return Ok(maker);
        }
        match BUILT_IN.iter().find(|it| it.name.eq_ignore_ascii_case(text)) {
            Some(maker) => Ok(Self { signs: Vec::new(), ..maker.clone() }),
            None if text == "none" => Ok(Self::default()),
            None => {
                let names: Vec<_> = BUILT_IN.iter().map(|it| &*it.name).collect();
                refuse!("give a layout's file, none, or one of {}", names.join(", "))
            }
        }
    }

    pub fn is_named_by_unit(&self, header: &str) -> bool {
        self.named_by_unit.iter().any(|it| it.eq_ignore_ascii_case(header))
    }

    /// The first layout whose signs are in `top`: rows in lower case, each after a line feed.
    pub fn recognize<'a>(top: &str, own: Option<&'a Self>) -> Option<&'a Self> {
        let is_there = |sign: &String| match sign.strip_prefix('^') {
            Some(start) => top.contains(&format!("\n{}", start.to_lowercase())),
            None => top.contains(&sign.to_lowercase()),
        };
        let found = own.into_iter().chain(&*BUILT_IN).find(|it| it.signs.iter().all(is_there));
        found.filter(|maker| !maker.name.is_empty())
    }
}

#[test]
fn the_docs_list_each_built_in_layout() {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/../docs/loggers.md");
    let docs = std::fs::read_to_string(path).unwrap();
    for maker in &*BUILT_IN {
        assert!(
            !maker.signs.is_empty() && docs.contains(&format!("| `{}` |", maker.name)),
            "{maker:?}"
        );
    }
}
