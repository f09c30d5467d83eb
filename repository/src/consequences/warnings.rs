//! What is said to each source.

use std::collections::BTreeMap;

/// For each source, so many warnings of each kind are spelled out.
const SHOWN: usize = 10;

/// Warnings, by the name of the source that they are for.
pub(super) type Warnings = BTreeMap<String, Vec<String>>;

pub(super) fn shortened(mut warnings: Warnings) -> Warnings {
    for own in warnings.values_mut().filter(|own| own.len() > SHOWN + 1) {
        let more = own.drain(SHOWN..).count();
        own.push(format!("and {more} more like these"));
    }
    warnings
}
