//! The fleets and CAD files of the shared corpus, whose answers others worked out.

use crate::common::{Sandbox, shared_file, text};
use std::process::Command;

fn check(file: &str, answers: &str) {
    let mut command = Command::new("python3");
    command.args([
        &shared_file("acceptance/check"),
        env!("CARGO_BIN_EXE_stepgraph"),
        file,
        answers,
    ]);
    let output = command.output().unwrap();
    assert!(output.status.success(), "{file}: {}{}", text(&output.stdout), text(&output.stderr));
}

fn check_with_exports(name: &str) {
    let [file, answers] =
        ["stp", "answers.json"].map(|it| shared_file(&format!("acceptance/{name}.{it}")));
    check(&file, &answers);
    let sandbox = Sandbox::new();
    sandbox.ok(&["load", &file]);
    for format in ["step", "step-arm"] {
        let export =
            sandbox.write(&format!("{format}.stp"), sandbox.ok(&["export", "--format", format]));
        check(export.to_str().unwrap(), &answers);
    }
}

#[test]
#[ignore = "needs the shared corpus"]
fn shared_fleet_and_its_exports_give_the_right_answers() {
    check_with_exports("fleet");
}

#[test]
#[ignore = "needs the shared corpus"]
fn shared_quirks_and_its_exports_give_the_right_answers() {
    check_with_exports("quirks");
}

#[test]
#[ignore = "needs the shared corpus"]
fn shared_as1_has_eight_nuts_and_six_bolts_also_with_a_copy() {
    let (sandbox, file) = (Sandbox::new(), shared_file("corpus/part21/as1-oc-214.stp"));
    for name in ["as1.stp", "copy.stp"] {
        sandbox.ok(&["load", &file, "--name", name]);
        let mut rows = sandbox.ask(&["bom", "--product", "as1"], &["product", "level", "quantity"]);
        rows.retain(|row| row.starts_with("nut|") || row.starts_with("bolt|"));
        assert_eq!(rows, ["nut|2|2", "bolt|3|6", "nut|3|6"]);
    }
}
