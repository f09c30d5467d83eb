//! All about one item's history, for its page and its report. Everything is cut to the window.

use crate::algebra::Values;
use crate::asking::Asking;
pub use crate::history::tracks::{Excursion, Limit, Sample, Span, Stretch, Track};
use crate::history::{Gathered, Table, Whose, rows, tracks};
pub use crate::named::Named;
use crate::session::{Nodes, step};
use crate::threads::side_by_side;
use crate::{Answer, Catalogue, Error};
use oxrdf::NamedNode;
use std::collections::{BTreeMap, BTreeSet};
use stepgraph_series::history::{self, Life, Time, union};
use stepgraph_store::{CancellationToken, Sparql};

/// What one item has been through.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Story {
    /// The item.
    pub item: Named,
    /// The time that counts, unless nothing says anything of the item.
    pub window: Option<Span>,
    /// The window runs to now, because a stay or an installation is open.
    pub open: bool,
    /// The answer of that question.
    pub compliance: Answer,
    /// The answer of that question.
    pub excursions: Answer,
    /// The answer of that question.
    pub dose: Answer,
    /// Where it was, in order of time.
    pub stays: Vec<Stay>,
    /// What it was installed in, at any depth, in order of time.
    pub installations: Vec<Stay>,
    /// One for each quantity that was measured.
    pub tracks: Vec<Track>,
    /// The IRIs of the sources that all this rests on.
    pub sources: Vec<NamedNode>,
}

/// Time at a place, or in an assembly.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Stay {
    /// The place or the assembly.
    pub at: Named,
    /// The assembly whose stay it is, or by way of which the item is in an outer one.
    pub through: Option<Named>,
    /// When.
    pub span: Span,
    /// Nothing has ended it.
    pub open: bool,
}

/// The story of a product, with the parameters of `compliance`. There is none for an environment,
/// a definition, or a design that has no stays or readings of its own.
pub fn of(
    store: &dyn Sparql,
    item: &NamedNode,
    arguments: &[(&str, &str)],
    cancel: &CancellationToken,
) -> Result<Option<Story>, Error> {
    let catalogue = Catalogue::builtin();
    catalogue.get("compliance")?.asking(store, arguments, cancel, |asking| {
        let whose = Whose::Item(item);
        let all = Gathered::fetch(&asking.session, &asking.arguments, &whose)?;
        let Some((life, item)) = all.lives.first().and_then(|it| Some((it, all.item(it)?))) else {
            return Ok(None);
        };
        let drawn = || -> Result<_, Error> {
            let mut found = Vec::new();
            let excursions = catalogue.get("excursions")?.answer(|answer| {
                found = rows::excursions(asking, &all, answer)?;
                Ok(())
            })?;
            Ok((excursions, tracks::all(asking, &all, life, &found)?))
        };
        let judged = || -> Result<_, Error> {
            let compliance = catalogue.get("compliance")?;
            let compliance = compliance.answer(|it| Table::Compliance.fill(asking, &all, it))?;
            Ok((compliance, catalogue.get("dose")?.answer(|it| rows::doses(asking, &all, it))?))
        };
        // Each of the four goes through all the readings.
        let (drawn, judged) = side_by_side(drawn, judged);
        let ((excursions, tracks), (compliance, dose)) = (drawn?, judged?);
        let (stays, installations) = whereabouts(&all, life);
        Ok(Some(Story {
            item: item.clone(),
            window: Span::of(life.window),
            open: life.is_open,
            compliance,
            excursions,
            dose,
            sources: sources(asking, &all, life, &installations)?,
            stays,
            installations,
            tracks,
        }))
    })
}

fn whereabouts(all: &Gathered, life: &Life) -> (Vec<Stay>, Vec<Stay>) {
    let [mut stays, mut installations] = [(); 2].map(|()| BTreeMap::<_, Vec<history::Span>>::new());
    let other = |item: usize| all.items[item].as_ref().filter(|_| item != life.item);
    for (span, history::Whereabouts { assemblies, places, .. }) in all.fleet.whereabouts(life.item)
    {
        for (place, holder) in places {
            stays.entry((&all.places[place], other(holder))).or_default().push(span);
        }
        for &(depth, assembly) in &assemblies {
            let inner = assemblies.iter().find(|it| it.0 + 1 == depth).and_then(|it| other(it.1));
            if let Some(assembly) = other(assembly) {
                installations.entry((assembly, inner)).or_default().push(span);
            }
        }
    }
    let listed = |spans: BTreeMap<(&Named, Option<&Named>), Vec<history::Span>>| {
        let mut list = Vec::new();
        for ((at, through), spans) in spans {
            list.extend(union(spans).into_iter().filter_map(|whole| {
                let (span, open) = (Span::of(whole.within(life.window)?)?, whole.end == Time::MAX);
                Some(Stay { at: at.clone(), through: through.cloned(), span, open })
            }));
        }
        list.sort_by_key(|stay| stay.span.from);
        list
    };
    (listed(stays), listed(installations))
}

fn sources(
    asking: &Asking<'_>,
    all: &Gathered,
    life: &Life,
    installations: &[Stay],
) -> Result<Vec<NamedNode>, Error> {
    let phases = life.in_window().map(|(_, phase)| phase);
    let rules: BTreeSet<usize> = phases.flat_map(|phase| phase.in_force.iter().copied()).collect();
    let definitions =
        rules.into_iter().map(|it| &all.rules.definitions[all.fleet.rules[it].definition]);
    let things = installations.iter().map(|it| &it.at).chain(all.item(life)).chain(&all.places);
    let things = Values::list("thing", things.chain(definitions).map(|it| it.iri.clone()));
    let mut origins = asking.session.nodes(step!("origins"), vec![things], "origin")?;
    let logs = all.ruling().into_iter().chain(all.fleet.untimed(life.item).iter().copied());
    origins.extend(
        logs.flat_map(|series| &all.logs_of[series]).map(|&log| all.logs[log].origin.clone()),
    );
    let prefix = asking.session.store.base() + "source/";
    let source = |origin: &NamedNode| {
        let name = origin.as_str().strip_prefix(&prefix)?.split('/').next()?;
        Some(NamedNode::new_unchecked(format!("{prefix}{name}")))
    };
    Ok(Vec::from_iter(origins.iter().filter_map(source).collect::<Nodes>()))
}
