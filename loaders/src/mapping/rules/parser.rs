//! Parses the declarations of a rule file, and finds their attributes in the ARM.

use super::cursor::Cursor;
use super::paths::{Paths, Scope};
use super::tokens::{Token, tokens};
use super::{AttributeRule, Cast, Choice, Fault, Form, Notice, Rule, Rules, Source};
use crate::arm::{Identity, Key, Name, Policy, Value, intern};
use rustc_hash::FxHashMap;
use stepgraph_ontology::schema::{AttributeId, Entity, Schema};

pub(super) struct Parser<'a> {
    arm: &'a Schema,
    mim: &'a Schema,
    /// Parsed where they are used, because only there is it known what they start from.
    named: FxHashMap<&'a str, Vec<Token<'a>>>,
    pub rules: Rules,
}

impl<'a> Parser<'a> {
    pub fn new(arm: &'a Schema, mim: &'a Schema) -> Self {
        Self { arm, mim, named: FxHashMap::default(), rules: Rules::default() }
    }

    pub fn file(&mut self, text: &'a str) -> Result<(), Fault> {
        // A declaration starts in the first column, and all the rest of it is indented.
        for declaration in tokens(text)?.chunk_by(|_, next| next.place.column > 1) {
            self.declaration(&mut Cursor::new(declaration))?;
        }
        Ok(())
    }

    fn declaration(&mut self, at: &mut Cursor<'_, 'a>) -> Result<(), Fault> {
        if at.keyword("path") {
            let name = at.word("a name for the path")?;
            at.expect("=")?;
            self.named.insert(name, at.rest().to_vec());
            return Ok(());
        }
        let mut paths = Paths::new(self.arm, self.mim, &self.named);
        if at.keyword("notice") {
            let message = at.text().ok_or_else(|| at.expected("a quoted message"))?;
            let (forms, _) = self.forms(at, &mut paths)?;
            self.rules.notices.push(Notice { message, forms });
            return at.finish();
        }
        let dependent = at.keyword("value");
        if !dependent && !at.keyword("entity") {
            return Err(at.expected("`entity`, `value`, `path` or `notice`"));
        }
        let entity = at.entity(self.arm, "ARM")?;
        let (forms, scope) = self.forms(at, &mut paths)?;
        let mut policy = Policy { dependent, ..Policy::default() };
        let mut attributes = Vec::new();
        while at.peek(0).is_some() {
            if !directive(at, entity, &mut policy)? {
                attributes.push(self.attribute(at, &mut paths, entity, &scope)?);
            }
        }
        self.rules.rules.push(Rule { entity: entity.id, forms, attributes, policy });
        Ok(())
    }

    fn forms(&self, at: &mut Cursor, paths: &mut Paths) -> Result<(Vec<Form>, Scope), Fault> {
        at.expect("=")?;
        let mut all = Scope::new();
        let forms = at.separated("|", |at| {
            let entity = at.entity(self.mim, "MIM")?.id;
            let mut scope = vec![entity];
            let tests = paths.filter(at, &mut scope)?;
            all.extend(scope);
            Ok(Form { entity, tests })
        })?;
        Ok((forms, all))
    }

    fn attribute(
        &self,
        at: &mut Cursor,
        paths: &mut Paths,
        entity: &Entity,
        scope: &Scope,
    ) -> Result<AttributeRule, Fault> {
        let write_only = at.keyword("writes");
        let (name, declared) = if at.keyword("extra") {
            (intern(at.word("a name for the attribute")?), None)
        } else {
            let (name, declared) = declared(at, entity)?;
            (name, Some(declared))
        };
        at.expect("=")?;
        let choices = at.separated("|", |at| self.choice(at, paths, scope))?;
        Ok(AttributeRule { name, declared, write_only, choices })
    }

    fn choice(&self, at: &mut Cursor, paths: &mut Paths, scope: &Scope) -> Result<Choice, Fault> {
        let constant = match at.text() {
            Some(text) => Some(Value::Text(text)),
            None if at.keyword("true") => Some(Value::Boolean(true)),
            None => at.keyword("false").then_some(Value::Boolean(false)),
        };
        let source = if let Some(value) = constant {
            Source::Constant(value, paths.filter(at, &mut scope.clone())?)
        } else {
            let first = paths.path(at, &mut scope.clone())?;
            if at.sign("+") {
                Source::Joined(first, paths.path(at, &mut scope.clone())?)
            } else if at.sign("&") {
                Source::Both(first, paths.path(at, &mut scope.clone())?)
            } else {
                Source::Path(first)
            }
        };
        let cast = if !at.keyword("as") {
            Cast::Declared
        } else if at.keyword("new") {
            Cast::New(at.entity(self.arm, "ARM")?.id)
        } else {
            Cast::Only(at.entity(self.arm, "ARM")?.id)
        };
        Ok(Choice { source, cast })
    }
}

/// Takes a line that says how the entity's objects are kept, if one comes next.
fn directive(at: &mut Cursor, entity: &Entity, policy: &mut Policy) -> Result<bool, Fault> {
    let names = |at: &mut Cursor| at.separated(",", |at| Ok(declared(at, entity)?.0));
    if at.keyword("needs") {
        policy.needs.extend(names(at)?);
    } else if at.keyword("each") {
        policy.each.extend(names(at)?);
    } else if at.keyword("local") {
        policy.identity = Some(Identity::Local);
    } else if at.keyword("key") {
        policy.identity = Some(Identity::Key(key(at, entity)?));
    } else if at.keyword("digest") {
        policy.identity = Some(Identity::Digest(key(at, entity)?));
    } else {
        return Ok(false);
    }
    Ok(true)
}

fn key(at: &mut Cursor, entity: &Entity) -> Result<Key, Fault> {
    let folder = intern(at.word("the first part of the IRIs")?);
    at.expect(":")?;
    let name = |at: &mut Cursor| {
        if at.keyword("sg") {
            at.expect(":")?;
            Ok(intern(&format!("sg:{}", at.word("a shortcut")?)))
        } else if at.keyword("id") {
            // A location has an identifier although its ARM entity has none.
            Ok("id")
        } else {
            Ok(declared(at, entity)?.0)
        }
    };
    Ok(Key { folder, parts: at.separated(",", |at| at.separated("|", name))? })
}

/// An attribute of the ARM entity, under the name that it was first declared with.
fn declared(at: &mut Cursor, entity: &Entity) -> Result<(Name, AttributeId), Fault> {
    let name = at.word("an attribute")?;
    match entity.parameter(name) {
        Some(parameter) => Ok((intern(&parameter.name.to_ascii_lowercase()), parameter.attribute)),
        None => Err(at.fault(format!("{} has no attribute `{name}`", entity.name))),
    }
}
