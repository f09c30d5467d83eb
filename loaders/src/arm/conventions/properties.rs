//! What the MIM fixes about properties and their values, and the ARM leaves free.

use crate::arm::{Model, Value};
use rustc_hash::FxHashMap;

/// The description of a property that gives a material's name.
pub(crate) const MATERIAL_NAME: &str = "material name";

/// The unit that an export gives a context where a rule demands one, and its numbers have none.
pub(crate) const NO_UNIT: &str = "no unit stated";

pub(super) fn drop_stand_in_units(model: &mut Model) {
    for context in model.all("Numerical_representation_context") {
        if model.follow(context, "units").is_some_and(|unit| unit.says("name", NO_UNIT)) {
            model[context].remove("units");
        }
    }
}

/// The name of an applied property is derived, so an ARM-level file has `*` for it.
pub(super) fn name_applied_properties(model: &mut Model) {
    for id in model.all("Applied_independent_property") {
        let base = model.follow(id, "base_independent_property");
        if model[id].text("name").is_none()
            && let Some(name) = base.and_then(|base| base.get("property_type")).cloned()
        {
            model[id].set("name", name);
        }
    }
}

/// The MIM tells the ends of a range apart by their names.
pub(super) fn name_range_ends(model: &mut Model) {
    for range in [model.all("Value_range"), model.all("Value_range_with_global_unit")].concat() {
        for (attribute, name) in [("lower_limit", "lower limit"), ("upper_limit", "upper limit")] {
            if let Some(end) = model[range].link(attribute)
                && model[end].text("name") != Some(name)
            {
                let named = model.duplicate(end);
                model[named].set("name", name);
                model[range].set(attribute, named);
            }
        }
    }
}

/// A number or a truth value that stands as a string item becomes text.
pub(super) fn spell_literals(model: &mut Model) {
    for item in model.all("String_representation_item") {
        let text = match model[item].get("string_value") {
            Some(Value::Real(number)) => number.to_string(),
            Some(Value::Boolean(truth)) => truth.to_string(),
            _ => continue,
        };
        model[item].set("string_value", text);
    }
}

/// The MIM has no mark for a representation of values, or for its context, so its items decide.
pub(super) fn mark_numerical_representations(model: &mut Model) {
    let mut numerical_contexts = FxHashMap::default();
    for id in model.all("Representation") {
        let Some(context) = model[id].link("context_of_items") else { continue };
        if model[context].is("Numerical_representation_context") {
            model[id].also("Property_value_representation");
        } else if model[id].links("items").any(|item| model[item].is("Measure_item")) {
            let numerical = *numerical_contexts.entry(context).or_insert_with(|| {
                let copy = model.duplicate(context);
                model[copy].also("Numerical_representation_context");
                copy
            });
            model[id].set("context_of_items", numerical);
            model[id].also("Property_value_representation");
        }
    }
}
