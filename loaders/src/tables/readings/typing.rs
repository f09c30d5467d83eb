//! Reads the cells of one row after another as numbers and times. The usual row allocates nothing.

use super::batch::{Batch, Entry};
use super::measures::{Measure, Values};
use super::series::{Form, Series, stated_units};
use crate::tables::cells::{Number, When, means_no_value, plain};
use crate::tables::error::Fault;
use crate::tables::fields::CONTEXT;
use crate::tables::layout::Purpose;
use crate::tables::rows::{Row, Schema, TimeReader, Timing};
use crate::tables::sheet::Cell;
use rustc_hash::FxHashMap;
use std::borrow::Cow;
use std::sync::Arc;
use stepgraph_ontology::units::Beyond;
use stepgraph_series::Value;

/// What a probe shows beyond its range, if it does not say where that ends.
const OUT_OF_RANGE: &str =
    "hi lo high low over under ol ovr udr overrange underrange inf +inf -inf";

/// How the rows under one header are read.
pub struct Plan<'a> {
    pub schema: &'a Schema<'a>,
    pub measures: Vec<Measure>,
    pub timing: Timing,
    /// The columns that decide which series a row's readings are in.
    key_places: Vec<usize>,
    /// The columns that a first number would give another meaning.
    undecided: Vec<usize>,
}

impl<'a> Plan<'a> {
    pub fn new(schema: &'a Schema<'a>, measures: Vec<Measure>, timing: Timing) -> Self {
        let fields = CONTEXT.into_iter().chain(["property", "unit"]);
        let key_places = fields.filter_map(|field| schema.place_of(field)).collect();
        let columns = schema.layout.columns.iter().zip(&schema.conventions);
        let undecided = columns.filter(|(column, conventions)| {
            let may_measure = matches!(
                column.purpose,
                Purpose::Open | Purpose::Property(_) | Purpose::Field("value", _)
            );
            !schema.is_surveyed
                && !conventions.has_number
                && may_measure
                && !column.has_known_unit()
                && column.unit.as_deref() != Some("text")
        });
        let undecided = undecided.map(|(column, _)| column.number - 1).collect();
        Self { schema, measures, timing, key_places, undecided }
    }
}

pub struct Typist<'p> {
    plan: &'p Plan<'p>,
    times: TimeReader<'p>,
    series: Arc<Vec<Arc<Series>>>,
    /// The last row's cells at the plan's `key_places`, and its group.
    key: String,
    group: Option<usize>,
    groups: FxHashMap<String, usize>,
    /// For each group and measure, the series of its plain numbers.
    plain: Vec<Vec<Option<u32>>>,
    others: FxHashMap<(usize, usize, Form), u32>,
    /// How many entries the next batch will likely need room for.
    pub room: usize,
}

impl<'p> Typist<'p> {
    pub fn new(plan: &'p Plan<'p>) -> Self {
        let (series, key, group, groups, plain, others, room) = Default::default();
        Self {
            plan,
            times: TimeReader::new(&plan.timing),
            series,
            key,
            group,
            groups,
            plain,
            others,
            room,
        }
    }

    /// Makes a batch ready to be handed on.
    pub fn finish(&self, batch: &mut Batch<'_>) {
        batch.series = self.series.clone();
    }

    /// Adds a row's readings to a batch. A bad cell does not spoil the others of its row.
    #[inline]
    pub fn read<'a>(
        &mut self,
        number: u64,
        cells: &[Cell<'a>],
        batch: &mut Batch<'a>,
    ) -> Result<(), Fault> {
        let row = &Row { number, cells, schema: self.plan.schema };
        row.check_width()?;
        self.watch_undecided(row, batch);
        let (first, group) = (batch.entries.len(), self.group(row));
        for (index, measure) in self.plan.measures.iter().enumerate() {
            let cell =
                measure.place.and_then(|place| cells.get(place)).filter(|it| !it.text.is_empty());
            let outcome = match cell {
                Some(cell) => self.value(row, (group, index), &cell.text, batch),
                None if measure.property.is_some() => continue,
                None => match row.text("text value").or(row.text("value")) {
                    Some(text) => self.value(row, (group, index), text, batch),
                    None => continue,
                },
            };
            match outcome {
                Ok(Some((series, value))) => {
                    batch.entries.push(Entry { row: number, series, when: When::default(), value })
                }
                Ok(None) => batch.blanks.push(cell.map_or(Cow::Borrowed(""), |it| it.text.clone())),
                Err(fault) if measure.property.is_none() => return Err(fault),
                Err(fault) => batch.faults.push(fault),
            }
        }
        if batch.entries.len() > first || !batch.faults.is_empty() {
            let when = self.times.read(row).inspect_err(|_| {
                batch.entries.truncate(first);
                batch.faults.clear();
            })?;
            batch.whole_days += usize::from(self.times.is_of_whole_day);
            batch.entries[first..].iter_mut().for_each(|entry| entry.when = when);
        }
        Ok(())
    }

    #[inline]
    fn watch_undecided(&self, row: &Row<'_>, batch: &mut Batch<'_>) {
        for &place in &self.plan.undecided {
            let Some(text) = row.value_at(place) else { continue };
            batch.has_surprise |= Number::read(&plain(text)).is_some();
            if row.schema.sample(place).is_none() && !means_no_value(text) {
                batch.filled.push(place);
            }
        }
    }

    /// The number of the rows that agree with this one at the `key_places`.
    #[inline]
    fn group(&mut self, row: &Row<'_>) -> usize {
        if let Some(group) = self.group.filter(|_| self.plan.key_places.is_empty()) {
            return group;
        }
        self.key.clear();
        for place in &self.plan.key_places {
            self.key.push_str(row.text_at(*place).unwrap_or_default());
            self.key.push('\0');
        }
        let group = self.groups.get(&self.key).copied().unwrap_or_else(|| {
            self.groups.insert(self.key.clone(), self.plain.len());
            self.plain.push(Vec::new());
            self.plain.len() - 1
        });
        *self.group.insert(group)
    }

    /// A cell's series and value; `None` if it says that there is no value.
    #[inline]
    fn value(
        &mut self,
        row: &Row<'_>,
        slot: (usize, usize),
        text: &str,
        batch: &mut Batch<'_>,
    ) -> Result<Option<(u32, Value)>, Fault> {
        if row.schema.is_missing(text) {
            return Ok(None);
        }
        let known = self.plain[slot.0].get(slot.1).copied().flatten();
        match (known, Number::short(text)) {
            (Some(series), Some(number)) => {
                let value = self.number(row, slot.1, &number, text, batch)?;
                Ok(value.map(|value| (series, Value::Number(value))))
            }
            _ => self.any_value(row, slot, text, batch),
        }
    }

    #[inline]
    fn number(
        &self,
        row: &Row<'_>,
        measure: usize,
        number: &Number<'_>,
        text: &str,
        batch: &mut Batch<'_>,
    ) -> Result<Option<f64>, Fault> {
        let (place, schema) = (self.plan.measures[measure].place, row.schema);
        if let (Some(mark), Some(place), false) = (number.mark(), place, schema.is_surveyed) {
            batch.has_surprise |= schema.is_surprised_by(mark, place) && !row.is_typed(Some(place));
        }
        Ok(Some(row.decide(place, number, text)?).filter(|value| !schema.is_missing_number(*value)))
    }

    fn any_value(
        &mut self,
        row: &Row<'_>,
        slot: (usize, usize),
        text: &str,
        batch: &mut Batch<'_>,
    ) -> Result<Option<(u32, Value)>, Fault> {
        let measure = &self.plan.measures[slot.1];
        let (cell, is_new) = (plain(text), !row.schema.options.is_first_edition());
        let is_text = measure.place.is_some_and(|place| row.text_at(place).is_none());
        let [in_cell, in_header, in_option] = stated_units(row, measure);
        let is_long = measure.property.is_none();
        let lacks_unit = is_long && in_cell.or(in_header).or(in_option).is_none();
        let bound =
            cell.strip_prefix(['>', '<', '≥', '≤']).map(|it| it.trim_start_matches(['=', ' ']));
        let number = Number::read(bound.filter(|_| !lacks_unit).unwrap_or(&cell));
        let form = match number {
            _ if measure.values == Values::Words || is_text && lacks_unit => Form::Words,
            Some(number) => {
                let Some(value) = self.number(row, slot.1, &number, text, batch)? else {
                    return Ok(None);
                };
                let series =
                    self.series(row, slot, text, Form::Number(number.suffix.to_owned()))?;
                let value = match (bound, &self.series[series as usize].unit) {
                    (Some(_), Some((_, unit))) => {
                        let (is_above, unit) = (cell.starts_with(['>', '≥']), unit.clone());
                        Value::Text(Beyond { is_above, value, unit }.to_string().into())
                    }
                    _ => Value::Number(value),
                };
                return Ok(Some((series, value)));
            }
            None if means_no_value(text) && (is_new || !lacks_unit) => return Ok(None),
            None if lacks_unit => Form::Words,
            None if is_new && (is_text || is_out_of_range(text)) => Form::Number(String::new()),
            None if is_new && is_long && in_cell.or(in_header).is_none() => Form::WordsIfAllAre,
            None => return Err(row.not_a_number(measure.place, text)),
        };
        Ok(Some((self.series(row, slot, text, form)?, Value::Text(text.into()))))
    }

    fn series(
        &mut self,
        row: &Row<'_>,
        (group, measure): (usize, usize),
        text: &str,
        form: Form,
    ) -> Result<u32, Fault> {
        let key = (group, measure, form);
        if let Some(series) = self.others.get(&key) {
            return Ok(*series);
        }
        let series = Series::of(row, &self.plan.measures[measure], text, key.2.clone())?;
        let number = self.series.len() as u32;
        Arc::make_mut(&mut self.series).push(Arc::new(series));
        if key.2 == Form::Number(String::new()) {
            let plain = &mut self.plain[group];
            plain.resize(plain.len().max(measure + 1), None);
            plain[measure] = Some(number);
        }
        Ok(*self.others.entry(key).or_insert(number))
    }
}

fn is_out_of_range(text: &str) -> bool {
    OUT_OF_RANGE.split(' ').any(|word| word.eq_ignore_ascii_case(text))
        || text.len() > 2 && text.bytes().all(|it| it == b'+')
}
