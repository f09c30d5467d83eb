//! An item's time, divided into phases in which nothing changes but the readings.

use super::time::Span;

/// How near a series is to an item, the nearest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Via {
    /// It is the item's own.
    Own,
    /// It is of an assembly that the item is in.
    Assembly,
    /// It is of a product group that the item is a member of.
    Group,
    /// It is of a place around the item.
    Place,
}

impl Via {
    /// What answers call it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Own => "own",
            Self::Assembly => "assembly",
            Self::Group => "group",
            Self::Place => "place",
        }
    }
}

/// One of the nearest series of its quantity.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Ruling {
    /// Its number.
    pub series: usize,
    /// How near it is.
    pub via: Via,
}

/// Which readings of a series meet a rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Scope {
    All,
    /// Those of the logs that are checked against it.
    Checked,
    /// Those of the logs whose own definitions do not limit their property.
    Unlimited,
}

/// A rule that readings of a series meet.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Test {
    pub series: usize,
    pub rule: usize,
    pub scope: Scope,
}

/// What is in effect for an item at one time.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Phase {
    /// The series that rule, those of one quantity together.
    pub ruling: Vec<Ruling>,
    /// The rules that the item is given, and those that come with the ruling series.
    pub in_force: Vec<usize>,
    pub(super) tests: Vec<Test>,
}

impl Phase {
    /// The rules that readings of a ruling series meet.
    pub fn rules_of(&self, series: usize) -> impl Iterator<Item = usize> {
        self.tests.iter().filter(move |test| test.series == series).map(|test| test.rule)
    }
}

/// What is in effect for an item over time.
#[derive(Clone, Debug)]
pub struct Life {
    /// The item's number.
    pub item: usize,
    /// All time, in order.
    pub phases: Vec<(Span, Phase)>,
    /// The time that counts. It is empty if nothing says anything of the item.
    pub window: Span,
    /// The window runs to now, because a stay or an installation is open.
    pub is_open: bool,
    /// Items on its way that are installed in themselves at some time.
    pub cycles: Vec<usize>,
}

impl Life {
    /// The phases as far as they are in the window.
    pub fn in_window(&self) -> impl Iterator<Item = (Span, &Phase)> {
        self.phases.iter().filter_map(|(span, phase)| Some((span.within(self.window)?, phase)))
    }
}
