//! The names of properties, and the quantities that they are usual names of.

use crate::named::Numbered;
use rustc_hash::FxHashMap;
use stepgraph_ontology::quantity::{limit_for, usual_name};
use stepgraph_ontology::text::nfc;
use stepgraph_series::history::Property;

/// Numbers for the keys of properties.
#[derive(Default)]
pub(crate) struct Properties {
    pub keys: Numbered<String>,
    known: FxHashMap<String, Property>,
}

impl Properties {
    pub fn get(&mut self, key: &str) -> Property {
        if let Some(property) = self.known.get(key) {
            return *property;
        }
        let key = &*nfc(key);
        let usual = quantity(key);
        let (quantity, name) = (self.keys.number(usual), self.keys.number(key));
        let property = Property { quantity, name, is_probe: limit_for(usual, [key]).is_empty() };
        *self.known.entry(key.to_owned()).or_insert(property)
    }
}

/// The key that all usual names of a quantity share.
pub(crate) fn quantity(key: &str) -> &str {
    usual_name(key).unwrap_or(key)
}
