//! Items: individuals, each made from a version of a design.

use super::classes::classify;
use super::common::labelled;
use super::placements::{Period, Stays};
use crate::arm::{ObjectId, Origin};
use crate::tables::error::{Fault, Unreadable};
use crate::tables::known::{Family, Sort};
use crate::tables::report::{Log, quoted};
use crate::tables::rows::{Row, Rows};
use crate::tables::things::Things;
use rustc_hash::FxHashMap;

pub fn read(rows: &Rows<'_>, things: &mut Things<'_>, log: &mut Log) -> Result<(), Unreadable> {
    let (mut stays, mut designs) = (Stays::default(), FxHashMap::default());
    rows.each(log, |row, log| {
        let period = Period::read(row)?;
        if row.text("version").is_some() {
            row.required("design")?;
        }
        let design = design(row, things)?;
        // Noted first, because a stored item of another design makes the next step fail.
        let mention = things.mentions.entry((Family::Product, row.required("id")?.to_owned()));
        let made_from = &mut mention.or_default().design;
        *made_from = made_from.take().or(row.text("design").map(str::to_owned));
        let item = things.declare(Family::Product, row, "id")?;
        things.describe(&item, row)?;
        if things.sort(&item) != Sort::Design {
            let realized = things.realize(&item, row);
            if let Some((design, version)) = design {
                if *designs.entry(item.object).or_insert(version) != version {
                    let cause =
                        format!("an earlier row makes {} from another design", quoted(&item.text));
                    return Err(row.blame("design", Fault::Invalid(cause)));
                }
                let ends = [("product_design", design), ("individual_product", item.object)];
                things.relate("Product_design_to_individual", row, ends, &[]);
                let ends = [("product_design_version", version), ("individual_product", realized)];
                things.relate("Product_design_version_to_individual", row, ends, &[]);
            }
        } else if design.is_some() || row.text("material").is_some() {
            let cause =
                format!("{} is a design, so it cannot be an individual", quoted(&item.text));
            return Err(row.blame("id", Fault::Invalid(cause)));
        }
        assign(item.object, &period, row, things, &mut stays)?;
        let parts = [
            (" ", "id"),
            (" made from ", "design"),
            (" version ", "version"),
            (" in class ", "class"),
            (" at ", "location"),
        ];
        log.preview(row.number, || format!("item{}", labelled(row, &parts)));
        Ok(())
    })
}

/// The row's design and its version.
fn design(row: &Row<'_>, things: &mut Things<'_>) -> Result<Option<(ObjectId, ObjectId)>, Fault> {
    let Some(design) = things.refer_if_given(Family::Product, row, "design")? else {
        return Ok(None);
    };
    if things.sort(&design) == Sort::Individual {
        let cause = format!("{} is an individual, not a design", quoted(&design.text));
        return Err(row.blame("design", Fault::Invalid(cause)));
    }
    let version = things.version_id(&design, row, "version")?;
    things.make(&design, Sort::Design);
    Ok(Some((design.object, things.version(&design, &version, row))))
}

fn assign(
    item: ObjectId,
    period: &Period,
    row: &Row<'_>,
    things: &mut Things<'_>,
    stays: &mut Stays,
) -> Result<(), Fault> {
    if let Some(class) = things.refer_if_given(Family::Class, row, "class")? {
        classify(item, class.object, row, things);
    }
    if row.text("location").is_some() {
        stays.add(item, period, row, things)?;
    }
    if let Some(material) = row.text("material") {
        let attributes = [("material_name", material.into()), ("items", item.into())];
        things.model.add("Material_identification", Origin::Row(row.number), attributes);
    }
    Ok(())
}
