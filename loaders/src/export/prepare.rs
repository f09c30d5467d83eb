//! Restates what a schema cannot hold in a form that it can.

use crate::arm::dictionary::{Count, Dictionary, Kind, Slot};
use crate::arm::findings::Findings;
use crate::arm::units::Units;
use crate::arm::{Model, Object, ObjectId, Origin, tidy};
use crate::mapping::Modules;
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;
use stepgraph_ontology::schema::{AttributeId, Shape};

/// A material must be of something. One that a table only gave properties is of whatever other
/// sources say is made of a material of that name.
pub(super) fn lend_items_to_materials(model: &mut Model) {
    let materials = model.all("Material_identification");
    let name = |model: &Model, id: ObjectId| model[id].text("material_name").map(str::to_owned);
    let mut items = FxHashMap::<_, Vec<ObjectId>>::default();
    for &id in &materials {
        items.entry(name(model, id)).or_default().extend(model[id].links("items"));
    }
    for id in materials {
        if let Some(name) = name(model, id).filter(|_| model[id].get("items").is_none()) {
            model[id].extend("items", items[&Some(name)].iter().copied());
        }
    }
}

/// Leaves out objects that lack a mandatory reference, because it led outside the modules.
pub(super) fn drop_incomplete(model: &mut Model, modules: &Modules, findings: &mut Findings) {
    let arm = modules.arm();
    let is_complete = |object: &Object| {
        modules.dictionary().of(object).all(|entry| {
            entry.attributes.iter().enumerate().all(|(index, slot)| {
                let ty = &arm.attribute(AttributeId { entity: entry.id, index }).ty;
                let may_be_empty = matches!(arm.shape(ty), Shape::Aggregate(all) if all.min == 0);
                may_be_empty || may_be_blank(slot) || object.get(slot.name).is_some()
            })
        })
    };
    let dropped = tidy::drop_incomplete(model, is_complete);
    let mut counts = BTreeMap::<_, usize>::new();
    dropped.into_iter().for_each(|entity| *counts.entry(entity).or_default() += 1);
    findings.remarks.extend(counts.into_iter().map(|(entity, count)| {
        format!("{count} {entity} left out: a mandatory attribute has no value in the ARM layer")
    }));
}

fn may_be_blank(slot: &Slot) -> bool {
    slot.optional || slot.kind == Kind::Text && slot.count == Count::One
}

/// A name is mandatory for a class or a location, of which tables may have given only the id.
pub(super) fn name_by_id(model: &mut Model) {
    for object in model.objects.iter_mut().filter(|it| it.is("Class") || it.is("Location")) {
        if object.get("name").is_none() {
            let id = object.get("id").cloned();
            object.extend("name", id);
        }
    }
}

/// The MIM puts materials on views: an individual's on any one of them (erratum M1), and those of
/// a design or a version on all.
pub(super) fn move_materials_to_views(model: &mut Model) {
    let versions = model.referrers("Product_version", "of_product");
    let views = model.referrers("Product_view_definition", "defined_version");
    let mut made = FxHashMap::default();
    for material in model.all("Material_identification") {
        let items: Vec<ObjectId> = model[material].links("items").collect();
        model[material].remove("items");
        for item in items {
            let is_individual = model[item].is("Product_as_individual");
            if !model[item].is("Product") && !model[item].is("Product_version") {
                model.push(material, "items", item);
                continue;
            }
            let own_versions = if model[item].is("Product") { versions.of(item) } else { &[item] };
            let mut found: Vec<ObjectId> = Vec::new();
            for &version in own_versions {
                match views.of(version) {
                    [] => {
                        found.push(*made.entry(version).or_insert_with(|| add_view(model, version)))
                    }
                    known => found.extend(known),
                }
            }
            if found.is_empty() {
                found.push(*made.entry(item).or_insert_with(|| {
                    let version =
                        model.add("Product_version", Origin::Source, [("of_product", item.into())]);
                    add_view(model, version)
                }));
            }
            found.truncate(if is_individual { 1 } else { found.len() });
            model[material].extend("items", found);
        }
    }
}

fn add_view(model: &mut Model, version: ObjectId) -> ObjectId {
    let product = model.follow(version, "of_product");
    let is_individual = product.is_some_and(|it| it.is("Product_as_individual"));
    let entity =
        if is_individual { "Product_as_individual_view" } else { "Product_view_definition" };
    let context = model.add("View_definition_context", Origin::Source, []);
    model.add(
        entity,
        Origin::Source,
        [("defined_version", version.into()), ("initial_context", context.into())],
    )
}

/// One MIM instance cannot stand for several objects of a list (erratum L6).
pub(super) fn split_embedded_lists(model: &mut Model, modules: &Modules) {
    for (entity, attribute) in modules.embedding_attributes() {
        tidy::split(model, modules.dictionary(), entity, attribute);
    }
}

/// Names the type of measure that each number is written with.
pub(super) fn name_measures(model: &mut Model, units: &Units) {
    for object in model.objects.iter_mut().filter(|it| it.number("value_component").is_some()) {
        let unit = object.link("unit").or(object.link("sg:unit"));
        object.extend("measure", unit.and_then(|unit| units.measure(unit)));
    }
}

/// Makes the model whole again after objects were added or dropped.
pub(super) fn settle(model: &mut Model, dictionary: &Dictionary) {
    tidy::regularize(model, dictionary);
    tidy::drop_unreferenced(model, dictionary);
}
