//! An entity's attributes of all three kinds, and its rules.

use super::reader::Reader;
use crate::express::ast::{AttributeName, Base, EntityDecl, InverseDecl, TypeExpr};
use crate::express::error::Fault;
use crate::express::program::{Attribute, Declared, Inverse, Role, Source};
use crate::schema::EntityId;

fn attributes<'d, 'a>(
    decl: &'d EntityDecl<'a>,
) -> impl Iterator<Item = (AttributeName<'a>, &'d TypeExpr<'a>)> {
    let valued = decl.explicit.iter().chain(&decl.derived).map(|it| (it.name, &it.ty));
    valued.chain(decl.inverses.iter().map(|it| (it.name, &it.ty)))
}

impl Reader<'_> {
    /// Makes the attributes' names known. The entity's supertypes must have been declared.
    pub fn declare_attributes(&mut self, entity: EntityId, decl: &EntityDecl<'_>) {
        let (schema, start) = (self.context.schema, self.rules.attributes.len());
        for (name, ty) in attributes(decl) {
            let id = self.rules.attributes.len();
            let supertype = name.supertype.and_then(|it| self.scopes.entity(schema, it).ok());
            let key = name.name.text.to_ascii_uppercase();
            let inherited = supertype.and_then(|it| self.rules.attribute_of(it, &key));
            let origin = inherited.map_or(id, |attribute| attribute.origin);
            let names = &mut self.rules.attribute_names;
            let next = names.len();
            self.rules.attributes.push(Attribute {
                name: *names.entry(name.current().to_ascii_uppercase()).or_insert(next),
                title: format!("{}.{}", decl.name.text, name.current()),
                owner: entity,
                id,
                origin,
                entity: match ty.base {
                    Base::Named(base) => self.scopes.entity(schema, base).ok(),
                    Base::Simple(_) => None,
                },
                declared: Declared::Any,
                source: Source::Explicit,
            });
        }
        self.rules.entities[entity.index()].attributes = start..self.rules.attributes.len();
    }

    pub fn entity_code(&mut self, entity: EntityId, decl: &EntityDecl<'_>) -> Result<(), Fault> {
        let mut ids = self.rules.entities[entity.index()].attributes.clone();
        for (attribute, id) in decl.explicit.iter().zip(&mut ids) {
            let declared = self.read_at(attribute.ty.place, Self::declared_type);
            self.rules.attributes[id].declared = declared.unwrap_or_default();
        }
        for (attribute, id) in decl.derived.iter().zip(&mut ids) {
            let code =
                self.read_at(attribute.ty.place, Self::initialized).map(|(declared, node)| {
                    self.rules.attributes[id].declared = declared;
                    node
                });
            self.rules.attributes[id].source = Source::Derived(code);
        }
        for (inverse, id) in decl.inverses.iter().zip(&mut ids) {
            let code = self.inverse(inverse, id).map_err(|fault| self.note(fault));
            self.rules.attributes[id].source = Source::Inverse(code);
        }
        self.go_to(decl.rules)?;
        self.rules.entities[entity.index()].unique = self.unique_clause(decl.name.text);
        self.rules.entities[entity.index()].wheres = self.where_clause(decl.name.text);
        Ok(())
    }

    fn inverse(&self, decl: &InverseDecl<'_>, id: usize) -> Result<Inverse, Fault> {
        let qualifier = decl.qualifier.map(|name| self.scopes.entity(self.context.schema, name));
        let (source, key) =
            (self.rules.attributes[id].entity, decl.attribute.text.to_ascii_uppercase());
        let attribute =
            qualifier.transpose()?.or(source).and_then(|it| self.rules.attribute_of(it, &key));
        let (Some(entity), Some(attribute)) = (source, attribute) else {
            return Err(decl
                .attribute
                .place
                .fault(format!("there is no `{}`", decl.attribute.text)));
        };
        let layer = decl.ty.layers.first();
        let (min, max) = layer.map_or((1, Some(1)), |layer| (layer.min, layer.max));
        let role = Role { entity, origin: attribute.origin };
        Ok(Inverse { role, kind: layer.map(|layer| layer.kind), min, max })
    }
}
