//! Supertypes, subtypes and the constraints on them.

use super::Linker;
use crate::express::ast::Name;
use crate::express::error::Fault;
use crate::schema::{Entity, EntityId, OneOf};

impl Linker<'_> {
    /// Creates the entities, without attributes. Returns them with supertypes first.
    pub(super) fn link_hierarchy(&mut self) -> Result<Vec<EntityId>, Fault> {
        self.create_entities()?;
        self.apply_constraints()?;
        let order = self.supertypes_first()?;
        for &id in &order {
            let mut ancestors = self.schema.ancestors_of(&self.schema.entity(id).supertypes);
            ancestors.push(id);
            self.spend(ancestors.len(), self.entities[id.index()].1.name)?;
            self.schema.entities[id.index()].ancestors = ancestors;
        }
        Ok(order)
    }

    fn create_entities(&mut self) -> Result<(), Fault> {
        for (id, &(scope, declaration)) in (0..).map(EntityId).zip(&self.entities) {
            let mut supertypes = Vec::new();
            for &name in &declaration.supertypes {
                let supertype = self.scopes.entity(scope, name)?;
                if supertypes.contains(&supertype) {
                    return Err(name.place.fault(format!("`{}` is listed twice", name.text)));
                }
                supertypes.push(supertype);
            }
            self.schema.entities.push(Entity {
                id,
                name: declaration.name.text.into(),
                schema: self.schemas[scope].name.text.into(),
                module: declaration.module.map(Into::into),
                definition: declaration.definition.clone(),
                is_abstract: false,
                supertypes,
                ancestors: Vec::new(),
                subtypes: Vec::new(),
                one_of: Vec::new(),
                attributes: Vec::new(),
                redeclarations: Vec::new(),
                inverses: Vec::new(),
                parameters: Vec::new(),
            });
        }
        let entities = &mut self.schema.entities;
        for subtype in 0..entities.len() {
            let id = entities[subtype].id;
            for supertype in entities[subtype].supertypes.clone() {
                entities[supertype.index()].subtypes.push(id);
            }
        }
        Ok(())
    }

    fn apply_constraints(&mut self) -> Result<(), Fault> {
        for (scope, schema) in self.schemas.iter().enumerate() {
            let resolve = |names: &Vec<Name<'_>>| {
                names.iter().map(|&name| self.scopes.entity(scope, name)).collect()
            };
            for constraint in &schema.constraints {
                let id = self.scopes.entity(scope, constraint.entity)?;
                let entity = &mut self.schema.entities[id.index()];
                entity.is_abstract |= constraint.is_abstract;
                for branches in &constraint.one_of {
                    let branches = branches.iter().map(resolve).collect::<Result<_, Fault>>()?;
                    entity.one_of.push(OneOf { branches });
                }
            }
        }
        Ok(())
    }

    fn supertypes_first(&self) -> Result<Vec<EntityId>, Fault> {
        let entities = self.schema.entities();
        let mut waiting: Vec<usize> = entities.iter().map(|one| one.supertypes.len()).collect();
        let roots = entities.iter().filter(|entity| entity.supertypes.is_empty());
        let mut order: Vec<EntityId> = roots.map(|entity| entity.id).collect();
        let mut next = 0;
        while let Some(&id) = order.get(next) {
            next += 1;
            for &subtype in &entities[id.index()].subtypes {
                waiting[subtype.index()] -= 1;
                if waiting[subtype.index()] == 0 {
                    order.push(subtype);
                }
            }
        }
        let Some(mut stuck) = waiting.iter().position(|&count| count > 0) else { return Ok(order) };
        // What is left lies on a cycle or below one. Going up for long enough ends on it.
        for _ in entities {
            let mut above = entities[stuck].supertypes.iter().map(|id| id.index());
            stuck = above.find(|&index| waiting[index] > 0).unwrap_or(stuck);
        }
        let name = self.entities[stuck].1.name;
        Err(name.place.fault(format!("`{}` is its own supertype", name.text)))
    }
}
