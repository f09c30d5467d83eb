//! The public files, together and each alone.

use crate::common::{Sandbox, shared_file, text};
use std::fs;

/// The rows of a top assembly's parts list, and its notes.
fn parts_list(sandbox: &Sandbox, file: &str, id: &str) -> (Vec<String>, String) {
    let product = format!("--product={id}");
    let ask =
        |more: &[&str]| sandbox.run(&[&["ask", "bom", &product, "--format", "csv"], more].concat());
    let mut output = ask(&[]);
    if text(&output.stderr).contains("--source") && !output.status.success() {
        output = ask(&["--source", file]);
    }
    let rows = csv::Reader::from_reader(&*output.stdout).into_records().map(Result::unwrap);
    let mut rows: Vec<_> =
        rows.map(|row| row.iter().take(4).collect::<Vec<_>>().join("|")).collect();
    rows.sort();
    (rows, text(&output.stderr))
}

#[test]
#[ignore = "needs the shared corpus"]
fn shared_assemblies_keep_their_parts_lists_in_one_store_or_say_which_file_rules() {
    let folders =
        ["assemblies", "part21", "part21-more"].map(|it| shared_file(&format!("corpus/{it}")));
    let paths =
        folders.iter().flat_map(|it| fs::read_dir(it).unwrap()).map(|it| it.unwrap().path());
    let mut paths: Vec<_> = paths
        .map(|it| it.display().to_string())
        .filter(|it| !it.contains("manifest") && !it.ends_with(".ifc"))
        .collect();
    paths.sort();
    let load = |paths: &mut dyn Iterator<Item = &String>| {
        let (sandbox, paths) = (Sandbox::new(), Vec::from_iter(paths.map(String::as_str)));
        sandbox.run(&[&["load", "--no-geometry", "--skip-invalid"], &paths[..]].concat());
        sandbox
    };
    let (forwards, backwards) = (load(&mut paths.iter()), load(&mut paths.iter().rev()));
    let tops = forwards.select(
        "SELECT DISTINCT ?file ?id { ?source sg:top ?top ; rdfs:label ?file . ?view prov:wasDerivedFrom ?top . ?account sg:accountOf ?view ; sg:lists ?any . ?view sg:product/sg:id ?id }",
    );
    assert!(tops.len() > 55, "{tops:?}");
    for (file, id) in tops.iter().map(|top| top.split_once('|').unwrap()) {
        let alone = load(&mut paths.iter().filter(|path| path.ends_with(&format!("/{file}"))));
        let (own, together) = (parts_list(&alone, file, id).0, parts_list(&forwards, file, id));
        assert_eq!(together, parts_list(&backwards, file, id), "{file}");
        assert!(
            together.0 == own || together.1.contains("note:") && together.1.contains(file),
            "{file}: {together:?}"
        );
    }
}
