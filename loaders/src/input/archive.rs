//! Zip archives.

use super::bounded::{bounded, check_size, damaged};
use super::found::{Input, Inputs, Unreadable};
use super::names::Wanted;
use super::{names, repeated};
use std::collections::HashSet;
use std::io::{self, Cursor, Read, Seek};
use std::iter;
use zip::ZipArchive;
use zip::result::ZipError;

pub(super) fn is_zip(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"PK\x05\x06")
}

/// The sources in some bytes: those of an archive, or else the input itself.
pub(super) fn expand(input: Input) -> Inputs {
    if !is_zip(&input.bytes) || is_one_compressed_file(&input) {
        return Box::new(iter::once(Ok(input)));
    }
    sources(Cursor::new(input.bytes), input.name, input.file, true)
}

fn is_one_compressed_file(input: &Input) -> bool {
    let archive = || ZipArchive::new(Cursor::new(&input.bytes));
    names::is_part21(&input.name) && archive().is_ok_and(|it| only_entry(&it).is_some())
}

/// The Part 21 files of an archive. One that has none is an error only if it `was_asked_for`.
pub(super) fn sources(
    stream: impl Read + Seek + Send + 'static,
    name: String,
    file: String,
    was_asked_for: bool,
) -> Inputs {
    let failure = |cause: String| Box::new(iter::once(Err(Unreadable::new(&name, &file, cause))));
    let (mut archive, repeated) = match open(stream) {
        Ok(opened) => opened,
        Err(error) => return failure(error.to_string()),
    };
    let mut entries = files(&archive);
    entries.retain(|(path, _)| Wanted::Part21.has(path));
    if entries.is_empty() && was_asked_for {
        return failure(format!("the archive holds no {} file", names::WANTED));
    }
    Box::new(entries.into_iter().map(move |(path, index)| {
        let (name, file) = (format!("{name}/{path}"), format!("{file}/{path}"));
        let bytes = match names::is_archive(&path) {
            true => Err(io::Error::other("an archive within an archive is not opened")),
            false => read_entry(&mut archive, index, &repeated),
        };
        let bytes = bytes.map_err(|error| Unreadable::new(&name, &file, error))?;
        Ok(Input { name, file, bytes })
    }))
}

/// The content of a `.stpZ` or `.ifcZIP` file.
pub(super) fn only_file(bytes: &[u8]) -> io::Result<Vec<u8>> {
    let (mut archive, repeated) = open(Cursor::new(bytes))?;
    let index = only_entry(&archive).ok_or_else(|| {
        io::Error::other(format!("the archive does not hold exactly one {} file", names::WANTED))
    })?;
    read_entry(&mut archive, index, &repeated)
}

/// The paths of the files in an archive that are no sources, because of their endings.
pub(super) fn passed_over(stream: impl Read + Seek) -> Vec<String> {
    let paths =
        ZipArchive::new(stream).iter().flat_map(files).map(|(path, _)| path).collect::<Vec<_>>();
    paths.into_iter().filter(|path| !Wanted::Part21.has(path)).collect()
}

/// An archive, and the raw names that it has more than once.
fn open<S: Read + Seek>(mut stream: S) -> io::Result<(ZipArchive<S>, HashSet<Vec<u8>>)> {
    let start = ZipArchive::new(&mut stream).map_err(explain)?.central_directory_start();
    let repeated = repeated::names(&mut stream, start).map_err(damaged)?;
    Ok((ZipArchive::new(stream).map_err(explain)?, repeated))
}

fn only_entry(archive: &ZipArchive<impl Read + Seek>) -> Option<usize> {
    let mut files = files(archive);
    if files.len() > 1 {
        files.retain(|(path, _)| names::is_part21(path));
    }
    if let [(_, index)] = files[..] { Some(index) } else { None }
}

/// Safe paths and indexes, in the order of the paths.
fn files(archive: &ZipArchive<impl Read + Seek>) -> Vec<(String, usize)> {
    let file = |index| {
        // An entry whose name cannot be decoded is still told of.
        let written =
            archive.name_for_index(index)?.unwrap_or_else(|_| format!("entry {index}").into());
        let path = names::relative(&written);
        let is_file = !written.ends_with(['/', '\\']) && !path.split('/').any(names::is_litter);
        is_file.then_some((path, index))
    };
    let mut files: Vec<_> = (0..archive.len()).filter_map(file).collect();
    files.sort();
    files
}

fn read_entry(
    archive: &mut ZipArchive<impl Read + Seek>,
    index: usize,
    repeated: &HashSet<Vec<u8>>,
) -> io::Result<Vec<u8>> {
    bounded(|limit, out| {
        let entry = archive.by_index(index).map_err(explain)?;
        if repeated.contains(entry.name_raw()) {
            let cause =
                "the archive has several entries of this name; unpack them under different names";
            return Err(io::Error::other(cause));
        }
        check_size(entry.size())?;
        io::copy(&mut entry.take(limit), out).map_err(damaged)
    })
}

fn explain(error: ZipError) -> io::Error {
    match error {
        ZipError::Io(_) | ZipError::InvalidArchive(_) => damaged(error),
        _ => io::Error::other(format!("{error}; unpack it first")),
    }
}
