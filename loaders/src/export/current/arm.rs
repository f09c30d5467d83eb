//! Restates objects with the entities and attributes of the current edition's ARM. This comes last,
//! since the modules know neither. `mapping::from_current` undoes it.

use super::rename;
use crate::arm::dictionary::Dictionary;
use crate::arm::findings::Findings;
use crate::arm::{Model, ObjectId, Origin, USAGE_ID_ROLE, tidy};
use rustc_hash::FxHashMap;

/// The categories that a product's entity says as well.
const IMPLIED_CATEGORIES: [&str; 3] = ["part", "physically realized product", "zone element"];

pub(in crate::export) fn restate(
    model: &mut Model,
    dictionary: &Dictionary,
    findings: &mut Findings,
) {
    drop_categories(model, findings);
    // The edition requires these.
    for (entity, attribute) in
        [("Product", "name"), ("Representation", "name"), ("Product_view_definition", "id")]
    {
        for id in model.all(entity) {
            if model[id].get(attribute).is_none() {
                model.push(id, attribute, "");
            }
        }
    }
    views(model);
    relationships(model);
    values(model);
    for id in model.all("Subset") {
        let subset = model[id].take();
        let ends = [("sub_class", "subset"), ("super_class", "superset")];
        let ends = ends.into_iter().filter_map(|(new, old)| Some((new, subset.get(old)?.clone())));
        model.add("Class_hierarchy", subset.origin, ends);
    }
    for id in model.all("File") {
        if let Some(kind) = model[id].get("contained_data_type").cloned() {
            let kind = model.add("Document_type", Origin::Source, [("product_data_type", kind)]);
            model[id].set("contained_data_type", kind);
        }
    }
    for object in &mut model.objects {
        object.entities.retain(|entity| *entity != "Alias_identification");
    }
    tidy::drop_unreferenced(model, dictionary);
}

fn drop_categories(model: &mut Model, findings: &mut Findings) {
    let mut lost = Vec::new();
    for id in [model.all("Product_category"), model.all("Product_category_assignment")].concat() {
        let dropped = model[id].take();
        if !IMPLIED_CATEGORIES.iter().any(|name| dropped.says("name", name)) {
            lost.extend(dropped.text("name").map(str::to_owned));
        }
    }
    // What was assigned to categories alone goes with them.
    let assignments =
        ["Classification_assignment", "Identification_assignment", "Date_or_date_time_assignment"];
    tidy::drop_incomplete(model, |it| {
        it.get("items").is_some() || !assignments.iter().any(|entity| it.is(entity))
    });
    findings.remark_on(
        "the current edition's ARM has no product categories, so these are left out",
        lost,
    );
}

/// A context has an entity for each way in which it is used.
fn views(model: &mut Model) {
    const CONTEXTS: [(&str, [&str; 2]); 2] = [
        (
            "initial_context",
            ["Initial_view_definition_context", "Initial_part_view_definition_context"],
        ),
        (
            "additional_contexts",
            ["Additional_view_definition_context", "Additional_part_view_definition_context"],
        ),
    ];
    let mut copies = FxHashMap::default();
    for view in model.all("Product_view_definition") {
        if model.leads_to(view, "defined_version", "Part_version") {
            model[view].also("Part_view_definition");
        }
        if let Some(version) = model[view].link("defined_version")
            && model[view].is("Product_as_individual_view")
            && !model[version].is("Product_as_planned")
        {
            model[version].also("Product_as_realized");
        }
        for (attribute, entities) in CONTEXTS {
            let entity = entities[usize::from(model[view].is("Part_view_definition"))];
            let contexts: Vec<ObjectId> = model[view].links(attribute).collect();
            model[view].remove(attribute);
            for context in contexts {
                let copy = *copies.entry((context, entity)).or_insert_with(|| {
                    let copy = model.duplicate(context);
                    model[copy].also(entity);
                    // These are written in selects, which have no blank.
                    model[copy].attributes.extend(
                        ["application_domain", "life_cycle_stage"].map(|it| (it, "".into())),
                    );
                    copy
                });
                model.push(view, attribute, copy);
            }
        }
    }
}

fn relationships(model: &mut Model) {
    for id in model.all("View_definition_relationship") {
        let object = &mut model[id];
        if object.is("Assembly_component_relationship") {
            object.entities.retain(|it| {
                !["View_definition_relationship", "View_definition_usage"].contains(it)
            });
            if object.entities.len() == 1 {
                object.also("Promissory_usage");
            }
            if let Some(identifier) = object.text("id").map(str::to_owned) {
                let attributes = [
                    ("identifier", identifier.into()),
                    ("role", USAGE_ID_ROLE.into()),
                    ("items", id.into()),
                ];
                model.add("Identification_assignment", Origin::Source, attributes);
            }
        } else if object.entities.len() == 1 {
            // The plain relationship is abstract.
            object.also("View_definition_usage");
        }
    }
    for id in [
        model.all("Property_definition_representation"),
        model.all("Independent_property_representation"),
    ]
    .concat()
    {
        for (old, new) in
            [("role", "name"), ("property", "definition"), ("rep", "used_representation")]
        {
            rename(&mut model[id], old, new);
        }
    }
}

fn values(model: &mut Model) {
    for id in model.all("Value_limit") {
        let value = model.follow(id, "limit").map(|it| it.attributes.clone()).unwrap_or_default();
        let name = model[id].get("limit_qualifier").cloned().map(|it| ("name", it));
        let qualifier = model.add("Pre_defined_type_qualifier", Origin::Source, name);
        let limit = &mut model[id];
        limit.remove("limit");
        limit.attributes.extend(
            value.into_iter().filter(|it| ["unit", "value_component", "measure"].contains(&it.0)),
        );
        limit.push("qualifiers", qualifier);
    }
    // A rule asks that every value is an item of a representation, also the ends of a range.
    for id in model.all("Representation") {
        let parts = model.parts_of_items(id);
        model[id].extend("items", parts);
    }
}
