//! Our dataset gives the rows that plain oxigraph gives on the export, for generated queries.
#![allow(clippy::unwrap_used, reason = "a failure here is a failed test")]

mod compare;
mod generate;
#[path = "../support/mod.rs"]
mod support;

use fastrand::Rng;
use stepgraph_store::*;
use support::*;

/// Few times and values, so that sources overlap and joins find partners.
fn text(random: &mut Rng) -> String {
    let mut lines =
        vec!["fact heat name 'Heat; fact view limit 20.0; line 1 about heat".to_owned()];
    for _ in 0..random.usize(..14) {
        let mut one_of = |words: &[&'static str]| words[random.usize(..words.len())];
        lines.push(format!(
            "reading {} {} {} {} {}",
            one_of(&["log", "log", "other", "noted"]),
            one_of(&["heat", "heat", "Heat", "door"]),
            one_of(&["celsius", "celsius", "odd", "-"]),
            one_of(&["0", "60", "60", "120", "-86400", "-"]),
            one_of(&["20", "20", "-5.5", "0", "1e21", "0.1", "open", "Heat"]),
        ));
    }
    lines.push(format!("fact celsius since 1970-01-01T00:0{}:00Z", random.u8(..3)));
    lines.join("; ")
}

#[test]
fn generated_queries_give_the_rows_of_plain_oxigraph_through_all_changes() {
    for (seed, engine) in (0..).zip(engines()) {
        let (folder, mut random) = (tempfile::tempdir().unwrap(), Rng::with_seed(seed));
        let store = open(&folder, Access::Create, engine);
        let mut answered = 0;
        for _ in 0..compare::rounds(10) {
            let name = ["a", "b", "c"][random.usize(..3)];
            match store.original(name) {
                Ok(_) if random.u8(..3) == 0 => remove(&store, name),
                _ => drop(put(&store, name, &text(&mut random))),
            }
            answered += compare::with_oxigraph(&store, &mut random, 60);
        }
        assert!(answered > 100, "only {answered} queries had any rows");
    }
}
