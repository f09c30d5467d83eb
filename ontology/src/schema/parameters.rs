//! The order and the types of an instance's parameters.

use super::{AttributeId, EntityId, Parameter, Rename, Schema};
use rustc_hash::{FxHashMap, FxHashSet};

impl Schema {
    /// The entities and all their supertypes, each once and after its own supertypes.
    pub fn ancestors_of(&self, entities: &[EntityId]) -> Vec<EntityId> {
        if let [only] = entities {
            return self.entity(*only).ancestors.clone();
        }
        let mut seen = FxHashSet::default();
        let all = entities.iter().flat_map(|&id| &self.entity(id).ancestors);
        all.copied().filter(|&id| seen.insert(id)).collect()
    }

    /// The parameters of an instance of all these entities at once. In a complex instance, one
    /// part can narrow or derive an attribute of another.
    pub fn parameters_of(&self, entities: &[EntityId]) -> Vec<Parameter> {
        let ancestors = self.ancestors_of(entities);
        let mut parameters = Vec::new();
        let mut starts = FxHashMap::default();
        for id in ancestors {
            let entity = self.entity(id);
            starts.insert(id, parameters.len());
            parameters.extend(entity.attributes.iter().enumerate().map(|(index, attribute)| {
                Parameter {
                    attribute: AttributeId { entity: id, index },
                    name: attribute.name.clone(),
                    renames: Vec::new(),
                    ty: attribute.ty.clone(),
                    optional: attribute.optional,
                    derived: false,
                }
            }));
            for change in &entity.redeclarations {
                let Some(start) = starts.get(&change.attribute.entity) else { continue };
                let parameter = &mut parameters[start + change.attribute.index];
                parameter.ty = change.ty.clone();
                parameter.optional &= change.optional;
                parameter.derived |= change.derived;
                let rename = change.renamed.clone().map(|name| Rename { entity: id, name });
                parameter.renames.extend(rename);
            }
        }
        parameters
    }
}
