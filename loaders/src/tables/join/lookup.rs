//! The queries behind [`join`](super::join).

use crate::tables::error::StoreError;
use crate::tables::known::{Family, Sort, Stored, View};
use crate::tables::report::{listed, quoted};
use crate::tables::things::Mention;
pub use crate::tables::things::Mentions;
use oxrdf::{Literal, Term};
use std::collections::{BTreeMap, BTreeSet};
use stepgraph_ontology::{iri, vocab};

/// Keeps a query well within the limit on its length.
const BATCH: usize = 400;
const SORTS: [Sort; 4] = [Sort::Environment, Sort::Definition, Sort::Individual, Sort::Design];

/// Answers a SELECT query that uses the predeclared prefixes, with the columns in their order.
pub type Select<'a> = &'a dyn Fn(&str) -> Result<Vec<Vec<Option<Term>>>, StoreError>;

/// The store that a table is about to be added to.
#[derive(Clone, Copy)]
pub struct Store<'a> {
    /// Its base IRI.
    pub base: &'a str,
    /// The namespace that the table goes into.
    pub namespace: Option<&'a str>,
    /// Whether it may have an earlier source of the same name, whose statements must not count.
    pub is_replacing: bool,
    /// How to ask it.
    pub select: Select<'a>,
}

/// The stored thing behind each text of the table that has one.
pub type Matches = BTreeMap<(Family, String), Found>;

pub fn of_family(mentions: &Mentions, family: Family) -> impl Iterator<Item = (&str, &Mention)> {
    mentions
        .iter()
        .filter(move |((it, _), _)| *it == family)
        .map(|((_, text), mention)| (&**text, mention))
}

pub const FAMILIES: [Family; 5] =
    [Family::Product, Family::Environment, Family::Definition, Family::Location, Family::Class];

#[derive(Clone, Debug)]
pub struct Found {
    pub iri: String,
    pub stored: Stored,
}

pub struct Lookup<'a> {
    pub store: &'a Store<'a>,
    /// What only this source states does not count: it is about to be replaced.
    pub source: &'a str,
}

impl Lookup<'_> {
    /// The rows for each of `keys`, which `pattern` knows as `?key`. An unbound cell is empty.
    pub fn rows<const N: usize>(
        &self,
        keys: impl Iterator<Item = String>,
        columns: [&str; N],
        pattern: &str,
    ) -> Result<BTreeMap<String, BTreeSet<[String; N]>>, StoreError> {
        let text = |term: &Option<Term>| match term {
            Some(Term::NamedNode(node)) => node.as_str().to_owned(),
            Some(Term::Literal(literal)) => literal.value().to_owned(),
            _ => String::new(),
        };
        let mut rows = BTreeMap::<_, BTreeSet<_>>::new();
        for batch in keys.collect::<Vec<_>>().chunks(BATCH) {
            let (names, keys) = (columns.join(" "), batch.join(" "));
            let query = format!("SELECT ?key {names} {{ VALUES ?key {{ {keys} }} {pattern} }}");
            for row in (self.store.select)(&query)?.iter().filter(|row| row.len() > N) {
                let cells = std::array::from_fn(|place| text(&row[place + 1]));
                rows.entry(text(&row[0])).or_default().insert(cells);
            }
        }
        Ok(rows)
    }

    /// A filter that passes what some other source states.
    pub fn by_others(&self, variable: &str) -> String {
        if !self.store.is_replacing {
            return String::new();
        }
        let own = Literal::from(iri::source(self.store.base, self.source) + "/");
        format!(
            "FILTER EXISTS {{ {variable} prov:wasDerivedFrom ?origin \
             FILTER (!STRSTARTS(CONCAT(STR(?origin), '/'), {own})) }}"
        )
    }

    /// The start of the IRIs that are keyed in the table's namespace.
    fn folder(&self, name: &str) -> String {
        let namespace = self.store.namespace.map(|it| format!("ns/{}/", iri::segment(it)));
        format!("{}{}{name}/", self.store.base, namespace.unwrap_or_default())
    }

    fn folder_of(&self, family: Family) -> String {
        self.folder(&entity(family).to_lowercase())
    }

    pub fn iri(&self, family: Family, id: &str) -> String {
        self.folder_of(family) + &iri::segment(id)
    }

    pub fn by_id(
        &self,
        family: Family,
        ids: &[&str],
    ) -> Result<BTreeMap<String, Found>, StoreError> {
        let iris = ids.iter().map(|id| format!("<{}>", self.iri(family, id)));
        let types =
            self.rows(iris, ["?type"], &format!("?key a ?type {}", self.by_others("?key")))?;
        let found = ids.iter().filter_map(|id| {
            let iri = self.iri(family, id);
            let sort = sort(types.get(&iri)?.iter().map(|[it]| it));
            Some(((*id).to_owned(), Found { iri, stored: Stored { sort, ..Stored::default() } }))
        });
        Ok(found.collect())
    }

    /// For each [`loose_id`](stepgraph_ontology::text::loose_id), the id of a stored thing that has it.
    pub fn by_loose_id<'k>(
        &self,
        family: Family,
        keys: impl Iterator<Item = &'k String> + Clone,
    ) -> Result<BTreeMap<String, String>, StoreError> {
        let (folder, mut ids) = (self.folder_of(family), BTreeMap::new());
        for property in ["sg:looseId", "sg:id"] {
            let pattern =
                format!("?thing {property} ?key . ?thing a ?type {}", self.by_others("?thing"));
            let literals = keys.clone().map(|key| Literal::from(key.as_str()).to_string());
            for (key, rows) in self.rows(literals, ["?thing", "?type"], &pattern)? {
                let rows: Vec<_> = rows.into_iter().collect();
                let mut things = rows.chunk_by(|one, other| one[0] == other[0]).filter(|rows| {
                    entity(family) != "Product"
                        || sort(rows.iter().map(|[_, it]| it)).family() == family
                });
                let id = things.find_map(|rows| rows[0][0].strip_prefix(&folder));
                ids.extend(id.map(|id| (key, iri::key(id))));
            }
        }
        Ok(ids)
    }

    /// Things by name, and by id those that are local to their source and so cannot be joined.
    pub fn by_name(
        &self,
        family: Family,
        texts: &[&str],
    ) -> Result<BTreeMap<String, Found>, StoreError> {
        let (folder, local) = (self.folder_of(family), format!("{}source/", self.store.base));
        let is_local = |iri: &str| iri.starts_with(&local) && self.store.namespace.is_none();
        let mut found = BTreeMap::new();
        for (text, mut things) in self.called(family, texts)? {
            things.retain(|iri, _| iri.starts_with(&folder) || is_local(iri));
            let label = |iri: &String| match iri.strip_prefix(&folder) {
                Some(key) => iri::key(key),
                None => iri[local.len()..].to_owned(),
            };
            let ids: Vec<_> = things.keys().map(label).collect();
            let Some((iri, sort)) = things.pop_first() else { continue };
            let stored = match &ids[..] {
                [id] if !is_local(&iri) => {
                    Stored { id: Some(id.clone()), sort, ..Stored::default() }
                }
                _ => Stored { obstacle: Some(several(family, &ids)), ..Stored::default() },
            };
            found.insert(text, Found { iri, stored });
        }
        Ok(found)
    }

    /// The things of a family, in any namespace, whose id or name is one of `texts`.
    pub fn called(
        &self,
        family: Family,
        texts: &[&str],
    ) -> Result<BTreeMap<String, BTreeMap<String, Sort>>, StoreError> {
        let entity = entity(family);
        let mut called = BTreeMap::<_, BTreeMap<_, _>>::new();
        for property in [format!("arm:{entity}.name"), "sg:id".to_owned()] {
            let others = self.by_others("?thing");
            let pattern = format!("?thing {property} ?key . ?thing a ?type {others}");
            let literals = texts.iter().map(|text| Literal::from(*text).to_string());
            for (text, rows) in self.rows(literals, ["?thing", "?type"], &pattern)? {
                let mut types = BTreeMap::<_, Vec<_>>::new();
                rows.iter().for_each(|[thing, it]| types.entry(thing).or_default().push(it));
                types.retain(|_, types| {
                    types.iter().any(|it| it.strip_prefix(vocab::ARM) == Some(entity))
                });
                let sorts = types
                    .into_iter()
                    .map(|(thing, types)| (thing.clone(), sort(types.into_iter())));
                let fits =
                    |(_, sort): &(String, Sort)| entity != "Product" || sort.family() == family;
                called.entry(text).or_default().extend(sorts.filter(fits));
            }
        }
        Ok(called)
    }

    /// Adds the versions and views of products, and the properties of observed environments.
    pub fn add_depth(&self, products: &mut [&mut Found]) -> Result<(), StoreError> {
        let iris = || products.iter().map(|found| format!("<{}>", found.iri));
        let of_product =
            "?version arm:Product_version.of_product ?key ; arm:Product_version.id ?id .";
        let of_version = "?view arm:Product_view_definition.defined_version ?version .";
        let pattern = format!("{of_product} {}", self.by_others("?version"));
        let versions = self.rows(iris(), ["?version", "?id"], &pattern)?;
        let pattern = format!(
            "{of_product} {of_version} ?view arm:Product_view_definition.id ?name ; \
             arm:Product_view_definition.initial_context ?context . \
             ?context arm:View_definition_context.application_domain ?domain ; \
             arm:View_definition_context.life_cycle_stage ?stage \
             OPTIONAL {{ ?context arm:View_definition_context.description ?about }} {}",
            self.by_others("?view")
        );
        let views =
            self.rows(iris(), ["?view", "?id", "?name", "?domain", "?stage", "?about"], &pattern)?;
        let pattern = format!(
            "{of_product} {of_version} ?property arm:Assigned_property.described_element ?view ; \
             arm:Assigned_property.name ?name {}",
            self.by_others("?property")
        );
        let observed = products.iter().filter(|found| found.stored.sort == Sort::Environment);
        let properties =
            self.rows(observed.map(|it| format!("<{}>", it.iri)), ["?name"], &pattern)?;
        let (keyed_version, keyed_view) = (self.folder("version"), self.folder("view"));
        for Found { iri, stored } in products.iter_mut().map(|found| &mut **found) {
            let own = versions
                .get(iri)
                .into_iter()
                .flatten()
                .filter(|[it, _]| it.starts_with(&keyed_version));
            stored.versions = own.map(|[_, id]| (id.clone(), Vec::new())).collect();
            for [view, version, id, domain, stage, about] in
                views.get(iri).into_iter().flatten().cloned()
            {
                if let Some(views) =
                    stored.versions.get_mut(&version).filter(|_| view.starts_with(&keyed_view))
                {
                    views.push(View {
                        id,
                        domain,
                        stage,
                        description: Some(about).filter(|it| !it.is_empty()),
                    });
                }
            }
            stored.properties =
                properties.get(iri).into_iter().flatten().map(|[it]| it.clone()).collect();
        }
        Ok(())
    }
}

fn entity(family: Family) -> &'static str {
    match family {
        Family::Location => "Location",
        Family::Class => "Class",
        _ => "Product",
    }
}

fn sort<'a>(types: impl Iterator<Item = &'a String>) -> Sort {
    let entities: Vec<_> = types.filter_map(|it| it.strip_prefix(vocab::ARM)).collect();
    SORTS.into_iter().find(|sort| entities.contains(&sort.entities()[0])).unwrap_or_default()
}

fn several(family: Family, ids: &[String]) -> String {
    match ids {
        [only] => format!(
            "is the {} {}, whose key is not unique in its source",
            family.singular(),
            quoted(only)
        ),
        _ => format!("could be any of the stored {} {}; give an id", family.plural(), listed(ids)),
    }
}
