//! Reads what CAD exports say that the ARM has no entities for.

mod header;
mod paths;
mod records;
mod references;

use super::instances::Instances;
use crate::arm::{Facts, Model};
use crate::population::Population;
use paths::Paths;
use rustc_hash::{FxHashMap, FxHashSet};

pub(super) fn read<'a>(population: &Population<'a>, instances: &Instances<'a>, model: &mut Model) {
    let paths = Paths { instances, mim: population.schemas().mim };
    model.cad = Facts {
        is_exchange: true,
        written: header::written(population.exchange()),
        references: references::read(&paths),
        records: records::read(&paths),
    };
    let partial = measures_of_single_solids(&paths);
    if !partial.is_empty() {
        for property in model.all("Assigned_property") {
            if partial.contains(&model[property].origin.number()) {
                model[property].remove("described_element");
            }
        }
    }
}

/// The volumes and areas that are stated for one solid of a part, and so are not the part's own.
/// Where a part has nothing but one such solid, they are.
fn measures_of_single_solids(paths: &Paths<'_, '_>) -> FxHashSet<u64> {
    let mut shapes = FxHashMap::<u32, Vec<(u32, u32)>>::default();
    for property in paths.all("property_definition") {
        let name = paths.text(property, "name").to_lowercase().replace('_', " ");
        if name == "geometric validation property"
            && let Some(measured) = paths.first(property, "definition")
        {
            let shape = paths.first(measured, "of_shape").unwrap_or(measured);
            shapes.entry(shape).or_default().push((measured, property));
        }
    }
    let mut partial = FxHashSet::default();
    for (shape, measures) in shapes {
        if measures.iter().any(|(measured, _)| *measured != measures[0].0) {
            let of_solids = measures.iter().filter(|(measured, _)| *measured != shape);
            partial.extend(of_solids.map(|(_, property)| paths.instances.number(*property)));
        }
    }
    partial
}
