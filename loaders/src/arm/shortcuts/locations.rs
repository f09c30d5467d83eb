//! What lies within what, and where on the globe.

use super::cycles::{self, Inside};
use crate::arm::findings::Findings;
use crate::arm::units::Units;
use crate::arm::{Model, ObjectId};

const CONTAINING: [&str; 6] =
    ["", "contains", "containment", "decomposition", "hierarchy", "refinement"];
const JOINING: [&str; 2] = ["alias", "also known as"];

pub(super) fn add_containment(model: &mut Model, further: &[String], findings: &mut Findings) {
    let containing = || CONTAINING.into_iter().chain(further.iter().map(String::as_str));
    let (mut contained, mut not_followed) = (Vec::new(), Vec::new());
    for id in model.all("Location_relationship") {
        let relationship = &model[id];
        let ends = relationship.link("relating").zip(relationship.link("related"));
        let Some((outer, inner)) = ends else { continue };
        if containing().any(|name| relationship.says("name", name)) {
            let origin = relationship.origin;
            contained.push(Inside { inner, outer, start: None, end: None, origin });
            model[inner].push("sg:within", outer);
        } else if JOINING.iter().any(|name| relationship.says("name", name)) {
            for (one, other) in [(inner, outer), (outer, inner)] {
                model[one].push("sg:within", other);
                model[one].push("sg:alias", other);
            }
        } else {
            not_followed.extend(relationship.text("name").map(str::to_owned));
        }
    }
    cycles::report(model, contained, "places", findings);
    findings.remark_on(
        "location relationships kept but not followed (`containment: NAME` follows one)",
        not_followed,
    );
}

pub(super) fn add_positions(model: &mut Model, units: &Units, findings: &mut Findings) {
    for id in model.all("Global_location_representation") {
        match position(model, id, units) {
            Ok((latitude, longitude)) => {
                model[id].push("sg:latitude", latitude);
                model[id].push("sg:longitude", longitude);
                model[id].push("sg:cell", cell(latitude, longitude));
                model[id].push("geo:asWKT", format!("POINT({longitude} {latitude})"));
            }
            Err(cause) => {
                findings.fault(model[id].origin, format!("{cause}; it gives no position"))
            }
        }
    }
    for id in model.all("Location") {
        let representations = model[id].links("alternative_location_representations");
        let positions: Vec<_> =
            representations.filter(|&it| model[it].get("geo:asWKT").is_some()).collect();
        model[id].extend("geo:hasGeometry", positions);
    }
}

/// The square degree that a position is in, counted row by row from the south-west.
fn cell(latitude: f64, longitude: f64) -> i64 {
    let row = ((latitude + 90.0).floor() as i64).min(179);
    row * 360 + ((longitude + 180.0).floor() as i64).rem_euclid(360)
}

fn position(model: &Model, global: ObjectId, units: &Units) -> Result<(f64, f64), String> {
    let degrees = |name: &str| {
        let angle = model.follow(global, name).ok_or_else(|| format!("there is no {name}"))?;
        let stated = angle.number("sg:value").zip(angle.link("sg:unit"));
        let degrees = stated.and_then(|(value, unit)| units.degrees(value, unit));
        degrees.ok_or_else(|| format!("the {name} is not an angle"))
    };
    let (latitude, longitude) = (degrees("latitude")?, degrees("longitude")?);
    // A pole written in radians to ten places is a hair beyond 90°.
    const SLACK: f64 = 1e-6;
    if latitude.abs() > 90.0 + SLACK {
        return Err(format!("a latitude of {latitude}° is beyond the pole"));
    }
    // The module fixes no range, and counting east to 360° is common at sea.
    if !(-180.0 - SLACK..=360.0 + SLACK).contains(&longitude) {
        return Err(format!("a longitude of {longitude}° is not on the globe"));
    }
    let longitude = if longitude > 180.0 + SLACK { longitude - 360.0 } else { longitude };
    Ok((latitude.clamp(-90.0, 90.0), longitude.clamp(-180.0, 180.0)))
}
