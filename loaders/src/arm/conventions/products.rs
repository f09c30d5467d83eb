//! Kinds of product, and what an individual's materials are stated for.

use crate::arm::{Model, Value};

/// The categories that mark a kind of product; the first is the usual one.
const MARKING_CATEGORIES: [(&str, &[&str]); 3] = [
    ("Part", &["part", "raw material", "tool", "detail", "assembly"]),
    ("Product_as_individual", &["physically realized product"]),
    ("Zone_element", &["zone element"]),
];

/// The ARM marks a kind of product by subtype and the MIM by category. Each implies the other.
pub(super) fn reconcile_categories(model: &mut Model) {
    let assignments = model.referrers("Product_category_assignment", "products");
    for (entity, names) in MARKING_CATEGORIES {
        for product in model.all("Product") {
            let mut categories =
                assignments.of(product).iter().filter_map(|&it| model.follow(it, "category"));
            if categories.any(|category| names.iter().any(|name| category.says("name", name))) {
                model[product].also(entity);
            } else if model[product].is(entity) {
                let origin = model[product].origin;
                let category = model.add("Product_category", origin, [("name", names[0].into())]);
                let attributes = [("category", category.into()), ("products", product.into())];
                model.add("Product_category_assignment", origin, attributes);
            }
        }
    }
}

/// Erratum M1: the MIM can only put an individual's material on one of its views.
pub(super) fn move_materials_to_individuals(model: &mut Model) {
    for material in model.all("Material_identification") {
        let owner = |item| {
            let individual =
                model.product_of(item).filter(|&it| model[it].is("Product_as_individual"));
            Value::Object(individual.unwrap_or(item))
        };
        let items: Vec<Value> = model[material].links("items").map(owner).collect();
        model[material].remove("items");
        model[material].extend("items", items);
    }
}
