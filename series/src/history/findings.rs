//! Scans each series once, for when it is known and when it is beyond each limit that it meets.

use super::fleet::Fleet;
use super::holds::Hold;
use super::life::{Life, Test};
use super::limits::{Calm, Level, Limit, Rule, Status};
use super::time::{Span, Time, append, overlapping, union};
use super::work::{Options, Stop};
use rustc_hash::FxHashMap;
use std::collections::{BTreeMap, BTreeSet};
use std::ptr;

/// Successive readings that are beyond one bound.
#[derive(Clone, Debug)]
pub(super) struct Breach<'a> {
    pub span: Span,
    pub status: Status,
    pub limit: &'a Limit,
    /// The reading that is farthest out.
    pub peak: Level<'a>,
}

impl<'a> Breach<'a> {
    /// Takes in one that follows without a break.
    #[inline]
    pub fn extend(&mut self, span: Span, peak: &Level<'a>) {
        self.span = self.span.hull(span);
        let order = |level: &Level<'_>| (level.in_si(), level.truth);
        let is_farther = match self.status {
            Status::Above => order(peak) > order(&self.peak),
            _ => order(peak) < order(&self.peak),
        };
        if is_farther {
            self.peak = peak.clone();
        }
    }
}

/// How a series fares against the limit in one position of a rule's editions.
#[derive(Clone, Default)]
pub(super) struct Finding<'a> {
    /// When a reading holds, unless it meets the limit and cannot be compared with it.
    pub known: Vec<Span>,
    /// When a reading holds that was compared with the limit.
    pub compared: Vec<Span>,
    breaches: Vec<Breach<'a>>,
}

impl<'a> Finding<'a> {
    /// The breaches that share time with a span, each with that time.
    pub fn breaches(&self, span: Span) -> impl Iterator<Item = (Span, &Breach<'a>)> {
        let all = overlapping(&self.breaches, span, |breach| breach.span).iter();
        all.filter_map(move |breach| Some((breach.span.within(span)?, breach)))
    }

    #[inline]
    fn add(&mut self, hold: &Hold<'a>, limit: Option<&'a Limit>, cuts: &[Time]) {
        let Some(limit) = limit else { return append(&mut self.known, hold.span) };
        let status = limit.status(hold.level.as_ref());
        let Some(level) = hold.level.as_ref().filter(|_| status != Status::Incomparable) else {
            return;
        };
        append(&mut self.known, hold.span);
        append(&mut self.compared, hold.span);
        if status == Status::Within {
            return;
        }
        // A hold that spans a cut stands alone, so a breach's peak is that of any cut part of it.
        let is_uncut = |span: Span| {
            let next = cuts.get(cuts.partition_point(|cut| *cut <= span.start));
            next.is_none_or(|cut| *cut >= span.end)
        };
        match self.breaches.last_mut() {
            Some(last)
                if hold.span.start <= last.span.end
                    && last.status == status
                    && ptr::eq(last.limit, limit)
                    && is_uncut(last.span.hull(hold.span)) =>
            {
                last.extend(hold.span, level);
            }
            _ => self.breaches.push(Breach { span: hold.span, status, limit, peak: level.clone() }),
        }
    }
}

/// What lives ask of one series.
#[derive(Default)]
struct Demand {
    tests: BTreeSet<Test>,
    spans: Vec<Span>,
}

/// For each test, a finding for each position of its rule's limits.
pub(super) struct Findings<'a>(FxHashMap<Test, Vec<Finding<'a>>>);

impl<'a> Findings<'a> {
    /// Over the whole of the lives, since time outside that the window leaves out is reported.
    /// With `exact_peaks`, a breach's peak is also that of its part in any phase or window.
    pub fn of(
        fleet: &'a Fleet,
        lives: &[Life],
        options: &Options<'_>,
        exact_peaks: bool,
    ) -> Result<Self, Stop> {
        let mut demands = BTreeMap::<usize, Demand>::new();
        for (span, phase) in lives.iter().flat_map(|life| &life.phases) {
            let wanted = |test: &&Test| options.wants(fleet.rules[test.rule].property.quantity);
            for test in phase.tests.iter().filter(wanted) {
                let demand = demands.entry(test.series).or_default();
                demand.tests.insert(*test);
                demand.spans.push(*span);
            }
        }
        let demands = Vec::from_iter(demands);
        let found = options.each(&demands, |(series, demand)| {
            let spans = demand.spans.iter().chain([&options.period]).filter(|_| exact_peaks);
            let mut cuts: Vec<Time> = spans.flat_map(|span| [span.start, span.end]).collect();
            cuts.sort_unstable();
            scan(fleet, *series, demand, &cuts, options)
        })?;
        Ok(Self(found.into_iter().flatten().collect()))
    }

    /// None for a quantity that was not asked for.
    pub fn get(&self, test: &Test) -> &[Finding<'a>] {
        self.0.get(test).map_or(&[], Vec::as_slice)
    }

    /// Whether a life has time outside before or after its window.
    pub fn has_more_outside(&self, life: &Life, options: &Options<'_>) -> bool {
        let before = Span { start: Time::MIN, end: options.period.start };
        let after = Span { start: options.period.end, end: Time::MAX };
        life.phases.iter().any(|(span, phase)| {
            [before, after].into_iter().filter_map(|it| it.within(*span)).any(|span| {
                let mut findings = phase.tests.iter().flat_map(|test| self.get(test));
                findings.any(|finding| finding.breaches(span).next().is_some())
            })
        })
    }
}

/// How many readings pass between two looks at whether to stop.
pub(super) const BETWEEN_CHECKS: usize = 1 << 16;

fn scan<'a>(
    fleet: &'a Fleet,
    series: usize,
    demand: &Demand,
    cuts: &[Time],
    options: &Options<'_>,
) -> Result<Vec<(Test, Vec<Finding<'a>>)>, Stop> {
    let series = &fleet.series[series];
    let begin = |&test: &Test| -> (Test, &'a Rule, Vec<bool>, Vec<Finding<'a>>) {
        let rule = &fleet.rules[test.rule];
        let meets = series.logs.iter().map(|log| fleet.meets(test, log)).collect();
        (test, rule, meets, vec![Finding::default(); rule.width()])
    };
    let mut tests: Vec<_> = demand.tests.iter().map(begin).collect();
    let calm = Calm::of(tests.iter().map(|(_, rule, ..)| *rule));
    for span in union(demand.spans.clone()) {
        for (count, hold) in series.holds_joined(span, calm).enumerate() {
            let hold = hold?;
            if count % BETWEEN_CHECKS == 0 {
                options.proceed()?;
            }
            for (_, rule, meets, findings) in &mut tests {
                let limits = if meets[hold.log] { rule.at(Some(hold.time)) } else { &[] };
                for (position, finding) in findings.iter_mut().enumerate() {
                    finding.add(&hold, limits.get(position), cuts);
                }
            }
        }
    }
    Ok(tests.into_iter().map(|(test, .., findings)| (test, findings)).collect())
}
