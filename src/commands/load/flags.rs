//! The flags that say how Part 21 is read, for every command that reads it.

use clap::builder::NonEmptyStringValueParser;
use std::path::PathBuf;
use stepgraph::{Error, Options};
use stepgraph_loaders::part21::Encoding;
use stepgraph_loaders::source::Level;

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
    /// The source's name, which is part of its IRIs [default: the file's name, or its path under a folder]
    #[arg(long)]
    name: Option<String>,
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

impl SchemaFlags {
    /// Fails at once on a schema or module that does not compile, not again with every file.
    pub fn options(&self) -> Result<Options, Error> {
        let mut options = Options::default();
        options.source.level = self.level;
        options.source.encoding = self.encoding.map(|encoding| encoding.to_string());
        options.with_schemas(self.schema.as_deref(), &self.modules)
    }
}

impl ReadFlags {
    pub fn options(&self) -> Result<Options, Error> {
        self.schemas.options()?.with(pairs(&[
            ("name", self.name.as_slice()),
            ("namespace", self.namespace.as_slice()),
            ("containment", &self.containment),
            ("no-geometry", &[self.no_geometry.to_string()]),
            ("strict", &[self.strict.to_string()]),
            ("skip-invalid", &[self.skip_invalid.to_string()]),
        ]))
    }
}

/// Each value of each flag, with the flag's name.
pub fn pairs<'a>(flags: &'a [(&str, &[String])]) -> impl Iterator<Item = (&'a str, &'a str)> {
    flags.iter().flat_map(|(flag, values)| values.iter().map(move |value| (*flag, &**value)))
}
