//! Defined types: aliases, and selects and enumerations with their extensions.

use super::Linker;
use crate::express::Whole;
use crate::express::ast::{Base, Choice, Name, TypeBody};
use crate::express::error::Fault;
use crate::schema::{DefinedType, Named, Select, TypeId, TypeKind};
use rustc_hash::FxHashSet;

/// The most aliases and aggregates between a defined type and what it ends in.
const MAX_CHAIN: usize = 64;

/// The BASED_ON links, by `TypeId`.
struct Extensions {
    base: Vec<Option<TypeId>>,
    extended_by: Vec<Vec<TypeId>>,
}

impl Extensions {
    /// The types whose items `id` has: its bases, itself and its extensions, but no siblings.
    fn lineage(&self, id: TypeId) -> Vec<TypeId> {
        let mut lineage: Vec<TypeId> =
            std::iter::successors(Some(id), |id| self.base[id.index()]).collect();
        lineage.reverse();
        let mut next = lineage.len() - 1;
        while let Some(id) = lineage.get(next) {
            lineage.extend(&self.extended_by[id.index()]);
            next += 1;
        }
        lineage
    }
}

impl<'a> Linker<'a> {
    pub(super) fn link_types(&mut self) -> Result<(), Fault> {
        let ids = || (0..).map(TypeId);
        let ends = ids().take(self.types.len()).map(|id| self.end_of_aliases(id));
        let ends = ends.collect::<Result<Vec<_>, _>>()?;
        let extensions = self.extensions()?;
        for (id, (scope, declaration)) in ids().zip(self.types.clone()) {
            let (kind, size) = match &declaration.body {
                TypeBody::Alias(expr) => (TypeKind::Alias(self.resolve_type(scope, expr)?), 0),
                TypeBody::Choice(choice) if choice.is_select => {
                    self.select(id, &ends, &extensions)?
                }
                TypeBody::Choice(_) => self.enumeration(id, &extensions),
            };
            self.spend(size, declaration.name)?;
            let (name, definition) = (declaration.name.text.into(), declaration.definition.clone());
            self.schema.types.push(DefinedType { id, name, definition, kind });
        }
        Ok(())
    }

    fn choice(&self, id: TypeId) -> Option<&'a Choice<'a>> {
        match &self.types[id.index()].1.body {
            TypeBody::Choice(choice) => Some(choice),
            TypeBody::Alias(_) => None,
        }
    }

    /// The select that a type is, perhaps under other names. Refuses a type made of itself.
    fn end_of_aliases(&self, start: TypeId) -> Result<Option<TypeId>, Fault> {
        let (mut id, mut steps, mut is_aggregate) = (start, 0, false);
        while steps <= MAX_CHAIN {
            let (scope, declaration) = self.types[id.index()];
            let expr = match &declaration.body {
                TypeBody::Choice(choice) => {
                    return Ok((choice.is_select && !is_aggregate).then_some(id));
                }
                TypeBody::Alias(expr) => expr,
            };
            let Base::Named(name) = expr.base else { return Ok(None) };
            let Named::Type(next) = self.scopes.resolve(scope, name)? else { return Ok(None) };
            is_aggregate |= !expr.layers.is_empty();
            (id, steps) = (next, steps + 1 + expr.layers.len());
        }
        let Name { text, place } = self.types[id.index()].1.name;
        Err(place.fault(format!(
            "`{text}` is defined in terms of itself, or through more than {MAX_CHAIN} types"
        )))
    }

    fn extensions(&self) -> Result<Extensions, Fault> {
        let count = self.types.len();
        let mut links = Extensions { base: vec![None; count], extended_by: vec![vec![]; count] };
        for (id, &(scope, _)) in (0..).map(TypeId).zip(&self.types) {
            let Some(&Choice { based_on: Some(name), is_select, .. }) = self.choice(id) else {
                continue;
            };
            let is_base = |base: &Choice<'_>| base.extensible && base.is_select == is_select;
            let base = match self.scopes.resolve(scope, name)? {
                Named::Type(base) if self.choice(base).is_some_and(is_base) => base,
                _ => {
                    let kind = if is_select { "select" } else { "enumeration" };
                    let message = format!("`{}` is not an extensible {kind}", name.text);
                    return Err(name.place.fault(message));
                }
            };
            if std::iter::successors(Some(base), |up| links.base[up.index()]).any(|up| up == id) {
                return Err(name.place.fault(format!("`{}` is based on itself", name.text)));
            }
            links.base[id.index()] = Some(base);
            links.extended_by[base.index()].push(id);
        }
        Ok(links)
    }

    /// The enumeration, and the work that it took.
    fn enumeration(&self, id: TypeId, extensions: &Extensions) -> (TypeKind, usize) {
        let lineage = extensions.lineage(id);
        let names = lineage.iter().filter_map(|&id| self.choice(id)).flat_map(|one| &one.items);
        let mut items: Vec<String> = names.map(|name| name.text.to_ascii_lowercase()).collect();
        let size = lineage.len() + items.len();
        let mut seen = FxHashSet::default();
        items.retain(|item| seen.insert(item.clone()));
        (TypeKind::Enumeration(items), size)
    }

    /// The select, and the work that it took. Selects may hold each other.
    fn select(
        &self,
        id: TypeId,
        ends: &[Option<TypeId>],
        extensions: &Extensions,
    ) -> Result<(TypeKind, usize), Fault> {
        let (mut select, mut size) = (Select::default(), 0);
        let (mut pending, mut opened) = (vec![id], FxHashSet::from_iter([id]));
        while let Some(nested) = pending.pop() {
            for relative in extensions.lineage(nested) {
                let Some(choice) = self.choice(relative) else { continue };
                select.open |= choice.generic_entity && self.whole == Whole::Modules;
                size += 1 + choice.items.len();
                for &item in &choice.items {
                    match self.scopes.resolve(self.types[relative.index()].0, item)? {
                        Named::Entity(entity) => select.entities.push(entity),
                        Named::Type(member) => match ends[member.index()] {
                            Some(inner) => pending.extend(opened.insert(inner).then_some(inner)),
                            None => select.types.push(member),
                        },
                    }
                }
            }
        }
        select.entities.sort_unstable();
        select.entities.dedup();
        select.types.sort_unstable();
        select.types.dedup();
        Ok((TypeKind::Select(select), size))
    }
}
