//! Older protocols, materials' names and archives.

use crate::common::Sandbox;
use crate::export::{Export, assert_says, materials, parts, rows, store};
use std::io::{Cursor, Write};
use zip::write::SimpleFileOptions;

#[test]
fn the_early_variants_of_ap203_give_their_parts_lists() {
    for schema in ["CCDCLG", "CCD_CLA_GVP_AST", "CONFIG_CONTROL_DESIGN_LF"] {
        assert_eq!(
            parts(&store(&[&Export::new("box.stp").schema(schema).uses("BOX", 2, "Lid")]), "BOX"),
            ["Lid|2"]
        );
    }
}

#[test]
fn the_components_of_a_first_edition_board_are_designs() {
    let board = "PRODUCT('PCA','','',(#2)); PRODUCT_DEFINITION_FORMATION('A','',#a); PHYSICAL_UNIT('','assembly module',#b,#3);
        PRODUCT_DEFINITION_CONTEXT('physical occurrence',#1,'design');
        PACKAGED_COMPONENT('','',#F,#d); NEXT_ASSEMBLY_USAGE_OCCURRENCE('','assembly composition','',#c,#e,'R1');
        COMPONENT_DEFINITION('','',#F,#d); NEXT_ASSEMBLY_USAGE_OCCURRENCE('','assembly composition','',#c,#g,'R2')";
    let file = Export::new("board.stp")
        .schema("ELECTRONIC_ASSEMBLY_INTERCONNECT_AND_PACKAGING_DESIGN")
        .with("RES", board);
    let sandbox = store(&[&file]);
    assert_eq!(
        rows(&sandbox, "bom --product PCA", "product quantity designators"),
        ["RES|2|R1, R2"]
    );
    assert_eq!(rows(&sandbox, "products", "kind"), ["product", "product"]);
}

#[test]
fn a_materials_name_is_neither_its_description_nor_a_label() {
    let items = [
        ("'Steel','Drawn and tempered'", "Steel"),
        ("'1.4301','Stainless, cold rolled'", "1.4301"),
        ("'Materials/Material','Aluminium 6061'", "Aluminium 6061"),
        ("'MAT-12','Brass'", "Brass"),
        ("'','Oak'", "Oak"),
    ];
    let numbered = || (100..).zip(items);
    let file = numbered().fold(Export::new("m.stp"), |file, (at, item)| {
        file.material_item(&format!("P-{at}"), item.0)
    });
    let sandbox = store(&[&file]);
    for (at, (_, name)) in numbered() {
        assert_eq!(materials(&sandbox, &format!("P-{at}")), [name]);
    }
}

#[test]
fn no_entry_of_an_archive_is_dropped_in_silence() {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for name in ["one.stp", "two.stp", "fine.stp", "drawing.pdf"] {
        archive.start_file(name, SimpleFileOptions::default()).unwrap();
        archive.write_all(Export::new(name).uses(name, 1, "Nut").text().as_bytes()).unwrap();
    }
    // No library writes a name twice, so the second is changed afterwards.
    let mut bytes = archive.finish().unwrap().into_inner();
    while let Some(at) = bytes.windows(7).position(|it| it == b"two.stp") {
        bytes[at..at + 3].copy_from_slice(b"one");
    }
    let sandbox = Sandbox::new();
    sandbox.write("all.zip", bytes);
    let report = sandbox.refused(&["load", "all.zip"]);
    assert_says(
        &report,
        &["one.stp", "several entries", "all.zip/drawing.pdf", "loaded all.zip/fine.stp"],
    );
}
