//! Finds the stored source that an external reference names.

use super::exports::Export;
use super::library::Library;
use crate::Error;
use crate::algebra::Values;
use crate::row::Row;
use crate::session::{Session, step};
use crate::text::some_of;
use oxrdf::{Literal, NamedNode};
use std::collections::{BTreeSet, HashMap};
use stepgraph_ontology::cad::{file_key, is_made_up};

#[derive(Default)]
pub(super) struct References {
    /// The sources that have each file key.
    sources: HashMap<String, Vec<NamedNode>>,
    missing: BTreeSet<String>,
}

impl References {
    /// Looks the paths up, and fetches what their sources are about.
    pub fn fetch(&mut self, library: &mut Library<'_>, paths: &[String]) -> Result<(), Error> {
        let keys: BTreeSet<_> = paths
            .iter()
            .map(|it| file_key(it))
            .filter(|it| !self.sources.contains_key(it))
            .collect();
        self.sources.extend(keys.iter().map(|key| (key.clone(), Vec::new())));
        let values = vec![Values::list("key", keys.iter().map(|key| Literal::from(&**key)))];
        library.session.each(step!("files", in_both_layers), values, |row| {
            self.sources
                .entry(row.text("key").into())
                .or_default()
                .extend(row.iri("source").cloned());
        })?;
        let sources = || keys.iter().flat_map(|key| &self.sources[key]);
        library.exports.fetch(&library.session, sources())?;
        let tops: Vec<_> = sources()
            .flat_map(|it| &library.exports.get(it).tops)
            .map(|it| it.view.clone())
            .collect();
        library.fetch(&tops)
    }

    /// The view and the source that a reference to the product `id` leads to.
    pub fn follow(
        &mut self,
        library: &mut Library<'_>,
        path: &str,
        id: &str,
    ) -> Option<(NamedNode, NamedNode)> {
        let is_beside = |it: &Export| folder(&it.name).eq_ignore_ascii_case(folder(path));
        let sources = self.sources.get(&file_key(path)).into_iter().flatten();
        // A file in another folder may be another project's, unless it has the same product. A
        // made-up id shows that only if one of the two was loaded without its folder.
        let may_stand_in =
            |it: &Export| !is_made_up(id) || folder(path).is_empty() || folder(&it.name).is_empty();
        let fitting =
            sources.map(|it| (it, library.exports.get(it))).filter_map(|(source, export)| {
                (is_beside(export) || may_stand_in(export)).then_some(())?;
                let only =
                    export.tops.first().filter(|_| export.tops.len() == 1 && is_beside(export));
                let top =
                    export.tops.iter().find(|top| top.id.eq_ignore_ascii_case(id)).or(only)?;
                Some(((is_beside(export), export.name == path, export), top, source))
            });
        let Some(((is_beside, _, export), top, source)) = fitting.max() else {
            self.missing.insert(path.to_owned());
            return None;
        };
        if !is_beside {
            library
                .notes
                .insert(format!("{} is taken for {path}, which is not stored", export.name));
        }
        Some((top.view.clone(), source.clone()))
    }

    pub fn note(&self) -> Option<String> {
        let names = some_of(self.missing.iter().cloned());
        (!names.is_empty()).then(|| {
            format!("this lacks what is in files that are referred to, and are not stored or do not have the product: {names}")
        })
    }
}

/// Whether any source refers to another file.
pub(super) fn has_references(session: &Session<'_>) -> Result<bool, Error> {
    Ok(!session.first(1, step!("referring"), Vec::new())?.is_empty())
}

fn folder(path: &str) -> &str {
    path.rsplit_once('/').map_or("", |(folder, _)| folder)
}
