//! Each longest stretch in which one series is in effect and beyond one limit.

use super::compliance::judge;
use super::findings::{Breach, Findings};
use super::fleet::Fleet;
use super::life::{Life, Via};
use super::limits::{Bound, Level, Limit, Status};
use super::time::Span;
use super::work::{Options, Stop};
use std::collections::BTreeMap;

/// A stretch in which one series is in effect and beyond one limit.
#[derive(Clone, Debug)]
pub struct Excursion<'a> {
    /// The series' number.
    pub series: usize,
    /// How near that is.
    pub via: Via,
    /// The rule's number.
    pub rule: usize,
    /// Cut to the window.
    pub span: Span,
    /// Above or below.
    pub status: Status,
    /// The limit that its first reading met.
    pub limit: &'a Limit,
    /// The reading that is farthest out.
    pub peak: Level<'a>,
}

/// One life's excursions, and how far it can be trusted that there were no others.
#[derive(Clone, Debug)]
pub struct Excursions<'a> {
    /// In no order.
    pub excursions: Vec<Excursion<'a>>,
    /// There is time outside before or after the window.
    pub leaves_out: bool,
    /// A series of the asked quantity has readings around the window.
    pub is_measured: bool,
    /// Some time is unknown for a limit in force.
    pub has_gaps: bool,
}

/// The excursions of each life.
pub fn excursions<'a>(
    fleet: &'a Fleet,
    lives: &[Life],
    options: &Options<'_>,
) -> Result<Vec<Excursions<'a>>, Stop> {
    let findings = Findings::of(fleet, lives, options, true)?;
    options.each(lives, |life| {
        let mut ruling =
            life.in_window().flat_map(|(span, it)| it.ruling.iter().map(move |it| (span, it)));
        let is_measured = ruling.any(|(span, ruling)| {
            let series = &fleet.series[ruling.series];
            options.wants(series.property.quantity) && series.extent().within(span).is_some()
        });
        let judgements = judge(fleet, life, &findings, options)?;
        let is_long = |span: &Span| span.length() > options.max_gap.unwrap_or(0);
        Ok(Excursions {
            excursions: of_life(fleet, life, &findings),
            leaves_out: findings.has_more_outside(life, options),
            is_measured,
            has_gaps: judgements.iter().any(|it| it.unknown.iter().any(is_long)),
        })
    })
}

fn of_life<'a>(fleet: &Fleet, life: &Life, findings: &Findings<'a>) -> Vec<Excursion<'a>> {
    // One bound is one limit, even where several versions or links set it.
    let mut by_bound = BTreeMap::<_, Vec<(usize, Breach<'a>)>>::new();
    for (span, phase) in life.in_window() {
        for test in &phase.tests {
            let rule = &fleet.rules[test.rule];
            let ruling = phase.ruling.iter().find(|it| it.series == test.series);
            let via = ruling.map_or(Via::Own, |it| it.via);
            for (span, breach) in findings.get(test).iter().flat_map(|it| it.breaches(span)) {
                let bound = breach.limit.broken(breach.status).map(Bound::in_si).map(f64::to_bits);
                let key = (test.series, via, rule.definition, rule.property, breach.status, bound);
                by_bound
                    .entry(key)
                    .or_default()
                    .push((test.rule, Breach { span, ..breach.clone() }));
            }
        }
    }
    let mut excursions = Vec::new();
    for ((series, via, ..), mut breaches) in by_bound {
        breaches.sort_by_key(|(_, breach)| breach.span.start);
        breaches.dedup_by(|(_, next), (_, last)| {
            let continues = last.span.runs_into(next.span);
            if continues {
                last.extend(next.span, &next.peak);
            }
            continues
        });
        for (rule, Breach { span, status, limit, peak }) in breaches {
            excursions.push(Excursion { series, via, rule, span, status, limit, peak });
        }
    }
    excursions
}
