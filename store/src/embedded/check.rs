//! Compares the catalogue, the stored bytes, the ledger, the graphs and the readings.

use super::Embedded;
use super::catalogue::{Catalogue, Entry};
use super::derivation::Derivation;
use super::fingerprint::{self, Fingerprint};
use super::generation::Generation;
use super::ledger::{self, Record};
use crate::{Error, Finding};
use oxrdf::{GraphNameRef, NamedNode, NamedOrBlankNode};
use rustc_hash::{FxHashMap, FxHashSet};
use stepgraph_ontology::iri;
use stepgraph_series::{Period, Readings, Recording};

const RELOAD: &str =
    "restore a backup, or run `stepgraph sources remove` on it and load the original file again";
const REBUILD: &str = "run `stepgraph rebuild`, which derives the graphs again from the sources";

impl Embedded {
    pub(super) fn findings(&self) -> Result<Vec<Finding>, Error> {
        let catalogue = match Catalogue::read(&self.catalogue_path()) {
            Err(Error::Damaged(problem)) => return Ok(vec![finding(problem, "restore a backup")]),
            catalogue => catalogue?,
        };
        let mut attachments = Vec::new();
        let unreadable =
            |entry: &std::sync::Arc<Entry>| self.packs.source(entry, &mut attachments).err();
        let damaged: Vec<_> = catalogue.entries.iter().filter_map(unreadable).collect();
        if !damaged.is_empty() {
            return Ok(damaged.iter().map(|error| finding(error.to_string(), RELOAD)).collect());
        }
        let derivation = self.derivation(&catalogue.head.base);
        let problems =
            match self.graphs().and_then(|graphs| compare(&catalogue, &graphs, &derivation)) {
                Err(error @ (Error::Damaged(_) | Error::Io { .. })) => vec![error.to_string()],
                problems => problems?,
            };
        Ok(problems.into_iter().map(|problem| finding(problem, REBUILD)).collect())
    }
}

fn finding(problem: String, remedy: &str) -> Finding {
    let problem = problem.trim_end_matches("; see `stepgraph check`");
    let problem = problem.trim_end_matches("; `stepgraph rebuild` derives them again").to_owned();
    Finding { problem, remedy: remedy.to_owned() }
}

/// Derives everything afresh, without the ledger's help, and says where the graphs differ.
fn compare(
    catalogue: &Catalogue,
    graphs: &Generation,
    derivation: &Derivation<'_>,
) -> Result<Vec<String>, Error> {
    let (mut problems, mut arm_layer, mut names) = (Vec::new(), Vec::new(), FxHashSet::default());
    let mut ruling = FxHashMap::<String, Vec<Fingerprint>>::default();
    for (entry, record) in catalogue.entries.iter().zip(graphs.records()?.iter()) {
        let name = &entry.info.name;
        let mut layers = [Vec::new(), Vec::new()];
        let derived = derivation.repeat(entry, &mut |quad| {
            layers[usize::from(quad.graph_name.is_default_graph())]
                .push(fingerprint::of_quad(quad.as_ref()));
        })?;
        let [file_layer, stated] = layers.map(ledger::sorted);
        let mut claims = FxHashMap::<String, Vec<Fingerprint>>::default();
        for (key, triples) in derived.claims {
            claims
                .entry(key)
                .or_default()
                .extend(triples.iter().map(|triple| fingerprint::of_triple(triple.as_ref())));
        }
        let stored = record.readings.as_ref().map(|it| graphs.columns.open(it, &graphs.ledger));
        if !are_equal(
            &stored.transpose()?.unwrap_or_default(),
            &derived.readings.unwrap_or_default(),
        )? {
            problems.push(format!("the stored readings of '{name}' are not those that it states"));
        }
        if !ledger_agrees(graphs, record, &stated, &claims)? {
            problems.push(format!("the ledger does not match what '{name}' states"));
        }
        let graph = NamedNode::new_unchecked(iri::source(derivation.base, name));
        let difference = difference(graphs, graph.as_ref().into(), &file_layer)?;
        problems.extend(difference.map(|difference| format!("the graph of '{name}' {difference}")));
        names.insert(NamedOrBlankNode::from(graph));
        arm_layer.extend(stated);
        ruling.extend(claims);
    }
    arm_layer.extend(ruling.into_values().flatten());
    let difference = difference(graphs, GraphNameRef::DefaultGraph, &ledger::sorted(arm_layer))?;
    problems.extend(difference.map(|difference| format!("the ARM layer {difference}")));
    for graph in graphs.database.store.named_graphs() {
        let graph = graph.map_err(|error| graphs.database.failure(error))?;
        if !names.contains(&graph) {
            problems.push(format!("the graph {graph} belongs to no source"));
        }
    }
    graphs.database.store.validate().map_err(|error| graphs.database.failure(error))?;
    Ok(problems)
}

/// By content, since another version of the compression may give other bytes.
fn are_equal(stored: &Readings, stated: &Readings) -> Result<bool, Error> {
    stored.columns().verify()?;
    let all = |it: &Recording| Recording::merge([it]).scan(Period::ALL, |_, _| true);
    let is_same = |(one, other): (Recording, Recording)| {
        (one.channel(), one.summary()) == (other.channel(), other.summary())
            && all(&one).eq(all(&other))
    };
    Ok(stored.recordings().count() == stated.recordings().count()
        && stored.recordings().zip(stated.recordings()).all(is_same))
}

fn ledger_agrees(
    graphs: &Generation,
    record: &Record,
    stated: &[Fingerprint],
    claims: &FxHashMap<String, Vec<Fingerprint>>,
) -> Result<bool, Error> {
    let entered = |runs: &[_]| {
        let runs: Result<Vec<_>, Error> = runs.iter().map(|&run| graphs.ledger.run(run)).collect();
        runs.map(|runs| ledger::sorted(runs.concat()))
    };
    let keys = ledger::sorted(claims.keys().map(|key| fingerprint::of_claim_key(key)));
    Ok(entered(&record.stated)? == stated
        && entered(&record.claimed)? == ledger::sorted(claims.values().flatten().copied())
        && entered(&record.claim_keys)? == keys
        && ledger::sorted(graphs.ledger.claims(record)?.into_keys()) == keys)
}

fn difference(
    graphs: &Generation,
    graph: GraphNameRef<'_>,
    expected: &[Fingerprint],
) -> Result<Option<String>, Error> {
    let (mut present, mut extra) = (0, 0);
    for quad in graphs.database.store.quads_for_pattern(None, None, None, Some(graph)) {
        let quad = quad.map_err(|error| graphs.database.failure(error))?;
        match expected.binary_search(&fingerprint::of_quad(quad.as_ref())) {
            Ok(_) => present += 1,
            Err(_) => extra += 1,
        }
    }
    let missing = expected.len().abs_diff(present);
    Ok((missing + extra > 0)
        .then(|| format!("lacks {missing} triples, and has {extra} that no source states")))
}
