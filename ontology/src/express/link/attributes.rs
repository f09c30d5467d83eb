//! Explicit, redeclared and inverse attributes.

use super::Linker;
use crate::express::ast::{AttributeDecl, Base, InverseDecl, Name};
use crate::express::error::Fault;
use crate::schema::{Attribute, AttributeId, EntityId, Inverse, Parameter, Redeclaration};
use rustc_hash::FxHashSet;

impl Linker<'_> {
    /// The entity's supertypes must have been linked.
    pub(super) fn link_attributes(&mut self, id: EntityId) -> Result<(), Fault> {
        let (scope, declaration) = self.entities[id.index()];
        let (mut attributes, mut redeclarations) = (Vec::new(), Vec::new());
        let mut names = FxHashSet::default();
        for attribute in &declaration.explicit {
            let Name { text, place } = attribute.name.name;
            if attribute.name.supertype.is_some() {
                redeclarations.extend(self.redeclaration(id, attribute, false)?);
            } else if names.insert(text.to_ascii_uppercase()) {
                let ty = self.resolve_type(scope, &attribute.ty)?;
                attributes.push(Attribute { name: text.into(), ty, optional: attribute.optional });
            } else {
                return Err(place.fault(format!("the attribute `{text}` is declared twice")));
            }
        }
        for attribute in &declaration.derived {
            redeclarations.extend(self.redeclaration(id, attribute, true)?);
        }
        let entity = &mut self.schema.entities[id.index()];
        (entity.attributes, entity.redeclarations) = (attributes, redeclarations);
        let parameters = self.schema.parameters_of(&[id]);
        self.spend(parameters.iter().map(weight).sum(), declaration.name)?;
        self.schema.entities[id.index()].parameters = parameters;
        Ok(())
    }

    /// `None` unless the attribute redeclares one that has a place in instances.
    fn redeclaration(
        &self,
        id: EntityId,
        attribute: &AttributeDecl<'_>,
        derived: bool,
    ) -> Result<Option<Redeclaration>, Fault> {
        let (scope, declaration) = self.entities[id.index()];
        let Some(qualifier) = attribute.name.supertype else { return Ok(None) };
        let supertype = self.scopes.entity(scope, qualifier)?;
        if supertype == id || !self.schema.is_a(id, supertype) {
            let (supertype, entity) = (qualifier.text, declaration.name.text);
            let message = format!("`{supertype}` is not a supertype of `{entity}`");
            return Err(qualifier.place.fault(message));
        }
        let Some(original) = self.explicit_attribute(supertype, attribute.name.name)? else {
            return Ok(None);
        };
        Ok(Some(Redeclaration {
            attribute: original,
            renamed: attribute.name.renamed.map(|name| name.text.into()),
            ty: self.resolve_type(scope, &attribute.ty)?,
            optional: attribute.optional,
            derived,
        }))
    }

    /// The attribute that an entity knows by that name, or `None` for a derived or inverse one.
    fn explicit_attribute(
        &self,
        id: EntityId,
        name: Name<'_>,
    ) -> Result<Option<AttributeId>, Fault> {
        let entity = self.schema.entity(id);
        let is_computed_in = |id: &EntityId| {
            let declaration = self.entities[id.index()].1;
            let derived = declaration.derived.iter().map(|attribute| attribute.name);
            let inverses = declaration.inverses.iter().map(|attribute| attribute.name);
            (derived.chain(inverses))
                .any(|computed| computed.current().eq_ignore_ascii_case(name.text))
        };
        let mut named = entity.parameters.iter().filter(|parameter| parameter.is_named(name.text));
        let own = named.clone().find(|parameter| parameter.attribute.entity == id);
        match own.or_else(|| named.next()) {
            Some(parameter) => Ok(Some(parameter.attribute)),
            None if entity.ancestors.iter().any(is_computed_in) => Ok(None),
            None => {
                Err(name.place.fault(format!("`{}` has no attribute `{}`", entity.name, name.text)))
            }
        }
    }

    pub(super) fn link_inverses(&mut self) -> Result<(), Fault> {
        for (index, &(scope, declaration)) in self.entities.iter().enumerate() {
            for inverse in &declaration.inverses {
                let inverse = self.inverse(scope, inverse)?;
                self.schema.entities[index].inverses.extend(inverse);
            }
        }
        Ok(())
    }

    fn inverse(&self, scope: usize, inverse: &InverseDecl<'_>) -> Result<Option<Inverse>, Fault> {
        let Base::Named(source) = inverse.ty.base else {
            return Err(inverse.name.name.place.fault("an inverse attribute must name an entity"));
        };
        let declarer = self.scopes.entity(scope, inverse.qualifier.unwrap_or(source))?;
        let source = self.scopes.entity(scope, source)?;
        let (min, max) = inverse.ty.layers.first().map_or((1, Some(1)), |set| (set.min, set.max));
        let name = inverse.name.current().into();
        let attribute = self.explicit_attribute(declarer, inverse.attribute)?;
        Ok(attribute.map(|attribute| Inverse { name, source, attribute, min, max }))
    }
}

/// Roughly the memory that an inherited copy takes, in units of an ordinary parameter.
fn weight(parameter: &Parameter) -> usize {
    let renames = parameter.renames.iter().map(|rename| &rename.name);
    renames.chain([&parameter.name]).map(|name| 1 + name.len() / 64).sum()
}
