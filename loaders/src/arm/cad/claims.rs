//! Which of a source's triples hold only while no other source outranks or contests it.

use super::designs::is_design;
use crate::arm::triples::{Statements, term};
use crate::arm::{Model, ObjectId, Origin};
use oxrdf::Triple;
use std::collections::{BTreeMap, BTreeSet};

/// Triples by their keys. Of all sources that claim a key, only one may be in the graph.
#[derive(Default)]
pub(in crate::arm) struct Claims(pub BTreeMap<String, Vec<Triple>>);

impl Claims {
    /// The components of each view, and the materials of each version.
    pub fn of(statements: &Statements<'_>) -> Self {
        let (model, names) = (statements.model, statements.names);
        let (mut claims, items) = (Self::default(), term("arm:Material_identification.items"));
        for (id, _) in model.iter() {
            if let Some(view) = assembly_of(statements, id) {
                claims.add(names.iri(view).into_string(), statements, id, |_| true);
            }
            for holder in holders_of(model, id) {
                // A material of several versions is claimed for each of them apart.
                let others = model[id].links("items").filter(|&it| holder_of(model, it) != holder);
                let others: Vec<_> = others.map(|it| names.iri(it).into()).collect();
                let is_wanted = |it: &Triple| it.predicate != items || !others.contains(&it.object);
                claims.add(format!("{} materials", names.iri(holder)), statements, id, is_wanted);
            }
        }
        claims
    }

    /// Whether an object is stated in claims alone.
    pub fn include(statements: &Statements<'_>, id: ObjectId) -> bool {
        assembly_of(statements, id).is_some() || !holders_of(statements.model, id).is_empty()
    }

    fn add(
        &mut self,
        key: String,
        statements: &Statements<'_>,
        id: ObjectId,
        is_wanted: impl Fn(&Triple) -> bool,
    ) {
        let triples = self.0.entry(key).or_default();
        statements.describe(id, &mut |triple| triples.extend(Some(triple).filter(&is_wanted)));
        triples.push(statements.provenance(id));
    }
}

/// The view that a usage is claimed for.
fn assembly_of(statements: &Statements<'_>, id: ObjectId) -> Option<ObjectId> {
    let usage =
        Some(&statements.model[id]).filter(|it| it.is("Assembly_component_relationship"))?;
    // Installations are events, which add up from all sources.
    let is_event = usage.get("sg:start").or(usage.get("sg:end")).is_some()
        || matches!(usage.origin, Origin::Row(_));
    if is_event && usage.get("sg:installed").is_some() {
        return None;
    }
    usage.link("relating_view").filter(|&view| !statements.names.is_local(view))
}

/// The versions that a material is claimed for: none, unless it is stated for designs alone.
pub(super) fn holders_of(model: &Model, id: ObjectId) -> BTreeSet<ObjectId> {
    let items = || model[id].links("items");
    if !model[id].is("Material_identification") || !items().all(|it| is_design(model, it)) {
        return BTreeSet::new();
    }
    items().map(|item| holder_of(model, item)).collect()
}

fn holder_of(model: &Model, item: ObjectId) -> ObjectId {
    model[item].link("defined_version").unwrap_or(item)
}
