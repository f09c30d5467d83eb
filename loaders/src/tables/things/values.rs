//! Units, numbers with their units, and the objects that hold a property's value.

use super::registry::Things;
use crate::arm::{ObjectId, Origin, Value};
use crate::tables::error::Fault;
use crate::tables::report::{Log, quoted};
use crate::tables::rows::Row;
use stepgraph_ontology::units::{Unit, format_number};

/// Units that are meant to have no SI equivalent, so that a warning would be noise.
const WITHOUT_SI: [&str; 10] =
    ["ph", "db", "dba", "db(a)", "dbm", "ntu", "psig", "barg", "hb", "hrc"];

/// One of the units that the table has used so far.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct UnitIndex(usize);

/// A number with its unit.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Amount {
    pub value: f64,
    pub unit: UnitIndex,
}

impl Things<'_> {
    pub fn unit(&mut self, text: &str, property: &str, log: &mut Log) -> UnitIndex {
        if let Some(index) = self.units.spellings.get(property).and_then(|it| it.get(text)) {
            return UnitIndex(*index);
        }
        let unit = Unit::parse_for(text, property).unwrap_or_else(|| Unit::opaque(text));
        let (shown, of) = (quoted(text), quoted(property));
        if unit.scale().is_none() && !WITHOUT_SI.contains(&&*text.to_lowercase()) {
            log.warn(format!("{shown} is not a known unit, and compares only with {shown}"));
        } else if text.eq_ignore_ascii_case("g") && unit.name() == "standard gravity" {
            log.note(format!(
                "{shown} of {of} is read as standard gravity; write 'gram' for a mass"
            ));
        }
        let index =
            *self.units.by_name.entry(unit.name().to_owned() + &unit.dimension()).or_insert_with(
                || {
                    let object = self.model.add_unit(&unit);
                    self.units.all.push((unit, object));
                    self.units.all.len() - 1
                },
            );
        let spellings = self.units.spellings.entry(property.to_owned()).or_default();
        UnitIndex(*spellings.entry(text.to_owned()).or_insert(index))
    }

    pub fn measure(&self, unit: UnitIndex) -> &Unit {
        &self.units.all[unit.0].0
    }

    pub fn unit_object(&self, unit: UnitIndex) -> ObjectId {
        self.units.all[unit.0].1
    }

    /// The amount in a cell. Its unit is `stated` elsewhere, or follows the number, or both.
    pub fn amount(
        &mut self,
        row: &Row<'_>,
        (place, text): (Option<usize>, &str),
        stated: Option<UnitIndex>,
        property: &str,
        log: &mut Log,
    ) -> Result<Amount, Fault> {
        let (value, suffix) = row.number_in(place, text)?;
        let invalid =
            |cause: &str| row.blame_at(place, Fault::Invalid(format!("{} {cause}", quoted(text))));
        if suffix.is_empty() {
            let lack = "has no unit; give `unit`, or a column 'unit' (a plain number's unit is 1)";
            return Ok(Amount { value, unit: stated.ok_or_else(|| invalid(lack))? });
        }
        let is_stated = stated.is_some_and(|unit| self.measure(unit).symbol() == suffix);
        let is_seen = self.units.spellings.get(property).is_some_and(|it| it.contains_key(&suffix));
        let is_word = suffix.starts_with(|it: char| it.is_alphabetic() || "°º%‰℃℉".contains(it));
        if !is_stated && !(is_word && (is_seen || Unit::parse_for(&suffix, property).is_some())) {
            return Err(row.not_a_number(place, text));
        }
        let own = self.unit(&suffix, property, log);
        let unit = stated.unwrap_or(own);
        if self.measure(own).convert(1.0, self.measure(unit)) != Some(1.0) {
            return Err(invalid(&format!("is not in {}", self.measure(unit).symbol())));
        }
        Ok(Amount { value, unit })
    }

    pub fn spelled(&self, amount: Amount) -> String {
        format!("{} {}", format_number(amount.value), self.measure(amount.unit).symbol())
    }

    /// A `Value_with_unit`, or with a name a `Numerical_item_with_unit`.
    pub fn add_amount(&mut self, amount: Amount, name: Option<&str>, origin: Origin) -> ObjectId {
        let entity = if name.is_some() { "Numerical_item_with_unit" } else { "Value_with_unit" };
        let value = [
            ("unit", self.unit_object(amount.unit).into()),
            ("value_component", amount.value.into()),
        ];
        self.model.add(entity, origin, value.into_iter().chain(name.map(|it| ("name", it.into()))))
    }

    pub fn add_representation(&mut self, name: &str, item: ObjectId, origin: Origin) -> ObjectId {
        let blank = [("id", Value::from("")), ("kind", "".into())];
        let context = self.model.add("Representation_context", origin, blank);
        let attributes =
            [("name", name.into()), ("context_of_items", context.into()), ("items", item.into())];
        self.model.add("Representation", origin, attributes)
    }
}
