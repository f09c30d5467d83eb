//! A store on another SPARQL server.

use super::RemoteOptions;
use super::connection::Connection;
use super::discovery::{self, Layout};
use super::select::{Rows, Select};
use super::server::Server;
use super::{logs, protocol, seal};
use crate::query::{self, QueryError, walk};
use crate::{CancellationToken, Error, Sparql, checked_base, recordings};
use oxrdf::{BlankNode, Literal, NamedNode, Term, Triple, Variable};
use rustc_hash::FxHashSet;
use spareval::{QueryEvaluationError, QueryResults, QuerySolutionIter, QueryTripleIter};
use spargebra::Query;
use spargebra::algebra::{GraphPattern, QueryDataset};
use spargebra::term::{NamedNodePattern, TermPattern, TriplePattern};
use std::iter;
use std::sync::{Arc, Mutex, PoisonError};
use stepgraph_series::{Period, Recording};

/// The data that [`Push`](crate::Push) sent, or a bulk loader loaded, behind a query address.
///
/// Queries see only that store's graphs. They fail while a push is changing those, if the server
/// has lost one, and if it sends fewer rows than it counts.
///
/// ```no_run
/// use stepgraph_store::{Endpoint, RemoteOptions, Sparql};
///
/// let remote = Endpoint::connect("http://localhost:7878/query", None, &RemoteOptions::default())?;
/// println!("{}", remote.base());
/// # Ok::<(), stepgraph_store::Error>(())
/// ```
pub struct Endpoint {
    server: Server,
    layout: Mutex<Arc<Layout>>,
    /// A snapshot fails once the data changes, where the endpoint itself would follow it.
    is_snapshot: bool,
}

impl Endpoint {
    /// Finds the store on the server. `base` is needed only if it holds several.
    pub fn connect(url: &str, base: Option<&str>, options: &RemoteOptions) -> Result<Self, Error> {
        let server = Server::greet(Connection::new(url, options)?)?;
        let base = base.map_or_else(|| discovery::find_base(&server), checked_base)?;
        let layout = Layout::read(&server, &base)?;
        Ok(Self { server, layout: Mutex::new(Arc::new(layout)), is_snapshot: false })
    }

    fn known_layout(&self) -> Arc<Layout> {
        Arc::clone(&self.layout.lock().unwrap_or_else(PoisonError::into_inner))
    }

    fn current_layout(&self) -> Result<Arc<Layout>, Error> {
        let known = self.known_layout();
        if self.is_snapshot || known.is_current(&self.server)? {
            return Ok(known);
        }
        let layout = Arc::new(Layout::read(&self.server, &known.base)?);
        *self.layout.lock().unwrap_or_else(PoisonError::into_inner) = Arc::clone(&layout);
        Ok(layout)
    }

    fn held(&self) -> Result<Self, Error> {
        let layout = Mutex::new(self.current_layout()?);
        Ok(Self { server: self.server.clone(), layout, is_snapshot: true })
    }

    /// Makes a query fit to be sent.
    fn prepare<'a>(
        &'a self,
        query: &mut Query,
        cancel: &'a CancellationToken,
    ) -> Result<Run<'a>, Error> {
        if query::calls_service(query) {
            return Err(QueryError::Service.into());
        }
        let (layout, mut uses_graph) = (self.current_layout()?, false);
        walk::patterns(walk::root(query), &mut |part| {
            uses_graph |= matches!(part, GraphPattern::Graph { .. })
        });
        logs::require(&self.server, &layout, query)?;
        if layout.is_sealed() {
            seal::hide(walk::root(query), &layout.names.manifest);
        }
        Ok(Run {
            server: &self.server,
            dataset: layout.dataset(query.dataset(), uses_graph),
            layout,
            base_iri: query.base_iri().map(ToString::to_string),
            cancel,
        })
    }

    /// The rows of a SELECT query from one request, unchecked; `None` if the server caps them.
    fn select_at_once(
        &self,
        query: &Query,
        cancel: &CancellationToken,
    ) -> Result<Option<QueryResults<'static>>, Error> {
        let mut query = query.clone();
        let select = self.prepare(&mut query, cancel)?.request(walk::root(&mut query).clone());
        let variables = select.variables().into();
        let rows = select.rows_at_once()?;
        Ok(rows.map(|rows| QuerySolutionIter::from_tuples(variables, rows.map(evaluated)).into()))
    }
}

impl Sparql for Endpoint {
    fn base(&self) -> String {
        self.known_layout().base.clone()
    }

    /// Every form of query is sent as a SELECT, which alone can be paged and repaired.
    fn query(
        &self,
        query: &Query,
        cancel: &CancellationToken,
    ) -> Result<QueryResults<'static>, Error> {
        let mut query = query.clone();
        let run = self.prepare(&mut query, cancel)?;
        Ok(match query {
            Query::Select { pattern, .. } => {
                let variables = walk::variables(&pattern).into();
                QuerySolutionIter::from_tuples(variables, run.select(pattern)?.map(evaluated))
                    .into()
            }
            Query::Ask { pattern, .. } => {
                let first = GraphPattern::Slice {
                    inner: Box::new(constant(pattern)),
                    start: 0,
                    length: Some(1),
                };
                QueryResults::Boolean(
                    !run.select(first)?.collect::<Result<Vec<_>, _>>()?.is_empty(),
                )
            }
            Query::Construct { template, pattern, .. } => run.construct(template, pattern)?.into(),
            Query::Describe { pattern, .. } => run.describe(pattern)?.into(),
        })
    }

    fn scan(
        &self,
        logs: &[NamedNode],
        period: Period,
        cancel: &CancellationToken,
    ) -> Result<Vec<Recording>, Error> {
        let held = self.held()?;
        let asker = recordings::Asker {
            ask: &|query| held.query(query, cancel),
            ask_at_once: &|query| held.select_at_once(query, cancel),
        };
        let recordings = recordings::by_query(&asker, &held.base(), logs, period)?;
        held.known_layout().verify(&held.server, false)?;
        Ok(recordings)
    }

    fn snapshot(&self) -> Result<Box<dyn Sparql + '_>, Error> {
        Ok(Box::new(self.held()?))
    }
}

/// The setting of one query.
struct Run<'a> {
    server: &'a Server,
    layout: Arc<Layout>,
    dataset: Option<QueryDataset>,
    base_iri: Option<String>,
    cancel: &'a CancellationToken,
}

impl Run<'_> {
    fn request(&self, pattern: GraphPattern) -> Select {
        Select {
            connection: Arc::clone(&self.server.connection),
            is_virtuoso: self.server.is_virtuoso,
            dataset: self.dataset.clone(),
            pattern,
            base_iri: self.base_iri.clone(),
            cancel: self.cancel.clone(),
        }
    }

    /// The rows, which end in an error if a push began or a graph was lost before the last was read.
    fn select(&self, pattern: GraphPattern) -> Result<Rows, Error> {
        let width = walk::variables(&pattern).len();
        let select = self.request(if width == 0 { constant(pattern) } else { pattern });
        let (server, layout) = (self.server.clone(), Arc::clone(&self.layout));
        let with_sources = layout.shows_sources(self.dataset.as_ref());
        let failure = iter::once_with(move || layout.verify(&server, with_sources).err().map(Err));
        let rows = select.counted_rows()?;
        let rows = rows.map(move |row| row.map(|row| row.into_iter().take(width).collect()));
        Ok(Box::new(protocol::until_failure(rows.chain(failure.flatten()))))
    }

    fn construct(
        &self,
        template: Vec<TriplePattern>,
        pattern: GraphPattern,
    ) -> Result<QueryTripleIter<'static>, Error> {
        let (variables, mut seen) = (walk::variables(&pattern), FxHashSet::default());
        let triples = self.select(pattern)?.flat_map(move |row| match evaluated(row) {
            Err(error) => vec![Err(error)],
            Ok(row) => {
                let value = |name: &Variable| {
                    row[variables.iter().position(|known| known == name)?].clone()
                };
                let mut triples = instantiate(&template, &value);
                triples.retain(|triple| {
                    seen.insert(crate::embedded::fingerprint::of_triple(triple.as_ref()))
                });
                triples.into_iter().map(Ok).collect()
            }
        });
        Ok(QueryTripleIter::new(triples))
    }

    /// What is said of each resource; the data has no blank nodes to follow.
    fn describe(&self, pattern: GraphPattern) -> Result<QueryTripleIter<'static>, Error> {
        let mut resources = FxHashSet::default();
        for row in self.select(pattern)? {
            resources.extend(
                row?.into_iter().flatten().filter_map(|term| NamedNode::try_from(term).ok()),
            );
        }
        let [subject, predicate, object] = ["s", "p", "o"].map(Variable::new_unchecked);
        let triple = TriplePattern {
            subject: subject.clone().into(),
            predicate: predicate.into(),
            object: object.into(),
        };
        let mut triples = Vec::new();
        for some in Vec::from_iter(resources).chunks(100) {
            let bindings =
                some.iter().map(|resource| vec![Some(resource.clone().into())]).collect();
            let left = GraphPattern::Values { variables: vec![subject.clone()], bindings }.into();
            let joined = GraphPattern::Join {
                left,
                right: GraphPattern::Bgp { patterns: vec![triple.clone()] }.into(),
            };
            let pattern =
                GraphPattern::Project { variables: walk::variables(&joined), inner: joined.into() };
            triples.extend(self.construct(vec![triple.clone()], pattern)?);
        }
        Ok(QueryTripleIter::new(triples.into_iter()))
    }
}

/// The same number of rows, with one column that means nothing.
fn constant(pattern: GraphPattern) -> GraphPattern {
    let inner = match pattern {
        GraphPattern::Project { inner, .. } => inner,
        other => other.into(),
    };
    let variable = Variable::new_unchecked("stepgraph_row");
    let extended = GraphPattern::Extend {
        inner,
        variable: variable.clone(),
        expression: Literal::from(1).into(),
    };
    GraphPattern::Project { inner: extended.into(), variables: vec![variable] }
}

fn instantiate(
    template: &[TriplePattern],
    value: &dyn Fn(&Variable) -> Option<Term>,
) -> Vec<Triple> {
    let row = BlankNode::default();
    let term = |pattern: &TermPattern| match pattern {
        TermPattern::NamedNode(node) => Some(node.clone().into()),
        TermPattern::Literal(literal) => Some(literal.clone().into()),
        TermPattern::BlankNode(node) => {
            Some(BlankNode::new_unchecked(format!("{}_{}", row.as_str(), node.as_str())).into())
        }
        TermPattern::Variable(name) => value(name),
    };
    let triple = |pattern: &TriplePattern| {
        let predicate = match &pattern.predicate {
            NamedNodePattern::NamedNode(node) => node.clone().into(),
            NamedNodePattern::Variable(name) => value(name)?,
        };
        Triple::from_terms(term(&pattern.subject)?, predicate, term(&pattern.object)?).ok()
    };
    template.iter().filter_map(triple).collect()
}

fn evaluated<T>(result: Result<T, Error>) -> Result<T, QueryEvaluationError> {
    result.map_err(|error| match error {
        Error::Evaluation(error) => error,
        other => QueryEvaluationError::Dataset(Box::new(other)),
    })
}
