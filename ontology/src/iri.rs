//! How keys become the parts of data IRIs, and back.

use oxrdf::{NamedNode, NamedOrBlankNode, Term, Triple};
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};

/// The base of a store's data IRIs unless it is given another.
pub const DEFAULT_BASE: &str = "http://localhost:10303/";

const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'.').remove(b'_').remove(b'~');

/// Any text as one path segment that no client or proxy will rewrite.
///
/// ```
/// use stepgraph_ontology::iri::segment;
/// assert_eq!(segment("M6 nut/A"), "M6%20nut%2FA");
/// assert_eq!(segment(".."), "@..");
/// ```
pub fn segment(key: &str) -> String {
    // Clients drop empty and dot segments, even percent-encoded ones.
    let marker = if key.bytes().all(|byte| byte == b'.') { "@" } else { "" };
    format!("{marker}{}", utf8_percent_encode(key, ESCAPED))
}

/// The text that [`segment`] encoded.
pub fn key(segment: &str) -> String {
    match segment.strip_prefix('@') {
        Some(dots) if dots.bytes().all(|byte| byte == b'.') => dots.to_owned(),
        _ => percent_decode_str(segment).decode_utf8_lossy().into_owned(),
    }
}

/// The IRI of a source, which also names its graph.
pub fn source(base: &str, name: &str) -> String {
    format!("{base}source/{}", segment(name))
}

/// What the IRIs begin with that a source keeps to itself while others use its made-up ids too.
pub fn own(base: &str, name: &str) -> String {
    format!("{}/own/", source(base, name))
}

/// What one of those IRIs is while no other source uses the ids. `None` for any other IRI.
pub fn shared(base: &str, iri: &str) -> Option<String> {
    let (_name, path) = iri.strip_prefix(base)?.strip_prefix("source/")?.split_once('/')?;
    Some([base, path.strip_prefix("own/")?].concat())
}

/// The triple with its IRIs as [`shared`] gives them.
pub fn shared_triple(base: &str, mut triple: Triple) -> Triple {
    let share = |node: &mut NamedNode| {
        if let Some(iri) = shared(base, node.as_str()) {
            *node = NamedNode::new_unchecked(iri);
        }
    };
    if let NamedOrBlankNode::NamedNode(node) = &mut triple.subject {
        share(node);
    }
    if let Term::NamedNode(node) = &mut triple.object {
        share(node);
    }
    triple
}

/// The name of the source that an IRI is, or is an instance or a row of.
pub fn source_name(base: &str, iri: &str) -> Option<String> {
    Some(key(iri.strip_prefix(base)?.strip_prefix("source/")?.split('/').next()?))
}
