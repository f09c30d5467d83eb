//! Writes readings into numbered channels, in the order in which the file first has them.

use super::batch::Entry;
use super::marks::Marks;
use super::series::{Context, Form, Series};
use super::steps::Steps;
use crate::tables::cells::Sequence;
use crate::tables::report::{Log, quoted};
use jiff::Timestamp;
use jiff::tz::Offset;
use rustc_hash::FxHashMap;
use std::borrow::Cow;
use std::collections::BTreeMap;
use std::sync::Arc;
use stepgraph_ontology::units::format_number;
use stepgraph_series::{Reading, Value, Writer};

#[derive(Default)]
pub struct Channels {
    pub writer: Writer,
    pub all: Vec<Channel>,
    /// By context, lower-case property and unit.
    numbers: FxHashMap<(usize, String, String), u32>,
    /// Each with the first row that has it.
    pub contexts: Vec<(Context, u64)>,
    context_numbers: FxHashMap<Context, usize>,
    /// Under `in-order`: by context, and in a long table by channel; with the last row and its time.
    sequences: Option<FxHashMap<(usize, u32), Ordered>>,
    /// The offset by which the times of the present section are read, if it is always the same.
    pub offset: Option<Offset>,
    pub has_seen_whole_day: bool,
    /// How often each text has stood for no value.
    pub blanks: BTreeMap<String, usize>,
}

type Ordered = (Sequence, u64, Timestamp);

pub struct Channel {
    pub series: Arc<Series>,
    pub context: usize,
    pub first_row: u64,
    pub steps: Steps,
    pub marks: Marks,
    /// How many texts a channel of numbers has, and the first.
    pub texts: Option<(usize, Reading)>,
}

impl Channels {
    pub fn new(is_in_order: bool) -> Self {
        Self { sequences: is_in_order.then(FxHashMap::default), ..Self::default() }
    }

    /// `shift` is added to the entries' row numbers.
    pub fn add(
        &mut self,
        entries: impl Iterator<Item = Entry>,
        series: &[Arc<Series>],
        shift: u64,
        log: &mut Log,
    ) {
        for Entry { row, series: place, when, value } in entries {
            let (series, row) = (&series[place as usize], row + shift);
            let number = *series.channel.get_or_init(|| self.open(series, row));
            let channel = &mut self.all[number as usize];
            let mut time = when.earliest;
            if let Some(sequences) = &mut self.sequences {
                let key = (channel.context, if series.is_long { number } else { 0 });
                let (sequence, last_row, last) = sequences.entry(key).or_default();
                if std::mem::replace(last_row, row) != row {
                    *last = sequence.choose(when);
                }
                time = *last;
            }
            log.preview(row, || match (&value, &series.unit) {
                (Value::Number(number), Some((_, unit))) => {
                    format!(
                        "{} was {} {} at {time}",
                        series.property,
                        format_number(*number),
                        unit.symbol()
                    )
                }
                (Value::Number(number), None) => {
                    format!("{} was {number} at {time}", series.property)
                }
                (Value::Text(words), _) => {
                    format!("{} was {} at {time}", series.property, quoted(words))
                }
            });
            channel.steps.see(time, row, self.offset);
            let reading = Reading { time: Some(time), value, origin: row };
            let is_held = match reading.value {
                Value::Number(number) => channel.marks.suspects(number),
                Value::Text(_) if series.unit.is_none() => series.form == Form::WordsIfAllAre,
                Value::Text(_) => {
                    channel.texts.get_or_insert_with(|| (0, reading.clone())).0 += 1;
                    false
                }
            };
            if is_held {
                channel.marks.held.push(reading);
            } else {
                self.writer.push(number, reading);
            }
        }
    }

    #[cold]
    fn open(&mut self, series: &Arc<Series>, row: u64) -> u32 {
        let context = *self.context_numbers.entry(series.context.clone()).or_insert_with(|| {
            self.contexts.push((series.context.clone(), row));
            self.contexts.len() - 1
        });
        let unit = series.unit.as_ref().map(|(_, unit)| unit);
        let unit_key = unit.map(|it| it.name().to_owned() + &it.dimension()).unwrap_or_default();
        *self.numbers.entry((context, series.property.to_lowercase(), unit_key)).or_insert_with(
            || {
                let marks = Marks::new(
                    unit.is_some_and(|it| ["°C", "°F", "%", "%RH"].contains(&it.symbol())),
                );
                let (series, steps) = (series.clone(), Steps::default());
                self.all.push(Channel {
                    series,
                    context,
                    first_row: row,
                    steps,
                    marks,
                    texts: None,
                });
                self.all.len() as u32 - 1
            },
        )
    }

    pub fn count_blanks(&mut self, texts: &[Cow<'_, str>]) {
        for run in texts.chunk_by(|one, other| one == other) {
            *self.blanks.entry(run[0].to_string()).or_default() += run.len();
        }
    }
}
