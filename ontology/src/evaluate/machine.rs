//! The state of an evaluation, and its limits.

use super::instances::Instances;
use super::layout::Layout;
use super::value::{Tag, Value};
use crate::express::Rules;
use crate::express::program::{Compiled, Inverse, Role};
use crate::schema::EntityId;
use rustc_hash::FxHashMap;
use std::fmt;
use std::rc::Rc;

/// The steps that one rule may take on one instance, and how many more for each in the file.
const BASE_STEPS: u64 = 20_000_000;
const STEPS_PER_INSTANCE: u64 = 2_000;
const MAX_OVERRUNS: usize = 3;
/// How deeply expressions, statements and calls may nest while they are evaluated.
const MAX_DEPTH: usize = 10_000;
/// A stack that holds [`MAX_DEPTH`] levels of unoptimised code. Only what is used is committed.
pub const STACK_BYTES: usize = 256 << 20;
/// How deeply the values of variables may nest. Dropping and comparing them recurses.
const MAX_VALUE_DEPTH: usize = 200;
/// The most members or characters that one value may be given.
const MAX_SIZE: usize = 20_000_000;
/// The memo starts again when it holds this many values and members.
const MAX_REMEMBERED: usize = 4_000_000;

/// Why an evaluation has no result.
#[derive(Debug, Clone)]
pub(super) enum Stop {
    Steps(u64),
    Depth,
    Fault(Rc<str>),
}

impl fmt::Display for Stop {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Steps(limit) => write!(f, "it ran past the limit of {limit} steps"),
            Self::Depth => write!(f, "it ran past the limit of {MAX_DEPTH} levels of depth"),
            Self::Fault(message) => f.write_str(message),
        }
    }
}

pub(super) type Outcome<T = Value> = Result<T, Stop>;

pub(super) fn fault<T>(message: impl Into<Rc<str>>) -> Outcome<T> {
    Err(Stop::Fault(message.into()))
}

pub(super) fn mismatch<T>(wanted: &str, found: &Value) -> Outcome<T> {
    fault(format!("it needs {wanted} where there is {}", found.sort()))
}

pub(super) fn compiled<T>(code: &Compiled<T>) -> Outcome<&T> {
    code.as_ref().or_else(|cause| fault(format!("the schema does not compile at {cause}")))
}

pub(super) fn check_size(size: usize) -> Outcome<()> {
    match size > MAX_SIZE {
        true => fault(format!("a value ran past the limit of {MAX_SIZE} members or characters")),
        false => Ok(()),
    }
}

pub(super) fn check_depth(value: &Value) -> Outcome<()> {
    match value.depth() > MAX_VALUE_DEPTH {
        true => fault(format!("a value ran past the limit of {MAX_VALUE_DEPTH} levels of depth")),
        false => Ok(()),
    }
}

/// A result that cannot change, since no code can change the file's instances.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Memo {
    Constant(usize),
    /// An attribute's declaration, and an instance.
    Attribute(usize, usize),
    /// A function, and the one or two instances that it is given.
    Call(usize, u32, Option<u32>),
    Users(usize, Option<Role>),
    Inverse(usize, Inverse),
}

/// What TYPEOF depends on.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Typing {
    /// The address of a layout. Layouts live as long as the machine.
    Entities(*const Layout),
    Simple(&'static [&'static str], Tag),
}

pub(super) struct Machine<'a> {
    pub rules: &'a Rules,
    pub instances: Instances,
    /// For each of the instances' values, whether it has been given its declared type.
    pub is_conformed: Vec<bool>,
    /// For each instance, where the references to it start.
    pub first_use: Vec<usize>,
    pub literals: Vec<Rc<str>>,
    /// Whether `x IN ['a', 'b']` ignores case.
    pub lists_ignore_case: bool,

    /// SELF.
    pub this: Value,
    /// For each algorithm, the locals of its innermost call.
    pub frames: Vec<Vec<Value>>,
    /// The variables of QUERY and REPEAT, innermost last.
    pub bound: Vec<Value>,
    /// The pairs of instances whose values are being compared.
    pub comparing: Vec<(usize, usize)>,
    steps_left: u64,
    depth: usize,
    /// How often each rule has run out of steps.
    overruns: FxHashMap<&'a str, usize>,

    memo: FxHashMap<Memo, Value>,
    remembered: usize,
    pub extents: FxHashMap<EntityId, Value>,
    pub made_layouts: FxHashMap<Vec<EntityId>, Rc<Layout>>,
    pub type_names: FxHashMap<Typing, Value>,
    pub roles: FxHashMap<Rc<str>, Option<Role>>,
}

impl<'a> Machine<'a> {
    pub fn new(rules: &'a Rules, mut instances: Instances) -> Self {
        Self {
            rules,
            is_conformed: vec![false; instances.values.len()],
            first_use: instances.index_uses(),
            instances,
            literals: rules.literals.iter().map(|text| text.as_str().into()).collect(),
            // IfcOpenShell, which buildingSMART validates files with, reads IFC's rules this way.
            lists_ignore_case: rules.schema.name().to_ascii_uppercase().starts_with("IFC"),
            this: Value::Indeterminate,
            frames: vec![Vec::new(); rules.algorithms.len()],
            bound: Vec::new(),
            comparing: Vec::new(),
            steps_left: 0,
            depth: 0,
            overruns: FxHashMap::default(),
            memo: FxHashMap::default(),
            remembered: 0,
            extents: FxHashMap::default(),
            made_layouts: FxHashMap::default(),
            type_names: FxHashMap::default(),
            roles: FxHashMap::default(),
        }
    }

    fn step_limit(&self) -> u64 {
        BASE_STEPS + STEPS_PER_INSTANCE * self.instances.rows.len() as u64
    }

    /// Evaluates one rule within the limits. A rule that has run past them several times is given
    /// up, or it could take as long again on every instance.
    pub fn limited<T>(
        &mut self,
        rule: &'a str,
        this: Value,
        evaluate: impl FnOnce(&mut Self) -> Outcome<T>,
    ) -> Outcome<T> {
        if !self.overruns.is_empty() && self.overruns.get(rule) == Some(&MAX_OVERRUNS) {
            return Err(Stop::Steps(self.step_limit()));
        }
        (self.this, self.steps_left, self.depth) = (this, self.step_limit(), 0);
        self.bound.clear();
        self.comparing.clear();
        let outcome = evaluate(self);
        if matches!(outcome, Err(Stop::Steps(_))) {
            *self.overruns.entry(rule).or_default() += 1;
        }
        outcome
    }

    /// A step is an expression, a statement, or a member that is copied or compared.
    #[inline]
    pub fn spend(&mut self, steps: usize) -> Outcome<()> {
        match self.steps_left.checked_sub(steps as u64) {
            Some(left) => {
                self.steps_left = left;
                Ok(())
            }
            None => Err(Stop::Steps(self.step_limit())),
        }
    }

    /// Takes a step that can recurse.
    #[inline]
    pub fn deeper<T>(&mut self, step: impl FnOnce(&mut Self) -> Outcome<T>) -> Outcome<T> {
        self.spend(1)?;
        if self.depth == MAX_DEPTH {
            return Err(Stop::Depth);
        }
        self.depth += 1;
        let outcome = step(self);
        self.depth -= 1;
        outcome
    }

    pub fn with_this(&mut self, this: Value, step: impl FnOnce(&mut Self) -> Outcome) -> Outcome {
        let outer = std::mem::replace(&mut self.this, this);
        let outcome = step(self);
        self.this = outer;
        outcome
    }

    pub fn remember(&mut self, key: Memo, compute: impl FnOnce(&mut Self) -> Outcome) -> Outcome {
        if let Some(known) = self.memo.get(&key) {
            return Ok(known.clone());
        }
        let value = compute(self)?;
        if self.remembered > MAX_REMEMBERED {
            self.memo.retain(|key, _| matches!(key, Memo::Constant(_)));
            self.remembered = 0;
        }
        self.remembered += 1 + value.members().len() / 4;
        self.memo.insert(key, value.clone());
        Ok(value)
    }
}
