//! Takes a table through all steps.

use super::error::Unreadable;
use super::options::Options;
use super::report::{Log, Report};
use super::things::Things;
use super::{kinds, layout, rows};
use crate::arm::Model;
use crate::input;
use crate::part21::Diagnostic;

/// What a table says, and how it was understood.
#[derive(Debug)]
#[non_exhaustive]
pub struct Table {
    pub(crate) model: Model,
    /// How it was read.
    pub report: Report,
}

/// Reads a table. The result depends on the arguments alone, never on a store or on the machine.
///
/// ```
/// use stepgraph_loaders::tables::{self, Kind, Options};
///
/// let limits = b"Definition;Property;Lower;Upper;Unit\nCOLD;temperature;2,5;8;degC\n";
/// let table = tables::read("limits.csv", limits, &Options::new(Kind::Limits)).unwrap();
/// assert_eq!(table.report.preview, ["row 2: COLD allows temperature from 2.5 to 8 °C"]);
/// ```
pub fn read(name: &str, bytes: &[u8], options: &Options) -> Result<Table, Vec<Diagnostic>> {
    let (things, log) = walk(name, bytes, options);
    Ok(Table { report: log.finish()?, model: things.model })
}

/// How a caller follows a long read, and stops it.
#[derive(Clone, Copy)]
pub struct Watch<'a> {
    /// Whether to give up.
    pub cancel: &'a (dyn Fn() -> bool + Sync),
    /// Is told how many more of the file's bytes have been read. They add up to its length.
    pub read: &'a (dyn Fn(u64) + Sync),
}

impl Watch<'_> {
    /// Nobody is watching.
    pub const NONE: Self = Self { cancel: &|| false, read: &|_| () };
}

/// A table that has been read as far as that is possible without a store.
pub struct Parsed {
    pub(super) name: String,
    pub(super) bytes: Vec<u8>,
}

/// Does the part of the work that needs no store; [`join`](super::join) does the rest.
pub fn parse(
    name: &str,
    bytes: &[u8],
    _: &Options,
    watch: &Watch<'_>,
) -> Result<Parsed, Vec<Diagnostic>> {
    (watch.read)(bytes.len() as u64);
    Ok(Parsed { name: name.to_owned(), bytes: bytes.to_vec() })
}

pub fn walk<'a>(name: &str, bytes: &[u8], options: &'a Options) -> (Things<'a>, Log) {
    let mut log = Log::new(name, options.skip_invalid);
    let mut things = Things::new(&options.known);
    // A workbook is a zip file too, and stays packed.
    let bytes = if bytes.starts_with(b"PK") { Ok(bytes.into()) } else { input::unpack(bytes) };
    let outcome = bytes.map_err(|cause| Unreadable(cause.to_string())).and_then(|bytes| {
        let (sheet, layout) = layout::find(&bytes, options, &mut log)?;
        let rows = rows::Rows::survey(&sheet, &layout, options, &mut log)?;
        kinds::read(&rows, &mut things, &mut log)
    });
    if let Err(cause) = outcome {
        log.refuse(cause);
    }
    (things, log)
}
