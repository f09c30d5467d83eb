//! What a change means for the readings in the store: which have gone, and which are disputed.

mod disputes;
mod losses;
mod warnings;

use crate::logs::{self, Log};
use crate::{Error, Progress, Receipt, Repository, Status};
use disputes::disputes;
use jiff::Timestamp;
use losses::{losses, recordings};
use std::collections::{BTreeSet, HashSet};
use stepgraph_series::Recording;
use warnings::Warnings;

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
        let find = || {
            let (state, cancel) = (&*repository.sparql().snapshot()?, &repository.cancel);
            logs::describe(state, logs::of_sources(state, is_named, cancel)?, cancel)
        };
        // Replacing a source is also the way to mend one that is damaged.
        Ok(Self(find().unwrap_or_default()))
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
            receipt.consequences.extend(match &warnings {
                Ok(all) => all.get(&receipt.source).cloned().unwrap_or_default(),
                Err(error) => {
                    vec![format!("its readings were not compared with the others: {error}")]
                }
            });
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
        // Only an environment that another source has brought too can be in dispute.
        let joined =
            receipts.iter().filter(|it| added.contains(&*it.source)).flat_map(|it| &it.joined);
        let ids = old.iter().map(|log| &log.series.environment.id).chain(joined);
        let ids: BTreeSet<&str> = ids.map(String::as_str).collect();
        if ids.is_empty() {
            return Ok(Warnings::new());
        }
        let (state, cancel) = (repository.sparql().snapshot()?, &repository.cancel);
        let present = logs::of_environments(&*state, ids, cancel)?;
        let present = logs::describe(&*state, concerned(present, &added, &old), cancel)?;
        drop(state);
        let mut warnings = losses(&old, &present)?;
        for (source, more) in disputes(&added, &present)? {
            warnings.entry(source).or_default().extend(more);
        }
        Ok(warnings)
    }
}

/// The recordings that share some time with one that was replaced, or with one of another source
/// where either is new. An environment may have thousands of others, which need no look-up.
fn concerned(present: Vec<Recording>, added: &HashSet<&str>, old: &[&Log]) -> Vec<Recording> {
    struct Span {
        source: String,
        key: Option<String>,
        /// `None` comes first, and stands for readings without a time.
        times: (Option<Timestamp>, Option<Timestamp>),
    }
    let span = |recording: &Recording| {
        let (channel, summary) = (recording.channel(), recording.summary());
        let times = (summary.first.filter(|_| summary.timed == summary.count), summary.last);
        Span {
            source: logs::source_name(&channel.base, &channel.log),
            key: channel.property_key.clone(),
            times,
        }
    };
    let meet =
        |a: &Span, b: &Span| a.times.0 <= b.times.1 && b.times.0 <= a.times.1 && a.key == b.key;
    let gone: Vec<Span> = recordings(old).into_iter().map(span).collect();
    let spans: Vec<Span> = present.iter().map(span).collect();
    let mut is_kept: Vec<bool> =
        spans.iter().map(|it| gone.iter().any(|old| meet(it, old))).collect();
    for (place, new) in spans.iter().enumerate().filter(|(_, it)| added.contains(&*it.source)) {
        for (other, _) in
            spans.iter().enumerate().filter(|(_, it)| meet(new, it) && it.source != new.source)
        {
            (is_kept[place], is_kept[other]) = (true, true);
        }
    }
    present.into_iter().zip(is_kept).filter_map(|(it, is_kept)| is_kept.then_some(it)).collect()
}
