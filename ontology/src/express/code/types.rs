//! The types of variables, parameters and attributes, with the expressions in their bounds.

use super::reader::Reader;
use crate::express::error::Fault;
use crate::express::program::{Declared, DeclaredAggregate, Node};
use crate::schema::{AggregateKind, EntityId, Named};

const AGGREGATES: [(&str, Option<AggregateKind>); 5] = [
    ("SET", Some(AggregateKind::Set)),
    ("LIST", Some(AggregateKind::List)),
    ("BAG", Some(AggregateKind::Bag)),
    ("ARRAY", Some(AggregateKind::Array)),
    ("AGGREGATE", None),
];

impl Reader<'_> {
    pub fn declared_type(&mut self) -> Result<Declared, Fault> {
        let word = self.cursor.token;
        if let Some(&(_, kind)) = AGGREGATES.iter().find(|(name, _)| word.is(name)) {
            self.cursor.advance()?;
            return self.nested(|reader| reader.aggregate_type(kind));
        }
        let name = self.cursor.name()?;
        if word.is_any(&["GENERIC", "GENERIC_ENTITY"]) {
            self.cursor.name_after(":")?;
            Ok(Declared::Any)
        } else if word.is_any(&["BOOLEAN", "LOGICAL"]) {
            Ok(Declared::Logical)
        } else if word.is_any(&["STRING", "BINARY", "REAL", "INTEGER", "NUMBER"]) {
            // A width or a precision.
            self.arguments()?;
            self.cursor.accept("FIXED")?;
            Ok(if word.is("REAL") { Declared::Real } else { Declared::Any })
        } else {
            Ok(match self.scopes.resolve(self.context.schema, name)? {
                Named::Entity(id) => Declared::Entity(id),
                Named::Type(id) => Declared::Defined(id),
            })
        }
    }

    /// `type := value;`
    pub fn initialized(&mut self) -> Result<(Declared, Node), Fault> {
        let declared = self.declared_type()?;
        self.cursor.expect(":=")?;
        let value = self.expression()?;
        self.cursor.expect(";").map(|()| (declared, value))
    }

    fn aggregate_type(&mut self, kind: Option<AggregateKind>) -> Result<Declared, Fault> {
        let mut bounds = None;
        if let Some(low) = self.expression_after("[")? {
            self.cursor.expect(":")?;
            bounds = Some([low, self.expression()?]);
            self.cursor.expect("]")?;
        }
        self.cursor.name_after(":")?;
        self.cursor.expect("OF")?;
        self.cursor.accept("OPTIONAL")?;
        self.cursor.accept("UNIQUE")?;
        let element = self.declared_type()?;
        Ok(Declared::Aggregate(Box::new(DeclaredAggregate { kind, bounds, element })))
    }
}

/// The entity of a type's values, or of their members.
pub(super) fn entity_of(declared: &Declared) -> Option<EntityId> {
    match declared {
        Declared::Entity(id) => Some(*id),
        Declared::Aggregate(aggregate) => entity_of(&aggregate.element),
        _ => None,
    }
}
