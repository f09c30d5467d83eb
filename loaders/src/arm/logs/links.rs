//! What a STEP file says of the readings in each view: the standard's way to name a log's
//! products, places, definitions and sensor.

use crate::arm::conventions::DEFINITION_LINKS;
use crate::arm::findings::Findings;
use crate::arm::model::Referrers;
use crate::arm::{Log, Model, Object, ObjectId};
use jiff::Timestamp;
use rustc_hash::{FxHashMap, FxHashSet};
use stepgraph_series::Period;

/// The role of the identification that says which probe measured.
pub(crate) const SENSOR: &str = "sensor";

/// The assignments and links of a model's observed environments, their versions and their views.
pub(crate) struct Links {
    assignments: Referrers,
    stays: Referrers,
    identifications: Referrers,
    definitions: FxHashMap<ObjectId, Vec<ObjectId>>,
    /// The properties with readings that fall in none of their view's dated links.
    uncovered: FxHashSet<ObjectId>,
}

impl Links {
    pub fn new(model: &Model) -> Self {
        let mut definitions = FxHashMap::<_, Vec<_>>::default();
        for (entity, [(defined, definition), (observed, _)]) in DEFINITION_LINKS {
            for id in
                model.all(entity).into_iter().filter(|&id| model.leads_to(id, defined, definition))
            {
                if let Some(observed) = model[id].link(observed) {
                    definitions.entry(observed).or_default().extend(model[id].link(defined));
                }
            }
        }
        Self {
            assignments: model.referrers("Observed_environment_assignment", "environment"),
            stays: model.referrers("Location_assignment", "entity_for_location"),
            identifications: model.referrers("Identification_assignment", "items"),
            definitions,
            uncovered: FxHashSet::default(),
        }
    }

    /// The log of a property's reading at `time`, and the period in which no dated link changes it.
    pub fn log(
        &mut self,
        model: &Model,
        property: ObjectId,
        time: Option<Timestamp>,
    ) -> (Period, Log) {
        self.find(model, property, &levels(model, property), time)
    }

    /// The log of all of a property's readings, unless dated links divide them.
    pub fn only_log(&mut self, model: &Model, property: ObjectId) -> Option<Log> {
        let (period, log) = self.log(model, property, None);
        (period == Period::ALL).then_some(log)
    }

    /// What is said of `levels`: a view, and then what it belongs to.
    pub(super) fn find(
        &mut self,
        model: &Model,
        property: ObjectId,
        levels: &[ObjectId],
        time: Option<Timestamp>,
    ) -> (Period, Log) {
        // A view that is assigned to nothing counts for all that its environment has.
        let mut assignments =
            levels.first().map_or(&[][..], |&it| self.assignments.of(it)).to_vec();
        if let Some(&environment) = levels.get(2).filter(|_| !assignments.is_empty()) {
            assignments.extend(self.assignments.of(environment));
        }
        let stays = levels.iter().map(|&it| self.stays.of(it)).find(|it| !it.is_empty());
        let mut steady = Period::ALL;
        let [products, locations] =
            [(&assignments[..], "item"), (stays.unwrap_or_default(), "location_for_assignment")]
                .map(|(links, end)| {
                    let holding = links.iter().filter(|&&it| holds(&model[it], time, &mut steady));
                    let holding: Vec<_> = holding.collect();
                    if holding.is_empty() && !links.is_empty() {
                        self.uncovered.insert(property);
                    }
                    sorted(holding.into_iter().filter_map(|&it| model[it].link(end)))
                });
        let definitions = sorted(levels.iter().flat_map(|&it| self.definitions(it)).copied());
        let sensor = [property].iter().chain(levels).find_map(|&it| {
            let mut sensors =
                self.identified(model, it, SENSOR).filter_map(|it| it.text("identifier"));
            let first = sensors.next()?;
            // Of several, nothing says which one measured this property.
            Some(sensors.all(|other| other == first).then(|| first.to_owned()))
        });
        let sensor = sensor.flatten();
        (steady, Log { products, locations, definitions, sensor, ..Log::of(property) })
    }

    /// What an observed environment, version or view is linked to at its own level.
    pub(super) fn definitions(&self, observed: ObjectId) -> &[ObjectId] {
        self.definitions.get(&observed).map_or(&[], Vec::as_slice)
    }

    /// An object's identifications in one role.
    pub(super) fn identified<'a>(
        &'a self,
        model: &'a Model,
        item: ObjectId,
        role: &'a str,
    ) -> impl Iterator<Item = &'a Object> {
        let all = self.identifications.of(item).iter().map(|&it| &model[it]);
        all.filter(move |it| it.says("role", role))
    }

    pub fn remark(self, model: &Model, findings: &mut Findings) {
        let environment = |property| {
            let product = model.product_of(model[property].link("described_element")?)?;
            model[product].text("id").map(str::to_owned)
        };
        findings.remark_on(
            "observed environments with readings outside the dates of all their products or \
             places, which count for each of them",
            self.uncovered.into_iter().filter_map(environment).collect(),
        );
    }
}

/// A property's view, version and environment.
fn levels(model: &Model, property: ObjectId) -> Vec<ObjectId> {
    let steps = ["described_element", "defined_version", "of_product"].into_iter();
    steps.scan(property, |at, step| model[*at].link(step).inspect(|next| *at = *next)).collect()
}

/// Whether a link holds at `time`. Narrows `steady` to the period in which the answer is the same.
fn holds(link: &Object, time: Option<Timestamp>, steady: &mut Period) -> bool {
    let period = Period { from: link.time("sg:start"), to: link.time("sg:end") };
    for bound in [period.from, period.to].into_iter().flatten() {
        if Some(bound) <= time {
            steady.from = steady.from.max(Some(bound));
        } else {
            steady.to = Some(steady.to.map_or(bound, |to| to.min(bound)));
        }
    }
    period.contains(time)
}

pub(super) fn sorted(ids: impl Iterator<Item = ObjectId>) -> Vec<ObjectId> {
    let mut ids: Vec<_> = ids.collect();
    ids.sort_unstable();
    ids.dedup();
    ids
}
