//! Locations, with their positions and addresses, and what they lie in.

use super::common::{describe_then_link, labelled};
use super::position;
use crate::arm::{ObjectId, Origin};
use crate::tables::error::{Fault, Unreadable};
use crate::tables::known::Family;
use crate::tables::report::{Log, listed, quoted};
use crate::tables::rows::{Row, Rows};
use crate::tables::things::{Amount, Things};
use rustc_hash::FxHashMap;
use std::collections::{BTreeMap, BTreeSet};

/// Each field of an address, and its attribute.
const ADDRESS: [(&str, &str); 6] = [
    ("street-number", "street_number"),
    ("street", "street"),
    ("town", "town"),
    ("region", "region"),
    ("postal-code", "postal_code"),
    ("country", "country"),
];
const REPRESENTATIONS: &str = "alternative_location_representations";

/// Where a row says that a location is.
#[derive(Clone, Default, PartialEq)]
struct Place {
    position: Vec<(&'static str, Amount)>,
    address: Vec<(&'static str, String)>,
}

#[derive(Default)]
struct Reader {
    /// The different rows that have each name and no id.
    namesakes: BTreeMap<String, BTreeSet<Vec<String>>>,
    /// The locations of those rows.
    unkeyed: FxHashMap<Vec<String>, ObjectId>,
    places: FxHashMap<ObjectId, Place>,
}

pub fn read(rows: &Rows<'_>, things: &mut Things<'_>, log: &mut Log) -> Result<(), Unreadable> {
    let mut reader = Reader::default();
    rows.scan(|row| {
        if let (None, Some(name)) = (row.text("id"), row.text("name")) {
            reader.namesakes.entry(name.to_owned()).or_default().insert(content(rows, row));
        }
        Ok::<(), Unreadable>(())
    })?;
    let shared = listed(reader.namesakes.iter().filter(|(_, all)| all.len() > 1).map(|it| it.0));
    if !shared.is_empty() {
        log.warn(format!(
            "rows share a name and have no id: {shared}. They are kept apart, but no other table \
             can refer to them; `column: HEADER=id` names a column of ids"
        ));
    }
    let describe = |row: &Row<'_>, things: &mut Things<'_>, log: &mut Log| {
        let position = position::read(rows, row, things, log)?;
        Ok((reader.describe(rows, row, position.clone(), things)?, position))
    };
    describe_then_link(rows, things, log, describe, |row, (location, position), things, log| {
        if let Some(parent) = things.refer_if_given(Family::Location, row, "parent")? {
            if parent.object == location {
                return Err(
                    row.blame("parent", Fault::Invalid("a location cannot lie in itself".into()))
                );
            }
            if let (None, Some(name)) = (row.text("id"), row.text("name"))
                && let Some(mention) = things.mentions.get_mut(&(Family::Location, name.to_owned()))
            {
                mention.parent = Some(parent.text);
            }
            let ends = [("relating", parent.object), ("related", location)];
            things.relate("Location_relationship", row, ends, &[("name", "contains")]);
        }
        let parts = [(" ", "id"), (" named ", "name"), (" in ", "parent")];
        log.preview(row.number, || {
            let position =
                position.iter().map(|(name, it)| format!(", {name} {}", things.spelled(*it)));
            format!("location{}{}", labelled(row, &parts), position.collect::<String>())
        });
        Ok(())
    })
}

/// All cells count, read or not: whatever tells two rows apart keeps them apart.
fn content(rows: &Rows<'_>, row: &Row<'_>) -> Vec<String> {
    (0..rows.layout.columns.len())
        .map(|at| row.text_at(at).unwrap_or_default().to_owned())
        .collect()
}

impl Reader {
    fn describe(
        &mut self,
        rows: &Rows<'_>,
        row: &Row<'_>,
        position: Vec<(&'static str, Amount)>,
        things: &mut Things<'_>,
    ) -> Result<ObjectId, Fault> {
        let address =
            ADDRESS.iter().filter_map(|(field, name)| Some((*name, row.text(field)?.to_owned())));
        let place = Place { position, address: address.collect() };
        let location = if row.text("id").is_some() {
            let location = things.declare(Family::Location, row, "id")?;
            things.describe(&location, row)?;
            location.object
        } else {
            self.without_id(rows, row, &place, things)?
        };
        let earlier = self.places.entry(location).or_default();
        let conflicts = !(place.position.is_empty()
            || earlier.position.is_empty()
            || place.position == earlier.position)
            || !(place.address.is_empty()
                || earlier.address.is_empty()
                || place.address == earlier.address);
        if conflicts {
            let id = quoted(row.text("id").or(row.text("name")).unwrap_or_default());
            return Err(
                row.blame("id", Fault::Invalid(format!("an earlier row puts {id} elsewhere")))
            );
        }
        let origin = Origin::Row(row.number);
        if earlier.position.is_empty() && !place.position.is_empty() {
            let parts = place
                .position
                .iter()
                .map(|(name, it)| (*name, things.add_amount(*it, None, origin).into()));
            let parts: Vec<_> = parts.collect();
            let global = things.model.add("Global_location_representation", origin, parts);
            things.model.push(location, REPRESENTATIONS, global);
            earlier.position = place.position;
        }
        if earlier.address.is_empty() && !place.address.is_empty() {
            let parts = place.address.iter().map(|(name, text)| (*name, text.as_str().into()));
            let address = [("postal_address", things.model.add("Address", origin, parts).into())];
            let postal = things.model.add("Address_based_location_representation", origin, address);
            things.model.push(location, REPRESENTATIONS, postal);
            earlier.address = place.address;
        }
        Ok(location)
    }

    /// A bare name may be a stored location's. If the row also has a position or an address, or
    /// another row has the same name, that is not assumed, and the name becomes the id.
    fn without_id(
        &mut self,
        rows: &Rows<'_>,
        row: &Row<'_>,
        place: &Place,
        things: &mut Things<'_>,
    ) -> Result<ObjectId, Fault> {
        let name =
            row.text("name").ok_or_else(|| row.invalid("there is neither an id nor a name"))?;
        let content = content(rows, row);
        if let Some(location) = self.unkeyed.get(&content) {
            return Ok(*location);
        }
        let is_shared = self.namesakes.get(name).is_some_and(|all| all.len() > 1);
        let location = if is_shared {
            let texts = ["name", "description"].map(|field| Some((field, row.text(field)?.into())));
            let location =
                things.model.add("Location", Origin::Row(row.number), texts.into_iter().flatten());
            things.name(Family::Location, location, name, format!("row {}", row.number));
            location
        } else {
            let find = if *place == Place::default() { Things::refer } else { Things::declare };
            let location = find(things, Family::Location, row, "name")?;
            things.describe(&location, row)?;
            location.object
        };
        Ok(*self.unkeyed.entry(content).or_insert(location))
    }
}
