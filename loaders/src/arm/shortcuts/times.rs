//! Assigned dates as instants, and the periods of stays.

use crate::arm::findings::Findings;
use crate::arm::{Model, ObjectId};
use jiff::Timestamp;

const ASSIGNMENT: &str = "Date_or_date_time_assignment";

pub(super) fn add_instants(model: &mut Model, findings: &mut Findings) {
    for id in model.all(ASSIGNMENT) {
        match model[id].link("assigned_date").and_then(|date| model.instant(date)) {
            Some(time) => model[id].push("sg:time", time),
            // CAD exporters date approvals and the like with zeros, which no answer depends on.
            None if !model[id].links("items").any(|item| is_timed(model, item)) => {}
            None => findings.fault(model[id].origin, "the assigned date or time does not exist"),
        }
    }
}

fn is_timed(model: &Model, item: ObjectId) -> bool {
    let timed = [
        "Location_assignment",
        "Representation",
        "Property_definition_representation",
        "Assigned_property",
        "Observed_environment_view",
    ];
    timed.iter().any(|entity| model[item].is(entity))
}

pub(super) fn add_stay_periods(model: &mut Model, findings: &mut Findings) {
    let dates = model.referrers(ASSIGNMENT, "items");
    let mut other_roles = Vec::new();
    for stay in model.all("Location_assignment") {
        let (mut starts, mut ends) = (Vec::<Timestamp>::new(), Vec::new());
        for date in dates.of(stay).iter().map(|&id| &model[id]) {
            if date.says("role", "start date") {
                starts.extend(date.time("sg:time"));
            } else if date.says("role", "end date") {
                ends.extend(date.time("sg:time"));
            } else {
                other_roles.push(date.text("role").unwrap_or_default().to_owned());
            }
        }
        let (start, end) = (starts.iter().min().copied(), ends.iter().max().copied());
        let origin = model[stay].origin;
        if starts.iter().any(|it| Some(*it) != start) || ends.iter().any(|it| Some(*it) != end) {
            findings
                .fault(origin, "the stay has several starts or ends; the widest period is used");
        }
        if let Some((start, end)) = start.zip(end).filter(|(start, end)| end < start) {
            findings.fault(origin, format!("the stay ends at {end}, before its start at {start}"));
        }
        if model[stay].get("entity_for_location").is_none() {
            findings.fault(origin, "the location is assigned to nothing that the modules know");
        }
        model[stay].extend("sg:start", start);
        model[stay].extend("sg:end", end);
    }
    findings.remark_on(
        "dates of stays in roles other than 'start date' and 'end date' do not bound them",
        other_roles,
    );
}
