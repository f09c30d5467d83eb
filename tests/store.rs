//! The commands that look after a store, and what they say when it cannot be had.
#![allow(clippy::unwrap_used, reason = "a failure here is a failed test")]

mod common;

use common::{Sandbox, part21, repository_file, text};
use std::fs;
use std::process::Stdio;

fn product(id: &str) -> String {
    let instances = format!(
        "#1=APPLICATION_CONTEXT('');#2=PRODUCT_CONTEXT('',#1,'');#3=PRODUCT('{id}','Part','',(#2));"
    );
    part21("AUTOMOTIVE_DESIGN", &instances)
}

/// A store of `nut.stp`, with `bolt.stp` beside it.
fn loaded() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("nut.stp", product("nut"));
    sandbox.write("bolt.stp", product("bolt"));
    sandbox.ok(&["load", "nut.stp"]);
    sandbox
}

fn products(sandbox: &Sandbox) -> Vec<String> {
    sandbox.select("SELECT ?id { ?product arm:Product.id ?id } ORDER BY ?id")
}

#[test]
fn sources_are_listed_fetched_and_removed() {
    let sandbox = loaded();
    sandbox.ok(&["load", "nut.stp", "--name", "../again"]);
    let listing = sandbox.ok(&["sources", "list", "--format", "csv"]);
    let names: Vec<_> = listing.lines().map(|line| line.split(',').next().unwrap()).collect();
    assert_eq!(names, ["source", "nut.stp", "../again"]);
    assert_eq!(sandbox.ok(&["sources", "get", "../again"]), product("nut"));
    assert!(sandbox.refused(&["sources", "remove", "nut"]).contains("no source is named 'nut'"));
    sandbox.ok(&["sources", "remove", "nut.stp"]);
    assert_eq!(products(&sandbox), ["nut"]);
    sandbox.ok(&["sources", "remove", "../again"]);
    assert!(products(&sandbox).is_empty());
    sandbox.ok(&["check"]);
}

#[test]
fn rebuild_changes_the_base_and_a_backup_keeps_the_old_one() {
    let sandbox = loaded();
    sandbox.ok(&["backup", "copy"]);
    assert!(
        sandbox
            .refused(&["load", "bolt.stp", "--base", "https://example.com"])
            .contains("rebuild --base")
    );
    sandbox.ok(&["rebuild", "--base", "https://example.com"]);
    let query = "SELECT ?product { ?product a arm:Product }";
    assert_eq!(sandbox.select(query), ["https://example.com/product/nut"]);
    let copied = sandbox.ok(&["query", query, "--store", "copy", "--format", "csv"]);
    assert!(copied.contains("http://localhost:10303/product/nut"));
}

#[test]
fn check_names_a_damaged_source_and_what_to_do() {
    let sandbox = loaded();
    sandbox.write("store/sources/00000001.zst", "spoiled");
    let output = sandbox.run(&["check"]);
    assert_eq!(output.status.code(), Some(1));
    let report = text(&output.stdout);
    assert!(report.contains("'nut.stp'") && report.contains("sources remove"), "{report}");
    sandbox.ok(&["sources", "remove", "nut.stp"]);
    sandbox.ok(&["check"]);
}

#[test]
fn a_folder_that_is_no_store_is_named_and_left_alone() {
    let sandbox = loaded();
    assert!(
        sandbox.refused(&["--store", "absent", "sources", "list"]).contains("no store at absent")
    );
    assert!(
        sandbox.refused(&["--store", ".", "load", "bolt.stp"]).contains("not a stepgraph store")
    );
    assert_eq!(fs::read_dir(sandbox.path(".")).unwrap().count(), 3);
    assert_eq!(sandbox.run(&["check", "--endpoint", "http://127.0.0.1/"]).status.code(), Some(2));
}

#[test]
fn writers_that_start_together_take_turns() {
    let sandbox = Sandbox::new();
    let start = |id: &str| {
        sandbox.write(id, product(id));
        sandbox.command(&["load", id]).stderr(Stdio::null()).spawn().unwrap()
    };
    let ids = ["a", "b", "c", "d"];
    assert!(ids.map(start).iter_mut().all(|load| load.wait().unwrap().success()));
    assert_eq!(products(&sandbox), ids);
}

/// A store whose catalogue and packs are as the first release wrote them.
fn of_format_1(fixture: &str, packs: u32) -> Sandbox {
    let sandbox = Sandbox::new();
    let packs = (1..=packs).map(|number| format!("sources/{number:08}.zst"));
    for file in packs.chain(["catalogue.jsonl".into()]) {
        let bytes = fs::read(repository_file(&format!("tests/fixtures/{fixture}/{file}")));
        sandbox.write(&format!("store/{file}"), bytes.unwrap());
    }
    sandbox.ok(&["check"]);
    sandbox
}

#[test]
fn a_store_of_format_1_keeps_its_schema_and_its_choice_of_sheet() {
    let sandbox = of_format_1("store-format-1-schema-sheet", 2);
    assert_eq!(
        sandbox.select("SELECT ?p { ?s ?p 'left' }"),
        ["https://w3id.org/stepgraph/schema/GAUGES#gauge.label"]
    );
    assert_eq!(sandbox.select("SELECT ?name { ?it arm:Location.name ?name }"), ["Bergen"]);
}

/// It has a module, and the options that the other fixture lacks.
#[test]
fn a_store_of_format_1_opens() {
    let sandbox = of_format_1("store-format-1", 4);
    assert_eq!(sandbox.ok(&["sources", "get", "nut.stp"]), product("nut"));
    assert_eq!(
        sandbox.select("SELECT ?p { ?p arm:Product.id 'nut' } ORDER BY ?p"),
        ["https://example.com/ns/acme/product/nut", "https://example.com/product/nut"]
    );
    assert_eq!(
        sandbox.ask(&["readings", "--environment", "LOG"], &["time", "value", "unit"]),
        ["2024-03-04T11:00:00Z|21.5|°C"]
    );
    let product_of_log = ["exposure", "--product", "https://example.com/product/nut"];
    assert_eq!(sandbox.ask(&product_of_log, &["environment"]), ["LOG"]);
    assert_eq!(sandbox.select("SELECT ?months { ?it arm:Warranty.months ?months }"), ["24"]);
    sandbox.write("nut.stp", product("nut"));
    assert!(sandbox.ok(&["load", "nut.stp", "--json"]).contains("unchanged"));
}

#[cfg(unix)]
mod unix {
    use super::*;
    use std::io::{BufRead, BufReader};
    use std::os::unix::process::ExitStatusExt;
    use std::process::{Command, Output};

    fn shell(sandbox: &Sandbox, script: &str) -> Output {
        let mut command = Command::new("sh");
        command.args(["-c", script, env!("CARGO_BIN_EXE_stepgraph")]);
        command.current_dir(sandbox.path(".")).env("STEPGRAPH_STORE", "store").output().unwrap()
    }

    /// A limit on the size of files stands in for a disk that fills up, at one write after another.
    #[test]
    fn a_full_disk_is_named_and_loses_nothing() {
        let (sandbox, mut random) = (loaded(), fastrand::Rng::with_seed(1));
        let point =
            |number| format!("#{number}=CARTESIAN_POINT('',({:.9},0.,0.));\n", random.f64());
        let points: String = (10..2000).map(point).collect();
        sandbox.write("nut.stp", product("seal").replace("#1=", &format!("{points}#1=")));
        for blocks in (0..).map(|power| (1 << (2 * power)) - 1) {
            let script =
                format!("trap '' XFSZ; ulimit -f {blocks}; exec \"$0\" load --replace nut.stp");
            let output = shell(&sandbox, &script);
            sandbox.ok(&["check"]);
            if output.status.success() {
                assert!(blocks > 3 && products(&sandbox) == ["seal"]);
                break;
            }
            let message = text(&output.stderr);
            assert!(message.contains("the disk is full"), "{message}");
            assert_eq!(
                products(&sandbox),
                [if message.contains("is recorded") { "seal" } else { "nut" }]
            );
        }
    }

    #[test]
    fn a_full_disk_leaves_the_old_readings_or_the_new() {
        let (sandbox, mut random) = (Sandbox::new(), fastrand::Rng::with_seed(1));
        let mut log = |rows: usize| {
            let row = |n| format!("2024-01-01T00:{:02}:{:02}Z,{}\n", n / 60, n % 60, random.f64());
            sandbox.write(
                "log.csv",
                format!("time,x (K)\n{}", (0..rows).map(row).collect::<String>()),
            );
        };
        log(5);
        sandbox.ok(&["import", "readings", "log.csv", "--environment", "E"]);
        log(3000);
        for blocks in (0..).map(|power| (1 << power) - 1) {
            let import = "import readings log.csv --environment E --replace";
            let output =
                shell(&sandbox, &format!("trap '' XFSZ; ulimit -f {blocks}; exec \"$0\" {import}"));
            sandbox.ok(&["check"]);
            let (message, stored) = (text(&output.stderr), output.status.success());
            let count = sandbox.select("SELECT (COUNT(*) AS ?n) { ?r sosa:resultTime ?time }");
            assert_eq!(
                count,
                [if stored || message.contains("is recorded") { "3000" } else { "5" }]
            );
            if stored {
                assert!(blocks > 31);
                break;
            }
            assert!(message.contains("the disk is full"), "{message}");
        }
    }

    #[test]
    fn a_read_only_store_answers_and_refuses_changes() {
        let sandbox = loaded();
        shell(&sandbox, "chmod -R a-w store");
        // The superuser must give up its right to write anywhere.
        let is_superuser = fs::write(sandbox.path("store/lock"), "").is_ok();
        let humbly = if is_superuser { "setpriv --bounding-set=-dac_override" } else { "" };
        let answer = shell(&sandbox, &format!("{humbly} \"$0\" ask products"));
        let load = shell(&sandbox, &format!("{humbly} \"$0\" load bolt.stp"));
        shell(&sandbox, "chmod -R u+w store");
        assert!(text(&answer.stdout).contains("nut"), "{}", text(&answer.stderr));
        assert!(text(&load.stderr).contains("read-only"), "{}", text(&load.stderr));
    }

    #[test]
    fn a_second_writer_is_told_who_has_the_store_and_ctrl_c_frees_it() {
        let sandbox = loaded();
        // It keeps the store while it waits for its second input.
        let mut first =
            sandbox.command(&["load", "bolt.stp", "-"]).stdin(Stdio::piped()).spawn().unwrap();
        while fs::read(sandbox.path("store/lock")).unwrap().is_empty() {
            assert!(first.try_wait().unwrap().is_none());
            std::thread::sleep(std::time::Duration::from_millis(10));
        }
        let holder = format!("`stepgraph load` (process {})", first.id());
        assert!(sandbox.refused(&["rebuild", "--wait", "0"]).contains(&holder));
        let mut second = sandbox.command(&["rebuild"]).stderr(Stdio::piped()).spawn().unwrap();
        let mut notes = BufReader::new(second.stderr.take().unwrap()).lines();
        assert!(notes.next().unwrap().unwrap().contains(&holder));
        shell(&sandbox, &format!("kill -INT {}", first.id()));
        // Under a shell that ignores the signal, the load ends when `wait` closes its input.
        let status = first.wait().unwrap();
        assert!(second.wait().unwrap().success());
        assert!(status.signal().is_none() || products(&sandbox) == ["nut"]);
        sandbox.ok(&["check"]);
    }
}
