//! Where the output goes, and in which format.

use crate::report::usage;
use anyhow::Context as _;
use flate2::Compression;
use flate2::write::GzEncoder;
use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

const BUFFER_BYTES: usize = 1 << 16;

/// Each format's name, and the endings that ask for it.
pub const FORMATS: [(&str, &[&str]); 9] = [
    ("turtle", &["ttl"]),
    ("ntriples", &["nt"]),
    ("nquads", &["nq", "nquads"]),
    ("trig", &["trig"]),
    ("jsonld", &["jsonld", "json"]),
    ("rdfxml", &["rdf", "xml"]),
    ("step", &["stp", "step", "p21"]),
    ("step-arm", &[]),
    ("step-source", &[]),
];

pub enum Target {
    /// For gzipped N-Quads in parts.
    Folder(PathBuf),
    Document(Document),
}

/// A file, or standard output.
pub struct Document(Option<PathBuf>);

/// An output is a folder when it is one already, or when it is for N-Quads and is not named like a file.
pub fn choose<'a>(
    format: Option<&'a str>,
    output: Option<&Path>,
) -> Result<(&'a str, Target), clap::Error> {
    let Some(path) = output.filter(|path| *path != "-") else {
        let format = format.ok_or_else(|| usage("standard output needs a --format"))?;
        return Ok((format, Target::Document(Document(None))));
    };
    let name = path.to_string_lossy().to_ascii_lowercase();
    let ending = name.strip_suffix(".gz").unwrap_or(&name).rsplit_once('.').map_or("", |it| it.1);
    let implied = FORMATS.iter().find(|(_, endings)| endings.contains(&ending)).map(|it| it.0);
    let is_folder = path.is_dir() || name.ends_with(std::path::is_separator);
    match format.or(implied.filter(|_| !is_folder)) {
        None | Some("nquads") if is_folder || implied.is_none() && !path.exists() => {
            Ok(("nquads", Target::Folder(path.into())))
        }
        None => Err(usage("the name of --output does not tell the --format")),
        Some(_) if is_folder => Err(usage("a folder as --output takes N-Quads only")),
        Some(format) => Ok((format, Target::Document(Document::file(path)))),
    }
}

impl Document {
    pub fn file(path: &Path) -> Self {
        Self(Some(path.into()))
    }

    /// A file is replaced only by a whole document, and is gzipped if its name says so.
    pub fn write(
        self,
        content: impl FnOnce(&mut dyn Write) -> anyhow::Result<()>,
    ) -> anyhow::Result<()> {
        let Some(path) = self.0 else { return buffered(io::stdout().lock(), content).map(drop) };
        let failed = || format!("cannot write {}", path.display());
        let is_special = fs::symlink_metadata(&path).is_ok_and(|metadata| !metadata.is_file());
        let draft = if is_special { path.clone() } else { path.with_added_extension("part") };
        let file = File::create(&draft).with_context(failed)?;
        let written = match path.extension().is_some_and(|it| it.eq_ignore_ascii_case("gz")) {
            true => buffered(GzEncoder::new(file, Compression::default()), content)
                .and_then(|encoder| Ok(encoder.finish()?)),
            false => buffered(file, content),
        };
        match written {
            _ if is_special => written.map(drop),
            Ok(_) => fs::rename(&draft, &path).with_context(failed),
            Err(error) => {
                _ = fs::remove_file(&draft);
                Err(error.context(failed()))
            }
        }
    }
}

fn buffered<W: Write>(
    out: W,
    content: impl FnOnce(&mut dyn Write) -> anyhow::Result<()>,
) -> anyhow::Result<W> {
    let mut out = BufWriter::with_capacity(BUFFER_BYTES, out);
    content(&mut out)?;
    Ok(out.into_inner().map_err(io::IntoInnerError::into_error)?)
}
