//! The levels of the assemblies above a product.

use super::dated::keep_current;
use super::levels::{Step, Structure, cycle_note};
use crate::asking::{Asking, Finisher};
use crate::row::Row;
use crate::{Answer, Error};
use std::collections::{BTreeMap, BTreeSet};

pub(crate) struct WhereUsed;

impl Finisher for WhereUsed {
    fn finish(&self, asking: &Asking<'_>, answer: &mut Answer) -> Result<(), Error> {
        let mut rows = asking.rows(Vec::new())?;
        keep_current(asking, &mut rows)?;
        let structure = Structure::new(rows.iter().map(|row| {
            (row.text("component"), Step { to: row.text("assembly"), quantity: 1.0, detail: row })
        }));
        let own =
            rows.iter().filter(|it| it.iri("component_product") == asking.arguments.iri("product"));
        let (mut found, mut cycles) = (BTreeMap::new(), Vec::new());
        for root in own.map(|row| row.text("component")).collect::<BTreeSet<_>>() {
            let closing = structure.walk(root, |level, step, _| {
                found.insert((level, step.detail.text("product_iri")), step.detail);
            });
            cycles.extend(closing.iter().map(|step| step.detail.text("product").to_owned()));
        }
        for ((level, _), row) in found {
            answer.rows.push(vec![level.into(), row.cell("product"), row.cell("product_iri")]);
        }
        answer.notes.extend(cycle_note(cycles));
        Ok(())
    }
}
