//! What a change means for the readings in the store: which have gone, and which are disputed.

use crate::logs::{self, Log, Series, Which};
use crate::{Error, Progress, Receipt, Repository, Status};
use jiff::{SignedDuration, Timestamp};
use std::collections::{BTreeMap, BTreeSet, HashSet};
use stepgraph_ontology::units::format_number;
use stepgraph_series::{Period, Reading, Recording, Value};

/// For each source, so many warnings of each kind are spelled out.
const SHOWN: usize = 10;

/// Warnings, by the name of the source that they are for.
type Warnings = BTreeMap<String, Vec<String>>;

/// The logs of the sources that a change may replace.
pub(crate) struct Before(Vec<Log>);

impl Before {
    /// `names` are those of sources, or of archives.
    pub fn take<'a>(
        repository: &Repository,
        names: impl Iterator<Item = &'a str>,
    ) -> Result<Self, Error> {
        let names: HashSet<&str> = names.collect();
        let is_named = |source: &str| {
            let archives = source.match_indices('/').map(|(end, _)| &source[..end]);
            archives.chain([source]).any(|name| names.contains(name))
        };
        if names.is_empty() || !repository.sources()?.iter().any(|it| is_named(&it.name)) {
            return Ok(Self(Vec::new()));
        }
        // Replacing a source is also the way to mend one that is damaged.
        Ok(Self(logs::find(repository, Which::OfSources(&is_named)).unwrap_or_default()))
    }

    /// Adds the consequences to the receipts of a change that is done, and passes them on.
    pub fn hand_out(
        &self,
        repository: &Repository,
        receipts: Vec<Receipt>,
        observe: &mut dyn FnMut(Progress),
    ) {
        let warnings = self.warnings(repository, &receipts);
        for mut receipt in receipts {
            receipt.consequences = match &warnings {
                Ok(all) => all.get(&receipt.source).cloned().unwrap_or_default(),
                Err(error) => {
                    vec![format!("its readings were not compared with the others: {error}")]
                }
            };
            observe(Progress::Done(Box::new(receipt)));
        }
    }

    fn warnings(&self, repository: &Repository, receipts: &[Receipt]) -> Result<Warnings, Error> {
        let sources = |test: fn(&Receipt) -> bool| -> HashSet<&str> {
            receipts.iter().filter(|it| test(it)).map(|it| &*it.source).collect()
        };
        let replaced = sources(|it| it.status == Status::Replaced);
        let added =
            sources(|it| it.report.iter().flat_map(|it| &it.found).any(|it| it.0 == "readings"));
        let old: Vec<&Log> = self.0.iter().filter(|log| replaced.contains(&*log.source)).collect();
        if old.is_empty() && (added.is_empty() || repository.sources()?.len() == 1) {
            return Ok(Warnings::new());
        }
        let new = logs::find(repository, Which::OfSources(&|name| added.contains(name)))?;
        let environments = old.iter().copied().chain(&new).map(|log| &*log.series.environment.iri);
        let present = logs::find(repository, Which::OfEnvironments(environments.collect()))?;
        let mut warnings = losses(&old, &present)?;
        for (source, more) in disputes(&added, &present)? {
            warnings.entry(source).or_default().extend(more);
        }
        Ok(warnings)
    }
}

fn recordings<'a>(logs: &[&'a Log]) -> Vec<&'a Recording> {
    logs.iter().flat_map(|log| &log.recordings).map(|(recording, _)| recording).collect()
}

/// An environment or an item loses a reading if no source has one for its property and time.
fn losses(old: &[&Log], present: &[Log]) -> Result<Warnings, Error> {
    let mut by_property = BTreeMap::<_, Vec<&Log>>::new();
    for log in present {
        by_property
            .entry((&log.series.environment, &log.series.property_key))
            .or_default()
            .push(log);
    }
    let mut lost = BTreeMap::<_, (u64, BTreeSet<&str>)>::new();
    for log in old {
        let Series { environment, property_key, products, .. } = &log.series;
        let rivals = by_property.get(&(environment, property_key)).map_or(&[][..], |it| it);
        for product in products.iter().map(Some).chain(products.is_empty().then_some(None)) {
            let counts = |rival: &&Log| {
                let theirs = &rival.series.products;
                product.is_none_or(|ours| theirs.iter().any(|it| it.iri == ours.iri))
            };
            let kept: Vec<&Log> = rivals.iter().copied().filter(counts).collect();
            let count = count_missing(&recordings(&[log]), &recordings(&kept))?;
            if count > 0 {
                let entry = lost.entry((&log.source, &environment.id, product.map(|it| &it.id)));
                let (total, properties) = entry.or_default();
                *total += count;
                properties.insert(&log.property);
            }
        }
    }
    let mut warnings = Warnings::new();
    for ((source, environment, product), (count, properties)) in lost {
        let whose = product.map(|id| format!("'{id}' in ")).unwrap_or_default();
        let (plural, properties) = (if count == 1 { "" } else { "s" }, Vec::from_iter(properties));
        warnings.entry(source.clone()).or_default().push(format!(
            "the replacement took {count} reading{plural} of {} from {whose}the environment '{environment}'",
            properties.join(", ")
        ));
    }
    Ok(shortened(warnings))
}

/// How many of the `old` readings are at times that `kept` does not have.
fn count_missing(old: &[&Recording], kept: &[&Recording]) -> Result<u64, Error> {
    let scan =
        |all: &[&Recording]| Recording::merge(all.iter().copied()).scan(Period::ALL, |_, _| true);
    let (mut kept, mut reached, mut missing) = (scan(kept), None, 0);
    for reading in scan(old).distinct() {
        let time = Some(reading?.time);
        while reached < time
            && let Some(next) = kept.next()
        {
            reached = Some(next?.1.time);
        }
        missing += u64::from(reached != time);
    }
    Ok(missing)
}

/// Where a source that was `added` and another have different values for one instant of a series.
fn disputes(added: &HashSet<&str>, present: &[Log]) -> Result<Warnings, Error> {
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

fn shortened(mut warnings: Warnings) -> Warnings {
    for own in warnings.values_mut().filter(|own| own.len() > SHOWN + 1) {
        let more = own.drain(SHOWN..).count();
        own.push(format!("and {more} more like these"));
    }
    warnings
}
