//! Faults in an instance's values.

use super::kinds::Kinds;
use super::{Check, Findings, Rigour};
use crate::part21::{Instance, List, Typed, Value};
use crate::population::{Fit, Population};
use rustc_hash::FxHashSet;
use stepgraph_ontology::schema::{
    Aggregate, DefinedType, EntityId, Parameter, Schema, Select, Shape, Type, TypeKind,
};

/// Sets that some protocols declare as a single item.
const SINGLE_ELSEWHERE: [&str; 3] = [
    "material_designation.definitions",
    "applied_location_assignment.items",
    "applied_location_representation_assignment.items",
];

/// The parameter that a value is, or is inside of.
pub(super) struct Site<'a> {
    pub instance: Instance<'a>,
    pub schema: &'a Schema,
    pub parameter: &'a Parameter,
}

impl Site<'_> {
    fn name(&self) -> String {
        let entity = self.schema.entity(self.parameter.attribute.entity);
        format!("{}.{}", entity.name, self.parameter.name)
    }

    fn is(&self, name: &str) -> bool {
        let attribute = name.split_once('.').map_or(name, |(_, attribute)| attribute);
        self.parameter.is_named(attribute) && self.name().eq_ignore_ascii_case(name)
    }
}

pub(super) struct Values<'a> {
    pub population: &'a Population<'a>,
    pub kinds: &'a Kinds<'a>,
    pub rigour: Rigour,
    pub findings: &'a mut Findings,
}

impl Values<'_> {
    #[inline]
    pub fn parameter(&mut self, site: &Site<'_>, value: Value<'_>) {
        let Parameter { ty, optional, derived, .. } = site.parameter;
        match value {
            Value::Derived if *derived || self.may_be_derived(site) => {}
            Value::Unset if *optional && !derived => {}
            _ if *derived && !self.is_converted_unit(site) => {
                let message = || format!("is derived, so must be *, found {}", brief(value));
                self.report(site, Check::WrongType, message);
                self.references(site, value);
            }
            Value::Unset => {
                self.report(site, Check::MissingValue, || "is required, found $".into())
            }
            _ => self.value(site, ty, value),
        }
    }

    /// A part that no schema knows could be what derives the attribute.
    fn may_be_derived(&self, site: &Site<'_>) -> bool {
        let parts = &self.population.combination(site.instance.index()).parts;
        self.is_converted_unit(site) || parts.iter().any(|part| part.fit == Fit::Unknown)
    }

    /// AP214 derives the dimensions of such a unit, and the other protocols state them.
    fn is_converted_unit(&self, site: &Site<'_>) -> bool {
        let converted = site.schema.find_entity("CONVERSION_BASED_UNIT");
        let is_converted = |id| self.is_any_of(site, site.instance.index(), &[id]);
        site.is("named_unit.dimensions") && converted.is_some_and(|unit| is_converted(unit.id))
    }

    /// The reader limits how deeply values nest, and each call goes one level down.
    fn value(&mut self, site: &Site<'_>, ty: &Type, value: Value<'_>) {
        match (site.schema.shape(ty), value) {
            // Exporters write whole reals as integers.
            (Shape::Real | Shape::Number, Value::Real(_) | Value::Integer(_))
            | (Shape::String, Value::Text(_))
            | (Shape::Integer, Value::Integer(_))
            | (Shape::Binary, Value::Binary(_))
            | (Shape::Boolean, Value::Enumeration("T" | "F"))
            | (Shape::Logical, Value::Enumeration("T" | "F" | "U"))
            | (_, Value::Resource(_) | Value::Name(_)) => {}
            (Shape::Enumeration(items), Value::Enumeration(item))
                if items.iter().any(|known| known.eq_ignore_ascii_case(item)) => {}
            (Shape::Entity(entity), Value::Reference(number)) => {
                self.reference(site, ty, number, &[entity], Check::WrongType);
            }
            (Shape::Select(select), Value::Reference(number)) if !select.open => {
                self.reference(site, ty, number, &select.entities, Check::Select);
            }
            (Shape::Select(_), Value::Reference(_)) | (Shape::Generic, _) => {
                self.references(site, value);
            }
            (Shape::Select(select), Value::Typed(typed)) => self.typed(site, ty, select, typed),
            (Shape::Select(_), _) => self.mismatch(site, ty, value, Check::Select),
            (Shape::Aggregate(aggregate), Value::List(list)) => self.list(site, aggregate, list),
            (Shape::Aggregate(aggregate), Value::Reference(_)) => {
                if !SINGLE_ELSEWHERE.iter().any(|name| site.is(name)) {
                    let message = || format!("must be a list; {value} is read as a set of one");
                    self.report(site, Check::WrongType, message);
                }
                self.value(site, &aggregate.element, value);
            }
            _ => self.mismatch(site, ty, value, Check::WrongType),
        }
    }

    fn list(&mut self, site: &Site<'_>, aggregate: &Aggregate, list: List<'_>) {
        let size = list.len() as u64;
        if size < aggregate.min || aggregate.max.is_some_and(|max| size > max) {
            self.report(site, Check::Bounds, || {
                let allowed = match (aggregate.min, aggregate.max) {
                    (min, None) => format!("at least {min}"),
                    (min, Some(max)) if min == max => format!("exactly {min}"),
                    (min, Some(max)) => format!("from {min} to {max}"),
                };
                format!(
                    "has {size} member{}, must have {allowed}",
                    if size == 1 { "" } else { "s" }
                )
            });
        }
        for member in list {
            match member {
                Value::Unset if aggregate.optional_members => {}
                Value::Unset => {
                    self.report(site, Check::MissingValue, || "has $ as a member".into())
                }
                _ => self.value(site, &aggregate.element, member),
            }
        }
        if aggregate.unique && self.rigour == Rigour::Validate && size > 1 {
            let mut seen = FxHashSet::default();
            let mut members = list.iter().filter(|member| *member != Value::Unset);
            if let Some(repeat) = members.find(|member| !seen.insert(member.to_string())) {
                self.report(site, Check::Bounds, || format!("has {} twice", brief(repeat)));
            }
        }
    }

    fn typed(&mut self, site: &Site<'_>, ty: &Type, select: &Select, typed: Typed<'_>) {
        let Some(named) = site.schema.find_type(typed.name()) else {
            // The built-in schemas lack the types that only some protocols have.
            let is_complete = self.population.schemas().given.is_some();
            let is_trusted = self.rigour == Rigour::Load && !is_complete;
            return match is_trusted || typed.name().starts_with('!') {
                true => self.references(site, typed.value()),
                false => self.mismatch(site, ty, Value::Typed(typed), Check::Select),
            };
        };
        let named_type = Type::Defined(named.id);
        if matches!(site.schema.shape(&named_type), Shape::Select(_)) {
            self.value(site, ty, typed.value());
        } else if specializes_member(site.schema, named, select) {
            self.value(site, &named_type, typed.value());
        } else {
            self.mismatch(site, ty, Value::Typed(typed), Check::Select);
        }
    }

    #[inline]
    fn reference(
        &mut self,
        site: &Site<'_>,
        ty: &Type,
        number: u64,
        allowed: &[EntityId],
        check: Check,
    ) {
        let Some(target) = self.target(site.instance, number, || site.name()) else { return };
        if !self.is_any_of(site, target, allowed) {
            let found = self.population.combination(target);
            self.report(site, check, || {
                format!("must be {}, found #{number}, of {}", wanted(site, ty), found.name())
            });
        }
    }

    /// True also where the schema cannot say.
    #[inline]
    fn is_any_of(&self, site: &Site<'_>, index: usize, allowed: &[EntityId]) -> bool {
        let kinds = self.kinds.of(index, site.schema);
        kinds.is_none_or(|kinds| allowed.iter().any(|&id| kinds.contains(id)))
    }

    /// The index of the instance with that number. Reports it if it should exist and does not.
    #[inline]
    pub fn target(
        &mut self,
        from: Instance<'_>,
        number: u64,
        place: impl FnOnce() -> String,
    ) -> Option<usize> {
        let target = self.population.index_of(number);
        if target.is_none() && !self.population.exchange().is_external(number) {
            let message = || format!("{} refers to #{number}, which does not exist", place());
            self.findings.add(Check::DanglingReference, || from.warning(message()));
        }
        target
    }

    fn references(&mut self, site: &Site<'_>, value: Value<'_>) {
        value.for_each_reference(|number| _ = self.target(site.instance, number, || site.name()));
    }

    #[cold]
    fn mismatch(&mut self, site: &Site<'_>, ty: &Type, value: Value<'_>, check: Check) {
        let has_types = matches!(site.schema.shape(ty), Shape::Select(of) if !of.types.is_empty());
        let is_bare = has_types && !matches!(value, Value::Typed(_) | Value::Derived);
        let hint = if is_bare { " with no type name" } else { "" };
        let message = || format!("must be {}, found {}{hint}", wanted(site, ty), brief(value));
        self.report(site, check, message);
        self.references(site, value);
    }

    #[cold]
    fn report(&mut self, site: &Site<'_>, check: Check, predicate: impl FnOnce() -> String) {
        let message = || format!("{} {}", site.name(), predicate());
        self.findings.add(check, || site.instance.warning(message()));
    }
}

/// A positive_length_measure will do for a length_measure.
fn specializes_member(schema: &Schema, named: &DefinedType, select: &Select) -> bool {
    let mut chain = std::iter::successors(Some(named), |ty| match ty.kind {
        TypeKind::Alias(Type::Defined(underlying)) => Some(schema.defined_type(underlying)),
        _ => None,
    });
    chain.any(|ty| select.types.binary_search(&ty.id).is_ok())
}

/// A type's name, with its choices where they are few.
fn wanted(site: &Site<'_>, ty: &Type) -> String {
    let schema = site.schema;
    let choices: Vec<&str> = match schema.shape(ty) {
        Shape::Enumeration(items) => items.iter().map(String::as_str).collect(),
        Shape::Select(select) if !select.open => {
            let entities = select.entities.iter().map(|&id| schema.entity(id).name.as_str());
            let types = select.types.iter().map(|&id| schema.defined_type(id).name.as_str());
            entities.chain(types).collect()
        }
        _ => Vec::new(),
    };
    match choices.len() {
        1..=5 => format!("{} ({})", schema.type_name(ty), choices.join(", ")),
        _ => schema.type_name(ty),
    }
}

fn brief(value: Value<'_>) -> String {
    const LENGTH: usize = 40;
    let mut text = value.to_string();
    if let Some((end, _)) = text.char_indices().nth(LENGTH) {
        text.replace_range(end.., "...");
    }
    text
}
