//! The standard's abbreviations for entity names. Siemens NX writes them.

use rustc_hash::FxHashMap;
use std::sync::LazyLock;

static LONG_NAMES: LazyLock<FxHashMap<&str, &str>> = LazyLock::new(|| {
    let lines = include_str!("../../modules/short-names.txt").lines();
    let pairs = lines.filter(|line| !line.starts_with('#')).flat_map(str::split_ascii_whitespace);
    pairs.filter_map(|pair| pair.split_once('=')).collect()
});

/// The MIM entity that a short name, in any case, stands for. The entity need not be built in.
///
/// ```
/// assert_eq!(stepgraph_ontology::builtin::long_name("CRTPNT"), Some("CARTESIAN_POINT"));
/// ```
pub fn long_name(short: &str) -> Option<&'static str> {
    LONG_NAMES.get(short.to_ascii_uppercase().as_str()).copied()
}
