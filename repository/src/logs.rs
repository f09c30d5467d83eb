//! The stored logs, with their readings and the ids of what they name.

use crate::{Error, Repository};
use oxrdf::{NamedNode, Term};
use spareval::QuerySolution;
use std::collections::{BTreeMap, BTreeSet, HashMap};
use stepgraph_ontology::iri;
use stepgraph_queries::select;
use stepgraph_series::{Period, Recording};
use stepgraph_store::{CancellationToken, Sparql};

const ALL: &str = "SELECT ?log { ?log a sg:Log }";

const OF_ENVIRONMENTS: &str = "SELECT ?log {
    VALUES ?environment { UNDEF }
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

pub(crate) enum Which<'a> {
    All,
    /// Those of the sources whose names pass.
    OfSources(&'a dyn Fn(&str) -> bool),
    /// Those of the environments with these IRIs.
    OfEnvironments(BTreeSet<&'a str>),
}

/// Every reading in the store.
pub(crate) fn recordings(
    state: &dyn Sparql,
    cancel: &CancellationToken,
) -> Result<Vec<Recording>, Error> {
    Ok(state.scan(&iris(select(state, ALL, &[], cancel)?), Period::ALL, cancel)?)
}

/// The logs, in the order of their IRIs.
pub(crate) fn find(repository: &Repository, which: Which<'_>) -> Result<Vec<Log>, Error> {
    let (state, cancel) = (&*repository.sparql().snapshot()?, &repository.cancel);
    let sources = state.base() + "source/";
    let source_of =
        |log: &str| iri::key(log.trim_start_matches(&sources).split('/').next().unwrap_or(log));
    let mut logs = iris(match &which {
        Which::OfEnvironments(all) => {
            select(state, OF_ENVIRONMENTS, &[("environment", &terms(all.iter().copied()))], cancel)?
        }
        _ => select(state, ALL, &[], cancel)?,
    });
    if let Which::OfSources(is_wanted) = which {
        logs.retain(|log| is_wanted(&source_of(log.as_str())));
    }
    let mut recordings = BTreeMap::<String, Vec<Recording>>::new();
    for recording in state.scan(&logs, Period::ALL, cancel)? {
        recordings.entry(recording.channel().log.clone()).or_default().push(recording);
    }
    let facts = Facts::around(recordings.keys().cloned().collect(), state, cancel)?;
    Ok(recordings.into_iter().map(|(log, own)| facts.log(&log, source_of(&log), own)).collect())
}

fn iris(rows: Vec<QuerySolution>) -> Vec<NamedNode> {
    rows.iter().filter_map(|row| row.get(0)?.clone().try_into().ok()).collect()
}

fn terms<'a>(iris: impl Iterator<Item = &'a str>) -> Vec<Term> {
    iris.map(|iri| NamedNode::new_unchecked(iri).into()).collect()
}

/// For each thing, its values by the property's prefixed name.
#[derive(Default)]
struct Facts(HashMap<String, Vec<(String, String)>>);

impl Facts {
    /// The logs and what they lead to. Many logs share a unit or a definition, which is asked for
    /// once.
    fn around(
        mut things: BTreeSet<String>,
        state: &dyn Sparql,
        cancel: &CancellationToken,
    ) -> Result<Self, Error> {
        const LINKS: &str = "sg:logOf sg:countsFor sg:measuredAt sg:checkedAgainst sg:readingUnit \
            arm:Assigned_property.described_element sg:product sg:version";
        const TEXTS: &str =
            "sg:id sg:name sg:sensor sg:symbol sg:dimension arm:Assigned_property.name";
        let union = LINKS.split(' ').chain(TEXTS.split(' ')).map(|property| {
            format!("{{ VALUES ?thing {{ UNDEF }} ?thing {property} ?value BIND('{property}' AS ?property) }}")
        });
        let query = format!(
            "SELECT ?thing ?property ?value {{ {} }}",
            union.collect::<Vec<_>>().join(" UNION ")
        );
        let mut facts = Self::default();
        while !things.is_empty() {
            let rows =
                select(state, &query, &[("thing", &terms(things.iter().map(|it| &**it)))], cancel)?;
            facts.0.extend(std::mem::take(&mut things).into_iter().map(|it| (it, Vec::new())));
            for row in rows {
                let [thing, property, value] = [0, 1, 2].map(|place| match row.get(place) {
                    Some(Term::NamedNode(node)) => node.as_str().to_owned(),
                    Some(Term::Literal(literal)) => literal.value().to_owned(),
                    _ => String::new(),
                });
                if row.get(2).is_some_and(Term::is_named_node) && !facts.0.contains_key(&value) {
                    things.insert(value.clone());
                }
                facts.0.entry(thing).or_default().push((property, value));
            }
        }
        Ok(facts)
    }

    fn all<'a>(
        &'a self,
        thing: &str,
        property: &'a str,
    ) -> impl Iterator<Item = &'a str> + use<'a> {
        self.0.get(thing).into_iter().flatten().filter(move |it| it.0 == property).map(|it| &*it.1)
    }

    fn one<'a>(&'a self, thing: &str, property: &'a str) -> Option<&'a str> {
        self.all(thing, property).min()
    }

    fn named(&self, thing: &str) -> Named {
        let id = |thing| self.one(thing, "sg:id").or(self.one(thing, "sg:name")).map(str::to_owned);
        let product = self.one(thing, "sg:product").unwrap_or(thing);
        let version = self.one(thing, "sg:version").and_then(id);
        Named { id: id(product).unwrap_or_else(|| product.into()), version, iri: product.into() }
    }

    fn log(&self, log: &str, source: String, recordings: Vec<Recording>) -> Log {
        let all = |property| self.all(log, property).map(|it| self.named(it)).collect();
        let text = |thing, property| self.one(thing, property).unwrap_or_default().to_owned();
        let first = recordings[0].channel().clone();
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
