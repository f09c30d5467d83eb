//! Parses paths and tests, and finds their attributes in the MIM.

use super::cursor::Cursor;
use super::tokens::{Kind, Token};
use super::{Fault, Link, Path, Step, Test, targets};
use rustc_hash::FxHashMap;
use stepgraph_ontology::schema::{EntityId, Parameter, Schema, Shape};

const MAX_DEPTH: usize = 32;
/// Named paths that use each other twice over would otherwise grow without bound.
const MAX_STEPS: usize = 10_000;

/// The MIM entities that the instance at hand is known or allowed to be, the most telling first.
pub(super) type Scope = Vec<EntityId>;

/// The parser of one declaration's paths.
pub(super) struct Paths<'p, 'a> {
    arm: &'p Schema,
    mim: &'p Schema,
    named: &'p FxHashMap<&'a str, Vec<Token<'a>>>,
    depth: usize,
    steps: usize,
}

impl<'p, 'a> Paths<'p, 'a> {
    pub fn new(
        arm: &'p Schema,
        mim: &'p Schema,
        named: &'p FxHashMap<&'a str, Vec<Token<'a>>>,
    ) -> Self {
        Self { arm, mim, named, depth: 0, steps: 0 }
    }

    pub fn path(&mut self, at: &mut Cursor, scope: &mut Scope) -> Result<Path, Fault> {
        let mut path = Vec::new();
        if !at.keyword("self") {
            path.push(self.step(at, scope)?);
        }
        while at.sign(".") || matches!(at.peek(0), Some(Kind::Sign("<-" | "{" | "(" | "@"))) {
            path.push(self.step(at, scope)?);
        }
        Ok(path)
    }

    /// The tests between braces, if a brace comes next.
    pub fn filter(&mut self, at: &mut Cursor, scope: &mut Scope) -> Result<Vec<Test>, Fault> {
        if !at.sign("{") {
            return Ok(Vec::new());
        }
        let tests = at.separated(",", |at| self.disjunction(at, scope))?;
        at.expect("}")?;
        Ok(tests)
    }

    fn nested<T>(
        &mut self,
        at: &mut Cursor,
        parse: impl FnOnce(&mut Self, &mut Cursor) -> Result<T, Fault>,
    ) -> Result<T, Fault> {
        self.steps += 1;
        if self.depth == MAX_DEPTH || self.steps > MAX_STEPS {
            return Err(at.fault("the path is nested too deeply or too long".to_owned()));
        }
        self.depth += 1;
        let parsed = parse(self, at);
        self.depth -= 1;
        parsed
    }

    fn step(&mut self, at: &mut Cursor, scope: &mut Scope) -> Result<Step, Fault> {
        self.nested(at, |this, at| {
            if at.peek(0) == Some(&Kind::Sign("{")) {
                this.filter(at, scope).map(Step::Filter)
            } else if at.sign("<-") {
                *scope = vec![at.entity(this.mim, "MIM")?.id];
                at.expect(".")?;
                Ok(Step::Back(scope[0], this.parameter(at, scope)?.attribute))
            } else if at.sign("(") {
                let either = this.either(at, scope)?;
                at.expect(")")?;
                Ok(either)
            } else if at.sign("@") {
                this.named_path(at, scope)
            } else {
                this.forward(at, scope)
            }
        })
    }

    fn either(&mut self, at: &mut Cursor, scope: &mut Scope) -> Result<Step, Fault> {
        let start = std::mem::take(scope);
        let paths = at.separated("|", |at| {
            let mut end = start.clone();
            let path = self.path(at, &mut end)?;
            end.retain(|entity| !scope.contains(entity));
            scope.extend(end);
            Ok(path)
        })?;
        Ok(Step::Either(paths))
    }

    fn named_path(&mut self, at: &mut Cursor, scope: &mut Scope) -> Result<Step, Fault> {
        let name = at.word("the name of a path")?;
        let Some(tokens) = self.named.get(name) else {
            return Err(at.fault(format!("no path `{name}` is declared before this")));
        };
        let mut inside = Cursor::new(tokens);
        let step = self.either(&mut inside, scope).and_then(|step| inside.finish().map(|()| step));
        step.map_err(|fault| at.fault(format!("in path `{name}`: {}", fault.cause)))
    }

    fn forward(&mut self, at: &mut Cursor, scope: &mut Scope) -> Result<Step, Fault> {
        let parameter = self.parameter(at, scope)?;
        *scope = targets(self.mim, &parameter.ty).0;
        let mut typed = None;
        if at.sign(":") {
            if at.sign("?") {
                return Ok(Step::TypeName(parameter.attribute));
            }
            let name = at.word("a type of the MIM")?;
            if self.mim.find_type(name).is_none() {
                return Err(at.fault(format!("the MIM has no type `{name}`")));
            }
            typed = Some(name.to_ascii_uppercase());
        }
        let member = match self.mim.shape(&parameter.ty) {
            Shape::Aggregate(aggregate) => self.mim.shape(&aggregate.element),
            shape => shape,
        };
        let target = if let Shape::Entity(entity) = member { Some(entity) } else { None };
        Ok(Step::Forward(Link { attribute: parameter.attribute, target, typed }))
    }

    fn parameter(&self, at: &mut Cursor, scope: &Scope) -> Result<&'p Parameter, Fault> {
        let name = at.word("an attribute")?;
        let mut entities = scope.iter().map(|&id| self.mim.entity(id));
        entities.find_map(|entity| entity.parameter(name)).ok_or_else(|| {
            let owner = scope.first().map_or("a plain value", |&id| &self.mim.entity(id).name);
            at.fault(format!("{owner} has no attribute `{name}`"))
        })
    }

    fn disjunction(&mut self, at: &mut Cursor, scope: &mut Scope) -> Result<Test, Fault> {
        let mut tests = vec![self.test(at, scope)?];
        while at.keyword("or") {
            tests.push(self.test(at, scope)?);
        }
        if tests.len() > 1 {
            return Ok(Test::Any(tests));
        }
        let test = tests.remove(0);
        if let Test::Entity(entity) = test {
            scope.insert(0, entity);
        }
        Ok(test)
    }

    fn test(&mut self, at: &mut Cursor, scope: &Scope) -> Result<Test, Fault> {
        self.nested(at, |this, at| {
            type Wrapper = fn(Box<Test>) -> Test;
            let wrappers: [(_, Wrapper); 3] =
                [("not", Test::Not), ("reads", Test::Reads), ("writes", Test::Writes)];
            if let Some((_, wrap)) = wrappers.into_iter().find(|(word, _)| at.keyword(word)) {
                return Ok(wrap(Box::new(this.test(at, scope)?)));
            }
            if let Some(Kind::Sign("," | "}") | Kind::Word("or")) = at.peek(1) {
                return Ok(Test::Entity(at.entity(this.mim, "MIM")?.id));
            }
            let of_self = at.peek(0) == Some(&Kind::Word("is"));
            let path = if of_self { Vec::new() } else { this.path(at, &mut scope.clone())? };
            if at.keyword("is") {
                Ok(Test::Is(path, at.entity(this.arm, "ARM")?.id))
            } else if at.sign("=") {
                let text = |at: &mut Cursor| at.text().ok_or_else(|| at.expected("a quoted text"));
                Ok(Test::Equals(path, at.separated("|", text)?))
            } else {
                Ok(Test::Reaches(path))
            }
        })
    }
}
