//! How long a property may be outside a limit.

use crate::arm::findings::Findings;
use crate::arm::model::Referrers;
use crate::arm::units::Units;
use crate::arm::{Model, ObjectId};

/// The name of an item, or the last word in the name of a property, that gives an allowance.
pub(crate) const ALLOWANCE: &str = "allowance";

/// Gives each statement of a limit its allowance in seconds.
pub(super) fn add(model: &mut Model, units: &Units, findings: &mut Findings) {
    let views = model.all("Environment_definition_view");
    if views.is_empty() {
        return;
    }
    let properties = model.referrers("Assigned_property", "described_element");
    let statements = model.referrers("Property_definition_representation", "sg:property");
    for siblings in views.into_iter().map(|view| properties.of(view)) {
        for &property in siblings {
            let limits: Vec<_> =
                statements.of(property).iter().copied().filter(|&it| is_limit(model, it)).collect();
            let shared = shared(model, property, siblings, &statements);
            for statement in limits {
                let own = named_items(model, statement);
                let items = if own.is_empty() { &shared } else { &own };
                let seconds = items.iter().filter_map(|&it| seconds(model, it, units, findings));
                let least = seconds.min_by(f64::total_cmp);
                model[statement].extend("sg:allowance", least);
            }
        }
    }
}

fn is_limit(model: &Model, statement: ObjectId) -> bool {
    let mut items = model[statement].links("sg:item");
    items.any(|it| model[it].get("sg:lower").or(model[it].get("sg:upper")).is_some())
}

fn named_items(model: &Model, statement: ObjectId) -> Vec<ObjectId> {
    model[statement].links("sg:item").filter(|&it| model[it].says("name", ALLOWANCE)).collect()
}

/// The allowance for those limits of a property that have none of their own: in another of its
/// representations, or else in a property such as "temperature allowance", or else in "allowance".
fn shared(
    model: &Model,
    property: ObjectId,
    siblings: &[ObjectId],
    statements: &Referrers,
) -> Vec<ObjectId> {
    let values =
        |property| statements.of(property).iter().copied().filter(|&it| !is_limit(model, it));
    let key = |property: ObjectId| model[property].text("sg:propertyKey").unwrap_or_default();
    let of_property = |name: &str| -> Vec<ObjectId> {
        let statements = siblings.iter().filter(|&&it| key(it) == name).flat_map(|&it| values(it));
        statements.flat_map(|it| model[it].links("sg:item")).collect()
    };
    let beside = values(property).flat_map(|it| named_items(model, it)).collect();
    let choices =
        [beside, of_property(&format!("{} {ALLOWANCE}", key(property))), of_property(ALLOWANCE)];
    choices.into_iter().find(|items| !items.is_empty()).unwrap_or_default()
}

fn seconds(model: &Model, item: ObjectId, units: &Units, findings: &mut Findings) -> Option<f64> {
    let stated = model[item].number("sg:value").zip(model[item].link("sg:unit"));
    let seconds =
        stated.and_then(|(value, unit)| units.seconds(value, unit)).filter(|it| *it >= 0.0);
    if seconds.is_none() {
        findings
            .fault(model[item].origin, "the allowance is not a length of time, so there is none");
    }
    seconds
}
