//! Installations: which item was in which assembly, from when and until when.

use super::common::labelled;
use super::placements::Period;
use crate::arm::{ObjectId, Origin};
use crate::tables::error::{Fault, Unreadable};
use crate::tables::known::{Family, Sort};
use crate::tables::report::{Log, listed, quoted};
use crate::tables::rows::{Row, Rows};
use crate::tables::things::{Thing, Things};
use jiff::Timestamp;
use std::collections::{BTreeMap, BTreeSet};

/// The end and the position of each installation, by its item, its start and its assembly.
type Installations =
    BTreeMap<(ObjectId, Option<Timestamp>, ObjectId), (Option<Timestamp>, Option<String>)>;

pub fn read(rows: &Rows<'_>, things: &mut Things<'_>, log: &mut Log) -> Result<(), Unreadable> {
    if !rows.has("start") && !rows.has("end") {
        let message = "no column gives a start or an end, so the items are installed at all times; see `column`";
        log.warn(message.into());
    }
    let mut all = Installations::new();
    rows.each(log, |row, log| {
        let period = Period::read(row)?;
        row.required("assembly")?;
        let (item, assembly) =
            (individual(row, "item", things)?, individual(row, "assembly", things)?);
        if item.object == assembly.object {
            let cause =
                format!("{} cannot be installed in itself: that is a cycle", quoted(&item.text));
            return Err(row.blame("assembly", Fault::Invalid(cause)));
        }
        let key = (item.object, period.start, assembly.object);
        let rest = (period.end, row.text("position").map(str::to_owned));
        match all.get(&key) {
            Some(earlier) if *earlier == rest => return Ok(()),
            Some(_) => {
                return Err(row
                    .invalid("an earlier row has this installation with another end or position"));
            }
            None => all.insert(key, rest),
        };
        let ends = [("relating_view", &assembly), ("related_view", &item)];
        let ends = ends.map(|(name, it)| (name, things.realized_view(it, row).into()));
        let position = row.text("position").map(|it| ("location_indicator", it.into()));
        let origin = Origin::Row(row.number);
        let usage =
            things.model.add("Next_assembly_usage", origin, ends.into_iter().chain(position));
        things.model.add_period(usage, period.start, period.end, origin);
        log.preview(row.number, || {
            labelled(row, &[("", "item"), (" is in ", "assembly"), (" at ", "position")])
                + &period.spelled()
        });
        Ok(())
    })?;
    let twice = listed(in_two_at_once(&all).iter().filter_map(|&it| things.model[it].text("id")));
    if !twice.is_empty() {
        log.warn(format!("installed in two assemblies at the same time: {twice}"));
    }
    Ok(())
}

fn individual<'a>(row: &Row<'_>, field: &str, things: &mut Things<'a>) -> Result<Thing<'a>, Fault> {
    let thing = things.refer(Family::Product, row, field)?;
    if things.sort(&thing) == Sort::Design {
        let cause = format!("{} is a design; give the id of an individual", quoted(&thing.text));
        return Err(row.blame(field, Fault::Invalid(cause)));
    }
    Ok(thing)
}

/// The items with an installation that starts before the one before it, in another assembly, ends.
fn in_two_at_once(all: &Installations) -> BTreeSet<ObjectId> {
    let pairs = all.iter().zip(all.keys().skip(1));
    let overlaps =
        pairs.filter(|(((item, start, assembly), (end, _)), (next_item, next_start, next))| {
            item == next_item && assembly != next && (start == next_start || end > next_start)
        });
    overlaps.map(|(_, (item, ..))| *item).collect()
}
