//! Lets the store call the loaders.

use oxrdf::Quad;
use stepgraph_store::{Derived, Deriver, Refusal, Source};

pub struct Loaders;

impl Deriver for Loaders {
    fn version(&self) -> String {
        env!("CARGO_PKG_VERSION").into()
    }

    fn derive(&self, _: &Source, _: &str, _: &mut dyn FnMut(Quad)) -> Result<Derived, Refusal> {
        Err(Refusal::new("the loaders are not built yet"))
    }
}
