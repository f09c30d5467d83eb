//! An organization's ways of naming a place.

use crate::arm::{Model, ObjectId};
use rustc_hash::FxHashMap;

const REPRESENTATIONS: &str = "alternative_location_representations";
const IDENTIFICATIONS: &str = "location_identifications";

/// Erratum L6: the MIM states "building 5, room 12" as two representations, which belong together.
pub(super) fn merge_organization_representations(model: &mut Model) {
    for location in model.all("Location") {
        let mut merged = FxHashMap::<ObjectId, ObjectId>::default();
        let mut kept = Vec::new();
        for representation in model[location].links(REPRESENTATIONS).collect::<Vec<_>>() {
            let Some(organization) = model[representation].link("organization_for_location") else {
                kept.push(representation);
                continue;
            };
            let stated = |&it: &ObjectId| {
                model[it].text("identification_type").or(model[it].text("location_value")).is_some()
            };
            let identifications: Vec<_> =
                model[representation].links(IDENTIFICATIONS).filter(stated).collect();
            let first = *merged.entry(organization).or_insert_with(|| {
                model[representation].remove(IDENTIFICATIONS);
                kept.push(representation);
                representation
            });
            model[first].extend(IDENTIFICATIONS, identifications);
        }
        model[location].remove(REPRESENTATIONS);
        model[location].extend(REPRESENTATIONS, kept);
    }
}
