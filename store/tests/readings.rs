//! Readings are kept as columns, whole or not at all, and are triples to whoever asks.
#![allow(clippy::unwrap_used, reason = "a failure here is a failed test")]

mod support;

use oxrdf::{GraphName, NamedNode};
use spareval::QueryResults;
use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};
use stepgraph_series::Period;
use stepgraph_store::query::{Limits, parse};
use stepgraph_store::*;
use support::*;

const COUNT: &str = "SELECT (COUNT(*) AS ?n) { ?r sosa:hasSimpleResult ?v }";

fn column_files(store: &Path) -> Vec<PathBuf> {
    let entries =
        |folder: PathBuf| fs::read_dir(folder).into_iter().flatten().map(|it| it.unwrap());
    let generations = entries(store.join("graphs"));
    generations.flat_map(|it| entries(it.path().join("readings"))).map(|it| it.path()).collect()
}

fn log(store: &dyn Sparql, source: &str) -> [NamedNode; 1] {
    [NamedNode::new(format!("{}source/{source}/log", store.base())).unwrap()]
}

fn scanned(store: &dyn Sparql, source: &str) -> Result<usize, Error> {
    let recordings = store.scan(&log(store, source), Period::ALL, &CancellationToken::new())?;
    let readings = recordings.iter().flat_map(|recording| recording.scan(Period::ALL));
    Ok(readings.collect::<Result<Vec<_>, _>>()?.len())
}

#[test]
fn the_quads_are_those_that_the_sources_state_each_once() {
    let texts = [
        "reading log heat celsius 1 20; reading log heat celsius 1 20; reading log door - - open",
        "reading log Heat celsius 1 20; reading noted heat celsius 1 20; reading log heat odd 2 -0",
    ];
    for engine in engines() {
        let folder = tempfile::tempdir().unwrap();
        let store = open(&folder, Access::Create, engine);
        let mut expected = BTreeSet::new();
        for (name, text) in ["a", "b"].into_iter().zip(texts) {
            let (stated, mut count) = (source(name, text), 0);
            let mut state = |quad: oxrdf::Quad| {
                count += 1;
                expected.insert(quad.to_string());
            };
            let readings = Words("1").derive(&stated, &store.base(), &mut state).unwrap().readings;
            let mut in_arm_layer = |it: oxrdf::Triple| state(it.in_graph(GraphName::DefaultGraph));
            readings.unwrap().triples(&mut in_arm_layer).unwrap();
            assert_eq!(put(&store, name, text).info.unwrap().triples, count);
        }
        assert_eq!(all_quads(&store), expected);
        assert_eq!(store.quads(Graphs::All).unwrap().count(), expected.len());
        assert_eq!(ask(&store, COUNT), ["3"]);
    }
}

#[test]
fn an_answer_and_a_scan_keep_their_state_through_changes() {
    let text = "SELECT ?v ?name { ?r sosa:hasSimpleResult ?v ; sosa:observedProperty ?p \
                OPTIONAL { ?p <http://localhost:7878/name> ?name } }";
    for engine in engines() {
        let folder = tempfile::tempdir().unwrap();
        let store = open(&folder, Access::Create, engine);
        put(&store, "a", "readings log 40000; reading log late - 1 1; fact late name 'old");
        let text = text.replace("http://localhost:7878/", &store.base());
        let (query, cancel) = (parse(&text, &Limits::default()).unwrap(), CancellationToken::new());
        let Ok(QueryResults::Solutions(mut rows)) = store.query(&query, &cancel) else {
            unreachable!()
        };
        assert!(rows.next().unwrap().is_ok());
        let recordings = store.scan(&log(&store, "a"), Period::ALL, &cancel).unwrap();

        put(&store, "a", "readings log 3; fact late name 'new");
        store.rebuild(None).unwrap();
        let rows: Vec<_> = rows.map(Result::unwrap).collect();
        let names: Vec<_> =
            rows.iter().filter_map(|row| Some(row.get("name")?.to_string())).collect();
        assert_eq!((rows.len(), names), (40_000, vec!["\"old\"".to_owned()]));
        assert_eq!(recordings[0].scan(Period::ALL).map(Result::unwrap).count(), 40_000);
        assert_eq!(ask(&store, COUNT), ["3"]);
    }
}

#[cfg(feature = "rocksdb")]
#[test]
fn a_file_goes_with_its_source_and_into_a_backup() {
    let (folder, copy) = (tempfile::tempdir().unwrap(), tempfile::tempdir().unwrap());
    let store = open(&folder, Access::Create, Engine::Disk);
    put_all(&store, vec![source("a", "readings log 5"), source("b", "readings log 7")]);
    put(&store, "c", "fact s p o");
    put(&store, "a", "readings log 9");
    assert_eq!(column_files(folder.path()).len(), 2);
    store.backup(copy.path()).unwrap();
    remove(&store, "a");
    assert_eq!((column_files(folder.path()).len(), ask(&store, COUNT)), (1, vec!["7".into()]));

    assert_eq!(column_files(copy.path()).len(), 2);
    let copy = open(&copy, Access::Read, Engine::Disk);
    assert_eq!((scanned(&copy, "a").unwrap(), scanned(&copy, "b").unwrap()), (9, 7));
    assert_eq!(copy.check().unwrap(), []);
}

#[cfg(feature = "rocksdb")]
#[test]
fn damage_is_an_error_that_names_rebuild_and_never_fewer_rows() {
    fn flip(path: &Path, place: fn(usize) -> usize) {
        let mut bytes = fs::read(path).unwrap();
        let place = place(bytes.len());
        bytes[place] ^= 1;
        fs::write(path, bytes).unwrap();
    }
    fn beside(file: &Path, name: &str) -> PathBuf {
        file.parent().unwrap().with_file_name(name)
    }
    let damages: [fn(&Path); 7] = [
        |file| fs::remove_file(file).unwrap(),
        |file| fs::write(file, &fs::read(file).unwrap()[..100]).unwrap(),
        |file| flip(file, |_| 0),
        |file| flip(file, |length| length / 2),
        |file| flip(file, |length| length - 20),
        |file| fs::remove_dir_all(beside(file, "ledger")).unwrap(),
        |file| flip(&beside(file, "state.jsonl"), |length| length - 5),
    ];
    // The evaluator swallows errors in all but the first.
    let queries = [
        COUNT,
        "ASK { FILTER NOT EXISTS { ?r sosa:hasSimpleResult ?v FILTER(STR(?v) = 'none') } }",
        "SELECT * { ?s ?p :o MINUS { ?s sosa:resultTime ?t } }",
    ];
    for damage in damages {
        let folder = tempfile::tempdir().unwrap();
        put(&open(&folder, Access::Create, Engine::Disk), "a", "readings log 40000; fact s p o");
        damage(&column_files(folder.path())[0]);

        let store = open(&folder, Access::Read, Engine::Disk);
        let exported =
            store.quads(Graphs::All).and_then(|mut all| all.try_for_each(|it| it.map(drop)));
        let asked = queries.map(|text| try_ask(&store, text).map(drop));
        for result in asked.into_iter().chain([exported, scanned(&store, "a").map(drop)]) {
            assert!(result.unwrap_err().to_string().contains("`stepgraph rebuild`"));
        }
        assert!(store.check().unwrap()[0].remedy.contains("rebuild"));
        let copy = tempfile::tempdir().unwrap();
        store.backup(copy.path()).unwrap();
        assert_eq!(ask(&open(&copy, Access::Read, Engine::Disk), COUNT), ["40000"]);
        drop(store);

        let store = open(&folder, Access::Write, Engine::Disk);
        store.rebuild(None).unwrap();
        assert_eq!((ask(&store, COUNT), store.check().unwrap()), (vec!["40000".into()], vec![]));
    }
}

#[cfg(feature = "rocksdb")]
#[test]
fn bounds_in_filters_keep_other_blocks_from_being_read() {
    let folder = tempfile::tempdir().unwrap();
    put(&open(&folder, Access::Create, Engine::Disk), "a", "readings log 40000");
    // The first block can then not be read.
    let file = &column_files(folder.path())[0];
    fs::write(file, [b"none", &fs::read(file).unwrap()[4..]].concat()).unwrap();
    let store = open(&folder, Access::Read, Engine::Disk);
    assert!(try_ask(&store, COUNT).is_err());
    for filter in ["?v >= 39990", "40262.5 < ?si", "?t > '1970-01-01T12:06:29+01:00'^^xsd:dateTime"]
    {
        let text = format!(
            "SELECT ?v {{ ?r a sosa:Observation ; sosa:observedProperty :heat ; sosa:resultTime ?t ;
                sosa:hasSimpleResult ?v ; sg:siValue ?si FILTER({filter} && ?v != 0) }}"
        );
        assert_eq!(ask(&store, &text).len(), 10, "{filter}");
    }
}
