//! A Parquet file as a sheet: the names of its columns, then its rows, decoded a few at a time.

use super::cell::{Cell, Mark, trim};
use crate::tables::error::{Unreadable, guarded};
use bytes::Bytes;
use jiff::Timestamp;
use jiff::tz::Offset;
use parquet::basic::{ConvertedType, LogicalType, TimeUnit};
use parquet::column::reader::{ColumnReader, ColumnReaderImpl};
use parquet::data_type::DataType;
use parquet::errors::{ParquetError, Result};
use parquet::file::reader::{FileReader, SerializedFileReader};
use parquet::schema::types::{ColumnDescPtr, ColumnDescriptor};
use std::sync::OnceLock;
use std::vec::IntoIter;

const WHAT: &str = "Parquet file";
/// About so many cells are decoded at once.
const CELLS: usize = 8192;

pub struct File {
    reader: SerializedFileReader<Bytes>,
    /// The columns that hold one value for each row, and their places. Lists are left out.
    columns: Vec<(usize, ColumnDescPtr)>,
    /// The number of rows before each group and after the last, the row of names included.
    starts: Vec<usize>,
    damage: OnceLock<Unreadable>,
}

pub struct Cursor<'a> {
    file: &'a File,
    at: usize,
    readers: Vec<ColumnReader>,
    /// For each column, the cells that are decoded and not yet read.
    decoded: Vec<IntoIter<Cell<'static>>>,
}

impl File {
    pub fn open(bytes: &[u8]) -> Result<Self, Unreadable> {
        guarded(WHAT, || {
            let reader = SerializedFileReader::new(Bytes::copy_from_slice(bytes))?;
            let all = reader.metadata().file_metadata().schema_descr().columns().iter().cloned();
            let columns = all.enumerate().filter(|(_, it)| it.max_rep_level() == 0).collect();
            let mut starts = vec![1_usize];
            for group in reader.metadata().row_groups() {
                let rows = usize::try_from(group.num_rows())?;
                starts.push(starts[starts.len() - 1].checked_add(rows).ok_or_else(too_few)?);
            }
            Ok::<_, ParquetError>(Self { reader, columns, starts, damage: OnceLock::new() })
        })
    }

    pub fn rows(&self, from: Mark) -> Cursor<'_> {
        Cursor { file: self, at: from.at, readers: Vec::new(), decoded: Vec::new() }
    }

    pub fn next_group(&self, after: usize) -> Option<Mark> {
        let at = *self.starts.get(self.starts.partition_point(|start| *start <= after))?;
        Some(Mark { at, row: at as u64 })
    }

    pub fn length(&self) -> usize {
        self.starts[self.starts.len() - 1]
    }

    pub fn check(&self) -> Result<(), Unreadable> {
        self.damage.get().cloned().map_or(Ok(()), Err)
    }
}

impl<'a> Cursor<'a> {
    pub fn mark(&self) -> Mark {
        Mark { at: self.at, row: self.at as u64 }
    }

    pub fn next(&mut self, cells: &mut Vec<Cell<'a>>) -> Option<u64> {
        if self.at == 0 {
            cells.extend(self.file.columns.iter().map(|(_, it)| text(it.path().string())));
        } else if self.at >= self.file.length() || self.file.columns.is_empty() {
            return None;
        } else {
            if self.decoded.first().is_none_or(|column| column.len() == 0) {
                let outcome = guarded(WHAT, || self.decode());
                outcome.map_err(|damage| self.file.damage.set(damage)).ok()?;
            }
            cells.extend(self.decoded.iter_mut().map(|it| it.next().unwrap_or_default()));
        }
        self.at += 1;
        Some(self.at as u64)
    }

    fn decode(&mut self) -> Result<()> {
        let File { reader, columns, starts, .. } = self.file;
        let group = starts.partition_point(|start| *start <= self.at) - 1;
        let mut skipped = 0;
        if self.readers.is_empty() || self.at == starts[group] {
            let rows = reader.get_row_group(group)?;
            let readers = columns.iter().map(|(place, _)| rows.get_column_reader(*place));
            self.readers = readers.collect::<Result<_>>()?;
            skipped = self.at - starts[group];
        }
        let count = (starts[group + 1] - self.at).min(CELLS / columns.len() + 1);
        let decoded = self.readers.iter_mut().zip(columns).map(|(reader, (_, column))| {
            Ok(Wanted { column, skipped, count }.read(reader)?.into_iter())
        });
        self.decoded = decoded.collect::<Result<_>>()?;
        Ok(())
    }
}

/// The next cells of a column.
struct Wanted<'a> {
    column: &'a ColumnDescriptor,
    skipped: usize,
    count: usize,
}

impl Wanted<'_> {
    fn read(&self, reader: &mut ColumnReader) -> Result<Vec<Cell<'static>>> {
        let column = self.column;
        match reader {
            ColumnReader::BoolColumnReader(it) => self.cells(it, |truth| text(truth.to_string())),
            ColumnReader::Int32ColumnReader(it) => self.cells(it, |it| whole(column, (*it).into())),
            ColumnReader::Int64ColumnReader(it) => self.cells(it, |it| whole(column, (*it).into())),
            // Spark's timestamps, which are in UTC.
            ColumnReader::Int96ColumnReader(it) => {
                self.cells(it, |it| instant(it.to_nanos().into(), true))
            }
            ColumnReader::FloatColumnReader(it) => self.cells(it, |it| number(it.to_string())),
            ColumnReader::DoubleColumnReader(it) => self.cells(it, |it| number(it.to_string())),
            ColumnReader::ByteArrayColumnReader(it) => {
                self.cells(it, |it| bytes(column, it.data()))
            }
            ColumnReader::FixedLenByteArrayColumnReader(it) => {
                self.cells(it, |it| bytes(column, it.data()))
            }
        }
    }

    fn cells<T: DataType>(
        &self,
        reader: &mut ColumnReaderImpl<T>,
        cell: impl Fn(&T::T) -> Cell<'static>,
    ) -> Result<Vec<Cell<'static>>> {
        let (mut values, mut levels) = (Vec::new(), Vec::new());
        reader.skip_records(self.skipped)?;
        if reader.read_records(self.count, Some(&mut levels), None, &mut values)?.0 < self.count {
            return Err(too_few());
        }
        let (mut values, full) = (values.iter(), self.column.max_def_level());
        let cells = (0..self.count).map(|row| match levels.get(row) {
            Some(level) if *level < full => Cell::default(),
            _ => values.next().map(&cell).unwrap_or_default(),
        });
        Ok(cells.collect())
    }
}

fn too_few() -> ParquetError {
    ParquetError::General("a column has fewer rows than the file says".to_owned())
}

fn text(text: String) -> Cell<'static> {
    Cell { text: text.into(), is_number: false }
}

fn number(text: String) -> Cell<'static> {
    Cell { text: text.into(), is_number: true }
}

fn whole(column: &ColumnDescriptor, value: i128) -> Cell<'static> {
    let nanos = |unit: &TimeUnit| match unit {
        TimeUnit::MILLIS => value * 1_000_000,
        TimeUnit::MICROS => value * 1000,
        TimeUnit::NANOS => value,
    };
    let part = |nanos: i128, format: &str| match Timestamp::from_nanosecond(nanos) {
        Ok(time) => text(time.strftime(format).to_string()),
        Err(_) => text("out of range".to_owned()),
    };
    match (column.logical_type_ref(), column.converted_type()) {
        (_, ConvertedType::DECIMAL) if column.type_scale() > 0 => {
            number(format!("{value}e-{}", column.type_scale()))
        }
        (_, ConvertedType::DECIMAL) => number(value.to_string()),
        (Some(LogicalType::Timestamp(it)), _) => instant(nanos(&it.unit), it.is_adjusted_to_u_t_c),
        (Some(LogicalType::Time(it)), _) => part(nanos(&it.unit), "%T%.f"),
        (_, ConvertedType::TIMESTAMP_MILLIS) => instant(nanos(&TimeUnit::MILLIS), true),
        (_, ConvertedType::TIMESTAMP_MICROS) => instant(nanos(&TimeUnit::MICROS), true),
        (_, ConvertedType::DATE) => part(value * 86_400_000_000_000, "%F"),
        (_, ConvertedType::UINT_32) => number((value as u32).to_string()),
        (_, ConvertedType::UINT_64) => number((value as u64).to_string()),
        _ => number(value.to_string()),
    }
}

/// A timestamp that is not in UTC is a local time, and needs a zone like any other.
fn instant(nanos: i128, is_utc: bool) -> Cell<'static> {
    text(match Timestamp::from_nanosecond(nanos) {
        Ok(time) if is_utc => time.to_string(),
        Ok(time) => Offset::UTC.to_datetime(time).to_string(),
        Err(_) => "out of range".to_owned(),
    })
}

fn bytes(column: &ColumnDescriptor, bytes: &[u8]) -> Cell<'static> {
    match (column.converted_type(), bytes) {
        (ConvertedType::DECIMAL, [first, rest @ ..]) if rest.len() < 16 => {
            let value =
                rest.iter().fold(i128::from(*first as i8), |all, it| all << 8 | i128::from(*it));
            whole(column, value)
        }
        _ => text(trim(&String::from_utf8_lossy(bytes)).into_owned()),
    }
}
