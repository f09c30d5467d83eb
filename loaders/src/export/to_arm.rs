//! Makes ARM-level instances: one for each object.

use super::drafts::{Cell, Drafts};
use crate::arm::{LOCATION_ID_ROLE, Model, Origin};
use crate::mapping::Modules;
use crate::mapping::rules::Link;
use rustc_hash::FxHashMap;
use stepgraph_ontology::schema::AttributeId;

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

pub(super) fn map<'a>(model: &Model, modules: &'a Modules) -> Drafts<'a> {
    let mut drafts = Drafts::new(modules.arm());
    let ids: FxHashMap<_, _> = model.iter().map(|(id, _)| (id, drafts.add())).collect();
    for (id, object) in model.iter() {
        for entry in modules.dictionary().of(object) {
            drafts.also(ids[&id], entry.id);
            for (index, slot) in entry.attributes.iter().enumerate() {
                let link = Link::to(AttributeId { entity: entry.id, index });
                for value in object.values(slot.name) {
                    let target = value.object().map(|target| Cell::Instance(ids[&target]));
                    drafts.put(
                        ids[&id],
                        &link,
                        target.unwrap_or_else(|| Cell::Plain(value.clone())),
                    );
                }
                // The ARM has types for two kinds of measure only.
                if slot.name == "value_component"
                    && let Some(measure) = object.text("measure")
                    && modules.arm().find_type(measure).is_some()
                {
                    drafts.name_type(ids[&id], link.attribute, measure);
                }
            }
        }
    }
    drafts.of_objects = ids;
    drafts
}
