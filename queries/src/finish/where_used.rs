//! The levels of the assemblies above a product.

use super::roots::Roots;
use crate::asking::{Asking, Finisher};
use crate::structure::{Reader, Step, Structure};
use crate::{Answer, Error};
use std::collections::{BTreeMap, BTreeSet};

pub(crate) struct WhereUsed;

impl Finisher for WhereUsed {
    fn finish(&self, asking: &Asking<'_>, answer: &mut Answer) -> Result<(), Error> {
        let Asking { session, arguments, source, .. } = asking;
        let views =
            Roots::find(session, arguments.iri("product"), None, source.as_deref())?.views(true);
        let mut reader = Reader::new(*session, arguments.time("at"), false);
        reader.read_above(views.clone())?;
        let upwards = Structure::new(reader.uses().map(|(assembly, it)| {
            (reader.ruling(&it.component), Step { to: assembly, quantity: 1.0, detail: () })
        }));
        let used = reader.uses().map(|(_, it)| (&it.component, reader.ruling(&it.component)));
        let own = used
            .filter(|(named, ruling)| views.contains(&named.view) || views.contains(&ruling.view));
        let own = own.filter(|(named, ruling)| {
            source.as_deref().is_none_or(|it| reader.is_in(named, it) || reader.is_in(ruling, it))
        });
        let (mut found, mut cycles) = (BTreeMap::new(), Vec::new());
        for root in own.map(|(_, ruling)| ruling).collect::<BTreeSet<_>>() {
            let closing = upwards.walk(root, |level, step, _| {
                found.extend(reader.part(step.to).map(|part| ((level, &part.product), &part.id)));
            });
            cycles.extend(closing.iter().map(|step| step.to));
        }
        for ((level, product), id) in found {
            answer.rows.push(vec![level.into(), id.as_str().into(), product.into()]);
        }
        answer.notes.extend(reader.notes(cycles));
        Ok(())
    }
}
