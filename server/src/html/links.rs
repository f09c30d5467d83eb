//! Links from one page. All are relative, so pages work under any host, port and path.

use std::collections::HashMap;
use std::sync::Arc;
use stepgraph_ontology::iri;
use stepgraph_ontology::vocab::{ARM, MIM, PREFIXES, SG};

#[derive(Clone)]
pub(crate) struct Links {
    base: String,
    /// The way up to the root.
    up: String,
    /// On a published site, the only IRIs that have pages, with their paths.
    published: Option<Arc<HashMap<String, String>>>,
}

impl Links {
    pub fn served(base: String, path: &str) -> Self {
        let depth = path.matches('/').count();
        let up = if depth == 0 { "./".into() } else { "../".repeat(depth) };
        Self { base, up, published: None }
    }

    pub fn published(base: String, path: &str, pages: Arc<HashMap<String, String>>) -> Self {
        Self { published: Some(pages), ..Self::served(base, path) }
    }

    /// For a file that stands alone.
    pub fn none(base: String) -> Self {
        Self::published(base, "", Arc::default())
    }

    pub fn base(&self) -> &str {
        &self.base
    }

    /// Whether a server stands behind the page.
    pub fn is_live(&self) -> bool {
        self.published.is_none()
    }

    pub fn to(&self, path: &str) -> String {
        format!("{}{path}", self.up)
    }

    /// The page about an IRI, if we have one.
    pub fn about(&self, iri: &str) -> Option<String> {
        if let Some(pages) = &self.published {
            return pages.get(iri).map(|path| self.to(path));
        }
        if let Some(path) = iri.strip_prefix(&self.base) {
            return Some(self.to(path));
        }
        let (prefix, name) =
            split(iri).filter(|_| [ARM, MIM, SG].iter().any(|ns| iri.starts_with(ns)))?;
        Some(self.to(&format!("ontology/{prefix}/{}", iri::segment(name))))
    }

    /// An IRI as people write it: with a known prefix, or by its path under the base.
    pub fn shorten(&self, iri: &str) -> String {
        match (split(iri), iri.strip_prefix(&self.base)) {
            (Some((prefix, name)), _) => format!("{prefix}:{name}"),
            (None, Some(path)) => path.split('/').map(iri::key).collect::<Vec<_>>().join("/"),
            (None, None) => iri.to_owned(),
        }
    }
}

fn split(iri: &str) -> Option<(&'static str, &str)> {
    PREFIXES.iter().find_map(|(prefix, namespace)| Some((*prefix, iri.strip_prefix(namespace)?)))
}
