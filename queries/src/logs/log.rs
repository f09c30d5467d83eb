//! One source's readings of one property, and the products, places and definitions they count for.

use crate::Error;
use crate::algebra::Values;
use crate::given::{Link, Links};
use crate::named::Named;
use crate::row::Row;
use crate::session::{Nodes, Session, Statement, step};
use crate::units::Units;
use oxrdf::NamedNode;
use spareval::QuerySolution;
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;
use stepgraph_ontology::text::nfc;
use stepgraph_series::history::{Span, Time, Unit};
use stepgraph_series::{Period, Recording};

pub(crate) struct Log {
    pub iri: NamedNode,
    /// The source, or the part of an export that was once a source.
    pub origin: NamedNode,
    /// The property's name as limits and parameters match it.
    pub key: String,
    pub name: String,
    pub sensor: String,
    pub view: NamedNode,
    version: NamedNode,
    pub environment: Named,
    /// Each product, version, view or group that it counts for, with the whole product or the group.
    pub targets: BTreeMap<NamedNode, NamedNode>,
    pub places: BTreeSet<(NamedNode, Span)>,
    pub links: Links,
    pub recordings: Vec<(Recording, Arc<Unit>)>,
}

/// What a log that names none takes from its environment. The rest is not looked up.
#[derive(Clone, Copy, Default)]
pub(crate) struct Needs {
    pub products: bool,
    pub places: bool,
    pub definitions: bool,
}

/// The logs with these IRIs that are `wanted`, with their readings of at least a period.
pub(crate) fn fetch(
    session: &Session<'_>,
    iris: Nodes,
    needs: Needs,
    period: Period,
    wanted: impl Fn(&Log) -> bool,
) -> Result<Vec<Log>, Error> {
    if iris.is_empty() {
        return Ok(Vec::new());
    }
    let mut rows: BTreeMap<_, Vec<QuerySolution>> =
        iris.iter().map(|it| (it, Vec::new())).collect();
    session.about(step!("logs"), "log", Some(&Vec::from_iter(iris.iter().cloned())), |row| {
        if let Some(of_log) = row.iri("log").and_then(|log| rows.get_mut(log)) {
            of_log.push(row);
        }
    })?;
    let mut logs: Vec<Log> =
        rows.into_iter().filter_map(|(iri, rows)| Log::of(iri, &rows)).collect();
    if needs.products {
        let lacking = logs.iter_mut().filter(|log| log.targets.is_empty()).collect();
        with_environment(session, step!("assignments"), lacking, |log, rows| {
            rows.into_iter().for_each(|row| log.add(row));
        })?;
    }
    if needs.places {
        with_environment(
            session,
            step!("environment-places"),
            logs.iter_mut().collect(),
            Log::place,
        )?;
    }
    logs.retain(wanted);
    if needs.definitions {
        take_links(session, &mut logs)?;
    }
    add_recordings(session, &mut logs, period)?;
    Ok(logs)
}

impl Log {
    fn of(iri: &NamedNode, rows: &[QuerySolution]) -> Option<Self> {
        let main = rows.iter().filter(|row| row.get("view").is_some());
        let main = main.min_by_key(|row| (row.text("name"), row.text("origin")))?;
        let mut log = Self {
            iri: iri.clone(),
            origin: main.iri("origin")?.clone(),
            key: nfc(main.text("key")).into_owned(),
            name: main.text("name").trim().to_owned(),
            sensor: nfc(rows.iter().map(|row| row.text("sensor")).max()?).into_owned(),
            view: main.iri("view")?.clone(),
            version: main.iri("version")?.clone(),
            environment: Named::new(main.iri("environment")?, main.text("id")),
            targets: BTreeMap::new(),
            places: BTreeSet::new(),
            links: Links::new(),
            recordings: Vec::new(),
        };
        rows.iter().for_each(|row| log.add(row));
        Some(log)
    }

    /// Takes the product, place or definition that a row has.
    fn add(&mut self, row: &QuerySolution) {
        if let Some(target) = row.iri("target") {
            self.targets.insert(target.clone(), row.iri("product").unwrap_or(target).clone());
        }
        if let Some(place) = row.iri("place") {
            self.places.insert((place.clone(), Span::between(row.time("start"), row.time("end"))));
        }
        self.links.extend(Link::of(row));
    }

    /// Takes the times at which its environment was at the places that it names, or all its places.
    fn place(&mut self, mut rows: Vec<&QuerySolution>) {
        let named: Nodes = self.places.iter().map(|(place, _)| place.clone()).collect();
        rows.retain(|row| {
            named.is_empty() || row.iri("place").is_some_and(|it| named.contains(it))
        });
        let stated: BTreeSet<_> = rows.iter().filter_map(|row| row.iri("place")).collect();
        self.places.retain(|(place, _)| !stated.contains(place));
        rows.iter().for_each(|row| self.add(row));
        // A logger that is placed from some time on is there until it is next placed.
        let starts: BTreeSet<Time> = self.places.iter().map(|(_, span)| span.start).collect();
        let ended = |(place, Span { start, end }): (NamedNode, Span)| {
            let next =
                starts.range(start..).nth(1).filter(|_| start > Time::MIN && end == Time::MAX);
            (place, Span { start, end: next.copied().unwrap_or(end) })
        };
        self.places = std::mem::take(&mut self.places).into_iter().map(ended).collect();
    }

    /// The products and groups that it counts for.
    pub fn products(&self) -> impl Iterator<Item = &NamedNode> {
        self.targets.values()
    }

    /// What notes call it.
    pub fn title(&self) -> String {
        format!("{} in {}", self.name, self.environment.name)
    }

    fn levels(&self) -> [&NamedNode; 3] {
        [&self.view, &self.version, &self.environment.iri]
    }
}

/// Gives each log the rows about its view and its environment. If there are none about its view,
/// it also gets those about the other views.
fn with_environment(
    session: &Session<'_>,
    step: &Statement,
    logs: Vec<&mut Log>,
    take: fn(&mut Log, Vec<&QuerySolution>),
) -> Result<(), Error> {
    let environments: Nodes = logs.iter().map(|log| log.environment.iri.clone()).collect();
    let mut found = BTreeMap::<NamedNode, Vec<QuerySolution>>::new();
    session.about(step, "environment", Some(&Vec::from_iter(environments)), |row| {
        if let Some(environment) = row.iri("environment") {
            found.entry(environment.clone()).or_default().push(row);
        }
    })?;
    for log in logs {
        let mut rows: Vec<_> = found.get(&log.environment.iri).into_iter().flatten().collect();
        if rows.iter().any(|row| row.iri("observed") == Some(&log.view)) {
            rows.retain(|row| row.iri("observed").is_some_and(|it| log.levels().contains(&it)));
        }
        take(log, rows);
    }
    Ok(())
}

fn take_links(session: &Session<'_>, logs: &mut [Log]) -> Result<(), Error> {
    let lacking = logs.iter().filter(|log| log.links.is_empty());
    let ends: Nodes = lacking.flat_map(Log::levels).cloned().collect();
    let mut links = BTreeMap::<NamedNode, Links>::new();
    session.each(step!("links"), vec![Values::list("observed", ends)], |row| {
        if let Some(observed) = row.iri("observed") {
            links.entry(observed.clone()).or_default().extend(Link::of(&row));
        }
    })?;
    for log in logs.iter_mut().filter(|log| log.links.is_empty()) {
        log.links =
            log.levels().into_iter().filter_map(|it| links.get(it)).flatten().cloned().collect();
    }
    Ok(())
}

/// `logs` are in the order of their IRIs.
fn add_recordings(session: &Session<'_>, logs: &mut [Log], period: Period) -> Result<(), Error> {
    let iris: Vec<NamedNode> = logs.iter().map(|log| log.iri.clone()).collect();
    let mut recordings = session.store.scan(&iris, period, session.cancel)?;
    recordings.sort_by(|one, other| one.channel().unit.cmp(&other.channel().unit));
    let unit_of = |it: &Recording| it.channel().unit.clone().map(NamedNode::new_unchecked);
    let units = Units::fetch(session, &recordings.iter().filter_map(unit_of).collect::<Nodes>())?;
    for recording in recordings {
        if let Ok(found) = iris.binary_search_by(|it| it.as_str().cmp(&recording.channel().log)) {
            let unit = units.of_property(unit_of(&recording).as_ref(), &logs[found].key);
            logs[found].recordings.push((recording, Arc::new(unit)));
        }
    }
    Ok(())
}
