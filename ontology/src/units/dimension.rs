//! What decides whether two units can be compared.

use std::collections::BTreeMap;
use std::fmt;

const BASES: [&str; 7] = ["m", "kg", "s", "A", "K", "mol", "cd"];
/// Powers are held in sixtieths, so that halves and thirds add up exactly.
const WHOLE: i64 = 60;

/// Powers of the SI base units, and of what SI calls dimensionless but people keep apart.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Dimension {
    si: [i64; 7],
    others: BTreeMap<String, i64>,
}

impl Dimension {
    pub fn new(exponents: [i8; 7]) -> Self {
        Self { si: exponents.map(|power| i64::from(power) * WHOLE), others: BTreeMap::new() }
    }

    /// A dimension that nothing of another name shares.
    pub fn own(name: &str) -> Self {
        Self::default().times(name)
    }

    pub fn times(mut self, name: &str) -> Self {
        self.others.insert(name.to_owned(), WHOLE);
        self
    }

    /// A ratio of like quantities keeps their kind: g/kg of water in air is no relative humidity.
    pub fn product<'a>(elements: impl Iterator<Item = (&'a Self, f64)> + Clone) -> Self {
        let whole = Self::multiply(elements.clone());
        let above = Self::multiply(elements.filter(|(_, power)| *power > 0.0));
        if whole == Self::default() && above != whole {
            return Self::own(&format!("({above})/({above})"));
        }
        whole
    }

    fn multiply<'a>(elements: impl Iterator<Item = (&'a Self, f64)>) -> Self {
        let mut product = Self::default();
        for (element, power) in elements {
            let add = |sum: &mut i64, own: i64| {
                *sum = sum.saturating_add((own as f64 * power).round() as i64);
            };
            product.si.iter_mut().zip(element.si).for_each(|(sum, own)| add(sum, own));
            for (name, own) in &element.others {
                add(product.others.entry(name.clone()).or_default(), *own);
            }
        }
        product.others.retain(|_, power| *power != 0);
        product
    }

    pub fn exponents(&self) -> [f64; 7] {
        self.si.map(|power| power as f64 / WHOLE as f64)
    }

    /// Where people put a unit in a product: N·m, Pa·s, m·K.
    pub fn customary_place(&self) -> usize {
        let mut used =
            [1, 3, 0, 2, 5, 4, 6].into_iter().enumerate().filter(|(_, i)| self.si[*i] != 0);
        match (used.next(), used.next()) {
            (Some((place, _)), None) => place + 1,
            _ => 0,
        }
    }
}

impl fmt::Display for Dimension {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let others = self.others.iter().map(|(name, power)| (name.as_str(), *power));
        let parts: Vec<_> = (BASES.into_iter().zip(self.si).chain(others))
            .filter(|(_, power)| *power != 0)
            .map(|(name, power)| match power {
                WHOLE => name.to_owned(),
                _ => format!("{name}{}", power as f64 / WHOLE as f64),
            })
            .collect();
        if parts.is_empty() { out.write_str("1") } else { out.write_str(&parts.join(" ")) }
    }
}
