//! What programs may rely on. `interface.txt` lists it: a line may be added, and never taken away.
#![allow(clippy::unwrap_used, reason = "a failure here is a failed test")]

mod common;

use common::{Sandbox, repository_file};
use serde_json::Value;
use std::collections::BTreeSet;
use std::io::{BufRead, BufReader};
use std::process::Stdio;
use std::{env, fs};

/// The routes that the OpenAPI description leaves out, with a data IRI of each spelled-out kind.
const PAGES: &str = "/ /.well-known/void /classes /environments /fleet /locations /materials /ontology \
    /ontology/arm /ontology/arm/Location /openapi.json /products /query /search?q=pump \
    /suggestions?kind=product /void /product/P-200 /version/P-200/A /source/demo-fleet.stp \
    /source/demo-fleet.stp/1";

/// A command's flags, and those of the commands under it, as their help gives them.
fn commands(sandbox: &Sandbox, path: &[&str], found: &mut BTreeSet<String>) {
    let help = sandbox.ok(&[path, &["--help"]].concat());
    let name = [&["stepgraph"], path].concat().join(" ");
    found.insert(format!("command {name}"));
    let mut section = "";
    for line in help.lines() {
        let indent = line.len() - line.trim_start().len();
        let mut words = line.split_whitespace();
        if indent == 0 && !line.is_empty() {
            section = line;
        } else if section == "Commands:" && indent == 2 {
            if let Some(below) = words.next().filter(|word| *word != "help") {
                commands(sandbox, &[path, &[below]].concat(), found);
            }
        } else if indent <= 6 && (path.is_empty() || section != "Where the data is:") {
            let flags = words.take_while(|word| word.starts_with('-'));
            let flags = flags
                .map(|flag| flag.trim_end_matches(','))
                .filter(|it| !["-h", "--help", "-"].contains(it));
            found.extend(flags.map(|flag| format!("flag {name} {flag}")));
        }
    }
}

fn questions(sandbox: &Sandbox, found: &mut BTreeSet<String>) {
    let list: Vec<Value> = serde_json::from_str(&sandbox.ok(&["ask", "--format", "json"])).unwrap();
    for question in list {
        let text = |field: &str| question[field].as_str().unwrap_or_default();
        let name = text("question");
        found.extend(
            text("parameters").split_whitespace().map(|it| format!("parameter {name} {it}")),
        );
        // Outside quotes, words are split at spaces.
        let parts = text("example").split(['"', '\'']).enumerate();
        let words = parts.flat_map(|(at, part)| match at % 2 {
            0 => part.split_whitespace().collect(),
            _ => vec![part],
        });
        let table = sandbox.ok(&words.skip(1).chain(["--format", "csv"]).collect::<Vec<_>>());
        let columns = table.lines().next().unwrap().split(',').enumerate();
        found.extend(columns.map(|(at, column)| format!("column {name} {} {column}", at + 1)));
    }
}

fn routes(sandbox: &Sandbox, found: &mut BTreeSet<String>) {
    let mut command = sandbox.command(&["serve", "--bind", "127.0.0.1:0", "--quiet"]);
    let mut server = command.stdout(Stdio::piped()).spawn().unwrap();
    let line = BufReader::new(server.stdout.take().unwrap()).lines().next();
    let address = line.and_then(Result::ok).and_then(|it| Some(it.rsplit_once(' ')?.1.to_owned()));
    let agent = ureq::Agent::new_with_config(ureq::Agent::config_builder().proxy(None).build());
    let address = address.unwrap_or_default();
    let fetch = |path| agent.get(format!("{address}{path}")).call()?.body_mut().read_to_string();
    let description = fetch("openapi.json");
    let pages = PAGES.split_whitespace().filter(|page| fetch(&page[1..]).is_ok());
    found.extend(pages.map(|page| format!("route GET {page}")));
    server.kill().unwrap();
    server.wait().unwrap();
    let description: Value = serde_json::from_str(&description.unwrap()).unwrap();
    for (path, methods) in description["paths"].as_object().unwrap() {
        let methods = methods.as_object().unwrap().keys().filter(|it| *it != "parameters");
        found.extend(methods.map(|method| format!("route {} {path}", method.to_uppercase())));
    }
}

fn terms(sandbox: &Sandbox, found: &mut BTreeSet<String>) {
    let vocabulary = sandbox.ok(&["ontology", "--format", "ntriples"]);
    let subjects =
        vocabulary.lines().filter_map(|line| line.strip_prefix("<https://w3id.org/stepgraph/"));
    found.extend(subjects.filter_map(|rest| Some(format!("term {}", rest.split_once('>')?.0))));
}

/// Set `UPDATE_DOCS=1` to add what is new to the list.
#[test]
fn nothing_public_goes_away_and_all_that_is_new_is_listed() {
    let sandbox = Sandbox::new();
    sandbox.ok(&["demo"]);
    let mut found = BTreeSet::new();
    commands(&sandbox, &[], &mut found);
    questions(&sandbox, &mut found);
    routes(&sandbox, &mut found);
    terms(&sandbox, &mut found);

    let path = repository_file("tests/interface.txt");
    let promised: BTreeSet<String> =
        fs::read_to_string(&path).unwrap().lines().map(str::to_owned).collect();
    let gone: Vec<_> = promised.difference(&found).collect();
    assert!(gone.is_empty(), "programs may rely on these: {gone:#?}");
    if env::var_os("UPDATE_DOCS").is_some() {
        return fs::write(path, found.into_iter().map(|line| line + "\n").collect::<String>())
            .unwrap();
    }
    let new: Vec<_> = found.difference(&promised).collect();
    assert!(new.is_empty(), "these would be public for good; UPDATE_DOCS=1 lists them: {new:#?}");
}

#[test]
fn the_demo_answers_both_questions_and_keeps_out_of_the_default_store() {
    let sandbox = Sandbox::new();
    for _ in 0..2 {
        let output = sandbox.command(&["demo"]).env_remove("STEPGRAPH_STORE").output().unwrap();
        let shown = common::text(&output.stdout);
        assert!(shown.contains("WINTER-101   SN-101  individual"), "{shown}");
        assert!(shown.contains("SN-201  piston pump       Stavanger"), "{shown}");
    }
    assert!(!sandbox.path("stepgraph-store").exists());
    assert!(
        sandbox.ok(&["--store", "stepgraph-demo", "ask", "products"]).contains("Sea water pump")
    );
}

#[test]
fn completions_and_manual_pages_cover_the_commands() {
    let sandbox = Sandbox::new();
    for shell in ["bash", "zsh", "fish", "powershell"] {
        assert!(sandbox.ok(&["completions", shell]).contains("no-geometry"), "{shell}");
    }
    assert!(sandbox.ok(&["man"]).contains(".TH stepgraph 1"));
    sandbox.ok(&["man", "--output", "pages"]);
    let page = fs::read_to_string(sandbox.path("pages/stepgraph-load.1")).unwrap();
    assert!(page.contains(r"no\-geometry"));
}
