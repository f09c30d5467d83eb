//! Regroups joins so that no product of several tables passes without a checkpoint.
//!
//! In a chain of cross joins, one row of the first table becomes as many as all the others
//! multiplied, and none of those comes by a leaf of the query.

use super::checkpoints::{checked_in_place, is_checkpoint};
use spargebra::algebra::GraphPattern;
use spargebra::term::TermPattern;
use std::collections::HashSet;

pub(super) fn regrouped(pattern: GraphPattern) -> GraphPattern {
    let mut members = Vec::new();
    flatten(pattern, &mut members);
    let parts = parts_of(&members);
    let mut distinct = parts.clone();
    distinct.sort_unstable();
    distinct.dedup();
    if distinct.len() <= 2 {
        return checked_in_place(members.into_iter().reduce(join).unwrap_or_default());
    }
    let mut members: Vec<_> = parts.into_iter().zip(members).collect();
    let joined = distinct.into_iter().filter_map(|part| {
        members.extract_if(.., |member| member.0 == part).map(|member| member.1).reduce(join)
    });
    joined.reduce(|left, right| checked_in_place(join(left, right))).unwrap_or_default()
}

pub(super) fn join(left: GraphPattern, right: GraphPattern) -> GraphPattern {
    GraphPattern::Join { left: Box::new(left), right: Box::new(right) }
}

/// Checkpoints on inner joins are taken off again, as the optimizer would not look through them.
fn flatten(pattern: GraphPattern, members: &mut Vec<GraphPattern>) {
    match pattern {
        GraphPattern::Join { left, right } => {
            flatten(*left, members);
            flatten(*right, members);
        }
        GraphPattern::Filter { expr, inner }
            if is_checkpoint(&expr) && matches!(*inner, GraphPattern::Join { .. }) =>
        {
            flatten(*inner, members);
        }
        member => members.push(member),
    }
}

/// For each member, the place of the first one that shared variables connect it to.
fn parts_of(members: &[GraphPattern]) -> Vec<usize> {
    let names: Vec<_> = members.iter().map(unknowns).collect();
    let mut parts: Vec<_> = (0..members.len()).collect();
    for later in 0..members.len() {
        for earlier in (0..later).filter(|&earlier| !names[earlier].is_disjoint(&names[later])) {
            let (kept, merged) =
                (parts[earlier].min(parts[later]), parts[earlier].max(parts[later]));
            parts.iter_mut().filter(|part| **part == merged).for_each(|part| *part = kept);
        }
    }
    parts
}

fn unknowns(member: &GraphPattern) -> HashSet<&str> {
    let mut names = HashSet::new();
    member.on_in_scope_variable(|variable| _ = names.insert(variable.as_str()));
    let ends = match member {
        GraphPattern::Filter { inner, .. } => match &**inner {
            GraphPattern::Bgp { patterns } => {
                patterns.iter().flat_map(|it| [&it.subject, &it.object]).collect()
            }
            GraphPattern::Path { subject, object, .. } => vec![subject, object],
            _ => Vec::new(),
        },
        _ => Vec::new(),
    };
    names.extend(ends.into_iter().filter_map(|end| match end {
        TermPattern::BlankNode(node) => Some(node.as_str()),
        _ => None,
    }));
    names
}
