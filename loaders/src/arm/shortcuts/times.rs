//! Assigned dates as instants, and the periods that they give to stays and the like.

use crate::arm::calendar::{END, START};
use crate::arm::findings::Findings;
use crate::arm::model::Referrers;
use crate::arm::{Model, ObjectId};
use jiff::Timestamp;
use std::collections::BTreeSet;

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
        "Next_assembly_usage",
        "Observed_environment_assignment",
        "Environment_definition_version",
        "Environment_definition_view",
        "Representation",
        "Property_definition_representation",
        "Assigned_property",
        "Observed_environment_view",
    ];
    timed.iter().any(|entity| model[item].is(entity))
}

/// What has a period, and what a message calls it.
const DATED: [(&str, &str); 3] = [
    ("Location_assignment", "stay"),
    ("Next_assembly_usage", "use of the component"),
    ("Observed_environment_assignment", "assignment"),
];

pub(super) fn add_periods(model: &mut Model, findings: &mut Findings) {
    let dates = model.referrers(ASSIGNMENT, "items");
    for (entity, what) in DATED {
        for id in model.all(entity) {
            add_period(model, &dates, id, what, findings);
        }
    }
    add_version_starts(model, &dates);
    check_stays(model, &dates, findings);
}

fn times(model: &Model, dates: &Referrers, id: ObjectId, role: &str) -> BTreeSet<Timestamp> {
    let in_role = dates.of(id).iter().map(|&date| &model[date]).filter(|it| it.says("role", role));
    in_role.filter_map(|date| date.time("sg:time")).collect()
}

fn add_period(
    model: &mut Model,
    dates: &Referrers,
    id: ObjectId,
    what: &str,
    findings: &mut Findings,
) {
    let [starts, ends] = [START, END].map(|role| times(model, dates, id, role));
    let (start, end, origin) = (starts.first().copied(), ends.last().copied(), model[id].origin);
    if starts.len() > 1 || ends.len() > 1 {
        let message = format!("the {what} has several starts or ends; the widest period is used");
        findings.fault(origin, message);
    }
    if let Some((start, end)) = start.zip(end).filter(|(start, end)| end < start) {
        findings.fault(origin, format!("the {what} ends at {end}, before its start at {start}"));
    }
    model[id].extend("sg:start", start);
    model[id].extend("sg:end", end);
}

/// A version of limits holds from the earliest start that it or one of its views is given.
fn add_version_starts(model: &mut Model, dates: &Referrers) {
    let views = model.referrers("Environment_definition_view", "defined_version");
    for version in model.all("Environment_definition_version") {
        let dated = views.of(version).iter().copied().chain([version]);
        let start = dated.flat_map(|id| times(model, dates, id, START)).min();
        model[version].extend("sg:start", start);
    }
}

fn check_stays(model: &Model, dates: &Referrers, findings: &mut Findings) {
    let mut other_roles = Vec::new();
    for stay in model.all("Location_assignment") {
        let others = dates.of(stay).iter().map(|&date| &model[date]);
        let others = others.filter(|date| !date.says("role", START) && !date.says("role", END));
        other_roles.extend(others.map(|date| date.text("role").unwrap_or_default().to_owned()));
        if model[stay].get("entity_for_location").is_none() {
            let message = "the location is assigned to nothing that the modules know";
            findings.fault(model[stay].origin, message);
        }
    }
    findings.remark_on(
        "dates of stays in roles other than 'start date' and 'end date' do not bound them",
        other_roles,
    );
}
