//! Readings as the rows of a Parquet file, and back.

use crate::index::Part;
use crate::reading::{Reading, Value};
use bytes::{Buf, Bytes};
use jiff::Timestamp;
use parquet::basic::{Compression, Encoding, ZstdLevel};
use parquet::column::reader::ColumnReaderImpl;
use parquet::data_type::{ByteArray, ByteArrayType, DataType, DoubleType, Int32Type, Int64Type};
use parquet::errors::{ParquetError, Result};
use parquet::file::metadata::{ParquetMetaData, ParquetMetaDataReader, RowGroupMetaData};
use parquet::file::properties::{EnabledStatistics, WriterProperties};
use parquet::file::reader::{ChunkReader, Length, SerializedPageReader};
use parquet::file::writer::{SerializedFileWriter, SerializedRowGroupWriter};
use parquet::schema::parser::parse_message_type;
use std::sync::Arc;

/// Nanoseconds in one column would reach only from 1677 to 2262, so they have one of their own.
const SCHEMA: &str = "message readings {
    required int32 channel;
    optional int64 time (timestamp(micros, true));
    optional int32 nanoseconds;
    optional double number;
    optional binary text (string);
    required int64 origin;
}";

/// The footer's length and a magic word end the file.
const TAIL: usize = 8;

/// Writes a file in memory, one row group at a time.
pub(crate) struct Encoder {
    file: SerializedFileWriter<Vec<u8>>,
    /// Where each row group ends.
    ends: Vec<usize>,
}

impl Encoder {
    pub fn new() -> Result<Self> {
        let mut properties = WriterProperties::builder()
            .set_compression(Compression::ZSTD(ZstdLevel::try_new(1)?))
            // The index has the bounds, for each channel.
            .set_statistics_enabled(EnabledStatistics::None)
            .set_offset_index_disabled(true);
        for rising in ["channel", "time", "origin"] {
            properties = properties
                .set_column_dictionary_enabled(rising.into(), false)
                .set_column_encoding(rising.into(), Encoding::DELTA_BINARY_PACKED);
        }
        let (schema, properties) = (parse_message_type(SCHEMA)?, properties.build());
        let file = SerializedFileWriter::new(Vec::new(), Arc::new(schema), Arc::new(properties))?;
        Ok(Self { file, ends: Vec::new() })
    }

    pub fn row_groups(&self) -> usize {
        self.ends.len()
    }

    /// Writes a row group. `channels` has the channel of each reading.
    pub fn write(&mut self, channels: &[i32], readings: &[Reading]) -> Result<()> {
        let mut group = self.file.next_row_group()?;
        let times = || readings.iter().map(|reading| reading.time);
        let values = || readings.iter().map(|reading| &reading.value);
        write::<Int32Type>(&mut group, channels, None)?;
        write_optional::<Int64Type>(&mut group, times().map(|it| Some(it?.as_microsecond())))?;
        let rest = times().map(|it| Some(it?.subsec_nanosecond() % 1000).filter(|rest| *rest != 0));
        write_optional::<Int32Type>(&mut group, rest)?;
        write_optional::<DoubleType>(&mut group, values().map(Value::number))?;
        let texts = values().map(|value| match value {
            Value::Text(text) => Some(ByteArray::from(&**text)),
            Value::Number(_) => None,
        });
        write_optional::<ByteArrayType>(&mut group, texts)?;
        let origins: Vec<_> = readings.iter().map(|reading| reading.origin as i64).collect();
        write::<Int64Type>(&mut group, &origins, None)?;
        group.close()?;
        self.ends.push(self.file.bytes_written());
        Ok(())
    }

    /// The file, its row groups and its footer.
    pub fn finish(self) -> Result<(Bytes, Vec<Part>, Part)> {
        let file = self.file.into_inner()?;
        let starts = [0].into_iter().chain(self.ends.iter().copied());
        let groups = starts.zip(&self.ends).map(|(start, &end)| Part::of(&file, start..end));
        let groups = groups.collect();
        let footer = Part::of(&file, self.ends.last().copied().unwrap_or(0)..file.len());
        Ok((file.into(), groups, footer))
    }
}

type Group<'a> = SerializedRowGroupWriter<'a, Vec<u8>>;

fn write<T: DataType>(group: &mut Group, values: &[T::T], present: Option<&[i16]>) -> Result<()> {
    let mut column = group.next_column()?.ok_or_else(|| fault("a column too many"))?;
    column.typed::<T>().write_batch(values, present, None)?;
    column.close()
}

fn write_optional<T: DataType>(
    group: &mut Group,
    cells: impl ExactSizeIterator<Item = Option<T::T>>,
) -> Result<()> {
    let (mut values, mut present) = (Vec::new(), Vec::with_capacity(cells.len()));
    for cell in cells {
        present.push(i16::from(cell.is_some()));
        values.extend(cell);
    }
    write::<T>(group, &values, Some(&present))
}

fn fault(cause: impl ToString) -> ParquetError {
    ParquetError::General(cause.to_string())
}

pub(crate) fn decode_footer(footer: &[u8]) -> Result<ParquetMetaData> {
    ParquetMetaDataReader::decode_metadata(&footer[..footer.len().saturating_sub(TAIL)])
}

/// The readings of a row group, whose `bytes` start at `offset` in the file.
pub(crate) fn decode(group: &RowGroupMetaData, offset: u64, bytes: Bytes) -> Result<Vec<Reading>> {
    let window = Arc::new(Window { offset, bytes });
    let mut micros = read::<Int64Type>(group, 1, &window)?;
    let mut nanos = read::<Int32Type>(group, 2, &window)?;
    let mut numbers = read::<DoubleType>(group, 3, &window)?;
    let mut texts = read::<ByteArrayType>(group, 4, &window)?;
    let origins = read::<Int64Type>(group, 5, &window)?.values;
    let mut readings = Vec::with_capacity(origins.len());
    for (row, origin) in origins.enumerate() {
        let time = match micros.take(row) {
            Some(micros) => {
                let fraction = (micros % 1_000_000) as i32 * 1000 + nanos.take(row).unwrap_or(0);
                Some(Timestamp::new(micros / 1_000_000, fraction).map_err(fault)?)
            }
            None => None,
        };
        let value = match numbers.take(row) {
            Some(number) => Value::Number(number),
            None => {
                let text = texts.take(row).ok_or_else(|| fault("a reading has no value"))?;
                Value::Text(text.as_utf8()?.into())
            }
        };
        readings.push(Reading { time, value, origin: origin as u64 });
    }
    Ok(readings)
}

/// A column's values, which leave out its empty cells.
struct Cells<T> {
    values: std::vec::IntoIter<T>,
    present: Vec<i16>,
}

impl<T> Cells<T> {
    /// The value in the next row that is asked for.
    #[inline]
    fn take(&mut self, row: usize) -> Option<T> {
        if self.present.get(row) == Some(&1) { self.values.next() } else { None }
    }
}

fn read<T: DataType>(
    group: &RowGroupMetaData,
    place: usize,
    window: &Arc<Window>,
) -> Result<Cells<T::T>> {
    let column = group.columns().get(place).ok_or_else(|| fault("a column is missing"))?;
    let rows = group.num_rows() as usize;
    let pages = SerializedPageReader::new(Arc::clone(window), column, rows, None)?;
    let mut reader = ColumnReaderImpl::<T>::new(column.column_descr_ptr(), Box::new(pages));
    let (mut values, mut present) = (Vec::new(), Vec::new());
    reader.read_records(rows, Some(&mut present), None, &mut values)?;
    Ok(Cells { values: values.into_iter(), present })
}

/// One row group's bytes, which Parquet's reader addresses by their place in the whole file.
struct Window {
    offset: u64,
    bytes: Bytes,
}

impl Window {
    fn place(&self, start: u64) -> Result<u64> {
        start.checked_sub(self.offset).ok_or_else(|| fault("a page is outside its row group"))
    }
}

impl Length for Window {
    fn len(&self) -> u64 {
        self.offset + self.bytes.remaining() as u64
    }
}

impl ChunkReader for Window {
    type T = bytes::buf::Reader<Bytes>;

    fn get_read(&self, start: u64) -> Result<Self::T> {
        self.bytes.get_read(self.place(start)?)
    }

    fn get_bytes(&self, start: u64, length: usize) -> Result<Bytes> {
        self.bytes.get_bytes(self.place(start)?, length)
    }
}
