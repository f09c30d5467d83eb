//! The graphs and the readings, with changes held off.

use super::column_files::log_key;
use super::evaluate;
use super::gate::Pass;
use super::generation::Generation;
use crate::{CancellationToken, Error, Graphs, Quads, Sparql, recordings};
use oxrdf::NamedNode;
use rustc_hash::FxHashSet;
use spareval::QueryResults;
use spargebra::Query;
use std::sync::Arc;
use stepgraph_series::{Period, Readings, Recording};

pub(super) struct Snapshot<'a> {
    pub graphs: Arc<Generation>,
    /// `None` in a snapshot of a snapshot, which the first one covers.
    pub _pass: Option<Pass<'a>>,
}

impl Sparql for Snapshot<'_> {
    fn base(&self) -> String {
        self.graphs.base.clone()
    }

    fn query(
        &self,
        query: &Query,
        cancel: &CancellationToken,
    ) -> Result<QueryResults<'static>, Error> {
        evaluate::query(Arc::clone(&self.graphs), None, query, cancel)
    }

    fn snapshot(&self) -> Result<Box<dyn Sparql + '_>, Error> {
        Ok(Box::new(Snapshot { graphs: Arc::clone(&self.graphs), _pass: None }))
    }

    fn has_lateral(&self) -> bool {
        true
    }

    fn quads(&self, graphs: Graphs) -> Result<Quads, Error> {
        evaluate::quads(Arc::clone(&self.graphs), &graphs, !matches!(graphs, Graphs::Named(_)))
    }

    fn objects(&self) -> Result<Quads, Error> {
        evaluate::quads(Arc::clone(&self.graphs), &Graphs::Default, false)
    }

    fn scan(
        &self,
        logs: &[NamedNode],
        period: Period,
        cancel: &CancellationToken,
    ) -> Result<Vec<Recording>, Error> {
        let wanted: FxHashSet<&str> = logs.iter().map(NamedNode::as_str).collect();
        let keys: FxHashSet<u64> = wanted.iter().map(|log| log_key(log)).collect();
        let readings = self.graphs.readings(|own| own.iter().any(|key| keys.contains(key)))?;
        let mut recordings: Vec<_> = readings.iter().flat_map(Readings::recordings).collect();
        recordings.retain(|recording| wanted.contains(&*recording.channel().log));
        // A program's own deriver may emit the readings as triples.
        let found: FxHashSet<&str> = recordings.iter().map(|it| &*it.channel().log).collect();
        let others: Vec<_> =
            logs.iter().filter(|it| !found.contains(it.as_str())).cloned().collect();
        recordings.extend(recordings::in_triples(self, &others, period, cancel)?);
        Ok(recordings)
    }
}
