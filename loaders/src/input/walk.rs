//! Files and folders named on a command line.

use super::{Input, Inputs, Unreadable, archive, expand, names, unpack};
use std::fs::File;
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
}

/// The file at `path`, or the Part 21 files and archives under it, in the order of their names.
/// `-` is standard input. `name` replaces a file's name, and goes before those under a folder.
pub fn find(path: &Path, name: Option<&str>) -> Vec<Result<Candidate, Unreadable>> {
    let own_name = match path.file_name() {
        _ if path == "-" => "stdin".into(),
        Some(own) => names::printable(&own.to_string_lossy()),
        None => path.display().to_string(),
    };
    let metadata = path.metadata().ok().filter(|_| path != "-");
    if !metadata.as_ref().is_some_and(std::fs::Metadata::is_dir) {
        let (name, size) =
            (name.map_or(own_name, str::to_owned), metadata.map_or(0, |it| it.len()));
        return vec![Ok(Candidate { name, path: path.into(), size, was_asked_for: true })];
    }
    let found = walk(path, name);
    if found.is_empty() {
        let cause = format!("the folder holds no {} file", names::WANTED);
        return vec![Err(Unreadable::new(&own_name, &path.display().to_string(), cause))];
    }
    found
}

fn walk(folder: &Path, prefix: Option<&str>) -> Vec<Result<Candidate, Unreadable>> {
    let name_of = |path: &Path| {
        let parts = path.strip_prefix(folder).unwrap_or(path).iter().map(|it| it.to_string_lossy());
        let parts: Vec<_> = prefix.map(Into::into).into_iter().chain(parts).collect();
        names::printable(&parts.join("/"))
    };
    let is_wanted = |name: &str| names::is_part21(name) || names::is_archive(name);
    let candidate = |entry: walkdir::Result<DirEntry>| match entry {
        Ok(entry) => {
            let name = name_of(entry.path());
            (entry.file_type().is_file() && is_wanted(&name)).then(|| {
                let size = entry.metadata().map_or(0, |metadata| metadata.len());
                Ok(Candidate { name, path: entry.into_path(), size, was_asked_for: false })
            })
        }
        // A link back to a folder above has no cause and hides nothing; nor does a dead link
        // under another ending.
        Err(error) => {
            let (path, cause) = (error.path().unwrap_or(folder), error.io_error()?);
            let name = name_of(path);
            (cause.kind() != io::ErrorKind::NotFound || is_wanted(&name))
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
    /// The name of its source, or what the names of an archive's sources begin with.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Its size on disk; 0 for a stream.
    pub fn size(&self) -> u64 {
        self.size
    }

    /// Whether its name says that it holds several sources.
    pub fn is_archive(&self) -> bool {
        names::is_archive(&self.path.to_string_lossy())
    }

    /// Opens it. The files of an archive are unpacked one at a time.
    pub fn read(self) -> Inputs {
        let (is_archive, file) = (self.is_archive(), self.path.display().to_string());
        let bytes = if self.path == Path::new("-") {
            unpack::read_stream(io::stdin())
        } else {
            match File::open(&self.path) {
                Ok(zip) if is_archive => {
                    return archive::sources(
                        BufReader::new(zip),
                        self.name,
                        file,
                        self.was_asked_for,
                    );
                }
                opened => opened.and_then(unpack::read_file),
            }
        };
        match bytes {
            Ok(bytes) => expand(Input { name: self.name, file, bytes }),
            Err(error) => Box::new(iter::once(Err(Unreadable::new(&self.name, &file, error)))),
        }
    }
}
