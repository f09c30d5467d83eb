//! Readings: folded from the seven objects that state one, and unfolded into them again.

use super::dictionary::Dictionary;
use super::findings::Findings;
use super::model::Referrers;
use super::{Model, Object, ObjectId, Origin, Reading, Value, says};
use jiff::Timestamp;
use jiff::tz::Offset;
use rustc_hash::{FxHashMap, FxHashSet};

const OBSERVED_AT: &str = "observed at";
const DATE_ASSIGNMENT: &str = "Date_or_date_time_assignment";
const STATEMENT: &str = "Property_definition_representation";

/// Makes a reading of every value of an observed environment's properties, and drops the objects
/// that then say nothing more.
pub(super) fn fold(model: &mut Model, dictionary: &Dictionary, findings: &mut Findings) {
    let dates = model.referrers(DATE_ASSIGNMENT, "items");
    let mentioned = mentioned(model, dictionary);
    let mut released = FxHashSet::default();
    let mut untimed = Vec::new();
    for statement in model.all(STATEMENT) {
        let Some((property, view)) = observed(model, statement, findings) else { continue };
        let origin = model[statement].origin;
        let values = values(model, statement);
        let Some(representation) = model[statement].link("rep").filter(|_| !values.is_empty())
        else {
            findings.fault(origin, "the observed property's representation has no value to read");
            continue;
        };
        let times = times(model, &dates, [representation, statement, property, view]);
        if times == [None] {
            untimed.push(model[property].text("name").unwrap_or_default().to_owned());
        }
        let plain = is_plain(model, statement, representation, &mentioned);
        let stated_by = (!plain).then_some(statement);
        for (value, unit) in values {
            for &time in &times {
                let value = value.clone();
                model.add_reading(Reading { property, time, value, unit, stated_by, origin });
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
    let series = model.readings.iter().filter_map(|it| Some((it.property, it.unit?)));
    for (property, unit) in series.collect::<FxHashSet<_>>() {
        model[property].push("sg:readingUnit", unit);
    }
    findings.remark_on("properties with readings that have no 'observed at' time", untimed);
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
fn values(model: &Model, statement: ObjectId) -> Vec<(Value, Option<ObjectId>)> {
    let items = model[statement].links("sg:item").map(|item| &model[item]);
    let values = items.flat_map(|item| {
        let stated = ["sg:value", "sg:lower", "sg:upper"].into_iter().filter_map(|it| item.get(it));
        stated.map(|value| (value.clone(), item.link("sg:unit")))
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

/// States every reading as ARM objects, unless those were kept.
pub(crate) fn unfold(model: &mut Model) {
    let origin = Origin::Source;
    let readings = std::mem::take(&mut model.readings);
    let blank = || [("id", "".into()), ("kind", "".into())];
    let context = model.add("Numerical_representation_context", origin, blank());
    let (mut dates, mut clocks) = (FxHashMap::default(), FxHashMap::default());
    let mut assignments = FxHashMap::default();
    for reading in readings.into_iter().filter(|reading| reading.stated_by.is_none()) {
        let name = ("name", model[reading.property].text("name").unwrap_or_default().into());
        let item = match (reading.value, reading.unit) {
            (value, Some(unit)) => {
                let attributes = [name, ("unit", unit.into()), ("value_component", value)];
                model.add("Numerical_item_with_unit", origin, attributes)
            }
            (text @ Value::Text(_), None) => {
                model.add("String_representation_item", origin, [name, ("string_value", text)])
            }
            (value, None) => model.add(
                "Numerical_item_with_global_unit",
                origin,
                [name, ("value_component", value)],
            ),
        };
        let attributes = [
            ("name", "reading".into()),
            ("context_of_items", context.into()),
            ("items", item.into()),
        ];
        let representation = model.add("Property_value_representation", origin, attributes);
        let attributes = [("definition", reading.property.into()), ("rep", representation.into())];
        model.add("Property_representation", origin, attributes);
        let Some(time) = reading.time else { continue };
        let assignment = *assignments.entry(time).or_insert_with(|| {
            let civil = Offset::UTC.to_datetime(time);
            let date =
                *dates.entry(civil.date()).or_insert_with(|| model.add_date_of(time, origin));
            let clock =
                *clocks.entry(civil.time()).or_insert_with(|| model.add_clock_of(time, origin));
            let parts = [("date_component", date.into()), ("time_component", clock.into())];
            let instant = model.add("Date_time", origin, parts);
            let attributes = [("assigned_date", instant.into()), ("role", OBSERVED_AT.into())];
            model.add(DATE_ASSIGNMENT, origin, attributes)
        });
        model.push(assignment, "items", representation);
    }
}
