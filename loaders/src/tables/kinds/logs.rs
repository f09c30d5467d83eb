//! Whose readings a row has: their environment, product, place, definition and sensor.

use crate::arm::logs::SENSOR;
use crate::arm::{self, ObjectId, Origin};
use crate::tables::error::Fault;
use crate::tables::known::{Family, OWN_VERSION, View};
use crate::tables::report::{Log, quoted};
use crate::tables::rows::Row;
use crate::tables::things::{Thing, Things};
use rustc_hash::FxHashMap;

/// The contexts of a table's rows, and the properties of their environments.
#[derive(Default)]
pub struct Logs<'a> {
    contexts: Vec<Context<'a>>,
    /// By view and lower-case name.
    properties: FxHashMap<(ObjectId, String), ObjectId>,
}

struct Context<'a> {
    environment: Thing<'a>,
    view: ObjectId,
    product: Option<ObjectId>,
    location: Option<ObjectId>,
    definition: Option<ObjectId>,
    sensor: Option<String>,
}

impl<'a> Logs<'a> {
    /// States what a row's context fields say, and returns the number of that context.
    pub fn open(
        &mut self,
        row: &Row<'_>,
        things: &mut Things<'a>,
        log: &mut Log,
    ) -> Result<usize, Fault> {
        let environment = things.refer(Family::Environment, row, "environment")?;
        let (version, view) = choose_view(&environment, things, log);
        let view = things.view(&environment, &version, &view, row);
        let product = things.refer_if_given(Family::Product, row, "product")?;
        let definition = things.refer_if_given(Family::Definition, row, "definition")?;
        let location =
            things.refer_if_given(Family::Location, row, "location")?.map(|it| it.object);
        let product = product.map(|product| things.item(&product, row));
        if let Some(item) = product {
            let ends = [("environment", view), ("item", item)];
            things.relate("Observed_environment_assignment", row, ends, &[]);
        }
        if let Some(location) = location {
            let ends = [("entity_for_location", view), ("location_for_assignment", location)];
            things.relate("Location_assignment", row, ends, &[]);
        }
        let definition = definition.map(|it| link(&environment, &version, &it, row, things));
        let sensor = row.text("sensor").map(str::to_owned);
        if let Some(sensor) = &sensor {
            things.identify(environment.object, SENSOR, sensor, row);
        }
        self.contexts.push(Context { environment, view, product, location, definition, sensor });
        Ok(self.contexts.len() - 1)
    }

    /// The log of a property in a context. `row` is the first that has a reading of it.
    ///
    /// A property keeps the spelling that it had first, so that a second log joins the first.
    pub fn log(
        &mut self,
        context: usize,
        name: &str,
        row: u64,
        things: &mut Things<'a>,
    ) -> arm::Log {
        let Context { environment, view, product, location, definition, sensor } =
            &self.contexts[context];
        let property =
            self.properties.entry((*view, name.to_lowercase())).or_insert_with_key(|(_, lower)| {
                let mut stored = environment.stored.into_iter().flat_map(|it| &it.properties);
                let spelling =
                    stored.find(|it| it.to_lowercase() == *lower).map_or(name, String::as_str);
                things.mention(environment).properties.insert(spelling.to_owned());
                let attributes = [("name", spelling.into()), ("described_element", (*view).into())];
                things.model.add("Assigned_property", Origin::Row(row), attributes)
            });
        let [products, locations, definitions] =
            [product, location, definition].map(|it| Vec::from_iter(*it));
        arm::Log {
            products,
            locations,
            definitions,
            sensor: sensor.clone(),
            ..arm::Log::of(*property)
        }
    }
}

/// Readings join a stored environment's view if it has just one. Returns the version's id too.
fn choose_view(environment: &Thing<'_>, things: &mut Things<'_>, log: &mut Log) -> (String, View) {
    let versions = environment.stored.into_iter().flat_map(|stored| &stored.versions);
    let views: Vec<_> =
        versions.flat_map(|(id, views)| views.iter().map(move |it| (id, it))).collect();
    if views.len() > 1 {
        log.warn(format!(
            "{} has several views, so the readings get their own; products and definitions that \
             only the others are linked to do not apply",
            quoted(&environment.text)
        ));
    }
    match (&views[..], &things.version_ids(environment)[..]) {
        ([(version, view)], _) => ((*version).clone(), (*view).clone()),
        ([], [version]) => (version.clone(), View::own()),
        _ => (OWN_VERSION.to_owned(), View::own()),
    }
}

/// Links the environment to the definition, or to the version of it that the row names, and
/// returns that.
fn link(
    environment: &Thing<'_>,
    version: &str,
    definition: &Thing<'_>,
    row: &Row<'_>,
    things: &mut Things<'_>,
) -> ObjectId {
    things.mention(environment).definitions.insert(definition.text.clone());
    let Some(id) = row.text("definition-version") else {
        let ends = [
            ("defined_environment", definition.object),
            ("observed_environment", environment.object),
        ];
        things.relate("Observed_environment_to_definition", row, ends, &[]);
        return definition.object;
    };
    things.mention(definition).expected_versions.insert(id.to_owned());
    let defined = things.version(definition, id, row);
    let observed = things.version(environment, version, row);
    let ends =
        [("defined_environment_version", defined), ("observed_environment_version", observed)];
    things.relate("Observed_environment_to_definition_version", row, ends, &[]);
    defined
}
