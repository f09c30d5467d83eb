//! The flags that say how to read a table.

use crate::commands::load::flags::pairs;
use std::path::Path;
use std::{fs, io};
use stepgraph::{Error, Options};

#[derive(clap::Args)]
#[command(next_help_heading = "What the table means")]
pub struct Meaning {
    /// What a column holds: a field (`iata=id`), or readings (`temp=temperature:degF`). `#3` is the
    /// third column
    #[arg(long, value_name = "HEADER=NAME[:UNIT]")]
    column: Vec<String>,
    /// The column with the times of readings
    #[arg(long, value_name = "HEADER")]
    time_column: Option<String>,
    /// Leave a column out
    #[arg(long, value_name = "HEADER")]
    ignore: Vec<String>,
    /// The observed environment that readings belong to
    #[arg(long, value_name = "ID")]
    environment: Option<String>,
    /// The product that was in that environment, or that the rows are about
    #[arg(long, value_name = "ID")]
    product: Option<String>,
    /// The place that was measured
    #[arg(long, value_name = "ID")]
    location: Option<String>,
    /// The probe that measured
    #[arg(long, value_name = "NAME")]
    sensor: Option<String>,
    /// The environment definition whose limits apply
    #[arg(long, value_name = "ID")]
    definition: Option<String>,
    /// The unit of values that have none
    #[arg(long)]
    unit: Option<String>,
    /// The value of any field in rows that have none, such as `version=B`
    #[arg(long, value_name = "FIELD=VALUE")]
    set: Vec<String>,
}

#[derive(clap::Args)]
#[command(next_help_heading = "How the table is written")]
pub struct Form {
    /// A logger's layout: a TOML file of your own, a built-in one's name, or `none` [default: the
    /// one that the file shows]
    #[arg(long, value_name = "FILE|NAME", value_parser = layout)]
    layout: Option<String>,
    /// When elapsed times begin, such as 2024-03-04T10:00Z
    #[arg(long, value_name = "TIME")]
    start: Option<String>,
    /// The zone of times that have none: UTC, -08:00, Europe/Berlin
    #[arg(long, value_name = "ZONE", allow_hyphen_values = true)]
    timezone: Option<String>,
    /// Which time is meant in the hour that occurs twice: earlier, later or in-order
    #[arg(long, value_name = "WHICH")]
    repeated_hour: Option<String>,
    /// The order in dates such as 03/04/2024: dmy, mdy or ymd
    #[arg(long, value_name = "ORDER")]
    date_order: Option<String>,
    /// The decimal mark: point or comma
    #[arg(long, value_name = "MARK")]
    decimal: Option<String>,
    /// A text that stands for no value, such as ERR or -9999
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    missing: Vec<String>,
    /// A number that looks like a mark for no value, but was measured
    #[arg(long, value_name = "NUMBER", allow_hyphen_values = true)]
    measured: Vec<String>,
    /// The character between cells, or `tab`
    #[arg(long, value_name = "CHARACTER")]
    delimiter: Option<String>,
    /// The encoding of a file that is not UTF-8 or UTF-16, such as windows-1252
    #[arg(long, value_name = "LABEL")]
    encoding: Option<String>,
    /// The workbook's sheet, by name or number
    #[arg(long)]
    sheet: Option<String>,
    /// The row with the columns' names, counted from 1; 0 if there is none
    #[arg(long, value_name = "ROW")]
    header_row: Option<String>,
    /// Leave out bad cells and rows, and store the rest
    #[arg(long)]
    skip_invalid: bool,
}

/// The library takes a layout's text, and reads no file for it.
fn layout(value: &str) -> io::Result<String> {
    let is_file = value.contains(['.', '/']) || Path::new(value).is_file();
    if is_file { fs::read_to_string(value) } else { Ok(value.to_owned()) }
}

pub fn options(kind: &str, meaning: &Meaning, form: &Form) -> Result<Options, Error> {
    let skip_invalid = form.skip_invalid.then(|| "true".to_owned());
    Options::table(kind)?.with(pairs(&[
        ("column", &meaning.column),
        ("time-column", meaning.time_column.as_slice()),
        ("ignore", &meaning.ignore),
        ("environment", meaning.environment.as_slice()),
        ("product", meaning.product.as_slice()),
        ("definition", meaning.definition.as_slice()),
        ("location", meaning.location.as_slice()),
        ("sensor", meaning.sensor.as_slice()),
        ("unit", meaning.unit.as_slice()),
        ("set", &meaning.set),
        ("layout", form.layout.as_slice()),
        ("start", form.start.as_slice()),
        ("measured", &form.measured),
        ("timezone", form.timezone.as_slice()),
        ("repeated-hour", form.repeated_hour.as_slice()),
        ("date-order", form.date_order.as_slice()),
        ("decimal", form.decimal.as_slice()),
        ("missing", &form.missing),
        ("delimiter", form.delimiter.as_slice()),
        ("encoding", form.encoding.as_slice()),
        ("sheet", form.sheet.as_slice()),
        ("header-row", form.header_row.as_slice()),
        ("skip-invalid", skip_invalid.as_slice()),
    ]))
}
