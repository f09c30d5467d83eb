//! Everything that has a name: what search, suggestions and lists are made from.

use super::{Data, best_names, terms};
use crate::http::Failure;
use oxrdf::NamedNode;
use std::collections::{BTreeMap, HashMap};
use stepgraph_ontology::iri;
use stepgraph_ontology::vocab::{ARM, SG};
use stepgraph_queries::natural_order;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Kind {
    Design,
    Individual,
    Environment,
    Definition,
    Location,
    Class,
    Material,
    Organization,
    Source,
}

impl Kind {
    /// Each subtype comes after its supertype, and overrules it.
    pub const ENTITIES: [(&str, Self); 7] = [
        ("Product", Self::Design),
        ("Product_as_individual", Self::Individual),
        ("Observed_environment", Self::Environment),
        ("Environment_definition", Self::Definition),
        ("Location", Self::Location),
        ("Class", Self::Class),
        ("Organization", Self::Organization),
    ];

    pub fn name(self) -> &'static str {
        match self {
            Self::Design => "Product",
            Self::Individual => "Individual",
            Self::Environment => "Observed environment",
            Self::Definition => "Environment definition",
            Self::Location => "Location",
            Self::Class => "Class",
            Self::Material => "Material",
            Self::Organization => "Organization",
            Self::Source => "Source",
        }
    }
}

pub(crate) struct Entry {
    pub kind: Kind,
    pub iri: NamedNode,
    pub id: String,
    pub name: String,
    /// The id and name in lower case.
    searched: String,
}

pub(crate) struct Directory(BTreeMap<Kind, Vec<Entry>>);

impl Directory {
    pub fn read(data: &Data) -> Result<Self, Failure> {
        let mut kinds = HashMap::new();
        for (entity, kind) in Kind::ENTITIES {
            let class = terms([NamedNode::new_unchecked(format!("{ARM}{entity}"))]);
            let members = data.nodes("SELECT ?it FROM sg:armLayer { ?it a ?this }", &class)?;
            kinds.extend(members.into_iter().map(|member| (member, kind)));
        }
        let values_of = |property: String| {
            let text = "SELECT ?it ?value FROM sg:armLayer { ?it ?this ?value }";
            let rows = data.rows(text, &terms([NamedNode::new_unchecked(property)]));
            rows.map(|rows| best_names(&rows, "it", "value"))
        };
        // Reading one property from end to end is far quicker than a look-up for each thing.
        let (ids, mut names) = (values_of(format!("{SG}id"))?, HashMap::new());
        for entity in ["Product", "Location", "Class", "Organization"] {
            names.extend(values_of(format!("{ARM}{entity}.name"))?);
        }
        let named = kinds.into_iter().map(|(iri, kind)| {
            let (id, name) = (ids.get(iri.as_str()), names.get(iri.as_str()));
            let (id, name) = (id.or(name).cloned(), name.or(id).cloned());
            Entry::new(kind, iri, id.unwrap_or_default(), name.unwrap_or_default())
        });
        let materials = values_of(format!("{ARM}Material_identification.material_name"))?;
        let materials = materials.into_iter().map(|(iri, name)| {
            Entry::new(Kind::Material, NamedNode::new_unchecked(iri), name.clone(), name)
        });
        let source = terms([NamedNode::new_unchecked(format!("{SG}Source"))]);
        let sources = data.nodes("SELECT ?it { ?it a ?this }", &source)?.into_iter().map(|iri| {
            let name = iri::key(iri.as_str().rsplit('/').next().unwrap_or_default());
            Entry::new(Kind::Source, iri, name.clone(), name)
        });
        Ok(Self::sorted(named.chain(materials).chain(sources)))
    }

    fn sorted(entries: impl Iterator<Item = Entry>) -> Self {
        let mut by_kind = BTreeMap::<_, Vec<_>>::new();
        entries.for_each(|entry| by_kind.entry(entry.kind).or_default().push(entry));
        for entries in by_kind.values_mut() {
            entries.sort_by(|a, b| natural_order(a.shown(), b.shown()).then(a.iri.cmp(&b.iri)));
            entries.dedup_by(|a, b| a.kind == Kind::Material && a.name == b.name);
        }
        Self(by_kind)
    }

    pub fn of(&self, kind: Kind) -> &[Entry] {
        self.0.get(&kind).map_or(&[], Vec::as_slice)
    }

    pub fn kinds(&self) -> Vec<Kind> {
        self.0.keys().copied().collect()
    }

    /// The entries that hold every word, in any case: exact matches, then beginnings, then others.
    pub fn search(&self, kinds: &[Kind], text: &str) -> Vec<&Entry> {
        let text = text.trim().to_lowercase();
        let matches = |it: &&Entry| text.split_whitespace().all(|word| it.searched.contains(word));
        let mut found: Vec<_> =
            kinds.iter().flat_map(|&kind| self.of(kind)).filter(matches).collect();
        if !text.is_empty() {
            found.sort_by_cached_key(|entry| {
                let rank = |field: &str| (field != text, !field.starts_with(&text));
                entry.searched.lines().map(rank).min()
            });
        }
        found
    }
}

impl Entry {
    fn new(kind: Kind, iri: NamedNode, id: String, name: String) -> Self {
        Self { searched: format!("{id}\n{name}").to_lowercase(), kind, iri, id, name }
    }

    /// People know products by their ids, and other things by their names.
    pub fn shown(&self) -> &str {
        if self.kind <= Kind::Definition { &self.id } else { &self.name }
    }

    pub fn other_name(&self) -> Option<&str> {
        [&self.id, &self.name].into_iter().map(String::as_str).find(|name| *name != self.shown())
    }
}
