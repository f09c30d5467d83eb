//! Units as loggers and their users write them.

use super::{Definition, Unit, parse};

/// The prefixes that make a unit of what is more often a word or an abbreviation (`as`, `EC`, `TC`,
/// `PV`, `dC`), and the symbols with which each is in use all the same.
const RARE_PREFIXES: [(&str, &str); 7] = [
    ("yotta zetta exa yocto zepto atto", ""),
    ("peta tera", "Hz J W Bq Ω"),
    ("giga mega", "Hz J W Bq Ω Pa V N S g Gy"),
    ("hecto deca", "Pa N m g"),
    ("deci", "m S g N Pa"),
    ("centi", "m g N V Gy Sv mol"),
    ("femto", "m A F J W mol g s"),
];

pub(super) fn unit(text: &str, property: &str) -> Option<Unit> {
    let single = || parse::unit(as_meant(text, property)).filter(|it| !is_rather_a_word(it, text));
    run_together(text).or_else(single)
}

/// Replaces a symbol that loggers use in a sense of their own with a name that has one sense.
fn as_meant<'a>(text: &'a str, property: &str) -> &'a str {
    let property = property.to_lowercase();
    let about = |words: &[&str]| words.iter().any(|word| property.contains(word));
    let is_motion = about(&["accel", "shock", "vibrat", "impact", "beschleunig"]);
    let is_mass = !is_motion && about(&["mass", "weight", "gewicht", "poids", "peso"]);
    // Air is discharged too, and has a charge of its own in an engine.
    let is_charge =
        about(&["charge"]) && !about(&["temp", "air", "gas", "water", "line", "pipe", "oil"]);
    match text {
        "C" | "c" if !is_charge => "°C",
        "F" | "f" if !about(&["capacit"]) || about(&["temp"]) => "°F",
        "g" | "G" | "gs" if is_mass => "gram",
        "G" | "Gs" if about(&["magnet", "flux"]) => "gauss",
        "g" | "G" | "gs" | "Gs" | "g's" | "G's" => "standard gravity",
        "mg" | "mG" if is_motion => "milligravity",
        "g²/Hz" | "g2/Hz" | "g^2/Hz" | "G²/Hz" | "G2/Hz" | "G^2/Hz" => "gn²/Hz",
        _ => text,
    }
}

fn is_rather_a_word(unit: &Unit, text: &str) -> bool {
    let Definition::Si { prefix: Some(prefix), name } = unit.definition() else { return false };
    let is_among = |words: &str, word: &str| words.split(' ').any(|it| it == word);
    let rare = RARE_PREFIXES.iter().find(|(prefixes, _)| is_among(prefixes, prefix));
    let is_in_use = |symbols| Unit::si(None, name).is_some_and(|it| is_among(symbols, it.symbol()));
    text == unit.symbol() && rare.is_some_and(|(_, symbols)| !is_in_use(symbols))
}

/// `ms-1` is metres per second and not one per millisecond; so too `Wm-2` and `kgm-3`.
fn run_together(text: &str) -> Option<Unit> {
    let (both, power) = text.split_once("^-").or_else(|| text.split_once(['-', '⁻', '−']))?;
    let below = ["kg", "s", "m", "h"].into_iter().find(|it| both.ends_with(it))?;
    let above = both
        .strip_suffix(below)
        .filter(|it| *it != below && it.chars().all(char::is_alphabetic))?;
    parse::unit(&format!("{above}/{below}{power}"))
        .filter(|_| parse::unit(above).is_some_and(|it| it.dimension() != "s"))
}
