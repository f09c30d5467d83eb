//! Which limits rule an observed property, and how a reading fares against them.

use super::latest::History;
use super::readings::Reading;
use crate::Error;
use crate::algebra::Values;
use crate::observed::{Observed, Property};
use crate::row::Row;
use crate::session::{Session, step};
use crate::units::{TOLERANCE, Unit, Units};
use oxrdf::NamedNode;
use spareval::QuerySolution;
use std::collections::{BTreeMap, BTreeSet, HashMap};
use stepgraph_ontology::units::Scale;

/// One end of a range, as it was written.
#[derive(Clone, Copy)]
pub(super) struct Bound {
    value: f64,
    scale: Scale,
}

impl Bound {
    pub fn in_si(self) -> f64 {
        self.scale.to_si(self.value)
    }

    pub fn in_unit(self, unit: &Unit) -> f64 {
        self.scale.convert(self.value, unit.scale)
    }
}

/// What one definition allows a property, in units of one dimension.
#[derive(Clone)]
pub(super) struct Limit {
    pub definition: NamedNode,
    pub definition_id: String,
    pub dimension: String,
    pub lower: Option<Bound>,
    pub upper: Option<Bound>,
}

impl Limit {
    pub fn can_judge(&self, reading: &Reading<'_>) -> bool {
        reading.in_si.is_some() && reading.unit.dimension == self.dimension
    }

    /// What is wrong with a reading, if anything.
    pub fn status(&self, reading: &Reading<'_>) -> Option<&'static str> {
        let Some(value) = reading.in_si.filter(|_| self.can_judge(reading)) else {
            return Some("incomparable");
        };
        let beyond = |bound: Option<Bound>, side: f64| {
            bound.map(Bound::in_si).is_some_and(|it| side * (value - it) > TOLERANCE * it.abs())
        };
        beyond(self.lower, -1.0).then_some("below").or(beyond(self.upper, 1.0).then_some("above"))
    }

    fn tighten(&mut self, other: &Self) {
        let order = |one: &Bound, other: &Bound| one.in_si().total_cmp(&other.in_si());
        self.lower = self.lower.into_iter().chain(other.lower).max_by(order);
        self.upper = self.upper.into_iter().chain(other.upper).min_by(order);
    }

    fn of(row: &QuerySolution, units: &Units) -> Option<Self> {
        let unit = units.get(row.iri("unit"));
        let bound = |name| row.number(name).map(|value| Bound { value, scale: unit.scale });
        Some(Self {
            definition: row.iri("definition")?.clone(),
            definition_id: row.text("id").to_owned(),
            dimension: unit.dimension.clone(),
            lower: bound("lower"),
            upper: bound("upper"),
        })
    }
}

/// The limits that rule each observed property.
pub(super) struct Rulings(HashMap<NamedNode, Vec<Limit>>);

impl Rulings {
    pub fn find(session: &Session<'_>, observed: &Observed) -> Result<Self, Error> {
        let ends: BTreeSet<&NamedNode> = observed.properties().flat_map(levels).collect();
        let mut links = HashMap::<NamedNode, Vec<NamedNode>>::new();
        let mut definitions = BTreeSet::new();
        let values = vec![Values::list("observed", ends.into_iter().cloned())];
        session.each(step!("links"), values, |row| {
            if let Some((observed, defined)) = row.iri("observed").zip(row.iri("defined")) {
                links.entry(observed.clone()).or_default().push(defined.clone());
                definitions.extend(row.iri("definition").cloned());
            }
        })?;
        let given = given_limits(session, Values::list("definition", definitions))?;
        let ruling = |property: &Property| {
            let at_level = |observed: &NamedNode| {
                let linked = links.get(observed).into_iter().flatten();
                tightest(linked.filter_map(|it| given.get(it)?.get(&property.key)).flatten())
            };
            let limits = levels(property).into_iter().map(at_level).find(|it| !it.is_empty())?;
            Some((property.iri.clone(), limits))
        };
        Ok(Self(observed.properties().filter_map(ruling).collect()))
    }

    pub fn of(&self, property: &Property) -> &[Limit] {
        self.0.get(&property.iri).map_or(&[], Vec::as_slice)
    }
}

/// Where a link to a definition can start, the most specific first.
fn levels(property: &Property) -> [&NamedNode; 3] {
    [&property.view, &property.version, &property.environment]
}

/// For each view, version and whole of some definitions: its limits, by property.
type Given = HashMap<NamedNode, HashMap<String, Vec<Limit>>>;

fn given_limits(session: &Session<'_>, definitions: Values) -> Result<Given, Error> {
    let mut histories = HashMap::<NamedNode, History>::new();
    session.each(step!("successors"), vec![definitions.clone()], |row| {
        if let Some((definition, version)) = row.iri("definition").zip(row.iri("version")) {
            let history = histories.entry(definition.clone()).or_default();
            history.add(version, row.text("id"), row.iri("successor"));
        }
    })?;
    let latest: BTreeSet<&NamedNode> = histories.values().filter_map(History::latest).collect();
    let rows = session.rows(step!("limits"), vec![definitions])?;
    let units = Units::fetch(session, rows.iter().filter_map(|row| row.iri("unit")))?;
    let mut given = Given::new();
    for (row, limit) in rows.iter().filter_map(|row| Some((row, Limit::of(row, &units)?))) {
        let version = row.iri("version");
        let whole = version.filter(|it| latest.contains(it)).map(|_| &limit.definition);
        for end in [row.iri("view"), version, whole].into_iter().flatten() {
            let by_property = given.entry(end.clone()).or_default();
            by_property.entry(row.text("key").to_owned()).or_default().push(limit.clone());
        }
    }
    Ok(given)
}

/// One limit for each definition and dimension, which allows only what all of them allow.
fn tightest<'a>(limits: impl Iterator<Item = &'a Limit>) -> Vec<Limit> {
    let mut merged = BTreeMap::<_, Limit>::new();
    for limit in limits {
        let entry = merged.entry((&limit.definition, &limit.dimension));
        entry.and_modify(|it| it.tighten(limit)).or_insert_with(|| limit.clone());
    }
    merged.into_values().collect()
}
