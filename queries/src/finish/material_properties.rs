//! Each value of a material on one row, with its conditions in one text.

use crate::asking::{Asking, Finisher};
use crate::row::Row;
use crate::{Answer, Cell, Error};
use spareval::QuerySolution;
use std::collections::{BTreeMap, BTreeSet};

pub(crate) struct MaterialProperties;

impl Finisher for MaterialProperties {
    fn finish(&self, asking: &Asking<'_>, answer: &mut Answer) -> Result<(), Error> {
        let rows = asking.rows(Vec::new())?;
        let mut settings = BTreeMap::<&str, BTreeSet<String>>::new();
        for row in rows.iter().filter(|row| row.get("condition").is_some()) {
            let value = stated(row, "condition_");
            let setting =
                format!("{} {value} {}", row.text("condition"), row.text("condition_unit"));
            settings.entry(row.text("environment")).or_default().insert(setting.trim().to_owned());
        }
        for row in &rows {
            let settings = settings.get(row.text("environment")).into_iter().flatten();
            let settings = settings.map(String::as_str).collect::<Vec<_>>().join(", ");
            let mut conditions = vec![row.text("conditions"), &settings];
            conditions.retain(|part| !part.is_empty());
            let conditions = conditions.join(": ").as_str().into();
            answer.rows.push(vec![
                row.cell("property"),
                stated(row, ""),
                row.cell("unit"),
                conditions,
            ]);
        }
        Ok(())
    }
}

/// The value or the range in the variables that start with `prefix`.
pub(super) fn stated(row: &QuerySolution, prefix: &str) -> Cell {
    match ["value", "lower", "upper"].map(|name| row.cell(&format!("{prefix}{name}"))) {
        [value, Cell::Empty, Cell::Empty] => value,
        [_, lower, Cell::Empty] => Cell::Text(format!("at least {lower}")),
        [_, Cell::Empty, upper] => Cell::Text(format!("at most {upper}")),
        [_, lower, upper] => Cell::Text(format!("{lower} to {upper}")),
    }
}
