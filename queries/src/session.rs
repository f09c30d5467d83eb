//! Runs queries with terms bound into them, in the way that suits the back end.

use crate::Error;
use crate::algebra::{self, Values};
use crate::row::{Row, read};
use oxrdf::{NamedNode, Term};
use spareval::{QueryEvaluationError, QuerySolution};
use spargebra::Query;
use spargebra::term::GroundTerm;
use std::borrow::Cow;
use std::collections::BTreeSet;
use std::sync::OnceLock;
use stepgraph_store::query::{self, Limits};
use stepgraph_store::{CancellationToken, Sparql};

/// The most rows of VALUES in one query. Servers limit both these and the size of a request.
pub(crate) const BATCH: usize = 400;

/// For more things than this, the embedded store reads whole predicates sooner than it looks up each.
const MOST_LOOKUPS: usize = 2000;

pub(crate) type Nodes = BTreeSet<NamedNode>;

/// A SELECT query, parsed when it is first needed.
pub(crate) struct Statement {
    text: Cow<'static, str>,
    parsed: OnceLock<Query>,
    /// It is written to be evaluated from top to bottom.
    builtin: bool,
    /// It reads the sources' own graphs too.
    reads_sources: bool,
}

/// A built-in query from `questions/steps`.
macro_rules! step {
    ($name:literal) => {
        $crate::session::step!($name, builtin)
    };
    ($name:literal, $kind:ident) => {{
        static STEP: $crate::session::Statement = $crate::session::Statement::$kind(include_str!(
            concat!(env!("CARGO_MANIFEST_DIR"), "/questions/steps/", $name, ".rq")
        ));
        &STEP
    }};
}
pub(crate) use step;

/// The query for the triples that lead from some terms, or to them.
pub(crate) fn triples(forwards: bool) -> &'static Statement {
    if forwards { step!("from") } else { step!("to") }
}

impl Statement {
    pub const fn builtin(text: &'static str) -> Self {
        Self {
            text: Cow::Borrowed(text),
            parsed: OnceLock::new(),
            builtin: true,
            reads_sources: false,
        }
    }

    pub const fn in_both_layers(text: &'static str) -> Self {
        Self {
            text: Cow::Borrowed(text),
            parsed: OnceLock::new(),
            builtin: true,
            reads_sources: true,
        }
    }

    pub fn users(text: &str, query: Query) -> Self {
        Self {
            text: text.to_owned().into(),
            parsed: query.into(),
            builtin: false,
            reads_sources: true,
        }
    }

    /// Only the subquery that selects the candidates.
    pub fn candidates(&self) -> Result<Self, Error> {
        let mut whole = self.query()?.clone();
        let query = algebra::cut_out_subquery(&mut whole).map_or(whole, |(subquery, _)| subquery);
        Ok(Self {
            text: self.text.clone(),
            parsed: query.into(),
            builtin: self.builtin,
            reads_sources: self.reads_sources,
        })
    }

    pub fn is_builtin(&self) -> bool {
        self.builtin
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    pub fn query(&self) -> Result<&Query, Error> {
        if let Some(query) = self.parsed.get() {
            return Ok(query);
        }
        let mut query = query::parse(&self.text, &Limits::default())?;
        if !self.reads_sources {
            query::confine_to_arm_layer(&mut query);
        }
        // Answers are sorted afterwards, by one rule for all back ends.
        algebra::drop_order(&mut query);
        Ok(self.parsed.get_or_init(|| query))
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Session<'a> {
    pub store: &'a dyn Sparql,
    pub cancel: &'a CancellationToken,
}

impl<'a> Session<'a> {
    pub fn new(store: &'a dyn Sparql, cancel: &'a CancellationToken) -> Self {
        Self { store, cancel }
    }

    pub fn rows(&self, step: &Statement, values: Vec<Values>) -> Result<Vec<QuerySolution>, Error> {
        let mut rows = Vec::new();
        self.each(step, values, |row| rows.push(row))?;
        Ok(rows)
    }

    pub fn has_any(&self, step: &Statement) -> Result<bool, Error> {
        Ok(!self.first(1, step, Vec::new())?.is_empty())
    }

    /// The IRIs that one variable has.
    pub fn nodes(
        &self,
        step: &Statement,
        values: Vec<Values>,
        variable: &str,
    ) -> Result<Nodes, Error> {
        let mut nodes = Nodes::new();
        self.each(step, values, |row| nodes.extend(row.iri(variable).cloned()))?;
        Ok(nodes)
    }

    /// Runs a step without paths for some `things`, or for all. Rows about others may come too.
    pub fn about(
        &self,
        step: &Statement,
        variable: &str,
        things: Option<&[NamedNode]>,
        mut take: impl FnMut(QuerySolution),
    ) -> Result<(), Error> {
        if let Some(things) = things.filter(|it| !self.reads_all_for(it.len())) {
            return self.each(step, vec![Values::list(variable, things.iter().cloned())], take);
        }
        let mut query = step.query()?.clone();
        algebra::drop_blanks(&mut query);
        if self.store.has_lateral() {
            algebra::with_hash_joins(&mut query);
        }
        self.send(&query, &mut take)
    }

    /// Whether it is quicker to read what there is of all things than of so many.
    pub fn reads_all_for(&self, things: usize) -> bool {
        things > MOST_LOOKUPS && self.store.has_lateral()
    }

    /// An error once the question is cancelled.
    pub fn proceed(&self) -> Result<(), Error> {
        if self.cancel.is_cancelled() {
            Err(QueryEvaluationError::Cancelled.into())
        } else {
            Ok(())
        }
    }

    /// At most `limit` rows, whichever come first.
    pub fn first(
        &self,
        limit: usize,
        step: &Statement,
        values: Vec<Values>,
    ) -> Result<Vec<QuerySolution>, Error> {
        let mut rows = Vec::new();
        for batch in batches(values) {
            if rows.len() >= limit {
                break;
            }
            let mut query = algebra::bind(step.query()?, &batch);
            algebra::limit(&mut query, limit - rows.len());
            self.run(query, &mut |row| rows.push(row))?;
        }
        rows.truncate(limit);
        Ok(rows)
    }

    pub fn each(
        &self,
        statement: &Statement,
        values: Vec<Values>,
        mut take: impl FnMut(QuerySolution),
    ) -> Result<(), Error> {
        batches(values).try_for_each(|batch| {
            let query = algebra::bind(statement.query()?, &batch);
            if statement.builtin {
                self.run(query, &mut take)
            } else {
                self.send(&query, &mut take)
            }
        })
    }

    /// For built-in queries only.
    fn run(&self, mut query: Query, take: &mut dyn FnMut(QuerySolution)) -> Result<(), Error> {
        algebra::drop_blanks(&mut query);
        if self.store.has_lateral() {
            algebra::in_written_order(&mut query);
        } else if algebra::has_path(&mut query) {
            return self.run_without_paths(query, take);
        }
        self.send(&query, take)
    }

    /// Paths are followed from here. Where one subquery has them all, the server does the rest.
    fn run_without_paths(
        &self,
        query: Query,
        take: &mut dyn FnMut(QuerySolution),
    ) -> Result<(), Error> {
        let fetch = |forwards, values| self.rows(triples(forwards), values);
        let mut rest = query.clone();
        let cut = algebra::cut_out_subquery(&mut rest).filter(|_| !algebra::has_path(&mut rest));
        let Some((subquery, mut found)) = cut else {
            return algebra::evaluate_here((&fetch, self.cancel), query, take);
        };
        algebra::evaluate_here((&fetch, self.cancel), subquery, &mut |row| {
            let term = |variable| row.get(variable)?.clone().try_into().ok();
            found.rows.push(found.variables.iter().map(term).collect());
        })?;
        batches(vec![found]).try_for_each(|batch| self.send(&algebra::bind(&rest, &batch), take))
    }

    fn send(&self, query: &Query, take: &mut dyn FnMut(QuerySolution)) -> Result<(), Error> {
        read(self.store.query(query, self.cancel)?, take)
    }
}

/// The last of `values` may be long: each batch has a part of it, and all of the others.
fn batches(mut values: Vec<Values>) -> impl Iterator<Item = Vec<Values>> {
    let last = values.pop();
    let count = last.as_ref().map_or(1, |last| last.rows.len().div_ceil(BATCH));
    (0..count).map(move |number| {
        let part = last.as_ref().map(|Values { variables, rows }| Values {
            variables: variables.clone(),
            rows: rows.iter().skip(number * BATCH).take(BATCH).cloned().collect(),
        });
        values.iter().cloned().chain(part).collect()
    })
}

/// The rows of a SELECT query, with terms bound to some of its variables.
///
/// The terms go into the parsed query, so they may come from anyone: in place of each
/// `VALUES ?variable { UNDEF }`, or else at the start of the WHERE clause.
pub fn select(
    store: &dyn Sparql,
    text: &str,
    bindings: &[(&str, &[Term])],
    cancel: &CancellationToken,
) -> Result<Vec<QuerySolution>, Error> {
    let ground = |term: &Term| GroundTerm::try_from(term.clone()).ok();
    let list =
        |(name, terms): &(&str, &[Term])| Values::list(name, terms.iter().filter_map(ground));
    let values: Vec<Values> = bindings.iter().map(list).collect();
    let mut rows = Vec::new();
    if values.iter().all(|values| !values.rows.is_empty()) {
        let query = algebra::bind(&query::parse(text, &Limits::default())?, &values);
        Session::new(store, cancel).send(&query, &mut |row| rows.push(row))?;
    }
    Ok(rows)
}
