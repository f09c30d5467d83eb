//! Identifiers that are assigned to an object instead of being its attribute.

use crate::arm::{Model, ObjectId};

/// The role under which an ARM-level export assigns a location its id.
pub(crate) const LOCATION_ID_ROLE: &str = "location id";

/// Roles that say no more than "this is its id".
const PLAIN_ROLES: [&str; 8] = [
    LOCATION_ID_ROLE,
    "id",
    "identifier",
    "identification",
    "location identifier",
    "location identification",
    "location identification code",
    "",
];

/// An ARM location has no id, and PLCS files leave the ids of products empty too. Such an object
/// takes the identifier that has a plain role, or else the only one that it is assigned.
pub(super) fn take_ids_from_assignments(model: &mut Model) {
    let assignments = model.referrers("Identification_assignment", "items");
    let keyed = ["Location", "Product", "Product_version", "Organization"];
    for id in keyed.iter().flat_map(|entity| model.all(entity)).collect::<Vec<_>>() {
        if model[id].text("id").is_some() {
            continue;
        }
        let usable: Vec<ObjectId> = (assignments.of(id).iter().copied())
            .filter(|&it| model[it].text("identifier").is_some() && !is_alias(model, it))
            .collect();
        let with_role = |role: &&str| usable.iter().find(|&&it| model[it].says("role", role));
        let plain = PLAIN_ROLES.iter().find_map(with_role);
        let Some(&chosen) = plain.or(usable.first().filter(|_| usable.len() == 1)) else {
            continue;
        };
        let identifier = model[chosen].text("identifier").unwrap_or_default().to_owned();
        model[id].set("id", identifier);
        if model[id].is("Location") && plain.is_some() && model[chosen].get("description").is_none()
        {
            // It only stood in for the MIM's attribute.
            model[chosen].attributes.retain(|(_, value)| value.object() != Some(id));
        }
    }
}

pub(super) fn name_aliases(model: &mut Model) {
    for id in model.all("Identification_assignment") {
        if is_alias(model, id) {
            model[id].also("Alias_identification");
            model[id].set("role", "alias");
        }
    }
}

fn is_alias(model: &Model, assignment: ObjectId) -> bool {
    model[assignment].is("Alias_identification") || model[assignment].says("role", "alias")
}
