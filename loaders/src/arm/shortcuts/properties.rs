//! From a property straight to its values and limits.

use super::allowances::ALLOWANCE;
use crate::arm::findings::Findings;
use crate::arm::{Model, ObjectId};
use rustc_hash::FxHashSet;

/// Everything reached from `start` by these attributes, at any depth, each once.
pub(super) fn descend(model: &Model, start: ObjectId, attributes: &[&str]) -> Vec<ObjectId> {
    let mut seen = FxHashSet::from_iter([start]);
    let mut reached = vec![start];
    let mut next = 0;
    while let Some(&id) = reached.get(next) {
        let parts = attributes.iter().flat_map(|name| model[id].links(name));
        reached.extend(parts.filter(|part| seen.insert(*part)));
        next += 1;
    }
    reached.remove(0);
    reached
}

pub(super) fn add_items(model: &mut Model) {
    for id in model.all("Assigned_property") {
        let key = model[id].text("name").unwrap_or_default().trim().to_lowercase();
        model[id].push("sg:propertyKey", key);
    }
    for id in model.ids() {
        let Some(representation) = model[id].link("rep") else { continue };
        let property = model[id].link("definition").or(model[id].link("property"));
        let mut items = descend(model, representation, &["items", "values"]);
        items.retain(|&item| !model[item].is("Value_list") && !model[item].is("Value_set"));
        model[id].extend("sg:property", property);
        model[id].extend("sg:item", items);
    }
}

pub(super) fn add_limits(model: &mut Model, findings: &mut Findings) {
    let statements = model.referrers("Property_definition_representation", "sg:property");
    let mut unlimited = Vec::new();
    for property in model.all("Assigned_property") {
        let Some(element) = model.follow(property, "described_element") else { continue };
        let elsewhere = ["Environment_definition", "Environment_definition_version"];
        let on_view = element.is("Environment_definition_view");
        if !on_view && !elsewhere.iter().any(|entity| element.is(entity)) {
            continue;
        }
        let items = statements.of(property).iter().flat_map(|&it| model[it].links("sg:item"));
        let bounds =
            |&it: &ObjectId| model[it].get("sg:lower").or(model[it].get("sg:upper")).is_some();
        let limits: Vec<ObjectId> = items.filter(bounds).collect();
        if limits.is_empty() {
            if model[property].text("sg:propertyKey").is_some_and(|it| it.ends_with(ALLOWANCE)) {
                continue;
            }
            unlimited.push(model[property].text("name").unwrap_or_default().to_owned());
        } else if on_view {
            model[property].extend("sg:limit", limits);
        } else {
            let message = "limits apply only on a view of the definition, so these are not used";
            findings.fault(model[property].origin, message);
        }
    }
    findings.remark_on("properties of definitions that have no range or limit", unlimited);
}
