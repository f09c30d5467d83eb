//! From Part 21 instances to ARM objects, by rules that are data.

mod from_arm;
mod from_mim;
mod instances;
mod modules;
mod recognize;
pub(crate) mod rules;
mod tree;

pub use modules::{ModuleError, Modules};

use crate::arm::Model;
use crate::population::Population;

/// The ARM objects that a population states, at either level. It must be bound to the schemas of
/// the same `modules`.
#[doc(hidden)]
pub fn read(population: &Population, modules: &Modules) -> Model {
    let instances = instances::Instances::new(population);
    let mut model = Model::default();
    from_mim::map(&instances, modules, &mut model);
    from_arm::map(&instances, modules, &mut model);
    model
}
