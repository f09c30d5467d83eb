//! Assemblies in several files.

use crate::export::{
    Export, assert_says, in_both_orders, load, materials, notes, parts, rows, store,
};

#[test]
fn a_reference_is_followed_once_its_file_is_stored() {
    for sub in ["SUB", "Assembly1"] {
        let top = Export::new("top.stp").uses("TOP", 2, sub).refers(sub, "Sub.STEP");
        let version = format!("{sub}@1");
        let file = Export::new("sub.stp").uses(&version, 3, "Nut").material("Nut", "Brass");
        let sandbox = store(&[&top]);
        for question in ["bom", "materials-of"] {
            assert_says(
                &notes(&sandbox, &format!("{question} --product TOP")),
                &["lacks", "Sub.STEP"],
            );
        }
        for sandbox in in_both_orders(&top, &file) {
            assert_eq!(parts(&sandbox, "TOP"), [format!("{sub}|2"), "Nut|6".into()]);
            assert_eq!(notes(&sandbox, "bom --product TOP"), "");
            assert_eq!(materials(&sandbox, "TOP"), ["Brass"]);
            assert_eq!(
                rows(&sandbox, "where-used --product Nut", "level product"),
                [format!("1|{sub}"), "2|TOP".into()]
            );
            assert!(
                rows(&sandbox, "items-containing --material Brass", "item").contains(&"TOP".into())
            );
            sandbox.ok(&["sources", "remove", "sub.stp"]);
            assert_says(&notes(&sandbox, "bom --product TOP"), &["Sub.STEP"]);
        }
    }
}

#[test]
fn each_project_gets_the_file_in_its_own_folder() {
    let top = |project: &str| {
        Export::new(&format!("{project}/top.stp"))
            .uses(project, 1, "Part1")
            .refers("Part1", "C:/work/Part1.stp")
    };
    let part = |project: &str, material| {
        Export::new(&format!("{project}/Part1.stp")).material("Part1", material)
    };
    let sandbox = store(&[&top("VALVE"), &top("TOY"), &part("TOY", "Lead")]);
    assert_eq!(materials(&sandbox, "VALVE"), [""; 0]);
    assert_says(&notes(&sandbox, "materials-of --product VALVE"), &["lacks", "VALVE/Part1.stp"]);
    load(&sandbox, &part("VALVE", "Steel"));
    assert_eq!(materials(&sandbox, "VALVE"), ["Steel"]);
    assert_eq!(materials(&sandbox, "TOY"), ["Lead"]);
}

#[test]
fn a_file_in_another_folder_stands_in_if_it_has_the_product() {
    let top = Export::new("top.stp").uses("TOP", 1, "SUB").refers("SUB", "sub.stp");
    let sandbox = store(&[&top, &Export::new("parts/sub.stp").uses("SUB@B", 3, "Nut")]);
    assert_eq!(parts(&sandbox, "TOP"), ["SUB|1", "Nut|3"]);
    assert_says(&notes(&sandbox, "bom --product TOP"), &["parts/sub.stp is taken for sub.stp"]);
}

#[test]
fn files_that_refer_to_each_other_end_and_drawings_are_not_missed() {
    let one = Export::new("one.stp")
        .uses("ONE@1", 1, "TWO")
        .refers("TWO", "two.stp")
        .refers("TWO", "two.pdf");
    let two = Export::new("two.stp").uses("TWO@1", 1, "ONE").refers("ONE", "one.stp");
    let said = notes(&store(&[&one, &two]), "bom --product ONE");
    assert!(said.contains("cycle") && !said.contains("pdf"), "{said}");
}
