//! Which limits of which definitions apply to a log, or to an item.

use crate::Error;
use crate::algebra::Values;
use crate::given::{self, Link, Links};
use crate::latest::Versions;
use crate::logs::Log;
use crate::named::{Named, Numbered};
use crate::properties::Properties;
use crate::row::Row;
use crate::session::{Session, step};
use crate::units::Units;
use oxrdf::NamedNode;
use rustc_hash::FxHashMap;
use std::collections::{BTreeMap, BTreeSet};
use stepgraph_series::history::{Bound, Edition, Limit, Micros, Property, Rule, Time};

/// A limit, and where its definition states it.
struct Stated {
    version: NamedNode,
    view: NamedNode,
    property: Property,
    limit: Limit,
}

#[derive(Default)]
struct Definition {
    versions: Versions,
    limits: Vec<Stated>,
    /// The numbers of the rules that have been made of it.
    rules: Vec<usize>,
}

/// The rules of some logs and items, numbered as the arithmetic wants them.
#[derive(Default)]
pub(crate) struct Rules {
    pub all: Vec<Rule>,
    /// For each log, the rules that it is checked against.
    pub of_logs: Vec<Vec<usize>>,
    pub definitions: Vec<Named>,
    pub properties: Properties,
    /// How each definition spells each property.
    pub spellings: BTreeMap<(usize, Property), String>,
    iris: Numbered<NamedNode>,
    details: Vec<Definition>,
}

impl Rules {
    /// Fetches the definitions of logs, and those that `given` leads to.
    pub fn fetch<'a>(
        session: &Session<'_>,
        logs: &'a [Log],
        given: impl Iterator<Item = &'a Link>,
    ) -> Result<Self, Error> {
        let mut rules = Self::default();
        let links = logs.iter().flat_map(|log| &log.links).chain(given);
        for iri in links.map(|link| &link.definition).collect::<BTreeSet<_>>() {
            rules.iris.number(iri);
            rules.definitions.push(Named::new(iri, ""));
            rules.details.push(Definition::default());
        }
        rules.read_definitions(session)?;
        let foreign = rules.views_of_other_products(session, logs)?;
        let mut known = FxHashMap::default();
        for (log, foreign) in logs.iter().zip(&foreign) {
            let found = known.entry((&log.links, foreign));
            let found = found.or_insert_with(|| rules.checked_against(&log.links, foreign));
            rules.of_logs.push(found.clone());
        }
        Ok(rules)
    }

    fn read_definitions(&mut self, session: &Session<'_>) -> Result<(), Error> {
        let values = vec![Values::list("definition", self.iris.iter().cloned())];
        session.each(step!("definitions"), values.clone(), |row| {
            let number = row.iri("definition").and_then(|it| self.iris.find(it));
            if let Some((number, version)) = number.zip(row.iri("version")) {
                row.text("name").clone_into(&mut self.definitions[number].name);
                let versions = &mut self.details[number].versions;
                versions.add(version, row.text("id"), row.time("start"), row.iri("successor"));
            }
        })?;
        let mut rows = session.rows(step!("limits"), values)?;
        // Numbers, and so the order of ties, must not depend on the order of a query's rows.
        rows.sort_by_cached_key(|row| ["key", "name", "view"].map(|it| row.text(it).to_owned()));
        let units = Units::fetch(session, rows.iter().filter_map(|row| row.iri("unit")))?;
        for row in &rows {
            let number = row.iri("definition").and_then(|it| self.iris.find(it));
            let (Some(number), Some(version), Some(view)) =
                (number, row.iri("version"), row.iri("view"))
            else {
                continue;
            };
            let (property, unit) = (
                self.properties.get(row.text("key")),
                units.of_property(row.iri("unit"), row.text("key")),
            );
            self.spellings
                .entry((number, property))
                .or_insert_with(|| row.text("name").trim().into());
            let [lower, upper] =
                ["lower", "upper"].map(|it| Some(Bound::new(row.number(it)?, &unit)));
            let Definition { versions, limits, .. } = &mut self.details[number];
            let limit = Limit {
                version: versions.id(version).to_owned(),
                dimension: unit.dimension,
                lower,
                upper,
                allowance: row.number("allowance").map(|seconds| (seconds * 1e6).round() as Micros),
            };
            limits.push(Stated { version: version.clone(), view: view.clone(), property, limit });
        }
        Ok(())
    }

    /// For each log, the views of definitions that are given to products, but to none of its own.
    /// That only matters where a version has several views, so it is not asked otherwise.
    fn views_of_other_products(
        &self,
        session: &Session<'_>,
        logs: &[Log],
    ) -> Result<Vec<BTreeSet<NamedNode>>, Error> {
        let mut views = BTreeMap::<_, BTreeSet<&NamedNode>>::new();
        for stated in self.details.iter().flat_map(|definition| &definition.limits) {
            views.entry(&stated.version).or_default().insert(&stated.view);
        }
        let views = views.into_values().filter(|views| views.len() > 1).flatten().cloned();
        let assigned =
            session.nodes(step!("assigned-views"), vec![Values::list("view", views)], "view")?;
        let products = logs.iter().flat_map(Log::products).filter(|_| !assigned.is_empty());
        let products = Vec::from_iter(products.cloned().collect::<BTreeSet<_>>());
        let given = given::fetch(session, Some(&products), &[])?;
        let foreign = |log: &Log| {
            let own = log.products().filter_map(|product| given.get(product)).flatten();
            &assigned - &own.map(|link| link.part.clone()).collect()
        };
        Ok(logs.iter().map(foreign).collect())
    }

    /// Within each definition and for each property, the most specific link that limits it rules.
    fn checked_against(&mut self, links: &Links, foreign: &BTreeSet<NamedNode>) -> Vec<usize> {
        self.each_definition(links, |definition, whole, parts| {
            let mut stated: Vec<&Stated> = definition.limits.iter().collect();
            let own = |it: &Stated| !foreign.contains(&it.view) || parts.contains(&it.view);
            let has_own = |version: &NamedNode| {
                definition.limits.iter().any(|it| it.version == *version && own(it))
            };
            stated.retain(|it| own(it) || !has_own(&it.version));
            let among = |wanted: &dyn Fn(&Stated) -> bool| -> Vec<&Stated> {
                stated.iter().copied().filter(|it| wanted(it)).collect()
            };
            // A version that has no limits yet stands for the definition.
            let is_empty = |part: &&NamedNode| {
                definition.versions.has(part) && !stated.iter().any(|it| it.version == **part)
            };
            let means_whole = parts.contains(whole) || parts.iter().any(is_empty);
            let mut editions = definition.editions(&among(&|_| means_whole), true);
            editions.extend(definition.editions(&among(&|it| parts.contains(&it.version)), false));
            editions.extend(definition.editions(&among(&|it| parts.contains(&it.view)), false));
            editions
        })
    }

    /// The rules of the views that an item is given. Of several versions, that in force applies.
    pub fn given(&mut self, links: &Links) -> Vec<usize> {
        self.each_definition(links, |definition, whole, parts| {
            let is_given =
                |it: &&Stated| [whole, &it.version, &it.view].iter().any(|it| parts.contains(it));
            definition
                .editions(&definition.limits.iter().filter(is_given).collect::<Vec<_>>(), true)
        })
    }

    /// Numbers the rules that `choose` makes of each linked definition, its IRI and its linked parts.
    fn each_definition(
        &mut self,
        links: &Links,
        choose: impl Fn(&Definition, &NamedNode, &BTreeSet<&NamedNode>) -> Editions,
    ) -> Vec<usize> {
        let mut numbers = Vec::new();
        for links in Vec::from_iter(links).chunk_by(|one, other| one.definition == other.definition)
        {
            let Some(number) = self.iris.find(&links[0].definition) else { continue };
            let (definition, parts) = (&mut self.details[number], links.iter().map(|it| &it.part));
            for (property, editions) in choose(definition, &links[0].definition, &parts.collect()) {
                let rule = Rule::new(number, property, editions);
                let known = definition.rules.iter().copied().find(|&it| self.all[it] == rule);
                numbers.push(known.unwrap_or_else(|| {
                    definition.rules.push(self.all.len());
                    self.all.push(rule);
                    self.all.len() - 1
                }));
            }
        }
        numbers
    }

    /// The rules that the readings of a log meet.
    pub fn met_by(&mut self, number: usize, log: &Log) -> Vec<usize> {
        Rule::met(&self.all, &self.of_logs[number], self.properties.get(&log.key)).collect()
    }
}

type Editions = BTreeMap<Property, Vec<Edition>>;

impl Definition {
    /// Some of its limits over time. If their versions have no starts, all hold at once, unless
    /// `only_latest`.
    fn editions(&self, stated: &[&Stated], only_latest: bool) -> Editions {
        let versions: BTreeSet<&NamedNode> = stated.iter().map(|it| &it.version).collect();
        let in_force = match only_latest
            || versions.iter().any(|it| self.versions.start(it).is_some())
        {
            true => {
                self.versions.in_force(&versions).into_iter().map(|it| (it.0, Some(it.1))).collect()
            }
            false => vec![(Time::MIN, None)],
        };
        let of_version = |version: Option<&NamedNode>| -> Vec<&&Stated> {
            stated
                .iter()
                .filter(|it| version.is_none_or(|version| it.version == *version))
                .collect()
        };
        let in_force: Vec<_> =
            in_force.into_iter().map(|(start, it)| (start, of_version(it))).collect();
        let properties: BTreeSet<_> =
            in_force.iter().flat_map(|it| &it.1).map(|it| it.property).collect();
        let editions = |property| {
            let edition = |(start, stated): &(Time, Vec<&&Stated>)| {
                let limits = stated.iter().filter(|it| it.property == property);
                Edition { start: *start, limits: limits.map(|it| it.limit.clone()).collect() }
            };
            (property, in_force.iter().map(edition).collect())
        };
        properties.into_iter().map(editions).collect()
    }
}
