//! Runs queries on a store, and on a plain oxigraph store that holds its export.

use super::generate::Generator;
use fastrand::Rng;
use oxigraph::sparql::SparqlEvaluator;
use oxigraph::store::Store;
use spareval::QueryResults;
use stepgraph_store::query::{Limits, parse};
use stepgraph_store::{CancellationToken, Graphs, Sparql};

/// Answers with more rows are slow to compare, and tell no more.
const MOST_ROWS: usize = 3000;

/// `STEPGRAPH_ROUNDS=1000` makes a long run.
pub fn rounds(usual: u32) -> u32 {
    std::env::var("STEPGRAPH_ROUNDS").map_or(usual, |rounds| rounds.parse().unwrap())
}

/// Asserts equal rows for `count` queries, and tells how many of them had any.
pub fn with_oxigraph(store: &dyn Sparql, random: &mut Rng, count: usize) -> usize {
    let quads: Vec<_> = store.quads(Graphs::All).unwrap().map(Result::unwrap).collect();
    let plain = Store::new().unwrap();
    plain.extend(quads.clone()).unwrap();
    assert_eq!(plain.len().unwrap(), quads.len(), "the export repeats a quad");
    let Some(mut generator) = Generator::new(&quads, random.fork()) else { return 0 };
    let mut answered = 0;
    for _ in 0..count {
        let text = generator.query();
        let query = parse(&text, &Limits::default()).expect(&text);
        let mut prepared = SparqlEvaluator::new().for_query(query.clone());
        prepared.dataset_mut().set_default_graph_as_union();
        let expected = lines(prepared.on_store(&plain).execute().unwrap());
        if expected.len() < MOST_ROWS {
            let found = lines(store.query(&query, &CancellationToken::new()).unwrap());
            assert_eq!(found, expected, "{text}");
            answered += usize::from(!expected.is_empty());
        }
    }
    answered
}

fn lines(results: QueryResults<'_>) -> Vec<String> {
    let mut lines: Vec<_> = match results {
        QueryResults::Boolean(truth) => truth.then(String::new).into_iter().collect(),
        QueryResults::Solutions(rows) => {
            rows.take(MOST_ROWS).map(|row| format!("{:?}", row.unwrap().values())).collect()
        }
        QueryResults::Graph(triples) => {
            triples.take(MOST_ROWS).map(|triple| triple.unwrap().to_string()).collect()
        }
    };
    lines.sort();
    lines
}
