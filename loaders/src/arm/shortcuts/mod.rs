//! The `sg:` terms that spare queries a long path. docs/data-model.md lists them.

mod allowances;
mod cycles;
mod locations;
mod materials;
mod products;
mod properties;
mod times;
mod values;

pub(crate) use allowances::ALLOWANCE;

use super::dictionary::Dictionary;
use super::findings::Findings;
use super::units::Units;
use super::{Model, Name, Origin};
use stepgraph_ontology::text::loose_id;

/// The attributes that can stand as an object's label, the best first.
const LABELS: [Name; 7] =
    ["name", "material_name", "property_type", "environment_name", "last_name", "id", "identifier"];

const NAMED: [Name; 3] = ["Product", "Class", "Location"];

const IDENTIFIED: [Name; 6] =
    ["Product", "Product_version", "Product_view_definition", "Class", "Location", "Organization"];

/// Later steps build on the shortcuts of earlier ones.
pub(super) fn add(
    model: &mut Model,
    dictionary: &Dictionary,
    units: &Units,
    containment: &[String],
    findings: &mut Findings,
) {
    add_names(model, dictionary);
    units.add_shortcuts(model);
    products::add_owners(model);
    products::add_designs(model);
    products::add_superclasses(model);
    times::add_instants(model, findings);
    times::add_periods(model, findings);
    products::add_installations(model, findings);
    values::add(model, units, findings);
    products::add_quantities(model, findings);
    properties::add_items(model);
    properties::add_limits(model, findings);
    allowances::add(model, units, findings);
    locations::add_containment(model, containment, findings);
    locations::add_positions(model, units, findings);
    materials::add_values(model, units, findings);
}

fn add_names(model: &mut Model, dictionary: &Dictionary) {
    for object in model.objects.iter_mut().filter(|object| !dictionary.is_dependent(object)) {
        // A table that only refers to a thing by its id leaves the label to whoever names it.
        let in_table = !matches!(object.origin, Origin::Instance(_));
        let only_refers = in_table && NAMED.iter().any(|entity| object.is(entity));
        let labels = if only_refers { &LABELS[..1] } else { &LABELS[..] };
        let label = labels.iter().find_map(|name| object.text(name)).map(str::to_owned);
        object.extend("rdfs:label", label);
        if IDENTIFIED.iter().any(|entity| object.is(entity)) {
            // A version or view with an empty id can still be asked for, within its product.
            let within_product =
                object.is("Product_version") || object.is("Product_view_definition");
            let id = object.get("id").filter(|_| within_product || object.text("id").is_some());
            object.extend("sg:id", id.cloned());
        }
        if NAMED.iter().any(|entity| object.is(entity)) {
            let loose = object.text("id").and_then(|id| Some(loose_id(id)).filter(|it| it != id));
            object.extend("sg:looseId", loose);
        }
        if object.is("Location") && object.text("id").is_none() {
            object.remove("id");
        }
    }
}
