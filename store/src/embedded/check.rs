//! Compares the catalogue, the stored bytes, the ledger, the graphs and the readings.

use super::Embedded;
use super::catalogue::{Catalogue, Entry};
use super::claims;
use super::derivation::Derivation;
use super::fingerprint::{self, Fingerprint};
use super::generation::Generation;
use super::ledger::{self, Record};
use crate::{Contest, Derived, Error, Finding};
use oxrdf::{GraphNameRef, NamedNode, NamedOrBlankNode};
use rustc_hash::FxHashSet;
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
    let mut contest = Contest::new(derivation.base);
    for (entry, record) in catalogue.entries.iter().zip(graphs.records()?.iter()) {
        let name = &entry.info.name;
        let mut layers = [Vec::new(), Vec::new()];
        let mut derived = derivation.repeat(entry, &mut |quad| {
            layers[usize::from(quad.graph_name.is_default_graph())]
                .push(fingerprint::of_quad(quad.as_ref()));
        })?;
        let [file_layer, stated] = layers.map(ledger::sorted);
        let stored = record.readings.as_ref().map(|it| graphs.columns.open(it, &graphs.ledger));
        if !are_equal(
            &stored.transpose()?.unwrap_or_default(),
            &derived.readings.take().unwrap_or_default(),
        )? {
            problems.push(format!("the stored readings of '{name}' are not those that it states"));
        }
        if !ledger_agrees(graphs, record, &stated, &derived)? {
            problems.push(format!("the ledger does not match what '{name}' states"));
        }
        let graph = NamedNode::new_unchecked(iri::source(derivation.base, name));
        let difference = difference(graphs, graph.as_ref().into(), &file_layer)?;
        problems.extend(difference.map(|difference| format!("the graph of '{name}' {difference}")));
        names.insert(NamedOrBlankNode::from(graph));
        arm_layer.extend(stated);
        contest.enter(derived);
    }
    arm_layer.extend(contest.winners().map(|triple| fingerprint::of_triple(triple.as_ref())));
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
    Derived { claims, made_up, rank, .. }: &Derived,
) -> Result<bool, Error> {
    let entered = |runs: &[_]| graphs.ledger.all_in(runs);
    let keys = ledger::sorted(claims.iter().map(|(key, _)| fingerprint::of_claim_key(key)));
    let own = ledger::sorted(made_up.iter().map(|(_, iri)| fingerprint::of_made_up(iri.as_str())));
    Ok(entered(&record.stated)? == stated
        && entered(&record.claimed)?
            == ledger::sorted(claims::prints(claims, &graphs.base, !own.is_empty()))
        && entered(&record.made_up)? == own
        && (claims.is_empty() || record.rank == *rank)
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
