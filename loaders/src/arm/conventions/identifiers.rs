//! Identifiers that are assigned to an object instead of being its attribute.

use crate::arm::{Model, ObjectId};

/// The role under which an ARM-level export assigns a location its id.
pub(crate) const LOCATION_ID_ROLE: &str = "location id";

/// The same for the use of a component, which has no id in the current edition.
pub(crate) const USAGE_ID_ROLE: &str = "usage id";

/// The role under which an assignment to a version names the view that it is meant for. The
/// current edition allows no view there.
pub(crate) const VIEW_ROLE: &str = "id of the item's view";

/// The PLCS classes of identifiers that say what kind of thing they identify, the most special first.
const CODES: [&str; 5] = [
    "serial identification code",
    "product as individual identification code",
    "part identification code",
    "version identification code",
    "organization identification code",
];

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
/// takes the identifier that has a plain role, or else its identification code, or else the only
/// one that is no name, or else the only one.
pub(super) fn take_ids_from_assignments(model: &mut Model) {
    let assignments = model.referrers("Identification_assignment", "items");
    let keyed = [
        "Location",
        "Product",
        "Product_version",
        "Organization",
        "Product_view_definition",
        "Product_group",
    ];
    for id in keyed.iter().flat_map(|entity| model.all(entity)).collect::<Vec<_>>() {
        if model[id].text("id").is_some() {
            continue;
        }
        let usable: Vec<ObjectId> = (assignments.of(id).iter().copied())
            .filter(|&it| model[it].text("identifier").is_some() && !is_alias(model, it))
            .collect();
        let with_role = |role: &&str| usable.iter().find(|&&it| model[it].says("role", role));
        let plain = PLAIN_ROLES.iter().find_map(with_role);
        let is_code = |it: &&ObjectId| has_role_ending(model, **it, " identification code");
        let code = CODES.iter().find_map(with_role).or_else(|| usable.iter().find(is_code));
        let only =
            || only(usable.iter().filter(|&&it| !is_name(model, it))).or(only(usable.iter()));
        // Views and groups need no id, so they take none that is not clearly meant as one.
        let may_lack = model[id].is("Product_view_definition") || model[id].is("Product_group");
        let Some(&chosen) = (if may_lack { code } else { plain.or(code).or_else(only) }) else {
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

fn only<T>(mut all: impl Iterator<Item = T>) -> Option<T> {
    all.next().filter(|_| all.next().is_none())
}

/// PLCS files give a name as an identifier of the class 'Name', or 'Organization name' and the like.
pub(super) fn take_names_from_assignments(model: &mut Model) {
    const NAMED: [&str; 4] = ["Product", "Location", "Organization", "Product_view_definition"];
    for assignment in model.all("Identification_assignment") {
        let name = model[assignment].text("identifier").filter(|_| is_name(model, assignment));
        let Some(name) = name.map(str::to_owned) else { continue };
        for item in model[assignment].links("items").collect::<Vec<_>>() {
            if NAMED.iter().any(|entity| model[item].is(entity))
                && model[item].text("name").is_none()
            {
                model[item].set("name", name.as_str());
            }
        }
    }
}

fn is_name(model: &Model, assignment: ObjectId) -> bool {
    model[assignment].says("role", "name") || has_role_ending(model, assignment, " name")
}

fn has_role_ending(model: &Model, assignment: ObjectId, ending: &str) -> bool {
    let role = model[assignment].text("role").unwrap_or_default();
    role.to_ascii_lowercase().replace('_', " ").ends_with(ending)
}

pub(super) fn narrow_to_views(model: &mut Model) {
    let mut views = None;
    for naming in model.all("Identification_assignment") {
        let assignment =
            model[naming].link("items").filter(|_| model[naming].says("role", VIEW_ROLE));
        let Some(assignment) = assignment else { continue };
        let attribute =
            if model[assignment].is("Product_group_membership") { "member" } else { "item" };
        let views = views
            .get_or_insert_with(|| model.referrers("Product_view_definition", "defined_version"));
        let of_version =
            model[assignment].link(attribute).map_or(&[][..], |version| views.of(version));
        let is_named =
            |view: &&ObjectId| model[**view].text("id") == model[naming].text("identifier");
        if let Some(&view) = only(of_version.iter().filter(is_named)) {
            model[assignment].set(attribute, view);
            model[naming].take();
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
