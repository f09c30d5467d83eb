//! The views and accounts that a question has met so far, fetched a level at a time.

use super::exports::Exports;
use crate::Error;
use crate::algebra::Values;
use crate::row::Row;
use crate::session::{Nodes, Session, step};
use oxrdf::NamedNode;
use std::collections::{BTreeSet, HashMap};
use std::rc::Rc;
use stepgraph_ontology::cad::{Account, Line};

/// A view as one source has it. There is no source where the way to it was not through a file's
/// own components.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Place {
    pub view: NamedNode,
    pub source: Option<NamedNode>,
}

impl Place {
    /// Whether what a source says counts as the place's own.
    pub fn is_in(&self, source: &NamedNode) -> bool {
        self.source.as_ref().is_none_or(|own| own == source)
    }
}

/// What a view is of.
#[derive(Clone)]
pub(crate) struct Part {
    pub version: NamedNode,
    pub version_id: String,
    pub product: NamedNode,
    pub id: String,
    pub description: String,
}

/// One source's account of a view or a version.
#[derive(Clone)]
pub(super) struct Stated {
    pub source: NamedNode,
    pub subject: NamedNode,
    /// The same for all sources that say the same.
    pub iri: NamedNode,
    pub account: Rc<Account>,
}

impl Stated {
    pub fn stage(&self) -> Option<&str> {
        if let Account::Components { stage, .. } = &*self.account { Some(stage) } else { None }
    }

    pub fn lines(&self) -> &[Line] {
        if let Account::Components { lines, .. } = &*self.account { lines } else { &[] }
    }

    pub fn materials(&self) -> Option<&[String]> {
        if let Account::Materials(names) = &*self.account { Some(names) } else { None }
    }

    pub fn file(&self) -> Option<&str> {
        if let Account::File(path) = &*self.account { Some(path) } else { None }
    }

    /// The IRI of a line's view.
    pub fn view_of(&self, line: &Line, base: &str) -> NamedNode {
        let own_start = self.iri.as_str().rsplit_once("account/").filter(|_| line.own);
        NamedNode::new_unchecked([own_start.map_or(base, |it| it.0), &line.view].concat())
    }
}

pub(super) struct Library<'a> {
    pub session: Session<'a>,
    pub base: String,
    pub exports: Exports,
    /// Each file's word stands, whatever other exports say.
    pub is_pinned: bool,
    /// On what was taken from which source.
    pub notes: BTreeSet<String>,
    parts: HashMap<NamedNode, Part>,
    /// By version, the newest export's first.
    accounts: HashMap<NamedNode, Vec<Stated>>,
}

impl<'a> Library<'a> {
    pub fn new(session: Session<'a>, is_pinned: bool) -> Self {
        let (exports, notes, parts, accounts) = Default::default();
        Self { session, base: session.store.base(), exports, is_pinned, notes, parts, accounts }
    }

    /// `views` may have versions among them.
    pub fn fetch<'v>(
        &mut self,
        views: impl IntoIterator<Item = &'v NamedNode>,
    ) -> Result<(), Error> {
        let new: Nodes =
            views.into_iter().filter(|it| !self.parts.contains_key(*it)).cloned().collect();
        let mut versions = Nodes::new();
        self.session.each(step!("parts"), vec![Values::list("view", new)], |row| {
            let iris = ["view", "version", "product"].map(|it| row.iri(it).cloned());
            let [Some(view), Some(version), Some(product)] = iris else { return };
            let [version_id, id, description] =
                ["version_id", "id", "description"].map(|it| row.text(it).to_owned());
            versions.extend(Some(version.clone()).filter(|it| !self.accounts.contains_key(it)));
            if self.parts.get(&view).is_none_or(|known| description < known.description) {
                self.parts.insert(view, Part { version, version_id, product, id, description });
            }
        })?;
        self.fetch_accounts(&versions)
    }

    fn fetch_accounts(&mut self, versions: &Nodes) -> Result<(), Error> {
        self.accounts.extend(versions.iter().map(|version| (version.clone(), Vec::new())));
        let mut parsed = HashMap::<NamedNode, Option<Rc<Account>>>::new();
        let mut unreadable = None;
        self.session.each(
            step!("accounts"),
            vec![Values::list("version", versions.clone())],
            |row| {
                let iris =
                    ["version", "source", "subject", "account"].map(|it| row.iri(it).cloned());
                let [Some(version), Some(source), Some(subject), Some(iri)] = iris else { return };
                let parse = || serde_json::from_str(row.text("content")).ok().map(Rc::new);
                match parsed.entry(iri.clone()).or_insert_with(parse).clone() {
                    Some(account) => self.accounts.entry(version).or_default().push(Stated {
                        source,
                        subject,
                        iri,
                        account,
                    }),
                    None => unreadable = Some(iri),
                }
            },
        )?;
        if let Some(iri) = unreadable {
            let cause = format!("{iri} cannot be read; `stepgraph rebuild` derives it again");
            return Err(stepgraph_store::Error::Damaged(cause).into());
        }
        let has_rivals = |all: &&Vec<Stated>| all.iter().any(|it| it.source != all[0].source);
        let rivals = versions.iter().map(|version| &self.accounts[version]).filter(has_rivals);
        self.exports.fetch(&self.session, rivals.flatten().map(|it| &it.source))?;
        for version in versions {
            let rank = |it: &Stated| self.exports.get(&it.source);
            if let Some(all) = self.accounts.get_mut(version) {
                all.sort_by(|one, other| {
                    rank(other).cmp(rank(one)).then_with(|| one.subject.cmp(&other.subject))
                });
            }
        }
        Ok(())
    }

    pub fn part(&self, view: &NamedNode) -> Option<&Part> {
        self.parts.get(view)
    }

    /// Those of the view's version and of all its views, the newest export's first.
    pub fn accounts(&self, view: &NamedNode) -> &[Stated] {
        self.part(view).and_then(|part| self.accounts.get(&part.version)).map_or(&[], Vec::as_slice)
    }
}
