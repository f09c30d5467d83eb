//! Units of measure: what people write, what ISO 10303-41 states, and conversion between them.

mod beyond;
mod catalogue;
mod dimension;
mod loggers;
mod number;
mod parse;
mod si;
#[cfg(test)]
mod tests;

pub use beyond::Beyond;
pub use number::{Scale, format_number};

use dimension::Dimension;

/// A unit of measure.
///
/// ```
/// use stepgraph_ontology::units::Unit;
///
/// let fahrenheit = Unit::parse("degF").unwrap();
/// let celsius = Unit::si(None, "DEGREE_CELSIUS").unwrap();
/// assert_eq!(fahrenheit.symbol(), "°F");
/// assert_eq!(fahrenheit.convert(68.0, &celsius), Some(20.0));
/// assert_eq!(fahrenheit.convert(68.0, &Unit::parse("hPa").unwrap()), None);
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Unit {
    symbol: String,
    name: String,
    definition: Definition,
    dimension: Dimension,
    scale: Option<Scale>,
}

/// How a unit is defined, in the terms that ISO 10303-41 has for it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Definition {
    /// An `si_unit`, with its enumeration names in lower case.
    Si {
        /// Such as `milli`.
        prefix: Option<&'static str>,
        /// Such as `degree_celsius`.
        name: &'static str,
    },
    /// A `conversion_based_unit`: `factor` times `base`.
    Scaled {
        /// How many of `base` make one of this unit.
        factor: f64,
        /// The unit that it is stated in.
        base: Box<Unit>,
    },
    /// A scaled unit with a zero of its own (°F), which the MIM cannot state.
    Shifted {
        /// How many of `base` make one step of this unit.
        factor: f64,
        /// The coherent SI unit.
        base: Box<Unit>,
    },
    /// A `derived_unit`: a product of powers.
    Product(Vec<(Unit, f64)>),
    /// A `ratio_unit`: the number one.
    Ratio,
    /// A `context_dependent_unit`, which has no SI equivalent.
    Opaque,
}

impl Unit {
    /// Reads a symbol (`hPa`, `kg/m³`) or a name (`DEGREE_CELSIUS`, `metres per second`).
    /// Symbols have their SI meaning, so `g` is the gram; see [`Unit::parse_for`].
    pub fn parse(text: &str) -> Option<Self> {
        parse::unit(text)
    }

    /// Reads the unit of a named property as loggers and their users write it: `C` and `F` are
    /// degrees, and `g` is standard gravity, unless the property's name says otherwise.
    pub fn parse_for(text: &str, property: &str) -> Option<Self> {
        loggers::unit(text.trim(), property)
    }

    /// An SI unit by the enumeration names of ISO 10303-41, in any case.
    pub fn si(prefix: Option<&str>, name: &str) -> Option<Self> {
        let prefix = match prefix {
            Some(prefix) => Some(si::prefix_named(prefix)?),
            None => None,
        };
        Some(si::unit_named(name)?.with(prefix))
    }

    /// The number one, as the unit of a plain ratio or a count.
    pub fn ratio() -> Self {
        Self {
            symbol: "1".to_owned(),
            name: "ratio".to_owned(),
            definition: Definition::Ratio,
            dimension: Dimension::default(),
            scale: Some(Scale::ONE),
        }
    }

    /// A unit with no SI equivalent. It can be compared only with one of the same symbol.
    pub fn opaque(symbol: &str) -> Self {
        let symbol = symbol.trim();
        Self {
            symbol: symbol.to_owned(),
            name: symbol.to_owned(),
            definition: Definition::Opaque,
            dimension: Dimension::own(&format!("[{symbol}]")),
            scale: None,
        }
    }

    /// A unit that a file defines as `factor` times `base`.
    ///
    /// A well-known name whose definition agrees gets its usual symbol. The file's factor is kept,
    /// but for angles and temperatures, whose exact factor or zero a file cannot write.
    pub fn scaled(name: &str, factor: f64, base: &Self) -> Self {
        let stated = Self::multiple(name.trim(), name.trim(), factor, base);
        let meanings = [Self::parse(name), Self::parse_for(name, "")];
        let agreeing = meanings.into_iter().flatten().find_map(|known| {
            let error = (stated.scale?.factor / known.scale?.factor - 1.0).abs();
            (error < 1e-3 && known.exponents() == stated.exponents()).then_some((known, error))
        });
        match agreeing {
            Some((known, error)) if error < 1e-12 || known.cannot_be_written_exactly() => known,
            Some((known, _)) => Self { symbol: known.symbol, dimension: known.dimension, ..stated },
            None => stated,
        }
    }

    /// A product of powers. A temperature in it is a difference, so its offset plays no part.
    pub fn product(elements: impl IntoIterator<Item = (Self, f64)>) -> Self {
        let mut elements: Vec<_> =
            elements.into_iter().filter(|(_, power)| *power != 0.0).collect();
        match elements.as_slice() {
            [] => return Self::ratio(),
            [(only, power)] if *power == 1.0 => return only.clone(),
            _ => {}
        }
        // A file holds the elements as a set, so their order must not show in the symbol.
        elements.sort_by(|(a, _), (b, _)| {
            let place = |unit: &Self| (unit.dimension.customary_place(), unit.symbol.clone());
            place(a).cmp(&place(b))
        });
        let symbol = parse::product_symbol(&elements);
        let factor = elements
            .iter()
            .try_fold(1.0, |factor, (unit, power)| Some(factor * unit.scale?.factor.powf(*power)));
        let scale = factor.and_then(|factor| Scale::checked(factor, 0.0));
        let dimension = match scale {
            Some(_) => Dimension::product(elements.iter().map(|(u, power)| (&u.dimension, *power))),
            None => Self::opaque(&symbol).dimension,
        };
        let definition = Definition::Product(elements);
        Self { name: symbol.clone(), symbol, definition, dimension, scale }
    }

    fn multiple(symbol: &str, name: &str, factor: f64, base: &Self) -> Self {
        let scale = base.scale.and_then(|base| Scale::checked(base.factor * factor, base.offset));
        Self {
            symbol: symbol.to_owned(),
            name: name.to_owned(),
            definition: Definition::Scaled { factor, base: Box::new(base.clone()) },
            dimension: match scale {
                Some(_) => base.dimension.clone(),
                None => Self::opaque(symbol).dimension,
            },
            scale,
        }
    }

    fn cannot_be_written_exactly(&self) -> bool {
        matches!(self.definition, Definition::Shifted { .. }) || self.is_plane_angle()
    }

    /// What people write: `°C`, `mm`, `kg/m³`.
    pub fn symbol(&self) -> &str {
        &self.symbol
    }

    /// The name spelled out, such as `degree Celsius`; the symbol where there is none.
    /// [`Unit::parse`] reads it back.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// How ISO 10303-41 would state the unit.
    pub fn definition(&self) -> &Definition {
        &self.definition
    }

    /// A text that is equal for exactly those units that can be compared: `m-1 kg s-2` for a
    /// pressure, `rad` for an angle, `1` for a ratio, `[dB]` for a unit with no SI equivalent.
    pub fn dimension(&self) -> String {
        self.dimension.to_string()
    }

    /// The exponents of length, mass, time, current, temperature, amount and luminous intensity.
    pub fn exponents(&self) -> [f64; 7] {
        self.dimension.exponents()
    }

    /// Whether this measures a plane angle.
    pub fn is_plane_angle(&self) -> bool {
        self.dimension == Dimension::own("rad")
    }

    /// The factor and offset that lead to SI, unless the unit has no SI equivalent.
    pub fn scale(&self) -> Option<Scale> {
        self.scale
    }

    /// The unit's local name in the QUDT vocabulary, such as `DEG_C`.
    pub fn qudt(&self) -> Option<&'static str> {
        let name = catalogue::qudt(&self.symbol, self.exponents())?;
        self.scale.map(|_| name)
    }

    /// A value of this unit in another, unless the two cannot be compared.
    pub fn convert(&self, value: f64, to: &Self) -> Option<f64> {
        (self.dimension == to.dimension).then(|| match (self.scale, to.scale) {
            (Some(from), Some(to)) => from.convert(value, to),
            _ => value,
        })
    }
}
