//! Which products with one id are one product.

use crate::common::Sandbox;
use crate::export::{
    Export, assert_says, in_both_orders, load, materials, notes, parts, refusal, rows, store,
};

fn pump(sub: &str) -> Export {
    Export::new("pump.stp")
        .uses("PUMP", 1, sub)
        .uses(sub, 2, "Impeller")
        .material("Impeller", "Bronze")
}

fn chair(sub: &str) -> Export {
    Export::new("chair.stp").uses("CHAIR", 1, sub).uses(sub, 4, "Leg").material("Leg", "Oak")
}

fn iris(sandbox: &Sandbox, id: &str) -> Vec<String> {
    let found = sandbox.select(&format!("SELECT ?p {{ ?p arm:Product.id '{id}' }} ORDER BY ?p"));
    found.iter().map(|iri| iri.replace("http://localhost:10303/", "")).collect()
}

#[test]
fn two_projects_subassemblies_stay_apart_whether_the_id_is_made_up_or_a_plain_name() {
    for sub in ["Assembly1", "Baugruppe2", "Housing"] {
        for sandbox in in_both_orders(&pump(sub), &chair(sub)) {
            assert_eq!(parts(&sandbox, "PUMP"), [format!("{sub}|1"), "Impeller|2".into()]);
            assert_eq!(parts(&sandbox, "CHAIR"), [format!("{sub}|1"), "Leg|4".into()]);
            assert_eq!(
                (materials(&sandbox, "PUMP"), materials(&sandbox, "CHAIR")),
                (vec!["Bronze".into()], vec!["Oak".into()])
            );
            assert_eq!(rows(&sandbox, "where-used --product Leg", "product"), [sub, "CHAIR"]);
            assert_eq!(rows(&sandbox, "where-used --product Impeller", "product"), [sub, "PUMP"]);
            let items = rows(&sandbox, "items-containing --material Oak", "item");
            assert!(
                items.contains(&"CHAIR".into()) && !items.contains(&"PUMP".into()),
                "{items:?}"
            );
            assert_says(
                &refusal(&sandbox, &format!("bom --product {sub}")),
                &["--source", "pump.stp", "chair.stp"],
            );
            assert_eq!(parts(&sandbox, &format!("{sub} --source chair.stp")), ["Leg|4"]);
        }
    }
}

#[test]
fn a_made_up_id_has_its_plain_iri_until_another_file_has_it_too() {
    let sandbox = store(&[&pump("Assembly1")]);
    assert_eq!(iris(&sandbox, "Assembly1"), ["product/Assembly1"]);
    assert_says(&load(&sandbox, &chair("Assembly1")), &["kept apart 1 product", "'Assembly1'"]);
    assert_eq!(
        iris(&sandbox, "Assembly1"),
        ["source/chair.stp/own/product/Assembly1", "source/pump.stp/own/product/Assembly1"]
    );
    assert_eq!(iris(&sandbox, "PUMP"), ["product/PUMP"]);
    sandbox.ok(&["check"]);
    sandbox.ok(&["sources", "remove", "pump.stp"]);
    assert_eq!(iris(&sandbox, "Assembly1"), ["product/Assembly1"]);
    assert_eq!(parts(&sandbox, "Assembly1"), ["Leg|4"]);
    sandbox.ok(&["check"]);
}

#[test]
fn a_part_keeps_its_own_files_material() {
    for part in ["Part1", "Lever"] {
        let valve = Export::new("valve.stp").uses("VALVE", 1, part).material(part, "Steel");
        let toy = Export::new("toy.stp").uses("TOY", 1, part).material(part, "Lead");
        for sandbox in in_both_orders(&valve, &toy) {
            assert_eq!(materials(&sandbox, "VALVE"), ["Steel"]);
            assert_eq!(materials(&sandbox, "TOY"), ["Lead"]);
            assert!(
                !rows(&sandbox, "items-containing --material Steel", "item")
                    .contains(&"TOY".into())
            );
            assert_says(
                &refusal(&sandbox, &format!("materials-of --product {part}")),
                &["--source"],
            );
        }
    }
}

#[test]
fn a_shared_part_stays_one_and_the_report_says_so() {
    let frame = Export::new("frame.stp")
        .uses("FRAME", 1, "CORNER")
        .uses("CORNER", 2, "Screw")
        .material("Screw", "Brass");
    let door = Export::new("door.stp")
        .uses("DOOR", 1, "Knob")
        .uses("DOOR", 3, "CORNER")
        .uses("CORNER", 2, "Screw");
    let sandbox = store(&[&frame]);
    let report = load(&sandbox, &door);
    assert!(report.contains("joined 2 products") && !report.contains("warning"), "{report}");
    assert_eq!(iris(&sandbox, "CORNER"), ["product/CORNER"]);
    assert_eq!(parts(&sandbox, "DOOR"), ["CORNER|3", "Knob|1", "Screw|6"]);
    assert_eq!(notes(&sandbox, "bom --product DOOR"), "");
    assert_eq!(
        rows(&sandbox, "where-used --product Screw", "product"),
        ["CORNER", "DOOR", "FRAME"]
    );
    assert_eq!(materials(&sandbox, "DOOR"), ["Brass"]);
    assert_says(
        &notes(&sandbox, "materials-of --product DOOR"),
        &["'Screw' are those of frame.stp"],
    );
}

#[test]
fn a_part_does_not_become_an_assembly_by_its_name_alone() {
    let chip = Export::new("chip.stp").uses("CHIP", 1, "Housing");
    let sandbox = store(&[&chip, &pump("Housing")]);
    assert_eq!(parts(&sandbox, "CHIP"), ["Housing|1"]);
    assert_says(&notes(&sandbox, "bom --product CHIP"), &["left out", "pump.stp"]);
    let sandbox = store(&[
        &Export::new("kit.stp").uses("KIT", 2, "H-100"),
        &pump("H-100").by_another_exporter(),
    ]);
    assert_eq!(parts(&sandbox, "KIT"), ["H-100|2", "Impeller|4"]);
}

#[test]
fn an_assembly_goes_before_its_part_and_an_id_before_a_name() {
    let motor = Export::new("motor.stp").uses("MOTOR", 1, "MOTOR~part").uses("MOTOR", 4, "Screw");
    let plug = Export::new("plug.stp")
        .uses("Plug", 1, "Pin")
        .with("Plug", "PRODUCT('Plug_1','Plug','',(#2))");
    let sandbox = store(&[&motor, &plug]);
    assert_eq!(parts(&sandbox, "MOTOR"), ["MOTOR|1", "Screw|4"]);
    assert_eq!(parts(&sandbox, "Plug"), ["Pin|1"]);
    assert_says(
        &refusal(&sandbox, "bom --product Plug --source motor.stp"),
        &["in motor.stp", "plug.stp"],
    );
}

#[test]
fn converted_files_keep_made_up_ids_apart() {
    let sandbox = store(&[&pump("Assembly1"), &chair("Assembly1")]);
    let convert =
        |files: &[&str]| sandbox.ok(&[&["convert", "--format", "nquads"], files].concat());
    assert!(!convert(&["pump.stp"]).contains("/own/"));
    assert_says(
        &convert(&["pump.stp", "chair.stp"]),
        &["pump.stp/own/product/Assembly1", "chair.stp/own/product/Assembly1"],
    );
}
