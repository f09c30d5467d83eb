//! Shortcuts through product structure and class hierarchies.

use super::cycles::{self, Inside};
use crate::arm::Model;
use crate::arm::findings::Findings;

pub(super) fn add_owners(model: &mut Model) {
    for entity in ["Product", "Product_version", "Product_view_definition"] {
        for id in model.all(entity) {
            let version = model[id].link("defined_version").unwrap_or(id);
            if model[version].is("Product_version") {
                model[id].push("sg:version", version);
            }
            let product = model.product_of(id);
            model[id].extend("sg:product", product);
        }
    }
}

/// From an individual to what it was made from: products to products, and versions to versions.
pub(super) fn add_designs(model: &mut Model) {
    let links = [
        ("Product_design_to_individual", "individual_product", "product_design"),
        ("Product_design_version_to_individual", "individual_product", "product_design_version"),
        (
            "Product_design_view_to_individual",
            "product_as_individual_view",
            "product_view_definition",
        ),
        ("Product_planned_to_realized", "realized_product", "planned_product"),
    ];
    for (entity, made, design) in links {
        for link in model.all(entity) {
            let end = |name| {
                model[link].link(name).map(|it| model[it].link("defined_version").unwrap_or(it))
            };
            if let Some((made, design)) = end(made).zip(end(design)) {
                model[made].push("sg:madeFrom", design);
            }
        }
    }
}

pub(super) fn add_quantities(model: &mut Model, findings: &mut Findings) {
    for usage in model.all("Next_assembly_usage") {
        let stated = model.follow(usage, "quantity").map(|it| it.number("value_component"));
        if stated == Some(None) {
            findings.fault(model[usage].origin, "the quantity is not a number, and counts as 1");
        }
        model[usage].push("sg:quantity", stated.flatten().unwrap_or(1.0));
    }
}

/// A usage between views of individuals says that one item is installed in another.
pub(super) fn add_installations(model: &mut Model, findings: &mut Findings) {
    let mut all = Vec::new();
    for usage in model.all("Next_assembly_usage") {
        let individual = |end| {
            let product = model.product_of(model[usage].link(end)?);
            product.filter(|&it| model[it].is("Product_as_individual"))
        };
        if let Some((inner, outer)) = individual("related_view").zip(individual("relating_view")) {
            let usage = &mut model[usage];
            usage.push("sg:installed", inner);
            usage.push("sg:installedIn", outer);
            let (start, end) = (usage.time("sg:start"), usage.time("sg:end"));
            all.push(Inside { inner, outer, start, end, origin: usage.origin });
        }
    }
    cycles::report(model, all, "installations", findings);
}

pub(super) fn add_superclasses(model: &mut Model) {
    let relationships = [
        ("Subset", "subset", "superset"),
        ("Proper_subset", "subset", "superset"),
        ("Same_membership", "set_1", "set_2"),
        ("Same_membership", "set_2", "set_1"),
    ];
    for (entity, narrow, wide) in relationships {
        for id in model.all(entity) {
            if let Some((narrow, wide)) = model[id].link(narrow).zip(model[id].link(wide)) {
                model[narrow].push("sg:subclassOf", wide);
            }
        }
    }
}
