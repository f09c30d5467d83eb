//! Files and folders named on a command line.

use super::found::{Input, Inputs, Unreadable};
use super::names::Wanted;
use super::{archive, bounded, names};
use std::fs::{File, Metadata};
use std::io::{self, BufReader};
use std::iter;
use std::path::{Path, PathBuf};
use walkdir::{DirEntry, WalkDir};

/// A file that has been found and not yet read.
#[derive(Debug)]
pub struct Candidate {
    name: String,
    path: PathBuf,
    size: u64,
    was_asked_for: bool,
    /// Its bytes, if they are not to be read from `path`.
    content: Option<Vec<u8>>,
}

/// The file at `path`, or the `wanted` files under it, in the order of their names.
/// `-` is standard input. `name` replaces a file's name, and goes before those under a folder.
/// `passed_over` gets the other files there.
pub fn find(
    path: &Path,
    name: Option<&str>,
    wanted: Wanted,
    passed_over: &mut Vec<String>,
) -> Vec<Result<Candidate, Unreadable>> {
    let own_name = match path.file_name() {
        _ if path == "-" => "stdin".into(),
        Some(own) => names::printable(&own.to_string_lossy()),
        None => path.display().to_string(),
    };
    let metadata = path.metadata().ok().filter(|_| path != "-");
    if !metadata.as_ref().is_some_and(Metadata::is_dir) {
        let (name, size) =
            (name.map_or(own_name, str::to_owned), metadata.map_or(0, |it| it.len()));
        let (path, content) = (path.into(), None);
        return vec![Ok(Candidate { name, path, size, was_asked_for: true, content })];
    }
    let found = walk(path, name, wanted, passed_over);
    if found.is_empty() {
        let cause = format!("the folder holds no {} file", wanted.endings());
        return vec![Err(Unreadable::new(&own_name, &path.display().to_string(), cause))];
    }
    found
}

fn walk(
    folder: &Path,
    prefix: Option<&str>,
    wanted: Wanted,
    passed_over: &mut Vec<String>,
) -> Vec<Result<Candidate, Unreadable>> {
    let name_of = |path: &Path| {
        let parts = path.strip_prefix(folder).unwrap_or(path).iter().map(|it| it.to_string_lossy());
        let parts: Vec<_> = prefix.map(Into::into).into_iter().chain(parts).collect();
        names::printable(&parts.join("/"))
    };
    let candidate = |entry: walkdir::Result<DirEntry>| match entry {
        Ok(entry) => {
            let name = name_of(entry.path());
            if entry.file_type().is_file() && !wanted.has(&name) && !names::is_hidden(&name) {
                passed_over.push(name.clone());
            }
            (entry.file_type().is_file() && wanted.has(&name)).then(|| {
                let size = entry.metadata().map_or(0, |metadata| metadata.len());
                Ok(Candidate {
                    name,
                    path: entry.into_path(),
                    size,
                    was_asked_for: false,
                    content: None,
                })
            })
        }
        // A link back to a folder above has no cause and hides nothing; nor does a dead link
        // under another ending.
        Err(error) => {
            let (path, cause) = (error.path().unwrap_or(folder), error.io_error()?);
            let name = name_of(path);
            (cause.kind() != io::ErrorKind::NotFound || wanted.has(&name))
                .then(|| Err(Unreadable::new(&name, &path.display().to_string(), cause)))
        }
    };
    let entries = WalkDir::new(folder).follow_links(true).sort_by_file_name().into_iter();
    let is_real = |entry: &DirEntry| {
        entry.depth() == 0 || !names::is_litter(&entry.file_name().to_string_lossy())
    };
    entries.filter_entry(is_real).filter_map(candidate).collect()
}

impl Candidate {
    /// A file that has been read already.
    pub fn in_memory(name: &str, bytes: Vec<u8>) -> Self {
        let (path, size) = (name.into(), bytes.len() as u64);
        Self { name: name.to_owned(), path, size, was_asked_for: true, content: Some(bytes) }
    }

    /// The same, with its bytes read already if they come from a pipe.
    pub fn drained(self) -> Result<Self, Unreadable> {
        if self.path != Path::new("-") && self.path.is_file() {
            return Ok(self);
        }
        let Input { name, file, bytes } = self.read_whole()?;
        Ok(Self { path: file.into(), ..Self::in_memory(&name, bytes) })
    }

    /// The name of its source, or what the names of an archive's sources begin with.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Its size, before any unpacking.
    pub fn size(&self) -> u64 {
        self.size
    }

    /// Whether its name says that it holds several sources.
    pub fn is_archive(&self) -> bool {
        names::is_archive(&self.path.to_string_lossy())
    }

    /// If it is an archive, the files in it that are left out because of their endings.
    pub fn passed_over(&self) -> Vec<String> {
        let paths = match &self.content {
            Some(bytes) if archive::is_zip(bytes) => archive::passed_over(io::Cursor::new(bytes)),
            None if self.is_archive() => File::open(&self.path)
                .map(|zip| archive::passed_over(BufReader::new(zip)))
                .unwrap_or_default(),
            _ => Vec::new(),
        };
        paths.into_iter().map(|path| format!("{}/{path}", self.name)).collect()
    }

    /// Opens it. The files of an archive are unpacked one at a time.
    pub fn read(self) -> Inputs {
        if self.is_archive()
            && self.content.is_none()
            && let Ok(zip) = File::open(&self.path)
        {
            let file = self.path.display().to_string();
            return archive::sources(BufReader::new(zip), self.name, file, self.was_asked_for);
        }
        self.read_whole().map_or_else(|it| Box::new(iter::once(Err(it))) as Inputs, archive::expand)
    }

    /// Its bytes as they are, even if it is a zip file, as a workbook is.
    pub fn read_whole(self) -> Result<Input, Unreadable> {
        let (name, file) = (self.name, self.path.display().to_string());
        let bytes = match self.content {
            Some(bytes) => Ok(bytes),
            None if file == "-" => bounded::read_stream(io::stdin()),
            None => File::open(&self.path).and_then(bounded::read_file),
        };
        let bytes = bytes.map_err(|cause| Unreadable::new(&name, &file, cause))?;
        Ok(Input { name, file, bytes })
    }
}
