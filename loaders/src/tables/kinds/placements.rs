//! Placements: where an item was, from when and until when.

use super::common::labelled;
use crate::arm::{ObjectId, Origin};
use crate::tables::error::{Fault, Unreadable};
use crate::tables::known::Family;
use crate::tables::report::Log;
use crate::tables::rows::{Row, Rows};
use crate::tables::things::Things;
use jiff::Timestamp;
use rustc_hash::FxHashMap;

/// The stays of one table. A stay's key is its item, its location and its start.
#[derive(Default)]
pub struct Stays(FxHashMap<(ObjectId, ObjectId, Option<Timestamp>), Rest>);

#[derive(PartialEq)]
struct Rest {
    end: Option<Timestamp>,
    role: Option<String>,
}

pub struct Period {
    pub start: Option<Timestamp>,
    pub end: Option<Timestamp>,
}

pub fn read(rows: &Rows<'_>, things: &mut Things<'_>, log: &mut Log) -> Result<(), Unreadable> {
    if !rows.has("start") && !rows.has("end") {
        log.warn(
            "no column gives a start or an end, so the stays hold at all times; see `column`"
                .into(),
        );
    }
    let mut stays = Stays::default();
    rows.each(log, |row, log| {
        let period = Period::read(row)?;
        row.required("location")?;
        let product = things.refer(Family::Product, row, "item")?;
        let item = things.item(&product, row);
        stays.add(item, &period, row, things)?;
        log.preview(row.number, || {
            labelled(row, &[("", "item"), (" version ", "version"), (" is at ", "location")])
                + &period.spelled()
        });
        Ok(())
    })
}

impl Period {
    pub fn read(row: &Row<'_>) -> Result<Self, Fault> {
        match (row.time("start")?, row.time("end")?) {
            (Some(start), Some(end)) if end <= start => {
                let cause = format!("the end, {end}, is not after the start, {start}");
                Err(row.blame("end", Fault::Invalid(cause)))
            }
            (start, end) => Ok(Self { start, end }),
        }
    }

    /// For the end of a sentence.
    pub fn spelled(&self) -> String {
        let bounds = [(" from", self.start), (" until", self.end)].into_iter();
        bounds.filter_map(|(word, time)| Some(format!("{word} {}", time?))).collect()
    }
}

impl Stays {
    /// Puts an item at the row's location.
    pub fn add(
        &mut self,
        item: ObjectId,
        period: &Period,
        row: &Row<'_>,
        things: &mut Things<'_>,
    ) -> Result<(), Fault> {
        let location = things.refer(Family::Location, row, "location")?.object;
        let rest = Rest { end: period.end, role: row.text("role").map(str::to_owned) };
        match self.0.get(&(item, location, period.start)) {
            Some(earlier) if *earlier == rest => return Ok(()),
            Some(_) => {
                return Err(row.invalid("an earlier row has this stay with another end or role"));
            }
            None => self.0.insert((item, location, period.start), rest),
        };
        let (model, origin) = (&mut things.model, Origin::Row(row.number));
        let ends =
            [("entity_for_location", item.into()), ("location_for_assignment", location.into())];
        let role = row.text("role").map(|role| ("role", role.into()));
        let stay = model.add("Location_assignment", origin, ends.into_iter().chain(role));
        model.add_period(stay, period.start, period.end, origin);
        Ok(())
    }
}
