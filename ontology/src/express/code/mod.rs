//! The second pass: the code that the first one read past. All declarations are known by now, so
//! names are resolved as they are read.

mod algorithm;
mod clauses;
mod entity;
mod expression;
mod literal;
mod reader;
mod statement;
mod types;

use super::ast::{AlgorithmKind, SchemaDecl, TypeBody, TypeDecl};
use super::error::Fault;
use super::link::Scopes;
use super::parser::Cursor;
use super::program::{EntityCode, Rules, TypeCode};
use crate::schema::{EntityId, Schema, TypeId, TypeKind};
use reader::{Context, Meaning, Reader};
use rustc_hash::FxHashMap;

pub(super) fn compile<'a>(
    schema: Schema,
    schemas: &'a [SchemaDecl<'a>],
    sources: &'a [(&'a str, &'a str)],
) -> Result<Rules, Fault> {
    let mut reader = Reader {
        sources,
        scopes: Scopes::new(schemas)?,
        declared: Vec::new(),
        items: enumeration_items(&schema),
        pending: Vec::new(),
        assigned: Vec::new(),
        cursor: Cursor::new(0, "")?,
        context: Context::default(),
        rules: Rules {
            entities: schema.entities().iter().map(|_| EntityCode::default()).collect(),
            types: Vec::new(),
            attributes: Vec::new(),
            attribute_names: FxHashMap::default(),
            algorithms: Vec::new(),
            globals: Vec::new(),
            constants: Vec::new(),
            literals: Vec::new(),
            faults: Vec::new(),
            schema,
        },
    };
    reader.declare_algorithms_and_constants(schemas);
    reader.entities(schemas)?;
    for (position, schema) in schemas.iter().enumerate() {
        reader.context = Context { schema: position, ..Context::default() };
        for decl in &schema.types {
            let code = reader.type_code(schema, decl)?;
            reader.rules.types.push(code);
        }
        for name in &schema.constants {
            let code = reader.read_at(name.place, |reader| {
                reader.cursor.name()?;
                reader.cursor.expect(":")?;
                reader.initialized()
            });
            reader.rules.constants.push(code);
        }
    }
    while let Some((id, decl, context)) = reader.pending.pop() {
        reader.context = context;
        reader.rules.algorithms[id] = reader.read_at(decl.name.place, |it| it.algorithm(id, decl));
    }
    Ok(reader.rules)
}

fn enumeration_items(schema: &Schema) -> FxHashMap<String, TypeId> {
    let mut items = FxHashMap::default();
    for ty in schema.types().iter().rev() {
        if let TypeKind::Enumeration(names) = &ty.kind {
            items.extend(names.iter().map(|name| (name.to_ascii_uppercase(), ty.id)));
        }
    }
    items
}

impl<'a> Reader<'a> {
    fn declare_algorithms_and_constants(&mut self, schemas: &[SchemaDecl<'a>]) {
        let mut constants = (0..).map(Meaning::Constant);
        for (position, schema) in schemas.iter().enumerate() {
            let names = schema.constants.iter().map(|name| name.text.to_ascii_uppercase());
            let mut declared: FxHashMap<_, _> = names.zip(&mut constants).collect();
            for &decl in &schema.algorithms {
                let id = self.reserve_algorithm();
                self.pending.push((id, decl, Context { schema: position, ..Context::default() }));
                if decl.kind == AlgorithmKind::Rule {
                    self.rules.globals.push((decl.name.text.into(), id));
                } else {
                    declared.insert(decl.name.text.to_ascii_uppercase(), Meaning::Algorithm(id));
                }
            }
            self.declared.push(declared);
        }
    }

    fn entities(&mut self, schemas: &[SchemaDecl<'a>]) -> Result<(), Fault> {
        let scoped = schemas.iter().enumerate();
        let scoped = scoped.flat_map(|(at, schema)| schema.entities.iter().map(move |it| (at, it)));
        let mut entities: Vec<_> = (0..).map(EntityId).zip(scoped).collect();
        // A supertype has fewer ancestors than its subtypes, and so comes first.
        entities.sort_by_key(|&(id, _)| self.rules.schema.entity(id).ancestors.len());
        for &(id, (schema, decl)) in &entities {
            self.context.schema = schema;
            self.declare_attributes(id, decl);
        }
        for &(id, (schema, decl)) in &entities {
            self.context = Context { schema, entity: Some(id), ..Context::default() };
            self.entity_code(id, decl)?;
        }
        Ok(())
    }

    fn type_code(
        &mut self,
        schema: &SchemaDecl<'_>,
        decl: &TypeDecl<'_>,
    ) -> Result<TypeCode, Fault> {
        let mut code = TypeCode { schema: schema.name.text.into(), ..TypeCode::default() };
        match &decl.body {
            TypeBody::Alias(ty) => {
                code.underlying = self.read_at(ty.place, Self::declared_type).unwrap_or_default();
            }
            TypeBody::Choice(choice) if choice.is_select => {
                let resolve = |&name| self.scopes.resolve(self.context.schema, name);
                code.choices = choice.items.iter().map(resolve).collect::<Result<_, _>>()?;
            }
            TypeBody::Choice(_) => {}
        }
        self.go_to(decl.rules)?;
        code.wheres = self.where_clause(decl.name.text);
        Ok(code)
    }
}
