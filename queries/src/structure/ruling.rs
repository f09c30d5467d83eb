//! Whose account counts where several sources have one, and what the asker is told of it.

use super::exports::{Export, Exports};
use super::library::{Part, Stated};
use crate::{Candidate, Error, Kind};
use oxrdf::NamedNode;
use std::collections::{BTreeMap, BTreeSet};
use stepgraph_ontology::cad::is_part_number;

/// So many other exports are looked through for one that is worth a note.
const COMPARED: usize = 64;

/// Judges the accounts of one product's components, or of its materials.
pub(super) struct Judge<'a> {
    pub exports: &'a Exports,
    pub part: &'a Part,
    pub notes: &'a mut BTreeSet<String>,
}

impl<'a> Judge<'a> {
    /// The account that rules for a source that has its `own`. `rivals` are the newest first.
    pub fn against<'s>(&mut self, own: &'s Stated, rivals: &[&'s Stated]) -> &'s Stated {
        let others = rivals.iter().copied().filter(|it| it.source != own.source);
        let newer = others.clone().take_while(|it| self.export(it) > self.export(own));
        let ruler = newer.clone().find(|it| self.agree(own, it)).unwrap_or(own);
        let differing = others.take(COMPARED).filter(|it| it.iri != ruler.iri && differ(it, ruler));
        let (outranked, strangers): (Vec<_>, Vec<_>) =
            differing.partition(|it| self.agree(own, it));
        let what = self.what(own);
        if let Some(loser) =
            Some(own).filter(|own| differ(own, ruler)).or(outranked.first().copied())
        {
            self.notes.insert(self.export(ruler).overrules(self.export(loser), &what));
        }
        if let Some(stranger) = strangers.first() {
            let (ours, theirs) = (&self.export(ruler).name, &self.export(stranger).name);
            self.notes.insert(format!(
                "{what} are those of {ours}; what {theirs} calls so is taken to be another product"
            ));
        }
        // Where nothing differs, the way down stays within the source's own file.
        if ruler.iri == own.iri { own } else { ruler }
    }

    /// The account to use for a source that has the product, and says nothing of this kind about it.
    pub fn lend<'s>(&mut self, borrower: &NamedNode, rivals: &[&'s Stated]) -> Option<&'s Stated> {
        let (borrower, id, newest) = (self.exports.get(borrower), &self.part.id, *rivals.first()?);
        let what = self.what(newest);
        // A material may come from any assembly that shares the part, but components turn a part
        // into an assembly, which needs better evidence.
        let is_same = |it: &&&Stated| self.export(it).means_same_part(borrower, id);
        let is_undisputed =
            || newest.materials().is_some() && rivals.iter().all(|it| !differ(it, newest));
        let Some(&lender) =
            rivals.iter().find(is_same).or(rivals.first().filter(|_| is_undisputed()))
        else {
            let (ours, theirs) = (&borrower.name, &self.export(newest).name);
            self.notes.insert(format!(
                "{what} in {theirs} are left out, as nothing shows that {ours} means the same product"
            ));
            return None;
        };
        let ruler = self.against(lender, rivals);
        let (ours, theirs) = (&borrower.name, &self.export(ruler).name);
        self.notes.insert(format!("{what} are those of {theirs}, as {ours} gives none"));
        Some(ruler)
    }

    /// Refuses to choose for the asker among accounts that seem to be of different products.
    pub fn require_one_product(&self, accounts: &[&Stated]) -> Result<(), Error> {
        let Some(newest) = accounts.iter().max_by_key(|it| self.export(it)) else { return Ok(()) };
        let is_comparable =
            |it: &Stated| it.source != newest.source && it.stage() == newest.stage();
        if !accounts
            .iter()
            .any(|it| is_comparable(it) && differ(it, newest) && !self.agree(newest, it))
        {
            return Ok(());
        }
        let sources: BTreeSet<&String> = accounts.iter().map(|it| &self.export(it).name).collect();
        let candidate = |source: &String| Candidate {
            iri: self.part.product.as_str().to_owned(),
            id: self.part.id.clone(),
            name: String::new(),
            sources: vec![source.clone()],
        };
        let candidates = sources.into_iter().map(candidate).collect();
        Err(Error::Ambiguous { kind: Kind::Product, text: self.part.id.clone(), candidates })
    }

    /// Whether the evidence is that two accounts are of one product.
    fn agree(&self, one: &Stated, other: &Stated) -> bool {
        let (ours, theirs, id) = (self.export(one), self.export(other), &self.part.id);
        if one.iri == other.iri || is_part_number(id) || ours.shares_project(theirs, id) {
            return true;
        } else if one.materials().is_some() {
            return ours.means_same_part(theirs, id);
        }
        let [one, other] = [one, other].map(quantities);
        let (common, fewest) =
            (one.keys().filter(|id| other.contains_key(*id)).count(), one.len().min(other.len()));
        // Two files that are both about it need to have little in common.
        match ours.is_about(id) && theirs.is_about(id) {
            true => common > 0 || fewest == 1,
            false => {
                2 * common >= fewest && (common > 1 || one.len().max(other.len()) <= 2 * fewest)
            }
        }
    }

    fn export(&self, stated: &Stated) -> &'a Export {
        self.exports.get(&stated.source)
    }

    fn what(&self, stated: &Stated) -> String {
        let kind = if stated.materials().is_some() { "materials" } else { "components" };
        format!("the {kind} of '{}'", self.part.id)
    }
}

/// Whether a reader would see a difference.
fn differ(one: &Stated, other: &Stated) -> bool {
    let views = |it: &Stated| it.lines().iter().map(|line| line.view.clone()).collect::<Vec<_>>();
    one.iri != other.iri
        && (one.materials() != other.materials()
            || quantities(one) != quantities(other)
            // The same ids may be other versions, or made up and so other things.
            || one.lines().iter().any(|line| line.own)
            || views(one) != views(other))
}

fn quantities(stated: &Stated) -> BTreeMap<&str, f64> {
    let mut quantities = BTreeMap::new();
    for line in stated.lines() {
        *quantities.entry(&*line.id).or_default() += line.quantity;
    }
    quantities
}
