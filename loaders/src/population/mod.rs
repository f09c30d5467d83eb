//! The instances of an exchange structure, bound to the entities of a schema.

mod binding;
mod combination;
mod edition;
mod layouts;
mod level;

pub(crate) use binding::UNNAMED;
pub use combination::{Combination, Fit, Part};
pub(crate) use edition::is_current_edition;
pub use level::{Level, Schemas};

use crate::part21::{Exchange, Instance, Record, Value};
use binding::Binder;
use layouts::Written;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use stepgraph_ontology::schema::{AttributeId, EntityId};

/// An exchange structure whose values can be had by attribute.
///
/// Instances go by their index in the [`Exchange`]. Those that are written alike share a
/// [`Combination`], so that a caller can decide once for all of them.
///
/// ```
/// use stepgraph_loaders::part21::{Exchange, ReadOptions, Value};
/// use stepgraph_loaders::population::{Population, Schemas};
/// use stepgraph_ontology::builtin;
/// let file = b"ISO-10303-21; HEADER; FILE_SCHEMA(('AUTOMOTIVE_DESIGN')); ENDSEC;
///     DATA; #1=PRDCT('P-100','Pump',$,()); ENDSEC; END-ISO-10303-21;";
/// let exchange = Exchange::read("pump.stp", file, &ReadOptions::default())?;
/// let population = Population::new(&exchange, Schemas::new(builtin::arm(), builtin::mim()));
/// let name = builtin::mim().find_entity("product").and_then(|e| e.parameter("name")).unwrap();
/// assert_eq!(population.value(0, name.attribute), Some(Value::Text("Pump")));
/// # Ok::<(), stepgraph_loaders::part21::Diagnostic>(())
/// ```
pub struct Population<'a> {
    exchange: &'a Exchange,
    schemas: Schemas<'a>,
    combinations: Vec<Combination<'a>>,
    combination_ids: Vec<u32>,
}

impl<'a> Population<'a> {
    /// Binds every instance. What does not fit its schema is kept, and told by its [`Fit`].
    pub fn new(exchange: &'a Exchange, schemas: Schemas<'a>) -> Self {
        let mut population = Self {
            exchange,
            schemas,
            combinations: Vec::new(),
            combination_ids: Vec::with_capacity(exchange.len()),
        };
        let file_schemas = exchange.schemas();
        let mut known = FxHashMap::default();
        for section in exchange.sections() {
            let names = Some(section.schemas()).filter(|names| !names.is_empty());
            let (binder, ids) = known.entry(names).or_insert_with_key(|names| {
                let names = names.as_ref().unwrap_or(&file_schemas);
                (Binder::new(names, exchange, &schemas), Ids::default())
            });
            for index in section.instances {
                population.bind(exchange.instance(index), binder, ids);
            }
        }
        population
    }

    fn bind(&mut self, instance: Instance<'a>, binder: &Binder<'a>, ids: &mut Ids) {
        let add = || {
            self.combinations.push(binder.bind(instance));
            self.combinations.len() as u32 - 1
        };
        let id = match instance.records().next() {
            Some(record) if !instance.is_complex() => {
                *ids.simple.entry(Written::from(record)).or_insert_with(add)
            }
            _ => {
                let written = instance.records().map(Written::from).collect();
                *ids.complex.entry(written).or_insert_with(add)
            }
        };
        self.combinations[id as usize].count += 1;
        self.combination_ids.push(id);
    }

    /// The instances as written.
    pub fn exchange(&self) -> &'a Exchange {
        self.exchange
    }

    /// What they are bound to.
    pub fn schemas(&self) -> &Schemas<'a> {
        &self.schemas
    }

    /// The number of instances.
    pub fn len(&self) -> usize {
        self.combination_ids.len()
    }

    /// Whether there is no instance.
    pub fn is_empty(&self) -> bool {
        self.combination_ids.is_empty()
    }

    /// An instance as written, with its number and line.
    #[inline]
    pub fn instance(&self, index: usize) -> Instance<'a> {
        self.exchange.instance(index)
    }

    /// The index of the instance with a number.
    #[inline]
    pub fn index_of(&self, number: u64) -> Option<usize> {
        self.exchange.get(number).map(Instance::index)
    }

    /// The index of the instance that a value refers to, if it is a reference and not dangling.
    #[inline]
    pub fn target(&self, value: Value<'_>) -> Option<usize> {
        if let Value::Reference(number) = value.untyped() { self.index_of(number) } else { None }
    }

    /// Each way in which instances are written, in the order of first use.
    pub fn combinations(&self) -> &[Combination<'a>] {
        &self.combinations
    }

    /// The place of an instance's combination in [`combinations`](Self::combinations).
    #[inline]
    pub fn combination_id(&self, index: usize) -> usize {
        self.combination_ids[index] as usize
    }

    /// An instance's combination.
    #[inline]
    pub fn combination(&self, index: usize) -> &Combination<'a> {
        &self.combinations[self.combination_id(index)]
    }

    /// Whether an instance is of an entity of its level's built-in schema, or of a subtype.
    pub fn is_a(&self, index: usize, entity: EntityId) -> bool {
        self.combination(index).entities.contains(&entity)
    }

    /// The value of an attribute of the built-in schema of the instance's level. It is `None` for
    /// `$` and `*`, and when the instance has no such attribute or the wrong number of parameters.
    pub fn value(&self, index: usize, attribute: AttributeId) -> Option<Value<'a>> {
        let slots = self.combination(index).slots.iter().filter(|slot| slot.attribute == attribute);
        slots
            .filter_map(|slot| {
                self.instance(index).records().nth(slot.part)?.parameters().get(slot.position)
            })
            .find(|value| !matches!(value, Value::Unset | Value::Derived))
    }

    /// An instance's records, each with what the schema says of it.
    pub fn parts(&self, index: usize) -> impl Iterator<Item = (&Part<'a>, Record<'a>)> {
        self.combination(index).parts.iter().zip(self.instance(index).records())
    }
}

/// The combinations met so far under one schema name.
#[derive(Default)]
struct Ids {
    simple: FxHashMap<Written, u32>,
    complex: FxHashMap<SmallVec<[Written; 8]>, u32>,
}
