//! Which products are designs, and which of those have ids that a CAD system made up.

use crate::arm::{Model, ObjectId};
use rustc_hash::FxHashSet;
use stepgraph_ontology::cad::is_made_up;

/// The products that are no designs.
const NO_DESIGNS: [&str; 4] =
    ["Product_as_individual", "Observed_environment", "Environment_definition", "Zone_element"];

/// Whether a product, version or view is that of a design in a Part 21 file.
pub(super) fn is_design(model: &Model, item: ObjectId) -> bool {
    let product = model.product_of(item).filter(|_| model.cad.is_exchange);
    product.is_some_and(|product| !NO_DESIGNS.iter().any(|entity| model[product].is(entity)))
}

/// The designs whose ids a CAD system made up. One that has individuals is meant to be referred to.
pub(in crate::arm) fn made_up_products(model: &Model) -> FxHashSet<ObjectId> {
    let mut products = model.all("Product");
    products.retain(|&it| is_design(model, it) && model[it].text("id").is_some_and(is_made_up));
    let mut products = FxHashSet::from_iter(products);
    if !products.is_empty() {
        for design in model.iter().flat_map(|(_, object)| object.links("sg:madeFrom")) {
            model.product_of(design).map(|product| products.remove(&product));
        }
    }
    products
}
