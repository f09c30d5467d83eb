//! Several exports of one version.

use crate::export::{
    Export, assert_says, in_both_orders, load, materials, notes, parts, rows, store,
};

fn old() -> Export {
    let file = Export::new("z-old.stp").uses("GEARBOX", 4, "Bolt").uses("GEARBOX", 1, "Shim");
    file.material("Bolt", "Steel").mass("GEARBOX", 2.0, "kg")
}

fn new() -> Export {
    let file = Export::new("a-new.stp").written("2025-01-01T00:00:00").uses("GEARBOX", 6, "Bolt");
    file.material("Bolt", "Titanium").mass("GEARBOX", 1.5, "kg")
}

#[test]
fn the_newer_header_rules_in_either_order_and_whatever_wrote_it() {
    for new in [new(), new().by_another_exporter()] {
        for sandbox in in_both_orders(&old(), &new) {
            assert_eq!(parts(&sandbox, "GEARBOX"), ["Bolt|6"]);
            assert_eq!(materials(&sandbox, "GEARBOX"), ["Titanium"]);
            assert_eq!(
                rows(&sandbox, "properties-of --product GEARBOX", "value source"),
                ["1.5|a-new.stp"]
            );
            assert_eq!(rows(&sandbox, "where-used --product Shim", "product"), [""; 0]);
            assert_eq!(
                sandbox
                    .select("SELECT ?name { ?m arm:Material_identification.material_name ?name }"),
                ["Titanium"]
            );
            for question in ["bom", "materials-of", "properties-of"] {
                assert_says(
                    &notes(&sandbox, &format!("{question} --product GEARBOX")),
                    &["a-new.stp rules over z-old.stp"],
                );
            }
            assert_eq!(parts(&sandbox, "GEARBOX --source z-old.stp"), ["Bolt|4", "Shim|1"]);
            assert_eq!(materials(&sandbox, "GEARBOX --source z-old.stp"), ["Steel"]);
        }
    }
}

#[test]
fn the_load_report_names_both_and_a_removal_brings_the_older_back() {
    let sandbox = store(&[&new()]);
    assert_says(
        &load(&sandbox, &old()),
        &[
            "warning: a-new.stp rules over z-old.stp for the components of 'GEARBOX'",
            "materials of 'Bolt'",
        ],
    );
    sandbox.ok(&["sources", "remove", "a-new.stp"]);
    assert_eq!(parts(&sandbox, "GEARBOX"), ["Bolt|4", "Shim|1"]);
    assert_eq!(materials(&sandbox, "GEARBOX"), ["Steel"]);
    assert_eq!(notes(&sandbox, "bom --product GEARBOX"), "");
}

#[test]
fn zones_count_and_the_name_decides_between_equal_times() {
    let (earlier, later) = (old().written("2025-01-01T01:00:00+02:00"), new());
    assert_eq!(parts(&store(&[&later, &earlier]), "GEARBOX"), ["Bolt|6"]);
    for sandbox in in_both_orders(&old().written(""), &new().written("")) {
        assert_eq!(parts(&sandbox, "GEARBOX"), ["Bolt|4", "Shim|1"]);
        assert_says(&notes(&sandbox, "bom --product GEARBOX"), &["do not tell which is newer"]);
    }
}

#[test]
fn a_newer_export_of_a_subassembly_reaches_the_assemblies_above_it() {
    let top = Export::new("top.stp").uses("CART", 2, "W-100").uses("W-100", 8, "Spoke");
    let wheel = Export::new("wheel.stp")
        .written("2025-01-01T00:00:00")
        .by_another_exporter()
        .uses("W-100", 1, "Disc");
    let sandbox = store(&[&wheel, &top]);
    assert_eq!(parts(&sandbox, "CART"), ["W-100|2", "Disc|2"]);
    assert_eq!(rows(&sandbox, "where-used --product Disc", "level product"), ["1|W-100", "2|CART"]);
    assert_says(&notes(&sandbox, "bom --product CART"), &["wheel.stp rules over top.stp"]);
}

#[test]
fn what_a_table_says_holds_beside_every_export() {
    let sandbox = store(&[&old(), &new()]);
    sandbox.write("coatings.csv", "product,material\nBolt,Zinc\n");
    sandbox.ok(&["import", "materials", "coatings.csv"]);
    assert_eq!(materials(&sandbox, "GEARBOX"), ["Titanium", "Zinc"]);
    assert_eq!(rows(&sandbox, "items-containing --material Zinc", "item"), ["Bolt", "GEARBOX"]);
}
