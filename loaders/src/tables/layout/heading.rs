//! What a header cell says: a name, and perhaps a unit.

use crate::tables::cells::plain;
use crate::tables::fields::{Content, Field, key};
use crate::tables::report::printable;
use stepgraph_ontology::units::Unit;

/// Last words that are surely units. Others, as in `temp_min` or `Probe A`, are more often not.
const UNIT_WORDS: &str = "degc degf celsius fahrenheit kelvin pct percent pa hpa kpa mbar bar psi \
                          lux ppm ppb mm cm km ft hz rpm kg deg rad";

/// The same, after a blank and in just this case.
const UNIT_SYMBOLS: &str = "mV mA kW kWh Wh lx MPa mmHg inHg mph dB dBA NTU FNU RFU psu PSU ms-1";

/// A cell longer than this is prose.
const LONGEST: usize = 400;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Heading {
    /// As written.
    pub text: String,
    /// Without the unit and what follows it.
    pub name: String,
    pub unit: Option<String>,
}

impl Heading {
    /// The text on one line, with single blanks.
    pub fn tidy(text: &str) -> String {
        printable(text).split_whitespace().collect::<Vec<_>>().join(" ")
    }

    /// A table that `is_first_edition` keeps the columns and names that it had.
    pub fn read(text: &str, is_first_edition: bool) -> Self {
        let text = Self::tidy(text);
        if text.len() > LONGEST {
            return Self { name: text.clone(), text, unit: None };
        }
        let plain = plain(&text);
        let split = after_comma(&plain)
            .or_else(|| in_brackets(&plain, is_known))
            .or_else(|| {
                with_slash(&plain).filter(|_| !is_first_edition || at_end(&plain).is_some())
            })
            .or_else(|| at_end(&plain))
            .or_else(|| in_brackets(&plain, could_be_unit))
            .or_else(|| last_word(&plain).filter(|_| !is_first_edition));
        let (name, unit) = match split {
            Some((name, unit)) => (name, Some(unit.trim().to_owned())),
            None => (plain.to_string(), None),
        };
        let name = match (name.trim_matches([' ', '_', '-', '/', ',', ':']), &unit) {
            ("", Some(unit)) => measured_in(unit).to_owned(),
            (name, Some(unit)) if ["celsius", "fahrenheit"].contains(&&*key(name)) => {
                measured_in(unit).to_owned()
            }
            (name, _) => name.to_owned(),
        };
        Self { text, name, unit }
    }

    /// Only numbers and times take a remark: `Environment (°C)` is a measurement, not a field.
    pub fn rank_as(&self, field: &Field) -> Option<usize> {
        field.rank_of(&self.text).or_else(|| match field.content {
            Content::Text => None,
            Content::Number => field.rank_of(&self.name),
            Content::Time => {
                let stem = key(plain(&self.text).split([',', '(', '[']).next()?);
                field.rank_of(stem.split("utc").next()?.split("gmt").next()?)
            }
        })
    }

    pub fn has_known_unit(&self) -> bool {
        self.unit.as_deref().is_some_and(is_known)
    }
}

pub fn is_known(unit: &str) -> bool {
    unit.trim() != "1" && Unit::parse_for(unit, "").is_some()
}

fn could_be_unit(text: &str) -> bool {
    text.len() <= 12 && text.contains(char::is_alphabetic) && !text.contains([' ', ':'])
}

/// `Temp, °F (LGR S/N: 1234)`.
fn after_comma(text: &str) -> Option<(String, &str)> {
    let (name, rest) = text.split_once(',')?;
    let unit = rest.split(" (").next()?;
    (is_known(unit) && !name.contains(['(', '['])).then(|| (name.to_owned(), unit))
}

/// `Temp (°F)`, `Conductivity [W/(m·K)]`, `Temp (°C) inside`.
fn in_brackets(text: &str, accepts: fn(&str) -> bool) -> Option<(String, &str)> {
    text.rmatch_indices(['(', '[']).find_map(|(open, _)| {
        let mut depth = 0;
        let length = text[open..].find(|character| {
            depth += i32::from(matches!(character, '(' | '['))
                - i32::from(matches!(character, ')' | ']'));
            depth == 0
        })?;
        let (before, unit, after) =
            (&text[..open], &text[open + 1..open + length], &text[open + length + 1..]);
        let is_within_unit = before.ends_with('/');
        (accepts(unit) && !is_within_unit)
            .then(|| (format!("{} {}", before.trim(), after.trim()), unit))
    })
}

/// `Temperature°C`, `Humidity %RH`, `temp_f`, `pressure_hpa`.
fn at_end(text: &str) -> Option<(String, &str)> {
    if let Some(sign) = text.find(['°', 'º', '℃', '℉', '%']).filter(|at| is_known(&text[*at..]))
    {
        return Some((text[..sign].to_owned(), &text[sign..]));
    }
    let (name, word) = text.rsplit_once([' ', '_', '/'])?;
    let is_among = |words: &str| words.split(' ').any(|it| it.eq_ignore_ascii_case(word));
    if let Some(name) = name.strip_suffix("deg").filter(|_| is_among("c f")) {
        return Some((name.to_owned(), word));
    }
    // `Temp C` may well be the third probe, but nobody numbers probes in a name like `temp_c`.
    let is_degrees = is_among("c f") && key(name).contains("temp") && !text.contains(' ');
    ((is_among(UNIT_WORDS) || is_degrees) && is_known(word)).then(|| (name.to_owned(), word))
}

/// `Cond µS/cm`, `Wind m/s`.
fn with_slash(text: &str) -> Option<(String, &str)> {
    let (name, word) = text.rsplit_once([' ', '_'])?;
    (word.contains('/') && !word.starts_with('/') && is_known(word))
        .then(|| (name.to_owned(), word))
}

/// `Battery V`, `ORP mV`, `Temp *C`, `Temp Deg C`, `ODO % sat`.
fn last_word(text: &str) -> Option<(String, &str)> {
    let lower = text.to_ascii_lowercase();
    let mut endings = ["*c", "*f", "deg c", "deg f", "% sat"].into_iter();
    if let Some(name) = endings.find_map(|ending| lower.strip_suffix(ending)) {
        return Some((text[..name.len()].to_owned(), &text[name.len()..]));
    }
    let (name, word) = text.rsplit_once(' ')?;
    let is_voltage =
        word == "V" && ["batt", "volt", "pwr", "supply"].iter().any(|it| lower.contains(it));
    (is_voltage || UNIT_SYMBOLS.split(' ').any(|it| it == word)).then(|| (name.to_owned(), word))
}

/// The name for a column that is headed by its unit alone.
pub fn measured_in(unit: &str) -> &str {
    match Unit::parse_for(unit, "") {
        Some(known) if known.dimension() == "K" => "temperature",
        Some(known) if known.symbol() == "%RH" => "humidity",
        _ => unit,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_unit_is_found_where_loggers_put_it() {
        let cases = [
            ("Temp (°F)", "Temp", "°F"),
            ("Temp, °F (LGR S/N: 1234, SEN S/N: 1234)", "Temp", "°F"),
            ("Ch:1 - Temperature   (°C)", "Ch:1 - Temperature", "°C"),
            ("Temp (inside) [C]", "Temp (inside)", "C"),
            ("Temp (°C) inside", "Temp inside", "°C"),
            ("Temp（°C）", "Temp", "°C"),
            ("Humidity(%rh)", "Humidity", "%rh"),
            ("Temperature°C", "Temperature", "°C"),
            ("Conductivity (W/(m·K))", "Conductivity", "W/(m·K)"),
            ("Noise (dBA)", "Noise", "dBA"),
            ("temp_f", "temp", "f"),
            ("Temp deg C", "Temp", "C"),
            ("pressure_hpa", "pressure", "hpa"),
            ("%rF", "humidity", "%rF"),
            ("Cond µS/cm", "Cond", "µS/cm"),
            ("Pressure/hPa", "Pressure", "hPa"),
            ("Temp, (*F)", "Temp", "*F"),
            ("Battery V", "Battery", "V"),
            ("Probe V", "Probe V", ""),
            ("temp_min", "temp_min", ""),
            ("Temp C", "Temp C", ""),
            ("Sensor (1)", "Sensor (1)", ""),
            ("Stopped (LGR S/N: 1234)", "Stopped (LGR S/N: 1234)", ""),
        ];
        for (text, name, unit) in cases {
            let heading = Heading::read(text, false);
            assert_eq!((&*heading.name, &*heading.unit.unwrap_or_default()), (name, unit));
        }
    }
}
