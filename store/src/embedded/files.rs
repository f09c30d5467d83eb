//! Durable files, and places within them.

use crate::error::{At, Error};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, BufWriter, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

/// Starts the name of a file that is not yet whole. Any that a writer finds are swept.
pub(super) const DRAFT: &str = "draft-";

/// A run of bytes in a numbered file.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(super) struct Extent {
    pub file: u64,
    pub offset: u64,
    pub length: u64,
}

/// A folder of numbered files, each written once from start to end.
#[derive(Clone)]
pub(super) struct NumberedFiles {
    pub folder: PathBuf,
    pub extension: &'static str,
}

impl NumberedFiles {
    pub fn path(&self, number: u64) -> PathBuf {
        self.folder.join(format!("{number:08}.{}", self.extension))
    }

    /// The numbers of the files that exist.
    pub fn numbers(&self) -> Vec<u64> {
        let number =
            |name: String| name.strip_suffix(self.extension)?.strip_suffix('.')?.parse().ok();
        names_in(&self.folder).into_iter().filter_map(number).collect()
    }

    pub fn create(&self, number: u64) -> Result<Appender, Error> {
        fs::create_dir_all(&self.folder).at(&self.folder)?;
        let path = self.path(number);
        let file = BufWriter::with_capacity(1 << 18, File::create(&path).at(&path)?);
        Ok(Appender { file, path, number, length: 0 })
    }

    pub fn read(&self, extent: Extent) -> Result<Vec<u8>, Error> {
        let path = self.path(extent.file);
        File::open(&path).and_then(|file| read_at(&file, extent.offset, extent.length)).at(&path)
    }

    /// Deletes the files that nothing refers to. One that stays is tried again next time.
    pub fn sweep(&self, is_used: impl Fn(u64) -> bool) {
        for number in self.numbers().into_iter().filter(|&number| !is_used(number)) {
            let _ = fs::remove_file(self.path(number));
        }
    }
}

/// One file of a [`NumberedFiles`], being written.
pub(super) struct Appender {
    file: BufWriter<File>,
    path: PathBuf,
    pub number: u64,
    pub length: u64,
}

impl Appender {
    pub fn append(&mut self, bytes: &[u8]) -> Result<Extent, Error> {
        self.file.write_all(bytes).at(&self.path)?;
        let extent = Extent { file: self.number, offset: self.length, length: bytes.len() as u64 };
        self.length += extent.length;
        Ok(extent)
    }

    /// Puts the file's content safely on disk.
    pub fn sync_data(&mut self) -> Result<(), Error> {
        self.file.flush().and_then(|()| self.file.get_ref().sync_data()).at(&self.path)
    }

    /// Puts the file, and its name, safely on disk.
    pub fn finish(mut self) -> Result<(), Error> {
        self.sync_data()?;
        sync_parent(&self.path)
    }
}

pub(super) fn read_at(mut file: &File, offset: u64, length: u64) -> io::Result<Vec<u8>> {
    file.seek(SeekFrom::Start(offset))?;
    let mut bytes = Vec::with_capacity(length.min(1 << 26) as usize);
    if file.take(length).read_to_end(&mut bytes)? as u64 != length {
        return Err(io::Error::new(io::ErrorKind::UnexpectedEof, "the file is cut short"));
    }
    Ok(bytes)
}

/// The names in a folder; none if it cannot be read.
pub(super) fn names_in(folder: &Path) -> Vec<String> {
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    entries.map(|entry| entry.file_name().to_string_lossy().into_owned()).collect()
}

/// Replaces a file so that a crash leaves the old content or the new.
pub(super) fn write_whole(path: &Path, bytes: &[u8]) -> Result<(), Error> {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let draft = path.with_file_name(format!("{DRAFT}{name}"));
    let written = File::create(&draft)
        .and_then(|mut file| file.write_all(bytes).and_then(|()| file.sync_data()))
        .and_then(|()| fs::rename(&draft, path));
    if written.is_err() {
        let _ = fs::remove_file(&draft);
    }
    written.at(path)?;
    sync_parent(path)
}

pub(super) fn sync_parent(path: &Path) -> Result<(), Error> {
    let parent = path.parent().filter(|parent| !parent.as_os_str().is_empty());
    sync_folder(parent.unwrap_or(Path::new(".")))
}

pub(super) fn sync_folder(folder: &Path) -> Result<(), Error> {
    // Other systems cannot open a folder as a file.
    if cfg!(unix) {
        File::open(folder).and_then(|folder| folder.sync_all()).at(folder)?;
    }
    Ok(())
}

/// Copies the bytes into a file of its own, which shares nothing with the original.
pub(super) fn copy_durably(from: &Path, to: &Path) -> Result<(), Error> {
    let mut original = File::open(from).at(from)?;
    let mut copy = File::create(to).at(to)?;
    io::copy(&mut original, &mut copy).and_then(|_| copy.sync_data()).at(to)
}

/// One JSON value on each line.
pub(super) fn json_lines<T: Serialize>(items: impl IntoIterator<Item = T>) -> Vec<u8> {
    let mut text = Vec::new();
    for item in items {
        serde_json::to_writer(&mut text, &item).expect("plain data should serialize");
        text.push(b'\n');
    }
    text
}

pub(super) fn parse_lines<T: DeserializeOwned>(text: &[u8]) -> serde_json::Result<Vec<T>> {
    serde_json::Deserializer::from_slice(text).into_iter().collect()
}

/// A file's first line, without reading the rest.
pub(super) fn first_line(path: &Path) -> io::Result<Vec<u8>> {
    let mut line = Vec::new();
    BufReader::new(File::open(path)?.take(1 << 20)).read_until(b'\n', &mut line)?;
    Ok(line)
}

/// A text's first line, and the rest.
pub(super) fn split_head(text: &[u8]) -> (&[u8], &[u8]) {
    text.split_at(text.iter().position(|&byte| byte == b'\n').map_or(text.len(), |end| end + 1))
}
