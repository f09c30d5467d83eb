//! Limits, their versions over time, and how one reading fares against one.

use super::time::{Micros, Span, Time};
use crate::index::Block;
use crate::reading::Value;
use crate::readings::Recording;
use std::borrow::Cow;
use std::cmp::Ordering;
use std::sync::Arc;
use stepgraph_ontology::units::{Beyond, Scale};

/// Values that differ by less than this share of either are the same.
pub const TOLERANCE: f64 = 1e-9;

/// What readings and limits are in. The default is that of bare numbers.
#[derive(Clone, Debug, PartialEq)]
pub struct Unit {
    /// What people write.
    pub symbol: String,
    /// Equal for units that can be compared.
    pub dimension: String,
    /// The way to SI.
    pub scale: Scale,
    /// It measures differences, so the scale has no offset: a rise of 3 °C is 3 K.
    pub is_difference: bool,
}

impl Unit {
    /// A bare number can be compared only with another.
    pub const NONE: Self = Self {
        symbol: String::new(),
        dimension: String::new(),
        scale: Scale::ONE,
        is_difference: false,
    };

    /// A unit of the catalogue.
    pub fn of(unit: &stepgraph_ontology::units::Unit) -> Self {
        let (symbol, scale) = (unit.symbol().to_owned(), unit.scale().unwrap_or(Scale::ONE));
        Self { symbol, dimension: unit.dimension(), scale, is_difference: false }
    }

    /// The same unit for differences, if it is to be one.
    pub fn for_differences(self, is_difference: bool) -> Self {
        let offset = if is_difference { 0.0 } else { self.scale.offset };
        Self { scale: Scale::new(self.scale.factor, offset), is_difference, ..self }
    }

    /// Least for the unit to show. Of two statements of a reading, that in SI is likelier to be
    /// the converted copy.
    pub fn preference(&self) -> (bool, bool, &str) {
        (self.scale == Scale::ONE, self.scale.factor == 1.0, &self.symbol)
    }

    /// Not rounded, which is quick and good enough to compare within [`TOLERANCE`].
    #[inline]
    pub fn in_si(&self, value: f64) -> f64 {
        value * self.scale.factor + self.scale.offset
    }
}

/// What a reading says in numbers.
#[derive(Clone, Debug, PartialEq)]
pub struct Level<'a> {
    /// As written.
    pub value: f64,
    /// The unit of the value.
    pub unit: Cow<'a, Arc<Unit>>,
    /// How the true value relates to it: `Greater` for `>70`, from a probe at the end of its range.
    pub truth: Ordering,
}

impl<'a> Level<'a> {
    /// The level of a reading in a channel of that unit, unless it is only words.
    #[inline]
    pub fn of(value: &Value, unit: &'a Arc<Unit>) -> Option<Self> {
        match value {
            &Value::Number(value) => {
                Some(Self { value, unit: Cow::Borrowed(unit), truth: Ordering::Equal })
            }
            Value::Text(text) => Self::beyond_range(text, unit.is_difference),
        }
    }

    fn beyond_range(text: &str, is_difference: bool) -> Option<Self> {
        let Beyond { is_above, value, unit, .. } = Beyond::parse(text)?;
        let unit = Cow::Owned(Arc::new(Unit::of(&unit).for_differences(is_difference)));
        Some(Self { value, unit, truth: if is_above { Ordering::Greater } else { Ordering::Less } })
    }

    /// The value in SI.
    #[inline]
    pub fn in_si(&self) -> f64 {
        self.unit.in_si(self.value)
    }

    /// Whether both say the same, in whichever units.
    pub fn repeats(&self, other: &Self) -> bool {
        let (one, two) = (self.in_si(), other.in_si());
        let is_near = || (one - two).abs() <= TOLERANCE * one.abs().max(two.abs());
        (self.truth, &self.unit.dimension) == (other.truth, &other.unit.dimension)
            && if self.unit.scale == other.unit.scale {
                self.value == other.value
            } else {
                is_near()
            }
    }
}

/// One end of a range.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bound {
    value: f64,
    scale: Scale,
    in_si: f64,
}

impl Bound {
    /// A bound as it was written.
    pub fn new(value: f64, unit: &Unit) -> Self {
        Self { value, scale: unit.scale, in_si: unit.scale.to_si(value) }
    }

    /// The bound in SI.
    pub fn in_si(self) -> f64 {
        self.in_si
    }

    /// The bound in a unit of its dimension.
    pub fn in_unit(self, unit: &Unit) -> f64 {
        self.scale.convert(self.value, unit.scale)
    }

    /// How a value in SI relates to it.
    #[inline]
    fn compare(self, value: f64) -> Ordering {
        let excess = value - self.in_si;
        if excess.abs() > TOLERANCE * self.in_si.abs() {
            excess.total_cmp(&0.0)
        } else {
            Ordering::Equal
        }
    }
}

/// How a reading fares against a limit, the gravest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    /// Above the upper bound.
    Above,
    /// Below the lower bound.
    Below,
    /// Words, another dimension, or beyond the probe's range where that decides nothing.
    Incomparable,
    /// Not outside.
    Within,
}

impl Status {
    /// What answers call it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Above => "above",
            Self::Below => "below",
            Self::Incomparable => "incomparable",
            Self::Within => "within",
        }
    }
}

/// A range that readings should stay in.
#[derive(Clone, Debug, PartialEq)]
pub struct Limit {
    /// The id of the definition's version that sets it.
    pub version: String,
    /// That of its unit.
    pub dimension: String,
    /// The least value allowed.
    pub lower: Option<Bound>,
    /// The greatest value allowed.
    pub upper: Option<Bound>,
    /// The total time outside that is tolerated.
    pub allowance: Option<Micros>,
}

impl Limit {
    /// How a reading fares. One that is only words has no level.
    #[inline]
    pub fn status(&self, level: Option<&Level<'_>>) -> Status {
        let Some(level) = level.filter(|it| it.unit.dimension == self.dimension) else {
            return Status::Incomparable;
        };
        let value = level.in_si();
        // At the bound itself, `>70` is above it and `70` is not.
        let is = |bound: Option<Bound>, side| {
            bound.is_some_and(|it| it.compare(value).then(level.truth) == side)
        };
        let (is_below, is_above) =
            (is(self.lower, Ordering::Less), is(self.upper, Ordering::Greater));
        match level.truth {
            Ordering::Equal | Ordering::Less if is_below => Status::Below,
            Ordering::Equal | Ordering::Greater if is_above => Status::Above,
            Ordering::Equal => Status::Within,
            Ordering::Greater if self.upper.is_none() && !is_below => Status::Within,
            Ordering::Less if self.lower.is_none() && !is_above => Status::Within,
            _ => Status::Incomparable,
        }
    }

    /// Whether a block's bounds show that all its readings are within.
    pub fn passes(&self, block: &Block, unit: &Arc<Unit>) -> bool {
        let status = |value| self.status(Level::of(&Value::Number(value), unit).as_ref());
        block.texts == 0 && [block.least, block.greatest].map(status) == [Status::Within; 2]
    }

    /// Whether it has only an upper bound, and some readings are as far the other way.
    pub fn is_passed_in_reverse(&self, recordings: &[(Recording, Arc<Unit>)]) -> bool {
        let is_far = |block: &Block, unit| {
            self.status(Level::of(&Value::Number(-block.least), unit).as_ref()) == Status::Above
        };
        self.lower.is_none()
            && recordings.iter().any(|(it, unit)| {
                it.blocks().iter().any(|block| block.least < 0.0 && is_far(block, unit))
            })
    }

    /// The bound that a reading with this status is beyond.
    pub fn broken(&self, status: Status) -> Option<Bound> {
        if status == Status::Above { self.upper } else { self.lower }
    }
}

/// What is measured or limited. The numbers stand for names.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Property {
    /// The same for all usual names of a quantity, such as `Temp` and `temperature`.
    pub quantity: usize,
    /// Its own name.
    pub name: usize,
    /// The name singles out a probe, as `Temp 2` does. Only readings of that name meet its limits.
    pub is_probe: bool,
}

/// The limits that hold from some time on.
#[derive(Clone, Debug, PartialEq)]
pub struct Edition {
    /// When it takes over.
    pub start: Time,
    /// None, if this version of the definition does not limit the property.
    pub limits: Vec<Limit>,
}

/// What one definition, or a part of it, demands of one property over time.
#[derive(Clone, Debug, PartialEq)]
pub struct Rule {
    /// The definition's number.
    pub definition: usize,
    /// What is limited.
    pub property: Property,
    editions: Vec<Edition>,
}

impl Rule {
    /// `editions` are in order of time, and the first also holds before its start.
    pub fn new(definition: usize, property: Property, mut editions: Vec<Edition>) -> Self {
        if let Some(first) = editions.first_mut() {
            first.start = Time::MIN;
        }
        // Time outside adds up across versions for the limits in the same position.
        for Edition { limits, .. } in &mut editions {
            let key = |it: &Limit| {
                let (upper, lower) = (it.upper.map(Bound::in_si), it.lower.map(|it| -it.in_si()));
                (it.dimension.clone(), upper.is_none(), lower.is_none(), upper, lower, it.allowance)
            };
            limits
                .sort_by(|one, other| key(one).partial_cmp(&key(other)).unwrap_or(Ordering::Equal));
            limits.dedup_by(|next, last| key(next) == key(last));
        }
        Self { definition, property, editions }
    }

    /// The limits that a reading at this time meets. One with no time meets the latest.
    #[inline]
    pub fn at(&self, time: Option<Time>) -> &[Limit] {
        let mut latest_first = self.editions.iter().rev();
        latest_first
            .find(|it| time.is_none_or(|time| it.start <= time))
            .map_or(&[], |it| &it.limits)
    }

    /// The parts of a span in which there are limits, with those.
    pub fn during(&self, span: Span) -> impl Iterator<Item = (Span, &[Limit])> {
        let ends = self.editions.iter().skip(1).map(|next| next.start).chain([Time::MAX]);
        self.editions.iter().zip(ends).filter(|(it, _)| !it.limits.is_empty()).filter_map(
            move |(it, end)| Some((span.within(Span { start: it.start, end })?, &*it.limits)),
        )
    }

    /// The most limits that it has at one time.
    pub(super) fn width(&self) -> usize {
        self.editions.iter().map(|edition| edition.limits.len()).max().unwrap_or(0)
    }

    /// Those of some of `all` rules that readings of a property meet. Within a definition, the
    /// rule of exactly that name goes before those of the quantity's other names.
    pub fn met(all: &[Self], some: &[usize], property: Property) -> impl Iterator<Item = usize> {
        let has_exact = move |definition| {
            some.iter().any(|&it| (all[it].definition, all[it].property) == (definition, property))
        };
        some.iter().copied().filter(move |&it| {
            let Self { definition, property: limited, .. } = all[it];
            let is_alike = limited.quantity == property.quantity && !limited.is_probe;
            limited == property || (is_alike && !has_exact(definition))
        })
    }
}

/// Values in SI that are within all limits of some rules, at all times.
#[derive(Clone, Copy)]
pub(super) struct Calm<'a> {
    pub dimension: &'a str,
    pub least: f64,
    pub greatest: f64,
}

impl<'a> Calm<'a> {
    /// There is none if it depends on the time or the limit whether a reading is compared at all.
    pub fn of(rules: impl Iterator<Item = &'a Rule>) -> Option<Self> {
        let mut calm = None;
        for (rule, edition) in rules.flat_map(|rule| rule.editions.iter().map(move |it| (rule, it)))
        {
            if edition.limits.len() < rule.width() {
                return None;
            }
            for Limit { dimension, lower, upper, .. } in &edition.limits {
                let calm =
                    calm.get_or_insert(Self { dimension, least: f64::MIN, greatest: f64::MAX });
                if calm.dimension != dimension {
                    return None;
                }
                calm.least = lower.map_or(calm.least, |it| it.in_si.max(calm.least));
                calm.greatest = upper.map_or(calm.greatest, |it| it.in_si.min(calm.greatest));
            }
        }
        calm
    }
}
