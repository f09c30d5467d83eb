//! How files are read and stored, set by the names that all front ends share.

use crate::Error;
use std::path::{Path, PathBuf};
use stepgraph_loaders::part21::Encoding;
use stepgraph_loaders::source::{self, Setup};
use stepgraph_loaders::tables;
use stepgraph_store::{Attachment, IfTaken, Source};

const STEM: &str = "{stem}";

/// How files are read and stored. The default is for Part 21 files.
///
/// ```
/// let mut options = stepgraph_repository::Options::table("readings")?;
/// options.set("environment", "SEA-2010")?.set("replace", "true")?;
/// assert!(options.set("timezone", "Mars/Olympus").is_err());
/// # Ok::<(), stepgraph_repository::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Options {
    pub(crate) name: Option<String>,
    pub(crate) replace: bool,
    pub(crate) dry_run: bool,
    /// What is stored with each source.
    #[doc(hidden)]
    pub source: source::Options,
    attachments: Vec<Attachment>,
    /// The options whose values depend on the file.
    patterns: Vec<(String, String)>,
}

impl Options {
    /// For tables of a kind: `readings`, `limits`, `locations` and so on.
    pub fn table(kind: &str) -> Result<Self, Error> {
        let mut options = Self::default();
        options.source.table = Some(tables::Options::new(kind.parse().map_err(Error::usage)?));
        Ok(options)
    }

    /// Sets an option by the name of its flag in `stepgraph load` or `import`, with `-` or `_`
    /// between words. A switch takes `true` or `false`. No option makes this read a file.
    ///
    /// For tables, `{stem}` in a value stands for each file's name without its folder and ending.
    pub fn set(&mut self, name: &str, value: &str) -> Result<&mut Self, Error> {
        let (name, source) = (&*name.replace('_', "-"), &mut self.source);
        let wrong = |cause: String| Error::option(name, cause);
        let text = Some(value.to_owned()).filter(|text| !text.is_empty());
        match name {
            _ if source.table.is_some() && value.contains(STEM) => {
                self.patterns.push((name.to_owned(), value.to_owned()));
            }
            "name" if value.trim().is_empty() || value.contains(char::is_control) => {
                return Err(wrong("a source's name is printable text, and not empty".into()));
            }
            "name" => self.name = text,
            "replace" => self.replace = switch(name, value)?,
            "namespace" => source.namespace = text,
            "dry-run" if source.table.is_some() => self.dry_run = switch(name, value)?,
            _ if let Some(table) = &mut source.table => table.try_set(name, value)?,
            "encoding" => {
                let encoding = text.map(|label| label.parse::<Encoding>()).transpose();
                source.encoding = encoding.map_err(wrong)?.map(|it| it.to_string());
            }
            "containment" => {
                source.containment.extend(text);
                source.containment.sort();
                source.containment.dedup();
            }
            "level" => source.level = Some(value.parse().map_err(wrong)?),
            "no-geometry" => source.no_geometry = switch(name, value)?,
            "strict" => source.strict = switch(name, value)?,
            "skip-invalid" => source.skip_invalid = switch(name, value)?,
            _ => return Err(Error::usage(format!("'{name}' is not an option for Part 21 files"))),
        }
        Ok(self)
    }

    /// [`set`](Self::set) for each name and value.
    pub fn with<'a>(
        mut self,
        pairs: impl IntoIterator<Item = (&'a str, &'a str)>,
    ) -> Result<Self, Error> {
        pairs.into_iter().try_for_each(|(name, value)| self.set(name, value).map(drop))?;
        Ok(self)
    }

    /// Reads an EXPRESS long form and the folders of further modules, to be kept with each source.
    /// Fails if they cannot be read or compiled.
    pub fn with_schemas(
        mut self,
        schema: Option<&Path>,
        modules: &[PathBuf],
    ) -> Result<Self, Error> {
        let files = source::read_attachments(schema, modules).map_err(Error::input)?;
        self.attachments = files.into_iter().map(|it| Attachment::new(it.0, it.1)).collect();
        if !self.attachments.is_empty() {
            self.setup()?;
        }
        Ok(self)
    }

    /// The schemas and modules, compiled.
    #[doc(hidden)]
    pub fn setup(&self) -> Result<Setup, Error> {
        Ok(Setup::compile(&self.attachments())?)
    }

    /// The files of the schemas and modules.
    #[doc(hidden)]
    pub fn attachments(&self) -> Vec<(&str, &[u8])> {
        named_bytes(&self.attachments)
    }

    /// The options for one file, with `{stem}` filled in. The name is set only if it is a pattern.
    pub(crate) fn for_file(&self, file: &str) -> Result<Self, Error> {
        let file = Path::new(file);
        let is_gzip = file.extension().is_some_and(|it| it.eq_ignore_ascii_case("gz"));
        let plain = if is_gzip { file.with_extension("") } else { file.to_owned() };
        let stem = plain.file_stem().unwrap_or_default().to_string_lossy();
        let mut options = Self { name: None, patterns: Vec::new(), ..self.clone() };
        for (name, value) in &self.patterns {
            options.set(name, &value.replace(STEM, &stem))?;
        }
        match options.patterns.first() {
            Some((name, _)) => Err(Error::option(name, format!("a file's name holds {STEM}"))),
            None => Ok(options),
        }
    }

    pub(crate) fn if_taken(&self) -> IfTaken {
        if self.replace { IfTaken::Replace } else { IfTaken::Refuse }
    }

    pub(crate) fn source_of(&self, name: String, bytes: Vec<u8>) -> Source {
        let mut source = Source::new(name, bytes);
        source.options = serde_json::json!(self.source);
        source.attachments.clone_from(&self.attachments);
        source
    }
}

/// Attachments as the loaders take them.
pub(crate) fn named_bytes<'a>(
    files: impl IntoIterator<Item = &'a Attachment>,
) -> Vec<(&'a str, &'a [u8])> {
    files.into_iter().map(|file| (file.name(), file.bytes())).collect()
}

pub(crate) fn switch(name: &str, value: &str) -> Result<bool, Error> {
    match value {
        "" | "true" | "1" => Ok(true),
        "false" | "0" => Ok(false),
        _ => Err(Error::option(name, format!("it takes true or false, not '{value}'"))),
    }
}
