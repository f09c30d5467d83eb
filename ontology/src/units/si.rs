//! The SI prefixes and named units of ISO 10303-41.

use super::{Definition, Dimension, Scale, Unit};

pub(super) struct Prefix {
    pub name: &'static str,
    pub symbol: &'static str,
    pub factor: f64,
}

const fn prefix(name: &'static str, symbol: &'static str, factor: f64) -> Prefix {
    Prefix { name, symbol, factor }
}

pub(super) const PREFIXES: &[Prefix] = &[
    prefix("exa", "E", 1e18),
    prefix("peta", "P", 1e15),
    prefix("tera", "T", 1e12),
    prefix("giga", "G", 1e9),
    prefix("mega", "M", 1e6),
    prefix("kilo", "k", 1e3),
    prefix("hecto", "h", 1e2),
    prefix("deca", "da", 1e1),
    prefix("deci", "d", 1e-1),
    prefix("centi", "c", 1e-2),
    prefix("milli", "m", 1e-3),
    prefix("micro", "µ", 1e-6),
    prefix("nano", "n", 1e-9),
    prefix("pico", "p", 1e-12),
    prefix("femto", "f", 1e-15),
    prefix("atto", "a", 1e-18),
];

pub(super) struct SiUnit {
    pub name: &'static str,
    pub symbol: &'static str,
    exponents: [i8; 7],
}

const fn unit(name: &'static str, symbol: &'static str, exponents: [i8; 7]) -> SiUnit {
    SiUnit { name, symbol, exponents }
}

pub(super) const UNITS: &[SiUnit] = &[
    unit("metre", "m", [1, 0, 0, 0, 0, 0, 0]),
    unit("gram", "g", [0, 1, 0, 0, 0, 0, 0]),
    unit("second", "s", [0, 0, 1, 0, 0, 0, 0]),
    unit("ampere", "A", [0, 0, 0, 1, 0, 0, 0]),
    unit("kelvin", "K", [0, 0, 0, 0, 1, 0, 0]),
    unit("mole", "mol", [0, 0, 0, 0, 0, 1, 0]),
    unit("candela", "cd", [0, 0, 0, 0, 0, 0, 1]),
    unit("radian", "rad", [0; 7]),
    unit("steradian", "sr", [0; 7]),
    unit("hertz", "Hz", [0, 0, -1, 0, 0, 0, 0]),
    unit("newton", "N", [1, 1, -2, 0, 0, 0, 0]),
    unit("pascal", "Pa", [-1, 1, -2, 0, 0, 0, 0]),
    unit("joule", "J", [2, 1, -2, 0, 0, 0, 0]),
    unit("watt", "W", [2, 1, -3, 0, 0, 0, 0]),
    unit("coulomb", "C", [0, 0, 1, 1, 0, 0, 0]),
    unit("volt", "V", [2, 1, -3, -1, 0, 0, 0]),
    unit("farad", "F", [-2, -1, 4, 2, 0, 0, 0]),
    unit("ohm", "Ω", [2, 1, -3, -2, 0, 0, 0]),
    unit("siemens", "S", [-2, -1, 3, 2, 0, 0, 0]),
    unit("weber", "Wb", [2, 1, -2, -1, 0, 0, 0]),
    unit("tesla", "T", [0, 1, -2, -1, 0, 0, 0]),
    unit("henry", "H", [2, 1, -2, -2, 0, 0, 0]),
    unit("degree_celsius", "°C", [0, 0, 0, 0, 1, 0, 0]),
    unit("lumen", "lm", [0, 0, 0, 0, 0, 0, 1]),
    unit("lux", "lx", [-2, 0, 0, 0, 0, 0, 1]),
    unit("becquerel", "Bq", [0, 0, -1, 0, 0, 0, 0]),
    unit("gray", "Gy", [2, 0, -2, 0, 0, 0, 0]),
    unit("sievert", "Sv", [2, 0, -2, 0, 0, 0, 0]),
];

pub(super) fn prefix_named(name: &str) -> Option<&'static Prefix> {
    PREFIXES.iter().find(|prefix| prefix.name.eq_ignore_ascii_case(name))
}

pub(super) fn unit_named(name: &str) -> Option<&'static SiUnit> {
    UNITS.iter().find(|unit| unit.name.eq_ignore_ascii_case(name))
}

impl SiUnit {
    pub fn with(&self, prefix: Option<&'static Prefix>) -> Unit {
        let (prefix_name, prefix_symbol, factor) =
            prefix.map_or(("", "", 1.0), |prefix| (prefix.name, prefix.symbol, prefix.factor));
        let (name, scale) = match self.name {
            "gram" => ("gram", Scale::checked(factor / 1e3, 0.0)),
            "degree_celsius" => ("degree Celsius", Scale::checked(factor, 273.15)),
            name => (name, Scale::checked(factor, 0.0)),
        };
        let dimension = Dimension::new(self.exponents);
        Unit {
            symbol: format!("{prefix_symbol}{}", self.symbol),
            name: format!("{prefix_name}{name}"),
            definition: Definition::Si { prefix: prefix.map(|p| p.name), name: self.name },
            dimension: match self.name {
                "radian" => dimension.times("rad"),
                "steradian" | "lumen" | "lux" => dimension.times("sr"),
                _ => dimension,
            },
            scale,
        }
    }
}
