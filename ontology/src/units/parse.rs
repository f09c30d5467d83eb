//! Units from text, and the text of a product of units.

use super::catalogue::{KNOWN, SPELLINGS};
use super::si::{PREFIXES, UNITS};
use super::{Unit, format_number};

const LONGEST: usize = 80;
const SUPERSCRIPTS: [(char, char); 11] = [
    ('⁰', '0'),
    ('¹', '1'),
    ('²', '2'),
    ('³', '3'),
    ('⁴', '4'),
    ('⁵', '5'),
    ('⁶', '6'),
    ('⁷', '7'),
    ('⁸', '8'),
    ('⁹', '9'),
    ('⁻', '-'),
];
/// Products that people write without a sign between the factors.
const RUN_TOGETHER: [(&str, &str); 6] = [
    ("/mK", "/m·K"),
    ("/(mK)", "/m·K"),
    ("/kgK", "/kg·K"),
    ("/(kgK)", "/kg·K"),
    ("/m²K", "/m²·K"),
    ("/m2K", "/m²·K"),
];

pub(super) fn unit(text: &str) -> Option<Unit> {
    if text.len() > LONGEST {
        return None;
    }
    let text: String = text.trim().chars().map(usual_character).collect();
    single(&text).or_else(|| product(&text))
}

/// Of characters that look alike, the one that the tables use.
fn usual_character(character: char) -> char {
    match character {
        'º' | '˚' => '°',
        '\u{3bc}' => 'µ',
        '\u{2126}' => 'Ω',
        '\u{212a}' => 'K',
        '−' => '-',
        '⋅' | '×' | '•' => '·',
        '_' | '\u{a0}' => ' ',
        other => other,
    }
}

fn single(text: &str) -> Option<Unit> {
    match text {
        "1" => Some(Unit::ratio()),
        "Nm" => product("N·m"),
        // Acidity, far more often than picohenries.
        "pH" | "PH" => None,
        _ => by_symbol(text).or_else(|| by_name(text)),
    }
}

fn by_symbol(text: &str) -> Option<Unit> {
    let si = |symbol: &str| UNITS.iter().find(|unit| unit.symbol == symbol);
    let prefixed = || {
        PREFIXES.iter().find_map(|prefix| {
            let micro = || text.strip_prefix('u').filter(|_| prefix.name == "micro");
            Some(si(text.strip_prefix(prefix.symbol).or_else(micro)?)?.with(Some(prefix)))
        })
    };
    let known = || KNOWN.iter().find(|known| known.symbol == text)?.unit();
    // In capitals, PA is the pascal and not the petaampere.
    let is_shouted = text == "PA";
    si(text)
        .map(|unit| unit.with(None))
        .or_else(|| prefixed().filter(|_| !is_shouted))
        .or_else(known)
}

fn by_name(text: &str) -> Option<Unit> {
    // The hyphen in `-bar` is a sign.
    if text.starts_with('-') || text.ends_with('-') {
        return None;
    }
    let text = text.to_lowercase().replace("meter", "metre").replace("liter", "litre");
    let words: Vec<_> = text.split([' ', '-']).filter(|word| !word.is_empty()).collect();
    let singular = |word: &&str| match word.strip_suffix('s') {
        Some(stem) if stem.len() > 1 && !matches!(*word, "celsius" | "siemens") => stem.to_owned(),
        _ => (*word).to_owned(),
    };
    let singulars: Vec<_> = words.iter().map(singular).collect();
    named(&words.join(" ")).or_else(|| named(&singulars.join(" ")))
}

fn named(name: &str) -> Option<Unit> {
    let is_among = |names: &str| names.split('|').any(|known| known.eq_ignore_ascii_case(name));
    if let Some(known) = KNOWN.iter().find(|known| is_among(known.names)) {
        return known.unit();
    }
    if let Some((symbol, _)) = SPELLINGS.iter().find(|(_, names)| is_among(names)) {
        return unit(symbol);
    }
    let si = |prefix, name: &str| Unit::si(prefix, &name.trim().replace(' ', "_"));
    let mut prefixes = PREFIXES.iter().map(|prefix| prefix.name);
    si(None, name).or_else(|| prefixes.find_map(|p| si(Some(p), name.strip_prefix(p)?)))
}

/// All that follows a slash is below the line, as people mean it in `W/m·K`.
fn product(text: &str) -> Option<Unit> {
    let mut text = text.replace(" per ", "/").replace(" PER ", "/").replace("**", "^");
    for (together, apart) in RUN_TOGETHER {
        if let Some(start) = text.strip_suffix(together) {
            text = format!("{start}{apart}");
        }
    }
    let mut elements = Vec::new();
    for (index, side) in text.split('/').enumerate() {
        let sign = if index == 0 { 1.0 } else { -1.0 };
        let side = side.trim();
        let side = side.strip_prefix('(').and_then(|s| s.strip_suffix(')')).unwrap_or(side);
        if index == 0 && text.contains('/') && matches!(side, "" | "1") {
            continue;
        }
        for factor in side.split(['·', '*']) {
            elements.extend(factors(factor.trim())?.into_iter().map(|(u, p)| (u, p * sign)));
        }
    }
    Some(Unit::product(elements))
}

fn factors(text: &str) -> Option<Vec<(Unit, f64)>> {
    if let Some(only) = power(text) {
        return Some(vec![only]);
    }
    // `deg C` with a remark is no angle times a charge, so only SI units may stand side by side.
    let is_si = |(unit, _): &(Unit, f64)| matches!(unit.definition, super::Definition::Si { .. });
    text.split([' ', '.']).map(|word| power(word).filter(is_si)).collect()
}

fn power(text: &str) -> Option<(Unit, f64)> {
    if let Some(unit) = single(text) {
        return Some((unit, 1.0));
    }
    let lower = text.to_ascii_lowercase();
    for (before, after, power) in [("square ", " squared", 2.0), ("cubic ", " cubed", 3.0)] {
        if lower.starts_with(before) {
            return Some((single(&text[before.len()..])?, power));
        }
        if lower.ends_with(after) {
            return Some((single(&text[..text.len() - after.len()])?, power));
        }
    }
    let plain = |c| SUPERSCRIPTS.iter().find(|(raised, _)| *raised == c).map_or(c, |pair| pair.1);
    let text: String = text.chars().map(plain).collect();
    let (base, power) = text.split_once('^').unwrap_or_else(|| {
        text.split_at(text.trim_end_matches(|c: char| c.is_ascii_digit() || c == '-').len())
    });
    let power = power.parse().ok().filter(|power: &f64| *power != 0.0 && power.abs() <= 6.0)?;
    Some((single(base).filter(|unit| unit.dimension() != "1")?, power))
}

pub(super) fn product_symbol(elements: &[(Unit, f64)]) -> String {
    let side = |sign: f64| -> Vec<String> {
        let on_side = elements.iter().filter(|(_, power)| power * sign > 0.0);
        on_side.map(|(unit, power)| power_symbol(&unit.symbol, power.abs())).collect()
    };
    let (above, below) = (side(1.0), side(-1.0));
    let above = if above.is_empty() { "1".to_owned() } else { above.join("·") };
    match below.as_slice() {
        [] => above,
        [only] => format!("{above}/{only}"),
        _ => format!("{above}/({})", below.join("·")),
    }
}

fn power_symbol(symbol: &str, power: f64) -> String {
    let is_product = symbol.contains(['/', '·', '²', '³']);
    let symbol = if is_product { format!("({symbol})") } else { symbol.to_owned() };
    let digits = format_number(power);
    let raise = |c| SUPERSCRIPTS.iter().find(|(_, plain)| *plain == c).map(|pair| pair.0);
    match digits.chars().map(raise).collect::<Option<String>>() {
        _ if power == 1.0 => symbol,
        Some(raised) => format!("{symbol}{raised}"),
        None => format!("{symbol}^{digits}"),
    }
}
