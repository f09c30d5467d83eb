//! Commands on a store that a server has.

use crate::common::{Sandbox, repository_file};
use crate::running::{Running, fleet, products};

fn sorted(text: String) -> Vec<String> {
    let mut lines: Vec<_> = text.lines().map(String::from).collect();
    lines.sort();
    lines
}

#[test]
fn reading_commands_give_the_same_output_free_of_the_public_limits() {
    let commands: &[&[&str]] = &[
        &["ask", "exceedances", "--format", "csv"],
        &["ask", "bom", "--product", "P-200"],
        &[
            "ask",
            "items-in-class-at-location",
            "--class",
            "pump",
            "--location",
            "Norway",
            "--format",
            "json",
        ],
        &[
            "query",
            "SELECT ((1 + 2) * 3 AS ?n) ('a\\tb\\n'@en AS ?t) (1.50 AS ?d) ?unbound {}",
            "--format",
            "json",
        ],
        &[
            "query",
            "SELECT ?t { VALUES ?t { UNDEF '' 'ERROR: the answer was cut short: no' } }",
            "--format",
            "json",
        ],
        &["query", "SELECT * {}", "--format", "json"],
        &["query", "ASK { ?s a arm:Class }"],
        &["query", "CONSTRUCT WHERE { ?s sg:within ?o }", "--format", "ntriples"],
        &["export", "--format", "nquads"],
        &["export", "--format", "ntriples", "--source", "fleet.stp"],
        &["export", "--format", "step-source", "--source", "fleet.stp"],
        &["ask", "readings", "--environment", "WINTER-101", "--format", "csv"],
        &["sources", "list"],
        &["sources", "get", "fleet.stp"],
        &["check"],
    ];
    let sandbox = fleet();
    let direct: Vec<_> = commands.iter().map(|command| sorted(sandbox.ok(command))).collect();
    let tight =
        ["--timeout", "0.001", "--max-result", "1", "--max-query-size", "1", "--max-memory", "1"];
    let server = Running::start(sandbox, &tight);
    for (command, direct) in commands.iter().zip(direct) {
        assert_eq!(sorted(server.sandbox.ok(command)), direct, "{command:?}");
    }
    assert!(server.sandbox.refused(&["sources", "get", "none.stp"]).contains("no source is named"));
    assert!(server.sandbox.refused(&["ask", "bom", "--product", "P-20"]).contains("P-200"));
}

#[test]
fn changing_commands_need_no_token_and_show_at_once() {
    let server = Running::start(Sandbox::new(), &["--max-upload", "1"]);
    let sandbox = &server.sandbox;
    assert!(server.page("").contains("The store is empty"));
    sandbox.write("broken.stp", "ISO-10303-21;");
    sandbox.write("a.stp", products(&[("A", "alpha")]));
    let refusal =
        sandbox.refused(&["load", &repository_file("examples/fleet.stp"), "broken.stp", "a.stp"]);
    assert!(refusal.contains("2 loaded") && refusal.contains("broken.stp"), "{refusal}");
    assert!(server.page("products").contains("alpha"));

    sandbox.write("a.stp", products(&[("A", "omega")]));
    assert!(sandbox.refused(&["load", "a.stp"]).contains("--replace"));
    sandbox.ok(&["load", "a.stp", "--replace"]);
    assert!(server.page("products").contains("omega"));

    sandbox.write("log.csv", "time,temperature (degC)\n2024-07-01T00:00:00Z,99\n");
    sandbox.ok(&["import", "readings", "log.csv", "--environment", "HOT", "--product", "A"]);
    assert!(server.page("product/A").contains("product/HOT"));

    sandbox.ok(&["backup", "copy"]);
    assert!(sandbox.ok(&["--store", "copy", "ask", "products"]).contains("omega"));
    sandbox.ok(&["sources", "remove", "a.stp", "log.csv"]);
    server.get("product/A", "*/*").with_status(404);
    sandbox.ok(&["rebuild", "--base", "https://data.example/"]);
    assert!(
        server
            .get("product/P-200", "text/turtle")
            .with_status(200)
            .contains("<https://data.example/product/P-200>")
    );
}

#[test]
fn readings_are_exported_as_without_a_server() {
    let exports = |sandbox: &Sandbox| {
        let step = sandbox.ok(&["export", "--format", "step"]);
        let data = step.split_once("DATA;").unwrap().1.to_owned();
        (data, sandbox.run(&["export", "--format", "parquet"]).stdout)
    };
    let sandbox = fleet();
    let direct = exports(&sandbox);
    assert!(direct.0.contains("'reading'") && direct.1.starts_with(b"PAR1"));
    assert!(exports(&Running::start(sandbox, &[]).sandbox) == direct);
}

#[test]
fn several_tables_are_stored_all_or_none() {
    let server = Running::start(Sandbox::new(), &[]);
    let (sandbox, import) = (&server.sandbox, ["import", "locations", "a.csv", "b.csv"]);
    sandbox.write("a.csv", "id\nA\n");
    sandbox.write("b.csv", "id\nB\n");
    sandbox.ok(&["import", "locations", "a.csv", "--name", "b.csv"]);
    assert!(sandbox.refused(&import).contains("so none was: b.csv"));
    assert!(!sandbox.ok(&["sources", "list"]).contains("a.csv"));
    sandbox.ok(&[&import[..], &["--replace"]].concat());
    assert_eq!(sandbox.select("SELECT ?id { ?it sg:id ?id } ORDER BY ?id"), ["A", "B"]);
}

#[test]
fn another_base_is_refused_as_it_is_without_a_server() {
    let (sandbox, other) = (fleet(), ["--base", "https://other.example", "ask", "products"]);
    let direct = sandbox.refused(&other);
    assert!(direct.contains("rebuild --base https://other.example/"), "{direct}");
    let server = Running::start(sandbox, &[]);
    assert_eq!(server.sandbox.refused(&other), direct);
    server.sandbox.ok(&["--base", "http://localhost:10303", "ask", "products"]);
}

#[test]
fn the_note_is_private_and_harmless_after_a_crash() {
    let mut server = Running::fleet(&[]);
    #[cfg(unix)]
    {
        use std::os::unix::fs::PermissionsExt;
        let note = server.sandbox.path("store/server.json").metadata().unwrap();
        assert_eq!(note.permissions().mode() & 0o077, 0);
    }
    server.process.kill().unwrap();
    server.process.wait().unwrap();
    assert!(server.sandbox.ok(&["ask", "products"]).contains("P-200"));
}
