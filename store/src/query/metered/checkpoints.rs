//! Calls inside a query at which its evaluation can be stopped at once.
//!
//! Oxigraph's own cancellation turns each further triple into an error, and joins, groups and sorts
//! then collect those errors to the end. A function can only leave them by unwinding.

use super::{ROOM, exceed, is_limited, joins};
use crate::CancellationToken;
use crate::query::walk;
use oxigraph::sparql::SparqlEvaluator;
use oxrdf::{Literal, NamedNode, NamedNodeRef, Term, Variable};
use spareval::QueryEvaluationError;
use spargebra::Query;
use spargebra::algebra::{Expression, Function, GraphPattern, OrderExpression};
use std::mem;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// Each gives back its argument, or true.
const CHECK: NamedNodeRef = NamedNodeRef::new_unchecked("urn:stepgraph:check");
const REPLACED: NamedNodeRef = NamedNodeRef::new_unchecked("urn:stepgraph:replaced");
const REPLACEMENT: NamedNodeRef = NamedNodeRef::new_unchecked("urn:stepgraph:replacement");

struct Stopped;

/// An evaluator that `cancel` stops. Under a memory limit, the query gets its checkpoints.
pub(crate) fn evaluator(query: &mut Query, cancel: &CancellationToken) -> SparqlEvaluator {
    let evaluator = SparqlEvaluator::new();
    if !is_limited() {
        return evaluator.with_cancellation_token(cancel.clone());
    }
    let mut has_path = false;
    walk::patterns(walk::root(query), &mut |pattern| {
        has_path |= matches!(pattern, GraphPattern::Path { .. });
        insert(pattern);
    });
    let evaluator = with_functions(evaluator, cancel);
    // A path can search for long without giving a row, and only the token reaches in there.
    if has_path { evaluator.with_cancellation_token(cancel.clone()) } else { evaluator }
}

/// Runs a step of evaluation, which a checkpoint may end.
pub(crate) fn step<T>(evaluate: impl FnOnce() -> T) -> Result<T, QueryEvaluationError> {
    panic::catch_unwind(AssertUnwindSafe(evaluate)).map_err(|payload| {
        match payload.is::<Stopped>() {
            true => QueryEvaluationError::Cancelled,
            false => panic::resume_unwind(payload),
        }
    })
}

fn call(name: NamedNodeRef, arguments: Vec<Expression>) -> Expression {
    Expression::FunctionCall(Function::Custom(NamedNode::from(name)), arguments)
}

fn checked(pattern: GraphPattern) -> GraphPattern {
    GraphPattern::Filter { expr: call(CHECK, Vec::new()), inner: Box::new(pattern) }
}

/// The optimizer moves a filter down to where its variables are bound, which this one never is.
pub(super) fn checked_in_place(pattern: GraphPattern) -> GraphPattern {
    let never = Variable::new_unchecked("stepgraph_never_bound").into();
    let truth = Expression::Coalesce(vec![never, Literal::from(true).into()]);
    GraphPattern::Filter { expr: call(CHECK, vec![truth]), inner: Box::new(pattern) }
}

pub(super) fn is_checkpoint(expression: &Expression) -> bool {
    matches!(expression, Expression::FunctionCall(Function::Custom(name), _) if *name == CHECK)
}

/// Filters on the leaves and above the joins leave the optimizer's plan as it was.
fn insert(pattern: &mut GraphPattern) {
    for expression in walk::own_expressions(pattern) {
        walk::expressions(expression, &mut guard_growing_text);
    }
    match pattern {
        GraphPattern::Bgp { patterns } if patterns.len() > 1 => {
            let alone = |triple| checked(GraphPattern::Bgp { patterns: vec![triple] });
            let joined = mem::take(patterns).into_iter().map(alone).reduce(joins::join);
            *pattern = joins::regrouped(joined.unwrap_or_default());
        }
        GraphPattern::Values { bindings, .. } if bindings.len() < 2 => {}
        GraphPattern::Bgp { .. } | GraphPattern::Path { .. } | GraphPattern::Values { .. } => {
            *pattern = checked(mem::take(pattern));
        }
        GraphPattern::Join { .. } => *pattern = joins::regrouped(mem::take(pattern)),
        GraphPattern::LeftJoin { .. } => *pattern = checked_in_place(mem::take(pattern)),
        GraphPattern::OrderBy { expression, .. } => {
            expression.insert(0, OrderExpression::Asc(call(CHECK, Vec::new())));
        }
        _ => {}
    }
}

/// CONCAT and REPLACE can multiply the size of a text within a single row.
fn guard_growing_text(expression: &mut Expression) {
    let pass_through = |name, argument: &mut Expression| {
        *argument = call(name, vec![mem::replace(argument, Expression::Coalesce(Vec::new()))]);
    };
    match expression {
        Expression::FunctionCall(Function::Concat, parts) => {
            parts.iter_mut().for_each(|part| pass_through(CHECK, part));
        }
        Expression::FunctionCall(Function::Replace, arguments) => {
            if let [text, _, replacement, ..] = arguments.as_mut_slice() {
                pass_through(REPLACED, text);
                pass_through(REPLACEMENT, replacement);
            }
        }
        _ => {}
    }
}

fn with_functions(evaluator: SparqlEvaluator, cancel: &CancellationToken) -> SparqlEvaluator {
    let cancel = cancel.clone();
    let check = move |arguments: &[Term]| {
        if cancel.is_cancelled() {
            panic::resume_unwind(Box::new(Stopped));
        }
        Some(arguments.first().cloned().unwrap_or_else(|| Literal::from(true).into()))
    };
    let length = |arguments: &[Term]| match arguments {
        [Term::Literal(text)] => text.value().len(),
        _ => 0,
    };
    let longest = Arc::new(AtomicUsize::new(0));
    let (noted, check_text, check_replacement) = (longest.clone(), check.clone(), check.clone());
    evaluator
        .with_custom_function(CHECK.into(), check)
        .with_custom_function(REPLACED.into(), move |arguments| {
            noted.fetch_max(length(arguments), Relaxed);
            check_text(arguments)
        })
        .with_custom_function(REPLACEMENT.into(), move |arguments| {
            if longest.load(Relaxed).saturating_mul(length(arguments)) > ROOM.get().max(0) as usize
            {
                exceed();
            }
            check_replacement(arguments)
        })
}
