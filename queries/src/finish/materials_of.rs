//! The materials at all levels of a product, and the products above a material.

use super::roots::Roots;
use crate::asking::{Asking, Finisher, cells};
use crate::structure::{Reader, items_containing};
use crate::{Answer, Cell, Error};

pub(crate) struct MaterialsOf;
pub(crate) struct ItemsContaining;

impl Finisher for MaterialsOf {
    fn finish(&self, asking: &Asking<'_>, answer: &mut Answer) -> Result<(), Error> {
        let Asking { session, arguments, source, .. } = asking;
        let product = arguments.iri("product");
        let mut reader = Reader::new(*session, None, source.is_some());
        Roots::find(session, product, None, source.as_deref())?.read_all(&mut reader)?;
        for (material, iri) in reader.materials(product.into_iter().cloned().collect())? {
            let iri = iri.as_ref().map_or(Cell::Empty, Into::into);
            answer.rows.push(vec![
                (&*material.id).into(),
                (&*material.name).into(),
                (&material.product).into(),
                iri,
            ]);
        }
        answer.notes.extend(reader.notes([]));
        Ok(())
    }
}

impl Finisher for ItemsContaining {
    fn finish(&self, asking: &Asking<'_>, answer: &mut Answer) -> Result<(), Error> {
        let add = |row| answer.rows.push(cells(&row, &answer.columns));
        let notes = items_containing(asking, asking.statement, add)?;
        answer.notes.extend(notes);
        Ok(())
    }
}
