//! What the current edition of AP239 says otherwise than the modules, or cannot say at all.

pub(super) mod arm;
pub(super) mod mim;

use super::prepare;
use crate::arm::dictionary::Dictionary;
use crate::arm::findings::Findings;
use crate::arm::{MATERIAL_NAME, Model, NO_UNIT, Object, ObjectId, Origin, VIEW_ROLE, Value, tidy};
use std::collections::BTreeMap;
use stepgraph_ontology::builtin;

/// The entities of the material modules, which the edition does not include.
const LACKING: [&str; 6] = [
    "General_material_property",
    "Material_property",
    "Applied_independent_material_property",
    "Material_property_value_representation",
    "Material_property_association",
    "Data_environment",
];

/// Gives an attribute another name.
fn rename(object: &mut Object, old: &str, new: &'static str) {
    object.attributes.iter_mut().filter(|it| it.0 == old).for_each(|it| it.0 = new);
}

/// Restates or drops the objects of entities that the edition lacks at both levels.
pub(super) fn replace_lacking(model: &mut Model, dictionary: &Dictionary, findings: &mut Findings) {
    tidy::regularize(model, dictionary);
    prepare::move_materials_to_views(model);
    state_materials_as_properties(model);
    state_subsets_only(model);
    for id in model.all("Material_property_value_representation") {
        if model.leads_to(id, "definition", "Assigned_property") {
            model[id].also("Property_representation");
        } else {
            model[id].entities.retain(|entity| *entity != "Property_definition_representation");
            model[id].also("Independent_property_representation");
            rename(&mut model[id], "definition", "property");
        }
    }
    let mut counts = BTreeMap::<_, usize>::new();
    let mut is_lacking = BTreeMap::new();
    for object in &mut model.objects {
        let mut last = None;
        object.entities.retain(|&mut entity| {
            // An added module is no part of AP239.
            let lacks =
                || LACKING.contains(&entity) || builtin::arm().find_entity(entity).is_none();
            let is_lacking = *is_lacking.entry(entity).or_insert_with(lacks);
            last = Some(entity).filter(|_| is_lacking).or(last);
            !is_lacking
        });
        if let Some(entity) = last {
            object.remove("environment_condition");
            *counts.entry((entity, object.is_dropped())).or_default() += 1;
        }
    }
    findings.remarks.extend(counts.into_iter().map(|((entity, is_dropped), count)| {
        let fate = if is_dropped { "left out" } else { "written as the more general entity" };
        format!("{count} {entity} {fate}: the current edition has no such entity")
    }));
    tidy::regularize(model, dictionary);
}

/// The pattern that CAD systems use for a material's name.
fn state_materials_as_properties(model: &mut Model) {
    let materials = model.all("Material_identification");
    let context = model.add("Representation_context", Origin::Source, []);
    for id in materials {
        let material = model[id].take();
        let mut add =
            |entity, attributes: Vec<_>| model.add(entity, material.origin, attributes).into();
        let name = material.text("material_name").unwrap_or_default();
        let item = add(
            "String_representation_item",
            vec![("name", name.into()), ("string_value", name.into())],
        );
        let rep: Value = add(
            "Representation",
            vec![
                ("name", MATERIAL_NAME.into()),
                ("context_of_items", context.into()),
                ("items", item),
            ],
        );
        for element in material.links("items") {
            let names =
                [("name", "material property".into()), ("description", MATERIAL_NAME.into())];
            let property = add(
                "Assigned_property",
                [&names[..], &[("described_element", element.into())]].concat(),
            );
            add("Property_representation", vec![("definition", property), ("rep", rep.clone())]);
        }
    }
}

/// The edition has one relationship between classes. Equal classes are each other's subsets.
fn state_subsets_only(model: &mut Model) {
    for id in [model.all("Proper_subset"), model.all("Same_membership")].concat() {
        let old = model[id].take();
        for [subset, superset] in [["subset", "superset"], ["set_1", "set_2"], ["set_2", "set_1"]] {
            if let Some((subset, superset)) = old.link(subset).zip(old.link(superset)) {
                model.add(
                    "Subset",
                    old.origin,
                    [("subset", subset.into()), ("superset", superset.into())],
                );
            }
        }
    }
}

/// Mends what the edition's selects and rules would object to at both levels.
pub(super) fn fit(model: &mut Model, findings: &mut Findings) {
    let members = [
        ("Observed_environment_assignment", "item"),
        ("Environment_assignment", "item"),
        ("Product_group_membership", "member"),
    ];
    let mut moved = 0;
    for (entity, attribute) in members {
        for id in model.all(entity) {
            let view =
                model.follow(id, attribute).filter(|it| !it.is("Environment_definition_view"));
            if let Some(version) = view.and_then(|view| view.link("defined_version")) {
                let view = view.and_then(|view| view.text("id")).unwrap_or_default().into();
                let named =
                    [("identifier", view), ("role", VIEW_ROLE.into()), ("items", id.into())];
                model.add("Identification_assignment", Origin::Source, named);
                model[id].set(attribute, version);
                moved += 1;
            }
        }
    }
    findings.remarks.extend((moved > 0).then(|| {
        format!("{moved} assignments to a view are written for its version, with the id of the view: the current edition allows no view there")
    }));
    // Erratum E1: the attributes have each other's types.
    for id in model.all("Observed_environment_to_definition_view") {
        for (name, _) in &mut model[id].attributes {
            *name = match *name {
                "defined_environment_view" => "observed_environment_view",
                "observed_environment_view" => "defined_environment_view",
                other => other,
            };
        }
    }
    give_contexts_units(model);
}

/// A rule asks that a number with no unit of its own has a context with one.
fn give_contexts_units(model: &mut Model) {
    let mut unit = None;
    for id in model.all("Representation") {
        let is_bare = |item: ObjectId| model[item].is("Numerical_item_with_global_unit");
        let needs_unit = model[id].links("items").chain(model.parts_of_items(id)).any(is_bare);
        let context = model[id].link("context_of_items").filter(|_| needs_unit);
        if let Some(context) = context.filter(|&it| model[it].get("units").is_none()) {
            let attributes = [("name", NO_UNIT.into()), ("si_unit", false.into())];
            let unit = *unit.get_or_insert_with(|| {
                model.add("Context_dependent_unit", Origin::Source, attributes)
            });
            model.push(context, "units", unit);
        }
    }
}
