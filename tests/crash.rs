//! Kills the binary in the middle of changes. `STEPGRAPH_KILLS=100` makes a long run of it.
#![allow(clippy::unwrap_used, reason = "a failure here is a failed test")]

mod common;

use common::{Sandbox, part21};
use std::process::{Child, Stdio};
use std::time::{Duration, Instant};
use std::{env, fs, thread};

const NAMES: [&str; 3] = ["a.stp", "b.stp", "c.stp"];
const LOGS: [&str; 2] = ["d.csv", "e.csv"];

/// An assembly whose parts overlap with those of other files, and whose components it claims.
fn assembly(random: &mut fastrand::Rng) -> String {
    let mut text = "#1=APPLICATION_CONTEXT('');#2=PRODUCT_CONTEXT('',#1,'');\
                    #3=PRODUCT_DEFINITION_CONTEXT('part definition',#1,'design');"
        .to_owned();
    let parts = (1..40).filter(|_| random.bool());
    for part in [0].into_iter().chain(parts) {
        let [product, version, view, usage] = [0, 1, 2, 3].map(|place| 10 + 4 * part + place);
        text += &format!(
            "\n#{product}=PRODUCT('P{part}','Part {part}','',(#2));\
             #{version}=PRODUCT_DEFINITION_FORMATION('A','',#{product});\
             #{view}=PRODUCT_DEFINITION('design','',#{version},#3);"
        );
        if part > 0 {
            text +=
                &format!("#{usage}=NEXT_ASSEMBLY_USAGE_OCCURRENCE('{part}','','',#12,#{view},$);");
        }
    }
    part21("AUTOMOTIVE_DESIGN", &text)
}

/// A log that has some readings in common with others.
fn log(random: &mut fastrand::Rng) -> String {
    let row = |minute| format!("2024-01-01T00:{minute:02}Z,{}\n", random.u8(..3));
    format!("time,temperature (°C)\n{}", (0..40).map(row).collect::<String>())
}

/// All that a store holds.
#[derive(PartialEq)]
struct State {
    sources: Vec<(String, String)>,
    quads: Vec<String>,
}

fn state(sandbox: &Sandbox, store: &str) -> State {
    let source = |line: &str| {
        let source: serde_json::Value = serde_json::from_str(line).unwrap();
        let name = source["name"].as_str().unwrap();
        (name.to_owned(), sandbox.ok(&["--store", store, "sources", "get", name]))
    };
    let everything = "SELECT * { { ?s ?p ?o } UNION { GRAPH ?g {} } }";
    let quads = sandbox.ok(&["--store", store, "query", everything, "--format", "tsv"]);
    let mut quads: Vec<_> = quads.lines().map(String::from).collect();
    quads.sort();
    let listing = sandbox.ok(&["--store", store, "sources", "list", "--json"]);
    State { sources: listing.lines().map(source).collect(), quads }
}

fn next_change(sandbox: &Sandbox, old: &State, random: &mut fastrand::Rng) -> Vec<String> {
    let (names, add) = match random.bool() {
        true => (&NAMES[..], "load"),
        false => (&LOGS[..], "import readings --environment E"),
    };
    let name = names[random.usize(..names.len())];
    let is_stored = old.sources.iter().any(|(stored, _)| stored == name);
    for name in NAMES {
        sandbox.write(name, assembly(random));
    }
    for name in LOGS {
        sandbox.write(name, log(random));
    }
    let command = match random.u8(..6) {
        0 => format!("rebuild --base https://example.com/{}/", random.u16(..)),
        1 => format!("{add} --replace {}", names.join(" ")),
        _ if !is_stored => format!("{add} {name}"),
        2 | 3 => format!("{add} --replace {name}"),
        _ => format!("sources remove {name}"),
    };
    command.split(' ').map(String::from).collect()
}

fn start(sandbox: &Sandbox, args: &[&str]) -> Child {
    sandbox.command(args).stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap()
}

/// Whether the process had ended well before the signal came.
fn kill_after(mut child: Child, delay: Duration) -> bool {
    thread::sleep(delay);
    child.kill().unwrap();
    child.wait().unwrap().success()
}

fn files(folder: &std::path::Path, is_wanted: fn(&str) -> bool) -> Vec<String> {
    let mut found = Vec::new();
    for entry in fs::read_dir(folder).unwrap().map(Result::unwrap) {
        let name = entry.file_name().into_string().unwrap();
        if entry.path().is_dir() {
            found.extend(files(&entry.path(), is_wanted));
        } else if is_wanted(&name) {
            found.push(name);
        }
    }
    found
}

fn is_left_over(name: &str) -> bool {
    ["draft-", "bulk-", "journal"].iter().any(|start| name.starts_with(start))
}

#[test]
fn a_kill_at_any_moment_leaves_the_old_state_or_the_new() {
    let kills = env::var("STEPGRAPH_KILLS").map_or(12, |kills| kills.parse().unwrap());
    let (sandbox, mut random) = (Sandbox::new(), fastrand::Rng::with_seed(10303));
    sandbox.write("a.stp", assembly(&mut random));
    sandbox.ok(&["load", "a.stp"]);
    let (mut old, journal) = (state(&sandbox, "store"), sandbox.path("store/journal.jsonl"));
    let (mut killed, mut in_journal, mut undone) = (0, 0, 0);
    while killed < kills {
        let change = next_change(&sandbox, &old, &mut random);
        let change: Vec<_> = change.iter().map(String::as_str).collect();
        sandbox.ok(&["backup", "trial"]);
        let begun = Instant::now();
        sandbox.ok(&[&["--store", "trial"], &change[..]].concat());
        let (mut span, new) = (begun.elapsed(), state(&sandbox, "trial"));
        fs::remove_dir_all(sandbox.path("trial")).unwrap();

        let mut child = start(&sandbox, &change);
        // The journal is there only briefly, so half of the kills wait for it.
        if random.bool() && change[0] != "rebuild" {
            while !journal.exists() && child.try_wait().unwrap().is_none() {
                thread::sleep(Duration::from_micros(100));
            }
            span /= 8;
        }
        let succeeded = kill_after(child, span.mul_f64(random.f64()));
        killed += u32::from(!succeeded);
        if journal.exists() {
            in_journal += 1;
            // The recovery is killed as well.
            kill_after(start(&sandbox, &["check"]), span.mul_f64(8.0 * random.f64()));
        }

        sandbox.ok(&["check"]);
        let found = state(&sandbox, "store");
        assert!(found == new || (found == old && !succeeded), "kill {killed}: {change:?}");
        let store = sandbox.path("store");
        assert_eq!(files(&store, is_left_over), [""; 0], "kill {killed}: {change:?}");
        let logs = found.sources.iter().filter(|(name, _)| name.ends_with(".csv")).count();
        assert!(files(&store, |name| name.ends_with(".parquet")).len() <= logs, "kill {killed}");
        undone += u32::from(found != new);
        old = found;
    }
    println!("{killed} kills: {undone} left the old state, {in_journal} left a journal");
}
