//! From a material to the values that describe it.

use crate::arm::findings::Findings;
use crate::arm::model::Referrers;
use crate::arm::units::Units;
use crate::arm::{Model, ObjectId, says};

/// The name that CAD systems give every property of a material; its description says which it is.
const CAD_PROPERTY: &str = "material property";

pub(super) fn add_values(model: &mut Model, units: &Units, findings: &mut Findings) {
    for id in model.all("Material_property_association") {
        let ends =
            model[id].link("described_material").zip(model[id].link("associated_property_value"));
        if let Some((material, value)) = ends {
            model[material].push("sg:materialValue", value);
        }
    }
    let associated = model.referrers("Material_identification", "sg:materialValue");
    let materials = model.referrers("Material_identification", "items");
    let usages = model.referrers("View_definition_relationship", "related_view");
    for statement in model.all("Property_definition_representation") {
        let Some(property) = model[statement].link("sg:property") else { continue };
        if model[property].says("name", CAD_PROPERTY) {
            label_cad_property(model, property, statement);
        } else if !model[property].is("Material_property") {
            continue;
        }
        check_density(model, property, statement, units, findings);
        if let Some(element) = model[property].link("described_element")
            && associated.of(statement).is_empty()
        {
            for material in described(model, element, &materials, &usages) {
                model[material].push("sg:materialValue", statement);
            }
        }
    }
}

/// The materials that a material property of `element` is about, where nothing says so outright.
fn described(
    model: &Model,
    element: ObjectId,
    materials: &Referrers,
    usages: &Referrers,
) -> Vec<ObjectId> {
    let name = |material: &ObjectId| model[*material].text("material_name");
    let product = model.product_of(element);
    let individual = product.filter(|&it| model[it].is("Product_as_individual"));
    let own = materials.of(individual.unwrap_or(element));
    if let Some(first) = own.first() {
        // With several materials there is no telling which one is meant.
        return if own.iter().all(|it| name(it) == name(first)) {
            own.to_vec()
        } else {
            Vec::new()
        };
    }
    // The element may be the raw material that parts are made from.
    let raw_material = product.and_then(|it| model[it].text("id").or(model[it].text("name")));
    let parts = usages.of(element).iter().filter_map(|&usage| model[usage].link("relating_view"));
    let candidates = parts.flat_map(|part| materials.of(part).iter().copied());
    candidates.filter(|it| raw_material.is_some() && name(it) == raw_material).collect()
}

fn label_cad_property(model: &mut Model, property: ObjectId, statement: ObjectId) {
    let representation = model.follow(statement, "rep").and_then(|it| it.text("name"));
    if let Some(label) = representation.or(model[property].text("description")).map(str::to_owned) {
        model[property].set("rdfs:label", label);
    }
}

fn check_density(
    model: &Model,
    property: ObjectId,
    statement: ObjectId,
    units: &Units,
    findings: &mut Findings,
) {
    let label = model[property].text("rdfs:label").unwrap_or_default();
    if !["density", "mass density", "density of part"].iter().any(|name| says(label, name)) {
        return;
    }
    for item in model[statement].links("sg:item").map(|id| &model[id]) {
        if let Some(unit) = item.link("sg:unit").filter(|&unit| !units.is_density(unit)) {
            let symbol = model[unit].text("sg:symbol").unwrap_or_default();
            let message = format!(
                "the density's unit, {symbol}, is not a mass per volume; the value is kept as written"
            );
            findings.fault(item.origin, message);
        }
    }
}
