//! The instants for which two sources have different values.

use super::warnings::{Warnings, shortened};
use crate::Error;
use crate::logs::{Log, Series};
use jiff::{SignedDuration, Timestamp};
use std::collections::{BTreeMap, BTreeSet, HashSet};
use stepgraph_ontology::units::format_number;
use stepgraph_series::{Period, Reading, Recording, Value};

/// Where a source that was `added` and another have different values for one instant of a series.
pub(super) fn disputes(added: &HashSet<&str>, present: &[Log]) -> Result<Warnings, Error> {
    let mut all = BTreeMap::<&Series, Vec<&Log>>::new();
    present.iter().for_each(|log| all.entry(&log.series).or_default().push(log));
    let mut found = BTreeMap::new();
    for (series, logs) in &all {
        // A log that names no product counts for all of its environment's.
        let unnamed = Series { products: BTreeSet::new(), ..(*series).clone() };
        let shared = all.get(&unnamed).filter(|_| !series.products.is_empty());
        let logs: Vec<&Log> = logs.iter().chain(shared.into_iter().flatten()).copied().collect();
        if logs.iter().any(|log| added.contains(&*log.source)) {
            compare(&logs, added, &mut found)?;
        }
    }
    let mut warnings = Warnings::new();
    for ((source, ..), (times, first)) in found {
        let more =
            if times > 1 { format!("; they differ at {times} times") } else { String::new() };
        warnings
            .entry(source.to_owned())
            .or_default()
            .push(format!("{first}{more}. Both are kept"));
    }
    Ok(shortened(warnings))
}

/// By the added source, the other source and the series: how often they differ, and the first case.
type Disputes<'a> = BTreeMap<(&'a str, &'a str, &'a Series), (u64, String)>;

fn compare<'a>(
    logs: &[&'a Log],
    added: &HashSet<&str>,
    found: &mut Disputes<'a>,
) -> Result<(), Error> {
    let members: Vec<_> =
        logs.iter().flat_map(|log| log.recordings.iter().map(move |it| (*log, it))).collect();
    let Some(period) = overlap(members.iter().map(|(log, it)| (&*log.source, &it.0))) else {
        return Ok(());
    };
    let in_si = |(place, reading): &(usize, Reading)| match (
        &reading.value,
        members[*place].1.0.channel().scale,
    ) {
        (Value::Number(number), Some(scale)) => Value::Number(scale.to_si(*number)),
        (value, _) => value.clone(),
    };
    let source = |it: &(usize, Reading)| &*members[it.0].0.source;
    let shown = |(place, reading): &(usize, Reading)| match (&reading.value, &members[*place].1.1) {
        (Value::Number(number), Some(unit)) => {
            format!("{} {}", format_number(*number), unit.symbol)
        }
        (Value::Number(number), None) => format_number(*number),
        (Value::Text(text), _) => format!("'{text}'"),
    };
    let mut judge = |instant: &[(usize, Reading)]| {
        let is_news_to =
            |other, ours| !instant.iter().any(|it| source(it) == other && in_si(it) == in_si(ours));
        let mut judged = HashSet::new();
        for ours in instant.iter().filter(|it| added.contains(source(it))) {
            let differs =
                |it: &&(usize, Reading)| in_si(it) != in_si(ours) && is_news_to(source(it), ours);
            let Some(theirs) = instant.iter().find(differs).filter(|_| judged.insert(source(ours)))
            else {
                continue;
            };
            let log = members[ours.0].0;
            let first = || {
                let (property, environment, time) =
                    (&log.property, &log.series.environment.id, ours.1.time.unwrap_or_default());
                format!(
                    "{} has {} for {property} in '{environment}' at {time}, where {} has {}",
                    source(ours),
                    shown(ours),
                    source(theirs),
                    shown(theirs)
                )
            };
            found
                .entry((source(ours), source(theirs), &log.series))
                .or_insert_with(|| (0, first()))
                .0 += 1;
        }
    };
    let mut instant: Vec<(usize, Reading)> = Vec::new();
    let mut scan = Recording::merge(members.iter().map(|(_, it)| &it.0)).scan(period, |_, _| true);
    loop {
        let next = scan.next().transpose()?;
        if instant.first().map(|it| it.1.time) != next.as_ref().map(|it| it.1.time) {
            if instant.windows(2).any(|pair| in_si(&pair[0]) != in_si(&pair[1])) {
                judge(&instant);
            }
            instant.clear();
        }
        match next {
            Some(next) => instant.push(next),
            None => return Ok(()),
        }
    }
}

/// The period that holds every time at which recordings of different sources overlap.
fn overlap<'a>(recordings: impl Iterator<Item = (&'a str, &'a Recording)>) -> Option<Period> {
    let mut spans = BTreeMap::<&str, (Timestamp, Timestamp)>::new();
    for (source, summary) in recordings.map(|(source, it)| (source, it.summary())) {
        if let Some(own) = summary.first.zip(summary.last) {
            let span = spans.entry(source).or_insert(own);
            *span = (span.0.min(own.0), span.1.max(own.1));
        }
    }
    let mut spans: Vec<_> = spans.into_values().collect();
    spans.sort_unstable();
    let (mut reach, mut from, mut last) = (spans.first()?.1, None, None);
    for &(start, end) in &spans[1..] {
        if start <= reach {
            (from, last) = (from.or(Some(start)), last.max(Some(end.min(reach))));
        }
        reach = reach.max(end);
    }
    Some(Period { from, to: last?.checked_add(SignedDuration::from_nanos(1)).ok() })
}
