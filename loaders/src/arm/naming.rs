//! Gives objects their IRIs. These are public and permanent: any change to what goes into a key or
//! a digest here changes users' data.

use super::dictionary::{Count, Dictionary, Identity, Key, Kind};
use super::findings::Findings;
use super::{Log, Model, Object, ObjectId, Origin, Settings, Value};
use oxrdf::NamedNode;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeSet;
use stepgraph_ontology::iri;
use xxhash_rust::xxh3::xxh3_128;

/// The IRIs of a model's objects.
pub(super) struct Names {
    base: String,
    source: String,
    /// Under the base, so that digests stay the same when the base changes.
    paths: Vec<String>,
    reach: Vec<Reach>,
    /// Whether a made-up id has gone into the path. Such a path comes after `own_prefix`.
    own: Vec<bool>,
    own_prefix: String,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Reach {
    /// The path ends in the object's key, which starts at this offset.
    Keyed(usize),
    Digested,
    Local,
}

impl Names {
    pub fn new(
        model: &Model,
        dictionary: &Dictionary,
        settings: &Settings,
        made_up: &FxHashSet<ObjectId>,
        findings: &mut Findings,
    ) -> Self {
        let namespace = settings.namespace.as_deref().map(iri::segment);
        let mut naming = Naming {
            model,
            dictionary,
            namespace: namespace.map(|it| format!("ns/{it}/")).unwrap_or_default(),
            subjects: subjects(model, dictionary),
            local_counts: FxHashMap::default(),
            names: Self {
                base: settings.base.clone(),
                source: iri::source("", &settings.source),
                paths: vec![String::new(); model.objects.len()],
                reach: vec![Reach::Local; model.objects.len()],
                own: vec![false; model.objects.len()],
                own_prefix: iri::own(&settings.base, &settings.source),
            },
        };
        let mut repeated = Vec::new();
        for generation in naming.generations() {
            repeated.extend(naming.name_all(&generation));
            for id in generation.into_iter().filter(|_| !made_up.is_empty()) {
                let inherits =
                    naming.ingredients(&model[id]).iter().any(|&it| naming.names.is_own(it));
                naming.names.own[id.index()] =
                    !naming.names.is_local(id) && (inherits || made_up.contains(&id));
            }
        }
        // What remains refers to itself in a cycle, and so has no finite key.
        for id in model.ids() {
            if naming.names.path(id).is_empty() {
                naming.name_locally(id);
            }
        }
        let labels = repeated.iter().filter(|&&id| !model[id].is("View_definition_relationship"));
        let labels = labels.filter(|&&id| !model[id].is("Organization"));
        let labels = labels.filter_map(|&id| model[id].text("id").or(model[id].text("name")));
        findings.remark_on(
            "keys that occur more than once, whose objects join nothing in other sources",
            labels.map(str::to_owned).collect(),
        );
        naming.names
    }

    pub fn path(&self, id: ObjectId) -> &str {
        &self.paths[id.index()]
    }

    pub fn is_local(&self, id: ObjectId) -> bool {
        self.reach[id.index()] == Reach::Local
    }

    pub fn is_own(&self, id: ObjectId) -> bool {
        self.own[id.index()]
    }

    pub fn own_prefix(&self) -> &str {
        &self.own_prefix
    }

    pub fn iri(&self, id: ObjectId) -> NamedNode {
        let start = if self.is_own(id) { &self.own_prefix } else { &self.base };
        NamedNode::new_unchecked([start, self.path(id)].concat())
    }

    /// The IRI of an account of `subject`.
    pub fn account(
        &self,
        subject: ObjectId,
        mut mentioned: impl Iterator<Item = ObjectId>,
        content: &str,
    ) -> NamedNode {
        let mut digest = Digest::default();
        digest.field(b'o', self.path(subject).as_bytes());
        digest.field(b't', content.as_bytes());
        let is_own = self.is_own(subject) || mentioned.any(|it| self.is_own(it));
        let start = if is_own { &self.own_prefix } else { &self.base };
        NamedNode::new_unchecked([&**start, &self.digested("account", &digest)].concat())
    }

    fn under_base(&self, path: &str) -> NamedNode {
        NamedNode::new_unchecked([&self.base, path].concat())
    }

    pub fn origin(&self, origin: Origin) -> NamedNode {
        let mut digits = itoa::Buffer::new();
        let (folder, number) = match origin {
            Origin::Instance(number) => ("/", digits.format(number)),
            Origin::Row(number) => ("/row/", digits.format(number)),
            Origin::Source => ("", ""),
        };
        NamedNode::new_unchecked([&self.base, &self.source, folder, number].concat())
    }

    pub fn base(&self) -> &str {
        &self.base
    }

    /// A log is local to its source, and is told from its others by all that it names.
    pub fn log(&self, log: &Log) -> NamedNode {
        let mut digest = Digest { is_local: true, ..Digest::default() };
        self.feed(&mut digest, &log.property.into());
        for (term, named) in log.named() {
            let paths: BTreeSet<_> = named.iter().map(|&id| self.path(id)).collect();
            digest.field(b'a', term.as_bytes());
            paths.into_iter().for_each(|path| digest.field(b'o', path.as_bytes()));
        }
        self.feed_optional(&mut digest, log.sensor.clone().map(Value::from).as_ref());
        digest.field(b'i', &log.origin.number().to_le_bytes());
        self.under_base(&self.digested("log", &digest))
    }

    fn feed_optional(&self, digest: &mut Digest, value: Option<&Value>) {
        match value {
            Some(value) => self.feed(digest, value),
            None => digest.field(b'-', &[]),
        }
    }

    /// Adds a value to a digest.
    fn feed(&self, digest: &mut Digest, value: &Value) {
        match value {
            Value::Text(text) => digest.field(b't', text.as_bytes()),
            // Adding zero turns -0 into 0.
            Value::Real(number) => digest.field(b'r', &(number + 0.0).to_le_bytes()),
            Value::Integer(number) => digest.field(b'i', &number.to_le_bytes()),
            Value::Boolean(truth) => digest.field(b'b', &[u8::from(*truth)]),
            Value::Time(time) => digest.field(b'd', &time.as_nanosecond().to_le_bytes()),
            Value::Object(id) => {
                digest.field(b'o', self.path(*id).as_bytes());
                digest.is_local |= self.is_local(*id);
            }
        }
    }

    /// The path of what a digest identifies.
    fn digested(&self, folder: &str, digest: &Digest) -> String {
        let hash = xxh3_128(&digest.bytes);
        match digest.is_local {
            true => format!("{}/local/{folder}-{hash:032x}", self.source),
            false => format!("{folder}/{hash:032x}"),
        }
    }
}

/// Fields that are kept apart by their tags and lengths.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Digest {
    bytes: Vec<u8>,
    /// Whether a field is an object that is local to its source.
    is_local: bool,
}

impl Digest {
    fn field(&mut self, tag: u8, bytes: &[u8]) {
        self.bytes.push(tag);
        self.bytes.extend((bytes.len() as u64).to_le_bytes());
        self.bytes.extend(bytes);
    }
}

struct Naming<'a> {
    model: &'a Model,
    dictionary: &'a Dictionary,
    namespace: String,
    subjects: Vec<bool>,
    local_counts: FxHashMap<(Origin, &'a str), usize>,
    names: Names,
}

impl<'a> Naming<'a> {
    fn identity(&self, object: &'a Object) -> Option<&'a Identity> {
        self.dictionary.of(object).rev().find_map(|entry| entry.policy.identity.as_ref())
    }

    /// The objects whose IRIs go into this one's.
    fn ingredients(&self, object: &'a Object) -> Vec<ObjectId> {
        match self.identity(object) {
            Some(Identity::Local) => Vec::new(),
            Some(Identity::Key(key) | Identity::Digest(key)) => {
                key.parts.iter().flatten().filter_map(|name| object.link(name)).collect()
            }
            None => content(object).filter_map(|(_, value)| value.object()).collect(),
        }
    }

    /// All objects, in groups whose ingredients are in earlier groups.
    fn generations(&self) -> Vec<Vec<ObjectId>> {
        let mut waiting = vec![0; self.model.objects.len()];
        let mut users = Vec::new();
        for (id, object) in self.model.iter() {
            let ingredients = self.ingredients(object);
            waiting[id.index()] = ingredients.len();
            users.extend(ingredients.into_iter().map(|ingredient| (ingredient, id)));
        }
        users.sort_unstable();
        let mut current = self.model.ids();
        current.retain(|id| waiting[id.index()] == 0);
        let mut generations = Vec::new();
        while !current.is_empty() {
            let mut next = Vec::new();
            for &done in &current {
                let first = users.partition_point(|(ingredient, _)| *ingredient < done);
                for &(_, user) in users[first..].iter().take_while(|(it, _)| *it == done) {
                    waiting[user.index()] -= 1;
                    next.extend((waiting[user.index()] == 0).then_some(user));
                }
            }
            next.sort_unstable();
            generations.push(std::mem::replace(&mut current, next));
        }
        generations
    }

    /// Names one generation, which holds all objects with any one key. Returns those whose key
    /// is not theirs alone.
    fn name_all(&mut self, generation: &[ObjectId]) -> Vec<ObjectId> {
        let mut holders = FxHashMap::<String, usize>::default();
        let mut keyed = Vec::new();
        for &id in generation {
            let object = &self.model[id];
            let identity = self.identity(object);
            let named = match identity {
                Some(Identity::Key(key)) => self.spelled_key(object, key),
                Some(Identity::Digest(key)) => Some(self.digested_key(object, key)),
                // Two equal objects of which different things are said are not one.
                None if self.subjects[id.index()] => None,
                None => Some(self.digested_content(object)),
                Some(Identity::Local) => None,
            };
            let Some((path, reach)) = named else {
                self.name_locally(id);
                continue;
            };
            if identity.is_some() {
                *holders.entry(path.clone()).or_default() += 1;
                keyed.push(id);
            }
            (self.names.paths[id.index()], self.names.reach[id.index()]) = (path, reach);
        }
        keyed.retain(|&id| holders[self.names.path(id)] > 1);
        keyed.iter().for_each(|&id| self.name_locally(id));
        keyed
    }

    fn name_locally(&mut self, id: ObjectId) {
        let object = &self.model[id];
        let entity = object.entities[0];
        let place = object.origin.number();
        let count = self.local_counts.entry((object.origin, entity)).or_default();
        *count += 1;
        let suffix = if *count > 1 { format!("-{count}") } else { String::new() };
        self.names.paths[id.index()] =
            format!("{}/local/{place}-{entity}{suffix}", self.names.source);
        self.names.reach[id.index()] = Reach::Local;
    }

    /// Only the first part has to be usable: a version with an empty id is still its product's.
    fn spelled_key(&self, object: &Object, key: &Key) -> Option<(String, Reach)> {
        let mut path = format!("{}{}", self.namespace, key.folder);
        let start = path.len() + 1;
        for (place, choices) in key.parts.iter().enumerate() {
            path.push('/');
            let Some(part) = choices.iter().find_map(|name| object.link(name)) else {
                let text = choices.iter().find_map(|name| object.text(name));
                let blank = || object.get(choices[0]).and_then(Value::text).unwrap_or_default();
                path.push_str(&iri::segment(text.or((place > 0).then(blank))?));
                continue;
            };
            let part_path = self.names.path(part);
            match self.names.reach[part.index()] {
                Reach::Keyed(start) => path.push_str(&part_path[start..]),
                // Few objects share the rest of the key, so a short digest tells them apart.
                Reach::Digested => path.push_str(&part_path[part_path.len() - 8..]),
                Reach::Local => return None,
            }
        }
        Some((path, Reach::Keyed(start)))
    }

    fn digested_key(&self, object: &Object, key: &Key) -> (String, Reach) {
        let mut digest = Digest::default();
        for choices in &key.parts {
            self.names.feed_optional(&mut digest, choices.iter().find_map(|name| object.get(name)));
        }
        // An item can be installed in the same assembly again, and files often give usages no id.
        if let Some(start) = object.get("sg:installed").and(object.get("sg:start")) {
            self.names.feed(&mut digest, start);
        }
        self.digested(key.folder, &digest)
    }

    fn digested_content(&self, object: &Object) -> (String, Reach) {
        let lists: Vec<_> =
            self.dictionary.slots(object).filter(|it| it.count == Count::List).collect();
        let mut fields: Vec<(&str, usize, Digest)> = Vec::new();
        for (place, (name, value)) in content(object).enumerate() {
            let mut digest = Digest::default();
            self.names.feed(&mut digest, value);
            let ordered = lists.iter().any(|list| list.name == *name);
            fields.push((name, if ordered { place } else { 0 }, digest));
        }
        fields.extend(object.entities.iter().map(|entity| (*entity, 0, Digest::default())));
        fields.sort_unstable();
        fields.dedup();
        let mut digest = Digest::default();
        for (name, _, value) in fields {
            digest.field(b'a', name.as_bytes());
            digest.bytes.extend(value.bytes);
            digest.is_local |= value.is_local;
        }
        self.digested("object", &digest)
    }

    fn digested(&self, folder: &str, digest: &Digest) -> (String, Reach) {
        let reach = if digest.is_local { Reach::Local } else { Reach::Digested };
        (self.names.digested(folder, digest), reach)
    }
}

/// An object's attributes, with the one shortcut that does not follow from them: the unit that an
/// item takes from its context.
fn content(object: &Object) -> impl Iterator<Item = &(&'static str, Value)> {
    object.attributes.iter().filter(|(name, _)| !name.contains(':') || *name == "sg:unit")
}

/// Marks the objects that are classified, dated, described or placed.
fn subjects(model: &Model, dictionary: &Dictionary) -> Vec<bool> {
    let mut subjects = vec![false; model.objects.len()];
    for (_, object) in model.iter() {
        for slot in dictionary.slots(object).filter(|slot| slot.kind == Kind::Subject) {
            object.links(slot.name).for_each(|id| subjects[id.index()] = true);
        }
    }
    subjects
}
