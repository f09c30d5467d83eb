//! How keys become the parts of data IRIs, and back.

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
