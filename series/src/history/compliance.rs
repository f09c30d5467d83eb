//! A verdict for each item, limited property and definition.

use super::findings::{Finding, Findings};
use super::fleet::Fleet;
use super::life::{Life, Phase};
use super::limits::{Limit, Property, Rule, Status};
use super::time::{Micros, Span, overlapping, union, without};
use super::work::{Options, Stop};
use std::collections::{BTreeMap, BTreeSet};

/// How an item has fared, the worst first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Verdict {
    /// A reading is outside and there is no allowance, or the time outside is more than that.
    Exceeded,
    /// There is no limit, or no reading that can be compared with it.
    Unchecked,
    /// Some time is unknown, or none is known.
    Incomplete,
    /// Outside for no longer than the allowance.
    Tolerated,
    /// Measured throughout, and never outside.
    Within,
}

impl Verdict {
    /// From the worst to the best.
    pub const ALL: [Self; 5] =
        [Self::Exceeded, Self::Unchecked, Self::Incomplete, Self::Tolerated, Self::Within];

    /// The verdict that answers call so.
    pub fn from_name(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|verdict| verdict.name() == name)
    }

    /// What it tells a reader.
    pub fn meaning(self) -> &'static str {
        match self {
            Self::Exceeded => "Outside a limit for longer than is allowed",
            Self::Unchecked => "No limit, or no reading to compare with one",
            Self::Incomplete => "Not measured for some of the time",
            Self::Tolerated => "Outside, but no longer than is allowed",
            Self::Within => "Measured throughout, and never outside",
        }
    }

    /// What answers call it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Exceeded => "exceeded",
            Self::Unchecked => "unchecked",
            Self::Incomplete => "incomplete",
            Self::Tolerated => "tolerated",
            Self::Within => "within",
        }
    }
}

/// How an item has fared against what one definition demands of one property.
#[derive(Clone, Debug)]
pub struct Judgement<'a> {
    /// The definition's number.
    pub definition: usize,
    /// What it limits.
    pub property: Property,
    /// The worst of those of its limits.
    pub verdict: Verdict,
    /// From the first to the last of the time that is judged.
    pub span: Span,
    /// The time outside any of the limits.
    pub outside: Micros,
    /// For the limit that was broken worst: the time outside it, and its allowance.
    pub worst: Option<(Micros, Option<Micros>)>,
    /// A reading with no time is outside.
    pub untimed_outside: bool,
    /// When nothing is known.
    pub unknown: Vec<Span>,
    /// The ids of the versions in force.
    pub versions: BTreeSet<&'a str>,
}

/// For each life, its judgements and whether the window leaves out time outside.
pub fn compliance<'a>(
    fleet: &'a Fleet,
    lives: &[Life],
    options: &Options<'_>,
) -> Result<Vec<(Vec<Judgement<'a>>, bool)>, Stop> {
    let findings = Findings::of(fleet, lives, options, false)?;
    options.each(lives, |life| {
        Ok((judge(fleet, life, &findings, options)?, findings.has_more_outside(life, options)))
    })
}

pub(super) fn judge<'a>(
    fleet: &'a Fleet,
    life: &Life,
    findings: &Findings<'_>,
    options: &Options<'_>,
) -> Result<Vec<Judgement<'a>>, Stop> {
    let mut cases = BTreeMap::<Key, Case<'a>>::new();
    let phases = life.in_window().map(|(_, phase)| phase);
    let rules = phases.flat_map(|it| it.tests.iter().map(|it| &it.rule).chain(&it.in_force));
    for &rule in rules.chain(&fleet.items[life.item].rules) {
        cases.entry(key(&fleet.rules[rule])).or_default();
    }
    if options.period == Span::ALL {
        judge_untimed(fleet, life.item, &mut cases)?;
    }
    cases.retain(|(_, property), _| options.wants(property.quantity));
    let judgements = cases.into_iter().filter_map(|(row, mut case)| {
        life.in_window().for_each(|(span, phase)| case.add(fleet, row, span, phase, findings));
        // What the item is given has a row even if nothing else is known.
        let given = fleet.items[life.item].rules.iter().map(|&rule| &fleet.rules[rule]);
        case.applies |= life.window.is_empty() && given.map(key).any(|it| it == row);
        case.applies.then(|| case.judge(row, options))
    });
    Ok(judgements.collect())
}

/// A definition and a property that it limits.
type Key = (usize, Property);

fn key(rule: &Rule) -> Key {
    (rule.definition, rule.property)
}

/// What is gathered for one judgement.
#[derive(Default)]
struct Case<'a> {
    applies: bool,
    judged: Vec<Span>,
    unknown: Vec<Span>,
    /// For each position of the limits in their editions.
    accounts: Vec<Account>,
    versions: BTreeSet<&'a str>,
}

/// How one limit has fared, across the versions of its definition.
#[derive(Clone, Default)]
struct Account {
    in_force: bool,
    compared: bool,
    outside: Vec<Span>,
    untimed_outside: bool,
    /// The least of those of the limits that were broken, where having none is the least of all.
    allowance: Option<Option<Micros>>,
}

impl Account {
    fn broke(&mut self, limit: &Limit) {
        self.allowance = Some(self.allowance.map_or(limit.allowance, |it| it.min(limit.allowance)));
    }
}

impl<'a> Case<'a> {
    fn account(&mut self, position: usize) -> &mut Account {
        if self.accounts.len() <= position {
            self.accounts.resize(position + 1, Account::default());
        }
        &mut self.accounts[position]
    }

    fn add(&mut self, fleet: &'a Fleet, row: Key, span: Span, phase: &Phase, all: &Findings<'_>) {
        let tests = phase.tests.iter().filter(|test| key(&fleet.rules[test.rule]) == row);
        let findings: Vec<&[Finding<'_>]> = tests.map(|test| all.get(test)).collect();
        for (position, finding) in findings.iter().flat_map(|it| it.iter().enumerate()) {
            let account = self.account(position);
            account.compared |= !overlapping(&finding.compared, span, |it| *it).is_empty();
            for (span, breach) in finding.breaches(span) {
                account.outside.push(span);
                account.broke(breach.limit);
            }
            self.applies |= self.accounts[position].allowance.is_some();
        }
        let quantity = |series: usize| fleet.series[series].property.quantity;
        let is_measured = phase.ruling.iter().any(|it| quantity(it.series) == row.1.quantity);
        let in_force = phase.in_force.iter().map(|&rule| &fleet.rules[rule]);
        let mut in_force = in_force.filter(|rule| key(rule) == row).peekable();
        if in_force.peek().is_none() && !is_measured {
            self.judged.push(span);
            return self.unknown.push(span);
        }
        for (span, limits) in in_force.flat_map(|rule| rule.during(span)) {
            self.applies = true;
            self.judged.push(span);
            for (position, limit) in limits.iter().enumerate() {
                self.account(position).in_force = true;
                self.versions.insert(&limit.version);
                let mut unknown = vec![span];
                for finding in findings.iter().filter_map(|it| it.get(position)) {
                    unknown = without(&unknown, &finding.known);
                }
                self.unknown.extend(unknown);
            }
        }
    }

    fn judge(mut self, (definition, property): Key, options: &Options<'_>) -> Judgement<'a> {
        let (judged, mut unknown) = (union(self.judged), union(self.unknown));
        unknown.retain(|span| span.length() > 0);
        let none_known = length(&judged) == length(&unknown);
        let has_gap = unknown.iter().any(|span| span.length() > options.max_gap.unwrap_or(0));
        let mut verdicts = Vec::new();
        for account in self.accounts.iter_mut().filter(|it| it.in_force || it.allowance.is_some()) {
            account.outside = union(std::mem::take(&mut account.outside));
            let outside = length(&account.outside);
            let verdict = match account.allowance {
                Some(allowed) if allowed.is_none_or(|it| outside > it) => Verdict::Exceeded,
                _ if !account.compared => Verdict::Unchecked,
                _ if has_gap || none_known || account.untimed_outside => Verdict::Incomplete,
                Some(_) => Verdict::Tolerated,
                None => Verdict::Within,
            };
            verdicts.push((verdict, account.allowance.map(|allowance| (outside, allowance))));
        }
        let broken = verdicts.iter().filter_map(|(verdict, broken)| Some((verdict, (*broken)?)));
        let untimed_outside = self.accounts.iter().any(|it| it.untimed_outside);
        let outside = self.accounts.into_iter().map(|it| it.outside).reduce(|mut all, more| {
            all.extend(more);
            union(all)
        });
        Judgement {
            definition,
            property,
            verdict: verdicts.iter().map(|it| it.0).min().unwrap_or(Verdict::Unchecked),
            span: judged.into_iter().fold(Span::NONE, Span::hull),
            outside: length(&outside.unwrap_or_default()),
            worst: broken.min_by_key(|(verdict, (outside, _))| (*verdict, -outside)).map(|it| it.1),
            untimed_outside,
            unknown,
            versions: self.versions,
        }
    }
}

fn length(spans: &[Span]) -> Micros {
    spans.iter().map(|span| span.length()).sum()
}

/// An item's own readings that have no time are in no phase, and can still exceed.
fn judge_untimed<'a>(
    fleet: &'a Fleet,
    item: usize,
    cases: &mut BTreeMap<Key, Case<'a>>,
) -> Result<(), Stop> {
    for series in fleet.untimed(item).iter().map(|&series| &fleet.series[series]) {
        for next in series.untimed() {
            let (log, level) = next?;
            let rules = [&series.logs[log].rules[..], &fleet.items[item].rules].concat();
            for rule in Rule::met(&fleet.rules, &rules, series.property).map(|it| &fleet.rules[it])
            {
                let case = cases.entry(key(rule)).or_default();
                for (position, limit) in rule.at(None).iter().enumerate() {
                    case.applies = true;
                    case.versions.insert(&limit.version);
                    let (account, status) = (case.account(position), limit.status(level.as_ref()));
                    account.in_force = true;
                    account.compared |= status != Status::Incomparable;
                    if status < Status::Incomparable {
                        account.untimed_outside = true;
                        account.broke(limit);
                    }
                }
            }
        }
    }
    Ok(())
}
