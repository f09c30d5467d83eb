//! Approvals, people, organizations, security classes, and the dates of AP203.

use super::paths::Paths;
use crate::arm::Record;
use jiff::civil::Date;
use jiff::tz::Offset;
use jiff::{SignedDuration, Timestamp};

/// Each record with the number of the instance that it is about.
pub(super) fn read(paths: &Paths<'_, '_>) -> Vec<(u64, Record)> {
    let mut records = Vec::new();
    let mut gather = |entity: &str, read: &dyn Fn(u32) -> Vec<Record>| {
        for assignment in paths.all(entity) {
            let found = read(assignment);
            for item in paths.targets(assignment, "items").map(|it| paths.instances.number(it)) {
                records.extend(found.iter().map(|record| (item, record.clone())));
            }
        }
    };
    let in_role = |kind, assignment| Record {
        kind,
        role: paths.text(assignment, "role.name").into(),
        ..Record::default()
    };
    gather("approval_assignment", &|it| {
        paths.first(it, "assigned_approval").map(|it| approvals(paths, it)).unwrap_or_default()
    });
    for (entity, kind, assigned) in [
        ("person_and_organization_assignment", "person", "assigned_person_and_organization"),
        ("organization_assignment", "organization", "assigned_organization"),
    ] {
        gather(entity, &|it| {
            let who = paths.first(it, assigned);
            who.map(|who| naming(paths, who, in_role(kind, it))).into_iter().collect()
        });
    }
    // The dates of the other protocols are ARM objects.
    gather("cc_design_date_and_time_assignment", &|it| {
        let time = paths.first(it, "assigned_date_and_time").and_then(|it| instant(paths, it));
        time.map(|_| Record { time, ..in_role("date", it) }).into_iter().collect()
    });
    gather("security_classification_assignment", &|it| {
        let text = |path| paths.text(it, &format!("assigned_security_classification.{path}"));
        let role = Some(text("purpose")).filter(|it| !it.is_empty()).unwrap_or(text("name")).into();
        let status = text("security_level.name").into();
        vec![Record { kind: "security class", role, status, ..Record::default() }]
    });
    records
}

/// One record for each approver, or one without any.
fn approvals(paths: &Paths<'_, '_>, approval: u32) -> Vec<Record> {
    let dates = paths.referrers(approval, "approval_date_time", "dated_approval").into_iter();
    let record = Record {
        kind: "approval",
        role: paths.text(approval, "level").into(),
        status: paths.text(approval, "status.name").into(),
        time: dates.filter_map(|it| instant(paths, paths.first(it, "date_time")?)).max(),
        ..Record::default()
    };
    let approvers =
        paths.referrers(approval, "approval_person_organization", "authorized_approval");
    let approvers = approvers.into_iter().filter_map(|it| paths.first(it, "person_organization"));
    let records: Vec<_> = approvers.map(|who| naming(paths, who, record.clone())).collect();
    if records.is_empty() { vec![record] } else { records }
}

/// The record with the names of a person, an organization, or both.
fn naming(paths: &Paths<'_, '_>, who: u32, mut record: Record) -> Record {
    let named = |it, parts: &[&str]| {
        let parts = parts.iter().map(|name| paths.text(it, name)).filter(|it| !it.is_empty());
        let name = parts.collect::<Vec<_>>().join(" ");
        if name.is_empty() { paths.text(it, "id").to_owned() } else { name }
    };
    let part =
        |entity, attribute| paths.first(who, attribute).or(paths.is(who, entity).then_some(who));
    if let Some(person) = part("person", "the_person") {
        record.person = named(person, &["first_name", "last_name"]);
    }
    if let Some(organization) = part("organization", "the_organization") {
        record.organization = named(organization, &["name"]);
    }
    record
}

/// Exporters that have no date write the year 0 or 1, which is none here.
fn instant(paths: &Paths<'_, '_>, dated: u32) -> Option<Timestamp> {
    let date = paths.first(dated, "date_component").unwrap_or(dated);
    let part = |name| paths.number(date, name);
    let year = part("year_component").filter(|&year| year > 1.0)?;
    let date = Date::new(year as i16, part("month_component")? as i8, part("day_component")? as i8);
    let clock = |name| paths.number(dated, &format!("time_component.{name}")).unwrap_or(0.0);
    let sense = paths.text(dated, "time_component.zone.sense");
    let sign = if sense.eq_ignore_ascii_case("behind") { -1.0 } else { 1.0 };
    let hours = clock("hour_component") - sign * clock("zone.hour_offset");
    let minutes = clock("minute_component") - sign * clock("zone.minute_offset");
    let seconds = (hours * 60.0 + minutes) * 60.0 + clock("second_component");
    let midnight = Offset::UTC.to_timestamp(date.ok()?.into()).ok()?;
    midnight.checked_add(SignedDuration::try_from_secs_f64(seconds).ok()?).ok()
}
