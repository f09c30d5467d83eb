//! Lets the store call the loaders.

use oxrdf::Quad;
use serde::Deserialize;
use stepgraph_loaders::source::{self, Options};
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
        let mut options = Options::deserialize(&source.options)
            .map_err(|error| Refusal::new(format!("{}: wrong options: {error}", source.name)))?;
        // A later release may warn of more, which must not lock a stored source out.
        options.strict &= !source.is_stored;
        let attachments = source.attachments.iter().map(|it| (it.name(), it.bytes()));
        let attachments: Vec<_> = attachments.collect();
        let prepared =
            source::derive(&source.name, &source.bytes, &options, &attachments, base, emit);
        let prepared = prepared.map_err(|cause| {
            let mut refusal = Refusal::new(&cause.message);
            refusal.details = serde_json::json!(cause);
            refusal
        })?;
        let mut derived = Derived::default();
        derived.instances = prepared.report().instances;
        derived.warnings = prepared.report().warnings;
        derived.report = serde_json::json!(prepared.report());
        derived.products = prepared.products();
        derived.claims = prepared.claims();
        Ok(derived)
    }
}
