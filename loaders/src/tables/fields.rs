//! The fields of each kind of table, and the headers that stand for them.

use super::choices::Kind;
use std::iter::once;

/// What the cells of a field hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Content {
    Text,
    Number,
    Time,
}

pub struct Field {
    pub name: &'static str,
    pub content: Content,
    /// Further headers, between bars, the best first.
    synonyms: &'static str,
    /// A table stored by the first edition of the reader has no such field.
    pub is_new: bool,
}

impl Field {
    const fn since_second_edition(self) -> Self {
        Self { is_new: true, ..self }
    }

    /// How well a header stands for this field: 0 is best.
    pub fn rank_of(&self, header: &str) -> Option<usize> {
        let header = key(header);
        let mut names = once(self.name).chain(self.synonyms.split('|'));
        names
            .position(|name| name.chars().filter(|c| *c != ' ').eq(header.chars()))
            .filter(|_| !header.is_empty())
    }
}

/// A header without its case, blanks and punctuation.
pub fn key(header: &str) -> String {
    header.chars().filter(|it| it.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

const fn text(name: &'static str, synonyms: &'static str) -> Field {
    Field { name, content: Content::Text, synonyms, is_new: false }
}

const fn number(name: &'static str, synonyms: &'static str) -> Field {
    Field { name, content: Content::Number, synonyms, is_new: false }
}

const fn time(name: &'static str, synonyms: &'static str) -> Field {
    Field { name, content: Content::Time, synonyms, is_new: false }
}

const ITEM: &str = "item|product|item id|product id|serial number|serial|part|part number|asset";
const DEFINITION: Field = text("definition", "definition id|environment definition|specification");
const PROPERTY: Field = text("property", "property name|parameter|quantity|variable|measurand");
const UNIT: Field = text("unit", "units|uom|einheit");
const VERSION: Field = text("version", "version id|revision|rev");
const DESCRIPTION: Field = text("description", "");
const LOCATION: Field = text("location", "location id|location name|place|site");
const CLASS: Field = text("class", "class id|classification");
const ROLE: Field = text("role", "");

const READINGS: &[Field] = &[
    time(
        "time",
        "timestamp|date time|date and time|observed at|datum uhrzeit|datum zeit|zeitstempel|\
         local time|time of day|uhrzeit|zeit|heure|hora|ts|unix time|epoch",
    ),
    time("date", "datum|fecha|day"),
    PROPERTY,
    number("value", "reading|wert"),
    UNIT,
    text("environment", "environment id"),
    text("product", "product id|item|item id"),
    text("version", "product version"),
    DEFINITION,
    text("definition-version", "definition version"),
    text("location", "location id|location name").since_second_edition(),
    text("sensor", "sensor id|sensor name|probe id").since_second_edition(),
];

/// The fields that say whose readings a row has.
pub const CONTEXT: [&str; 7] =
    ["environment", "product", "version", "definition", "definition-version", "location", "sensor"];

/// Fields of readings that no header stands for by itself, but only among the right columns.
pub const UNTITLED: &[Field] = &[
    number("elapsed", ""),
    number("year", "yyyy|jahr"),
    number("month", "mo|monat"),
    number("day of month", "day|dd|tag"),
    number("day of year", "doy|julian day|jday"),
    number("hour", "hh|stunde"),
    number("minute", "min|mn"),
    number("second", "sec|ss|sekunde"),
    number("milliseconds", "ms|msec|millisecond"),
    number("fraction of second", ""),
    text("text value", ""),
];

const LIMITS: &[Field] = &[
    DEFINITION,
    VERSION,
    PROPERTY,
    number("lower", "lower limit|min|minimum|low|low limit|min value|lower bound|lsl"),
    number("upper", "upper limit|max|maximum|high|high limit|max value|upper bound|usl"),
    UNIT,
    text("product", "product id|item|item id|design|part|part number|serial number")
        .since_second_edition(),
    text("product-version", "product version|design version").since_second_edition(),
    number("allowance", "allowed time|time allowed|tolerated time").since_second_edition(),
    time("start", "start date|valid from|effective from|effective date").since_second_edition(),
];

const LOCATIONS: &[Field] = &[
    text("id", "location id|site id|station id|code|location code|site code|ident|iata|icao"),
    text("name", "location name|location|site name|station name|place|site"),
    DESCRIPTION,
    text("parent", "parent id|parent location|parent name|within|inside"),
    number("latitude", "lat"),
    number("longitude", "lon|long|lng"),
    number("altitude", "alt|elevation"),
    text("street-number", "street number|house number"),
    text("street", "address|street address"),
    text("town", "city|municipality"),
    text("region", "state|province"),
    text("postal-code", "postal code|postcode|zip|zip code"),
    text("country", ""),
];

const PLACEMENTS: &[Field] = &[
    text("item", ITEM),
    VERSION,
    LOCATION,
    time("start", "from|start date|start time|date from|valid from|since|begin|arrival|arrived"),
    time("end", "to|end date|end time|date to|valid to|until|departure|departed"),
    ROLE,
];

const INSTALLATIONS: &[Field] = &[
    text("item", "item id|component|component id|child|serial number|serial|product|part|asset"),
    text("assembly", "assembly id|parent|parent id|installed in|fitted to|host"),
    time("start", "installed|installed on|installed at|fitted|from|start date|start time|since"),
    time("end", "removed|removed on|removed at|to|end date|end time|until"),
    text("position", "slot|reference designator"),
];

const CLASSES: &[Field] = &[
    CLASS,
    text("id", "code"),
    text("name", "class name"),
    DESCRIPTION,
    text("parent", "parent id|parent class|superclass|subclass of"),
    text("item", ITEM),
    VERSION,
    ROLE,
];

const ITEMS: &[Field] = &[
    text("id", "item|item id|serial number|serial|serial no|individual|asset"),
    text("name", "item name"),
    DESCRIPTION,
    text("design", "design id|product|product id|part|part number|model|made from"),
    text("version", "design version|revision|rev"),
    CLASS,
    LOCATION,
    time("start", "from|since|start date"),
    text("material", ""),
];

const MATERIALS: &[Field] = &[
    text("product", ITEM),
    VERSION,
    text("material", "material name"),
    PROPERTY,
    number("value", ""),
    UNIT,
    text("conditions", "condition"),
];

pub fn fields_of(kind: Kind) -> &'static [Field] {
    match kind {
        Kind::Readings => READINGS,
        Kind::Limits => LIMITS,
        Kind::Locations => LOCATIONS,
        Kind::Placements => PLACEMENTS,
        Kind::Classes => CLASSES,
        Kind::Items => ITEMS,
        Kind::Materials => MATERIALS,
        Kind::Installations => INSTALLATIONS,
    }
}

/// A table needs one field of each of these groups.
pub fn needed_by(kind: Kind) -> &'static [&'static [&'static str]] {
    match kind {
        Kind::Readings => &[&["time", "date", "year", "elapsed"], &["environment"]],
        Kind::Limits => &[&["definition"], &["property"], &["lower", "upper"]],
        Kind::Locations => &[&["id", "name"]],
        Kind::Placements => &[&["item"], &["location"]],
        Kind::Classes => &[&["class", "id", "name"]],
        Kind::Items => &[&["id"]],
        Kind::Materials => &[&["material"], &["product", "property"]],
        Kind::Installations => &[&["item"], &["assembly"]],
    }
}
