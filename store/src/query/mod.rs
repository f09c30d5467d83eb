//! The one parser for queries, safe for text from anyone.
//!
//! ```
//! use stepgraph_store::query::{Limits, QueryError, parse};
//!
//! assert!(parse("SELECT ?id { ?p arm:Product.id ?id }", &Limits::default()).is_ok());
//! assert!(matches!(parse("DROP ALL", &Limits::default()), Err(QueryError::Update)));
//! ```

mod measure;
pub(crate) mod metered;
mod stack;
mod text;
#[doc(hidden)]
pub mod walk;

pub use metered::Metered;
pub use stack::{STACK_SIZE, on_large_stack, on_stack};
#[doc(hidden)]
pub use {
    metered::{outside_memory_limit, with_memory_limit},
    stack::declare_stack,
    text::to_text,
};

use oxrdf::{NamedNode, NamedNodeRef};
use spargebra::algebra::{GraphPattern, QueryDataset};
use spargebra::{Query, SparqlParser};
use stepgraph_ontology::vocab::PREFIXES;

/// The name by which `FROM` and `default-graph-uri` choose the ARM layer alone.
pub const ARM_LAYER: NamedNodeRef<'static> =
    NamedNodeRef::new_unchecked("https://w3id.org/stepgraph/core#armLayer");

/// Planning a join cannot be cancelled, and its time grows with the fourth power of its width.
const OPERATORS_PER_JOINED_PATTERN: usize = 20;

/// Bounds on a query's text, checked before it is parsed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Limits {
    /// Its size in bytes.
    pub bytes: usize,
    /// How deeply its brackets of any kind may nest.
    pub depth: usize,
    /// How many patterns, operators and calls it may have. The rows of VALUES do not count.
    /// A twentieth as many patterns may be joined in one group.
    pub operators: usize,
}

impl Default for Limits {
    fn default() -> Self {
        Self { bytes: 1 << 20, depth: 64, operators: 2000 }
    }
}

impl Limits {
    /// A stack on which any query within these limits can be evaluated.
    pub fn stack_size(&self) -> usize {
        let levels = self.operators.saturating_add(self.depth);
        levels.saturating_mul(24 << 10).clamp(STACK_SIZE, 1 << 31)
    }
}

/// Why a query was refused.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum QueryError {
    /// It is longer than [`Limits::bytes`].
    #[error("the query is too long: the limit is {0} bytes")]
    TooLong(usize),
    /// It nests deeper than [`Limits::depth`].
    #[error("the query is nested too deeply: the limit is {0} levels")]
    TooDeep(usize),
    /// It has more than [`Limits::operators`].
    #[error("the query is too complex: the limit is {0} patterns and operators")]
    TooComplex(usize),
    /// It joins more patterns than [`Limits::operators`] allows.
    #[error("the query is too complex: the limit is {0} patterns joined in one group")]
    TooManyJoins(usize),
    /// Its calls nest in a way that takes the parser exponential time.
    #[error(
        "the query is nested too deeply in negations and calls such as REPLACE; take it apart \
         with BIND"
    )]
    TooIntricate,
    /// It is not SPARQL.
    #[error("the query is not valid SPARQL: {0}")]
    Syntax(String),
    /// It would call another server.
    #[error("SERVICE is not allowed: a query here cannot call other servers")]
    Service,
    /// It is SPARQL Update.
    #[error(
        "SPARQL Update is not allowed, because the graphs are derived from sources; change data \
         with `stepgraph load --replace`, `stepgraph import` and `stepgraph sources remove`, or \
         at /sources"
    )]
    Update,
}

/// Parses a query, with the usual prefixes predeclared.
pub fn parse(text: &str, limits: &Limits) -> Result<Query, QueryError> {
    parse_with_base(text, None, limits)
}

/// [`parse`], resolving relative IRIs against `base` unless the query has a BASE of its own.
pub fn parse_with_base(
    text: &str,
    base: Option<&str>,
    limits: &Limits,
) -> Result<Query, QueryError> {
    measure::check(text, limits)?;
    on_stack(limits.stack_size(), || {
        let parser = parser(base)?;
        let mut query =
            parser.clone().parse_query(text).map_err(|error| match parser.parse_update(text) {
                Ok(update) if !update.operations.is_empty() => QueryError::Update,
                _ => QueryError::Syntax(error.to_string()),
            })?;
        if calls_service(&mut query) {
            return Err(QueryError::Service);
        }
        let most = (limits.operators / OPERATORS_PER_JOINED_PATTERN).max(1);
        if widest_join(&mut query) > most {
            return Err(QueryError::TooManyJoins(most));
        }
        Ok(query)
    })
}

fn parser(base: Option<&str>) -> Result<SparqlParser, QueryError> {
    let parser = base.into_iter().try_fold(SparqlParser::new(), SparqlParser::with_base_iri);
    let declare = |parser: SparqlParser, &(name, iri): &(&str, &str)| parser.with_prefix(name, iri);
    parser
        .and_then(|parser| PREFIXES.iter().try_fold(parser, declare))
        .map_err(|error| QueryError::Syntax(error.to_string()))
}

pub(crate) fn calls_service(query: &mut Query) -> bool {
    let mut found = false;
    walk::patterns(walk::root(query), &mut |pattern| {
        found |= matches!(pattern, GraphPattern::Service { .. });
    });
    found
}

fn widest_join(query: &mut Query) -> usize {
    fn width(pattern: &GraphPattern) -> usize {
        match pattern {
            GraphPattern::Bgp { patterns } => patterns.len(),
            GraphPattern::Join { left, right } => width(left) + width(right),
            GraphPattern::Filter { inner, .. } | GraphPattern::Graph { inner, .. } => width(inner),
            _ => 1,
        }
    }
    let mut widest = 0;
    walk::patterns(walk::root(query), &mut |pattern| widest = widest.max(width(pattern)));
    widest
}

/// Replaces the query's dataset, as the protocol's `default-graph-uri` and `named-graph-uri` do.
pub fn set_dataset(query: &mut Query, default: Vec<NamedNode>, named: Vec<NamedNode>) {
    let (Query::Select { dataset, .. }
    | Query::Construct { dataset, .. }
    | Query::Describe { dataset, .. }
    | Query::Ask { dataset, .. }) = query;
    *dataset = Some(QueryDataset { default, named: Some(named) });
}

/// Confines a query to the ARM layer, which saves a look into the file layer for every pattern.
pub fn confine_to_arm_layer(query: &mut Query) {
    set_dataset(query, vec![ARM_LAYER.into_owned()], Vec::new());
}
