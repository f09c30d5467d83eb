//! All four questions on random fleets, against the model, whatever the order of the imports and
//! after a round trip through STEP. `STEPGRAPH_TEST_FLEETS` says how many fleets to try.

use crate::fleet::{Fleet, time};
use crate::minutes::Model;
use crate::store::Store;
use fastrand::Rng;
use std::env;

const QUESTIONS: [(&str, &str); 4] = [
    ("history", "item environment via from to readings"),
    ("excursions", "item environment definition status start end seconds peak limit unit"),
    ("compliance", "item definition verdict seconds_outside seconds_unknown"),
    ("dose --unit degC", "item seconds min max mean mkt"),
];

/// An excursion comes in the unit of its peak.
fn in_celsius(row: String) -> String {
    let mut cells: Vec<String> = row.split('|').map(Into::into).collect();
    let (factor, offset) = match cells.pop().unwrap().as_str() {
        "°F" => (1.8, 32.0),
        "K" => (1.0, 273.15),
        _ => (1.0, 0.0),
    };
    for cell in &mut cells[7..] {
        *cell = (((cell.parse::<f64>().unwrap() - offset) / factor).round() + 0.0).to_string();
    }
    cells.join("|")
}

fn agree(one: &str, other: &str) -> bool {
    one.split('|').zip(other.split('|')).all(|(one, other)| {
        match (one.parse::<f64>(), other.parse::<f64>()) {
            (Ok(one), Ok(other)) => (one - other).abs() < 1e-6,
            _ => one == other,
        }
    })
}

fn compare(store: &Store, model: &Model<'_>, design: Option<&str>, context: &str) {
    let flags = [
        model.from.map(|it| format!(" --from {}", time(it))),
        model.to.map(|it| format!(" --to {}", time(it))),
        model.max_gap.map(|it| format!(" --max-gap {it}min")),
        design.map(|it| format!(" --product {it}")),
    ];
    let flags: String = flags.into_iter().flatten().collect();
    for ((question, columns), expected) in QUESTIONS.into_iter().zip(model.answers()) {
        let expected = expected.iter().filter(|row| row.starts_with(design.unwrap_or_default()));
        let mut expected: Vec<_> =
            expected.map(|it| it.replace("2024-01-01T", "@").replace(":00Z", "")).collect();
        let mut rows = store.ask(&format!("{question}{flags}"), columns);
        if question == "excursions" {
            rows = rows.into_iter().map(in_celsius).collect();
        }
        rows.retain(|row| {
            expected.iter().position(|it| agree(it, row)).map(|it| expected.remove(it)).is_none()
        });
        assert!(
            rows.is_empty() && expected.is_empty(),
            "{context}: {question}{flags}: {rows:#?} in place of {expected:#?}"
        );
    }
}

#[test]
fn the_answers_are_those_of_a_model_that_walks_minute_by_minute() {
    let fleets = env::var("STEPGRAPH_TEST_FLEETS").map_or(8, |it| it.parse().unwrap());
    for seed in 0..fleets {
        let (random, has_open_ends) = (&mut Rng::with_seed(seed), seed % 2 == 1);
        let fleet = Fleet::random(random, has_open_ends);
        let (store, mut tables) = (Store::new(), fleet.tables(random));
        random.shuffle(&mut tables);
        for (how, text) in &tables {
            store.import(how, text.trim());
        }
        let whole =
            Model { fleet: &fleet, from: None, to: has_open_ends.then_some(380), max_gap: None };
        compare(&store, &whole, None, &format!("seed {seed}"));
        let (from, max_gap) = (random.i64(0..200), [None, Some(4), Some(25)][random.usize(..3)]);
        let part = Model {
            fleet: &fleet,
            from: Some(from),
            to: Some(from + random.i64(10..120)),
            max_gap,
        };
        compare(&store, &part, Some(["SEAL", "PUMP"][random.usize(..2)]), &format!("seed {seed}"));

        let (format, partner) = (["step", "step-arm"][seed as usize / 2 % 2], Store::new());
        partner.sandbox.write("all.stp", store.sandbox.ok(&["export", "--format", format]));
        compare(
            partner.run("load all.stp"),
            &whole,
            None,
            &format!("seed {seed}, through {format}"),
        );
    }
}
