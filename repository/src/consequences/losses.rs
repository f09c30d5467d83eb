//! The readings that a replacement has taken away.

use super::warnings::{Warnings, shortened};
use crate::Error;
use crate::logs::{Log, Series};
use std::collections::{BTreeMap, BTreeSet};
use stepgraph_series::{Period, Recording};

pub(super) fn recordings<'a>(logs: &[&'a Log]) -> Vec<&'a Recording> {
    logs.iter().flat_map(|log| &log.recordings).map(|(recording, _)| recording).collect()
}

/// An environment or an item loses a reading if no source has one for its property and time.
pub(super) fn losses(old: &[&Log], present: &[Log]) -> Result<Warnings, Error> {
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
