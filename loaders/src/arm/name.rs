//! Names of entities and attributes, and comparing the texts that the standard prescribes.

use rustc_hash::FxHashSet;
use std::sync::{LazyLock, Mutex, PoisonError};

/// An entity or attribute name as the ARM schema spells it. A name with a prefix, such as
/// `sg:start`, is a shortcut: it is stated in the graph, but is no part of the ARM.
pub(crate) type Name = &'static str;

/// A name that lives as long as the program, so that objects hold names without owning them.
/// Only schemas and rules supply names, and each is kept once.
pub(crate) fn intern(name: &str) -> Name {
    static NAMES: LazyLock<Mutex<FxHashSet<Name>>> = LazyLock::new(Mutex::default);
    let mut names = NAMES.lock().unwrap_or_else(PoisonError::into_inner);
    names.get(name).copied().unwrap_or_else(|| {
        let name: Name = Box::leak(name.into());
        names.insert(name);
        name
    })
}

/// Whether a file's text is a prescribed one, whatever its case and padding. Drafts of the modules
/// wrote underscores for spaces.
pub(crate) fn says(text: &str, prescribed: &str) -> bool {
    let fold = |byte: u8| if byte == b'_' { b' ' } else { byte.to_ascii_lowercase() };
    text.trim().bytes().map(fold).eq(prescribed.trim().bytes().map(fold))
}
