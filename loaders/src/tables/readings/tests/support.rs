use crate::hint::as_flags;
use crate::tables::options::Options;
use crate::tables::progress::{Progress, Watch};
use crate::tables::readings::{self, Sharing};
use crate::tables::report::{Log, Report};
use crate::tables::{fields, layout};
use stepgraph_series::{Bytes, Merged, Period, Value};

#[derive(Debug, PartialEq)]
pub struct Read {
    /// Each as `property@sensor time value unit`, by channel and time.
    pub readings: Vec<String>,
    pub report: Report,
    pub bytes: Bytes,
}

impl Read {
    #[track_caller]
    pub fn says(&self, part: &str) -> &Self {
        let warnings = self.report.warnings.iter().map(|it| format!("warning: {}", it.message));
        let said =
            as_flags(&warnings.chain(self.report.notes.clone()).collect::<Vec<_>>().join("\n"));
        assert!(said.contains(part), "no {part:?} in:\n{said}");
        self
    }
}

/// Options from `name=value` pairs between bars.
pub fn options(pairs: &str) -> Options {
    let pairs = pairs.split('|').filter_map(|pair| pair.split_once('='));
    Options::from_pairs("readings", pairs.chain([("environment", "E")])).unwrap()
}

pub fn try_read(options: &Options, bytes: &[u8], sharing: Sharing) -> Result<Read, String> {
    let mut log = Log::new("log", options.skips_invalid());
    let progress = Progress::new(Watch::NONE, bytes.len());
    let recorded = layout::find(bytes, options, &mut log).and_then(|(sheet, layout)| {
        readings::read((&sheet, layout), options, (&progress, sharing), &mut log)
    });
    let outcome = match recorded {
        Ok(recorded) => log.finish().map(|report| (recorded, report)),
        Err(cause) => Err(log.refusal(cause)),
    };
    let (recorded, report) = outcome.map_err(|errors| {
        as_flags(&errors.into_iter().map(|it| it.message).collect::<Vec<_>>().join("\n"))
    })?;
    let sensor = fields::CONTEXT.iter().position(|it| *it == "sensor").unwrap();
    let mut readings = Vec::new();
    for channel in &recorded.channels {
        let series = &channel.series;
        let sensor = series.context[sensor].as_ref().map(|it| format!("@{it}")).unwrap_or_default();
        for next in
            Merged::new([(&recorded.columns, channel.number)]).scan(Period::ALL, |_, _| true)
        {
            let reading = next.unwrap().1;
            let value = match reading.value {
                Value::Number(number) => {
                    format!("{number} {}", series.unit.as_ref().unwrap().1.symbol())
                }
                Value::Text(text) => format!("'{text}'"),
            };
            readings.push(format!("{}{sensor} {} {value}", series.property, reading.time.unwrap()));
        }
    }
    Ok(Read { readings, report, bytes: recorded.columns.bytes().unwrap() })
}

/// Reads a table whole and in the smallest parts, which must make no difference.
#[track_caller]
pub fn both_ways(options: &Options, table: &str) -> Result<Read, String> {
    let whole = try_read(options, table.as_bytes(), Sharing::default());
    assert_eq!(whole, try_read(options, table.as_bytes(), Sharing { threads: 3, part: 1 }));
    whole
}

#[track_caller]
pub fn read(pairs: &str, table: &str) -> Read {
    both_ways(&options(pairs), table).unwrap()
}

#[track_caller]
pub fn refused(pairs: &str, table: &str, part: &str) {
    let refusal = both_ways(&options(pairs), table).unwrap_err();
    assert!(refusal.contains(part), "no {part:?} in:\n{refusal}");
}
