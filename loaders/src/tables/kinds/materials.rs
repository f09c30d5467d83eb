//! Materials: what products are made of, and the materials' properties under their conditions.

use super::common::{amount, holds_words, labelled};
use crate::arm::{ObjectId, Origin};
use crate::tables::error::{Fault, Unreadable};
use crate::tables::known::{Family, OWN_VERSION, Sort};
use crate::tables::report::{Log, listed, quoted};
use crate::tables::rows::{Row, Rows};
use crate::tables::things::{Amount, Thing, Things};
use std::collections::BTreeMap;

/// The standard has no value without conditions.
const NO_CONDITIONS: &str = "not stated";

pub fn read(rows: &Rows<'_>, things: &mut Things<'_>, log: &mut Log) -> Result<(), Unreadable> {
    let mut materials = BTreeMap::<String, ObjectId>::new();
    rows.each(log, |row, log| {
        let name = row.required("material")?;
        let origin = Origin::Row(row.number);
        let has_value = row.text("property").or(row.text("value")).is_some();
        let value = has_value.then(|| property_value(rows, row, things, log)).transpose()?;
        if !has_value {
            row.required("product")?;
        }
        let product = things.refer_if_given(Family::Product, row, "product")?;
        let add = || {
            things.model.add("Material_identification", origin, [("material_name", name.into())])
        };
        let material = *materials.entry(name.to_owned()).or_insert_with(add);
        for item in product.map(|it| items(&it, row, things, log)).unwrap_or_default() {
            things.model.push(material, "items", item);
        }
        if let Some((value, _)) = value {
            let ends = [("described_material", material), ("associated_property_value", value)];
            things.relate("Material_property_association", row, ends, &[]);
        }
        let parts = [("", "material"), (" in ", "product"), (" has ", "property")];
        log.preview(row.number, || match value {
            Some((_, Some(amount))) => {
                format!("{} {}", labelled(row, &parts), things.spelled(amount))
            }
            _ => labelled(row, &parts) + &labelled(row, &[(" ", "value")]),
        });
        Ok(())
    })?;
    let unused =
        materials.iter().filter(|(_, material)| things.model[**material].get("items").is_none());
    let unused = listed(unused.map(|(name, _)| name));
    if !unused.is_empty() {
        log.warn(format!(
            "no row names a product made of {unused}; STEP cannot state a material without one, so \
             a STEP export will lack these properties"
        ));
    }
    Ok(())
}

/// A material is stated for an individual itself, and for the views of a design.
fn items(
    product: &Thing<'_>,
    row: &Row<'_>,
    things: &mut Things<'_>,
    log: &mut Log,
) -> Vec<ObjectId> {
    if things.sort(product) == Sort::Individual {
        things.make(product, Sort::Individual);
        return vec![product.object];
    }
    things.make(product, Sort::Design);
    let mut versions =
        row.text("version").map_or_else(|| things.version_ids(product), |it| vec![it.into()]);
    match versions.len() {
        0 => versions.push(OWN_VERSION.to_owned()),
        1 => {}
        _ => log.note("a row without a version holds for all versions of its product".to_owned()),
    }
    versions.iter().flat_map(|version| things.views(product, version, row)).collect()
}

fn property_value(
    rows: &Rows<'_>,
    row: &Row<'_>,
    things: &mut Things<'_>,
    log: &mut Log,
) -> Result<(ObjectId, Option<Amount>), Fault> {
    let (name, text) = (row.required("property")?, row.required("value")?);
    let value = match holds_words(rows, row) {
        true => None,
        false => amount(rows, row, ("value", name), things, log)?,
    };
    let conditions = conditions(rows, row, things, log)?;
    let origin = Origin::Row(row.number);
    let (property, representation) =
        state(name, value.ok_or(text), "General_material_property", things, origin);
    let attributes = [
        ("definition", property.into()),
        ("rep", representation.into()),
        ("environment_condition", conditions.into()),
    ];
    Ok((things.model.add("Material_property_value_representation", origin, attributes), value))
}

/// Reads `temperature = 20 °C; annealed` as a `Data_environment`.
fn conditions(
    rows: &Rows<'_>,
    row: &Row<'_>,
    things: &mut Things<'_>,
    log: &mut Log,
) -> Result<ObjectId, Fault> {
    let origin = Origin::Row(row.number);
    let text = row.text("conditions").unwrap_or(NO_CONDITIONS);
    let mut attributes = vec![("environment_name", "".into())];
    for part in text.split(';').map(str::trim).filter(|part| !part.is_empty()) {
        let (name, value) =
            part.split_once('=').map_or(("condition", part), |(a, b)| (a.trim(), b.trim()));
        let amount = match things.amount(row, (rows.place_of("conditions"), value), None, name, log)
        {
            Err(undecided @ Fault::Undecided(_)) => return Err(undecided),
            amount => amount.or(Err(value)),
        };
        let (property, representation) =
            state(name, amount, "Independent_property", things, origin);
        let ends = [("property", property.into()), ("rep", representation.into())];
        let condition = things.model.add("Independent_property_representation", origin, ends);
        attributes.push(("environment_characterization", condition.into()));
    }
    if attributes.len() == 1 {
        return Err(
            row.blame("conditions", Fault::Invalid(format!("{} states nothing", quoted(text))))
        );
    }
    Ok(things.model.add("Data_environment", origin, attributes))
}

/// A property that belongs to nothing in particular, and the representation of an amount or words.
fn state(
    name: &str,
    value: Result<Amount, &str>,
    entity: &'static str,
    things: &mut Things<'_>,
    origin: Origin,
) -> (ObjectId, ObjectId) {
    let item = match value {
        Ok(amount) => things.add_amount(amount, Some(name), origin),
        Err(words) => {
            let attributes = [("name", name.into()), ("string_value", words.into())];
            things.model.add("String_representation_item", origin, attributes)
        }
    };
    let property =
        things.model.add(entity, origin, [("id", name.into()), ("property_type", name.into())]);
    (property, things.add_representation(name, item, origin))
}
