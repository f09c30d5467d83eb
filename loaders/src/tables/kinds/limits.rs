//! Limits: the range that an environment definition allows for a property.

use super::common::amount;
use crate::arm::{ObjectId, Origin};
use crate::tables::error::{Fault, Unreadable};
use crate::tables::known::Family;
use crate::tables::report::Log;
use crate::tables::rows::{Row, Rows};
use crate::tables::things::{Amount, Things};
use rustc_hash::FxHashMap;
use stepgraph_ontology::units::format_number;

#[derive(Clone, Copy)]
enum Limit {
    Between(Amount, Amount),
    AtLeast(Amount),
    AtMost(Amount),
}

pub fn read(rows: &Rows<'_>, things: &mut Things<'_>, log: &mut Log) -> Result<(), Unreadable> {
    let mut properties = FxHashMap::default();
    rows.each(log, |row, log| {
        let name = row.required("property")?;
        let limit = Limit::read(rows, row, name, things, log)?;
        let definition = things.refer(Family::Definition, row, "definition")?;
        let version = things.version_id(&definition, row, "version")?;
        things.mention(&definition).properties.insert(name.to_owned());
        let origin = Origin::Row(row.number);
        let item = limit.add(name, things, origin);
        let representation = things.add_representation("limits", item, origin);
        for view in things.views(&definition, &version, row) {
            let property = *properties.entry((view, name.to_lowercase())).or_insert_with(|| {
                let attributes = [("name", name.into()), ("described_element", view.into())];
                things.model.add("Assigned_property", origin, attributes)
            });
            let ends = [("definition", property), ("rep", representation)];
            things.relate("Property_representation", row, ends, &[]);
        }
        log.preview(row.number, || {
            format!("{} allows {name} {}", definition.text, limit.spelled(things))
        });
        Ok(())
    })
}

impl Limit {
    fn read(
        rows: &Rows<'_>,
        row: &Row<'_>,
        name: &str,
        things: &mut Things<'_>,
        log: &mut Log,
    ) -> Result<Self, Fault> {
        let lower = amount(rows, row, ("lower", name), things, log)?;
        let upper = amount(rows, row, ("upper", name), things, log)?;
        match (lower, upper) {
            (Some(lower), Some(upper)) if lower.unit != upper.unit => {
                Err(row.invalid("the two limits have different units; give each a row of its own"))
            }
            (Some(lower), Some(upper)) if lower.value > upper.value => {
                let [lower, upper] = [lower, upper].map(|it| things.spelled(it));
                let cause = format!("the lower limit {lower} is above the upper limit {upper}");
                Err(row.blame("lower", Fault::Invalid(cause)))
            }
            (Some(lower), Some(upper)) => Ok(Self::Between(lower, upper)),
            (Some(lower), None) => Ok(Self::AtLeast(lower)),
            (None, Some(upper)) => Ok(Self::AtMost(upper)),
            (None, None) => Err(row.invalid("there is neither a lower nor an upper limit")),
        }
    }

    fn add(self, name: &str, things: &mut Things<'_>, origin: Origin) -> ObjectId {
        let (qualifier, bound) = match self {
            Self::AtLeast(lower) => ("minimum", lower),
            Self::AtMost(upper) => ("maximum", upper),
            Self::Between(lower, upper) => {
                let attributes = [
                    ("name", name.into()),
                    ("lower_limit", things.add_amount(lower, Some("lower limit"), origin).into()),
                    ("upper_limit", things.add_amount(upper, Some("upper limit"), origin).into()),
                ];
                return things.model.add("Value_range", origin, attributes);
            }
        };
        let limit = things.add_amount(bound, None, origin);
        let attributes =
            [("name", name.into()), ("limit_qualifier", qualifier.into()), ("limit", limit.into())];
        things.model.add("Value_limit", origin, attributes)
    }

    fn spelled(self, things: &Things<'_>) -> String {
        match self {
            Self::Between(lower, upper) => {
                format!("from {} to {}", format_number(lower.value), things.spelled(upper))
            }
            Self::AtLeast(lower) => format!("of at least {}", things.spelled(lower)),
            Self::AtMost(upper) => format!("of at most {}", things.spelled(upper)),
        }
    }
}
