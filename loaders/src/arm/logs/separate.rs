//! How a STEP file keeps the logs of one view apart.
//!
//! The standard links products, places and definitions to a view or a version, never to a reading.
//! So an export gives each log a version and a view of its own, which any reader of the standard
//! understands, and relates that view to the original. Loading takes these away again.

use super::links::{Links, SENSOR, sorted};
use crate::arm::conventions::DEFINITION_LINKS;
use crate::arm::{Log, Model, Name, ObjectId, Origin, Value};
use rustc_hash::{FxHashMap, FxHashSet};

const RELATIONSHIP: Name = "Observed_environment_view_definition_relationship";
const RELATION: &str = "stepgraph log";
/// The role of the identification that names the source which a log came from.
const SOURCE: &str = "source";
/// The standard links only a whole environment to a whole definition. An identification in this
/// role says which of those definitions a log is checked against.
const DEFINITION: &str = "environment definition";

/// Adds the objects that keep logs apart.
#[derive(Default)]
pub(crate) struct Separator {
    /// By source, and by the log with its original view in place of its property.
    views: FxHashMap<(String, Log), ObjectId>,
    properties: FxHashMap<(ObjectId, ObjectId), ObjectId>,
    sources: FxHashMap<String, ObjectId>,
}

impl Separator {
    /// The property that the readings of a log from `source` are written under.
    pub fn property(&mut self, model: &mut Model, log: &Log, source: &str) -> Option<ObjectId> {
        let original = model[log.property].link("described_element")?;
        let key = (source.to_owned(), Log { property: original, ..log.clone() });
        let view = match self.views.get(&key) {
            Some(view) => *view,
            None => self.add_view(model, original, log, source)?,
        };
        self.views.insert(key, view);
        Some(*self.properties.entry((view, log.property)).or_insert_with(|| {
            let property = model.duplicate(log.property);
            model[property].set("described_element", view);
            property
        }))
    }

    fn add_view(
        &mut self,
        model: &mut Model,
        original: ObjectId,
        log: &Log,
        source: &str,
    ) -> Option<ObjectId> {
        let id = Value::from(format!("log {}", self.views.len() + 1));
        let (environment, context) =
            (model.product_of(original)?, model[original].link("initial_context")?);
        let mut add = |entity, attributes: &[(Name, Value)]| {
            model.add(entity, Origin::Source, attributes.to_vec())
        };
        let version = add(
            "Observed_environment_version",
            &[("id", id.clone()), ("of_product", environment.into())],
        );
        let view = add(
            "Observed_environment_view",
            &[("id", id), ("defined_version", version.into()), ("initial_context", context.into())],
        );
        add(
            RELATIONSHIP,
            &[
                ("relation_type", RELATION.into()),
                ("relating_view", original.into()),
                ("related_view", view.into()),
            ],
        );
        for &item in &log.products {
            add(
                "Observed_environment_assignment",
                &[("environment", view.into()), ("item", item.into())],
            );
        }
        for &place in &log.locations {
            add(
                "Location_assignment",
                &[("entity_for_location", view.into()), ("location_for_assignment", place.into())],
            );
        }
        for &definition in &log.definitions {
            link_definition(model, definition, version, view);
        }
        if let Some(sensor) = &log.sensor {
            identify(model, version, SENSOR, sensor);
        }
        match self.sources.get(source) {
            Some(&identification) => model.push(identification, "items", version),
            None => drop(
                self.sources.insert(source.to_owned(), identify(model, version, SOURCE, source)),
            ),
        }
        Some(view)
    }
}

fn link_definition(model: &mut Model, definition: ObjectId, version: ObjectId, view: ObjectId) {
    let [_, of_versions, of_views] = DEFINITION_LINKS;
    for ((entity, [(defined, kind), (observed, _)]), own) in
        [(of_versions, version), (of_views, view)]
    {
        if model[definition].is(kind) {
            model.add(
                entity,
                Origin::Source,
                [(defined, definition.into()), (observed, own.into())],
            );
            return;
        }
    }
    let id = model[definition].text("id").unwrap_or_default().to_owned();
    identify(model, version, DEFINITION, &id);
}

fn identify(model: &mut Model, item: ObjectId, role: &str, identifier: &str) -> ObjectId {
    let attributes =
        [("identifier", identifier.into()), ("role", role.into()), ("items", item.into())];
    model.add("Identification_assignment", Origin::Source, attributes)
}

/// The logs that a file kept apart.
#[derive(Default)]
pub(crate) struct Separated {
    pub logs: Vec<Log>,
    /// The place in `logs` of the log that each statement of a reading was in.
    pub by_statement: FxHashMap<ObjectId, usize>,
}

impl Separated {
    /// Moves the readings of each log back to the original view, and drops what a [`Separator`] added.
    pub fn take_from(model: &mut Model) -> Self {
        let mut separated = Self::default();
        let mut relationships = model.all(RELATIONSHIP);
        relationships.retain(|&id| model[id].says("relation_type", RELATION));
        if relationships.is_empty() {
            return separated;
        }
        let mut links = Links::new(model);
        let properties = model.referrers("Assigned_property", "described_element");
        let statements = model.referrers("Property_definition_representation", "definition");
        let views = model.referrers("Product_view_definition", "defined_version");
        let mut added = FxHashSet::default();
        for id in relationships {
            let Some((original, view, version)) = ends(model, id) else { continue };
            // Another program may have put more into the version, and that must not be lost.
            if views.of(version) != [view]
                || !model.leads_to(id, "relating_view", "Observed_environment_view")
            {
                continue;
            }
            let named = named(model, &mut links, view, version);
            added.extend([view, version]);
            for &copy in properties.of(view) {
                let same = |it: &ObjectId| {
                    ["id", "name", "description"]
                        .iter()
                        .all(|name| model[*it].text(name) == model[copy].text(name))
                };
                let property = properties.of(original).iter().copied().find(same).unwrap_or(copy);
                if property == copy {
                    model[copy].set("described_element", original);
                } else {
                    added.insert(copy);
                }
                for &statement in statements.of(copy) {
                    model[statement].set("definition", property);
                    separated.by_statement.insert(statement, separated.logs.len());
                }
                separated.logs.push(Log { property, ..named.clone() });
            }
        }
        for id in model.ids() {
            let mut targets = model[id].attributes.iter().filter_map(|(_, value)| value.object());
            if added.contains(&id) || targets.any(|it| added.contains(&it)) {
                model[id].take();
            }
        }
        separated
    }
}

/// The original view, and the log's view and version.
fn ends(model: &Model, relationship: ObjectId) -> Option<(ObjectId, ObjectId, ObjectId)> {
    let [original, view] =
        ["relating_view", "related_view"].map(|end| model[relationship].link(end));
    let (original, view) = original.zip(view).filter(|(original, view)| original != view)?;
    Some((original, view, model[view].link("defined_version")?))
}

/// What a log's view and version name. The view stands in for the property.
fn named(model: &Model, links: &mut Links, view: ObjectId, version: ObjectId) -> Log {
    let (_, log) = links.find(model, view, &[view, version], None);
    let linked = model.product_of(version).map_or(&[][..], |it| links.definitions(it));
    let chosen = linked.iter().filter(|&&definition| {
        let mut names = links.identified(model, version, DEFINITION);
        names.any(|it| it.text("identifier") == model[definition].text("id"))
    });
    let origin = links.identified(model, version, SOURCE).next().unwrap_or(&model[version]).origin;
    Log { definitions: sorted(log.definitions.iter().chain(chosen).copied()), origin, ..log }
}
