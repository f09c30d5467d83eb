//! What checking rules finds.

use super::machine::{Outcome, Stop};
use crate::express::program::Logic;
use rustc_hash::FxHashMap;

/// More breaches than this are one fault many times over.
const MAX_LISTED: usize = 10_000;

/// The kinds of rule.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum RuleKind {
    Where,
    Global,
    Unique,
    Inverse,
}

/// A rule that is broken, or that could not be evaluated.
#[derive(Debug, Clone)]
pub struct Finding {
    pub rule: String,
    pub kind: RuleKind,
    /// The instance's index. A global rule may have none.
    pub instance: Option<usize>,
    /// How it is broken, or why it has no result.
    pub message: String,
    /// How often it had no result. The instance and the message are those of the first time.
    pub count: usize,
}

#[derive(Debug, Clone, Default)]
pub struct Report {
    /// The first 10,000.
    pub broken: Vec<Finding>,
    pub unlisted: usize,
    /// One for each rule.
    pub unevaluated: Vec<Finding>,
    /// How often a rule was TRUE.
    pub held: usize,
    /// How often one was UNKNOWN, as with an unset optional attribute. That is no breach.
    pub unknown: usize,
    places: FxHashMap<String, usize>,
}

/// A rule, and what it is checked on.
#[derive(Clone, Copy)]
pub(super) struct Check<'r> {
    pub rule: &'r str,
    pub kind: RuleKind,
    pub instance: Option<usize>,
}

impl Check<'_> {
    fn finding(self, message: String) -> Finding {
        Finding {
            rule: self.rule.into(),
            kind: self.kind,
            instance: self.instance,
            message,
            count: 1,
        }
    }
}

impl Report {
    /// `breach` says how the rule is broken, if it is.
    pub(super) fn add(
        &mut self,
        check: Check<'_>,
        outcome: Outcome<Logic>,
        breach: impl FnOnce() -> String,
    ) {
        match outcome {
            Ok(Logic::True) => self.held += 1,
            Ok(Logic::Unknown) => self.unknown += 1,
            Ok(Logic::False) if self.broken.len() == MAX_LISTED => self.unlisted += 1,
            Ok(Logic::False) => self.broken.push(check.finding(breach())),
            Err(stop) => self.add_unevaluated(check, &stop),
        }
    }

    pub(super) fn add_unevaluated(&mut self, check: Check<'_>, stop: &Stop) {
        if let Some(&place) = self.places.get(check.rule) {
            self.unevaluated[place].count += 1;
        } else {
            self.places.insert(check.rule.into(), self.unevaluated.len());
            self.unevaluated.push(check.finding(stop.to_string()));
        }
    }
}
