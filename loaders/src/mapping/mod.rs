//! From Part 21 instances to ARM objects, by rules that are data.

mod cad;
mod from_arm;
mod from_current;
mod from_mim;
mod instances;
mod modules;
mod recognize;
pub(crate) mod rules;
mod tree;

pub use modules::{ModuleError, Modules};

use crate::arm::Model;
use crate::population::{Population, is_current_edition};

/// The ARM objects that a population states, at either level. It must be bound to the schemas of
/// the same `modules`.
#[doc(hidden)]
pub fn read(population: &Population, modules: &Modules) -> Model {
    read_some(population, modules, &|_| true)
}

/// As [`read`], but of a MIM file only the `wanted` topmost entities, and what they refer to.
pub(crate) fn read_some(
    population: &Population,
    modules: &Modules,
    wanted: &dyn Fn(&str) -> bool,
) -> Model {
    let instances = instances::Instances::new(population);
    let mut model = Model::default();
    from_mim::map(&instances, modules, wanted, &mut model);
    let objects = from_arm::map(&instances, modules, &mut model);
    if !objects.is_empty() && is_current_edition(population.exchange()) {
        from_current::complete(population, &objects, &mut model);
    }
    cad::read(population, &instances, &mut model);
    model
}
