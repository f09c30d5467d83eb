//! All readings as one flat Parquet table, written a row group at a time.

use crate::Error;
use crate::logs::{Log, Named, Unit};
use parquet::basic::{Compression, Encoding, ZstdLevel};
use parquet::data_type::{ByteArray, ByteArrayType, DataType, DoubleType, Int64Type};
use parquet::errors::ParquetError;
use parquet::file::properties::WriterProperties;
use parquet::file::writer::{SerializedFileWriter, SerializedRowGroupWriter};
use parquet::schema::parser::parse_message_type;
use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, Write};
use std::rc::Rc;
use stepgraph_series::{Period, Reading, Recording, Value};

/// Spark reads no nanoseconds.
const SCHEMA: &str = "message readings {
    optional binary environment (string);
    optional binary property (string);
    optional int64 time (timestamp(micros, true));
    optional double value;
    optional binary text (string);
    optional binary unit (string);
    optional double si_value;
    optional binary si_unit (string);
    optional binary product (string);
    optional binary version (string);
    optional binary location (string);
    optional binary definition (string);
    optional binary definition_version (string);
    optional binary sensor (string);
    optional binary source (string);
}";

/// Some 25 MB while it is gathered.
const ROW_GROUP: usize = 250_000;

/// The cells that a run of rows shares, in the order of the schema's columns.
type Labels = [Option<ByteArray>; 11];

struct Row {
    labels: Rc<Labels>,
    reading: Reading,
    si_value: Option<f64>,
}

/// Writes the table, and gives what its reader should know.
pub(crate) fn write(logs: &[Log], out: &mut dyn Write) -> Result<Vec<String>, Error> {
    let mut table = Table::new(out).map_err(io::Error::other)?;
    let (mut repeated, mut rounded) = (BTreeSet::new(), false);
    // Sources that overlap state a reading twice. It has one row, with the first of their names.
    let mut runs = BTreeMap::<_, Vec<(&Log, &Recording)>>::new();
    for log in logs {
        let combinations = combinations(log);
        repeated.extend((combinations.len() > 1).then_some(&*log.series.environment.id));
        for (named, (recording, unit)) in
            combinations.iter().flat_map(|it| log.recordings.iter().map(move |one| (*it, one)))
        {
            let series = &log.series;
            let key = (&series.environment, &series.property_key, named, &series.sensor, unit);
            runs.entry(key).or_default().push((log, recording));
        }
    }
    for ((_, _, named, _, unit), members) in runs {
        let labels = members.iter().map(|(log, it)| Rc::new(labels(log, named, unit.as_ref(), it)));
        let (labels, mut previous): (Vec<_>, Option<Reading>) = (labels.collect(), None);
        for next in Recording::merge(members.iter().map(|it| it.1)).scan(Period::ALL, |_, _| true) {
            let (place, reading) = next?;
            if previous.replace(reading.clone()).is_some_and(|it| it.repeats(&reading)) {
                continue;
            }
            rounded |= reading.time.is_some_and(|time| time.subsec_nanosecond() % 1000 != 0);
            let si_value = members[place].1.channel().scale.zip(reading.value.number());
            let si_value = si_value.map(|(scale, number)| scale.to_si(number));
            table.push(Row { labels: Rc::clone(&labels[place]), reading, si_value })?;
        }
    }
    table.finish()?;
    let notes = [
        (logs.is_empty(), "there are no readings".to_owned()),
        (rounded, "times are cut to microseconds".to_owned()),
        (
            !repeated.is_empty(),
            format!(
                "a reading that names several products, places or definitions has a row for each, in: {}",
                Vec::from_iter(repeated).join(", ")
            ),
        ),
    ];
    Ok(notes.into_iter().filter(|note| note.0).map(|note| note.1).collect())
}

/// Each product, location and definition that a log's readings are listed under.
fn combinations(log: &Log) -> Vec<[Option<&Named>; 3]> {
    let [products, locations, definitions] =
        [&log.series.products, &log.series.locations, &log.definitions].map(|all| {
            all.iter().map(Some).chain(all.is_empty().then_some(None)).collect::<Vec<_>>()
        });
    let mut all = Vec::new();
    for (&product, &location) in
        products.iter().flat_map(|it| locations.iter().map(move |at| (it, at)))
    {
        all.extend(definitions.iter().map(|&definition| [product, location, definition]));
    }
    all
}

fn labels(
    log: &Log,
    named: [Option<&Named>; 3],
    unit: Option<&Unit>,
    recording: &Recording,
) -> Labels {
    let [product, location, definition] = named;
    let cells = [
        Some(&log.series.environment.id),
        Some(&log.property),
        unit.map(|it| &it.symbol),
        unit.filter(|_| recording.channel().scale.is_some()).map(|it| &it.dimension),
        product.map(|it| &it.id),
        product.and_then(|it| it.version.as_ref()),
        location.map(|it| &it.id),
        definition.map(|it| &it.id),
        definition.and_then(|it| it.version.as_ref()),
        log.series.sensor.as_ref(),
        Some(&log.source),
    ];
    cells.map(|cell| cell.map(|text| text.as_str().into()))
}

/// The Parquet writer needs a stream that it can send to other threads, so it writes to a buffer,
/// which is emptied after each row group.
struct Table<'a> {
    file: SerializedFileWriter<Vec<u8>>,
    rows: Vec<Row>,
    out: &'a mut dyn Write,
}

impl<'a> Table<'a> {
    fn new(out: &'a mut dyn Write) -> Result<Self, ParquetError> {
        let properties = WriterProperties::builder()
            .set_compression(Compression::ZSTD(ZstdLevel::try_new(1)?))
            .set_column_dictionary_enabled("time".into(), false)
            .set_column_encoding("time".into(), Encoding::DELTA_BINARY_PACKED);
        let schema = parse_message_type(SCHEMA)?.into();
        let file = SerializedFileWriter::new(Vec::new(), schema, properties.build().into())?;
        Ok(Self { file, rows: Vec::new(), out })
    }

    fn push(&mut self, row: Row) -> io::Result<()> {
        self.rows.push(row);
        if self.rows.len() == ROW_GROUP {
            self.write_row_group().map_err(io::Error::other)?;
            self.file.flush()?;
            self.out.write_all(&std::mem::take(self.file.inner_mut()))?;
        }
        Ok(())
    }

    fn finish(mut self) -> io::Result<()> {
        if !self.rows.is_empty() {
            self.write_row_group().map_err(io::Error::other)?;
        }
        self.out.write_all(&self.file.into_inner().map_err(io::Error::other)?)
    }

    fn write_row_group(&mut self) -> Result<(), ParquetError> {
        let (mut group, rows) = (self.file.next_row_group()?, &self.rows);
        let labels = |group: &mut Group, mut places: std::ops::Range<usize>| {
            places.try_for_each(|at| {
                column::<ByteArrayType>(group, rows, |row| row.labels[at].clone())
            })
        };
        labels(&mut group, 0..2)?;
        column::<Int64Type>(&mut group, rows, |row| Some(row.reading.time?.as_microsecond()))?;
        column::<DoubleType>(&mut group, rows, |row| row.reading.value.number())?;
        column::<ByteArrayType>(&mut group, rows, |row| match &row.reading.value {
            Value::Text(text) => Some((&**text).into()),
            Value::Number(_) => None,
        })?;
        labels(&mut group, 2..3)?;
        column::<DoubleType>(&mut group, rows, |row| row.si_value)?;
        labels(&mut group, 3..11)?;
        group.close()?;
        self.rows.clear();
        Ok(())
    }
}

type Group<'a> = SerializedRowGroupWriter<'a, Vec<u8>>;

fn column<T: DataType>(
    group: &mut Group,
    rows: &[Row],
    cell: impl Fn(&Row) -> Option<T::T>,
) -> Result<(), ParquetError> {
    let (mut values, mut present) = (Vec::new(), Vec::with_capacity(rows.len()));
    for cell in rows.iter().map(cell) {
        present.push(i16::from(cell.is_some()));
        values.extend(cell);
    }
    let mut column =
        group.next_column()?.ok_or(ParquetError::General("a column too many".into()))?;
    column.typed::<T>().write_batch(&values, Some(&present), None)?;
    column.close()
}
