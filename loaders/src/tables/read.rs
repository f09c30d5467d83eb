//! Takes a table through all steps.

use super::choices::Kind;
use super::error::Unreadable;
use super::options::Options;
use super::progress::{Progress, Watch};
use super::readings::{self, Recorded, Sharing};
use super::report::{Log, Report};
use super::rows::Rows;
use super::things::{Mentions, Things};
use super::{kinds, layout};
use crate::arm::Model;
use crate::input;
use crate::part21::Diagnostic;
use std::borrow::Cow;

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
    parse(name, bytes, options, &Watch::NONE)?.finish(options).1
}

/// A table that has been read as far as that is possible without a store.
pub struct Parsed {
    pub(super) name: String,
    content: Content,
}

enum Content {
    Readings(Box<(Recorded, Log)>),
    /// What the rows of other kinds mean depends on the store, cell by cell.
    Bytes(Vec<u8>),
}

/// Does the part of the work that needs no store; [`join`](super::join) does the rest.
pub fn parse(
    name: &str,
    bytes: &[u8],
    options: &Options,
    watch: &Watch<'_>,
) -> Result<Parsed, Vec<Diagnostic>> {
    let progress = &Progress::new(*watch, bytes.len());
    let mut log = Log::new(name, options.skips_invalid());
    let content = unpack(bytes).and_then(|bytes| {
        if options.kind != Kind::Readings {
            return Ok(Content::Bytes(bytes.into_owned()));
        }
        let (sheet, layout) = layout::find(&bytes, options, &mut log)?;
        let recorded =
            readings::read((&sheet, layout), options, (progress, Sharing::default()), &mut log)?;
        Ok(Content::Readings(Box::new((recorded, log.clone()))))
    });
    progress.reach(1, 1);
    Ok(Parsed { name: name.to_owned(), content: content.map_err(|cause| log.refusal(cause))? })
}

fn unpack(bytes: &[u8]) -> Result<Cow<'_, [u8]>, Unreadable> {
    // A workbook is a zip file too, and stays packed.
    if bytes.starts_with(b"PK") {
        return Ok(bytes.into());
    }
    input::unpack(bytes).map_err(|cause| Unreadable(cause.to_string()))
}

impl Parsed {
    /// Makes the table's things, given what `options` know of the store. What it mentions is
    /// returned even if it is refused, as the store's answers may put that right.
    pub(super) fn finish(&self, options: &Options) -> (Mentions, Result<Table, Vec<Diagnostic>>) {
        let mut things = Things::new(&options.known);
        let mut log = Log::new(&self.name, options.skips_invalid());
        let outcome = match &self.content {
            Content::Readings(readings) => {
                log.clone_from(&readings.1);
                kinds::state_readings(&readings.0, options, &mut things, &mut log)
            }
            Content::Bytes(bytes) => {
                layout::find(bytes, options, &mut log).and_then(|(sheet, layout)| {
                    let rows = Rows::survey(&sheet, &layout, options, &mut log)?;
                    kinds::read(&rows, &mut things, &mut log)
                })
            }
        };
        let report = match outcome {
            Ok(()) => log.finish(),
            Err(cause) => Err(log.refusal(cause)),
        };
        (things.mentions, report.map(|report| Table { model: things.model, report }))
    }
}
