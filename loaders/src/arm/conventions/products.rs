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

/// The words of an item's name that only label or number its description.
const LABEL_WORDS: [&str; 9] =
    ["id", "m", "mat", "material", "materials", "name", "no", "nr", "ptc"];

/// Most exporters write a material's name and then its description. Others write a label or an
/// id, and then the name.
pub(super) fn choose_material_names(model: &mut Model) {
    for material in model.all("Material_identification") {
        let material = &mut model[material];
        if let Some(first) = material.text("item_name").map(str::to_owned) {
            let lower = first.to_lowercase();
            let mut words = lower.split(|it: char| !it.is_alphabetic()).filter(|it| !it.is_empty());
            // 1.4301 and 6061 are what such materials are called.
            let is_grade =
                first.len() >= 4 && first.chars().all(|it| it.is_ascii_digit() || it == '.');
            let second = material.text("material_name").unwrap_or_default().to_lowercase();
            let is_label = !is_grade && words.all(|word| LABEL_WORDS.contains(&word));
            if !is_label || second.contains("description") {
                material.set("material_name", first);
            }
        }
        material.remove("item_name");
    }
}
