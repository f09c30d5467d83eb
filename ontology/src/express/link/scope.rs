//! What each name means in each schema.

use crate::express::Whole;
use crate::express::ast::{Name, SchemaDecl};
use crate::express::error::Fault;
use crate::schema::{EntityId, Named, TypeId};
use rustc_hash::{FxHashMap, FxHashSet};

#[derive(Default)]
struct Scope {
    declared: FxHashMap<String, Named>,
    /// Constants, functions and procedures.
    others: FxHashSet<String>,
    /// For a local name, the schemas that it is imported from and its name there.
    items: FxHashMap<String, Vec<(usize, String)>>,
    whole_schemas: Vec<usize>,
}

/// Names are kept in upper case. Schemas are known by their position.
pub(in crate::express) struct Scopes<'a> {
    schemas: &'a [SchemaDecl<'a>],
    scopes: Vec<Scope>,
}

fn key(name: Name<'_>) -> String {
    name.text.to_ascii_uppercase()
}

impl<'a> Scopes<'a> {
    pub fn new(schemas: &'a [SchemaDecl<'a>]) -> Result<Self, Fault> {
        let mut positions = FxHashMap::default();
        for (position, SchemaDecl { name, .. }) in schemas.iter().enumerate() {
            if positions.insert(key(*name), position).is_some() {
                return Err(name.place.fault(format!("schema `{}` is given twice", name.text)));
            }
        }
        let (mut entity_ids, mut type_ids) = ((0..).map(EntityId), (0..).map(TypeId));
        let mut scopes = Vec::new();
        for schema in schemas {
            let mut scope = imports(schema, &positions)?;
            let entities = schema.entities.iter().zip(&mut entity_ids);
            let types = schema.types.iter().zip(&mut type_ids);
            let entities = entities.map(|(entity, id)| (entity.name, Named::Entity(id)));
            for (name, named) in entities.chain(types.map(|(ty, id)| (ty.name, Named::Type(id)))) {
                if scope.declared.insert(key(name), named).is_some() {
                    return Err(name.place.fault(format!("`{}` is declared twice", name.text)));
                }
            }
            scopes.push(scope);
        }
        Ok(Self { schemas, scopes })
    }

    /// The first schema that no other imports.
    pub fn root(&self) -> usize {
        let mut imported = FxHashSet::<usize>::default();
        for scope in &self.scopes {
            imported.extend(&scope.whole_schemas);
            imported.extend(scope.items.values().flatten().map(|(schema, _)| schema));
        }
        (0..self.scopes.len()).find(|schema| !imported.contains(schema)).unwrap_or(0)
    }

    /// The names that an exchange file may use: as the root schema sees them, else as declared.
    pub fn exchange_names(&self, whole: Whole) -> Result<FxHashMap<String, Named>, Fault> {
        let mut names = FxHashMap::default();
        let mut renamed = Vec::new();
        let root = self.root();
        for (position, schema) in self.schemas.iter().enumerate() {
            let entities = schema.entities.iter().map(|entity| entity.name);
            for name in entities.chain(schema.types.iter().map(|ty| ty.name)) {
                let key = key(name);
                let mut named = self.scopes[position].declared[&key];
                if let Some(&earlier) = names.get(&key) {
                    if whole == Whole::Modules {
                        let other = self.declarer(&key).unwrap_or_default();
                        let message = format!("`{}` is already declared in `{other}`", name.text);
                        return Err(name.place.fault(message));
                    }
                    named = self.search(root, &key).flatten().unwrap_or(earlier);
                }
                names.insert(key, named);
            }
            renamed.append(&mut self.imported_items(position)?);
        }
        for (local, named) in renamed {
            names.entry(local).or_insert(named);
        }
        Ok(names)
    }

    /// The entities and types that a schema imports by name, each of which must exist.
    fn imported_items(&self, schema: usize) -> Result<Vec<(String, Named)>, Fault> {
        let mut items = Vec::new();
        for import in &self.schemas[schema].imports {
            for item in &import.items {
                let Some(found) = self.search(schema, &key(item.local)) else {
                    let (from, name) = (import.schema.text, item.original.text);
                    return Err(item.original.place.fault(format!("`{from}` has no `{name}`")));
                };
                items.extend(found.map(|named| (key(item.local), named)));
            }
        }
        Ok(items)
    }

    pub fn resolve(&self, schema: usize, name: Name<'_>) -> Result<Named, Fault> {
        let key = key(name);
        self.search(schema, &key).flatten().ok_or_else(|| {
            let text = name.text;
            name.place.fault(match self.declarer(&key) {
                Some(other) => format!("`{text}` is not imported here: add `USE FROM {other};`"),
                None => format!("there is no entity or type `{text}`"),
            })
        })
    }

    pub fn entity(&self, schema: usize, name: Name<'_>) -> Result<EntityId, Fault> {
        match self.resolve(schema, name)? {
            Named::Entity(id) => Ok(id),
            Named::Type(_) => Err(name.place.fault(format!("`{}` is not an entity", name.text))),
        }
    }

    fn declarer(&self, key: &str) -> Option<&'a str> {
        let position = self.scopes.iter().position(|scope| scope.declared.contains_key(key))?;
        Some(self.schemas[position].name.text)
    }

    /// What an upper-case name means. The inner `None` is a constant or an algorithm.
    pub fn search(&self, schema: usize, key: &str) -> Option<Option<Named>> {
        if let Some(&named) = self.scopes[schema].declared.get(key) {
            return Some(Some(named));
        }
        self.origin(schema, key).map(|(schema, key)| self.scopes[schema].declared.get(key).copied())
    }

    /// The schema that declares an upper-case name, and the name there. Imports may form cycles.
    pub fn origin<'k>(&'k self, schema: usize, key: &'k str) -> Option<(usize, &'k str)> {
        let (mut seen, mut pending) = (FxHashSet::default(), Vec::new());
        let (mut schema, mut key) = (schema, key);
        loop {
            let scope = &self.scopes[schema];
            if scope.declared.contains_key(key) || scope.others.contains(key) {
                return Some((schema, key));
            }
            let whole = scope.whole_schemas.iter().rev().map(|&schema| (schema, key));
            let items = scope.items.get(key).into_iter().flatten();
            let items = items.map(|(schema, original)| (*schema, original.as_str()));
            pending.extend(whole.chain(items).filter(|&step| seen.insert(step)));
            (schema, key) = pending.pop()?;
        }
    }
}

fn imports(schema: &SchemaDecl<'_>, positions: &FxHashMap<String, usize>) -> Result<Scope, Fault> {
    let algorithms = schema.algorithms.iter().map(|algorithm| algorithm.name);
    let others = algorithms.chain(schema.constants.iter().copied()).map(key).collect();
    let mut scope = Scope { others, ..Scope::default() };
    for import in &schema.imports {
        let Some(&from) = positions.get(&key(import.schema)) else {
            let name = import.schema.text;
            let message = format!("schema `{name}` is imported, but its text was not given");
            return Err(import.schema.place.fault(message));
        };
        if import.items.is_empty() {
            scope.whole_schemas.push(from);
        }
        for item in &import.items {
            scope.items.entry(key(item.local)).or_default().push((from, key(item.original)));
        }
    }
    Ok(scope)
}
