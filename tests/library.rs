//! The `stepgraph` crate as a library.

mod common;

use common::{Sandbox, repository_file, text};
use std::time::Duration;
use stepgraph::{
    Access, CancellationToken, Cell, Error, OpenOptions, Repository, Spelling, Status,
};

#[path = "../examples/library.rs"]
mod example;

/// Does nothing but the example, so that the next test can run it as a process.
#[test]
fn the_example_runs() {
    example::main().unwrap();
}

#[test]
fn the_example_prints_the_exceedances() {
    let mut test = std::process::Command::new(std::env::current_exe().unwrap());
    let printed = text(&test.args(["--exact", "the_example_runs"]).output().unwrap().stdout);
    let rows: Vec<_> = printed.lines().filter(|line| line.starts_with("SHIP-4711")).collect();
    assert_eq!(rows.len(), 4, "{printed}");
    assert!(include_str!("../examples/library.rs").lines().count() <= 30);
}

#[test]
fn a_folder_is_loaded_queried_exported_backed_up_and_emptied() {
    let sandbox = Sandbox::new();
    let repository = Repository::open(sandbox.path("store")).unwrap();
    let receipts =
        repository.load(repository_file("examples/fleet.stp"), &[("name", "f")]).unwrap();
    assert_eq!((&*receipts[0].source, receipts[0].status), ("f", Status::Loaded));
    let ids =
        repository.query("SELECT ?id { ?p sg:id ?id FILTER(?id = 'P-200') } LIMIT 1").unwrap();
    assert_eq!(ids.rows, [[Cell::from("P-200")]]);
    let mut step = Vec::new();
    repository.export("step", &[]).unwrap().write(&mut step).unwrap();
    assert!(text(&step).contains("'P-200'"));
    repository.backup(sandbox.path("copy")).unwrap();
    repository.remove(&["f"]).unwrap();
    assert!(repository.ask("products", &[]).unwrap().rows.is_empty());
    assert!(sandbox.ok(&["--store", "copy", "ask", "products"]).contains("P-200"));
}

#[test]
fn the_kinds_of_failure_can_be_told_apart() {
    let sandbox = Sandbox::new();
    let repository = Repository::open(sandbox.path("store")).unwrap();
    let broken = sandbox.write("broken.stp", common::part21("DEMO", "#1=A(;"));
    match repository.load(broken, &[]) {
        Err(Error::Input { diagnostics, .. }) => assert_eq!(diagnostics[0].line, Some(8)),
        other => panic!("{other:?}"),
    }
    let log = sandbox.write("log.csv", "time,temperature (K)\n2024-03-14 10:00,5\n");
    match repository.import("readings", &log, &[("date_order", "sideways")]) {
        Err(Error::Parameter { option, .. }) => assert_eq!(option.unwrap(), "date-order"),
        other => panic!("{other:?}"),
    }
    let refusal = repository.import("readings", &log, &[("environment", "E")]).unwrap_err();
    assert!(!refusal.to_string().contains("--"), "{refusal}");
    for (spelling, hint) in [
        (Spelling::Flag, "--timezone UTC"),
        (Spelling::Field, "timezone=UTC"),
        (Spelling::Keyword, "timezone=\"UTC\""),
    ] {
        assert!(spelling.apply(&refusal.to_string()).contains(hint), "{refusal}");
    }
    assert!(matches!(repository.ask("bom", &[]), Err(Error::Parameter { .. })));
    assert!(matches!(repository.ask("bom", &[("product", "X")]), Err(Error::NotFound(_))));
    assert!(matches!(repository.query("SELECT"), Err(Error::Input { .. })));

    let mut impatient = OpenOptions::new(Access::Write);
    impatient.wait = Some(Duration::ZERO);
    let open = |folder| Repository::open_with(sandbox.path(folder), &impatient).err();
    assert!(matches!(open("store"), Some(Error::Busy(_))));
    assert!(matches!(open("nowhere"), Some(Error::Store(_))));
}

#[test]
fn cancelled_work_stores_nothing() {
    let (repository, token) = (Repository::in_memory().unwrap(), CancellationToken::new());
    let cancelled = repository.cancelled_by(token.clone());
    token.cancel();
    let load = cancelled.load(repository_file("examples/fleet.stp"), &[]);
    let import = cancelled.import("limits", repository_file("examples/limits.csv"), &[]);
    assert!(matches!((load, import), (Err(Error::Cancelled), Err(Error::Cancelled))));
    assert_eq!(repository.sources().unwrap(), []);
}
