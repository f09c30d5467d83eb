//! Readings against the limits that rule them.

use super::limits::{Bound, Limit, Rulings};
use super::readings::{self, Reading};
use crate::algebra::Values;
use crate::asking::{Asking, Finisher, UNBOUNDED, double};
use crate::observed::{self, Observed, Property};
use crate::text::some_of;
use crate::{Answer, Cell, Error};
use oxrdf::Literal;
use spargebra::term::GroundTerm;

pub(crate) struct Exceedances;

impl Finisher for Exceedances {
    fn values(&self, asking: &Asking<'_>) -> Result<Vec<Values>, Error> {
        let observed = asked_properties(asking)?;
        Ok(vec![table(&observed, &Rulings::find(&asking.session, &observed)?)])
    }

    fn finish(&self, asking: &Asking<'_>, answer: &mut Answer) -> Result<(), Error> {
        let observed = asked_properties(asking)?;
        let rulings = Rulings::find(&asking.session, &observed)?;
        answer.notes.extend(unchecked(&observed, &rulings));
        for reading in readings::asked(asking, &observed, vec![table(&observed, &rulings)], answer)?
        {
            let limits = rulings.of(reading.property);
            answer.rows.extend(limits.iter().filter_map(|limit| row(&reading, limit)));
        }
        Ok(())
    }
}

fn asked_properties(asking: &Asking<'_>) -> Result<Observed, Error> {
    let Asking { session, arguments, .. } = asking;
    let of_product = arguments.iri("product").map(|it| observed::views_of_product(session, it));
    let named = arguments.iri("environment").map(|it| observed::views_of_environment(session, it));
    let views = match (of_product.transpose()?, named.transpose()?) {
        (Some(one), Some(other)) => &one & &other,
        (Some(views), None) | (None, Some(views)) => views,
        (None, None) => observed::all_views(session)?,
    };
    Observed::of_views(session, views)
}

fn table(observed: &Observed, rulings: &Rulings) -> Values {
    let row = |property: &Property, limit: &Limit| {
        let mut units = property.units.iter().map(|unit| observed.units.get(Some(unit)));
        let mixed = units.any(|unit| unit.dimension != limit.dimension);
        let terms: [GroundTerm; 6] = [
            property.iri.clone().into(),
            limit.definition.clone().into(),
            Literal::from(limit.dimension.as_str()).into(),
            double(limit.lower.map_or(-UNBOUNDED, Bound::in_si)),
            double(limit.upper.map_or(UNBOUNDED, Bound::in_si)),
            Literal::from(i64::from(mixed)).into(),
        ];
        terms.map(Some).to_vec()
    };
    let rows = observed
        .properties()
        .flat_map(|property| rulings.of(property).iter().map(move |limit| row(property, limit)));
    let variables = ["property_iri", "definition_iri", "dimension", "least", "most", "mixed"];
    Values::table(&variables, rows.collect())
}

/// An empty answer must not pass for a clean record when nothing was checked.
fn unchecked(observed: &Observed, rulings: &Rulings) -> Option<String> {
    if observed.properties().next().is_none() {
        return Some("there are no observed environments with readings to check".into());
    }
    let unruled = observed.properties().filter(|property| rulings.of(property).is_empty());
    let names = some_of(unruled.map(|it| format!("{} in {}", it.name, it.environment_id)));
    (!names.is_empty()).then(|| format!("not checked, as no linked definition limits it: {names}"))
}

fn row(reading: &Reading<'_>, limit: &Limit) -> Option<Vec<Cell>> {
    let status = limit.status(reading)?;
    let shown = |bound: Option<Bound>| {
        bound.filter(|_| limit.can_judge(reading)).map(|it| it.in_unit(reading.unit)).into()
    };
    Some(vec![
        reading.property.environment_id.as_str().into(),
        reading.property.name.as_str().into(),
        reading.time.into(),
        reading.value.clone(),
        reading.unit.symbol.as_str().into(),
        shown(limit.lower),
        shown(limit.upper),
        limit.definition_id.as_str().into(),
        status.into(),
        (&reading.property.environment).into(),
        (&limit.definition).into(),
        Cell::Iri(reading.iri.clone()),
    ])
}
