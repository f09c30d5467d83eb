//! The asked range in SI units, and a word on readings that cannot be compared with it.

use crate::algebra::Values;
use crate::asking::{Asking, Finisher, UNBOUNDED, cells, double};
use crate::row::Row;
use crate::text::some_of;
use crate::units::TOLERANCE;
use crate::{Answer, Error};
use oxrdf::Literal;
use stepgraph_ontology::units::{Scale, Unit};

pub(crate) struct MaterialsExposed;

impl Finisher for MaterialsExposed {
    fn values(&self, asking: &Asking<'_>) -> Result<Vec<Values>, Error> {
        let [symbol, property] =
            ["unit", "property"].map(|name| asking.arguments.literal(name).unwrap_or_default());
        let unit = Unit::parse_for(symbol, property).unwrap_or_else(|| Unit::opaque(symbol));
        let in_si =
            |name| Some(unit.scale().unwrap_or(Scale::ONE).to_si(asking.arguments.number(name)?));
        let above = in_si("above").map_or(-UNBOUNDED, |it| it + TOLERANCE * it.abs());
        let below = in_si("below").map_or(UNBOUNDED, |it| it - TOLERANCE * it.abs());
        let ranges = match above < below {
            true => vec![(above, below)],
            false => vec![(above, UNBOUNDED), (-UNBOUNDED, below)],
        };
        let row = |(above, below): (f64, f64)| {
            let [above, below] = [above, below].map(|it| double(it.clamp(-UNBOUNDED, UNBOUNDED)));
            vec![Some(Literal::from(unit.dimension()).into()), Some(above), Some(below)]
        };
        let rows = ranges.into_iter().map(row).collect();
        Ok(vec![Values::table(&["dimension", "above", "below"], rows)])
    }

    fn finish(&self, asking: &Asking<'_>, answer: &mut Answer) -> Result<(), Error> {
        let mut unjudged = Vec::new();
        for row in asking.rows(self.values(asking)?)? {
            if ["true", "1"].contains(&row.text("comparable")) {
                answer.rows.push(cells(&row, &answer.columns));
            } else {
                unjudged.push(format!("{} in {}", row.text("item"), row.text("environment")));
            }
        }
        if !unjudged.is_empty() {
            let (unit, places) = (asking.arguments.text("unit"), some_of(unjudged));
            answer.notes.push(format!("readings that are incomparable with {unit}: {places}"));
        }
        Ok(())
    }
}
