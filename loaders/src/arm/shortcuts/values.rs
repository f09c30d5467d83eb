//! What each kind of representation item states, in the same four terms.

use super::properties::descend;
use crate::arm::findings::Findings;
use crate::arm::units::Units;
use crate::arm::{Model, Name, ObjectId, says};
use rustc_hash::FxHashSet;

pub(super) fn add(model: &mut Model, units: &Units, findings: &mut Findings) {
    for object in &mut model.objects {
        let value = object.get("value_component").or(object.get("string_value")).cloned();
        object.extend("sg:value", value);
        if object.is("Value_with_unit") {
            let unit = object.link("unit");
            object.extend("sg:unit", unit);
        }
    }
    add_global_units(model, units, findings);
    for id in model.all("Value_with_tolerances") {
        borrow(model, id, "item_value", "sg:value");
    }
    for id in model.all("Value_limit") {
        match model[id].text("limit_qualifier").unwrap_or_default() {
            it if says(it, "minimum") => borrow(model, id, "limit", "sg:lower"),
            it if says(it, "maximum") => borrow(model, id, "limit", "sg:upper"),
            _ => findings.fault(model[id].origin, "the limit is neither a minimum nor a maximum"),
        }
    }
    for id in [model.all("Value_range"), model.all("Value_range_with_global_unit")].concat() {
        add_range(model, id, units, findings);
    }
}

/// States the value and unit of one of an item's parts as the item's own.
fn borrow(model: &mut Model, item: ObjectId, part: Name, term: Name) {
    let Some(part) = model.follow(item, part) else { return };
    let (value, unit) = (part.number("sg:value"), part.link("sg:unit"));
    model[item].extend(term, value);
    if model[item].get("sg:unit").is_none() {
        model[item].extend("sg:unit", unit);
    }
}

fn add_range(model: &mut Model, range: ObjectId, units: &Units, findings: &mut Findings) {
    let origin = model[range].origin;
    borrow(model, range, "lower_limit", "sg:lower");
    borrow(model, range, "upper_limit", "sg:upper");
    let (Some(lower), Some(mut upper)) =
        (model[range].number("sg:lower"), model[range].number("sg:upper"))
    else {
        return findings.fault(origin, "the range lacks a 'lower limit' or an 'upper limit'");
    };
    let upper_unit = model.follow(range, "upper_limit").and_then(|it| it.link("sg:unit"));
    if let Some((from, to)) = upper_unit.zip(model[range].link("sg:unit")) {
        let Some(converted) = units.convert(upper, from, to) else {
            // Without a unit it compares with nothing, so it can never pass a reading in silence.
            model[range].remove("sg:unit");
            return findings.fault(origin, "the units of the range's two ends cannot be compared");
        };
        upper = converted;
        model[range].set("sg:upper", upper);
    }
    if lower > upper {
        findings.fault(origin, format!("the lower limit {lower} is above the upper limit {upper}"));
    }
}

/// Gives items that take their unit from a representation's context that unit.
fn add_global_units(model: &mut Model, units: &Units, findings: &mut Findings) {
    const ITEM: &str = "Numerical_item_with_global_unit";
    let items = model.all(ITEM);
    if items.is_empty() {
        return;
    }
    let mut torn = FxHashSet::default();
    for representation in model.all("Representation") {
        let Some(context) = model.follow(representation, "context_of_items") else { continue };
        let offered: Vec<ObjectId> = context.links("units").collect();
        let parts = ["items", "values", "lower_limit", "upper_limit"];
        for item in descend(model, representation, &parts) {
            let measure = model[item].text("measure");
            if model[item].is(ITEM)
                && let Some(unit) = units.choose(&offered, measure)
            {
                match model[item].link("sg:unit") {
                    None => model[item].push("sg:unit", unit),
                    Some(other) if units.convert(1.0, other, unit) == Some(1.0) => {}
                    Some(_) => torn.extend([item]),
                }
            }
        }
    }
    for item in items {
        model[item].remove("measure");
        if torn.contains(&item) {
            model[item].remove("sg:unit");
            findings.fault(model[item].origin, "the value is used in contexts of different units");
        }
    }
}
