//! From declarations to a [`Schema`]: names resolved, inheritance and extensions worked out.

mod attributes;
mod hierarchy;
mod scope;
mod types;

use super::Whole;
use super::ast::{Base, EntityDecl, Layer, Name, SchemaDecl, TypeDecl, TypeExpr};
use super::error::{Fault, Place};
use crate::schema::{Aggregate, Family, Named, Schema, Type};
pub(super) use scope::Scopes;

/// Flattening is quadratic at worst, so a short text could fill the memory. This is a hundred
/// times what AP242 needs.
const MAX_FLATTENED: usize = 4_000_000;

/// A declaration and the position of its schema.
type Scoped<'a, T> = (usize, &'a T);

struct Linker<'a> {
    whole: Whole,
    schemas: &'a [SchemaDecl<'a>],
    scopes: Scopes<'a>,
    /// By `EntityId`.
    entities: Vec<Scoped<'a, EntityDecl<'a>>>,
    /// By `TypeId`.
    types: Vec<Scoped<'a, TypeDecl<'a>>>,
    flattened: usize,
    schema: Schema,
}

pub(super) fn link<'a>(whole: Whole, schemas: &'a [SchemaDecl<'a>]) -> Result<Schema, Fault> {
    let scopes = Scopes::new(schemas)?;
    let Some(root) = schemas.get(scopes.root()) else {
        return Err(Place::default().fault("no schema was given"));
    };
    let mut schema = Schema {
        name: root.name.text.into(),
        family: Family::Other,
        namespace: String::new(),
        schema_names: schemas.iter().map(|schema| schema.name.text.into()).collect(),
        entities: Vec::new(),
        types: Vec::new(),
        names: scopes.exchange_names(whole)?,
    };
    schema.set_family(Family::of(&schema));
    let entities = scoped(schemas, |schema| &schema.entities);
    let types = scoped(schemas, |schema| &schema.types);
    let mut linker = Linker { whole, schemas, scopes, entities, types, flattened: 0, schema };
    linker.link_types()?;
    for id in linker.link_hierarchy()? {
        linker.link_attributes(id)?;
    }
    linker.link_inverses()?;
    Ok(linker.schema)
}

fn scoped<'a, T>(
    schemas: &'a [SchemaDecl<'a>],
    part: fn(&'a SchemaDecl<'a>) -> &'a [T],
) -> Vec<Scoped<'a, T>> {
    let schemas = schemas.iter().enumerate();
    schemas.flat_map(|(scope, schema)| part(schema).iter().map(move |one| (scope, one))).collect()
}

impl Linker<'_> {
    fn resolve_type(&self, scope: usize, expr: &TypeExpr<'_>) -> Result<Type, Fault> {
        let base = match &expr.base {
            Base::Simple(ty) => ty.clone(),
            Base::Named(name) => match self.scopes.resolve(scope, *name)? {
                Named::Entity(id) => Type::Entity(id),
                Named::Type(id) => Type::Defined(id),
            },
        };
        Ok(expr.layers.iter().rev().fold(base, |element, layer| {
            let Layer { kind, min, max, unique, optional_members } = *layer;
            let aggregate = Aggregate { kind, min, max, unique, optional_members, element };
            Type::Aggregate(Box::new(aggregate))
        }))
    }

    /// Counts what was inherited or flattened into the declaration of that name.
    fn spend(&mut self, amount: usize, name: Name<'_>) -> Result<(), Fault> {
        self.flattened += amount;
        if self.flattened > MAX_FLATTENED {
            return Err(name.place.fault(format!(
                "the schema is too large: over {MAX_FLATTENED} inherited attributes and members"
            )));
        }
        Ok(())
    }
}
