//! The stored logs, with their readings and the ids of what they name.

use crate::Error;
use oxrdf::{Literal, NamedNode, Term};
use spareval::QuerySolution;
use std::collections::{BTreeMap, BTreeSet, HashMap};
use stepgraph_ontology::iri;
use stepgraph_queries::select;
use stepgraph_series::{Channel, Period, Recording};
use stepgraph_store::{CancellationToken, Sparql};

const ALL: &str = "SELECT ?log { ?log a sg:Log }";

const OF_ENVIRONMENTS: &str = "SELECT ?log {
    VALUES ?id { UNDEF }
    ?environment sg:id ?id ; a arm:Observed_environment .
    ?view sg:product ?environment .
    ?property arm:Assigned_property.described_element ?view .
    ?log sg:logOf ?property
}";

/// Readings of one source that share all that is said of them, but for the unit.
pub(crate) struct Log {
    pub source: String,
    pub series: Series,
    /// The property's name, as it was written.
    pub property: String,
    pub definitions: BTreeSet<Named>,
    /// Each with its unit, unless it is of text.
    pub recordings: Vec<(Recording, Option<Unit>)>,
}

/// Logs that agree in this speak of the same thing.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Series {
    pub environment: Named,
    pub property_key: String,
    pub sensor: Option<String>,
    pub locations: BTreeSet<Named>,
    pub products: BTreeSet<Named>,
}

/// A product or a location, or one version of a product.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Named {
    pub id: String,
    pub version: Option<String>,
    pub iri: String,
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Unit {
    pub symbol: String,
    /// In SI base units, such as `m-1 kg s-2`.
    pub dimension: String,
}

/// The readings of the sources whose names pass.
pub(crate) fn of_sources(
    state: &dyn Sparql,
    is_wanted: impl Fn(&str) -> bool,
    cancel: &CancellationToken,
) -> Result<Vec<Recording>, Error> {
    let (base, mut logs) = (state.base(), iris(select(state, ALL, &[], cancel)?));
    logs.retain(|log| is_wanted(&source_name(&base, log.as_str())));
    Ok(state.scan(&logs, Period::ALL, cancel)?)
}

/// The readings of the environments that have these ids, in any namespace.
pub(crate) fn of_environments(
    state: &dyn Sparql,
    ids: BTreeSet<&str>,
    cancel: &CancellationToken,
) -> Result<Vec<Recording>, Error> {
    let ids: Vec<Term> = ids.into_iter().map(|id| Literal::from(id).into()).collect();
    let logs = iris(select(state, OF_ENVIRONMENTS, &[("id", &ids)], cancel)?);
    Ok(state.scan(&logs, Period::ALL, cancel)?)
}

/// A log's IRI lies under that of its source.
pub(crate) fn source_name(base: &str, log: &str) -> String {
    let path = log.strip_prefix(base).unwrap_or(log);
    iri::key(path.split('/').nth(1).unwrap_or(path))
}

/// The logs of some recordings, in the order of their IRIs. Each costs about ten look-ups.
pub(crate) fn describe(
    state: &dyn Sparql,
    recordings: Vec<Recording>,
    cancel: &CancellationToken,
) -> Result<Vec<Log>, Error> {
    let mut facts = Facts { state, cancel, values: HashMap::new() };
    let parts = |part: fn(&Channel) -> Option<&String>| {
        recordings.iter().filter_map(|it| part(it.channel())).cloned().collect::<BTreeSet<_>>()
    };
    let logs = parts(|it| Some(&it.log));
    facts.learn(&logs, &["sg:sensor"])?;
    facts.learn(&parts(|it| Some(&it.property)), &["arm:Assigned_property.name"])?;
    facts.learn(&parts(|it| it.unit.as_ref()), &["sg:symbol", "sg:dimension"])?;
    let places = facts.learn(&logs, &["sg:measuredAt"])?;
    facts.learn(&places, &["sg:id", "arm:Location.name"])?;
    let named = facts.learn(&logs, &["sg:countsFor", "sg:checkedAgainst"])?;
    let mut wholes = facts.learn(&named, &["sg:product", "sg:version"])?;
    wholes.extend(facts.learn(&parts(|it| it.view.as_ref()), &["sg:product"])?);
    facts.learn(&(&wholes | &named), &["sg:id"])?;
    let mut by_log = BTreeMap::<String, Vec<Recording>>::new();
    for recording in recordings {
        by_log.entry(recording.channel().log.clone()).or_default().push(recording);
    }
    Ok(by_log.into_values().map(|own| facts.log(own)).collect())
}

fn iris(rows: Vec<QuerySolution>) -> Vec<NamedNode> {
    rows.iter().filter_map(|row| row.get(0)?.clone().try_into().ok()).collect()
}

/// What has been looked up.
struct Facts<'a> {
    state: &'a dyn Sparql,
    cancel: &'a CancellationToken,
    /// For each property, the values of each thing.
    values: HashMap<&'static str, HashMap<String, BTreeSet<String>>>,
}

impl Facts<'_> {
    /// Looks up some properties of some things, and gives all the values.
    fn learn(
        &mut self,
        things: &BTreeSet<String>,
        properties: &[&'static str],
    ) -> Result<BTreeSet<String>, Error> {
        let things: Vec<Term> =
            things.iter().map(|it| NamedNode::new_unchecked(it).into()).collect();
        let mut found = BTreeSet::new();
        for property in properties {
            let query = format!(
                "SELECT ?thing ?value {{ VALUES ?thing {{ UNDEF }} ?thing {property} ?value }}"
            );
            for row in select(self.state, &query, &[("thing", &things)], self.cancel)? {
                let [thing, value] = ["thing", "value"].map(|name| match row.get(name) {
                    Some(Term::NamedNode(node)) => node.as_str().to_owned(),
                    Some(Term::Literal(literal)) => literal.value().to_owned(),
                    _ => String::new(),
                });
                found.insert(value.clone());
                self.values.entry(property).or_default().entry(thing).or_default().insert(value);
            }
        }
        Ok(found)
    }

    fn all(&self, thing: &str, property: &str) -> impl Iterator<Item = &str> {
        self.values.get(property).and_then(|it| it.get(thing)).into_iter().flatten().map(|it| &**it)
    }

    fn one(&self, thing: &str, property: &str) -> Option<&str> {
        self.all(thing, property).next()
    }

    fn named(&self, thing: &str) -> Named {
        let id = |thing| {
            self.one(thing, "sg:id").or(self.one(thing, "arm:Location.name")).map(str::to_owned)
        };
        let product = self.one(thing, "sg:product").unwrap_or(thing);
        let version = self.one(thing, "sg:version").and_then(id);
        Named { id: id(product).unwrap_or_else(|| product.into()), version, iri: product.into() }
    }

    fn log(&self, recordings: Vec<Recording>) -> Log {
        let first = recordings[0].channel().clone();
        let (log, source) = (&*first.log, source_name(&self.state.base(), &first.log));
        let all = |property| self.all(log, property).map(|it| self.named(it)).collect();
        let text = |thing, property| self.one(thing, property).unwrap_or_default().to_owned();
        let environment = self.named(first.view.as_deref().unwrap_or_default());
        let series = Series {
            environment: Named { version: None, ..environment },
            property_key: first.property_key.unwrap_or_default(),
            sensor: self.one(log, "sg:sensor").map(str::to_owned),
            locations: all("sg:measuredAt"),
            products: all("sg:countsFor"),
        };
        let with_unit = |recording: Recording| {
            let unit = recording.channel().unit.as_deref();
            let part = |unit, property| self.one(unit, property).unwrap_or_default().to_owned();
            let unit = unit.map(|it| Unit {
                symbol: part(it, "sg:symbol"),
                dimension: part(it, "sg:dimension"),
            });
            (recording, unit)
        };
        let (property, definitions) =
            (text(&first.property, "arm:Assigned_property.name"), all("sg:checkedAgainst"));
        Log {
            source,
            series,
            property,
            definitions,
            recordings: recordings.into_iter().map(with_unit).collect(),
        }
    }
}
