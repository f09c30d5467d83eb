//! MIM units, which need dimensions and SI names that the ARM's attributes do not give.

use super::drafts::{Cell, DraftId};
use super::logs::Track;
use super::to_mim::Writer;
use crate::arm::units::{Units, quantity_entities};
use crate::arm::{Model, ObjectId, Value};
use crate::mapping::rules::Link;
use rustc_hash::FxHashSet;
use stepgraph_ontology::quantity;
use stepgraph_ontology::units::{Definition, Unit};

const EXPONENTS: [&str; 7] = [
    "length_exponent",
    "mass_exponent",
    "time_exponent",
    "electric_current_exponent",
    "thermodynamic_temperature_exponent",
    "amount_of_substance_exponent",
    "luminous_intensity_exponent",
];

/// The MIM cannot state a unit with a zero of its own, such as °F.
pub(super) fn restate_in_kelvin(model: &mut Model, tracks: &mut [Track]) {
    let units = Units::of(model);
    let Some(kelvin) = Unit::si(None, "kelvin") else { return };
    let kelvin_id = model.add_unit(&kelvin);
    let differences = differences(model);
    for track in tracks.iter_mut().filter(|it| !differences.contains(&it.property)) {
        let unit = track.unit.and_then(|it| units.get(it));
        if let Some(unit) = unit.filter(|it| matches!(it.definition(), Definition::Shifted { .. }))
        {
            (track.unit, track.conversion) = (Some(kelvin_id), unit.scale().zip(kelvin.scale()));
        }
    }
    let factors = model.referrers("Conversion_based_unit", "conversion_factor");
    for id in model.all("Value_with_unit") {
        let Some(unit) = model[id].link("unit").and_then(|it| units.get(it)) else { continue };
        let is_step = model[id].is("Uncertainty_with_unit")
            || !factors.of(id).is_empty()
            || differences.contains(&id);
        if let Definition::Shifted { .. } = unit.definition()
            && let Some(value) = model[id].number("value_component").filter(|_| !is_step)
            && let Some(converted) = unit.convert(value, &kelvin)
        {
            model[id].set("value_component", converted);
            model[id].set("unit", kelvin_id);
        }
    }
    // What is left in such a unit is a step of it, or takes it from a context, where the name
    // tells a reader of the zero.
    for id in model.all("Unit") {
        if let Some(Definition::Shifted { factor, .. }) = units.get(id).map(Unit::definition)
            && !model[id].is("Conversion_based_unit")
        {
            let attributes = [("unit", kelvin_id.into()), ("value_component", (*factor).into())];
            let step = model.add("Value_with_unit", model[id].origin, attributes);
            model[id].also("Conversion_based_unit");
            model[id].push("conversion_factor", step);
        }
    }
}

/// The properties whose values are differences, to which no zero applies, and those values.
fn differences(model: &Model) -> FxHashSet<ObjectId> {
    let statements = model.referrers("Property_definition_representation", "definition");
    let mut pending = model.all("Assigned_property");
    pending.retain(|&it| quantity::is_difference(model[it].text("name").unwrap_or_default()));
    let mut found = FxHashSet::default();
    while let Some(id) = pending.pop() {
        if found.insert(id) {
            let parts =
                ["rep", "items", "values", "lower_limit", "upper_limit", "limit", "item_value"];
            pending.extend(parts.iter().flat_map(|name| model[id].links(name)));
            pending.extend(statements.of(id));
        }
    }
    found
}

impl Writer<'_> {
    pub(super) fn unit(&mut self, id: ObjectId, draft: DraftId) {
        let (object, Some(unit)) = (&self.model[id], self.units.get(id)) else { return };
        let name = object.text("name").unwrap_or_default();
        if object.is("Derived_unit") {
            for element in object.links("elements") {
                let element = Cell::Instance(self.shared(element));
                self.state(draft, "derived_unit", "elements", element);
            }
            if !name.is_empty() {
                let naming = self.drafts.add();
                self.state(naming, "name_attribute", "attribute_value", plain(name));
                self.state(naming, "name_attribute", "named_item", Cell::Instance(draft));
            }
            return;
        }
        for entity in quantity_entities(object).filter_map(|it| self.drafts.schema.find_entity(it))
        {
            self.drafts.also(draft, entity.id);
        }
        if let Some(factor) = object.link("conversion_factor") {
            let factor = Cell::Instance(self.shared(factor));
            self.state(draft, "conversion_based_unit", "name", plain(name));
            self.state(draft, "conversion_based_unit", "conversion_factor", factor);
        } else if object.is("Context_dependent_unit") {
            self.state(draft, "context_dependent_unit", "name", plain(name));
        } else if let Definition::Si { prefix, name } = unit.definition() {
            prefix.iter().for_each(|&prefix| self.state(draft, "si_unit", "prefix", plain(prefix)));
            return self.state(draft, "si_unit", "name", plain(*name));
        }
        let dimensions = self.drafts.add();
        self.drafts.all[dimensions.index()].incidental = true;
        for (attribute, exponent) in EXPONENTS.into_iter().zip(unit.exponents()) {
            self.state(dimensions, "dimensional_exponents", attribute, plain(exponent));
        }
        self.state(draft, "named_unit", "dimensions", Cell::Instance(dimensions));
    }

    fn state(&mut self, draft: DraftId, entity: &str, attribute: &str, cell: Cell) {
        let entity = self.drafts.schema.find_entity(entity);
        if let Some(parameter) = entity.and_then(|entity| entity.parameter(attribute)) {
            self.drafts.put(draft, &Link::to(parameter.attribute), cell);
        }
    }
}

fn plain(value: impl Into<Value>) -> Cell {
    Cell::Plain(value.into())
}
