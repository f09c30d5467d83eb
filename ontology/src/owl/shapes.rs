//! SHACL shapes, which check data where OWL would only infer what it lacks.

use super::graph::{Graph, term, text};
use super::names::{attribute_iri, class_iri, property_iri};
use super::values::{Range, member_type, value_count};
use crate::schema::{AttributeId, Entity, EntityId, Family, Schema, Shape, Type};
use oxrdf::{Literal, NamedNode, Term, Triple};

/// The parameters of one shape, each with its value.
type Constraints = Vec<(&'static str, Term)>;

/// A node shape for each entity. Each holds what the entity itself declares, since an object of
/// the ARM layer is typed with all its supertypes too.
pub fn shapes(schema: &Schema) -> Vec<Triple> {
    let iri = format!("{}-shapes", schema.namespace().trim_end_matches('#'));
    let mut shapes = Shapes { schema, graph: Graph::ontology(&iri, schema.name()) };
    schema.entities().iter().for_each(|entity| shapes.describe(entity));
    shapes.graph.finish()
}

struct Shapes<'a> {
    schema: &'a Schema,
    graph: Graph,
}

impl Shapes<'_> {
    fn describe(&mut self, entity: &Entity) {
        let schema = self.schema;
        let mut constraints = Constraints::new();
        for (index, own) in entity.attributes.iter().enumerate() {
            let id = AttributeId { entity: entity.id, index };
            let path = attribute_iri(schema, id);
            constraints.extend(self.attribute(entity, id, path, &own.ty, own.optional));
        }
        for change in entity.redeclarations.iter().filter(|change| !change.derived) {
            let renamed = change.renamed.iter().map(|name| property_iri(schema, entity.id, name));
            for path in renamed.chain([attribute_iri(schema, change.attribute)]) {
                let (id, optional) = (change.attribute, change.optional);
                constraints.extend(self.attribute(entity, id, path, &change.ty, optional));
            }
        }
        constraints.extend(self.inverses(entity));
        constraints.extend(self.subtypes(entity));
        let class = class_iri(schema, entity.id);
        let shape = NamedNode::new_unchecked(format!("{}-shape", class.as_str()));
        self.graph.add(&shape, "rdf:type", term("sh:NodeShape"));
        self.graph.add(&shape, "sh:targetClass", class);
        constraints.into_iter().for_each(|(name, value)| self.graph.add(&shape, name, value));
    }

    fn attribute(
        &mut self,
        entity: &Entity,
        id: AttributeId,
        path: NamedNode,
        ty: &Type,
        optional: bool,
    ) -> Constraints {
        let (min, max) = value_count(self.schema, ty, optional);
        let mut property = vec![("sh:path", Term::from(path.clone()))];
        property.extend(max.map(|max| ("sh:maxCount", count(max))));
        property.extend(self.values(ty));
        let mut constraints = Constraints::new();
        let deriving = self.subtypes_that_derive(entity, id);
        if min > 0 && deriving.is_empty() {
            property.push(("sh:minCount", count(min)));
        } else if min > 0 {
            // A subtype that derives the attribute need not state it.
            let stated = self.graph.node([("sh:path", path.into()), ("sh:minCount", count(min))]);
            let mut choices = vec![vec![("sh:property", stated)]];
            choices.extend(deriving.into_iter().map(|subtype| self.class(subtype)));
            constraints.extend(self.any_of(choices));
        }
        constraints.push(("sh:property", self.graph.node(property)));
        constraints
    }

    fn subtypes_that_derive(&self, entity: &Entity, attribute: AttributeId) -> Vec<EntityId> {
        let derives = |other: &&Entity| {
            other.redeclarations.iter().any(|it| it.derived && it.attribute == attribute)
                && self.schema.is_a(other.id, entity.id)
        };
        self.schema.entities().iter().filter(derives).map(|other| other.id).collect()
    }

    /// What each value of a property must be.
    fn values(&mut self, ty: &Type) -> Constraints {
        let schema = self.schema;
        let member = schema.shape(member_type(schema, ty));
        let constraints = match (Range::of(schema, ty), member) {
            (Range::Mixed, _) => return Vec::new(),
            (_, Shape::Entity(id)) => self.class(id),
            (_, Shape::Enumeration(items @ [_, ..])) => {
                vec![("sh:in", self.graph.list(items.iter().map(text)))]
            }
            (Range::Class(_), Shape::Select(select)) if !select.open && select.types.is_empty() => {
                self.any_of(select.entities.iter().map(|&id| self.class(id)).collect())
            }
            (Range::Class(_), _) => vec![("sh:nodeKind", term("sh:BlankNodeOrIRI").into())],
            (Range::OtherDatatype(_), Shape::Select(_)) => {
                vec![("sh:nodeKind", term("sh:Literal").into())]
            }
            (Range::Datatype(_), Shape::Number) => {
                let numbers = ["xsd:double", "xsd:integer"];
                self.any_of(numbers.map(|it| vec![("sh:datatype", term(it).into())]).into())
            }
            (Range::Datatype(datatype) | Range::OtherDatatype(datatype), _) => {
                vec![("sh:datatype", datatype.into())]
            }
        };
        // The file layer states an empty aggregate as `rdf:nil`.
        let may_be_empty = matches!(schema.shape(ty), Shape::Aggregate(it) if it.min == 0);
        if may_be_empty && schema.family() != Family::Arm {
            return self.any_of(vec![constraints, vec![("sh:hasValue", term("rdf:nil").into())]]);
        }
        constraints
    }

    fn inverses(&mut self, entity: &Entity) -> Constraints {
        let mut constraints = Constraints::new();
        for inverse in entity.inverses.iter().filter(|it| it.min > 0 || it.max.is_some()) {
            let forward = attribute_iri(self.schema, inverse.attribute);
            let mut property = vec![
                ("sh:path", self.graph.node([("sh:inversePath", forward.into())])),
                ("sh:qualifiedValueShape", self.graph.node(self.class(inverse.source))),
                ("sh:qualifiedMinCount", count(inverse.min)),
            ];
            property.extend(inverse.max.map(|max| ("sh:qualifiedMaxCount", count(max))));
            constraints.push(("sh:property", self.graph.node(property)));
        }
        constraints
    }

    /// An abstract entity needs a subtype, and ONEOF forbids some together.
    fn subtypes(&mut self, entity: &Entity) -> Constraints {
        let mut constraints = Constraints::new();
        if entity.is_abstract {
            constraints = self.any_of(entity.subtypes.iter().map(|&id| self.class(id)).collect());
        }
        for one_of in &entity.one_of {
            let mut named: Vec<_> = one_of.branches.iter().flatten().copied().collect();
            named.sort_unstable();
            named.dedup();
            for (at, &one) in named.iter().enumerate() {
                let rivals =
                    named[at + 1..].iter().filter(|&&it| one_of.clash(&[one, it]).is_some());
                let mut both = self.any_of(rivals.map(|&id| self.class(id)).collect());
                if !both.is_empty() {
                    both.extend(self.class(one));
                    constraints.push(("sh:not", self.graph.node(both)));
                }
            }
        }
        constraints
    }

    fn class(&self, entity: EntityId) -> Constraints {
        vec![("sh:class", class_iri(self.schema, entity).into())]
    }

    fn any_of(&mut self, choices: Vec<Constraints>) -> Constraints {
        if choices.len() < 2 {
            return choices.concat();
        }
        let shapes: Vec<_> = choices.into_iter().map(|choice| self.graph.node(choice)).collect();
        vec![("sh:or", self.graph.list(shapes.into_iter()))]
    }
}

fn count(number: u64) -> Term {
    Literal::from(number).into()
}
