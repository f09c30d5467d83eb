//! The instances that rules are evaluated on, and who refers to each.

use super::layout::Layout;
use super::value::Value;
use crate::express::Rules;
use crate::schema::EntityId;
use std::rc::Rc;

/// A population. Instances go by their index, which is the order that they were added in.
#[derive(Default)]
pub struct Instances {
    /// By kind.
    pub(super) layouts: Vec<Rc<Layout>>,
    pub(super) rows: Vec<Row>,
    pub(super) values: Vec<Value>,
    pub(super) uses: Vec<Use>,
}

#[derive(Clone, Copy)]
pub(super) struct Row {
    pub number: u64,
    /// `None` if the schema lacks one of its entities.
    pub kind: Option<usize>,
    /// The place of its first value.
    pub start: usize,
}

/// A reference. These sort by target, then by attribute.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Use {
    pub target: u32,
    /// The attribute's first declaration, or `None` if the file does not let us tell.
    pub attribute: Option<u32>,
    pub user: u32,
}

impl Instances {
    /// Adds a kind of instance. Its values are those of `Schema::parameters_of(entities)`.
    pub fn add_kind(&mut self, rules: &Rules, entities: &[EntityId]) -> usize {
        self.layouts.push(Rc::new(Layout::new(rules, entities)));
        self.layouts.len() - 1
    }

    /// Adds an instance with its number in the file. One of no kind has no values.
    pub fn add(&mut self, number: u64, kind: Option<usize>, values: impl Iterator<Item = Value>) {
        let user = self.rows.len() as u32;
        self.rows.push(Row { number, kind, start: self.values.len() });
        let attributes = kind.map_or(&[][..], |kind| &self.layouts[kind].explicit);
        for (&attribute, value) in
            attributes.iter().zip(values.chain(std::iter::repeat(Value::Indeterminate)))
        {
            let attribute = Some(attribute as u32);
            visit_instances(&value, &mut |target| self.uses.push(Use { target, attribute, user }));
            self.values.push(value);
        }
    }

    /// Notes that the last instance refers to another by an attribute that cannot be told.
    pub fn add_unclear_reference(&mut self, target: usize) {
        let user = self.rows.len().saturating_sub(1) as u32;
        self.uses.push(Use { target: target as u32, attribute: None, user });
    }

    pub(super) fn layout(&self, index: usize) -> Option<&Rc<Layout>> {
        self.rows[index].kind.map(|kind| &self.layouts[kind])
    }

    /// Sorts the references, and gives the place of the first one to each instance.
    pub(super) fn index_uses(&mut self) -> Vec<usize> {
        self.uses.sort_unstable();
        let mut starts = vec![0; self.rows.len() + 1];
        self.uses.iter().for_each(|one| starts[one.target as usize + 1] += 1);
        (1..starts.len()).for_each(|at| starts[at] += starts[at - 1]);
        starts
    }
}

fn visit_instances(value: &Value, visit: &mut impl FnMut(u32)) {
    match value {
        Value::Instance(index) => visit(*index as u32),
        _ => value.members().iter().for_each(|member| visit_instances(member, visit)),
    }
}
