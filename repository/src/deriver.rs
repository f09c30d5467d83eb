//! Lets the store call the loaders.

use crate::options::named_bytes;
use oxrdf::Quad;
use serde::Deserialize;
use std::collections::HashSet;
use stepgraph_loaders::source::{self, Options, Prepared};
use stepgraph_store::{Derived, Deriver, Refusal, Source};

pub(crate) struct Loaders;

impl Deriver for Loaders {
    fn version(&self) -> String {
        format!("{}/{}", env!("CARGO_PKG_VERSION"), source::VERSION)
    }

    fn derive(
        &self,
        source: &Source,
        base: &str,
        emit: &mut dyn FnMut(Quad),
    ) -> Result<Derived, Refusal> {
        let handed = source.prepared.as_deref().and_then(|it| it.downcast_ref::<Prepared>());
        if let Some(prepared) = handed.filter(|prepared| prepared.base() == base) {
            prepared.emit_without_readings(emit);
            return Ok(derived(prepared));
        }
        let mut options = Options::deserialize(&source.options)
            .map_err(|error| Refusal::new(format!("{}: wrong options: {error}", source.name)))?;
        // A later release may warn of more, which must not lock a stored source out.
        options.strict &= !source.is_stored;
        let (Source { name, bytes, .. }, attachments) = (source, named_bytes(&source.attachments));
        let prepared =
            source::derive_without_readings(name, bytes, &options, &attachments, base, emit);
        prepared.map(|prepared| derived(&prepared)).map_err(|cause| {
            let mut refusal = Refusal::new(&cause.message);
            refusal.details = serde_json::json!(cause);
            refusal
        })
    }
}

/// What a store is told of a source beside its quads.
pub fn derived(prepared: &Prepared) -> Derived {
    let mut derived = Derived::default();
    derived.instances = prepared.report().instances;
    derived.warnings = prepared.report().warnings;
    derived.report = serde_json::json!(prepared.report());
    derived.made_up = prepared.layer().made_up_products();
    derived.products = prepared.products();
    let made_up: HashSet<_> = derived.made_up.iter().collect();
    derived.products.retain(|product| !made_up.contains(product));
    derived.claims = prepared.layer().claims_kept_apart();
    derived.rank = prepared.layer().rank();
    derived.readings = Some(prepared.readings().clone()).filter(|it| it.columns().count() > 0);
    derived
}
