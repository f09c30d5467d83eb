//! Makes ARM-level instances: one for each object.

use super::drafts::{Cell, Drafts};
use crate::arm::{LOCATION_ID_ROLE, Model, Origin};
use crate::mapping::rules::Link;
use rustc_hash::FxHashMap;
use stepgraph_ontology::schema::{Parameter, Schema};

/// The ARM has no attribute for a location's id.
pub(super) fn assign_location_ids(model: &mut Model) {
    for location in model.all("Location") {
        if let Some(id) = model[location].get("id").cloned() {
            let attributes =
                [("identifier", id), ("role", LOCATION_ID_ROLE.into()), ("items", location.into())];
            model.add("Identification_assignment", Origin::Source, attributes);
        }
    }
}

/// Objects go by the names of their entities and attributes, so either edition's schema will do.
pub(super) fn map<'a>(model: &Model, schema: &'a Schema) -> Drafts<'a> {
    let mut drafts = Drafts::new(schema);
    let ids: FxHashMap<_, _> = model.iter().map(|(id, _)| (id, drafts.add())).collect();
    let mut layouts = FxHashMap::default();
    for (id, object) in model.iter() {
        let (entities, links) = layouts.entry(&object.entities).or_insert_with(|| {
            let named = object.entities.iter().filter_map(|name| schema.find_entity(name));
            let entities: Vec<_> = named.map(|entity| entity.id).collect();
            let link = |it: Parameter| (it.name.to_ascii_lowercase(), Link::to(it.attribute));
            (
                entities.clone(),
                schema.parameters_of(&entities).into_iter().map(link).collect::<Vec<_>>(),
            )
        });
        entities.iter().for_each(|&entity| drafts.also(ids[&id], entity));
        for (name, link) in &*links {
            for value in object.values(name) {
                let target = value.object().map(|target| Cell::Instance(ids[&target]));
                drafts.put(ids[&id], link, target.unwrap_or_else(|| Cell::Plain(value.clone())));
            }
            // The ARM has types for a few kinds of measure only.
            if name == "value_component"
                && let Some(measure) = object.text("measure")
                && schema.find_type(measure).is_some()
            {
                drafts.name_type(ids[&id], link.attribute, measure);
            }
        }
    }
    drafts.of_objects = ids;
    drafts
}
