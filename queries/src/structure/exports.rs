//! What is known of the sources themselves: which is the newer, and what each is about.

use crate::Error;
use crate::algebra::Values;
use crate::row::Row;
use crate::session::{Nodes, Session, step};
use jiff::Timestamp;
use oxrdf::NamedNode;
use std::collections::{BTreeSet, HashMap};
use stepgraph_ontology::cad::{is_made_up, is_part_number};
use stepgraph_ontology::iri;

/// Exports are ordered as the store ranks their claims: by time, then by name.
#[derive(Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Export {
    written: Option<Timestamp>,
    pub name: String,
    pub tops: BTreeSet<Top>,
}

/// A view that is in no assembly of its source.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Top {
    pub id: String,
    pub view: NamedNode,
}

/// By the IRIs of their sources.
#[derive(Default)]
pub(crate) struct Exports {
    known: HashMap<NamedNode, Export>,
    unknown: Export,
}

impl Exports {
    pub fn fetch<'a>(
        &mut self,
        session: &Session<'_>,
        sources: impl IntoIterator<Item = &'a NamedNode>,
    ) -> Result<(), Error> {
        let new: Nodes =
            sources.into_iter().filter(|it| !self.known.contains_key(*it)).cloned().collect();
        for source in &new {
            let name = iri::source_name(&session.store.base(), source.as_str());
            let name = name.unwrap_or_else(|| source.as_str().to_owned());
            self.known.insert(source.clone(), Export { name, ..Export::default() });
        }
        session.each(step!("exports", in_both_layers), vec![Values::list("source", new)], |row| {
            if let Some(export) = row.iri("source").and_then(|it| self.known.get_mut(it)) {
                export.written = row.time("written");
                let top = |view: &NamedNode| Top { id: row.text("id").into(), view: view.clone() };
                export.tops.extend(row.iri("top").map(top));
            }
        })
    }

    pub fn get(&self, source: &NamedNode) -> &Export {
        self.known.get(source).unwrap_or(&self.unknown)
    }
}

impl Export {
    pub fn is_about(&self, id: &str) -> bool {
        self.tops.iter().any(|top| top.id == id)
    }

    /// Whether both are exports of one project, in which the product with this id is a component.
    pub fn shares_project(&self, other: &Self, id: &str) -> bool {
        self.tops.iter().any(|top| top.id != id && !is_made_up(&top.id) && other.is_about(&top.id))
    }

    /// Whether both mean the same part by an id, where there are no components to compare.
    pub fn means_same_part(&self, other: &Self, id: &str) -> bool {
        is_part_number(id)
            || self.is_about(id)
            || other.is_about(id)
            || self.shares_project(other, id)
    }

    /// The note that this export rules over another in `what`, such as "the materials of 'P-1'".
    pub fn overrules(&self, other: &Self, what: &str) -> String {
        let (ours, theirs) = (&self.name, &other.name);
        let why = match (self.written, other.written) {
            (Some(new), Some(old)) if new > old => {
                format!("it was written later ({new}, against {old})")
            }
            (Some(_), None) => format!("the header of {theirs} has no time"),
            _ => "their headers do not tell which is newer, and its name comes last".to_owned(),
        };
        format!("{ours} rules over {theirs} for {what}, because {why}")
    }
}
