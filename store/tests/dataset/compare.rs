//! Runs queries on a store, and on a plain oxigraph store that holds its export.

use super::generate::Generator;
use fastrand::Rng;
use oxigraph::sparql::SparqlEvaluator;
use oxigraph::store::Store;
use spareval::{QueryResults, QuerySolution};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;
use stepgraph_store::query::{Limits, parse};
use stepgraph_store::{CancellationToken, Graphs, Sparql};

/// Answers with more rows are slow to compare, and tell no more.
const MOST_ROWS: usize = 1000;
/// A few queries multiply out to millions of rows. Those that oxigraph needs longer for are skipped.
const PATIENCE: Duration = Duration::from_millis(40);

/// `STEPGRAPH_ROUNDS=1000` makes a long run.
pub fn rounds(usual: u32) -> u32 {
    std::env::var("STEPGRAPH_ROUNDS").map_or(usual, |rounds| rounds.parse().unwrap())
}

/// Asserts equal rows for `count` queries, and tells how many of them had any.
pub fn with_oxigraph(store: &dyn Sparql, random: &mut Rng, count: usize) -> usize {
    let mut quads: Vec<_> = store.quads(Graphs::All).unwrap().map(Result::unwrap).collect();
    quads.sort_by_cached_key(ToString::to_string);
    let plain = Store::new().unwrap();
    plain.extend(quads.clone()).unwrap();
    assert_eq!(plain.len().unwrap(), quads.len(), "the export repeats a quad");
    let Some(mut generator) = Generator::new(&quads, random.fork()) else { return 0 };
    let mut answered = 0;
    for _ in 0..count {
        let text = generator.query();
        let query = parse(&text, &Limits::default()).expect(&text);
        let expected = within(PATIENCE, |cancel| {
            let evaluator = SparqlEvaluator::new().with_cancellation_token(cancel.clone());
            let mut prepared = evaluator.for_query(query.clone());
            prepared.dataset_mut().set_default_graph_as_union();
            lines(prepared.on_store(&plain).execute().ok()?)
        });
        if let Some(expected) = expected.filter(|expected| expected.len() < MOST_ROWS) {
            let found =
                within(500 * PATIENCE, |cancel| lines(store.query(&query, cancel).unwrap()));
            assert_eq!(found.as_ref(), Some(&expected), "{text}");
            answered += usize::from(!expected.is_empty());
        }
    }
    answered
}

/// Gives up on work that takes longer.
fn within<T>(time: Duration, work: impl FnOnce(&CancellationToken) -> Option<T>) -> Option<T> {
    let (cancel, (done, wait)) = (CancellationToken::new(), mpsc::channel::<()>());
    let token = cancel.clone();
    thread::spawn(move || {
        if wait.recv_timeout(time) == Err(RecvTimeoutError::Timeout) {
            token.cancel();
        }
    });
    let result = work(&cancel);
    drop(done);
    result.filter(|_| !cancel.is_cancelled())
}

fn lines(results: QueryResults<'_>) -> Option<Vec<String>> {
    let mut lines: Vec<_> = match results {
        QueryResults::Boolean(truth) => truth.then(String::new).into_iter().collect(),
        QueryResults::Solutions(rows) => {
            let line = |row: QuerySolution| format!("{:?}", row.values());
            rows.take(MOST_ROWS).map(|row| row.ok().map(line)).collect::<Option<_>>()?
        }
        QueryResults::Graph(triples) => {
            triples.take(MOST_ROWS).map(|it| Some(it.ok()?.to_string())).collect::<Option<_>>()?
        }
    };
    lines.sort();
    Some(lines)
}
