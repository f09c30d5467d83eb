//! Limits: the range that an environment definition allows for a property.

use super::allowance;
use super::common::{amount, labelled};
use crate::arm::{ALLOWANCE, ObjectId, Origin};
use crate::tables::error::{Fault, Unreadable};
use crate::tables::known::{Family, View};
use crate::tables::report::Log;
use crate::tables::rows::{Row, Rows};
use crate::tables::things::{Amount, Thing, Things};
use jiff::{SignedDuration, Timestamp};
use rustc_hash::FxHashMap;
use stepgraph_ontology::units::format_number;

#[derive(Clone, Copy)]
enum Limit {
    Between(Amount, Amount),
    AtLeast(Amount),
    AtMost(Amount),
}

pub fn read(rows: &Rows<'_>, things: &mut Things<'_>, log: &mut Log) -> Result<(), Unreadable> {
    let (mut properties, mut starts) = (FxHashMap::default(), FxHashMap::default());
    rows.each(log, |row, log| {
        let name = row.required("property")?;
        let limit = Limit::read(rows, row, name, things, log)?;
        let (allowance, start) = (allowance::read(rows, row)?, row.time("start")?);
        if row.text("product-version").is_some() {
            row.required("product")?;
        }
        let product = things.refer_if_given(Family::Product, row, "product")?;
        let definition = things.refer(Family::Definition, row, "definition")?;
        let version = things.version_id(&definition, row, "version")?;
        if let Some(start) = start {
            add_start(things.version(&definition, &version, row), start, &mut starts, row, things)?;
        }
        things.mention(&definition).properties.insert(name.to_owned());
        let origin = Origin::Row(row.number);
        let item = limit.add(name, things, origin);
        let representation = things.add_representation("limits", item, origin);
        if let Some(seconds) = allowance {
            let amount = Amount { value: seconds, unit: things.unit("s", ALLOWANCE, log) };
            let item = things.add_amount(amount, Some(ALLOWANCE), origin);
            things.model.push(representation, "items", item);
        }
        let views = match &product {
            Some(product) => vec![view_for(product, &definition, &version, row, things)],
            None => things.views(&definition, &version, row),
        };
        for view in views {
            let id = things.model[view].text("id").unwrap_or_default();
            let key = [&*version, id, &name.trim().to_lowercase()].map(str::to_owned);
            things.mention(&definition).limits.insert(key);
            let property = *properties.entry((view, name.to_lowercase())).or_insert_with(|| {
                let attributes = [("name", name.into()), ("described_element", view.into())];
                things.model.add("Assigned_property", origin, attributes)
            });
            let ends = [("definition", property), ("rep", representation)];
            things.relate("Property_representation", row, ends, &[]);
        }
        log.preview(row.number, || {
            let whose = labelled(row, &[(" for ", "product"), (" version ", "product-version")]);
            let outside = allowance
                .map(|it| format!(", and {:#} outside", SignedDuration::from_secs_f64(it)));
            let since = start.map(|start| format!(", from {start}"));
            let rest: String = outside.into_iter().chain(since).collect();
            format!("{} allows {name} {}{whose}{rest}", definition.text, limit.spelled(things))
        });
        Ok(())
    })
}

/// The standard assigns a whole view to a product, so each product's limits need their own.
fn view_for(
    product: &Thing<'_>,
    definition: &Thing<'_>,
    version: &str,
    row: &Row<'_>,
    things: &mut Things<'_>,
) -> ObjectId {
    let of_product = row.text("product-version");
    let item = of_product.map_or(product.object, |id| things.version(product, id, row));
    things.mention(product).expected_versions.extend(of_product.map(str::to_owned));
    let id = things.model[product.object].text("id").unwrap_or(&product.text);
    let view = View::for_product(id, of_product);
    let view = things.view(definition, version, &view, row);
    things.relate("Environment_assignment", row, [("environment", view), ("item", item)], &[]);
    view
}

fn add_start(
    version: ObjectId,
    start: Timestamp,
    starts: &mut FxHashMap<ObjectId, Timestamp>,
    row: &Row<'_>,
    things: &mut Things<'_>,
) -> Result<(), Fault> {
    match starts.get(&version) {
        Some(earlier) if *earlier != start => {
            let cause = format!(
                "an earlier row starts this version at {earlier}; limits that start at another \
                 time need another id in a column 'version'"
            );
            return Err(row.blame("start", Fault::Invalid(cause)));
        }
        Some(_) => {}
        None => things.model.add_period(version, Some(start), None, Origin::Row(row.number)),
    }
    starts.insert(version, start);
    Ok(())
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
