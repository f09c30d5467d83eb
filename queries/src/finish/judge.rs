//! The limits that single readings meet, as `exceedances` and the charts apply them.

use crate::Error;
use crate::logs::Log;
use crate::named::Named;
use crate::rules::Rules;
use crate::session::Session;
use jiff::Timestamp;
use std::collections::{BTreeMap, BTreeSet};
use stepgraph_series::history::{Bound, Limit, Rule, Span, Time};

/// What one definition allows the readings of a log for some time, in units of one dimension.
#[derive(Clone, PartialEq)]
pub(super) struct Check {
    pub definition: Named,
    pub span: Span,
    pub limit: Limit,
}

impl Check {
    /// A reading with no time meets the latest limits.
    #[inline]
    pub fn applies(&self, time: Option<Timestamp>) -> bool {
        time.map_or(self.span.end == Time::MAX, |time| self.span.contains(time.into()))
    }
}

pub(super) struct Checks {
    /// For each log.
    pub of_logs: Vec<Vec<Check>>,
    /// Readings that meet a limit by another name, such as `Temp as temperature`.
    pub by_other_names: BTreeSet<String>,
}

impl Checks {
    pub fn fetch(session: &Session<'_>, logs: &[Log]) -> Result<Self, Error> {
        let mut rules = Rules::fetch(session, logs, [].into_iter())?;
        let (mut of_logs, mut by_other_names) = (Vec::new(), BTreeSet::new());
        for (number, log) in logs.iter().enumerate() {
            let mut tightest = BTreeMap::<_, Limit>::new();
            for rule in rules.met_by(number, log) {
                let rule @ &Rule { definition, property, .. } = &rules.all[rule];
                if rules.properties.keys[property.name] != log.key {
                    by_other_names.insert(format!(
                        "{} as {}",
                        log.name,
                        rules.spellings[&(definition, property)]
                    ));
                }
                for (span, limits) in rule.during(Span::ALL) {
                    for limit in limits {
                        let entry = tightest.entry((definition, span, limit.dimension.clone()));
                        entry.and_modify(|it| tighten(it, limit)).or_insert_with(|| limit.clone());
                    }
                }
            }
            let check = |((definition, span, _), limit): ((usize, _, _), _)| Check {
                definition: rules.definitions[definition].clone(),
                span,
                limit,
            };
            of_logs.push(tightest.into_iter().map(check).collect());
        }
        Ok(Self { of_logs, by_other_names })
    }
}

/// Leaves only what both allow.
fn tighten(limit: &mut Limit, other: &Limit) {
    let order = |one: &Bound, other: &Bound| one.in_si().total_cmp(&other.in_si());
    limit.lower = limit.lower.into_iter().chain(other.lower).max_by(order);
    limit.upper = limit.upper.into_iter().chain(other.upper).min_by(order);
    if !limit.version.split(", ").any(|it| it == other.version) {
        limit.version = format!("{}, {}", limit.version, other.version);
    }
}
