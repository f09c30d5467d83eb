//! Expressions (ISO 10303-11, clause 12).

use super::literal;
use super::reader::{Meaning, Reader, Typed};
use crate::express::ast::Name;
use crate::express::error::Fault;
use crate::express::lexer::Kind;
use crate::express::program::{Builtin, Node, Operator, Qualifier};
use crate::schema::{EntityId, Named, Shape, Type, TypeId};

/// The binary operators, from those that bind least.
const PRECEDENCE: [&[(&str, Operator)]; 4] = [
    &[
        ("=", Operator::Equal),
        ("<>", Operator::NotEqual),
        ("<", Operator::Less),
        (">", Operator::Greater),
        ("<=", Operator::AtMost),
        (">=", Operator::AtLeast),
        (":=:", Operator::Same),
        (":<>:", Operator::NotSame),
        ("IN", Operator::In),
        ("LIKE", Operator::Like),
    ],
    &[("+", Operator::Plus), ("-", Operator::Minus), ("OR", Operator::Or), ("XOR", Operator::Xor)],
    &[
        ("*", Operator::Times),
        ("/", Operator::Divide),
        ("DIV", Operator::Div),
        ("MOD", Operator::Mod),
        ("AND", Operator::And),
        ("||", Operator::Combine),
    ],
    &[("**", Operator::Power)],
];

/// Each with its number of arguments.
const BUILTINS: [(&str, Builtin, usize); 29] = [
    ("ABS", Builtin::Abs, 1),
    ("ACOS", Builtin::Acos, 1),
    ("ASIN", Builtin::Asin, 1),
    ("ATAN", Builtin::Atan, 2),
    ("BLENGTH", Builtin::Blength, 1),
    ("COS", Builtin::Cos, 1),
    ("EXISTS", Builtin::Exists, 1),
    ("EXP", Builtin::Exp, 1),
    ("FORMAT", Builtin::Format, 2),
    ("HIBOUND", Builtin::HiBound, 1),
    ("HIINDEX", Builtin::HiIndex, 1),
    ("LENGTH", Builtin::Length, 1),
    ("LOBOUND", Builtin::LoBound, 1),
    ("LOG", Builtin::Log, 1),
    ("LOG2", Builtin::Log2, 1),
    ("LOG10", Builtin::Log10, 1),
    ("LOINDEX", Builtin::LoIndex, 1),
    ("NVL", Builtin::Nvl, 2),
    ("ODD", Builtin::Odd, 1),
    ("ROLESOF", Builtin::RolesOf, 1),
    ("SIN", Builtin::Sin, 1),
    ("SIZEOF", Builtin::SizeOf, 1),
    ("SQRT", Builtin::Sqrt, 1),
    ("TAN", Builtin::Tan, 1),
    ("TYPEOF", Builtin::TypeOf, 1),
    ("USEDIN", Builtin::UsedIn, 2),
    ("VALUE", Builtin::Value, 1),
    ("VALUE_IN", Builtin::ValueIn, 2),
    ("VALUE_UNIQUE", Builtin::ValueUnique, 1),
];

impl Reader<'_> {
    pub fn expression(&mut self) -> Result<Node, Fault> {
        Ok(self.typed_expression()?.0)
    }

    pub fn typed_expression(&mut self) -> Result<Typed, Fault> {
        self.nested(|reader| reader.chain(0))
    }

    /// An expression without a comparison.
    fn sum(&mut self) -> Result<Typed, Fault> {
        self.nested(|reader| reader.chain(1))
    }

    fn chain(&mut self, level: usize) -> Result<Typed, Fault> {
        let Some(operators) = PRECEDENCE.get(level) else { return self.factor() };
        let (first, entity) = self.chain(level + 1)?;
        let mut rest = Vec::new();
        while let Some(&(_, operator)) = operators.iter().find(|it| self.cursor.token.is(it.0)) {
            self.cursor.advance()?;
            match (&first, operator, self.chain(level + 1)?.0) {
                // Long forms write most type names in two pieces.
                (&Node::Text(head), Operator::Plus, Node::Text(tail)) if rest.is_empty() => {
                    let tail = std::mem::take(&mut self.rules.literals[tail]);
                    self.rules.literals[head].push_str(&tail);
                }
                (_, _, operand) => rest.push((operator, operand)),
            }
        }
        Ok((if rest.is_empty() { first } else { Node::Chain(Box::new(first), rest) }, entity))
    }

    pub fn factor(&mut self) -> Result<Typed, Fault> {
        if self.cursor.token.is_any(&["NOT", "-", "+"]) {
            let sign = self.cursor.advance()?;
            let (operand, _) = self.nested(Self::factor)?;
            return Ok(match sign.text {
                "+" => (operand, None),
                "-" => (Node::Negate(Box::new(operand)), None),
                _ => (Node::Not(Box::new(operand)), None),
            });
        }
        let primary = self.primary()?;
        self.qualifiers(primary)
    }

    fn primary(&mut self) -> Result<Typed, Fault> {
        if let Some(node) = literal::read(self)? {
            Ok((node, None))
        } else if self.cursor.accept("(")? {
            let inner = self.typed_expression()?;
            self.cursor.expect(")").map(|()| inner)
        } else if self.cursor.accept("[")? {
            self.aggregate().map(|node| (node, None))
        } else if self.cursor.accept("{")? {
            self.interval().map(|node| (node, None))
        } else if self.cursor.accept("QUERY")? {
            self.query()
        } else if self.cursor.accept("SELF")? {
            Ok((Node::This, self.context.entity))
        } else if self.cursor.token.kind == Kind::Word {
            let name = self.cursor.name()?;
            if self.cursor.token.is("(") { self.call(name) } else { self.reference(name) }
        } else {
            Err(self.cursor.unexpected("an expression"))
        }
    }

    fn aggregate(&mut self) -> Result<Node, Fault> {
        let member = |reader: &mut Self| Ok((reader.expression()?, reader.expression_after(":")?));
        let members = if self.cursor.token.is("]") { Vec::new() } else { self.separated(member)? };
        self.cursor.expect("]").map(|()| Node::Aggregate(members))
    }

    /// The expression after that keyword or symbol, if it is next.
    pub fn expression_after(&mut self, text: &str) -> Result<Option<Node>, Fault> {
        if self.cursor.accept(text)? { self.expression().map(Some) } else { Ok(None) }
    }

    fn interval(&mut self) -> Result<Node, Fault> {
        let step = |reader: &mut Self| match reader.cursor.accept("<=")? {
            true => Ok((Operator::AtMost, reader.sum()?.0)),
            false => reader.cursor.expect("<").and_then(|()| Ok((Operator::Less, reader.sum()?.0))),
        };
        let (low, (first, item), (second, high)) = (self.sum()?.0, step(self)?, step(self)?);
        self.cursor.expect("}")?;
        Ok(Node::Interval(Box::new([low, item, high]), [first, second]))
    }

    fn query(&mut self) -> Result<Typed, Fault> {
        self.cursor.expect("(")?;
        let name = self.cursor.name()?;
        self.cursor.expect("<*")?;
        let (source, entity) = self.sum()?;
        self.cursor.expect("|")?;
        let condition = self.binding(name, entity, Self::expression)?;
        self.cursor.expect(")")?;
        Ok((Node::Query(Box::new([source, condition])), entity))
    }

    /// `(expression, ...)`, `()` or nothing.
    pub fn arguments(&mut self) -> Result<Vec<Node>, Fault> {
        if !self.cursor.accept("(")? || self.cursor.accept(")")? {
            return Ok(Vec::new());
        }
        let arguments = self.separated(Self::expression)?;
        self.cursor.expect(")").map(|()| arguments)
    }

    /// The algorithm of that name. A variable or an attribute of the same name does not hide it.
    pub fn algorithm_named(&self, name: Name<'_>) -> Option<usize> {
        let meanings = [self.local(name.text), self.global(&name.text.to_ascii_uppercase())];
        meanings.into_iter().find_map(|meaning| match meaning {
            Some(Meaning::Algorithm(id)) => Some(id),
            _ => None,
        })
    }

    fn call(&mut self, name: Name<'_>) -> Result<Typed, Fault> {
        let (key, mut arguments) = (name.text.to_ascii_uppercase(), self.arguments()?);
        if let Some(&(_, builtin, count)) = BUILTINS.iter().find(|builtin| builtin.0 == key) {
            if arguments.len() != count {
                let message = format!("`{key}` takes {count}, not {} arguments", arguments.len());
                return Err(name.place.fault(message));
            }
            let entity = match (builtin, arguments.last()) {
                (Builtin::UsedIn, Some(&Node::Text(role))) => self.entity_of_role(role),
                _ => None,
            };
            return Ok((Node::Builtin(builtin, arguments), entity));
        }
        if let Some(id) = self.algorithm_named(name) {
            return Ok((Node::Call(id, arguments), None));
        }
        match self.scopes.search(self.context.schema, &key).flatten() {
            Some(Named::Entity(id)) => Ok((Node::Construct(id, arguments), Some(id))),
            Some(Named::Type(id)) if arguments.len() == 1 => {
                Ok((Node::Cast(id, Box::new(arguments.remove(0))), None))
            }
            _ => Err(name.place.fault(format!("there is no function or entity `{}`", name.text))),
        }
    }

    fn entity_of_role(&self, literal: usize) -> Option<EntityId> {
        let name = self.rules.literals[literal].rsplit('.').nth(1)?;
        Some(self.rules.schema.find_entity(name)?.id)
    }

    /// A name without arguments, by the innermost declaration.
    fn reference(&mut self, name: Name<'_>) -> Result<Typed, Fault> {
        let key = name.text.to_ascii_uppercase();
        let local = self.local(name.text);
        if let (None, Some(entity)) = (local, self.context.entity)
            && let Some(own) = self.rules.attribute_of(entity, &key)
        {
            let qualifier = Qualifier::Attribute { name: own.name, origin: Some(own.origin) };
            return Ok((Node::Path(Box::new(Node::This), vec![qualifier]), own.entity));
        }
        let named = self.scopes.search(self.context.schema, &key).flatten();
        Ok(match (local.or_else(|| self.global(&key)), named, self.items.get(&key).copied()) {
            (Some(Meaning::Variable(variable, entity)), ..) => (Node::Variable(variable), entity),
            (Some(Meaning::Bound(level, entity)), ..) => {
                (Node::Bound(self.context.bound - 1 - level), entity)
            }
            (Some(Meaning::Constant(id)), ..) => (Node::Constant(id), None),
            (Some(Meaning::Algorithm(id)), ..) => (Node::Call(id, Vec::new()), None),
            (None, Some(Named::Type(id)), _) if self.cursor.token.is(".") => {
                (self.item_of(id)?, None)
            }
            (Some(Meaning::Extent(id)), ..) | (None, Some(Named::Entity(id)), None) => {
                (Node::Extent(id), Some(id))
            }
            (None, _, Some(ty)) => (Node::Item(self.literal(key), ty), None),
            _ => return Err(name.place.fault(format!("`{}` is not declared", name.text))),
        })
    }

    /// `.item`, after an enumeration's name.
    fn item_of(&mut self, id: TypeId) -> Result<Node, Fault> {
        self.cursor.expect(".")?;
        let (item, ty) = (self.cursor.advance()?, Type::Defined(id));
        match self.rules.schema.shape(&ty) {
            Shape::Enumeration(items) if items.iter().any(|known| item.is(known)) => {
                Ok(Node::Item(self.literal(item.text.to_ascii_uppercase()), id))
            }
            _ => {
                let ty = self.rules.schema.type_name(&ty);
                Err(item.place.fault(format!("`{ty}` has no item `{:.60}`", item.text)))
            }
        }
    }

    fn qualifiers(&mut self, (node, mut entity): Typed) -> Result<Typed, Fault> {
        let (start, mut path) = match node {
            Node::Path(start, path) => (*start, path),
            other => (other, Vec::new()),
        };
        loop {
            if let Some(name) = self.cursor.name_after(".")? {
                let key = name.text.to_ascii_uppercase();
                let Some(&number) = self.rules.attribute_names.get(&key) else {
                    let message = format!("no entity has an attribute `{}`", name.text);
                    return Err(name.place.fault(message));
                };
                let known = entity.and_then(|entity| self.rules.attribute_of(entity, &key));
                path.push(Qualifier::Attribute { name: number, origin: known.map(|it| it.origin) });
                entity = known.and_then(|attribute| attribute.entity);
            } else if let Some(name) = self.cursor.name_after("\\")? {
                let group = self.scopes.entity(self.context.schema, name)?;
                path.push(Qualifier::Group(group));
                entity = Some(group);
            } else if self.cursor.accept("[")? {
                path.push(match (self.expression()?, self.expression_after(":")?) {
                    (first, Some(last)) => Qualifier::Range(first, last),
                    (index, None) => Qualifier::Index(index),
                });
                self.cursor.expect("]")?;
            } else if path.is_empty() {
                return Ok((start, entity));
            } else {
                return Ok((Node::Path(Box::new(start), path), entity));
            }
        }
    }
}
