//! Roles and names that are given by classification. Files in the style of the OASIS PLCS templates
//! write '/IGNORE' for these, and assign a class from a reference data library in their place.

use crate::arm::calendar::{END, START};
use crate::arm::{Model, Name, OBSERVED_AT, says};

/// The attributes that a class can stand for.
const CLASSIFIED: [(&str, Name); 15] = [
    ("Identification_assignment", "role"),
    ("Date_or_date_time_assignment", "role"),
    ("Location_assignment", "role"),
    ("Location_relationship", "name"),
    ("Product_relationship", "relation_type"),
    ("Product_version_relationship", "relation_type"),
    ("View_definition_relationship", "relation_type"),
    ("Product_group", "purpose"),
    ("Product_group_relationship", "role"),
    ("Person_in_organization", "role"),
    ("Organization_relationship", "relation_type"),
    ("Organizational_location_identification", "identification_type"),
    ("Assigned_property", "name"),
    ("Independent_property", "property_type"),
    ("Unit", "name"),
];

/// The classes of dates that answers depend on. A planned date is none of them.
const DATE_ROLES: [(&str, &str); 9] = [
    ("date actual start", START),
    ("date actual activity start", START),
    ("date start", START),
    (START, START),
    ("date actual end", END),
    ("date actual activity end", END),
    ("date end", END),
    (END, END),
    ("date actual observation", OBSERVED_AT),
];

pub(super) fn fill_blanks(model: &mut Model) {
    let assignments = model.referrers("Classification_assignment", "items");
    for (entity, attribute) in CLASSIFIED {
        if assignments.is_empty() {
            return;
        }
        for id in model.all(entity) {
            // An applied property has its name from its base, which may be classified itself.
            if model[id].text(attribute).is_some() || model[id].is("Applied_independent_property") {
                continue;
            }
            let classes =
                assignments.of(id).iter().filter_map(|&it| model.follow(it, "assigned_class"));
            let names: Vec<String> =
                classes.filter_map(|it| it.text("name").or(it.text("id"))).map(words).collect();
            let known =
                DATE_ROLES.iter().find(|(class, _)| names.iter().any(|name| says(name, class)));
            let known = known.filter(|_| entity == "Date_or_date_time_assignment").map(|it| it.1);
            if let Some(text) = known.or(names.first().map(String::as_str)) {
                model[id].set(attribute, text);
            }
        }
    }
}

/// `urn:plcs:rdl:std:Date_actual_start` as `Date actual start`.
fn words(class: &str) -> String {
    let is_uri = ["urn:", "http:", "https:"].iter().any(|scheme| class.starts_with(scheme));
    let name = class.rsplit([':', '#', '/']).next().filter(|name| is_uri && !name.is_empty());
    name.unwrap_or(class).replace('_', " ")
}
