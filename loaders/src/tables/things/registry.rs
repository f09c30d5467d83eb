//! The things that a table names, each made once however many rows name it.

use crate::arm::{Model, ObjectId, Origin, Value};
use crate::tables::error::Fault;
use crate::tables::known::{Family, Known, Stored, View};
use crate::tables::report::{listed, quoted};
use crate::tables::rows::Row;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::{BTreeMap, BTreeSet};
use stepgraph_ontology::units::Unit;

/// How a table uses a text, which tells what must be asked of the store.
#[derive(Clone, Debug, Default)]
pub struct Mention {
    /// The table describes the thing under this id, so no name can stand for it.
    pub is_id: bool,
    /// The name that the table gives it.
    pub name: Option<String>,
    /// Its sort, versions and views matter.
    pub in_depth: bool,
    /// The versions that the table names or makes.
    pub versions: BTreeSet<String>,
    /// Those of them that it takes to exist already.
    pub expected_versions: BTreeSet<String>,
    /// The design that the table makes an individual from.
    pub design: Option<String>,
    /// What the table says that a place without an id lies in.
    pub parent: Option<String>,
    /// The version, the view and the property of each limit that the table gives a definition.
    pub limits: BTreeSet<[String; 3]>,
    /// The properties that the table gives readings or limits for.
    pub properties: BTreeSet<String>,
    /// The definitions that an observed environment is linked to.
    pub definitions: BTreeSet<String>,
}

/// By family and by the table's text.
pub type Mentions = BTreeMap<(Family, String), Mention>;

/// A product of any sort, a location or a class.
#[derive(Clone, Debug)]
pub struct Thing<'a> {
    pub object: ObjectId,
    pub family: Family,
    /// As the table has it.
    pub text: String,
    pub stored: Option<&'a Stored>,
}

/// The versions and views that have been made so far.
#[derive(Default)]
pub struct Structure {
    pub versions: FxHashMap<ObjectId, BTreeMap<String, ObjectId>>,
    pub views: FxHashMap<(ObjectId, View), ObjectId>,
}

#[derive(Default)]
pub struct Units {
    pub all: Vec<(Unit, ObjectId)>,
    pub by_name: FxHashMap<String, usize>,
    /// By property, then by spelling: the property decides what `g` means.
    pub spellings: FxHashMap<String, FxHashMap<String, usize>>,
}

pub struct Things<'a> {
    pub model: Model,
    pub mentions: Mentions,
    known: &'a Known,
    /// By the entity that has the key, and the id.
    by_id: FxHashMap<(&'static str, String), (ObjectId, Family)>,
    /// What this table itself describes, by name, and how to tell each from its namesakes.
    by_name: FxHashMap<(Family, String), Vec<(ObjectId, String)>>,
    pub(super) products: Structure,
    pub(super) units: Units,
    relations: FxHashSet<(&'static str, ObjectId, ObjectId, String)>,
}

impl<'a> Things<'a> {
    pub fn new(known: &'a Known) -> Self {
        let (model, mentions, by_id, by_name, products, units, relations) = Default::default();
        Self { model, mentions, known, by_id, by_name, products, units, relations }
    }

    /// The thing that a field names by its id or its name. It is stated by its id alone, so that
    /// its name and description are left to the source that describes it.
    pub fn refer(
        &mut self,
        family: Family,
        row: &Row<'_>,
        field: &str,
    ) -> Result<Thing<'a>, Fault> {
        let text = row.required(field)?;
        let stored = self.stored(family, text);
        let is_id = self.mentions.get(&(family, text.to_owned())).is_some_and(|it| it.is_id);
        let object = match self.by_name.get(&(family, text.to_owned())).map(Vec::as_slice) {
            Some([(only, _)]) if !is_id => Ok(*only),
            Some(several) if !is_id => {
                let ids = listed(several.iter().map(|(_, id)| id));
                Err(format!("is the name of several {} ({ids}); give an id", family.plural()))
            }
            _ => self.keyed(family, text, stored, row.number),
        };
        let fault = |cause| row.blame(field, Fault::Invalid(format!("{} {cause}", quoted(text))));
        Ok(Thing { object: object.map_err(fault)?, family, text: text.to_owned(), stored })
    }

    pub fn refer_if_given(
        &mut self,
        family: Family,
        row: &Row<'_>,
        field: &str,
    ) -> Result<Option<Thing<'a>>, Fault> {
        row.text(field).map(|_| self.refer(family, row, field)).transpose()
    }

    /// The thing that a row describes, under the id in a field.
    pub fn declare(
        &mut self,
        family: Family,
        row: &Row<'_>,
        field: &str,
    ) -> Result<Thing<'a>, Fault> {
        self.mentions.entry((family, row.required(field)?.to_owned())).or_default().is_id = true;
        self.refer(family, row, field)
    }

    /// Lets other rows refer to something by its name.
    pub fn name(&mut self, family: Family, object: ObjectId, name: &str, label: String) {
        let namesakes = self.by_name.entry((family, name.to_owned())).or_default();
        if namesakes.last().is_none_or(|(last, _)| *last != object) {
            namesakes.push((object, label));
        }
    }

    /// Gives a thing the name and description in a row. Rows may repeat these, but not differ.
    pub fn describe(&mut self, thing: &Thing<'_>, row: &Row<'_>) -> Result<(), Fault> {
        for field in ["name", "description"] {
            match (row.text(field), self.model[thing.object].text(field)) {
                (Some(text), Some(earlier)) if text != earlier => {
                    let (id, earlier) = (quoted(&thing.text), quoted(earlier));
                    let cause = format!("an earlier row gives {id} the {field} {earlier}");
                    return Err(row.blame(field, Fault::Invalid(cause)));
                }
                (Some(text), None) => {
                    self.model.push(thing.object, field, text);
                    if field == "name" {
                        // Items are often named after their design, and no row refers to one.
                        if thing.family != Family::Product {
                            self.name(thing.family, thing.object, text, thing.text.clone());
                        }
                        self.mention(thing).name = Some(text.to_owned());
                    }
                }
                _ => {}
            }
        }
        Ok(())
    }

    pub fn mention(&mut self, thing: &Thing<'_>) -> &mut Mention {
        self.mentions.entry((thing.family, thing.text.clone())).or_default()
    }

    /// Adds an object that links two others, unless the table has said the same before.
    pub fn relate(
        &mut self,
        entity: &'static str,
        row: &Row<'_>,
        ends: [(&'static str, ObjectId); 2],
        texts: &[(&'static str, &str)],
    ) {
        let said = texts.iter().map(|(_, text)| *text).collect();
        if self.relations.insert((entity, ends[0].1, ends[1].1, said)) {
            let texts = texts.iter().map(|(name, text)| (*name, Value::from(*text)));
            let attributes = ends.map(|(name, end)| (name, end.into())).into_iter().chain(texts);
            self.model.add(entity, Origin::Row(row.number), attributes);
        }
    }

    /// Gives an object an identifier in some role, unless the table has done so before.
    pub fn identify(
        &mut self,
        item: ObjectId,
        role: &'static str,
        identifier: &str,
        row: &Row<'_>,
    ) {
        if self.relations.insert((role, item, item, identifier.to_owned())) {
            let attributes =
                [("identifier", identifier.into()), ("role", role.into()), ("items", item.into())];
            self.model.add("Identification_assignment", Origin::Row(row.number), attributes);
        }
    }

    fn stored(&self, family: Family, text: &str) -> Option<&'a Stored> {
        self.known.get(&family)?.get(text)
    }

    fn keyed(
        &mut self,
        family: Family,
        text: &str,
        stored: Option<&Stored>,
        row: u64,
    ) -> Result<ObjectId, String> {
        self.mentions.entry((family, text.to_owned())).or_default();
        if let Some(obstacle) = stored.and_then(|it| it.obstacle.clone()) {
            return Err(obstacle);
        }
        let id = stored.and_then(|it| it.id.as_deref()).unwrap_or(text);
        let (keyed, entity) = match family {
            Family::Location => ("Location", "Location"),
            Family::Class => ("Class", "Class"),
            Family::Product => ("Product", "Product"),
            Family::Environment => ("Product", "Observed_environment"),
            Family::Definition => ("Product", "Environment_definition"),
        };
        let add = || (self.model.add(entity, Origin::Row(row), [("id", id.into())]), family);
        match *self.by_id.entry((keyed, id.to_owned())).or_insert_with(add) {
            (object, same) if same == family => Ok(object),
            (_, other) => Err(format!(
                "cannot be the id of both the {} and the {}",
                other.singular(),
                family.singular()
            )),
        }
    }
}
