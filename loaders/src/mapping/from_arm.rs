//! Makes ARM objects from the instances of an ARM-level file, which need no rules.

use super::Modules;
use super::instances::{Data, Instances};
use crate::arm::{Model, Object, ObjectId, Origin, Value};
use crate::population::Level;
use rustc_hash::FxHashMap;
use stepgraph_ontology::schema::AttributeId;

/// Gives each instance's object.
pub(super) fn map(
    instances: &Instances,
    modules: &Modules,
    model: &mut Model,
) -> FxHashMap<u32, ObjectId> {
    let dictionary = modules.dictionary();
    let known = || instances.at_level(Level::Arm).filter(|&it| !instances.entities(it).is_empty());
    let mut objects = FxHashMap::default();
    for instance in known() {
        let entities = instances.entities(instance).iter().map(|&it| dictionary.entry(it).name);
        let origin = Origin::Instance(instances.number(instance));
        let object = Object { entities: entities.collect(), attributes: Vec::new(), origin };
        objects.insert(instance, model.insert(object));
    }
    let mut data = Data::new();
    for instance in known() {
        let object = &mut model[objects[&instance]];
        for &entity in instances.entities(instance) {
            for (index, slot) in dictionary.entry(entity).attributes.iter().enumerate() {
                let attribute = AttributeId { entity, index };
                instances.values(instance, attribute, None, &mut data);
                let values = data.drain(..).filter_map(|datum| match datum.instance() {
                    Some(target) => objects.get(&target).copied().map(Value::Object),
                    None => datum.plain(),
                });
                object.extend(slot.name, values);
                if object.is("Numerical_item_with_global_unit") && slot.name == "value_component" {
                    object.extend("measure", instances.type_name(instance, attribute));
                }
            }
        }
    }
    objects
}
