//! Between ARM unit objects and units that can be converted.

use super::{Model, Name, Object, ObjectId, Origin, Value};
use rustc_hash::FxHashMap;
use std::sync::LazyLock;
use stepgraph_ontology::units::{Definition, Scale, Unit};

/// A unit of each quantity, the ARM entity for its units, and the MIM type for its values.
const QUANTITIES: [(&str, Option<Name>, &str); 21] = [
    ("m", Some("Length_unit"), "length_measure"),
    ("kg", Some("Mass_unit"), "mass_measure"),
    ("s", Some("Time_unit"), "time_measure"),
    ("rad", Some("Plane_angle_unit"), "plane_angle_measure"),
    ("sr", Some("Solid_angle_unit"), "solid_angle_measure"),
    ("%", Some("Ratio_unit"), "ratio_measure"),
    ("K", Some("Thermodynamic_temperature_unit"), "thermodynamic_temperature_measure"),
    ("A", Some("Electric_current_unit"), "electric_current_measure"),
    ("mol", Some("Amount_of_substance_unit"), "amount_of_substance_measure"),
    ("cd", Some("Luminous_intensity_unit"), "luminous_intensity_measure"),
    ("m^2", None, "area_measure"),
    ("m^3", None, "volume_measure"),
    ("m/s", None, "velocity_measure"),
    ("m/s^2", None, "acceleration_measure"),
    ("N", None, "force_measure"),
    ("Pa", None, "pressure_measure"),
    ("J", None, "energy_measure"),
    ("W", None, "power_measure"),
    ("Hz", None, "frequency_measure"),
    ("V", None, "electric_potential_measure"),
    ("lx", None, "illuminance_measure"),
];

/// More units than this in one definition can only be a cycle.
const MAX_PARTS: usize = 256;

fn quantity(unit: &Unit) -> Option<(Option<Name>, &'static str)> {
    static DIMENSIONS: LazyLock<[Option<String>; 21]> = LazyLock::new(|| {
        QUANTITIES.map(|(symbol, ..)| Unit::parse(symbol).map(|it| it.dimension()))
    });
    let dimension = Some(unit.dimension());
    let at = DIMENSIONS.iter().position(|known| *known == dimension)?;
    Some((QUANTITIES[at].1, QUANTITIES[at].2))
}

/// The entities of an object that say which quantity its unit measures.
pub(crate) fn quantity_entities(object: &Object) -> impl Iterator<Item = Name> {
    QUANTITIES.iter().filter_map(|it| it.1).filter(|entity| object.is(entity))
}

impl Model {
    /// Adds the objects that state a unit.
    pub fn add_unit(&mut self, unit: &Unit) -> ObjectId {
        let id = self.add("Unit", Origin::Source, []);
        self.define_unit(id, unit);
        id
    }

    fn define_unit(&mut self, id: ObjectId, unit: &Unit) {
        let origin = self[id].origin;
        let part = |model: &mut Self, unit: &Unit| {
            let part = model.add("Unit", origin, []);
            model.define_unit(part, unit);
            Value::Object(part)
        };
        self[id].set("name", unit.name());
        self[id].set("si_unit", matches!(unit.definition(), Definition::Si { .. }));
        match unit.definition() {
            Definition::Product(elements) => {
                for (base, exponent) in elements {
                    let attributes =
                        [("base_unit", part(self, base)), ("exponent", (*exponent).into())];
                    let element = self.add("Derived_unit_element", origin, attributes);
                    self[id].push("elements", element);
                }
                return self[id].also("Derived_unit");
            }
            Definition::Scaled { factor, base } => {
                let attributes =
                    [("unit", part(self, base)), ("value_component", (*factor).into())];
                let factor = self.add("Value_with_unit", origin, attributes);
                self[id].push("conversion_factor", factor);
                self[id].also("Conversion_based_unit");
            }
            Definition::Opaque => self[id].also("Context_dependent_unit"),
            _ => {}
        }
        if let Some((Some(entity), _)) = quantity(unit) {
            self[id].also(entity);
        }
    }
}

/// An ARM unit may be no more than a free-text name. Gives each such unit its usual name and the
/// definition that the MIM would demand.
pub(super) fn complete(model: &mut Model) {
    let defined = ["Conversion_based_unit", "Derived_unit", "Context_dependent_unit"];
    let mut names = UnitNames::default();
    for id in model.all("Unit") {
        if defined.iter().any(|entity| model[id].is(entity)) {
            model[id].set("si_unit", false);
        } else {
            model.define_unit(id, &names.unit(&model[id]));
        }
    }
}

/// CAD files state the same few units again for every part, so each name is parsed once.
#[derive(Default)]
struct UnitNames(FxHashMap<(String, Option<Name>, bool), Unit>);

impl UnitNames {
    fn unit(&mut self, object: &Object) -> Unit {
        let name = object.text("name").unwrap_or_default().to_owned();
        let is_si = object.get("si_unit") == Some(&Value::Boolean(true));
        let known = self.0.entry((name, quantity_entities(object).next(), is_si));
        known.or_insert_with_key(|(name, stated, is_si)| by_name(name, *stated, *is_si)).clone()
    }
}

/// Of a name's meanings, such as gram and gravity for `g`, the one of the stated quantity.
fn by_name(name: &str, stated: Option<Name>, is_si: bool) -> Unit {
    let mut meanings = [Unit::parse(name), Unit::parse_for(name, "")];
    if !is_si {
        meanings.reverse();
    }
    let agrees = |unit: &Unit| match stated {
        // Relative humidity and the like are ratios with a dimension of their own.
        Some("Ratio_unit") => unit.exponents() == [0.0; 7],
        Some(_) => stated == quantity(unit).and_then(|it| it.0),
        None => true,
    };
    let unknown = || {
        if name.is_empty() && stated == Some("Ratio_unit") {
            Unit::ratio()
        } else {
            Unit::opaque(name)
        }
    };
    meanings.into_iter().flatten().find(agrees).unwrap_or_else(unknown)
}

fn resolve(model: &Model, id: ObjectId, names: &mut UnitNames, budget: &mut usize) -> Option<Unit> {
    *budget = budget.checked_sub(1)?;
    let object = &model[id];
    if object.is("Conversion_based_unit") {
        let factor = model.follow(id, "conversion_factor")?;
        let base = resolve(model, factor.link("unit")?, names, budget)?;
        Some(Unit::scaled(
            object.text("name").unwrap_or_default(),
            factor.number("value_component")?,
            &base,
        ))
    } else if object.is("Derived_unit") {
        let elements = object.links("elements").map(|element| &model[element]).map(|element| {
            Some((
                resolve(model, element.link("base_unit")?, names, budget)?,
                element.number("exponent")?,
            ))
        });
        elements.collect::<Option<Vec<_>>>().filter(|all| !all.is_empty()).map(Unit::product)
    } else {
        Some(names.unit(object))
    }
}

/// The units of a model.
pub(crate) struct Units(FxHashMap<ObjectId, Unit>);

impl Units {
    pub fn of(model: &Model) -> Self {
        let mut names = UnitNames::default();
        let unit = |id: ObjectId| {
            let broken = || Unit::opaque(model[id].text("name").unwrap_or_default());
            (id, resolve(model, id, &mut names, &mut { MAX_PARTS }).unwrap_or_else(broken))
        };
        Self(model.all("Unit").into_iter().map(unit).collect())
    }

    pub fn get(&self, id: ObjectId) -> Option<&Unit> {
        self.0.get(&id)
    }

    pub(super) fn add_shortcuts(&self, model: &mut Model) {
        for (&id, unit) in &self.0 {
            let object = &mut model[id];
            object.push("rdfs:label", unit.symbol());
            object.push("sg:symbol", unit.symbol());
            object.push("sg:dimension", unit.dimension());
            let scale = unit.scale().unwrap_or(Scale::ONE);
            object.push("sg:factor", scale.factor);
            object.push("sg:offset", scale.offset);
            object.extend("qudt:hasUnit", unit.qudt());
        }
    }

    pub fn convert(&self, value: f64, from: ObjectId, to: ObjectId) -> Option<f64> {
        let (from, to) = (self.get(from)?, self.get(to)?);
        if from == to { Some(value) } else { from.convert(value, to) }
    }

    /// A time in seconds.
    pub fn seconds(&self, value: f64, unit: ObjectId) -> Option<f64> {
        static SECOND: LazyLock<Option<Unit>> = LazyLock::new(|| Unit::parse("s"));
        self.get(unit)?.convert(value, SECOND.as_ref()?)
    }

    pub fn degrees(&self, value: f64, unit: ObjectId) -> Option<f64> {
        static DEGREE: LazyLock<Option<Unit>> = LazyLock::new(|| Unit::parse("deg"));
        self.get(unit)?.convert(value, DEGREE.as_ref()?)
    }

    pub fn is_density(&self, unit: ObjectId) -> bool {
        self.get(unit).is_some_and(|it| it.exponents() == [-3.0, 1.0, 0.0, 0.0, 0.0, 0.0, 0.0])
    }

    /// The MIM's type for values in this unit.
    pub fn measure(&self, unit: ObjectId) -> Option<&'static str> {
        let unit = self.get(unit)?;
        match unit.definition() {
            Definition::Si { name: "degree_celsius", .. } => Some("celsius_temperature_measure"),
            _ => quantity(unit).map(|it| it.1),
        }
    }

    /// Of a context's units, the one that a value of this type of measure is in.
    pub fn choose(&self, offered: &[ObjectId], measure: Option<&str>) -> Option<ObjectId> {
        let measure = measure.unwrap_or_default().to_ascii_lowercase();
        let measure = measure.replace("celsius", "thermodynamic");
        let is_of = |unit: &ObjectId| {
            self.get(*unit).and_then(quantity).is_some_and(|it| measure.ends_with(it.1))
        };
        let says_quantity =
            measure == "count_measure" || QUANTITIES.iter().any(|it| measure.ends_with(it.2));
        let mut suitable = offered.iter().copied().filter(|unit| !says_quantity || is_of(unit));
        suitable.next().filter(|_| suitable.next().is_none())
    }
}
