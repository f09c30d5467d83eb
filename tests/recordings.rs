//! Readings that are fetched by SPARQL, as from another server, against those in the columns.
#![allow(clippy::unwrap_used, reason = "a failure here is a failed test")]

use oxrdf::NamedNode;
use spareval::{QueryResults, QuerySolutionIter};
use spargebra::Query;
use stepgraph::Repository;
use stepgraph_series::{Channel, Period, Recording};
use stepgraph_store::{CancellationToken, Error, Sparql, query};

/// Has no scan of its own, and drops the last row of answers to queries that mention `cut`.
#[derive(Clone, Copy)]
struct ByQuery<'a> {
    store: &'a dyn Sparql,
    cut: Option<&'a str>,
}

impl Sparql for ByQuery<'_> {
    fn base(&self) -> String {
        self.store.base()
    }

    fn query(
        &self,
        asked: &Query,
        cancel: &CancellationToken,
    ) -> Result<QueryResults<'static>, Error> {
        let is_cut = self.cut.is_some_and(|word| query::to_text(asked).contains(word));
        Ok(match self.store.query(asked, cancel)? {
            QueryResults::Solutions(rows) if is_cut => {
                let (variables, mut rows) = (rows.variables().into(), Vec::from_iter(rows));
                rows.pop();
                QuerySolutionIter::new(variables, rows).into()
            }
            whole => whole,
        })
    }

    fn snapshot(&self) -> Result<Box<dyn Sparql + '_>, Error> {
        Ok(Box::new(*self))
    }
}

fn loaded() -> (Repository, Vec<NamedNode>) {
    let (repository, folder) = (Repository::in_memory().unwrap(), tempfile::tempdir().unwrap());
    repository.load("examples/fleet.stp", &[]).unwrap();
    let mut table = "time,a,b,c,door\n".to_owned();
    for second in 0..500 {
        let (time, value) =
            (jiff::Timestamp::from_second(second * 61).unwrap(), second as f64 * 0.1);
        let door = if second % 50 == 0 { "\"open, wide\"" } else { "" };
        table += &format!("{time},{value},{value},{value},{door}\n");
    }
    let path = folder.path().join("log.csv");
    std::fs::write(&path, table).unwrap();
    let columns = ["a=temperature:°F", "b=temperature rise:°C", "c=noise:dB", "door=door:text"];
    let options = [&[("environment", "E")], &columns.map(|it| ("column", it))[..]].concat();
    repository.import("readings", path, &options).unwrap();
    let cancel = CancellationToken::new();
    let rows = stepgraph_queries::select(
        &**repository.sparql(),
        "SELECT * { ?log a sg:Log }",
        &[],
        &cancel,
    );
    let logs = rows.unwrap().iter().map(|row| row["log"].clone().try_into().unwrap()).collect();
    (repository, logs)
}

/// All that questions use of the recordings.
fn described(recordings: Vec<Recording>, period: Period) -> Vec<String> {
    let describe = |recording: &Recording| {
        let channel = Channel { origin: Default::default(), ..recording.channel().clone() };
        let readings = recording.scan(period).map(Result::unwrap).map(|it| (it.time, it.value));
        let (readings, summary) =
            (Vec::from_iter(readings), (period == Period::ALL).then(|| recording.summary()));
        (!readings.is_empty()).then(|| format!("{channel:?} {summary:?} {readings:?}"))
    };
    let mut described: Vec<_> = recordings.iter().filter_map(describe).collect();
    described.sort();
    described
}

#[test]
fn channels_summaries_and_readings_are_those_of_the_columns() {
    let ((repository, logs), cancel) = (loaded(), CancellationToken::new());
    let store = &**repository.sparql();
    let [from, to] = [610, 6100].map(|second| jiff::Timestamp::from_second(second).ok());
    for period in [Period::ALL, Period { from, to }] {
        let scan =
            |store: &dyn Sparql| described(store.scan(&logs, period, &cancel).unwrap(), period);
        let expected = scan(store);
        assert!(expected.len() >= 4 && expected.concat().contains("open, wide"));
        assert_eq!(scan(&ByQuery { store, cut: None }), expected);
    }
}

#[test]
fn readings_that_do_not_arrive_are_an_error() {
    let (repository, logs) = loaded();
    for word in ["GROUP_CONCAT", "!="] {
        let store = ByQuery { store: &**repository.sparql(), cut: Some(word) };
        let error = store.scan(&logs, Period::ALL, &CancellationToken::new()).unwrap_err();
        assert!(error.to_string().contains("fewer readings"), "{error}");
    }
}
