//! Folds the seven objects that state a reading in a STEP file into one reading.

use super::dictionary::Dictionary;
use super::findings::Findings;
use super::logs::{Channels, Separated};
use super::model::Referrers;
use super::{Model, Object, ObjectId, says};
use jiff::Timestamp;
use rustc_hash::FxHashSet;
use stepgraph_series as series;

pub(crate) const OBSERVED_AT: &str = "observed at";
const DATE_ASSIGNMENT: &str = "Date_or_date_time_assignment";
const STATEMENT: &str = "Property_definition_representation";

/// Makes a reading of every value of an observed environment's properties, and drops the objects
/// that then say nothing more. Returns the readings, with their numbers among the model's channels.
pub(super) fn fold(
    model: &mut Model,
    dictionary: &Dictionary,
    separated: Separated,
    findings: &mut Findings,
) -> Vec<(u32, series::Reading)> {
    let statements = model.all(STATEMENT).into_iter();
    let statements: Vec<_> =
        statements.filter_map(|id| Some((id, observed(model, id, findings)?))).collect();
    if statements.is_empty() {
        return Vec::new();
    }
    let dates = model.referrers(DATE_ASSIGNMENT, "items");
    let mentioned = mentioned(model, dictionary);
    let (mut channels, mut readings) = (Channels::new(model, separated), Vec::new());
    let (mut released, mut untimed) = (FxHashSet::default(), FxHashSet::default());
    for (statement, (property, view)) in statements {
        let values = values(model, statement);
        let Some(representation) = model[statement].link("rep").filter(|_| !values.is_empty())
        else {
            let message = "the observed property's representation has no value to read";
            findings.fault(model[statement].origin, message);
            continue;
        };
        let times = times(model, &dates, [representation, statement, property, view]);
        untimed.extend((times == [None]).then_some(property));
        let plain = is_plain(model, statement, representation, &mentioned);
        let (stated_by, origin) = ((!plain).then_some(statement), model[statement].origin.number());
        for (value, unit) in values {
            for &time in &times {
                let log = channels.log(model, statement, property, time);
                let reading = series::Reading { time, value: value.clone(), origin };
                readings.push((channels.number(log, unit, stated_by), reading));
            }
        }
        if plain {
            model[statement].take();
            released.insert(representation);
        }
    }
    for kept in model.iter().filter_map(|(_, object)| object.link("rep")) {
        released.remove(&kept);
    }
    for representation in released {
        model[representation].take();
    }
    let names = untimed.into_iter().map(|it| model[it].text("name").unwrap_or_default().to_owned());
    findings.remark_on("properties with readings that have no 'observed at' time", names.collect());
    channels.finish(model, findings);
    readings
}

/// The property and the view, if the statement is about an observed environment's view.
fn observed(
    model: &Model,
    statement: ObjectId,
    findings: &mut Findings,
) -> Option<(ObjectId, ObjectId)> {
    let property = model[statement].link("sg:property")?;
    let element = model[property].link("described_element")?;
    if model[element].is("Observed_environment")
        || model[element].is("Observed_environment_version")
    {
        let message = "only a view of an observed environment has readings, so this is not one";
        findings.fault(model[statement].origin, message);
    }
    model[element].is("Observed_environment_view").then_some((property, element))
}

/// An observed range counts as its two ends: both were reached.
fn values(model: &Model, statement: ObjectId) -> Vec<(series::Value, Option<ObjectId>)> {
    let items = model[statement].links("sg:item").map(|item| &model[item]);
    let values = items.flat_map(|item| {
        let stated = ["sg:value", "sg:lower", "sg:upper"].into_iter().filter_map(|it| item.get(it));
        stated.filter_map(|value| Some((value.of_reading()?, item.link("sg:unit"))))
    });
    values.collect()
}

/// The 'observed at' times of the first of `carriers` that has any. One that is not a valid time
/// leaves the reading without a time rather than giving it the next carrier's.
fn times(model: &Model, dates: &Referrers, carriers: [ObjectId; 4]) -> Vec<Option<Timestamp>> {
    let times_of = |carrier| {
        let assignments = dates.of(carrier).iter().map(|&id| &model[id]);
        let observed = assignments.filter(|assignment| assignment.says("role", OBSERVED_AT));
        observed.map(|assignment| assignment.time("sg:time")).collect::<Vec<_>>()
    };
    carriers.into_iter().map(times_of).find(|times| !times.is_empty()).unwrap_or_else(|| vec![None])
}

/// Marks the objects that something other than a reading's own structure refers to.
fn mentioned(model: &Model, dictionary: &Dictionary) -> Vec<bool> {
    let mut mentioned = vec![false; model.objects.len()];
    for (_, object) in model.iter() {
        let times_reading = object.says("role", OBSERVED_AT)
            && object.get("sg:time").is_some()
            && object.get("description").is_none();
        if !object.is(STATEMENT) && !times_reading && !dictionary.is_dependent(object) {
            for target in object.attributes.iter().filter_map(|(_, value)| value.object()) {
                mentioned[target.index()] = true;
            }
        }
    }
    mentioned
}

/// Whether a reading says all that the statement does.
fn is_plain(
    model: &Model,
    statement: ObjectId,
    representation: ObjectId,
    mentioned: &[bool],
) -> bool {
    let mut items = model[representation].links("items");
    let (Some(item), None) = (items.next(), items.next()) else { return false };
    let has_none =
        |id: ObjectId, names: &[&str]| names.iter().all(|it| model[id].get(it).is_none());
    let property = model.follow(statement, "sg:property").and_then(|it| it.text("name"));
    let name = model[item].text("name").unwrap_or_default();
    [statement, representation, item].iter().all(|id| !mentioned[id.index()])
        && has_none(statement, &["description", "role", "environment_condition"])
        && has_none(representation, &["id", "description"])
        && model
            .follow(representation, "context_of_items")
            .is_none_or(|it| it.get("accuracies").is_none())
        && is_bare_value(&model[item])
        && ["", "value", "reading", property.unwrap_or_default()].iter().any(|it| says(name, it))
}

fn is_bare_value(item: &Object) -> bool {
    let kinds = [
        "Numerical_item_with_unit",
        "Numerical_item_with_global_unit",
        "String_representation_item",
    ];
    kinds.iter().any(|kind| item.is(kind)) && !item.is("Measure_item_with_precision")
}
