//! The flags that say how Part 21 is read, for every command that reads it.

use clap::builder::NonEmptyStringValueParser;
use std::path::PathBuf;
use stepgraph_loaders::part21::Encoding;
use stepgraph_loaders::source::{self, Level, Options, Setup};

/// What decides the meaning of a file's bytes.
#[derive(clap::Args)]
pub struct SchemaFlags {
    /// An EXPRESS long form that names the parameters of entities beyond the built-in ones
    #[arg(long, value_name = "FILE.exp")]
    schema: Option<PathBuf>,
    /// A folder with a further module: arm.exp, mim.exp and *.rules (may be repeated)
    #[arg(long = "module", value_name = "DIR")]
    modules: Vec<PathBuf>,
    /// Read the instances at this level, whatever FILE_SCHEMA says
    #[arg(long, value_name = "mim|arm|other")]
    level: Option<Level>,
    /// The encoding of raw text, such as windows-1251, gbk or shift_jis [default: UTF-8, else a guess]
    #[arg(long)]
    encoding: Option<Encoding>,
}

/// Those, and what decides the graphs.
#[derive(clap::Args)]
pub struct ReadFlags {
    #[command(flatten)]
    schemas: SchemaFlags,
    /// Keep these files' products, classes and locations apart from others with the same ids
    #[arg(long, value_name = "NAME", value_parser = NonEmptyStringValueParser::new())]
    namespace: Option<String>,
    /// A further name of location relationships that means "contains" (may be repeated)
    #[arg(long, value_name = "NAME")]
    containment: Vec<String>,
    /// Leave shapes, topology and presentation out of the file layer
    #[arg(long)]
    no_geometry: bool,
    /// Refuse a file that gives any warning
    #[arg(long)]
    strict: bool,
    /// Leave out instances with broken syntax, and list them, in place of refusing the file
    #[arg(long)]
    skip_invalid: bool,
}

/// The flags, checked, with the files that they name.
#[derive(Clone)]
pub struct Reading {
    pub options: Options,
    files: Vec<(String, Vec<u8>)>,
}

impl SchemaFlags {
    /// Fails at once on a schema or module that does not compile, not again with every file.
    pub fn check(&self) -> anyhow::Result<Reading> {
        let mut options = Options::default();
        options.level = self.level;
        options.encoding = self.encoding.map(|encoding| encoding.to_string());
        let files = source::read_attachments(self.schema.as_deref(), &self.modules)?;
        let reading = Reading { options, files };
        if !reading.files.is_empty() {
            Setup::compile(&reading.attachments())?;
        }
        Ok(reading)
    }
}

impl ReadFlags {
    pub fn check(&self) -> anyhow::Result<Reading> {
        let mut reading = self.schemas.check()?;
        let options = &mut reading.options;
        options.namespace.clone_from(&self.namespace);
        options.containment.clone_from(&self.containment);
        options.containment.sort();
        options.containment.dedup();
        options.no_geometry = self.no_geometry;
        options.strict = self.strict;
        options.skip_invalid = self.skip_invalid;
        Ok(reading)
    }
}

impl Reading {
    pub fn attachments(&self) -> Vec<(&str, &[u8])> {
        self.files.iter().map(|(name, bytes)| (name.as_str(), bytes.as_slice())).collect()
    }
}
