//! Classes, their parents, and the items that belong to them.

use super::common::{describe_then_link, labelled};
use crate::arm::ObjectId;
use crate::tables::error::{Fault, Unreadable, refuse};
use crate::tables::known::Family;
use crate::tables::report::Log;
use crate::tables::rows::{Row, Rows};
use crate::tables::things::Things;

pub fn read(rows: &Rows<'_>, things: &mut Things<'_>, log: &mut Log) -> Result<(), Unreadable> {
    if rows.has("id") && rows.has("class") {
        refuse!(
            "with a column of classes, the ids could be the classes' or their members': \
                    give `column: class=name` or `column: id=item`"
        );
    }
    describe_then_link(rows, things, log, describe, |row, described, things, log| {
        let class = match described {
            Some(class) => class,
            None => things.refer(Family::Class, row, "class")?.object,
        };
        if let Some(parent) = things.refer_if_given(Family::Class, row, "parent")? {
            if parent.object == class {
                return Err(
                    row.blame("parent", Fault::Invalid("a class cannot be its own parent".into()))
                );
            }
            let ends = [("subset", class), ("superset", parent.object)];
            things.relate("Subset", row, ends, &[("id", ""), ("name", "subclass")]);
        }
        if let Some(product) = things.refer_if_given(Family::Product, row, "item")? {
            let item = things.item(&product, row);
            classify(item, class, row, things);
        }
        let parts = [
            (" ", "class"),
            (" ", "id"),
            (" named ", "name"),
            (", a kind of ", "parent"),
            (", has ", "item"),
        ];
        log.preview(row.number, || format!("class{}", labelled(row, &parts)));
        Ok(())
    })
}

/// `None` for a row that only names its class, which a later row may describe.
fn describe(
    row: &Row<'_>,
    things: &mut Things<'_>,
    _: &mut Log,
) -> Result<Option<ObjectId>, Fault> {
    let given = |field| row.text(field).is_some();
    let class = match (given("id"), given("class"), given("name")) {
        (true, ..) => things.declare(Family::Class, row, "id")?,
        (_, true, true) => things.declare(Family::Class, row, "class")?,
        (_, true, _) if given("description") => things.refer(Family::Class, row, "class")?,
        (_, true, _) => return Ok(None),
        (_, _, true) => things.refer(Family::Class, row, "name")?,
        _ => return Err(row.invalid("no class is given")),
    };
    things.describe(&class, row)?;
    Ok(Some(class.object))
}

pub fn classify(item: ObjectId, class: ObjectId, row: &Row<'_>, things: &mut Things<'_>) {
    let role = row.text("role").map(|role| ("role", role));
    let ends = [("assigned_class", class), ("items", item)];
    things.relate("Classification_assignment", row, ends, role.as_slice());
}
