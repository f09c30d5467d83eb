//! What is measured. Every row also checks that all who do the work give the same result.

mod history;
mod import;
mod loading;
mod parsing;
mod questions;
mod readings;
mod release;
mod rules;
mod scaling;

use crate::lab::Lab;
use crate::report::Line;
use anyhow::Result;

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
pub enum Row {
    /// Part 21 to instances, against ruststep and steputils
    Parse,
    /// `load`, against `oxigraph load` and the bulk loader; triples and bytes for each instance
    Load,
    /// `load --no-geometry`, against ruststep only parsing
    NoGeometry,
    /// Many small files, against one large one
    SmallFiles,
    /// One small file into a store of very many, against a store of one
    OneMoreFile,
    /// From a logger's file to its exceedances, against DuckDB; bytes for each reading
    Import,
    /// The same for ten times the readings, in one file and in many
    ImportScale,
    /// A table with very many columns, against a tenth of them
    ImportWide,
    /// `exposure` of one product, beside the readings of others
    Exposure,
    /// SPARQL over a long log, against the first release
    Sparql,
    /// The first view of a page with a long log
    Pages,
    /// A long log as Parquet and as STEP
    Export,
    /// `compliance` of a fleet that moves, against DuckDB
    Compliance,
    /// `validate --rules` on IFC, against IfcOpenShell; ten times the instances
    Rules,
    /// Loading STEP files and the other questions, against the first release
    Release,
    /// Questions through the server, against SPARQL over the file layer in stock oxigraph
    Questions,
    /// Ten times the data, against the usual size
    Scale,
    /// Peak memory of `load`
    Memory,
    /// `ask` on a small store, as a whole process
    Ask,
    /// Questions a second, with one client and with eight
    Throughput,
}

impl Row {
    pub fn measure(self, lab: &Lab) -> Result<Vec<Line>> {
        match self {
            Self::Parse => parsing::parse(lab),
            Self::Load => loading::load(lab),
            Self::NoGeometry => parsing::no_geometry(lab),
            Self::SmallFiles => loading::small_files(lab),
            Self::OneMoreFile => loading::one_more_file(lab),
            Self::Import => import::against_duckdb(lab),
            Self::ImportScale => import::tenfold(lab),
            Self::ImportWide => import::wide(lab),
            Self::Exposure => readings::beside_others(lab),
            Self::Sparql => readings::sparql(lab),
            Self::Pages => readings::pages(lab),
            Self::Export => readings::export(lab),
            Self::Compliance => history::compliance(lab),
            Self::Rules => rules::against_ifcopenshell(lab),
            Self::Release => release::against_release(lab),
            Self::Questions => questions::against_oxigraph(lab),
            Self::Scale => scaling::tenfold(lab),
            Self::Memory => loading::memory(lab),
            Self::Ask => questions::whole_process(lab),
            Self::Throughput => questions::throughput(lab),
        }
    }
}

/// A count as people say it: `20 k`, `1.05 M`.
fn amount(count: usize) -> String {
    match count {
        ..10_000 => count.to_string(),
        10_000..1_000_000 => format!("{} k", count / 1_000),
        _ => format!("{} M", crate::report::digits(count as f64 / 1e6)),
    }
}
