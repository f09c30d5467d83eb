//! Locations inside locations, and classes under classes.

use super::lists;
use crate::data::{Entry, Kind, Row, terms};
use crate::html::{Links, Page, Section, counted, empty};
use crate::http::{Answered, Call, Reply};
use maud::{Markup, html};
use oxrdf::NamedNode;
use std::collections::{HashMap, HashSet};
use stepgraph_ontology::vocab::SG;

/// Deeper branches start again at the top level, which bounds the recursion.
const DEEPEST: usize = 40;
/// A larger tree opens folded.
const UNFOLDED: usize = 150;

pub(crate) fn locations<'a>(call: &'a Call) -> Answered<'a> {
    page(call, Section::LOCATIONS, Kind::Location, "within")
}

pub(crate) fn classes<'a>(call: &'a Call) -> Answered<'a> {
    page(call, Section::CLASSES, Kind::Class, "subclassOf")
}

fn page<'a>(call: &'a Call, section: Section, kind: Kind, upwards: &str) -> Answered<'a> {
    let data = call.data()?;
    let directory = call.app.caches.directory(&data)?;
    let entries = directory.of(kind);
    let places: HashMap<_, _> = entries.iter().enumerate().map(|(at, it)| (&it.iri, at)).collect();
    let text = "SELECT ?child ?parent FROM sg:armLayer { ?child ?this ?parent }";
    let rows = data.rows(text, &terms([NamedNode::new_unchecked(format!("{SG}{upwards}"))]))?;
    let edges = rows.iter().filter_map(|row| {
        Some((*places.get(&row.node("child")?)?, *places.get(&row.node("parent")?)?))
    });
    let content = match entries.is_empty() {
        true => empty("No source has any."),
        false => Tree::new(&call.links, entries, edges.collect()).render(),
    };
    let page = Page { section: Some(section), ..Page::titled(section.1) };
    Ok(Reply::html(page.render(&call.links, content)))
}

struct Tree<'a> {
    links: &'a Links,
    entries: &'a [Entry],
    children: Vec<Vec<usize>>,
    /// Those that contain each other, as aliases and equal classes do.
    same: Vec<Vec<usize>>,
    has_parent: Vec<bool>,
    opened: Vec<bool>,
}

impl<'a> Tree<'a> {
    fn new(links: &'a Links, entries: &'a [Entry], edges: HashSet<(usize, usize)>) -> Self {
        let (lists, flags) = (vec![Vec::new(); entries.len()], vec![false; entries.len()]);
        let (children, same) = (lists.clone(), lists);
        let mut tree =
            Self { links, entries, children, same, has_parent: flags.clone(), opened: flags };
        let mut sorted: Vec<_> = edges.iter().filter(|(child, parent)| child != parent).collect();
        sorted.sort_unstable();
        for &(child, parent) in sorted {
            if edges.contains(&(parent, child)) {
                tree.same[parent].push(child);
            } else {
                tree.children[parent].push(child);
                tree.has_parent[child] = true;
            }
        }
        tree
    }

    fn render(mut self) -> Markup {
        let all = 0..self.entries.len();
        let roots: Vec<_> = all.clone().filter(|&at| !self.has_parent[at]).collect();
        html! {
            ul.tree.card {
                @for root in roots { (self.branch(root, 0)) }
                // What is left lies on a cycle, or very deep.
                @for rest in all { @if !self.opened[rest] { (self.branch(rest, 0)) } }
            }
        }
    }

    /// Something with two parents is named under both, and opened under the first.
    fn branch(&mut self, at: usize, depth: usize) -> Markup {
        let entry = &self.entries[at];
        let name = html! {
            (lists::link(self.links, entry))
            @if entry.id != entry.name { " " small { (entry.id) } }
            @for &other in &self.same[at] {
                small { " · same as " (lists::link(self.links, &self.entries[other])) }
            }
        };
        let is_first = depth < DEEPEST && !std::mem::replace(&mut self.opened[at], true);
        let children = self.children[at].clone();
        html! {
            li {
                @if children.is_empty() {
                    span { (name) }
                } @else if is_first {
                    details open[self.entries.len() <= UNFOLDED] {
                        summary { (name) }
                        ul { @for child in children { (self.branch(child, depth + 1)) } }
                    }
                } @else {
                    span {
                        (name) small {
                            " · " (counted(children.len(), "member")) " shown elsewhere"
                        }
                    }
                }
            }
        }
    }
}
