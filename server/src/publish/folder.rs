//! The site's folder, and the files that are ours in it.

use super::error::PublishError;
use std::collections::BTreeSet;
use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Component, Path, PathBuf};

/// Lists the files that we wrote, so that the next run can take them away and leave all others.
const INVENTORY: &str = ".stepgraph-files";

pub(super) struct Folder {
    root: PathBuf,
    inventory: File,
}

impl Folder {
    /// Clears an earlier site, whose records may no longer be among those chosen.
    pub fn prepare(root: &Path) -> Result<Self, PublishError> {
        let failed = |cause| PublishError::io(root, cause);
        fs::create_dir_all(root).map_err(failed)?;
        match fs::read_to_string(root.join(INVENTORY)) {
            Ok(listed) => clear(root, &listed)?,
            Err(_) if only_hidden_files(root).map_err(failed)? => {}
            Err(_) => return Err(PublishError::Occupied(root.to_owned())),
        }
        Ok(Self {
            root: root.to_owned(),
            inventory: File::create(root.join(INVENTORY)).map_err(failed)?,
        })
    }

    pub fn create(&mut self, name: &str) -> Result<BufWriter<File>, PublishError> {
        let path = self.root.join(name);
        let created = writeln!(self.inventory, "{name}")
            .and_then(|()| path.parent().map_or(Ok(()), fs::create_dir_all))
            .and_then(|()| File::create(&path));
        created.map(BufWriter::new).map_err(|cause| PublishError::io(&path, cause))
    }

    pub fn write(
        &mut self,
        name: &str,
        fill: impl FnOnce(&mut BufWriter<File>) -> io::Result<()>,
    ) -> Result<(), PublishError> {
        let mut file = self.create(name)?;
        fill(&mut file).and_then(|()| file.flush()).map_err(|cause| self.failure(name, cause))
    }

    pub fn failure(&self, name: &str, cause: io::Error) -> PublishError {
        PublishError::io(&self.root.join(name), cause)
    }
}

/// A fresh checkout, with only its `.git`, counts as empty.
fn only_hidden_files(folder: &Path) -> io::Result<bool> {
    let names = fs::read_dir(folder)?.map(|entry| Ok(entry?.file_name()));
    let names = names.collect::<io::Result<Vec<_>>>()?;
    Ok(names.iter().all(|name| name.as_encoded_bytes().starts_with(b".")))
}

fn clear(root: &Path, listed: &str) -> Result<(), PublishError> {
    let is_inside = |name: &&Path| name.components().all(|it| matches!(it, Component::Normal(_)));
    let mut folders = BTreeSet::new();
    for name in listed.lines().filter(|line| !line.is_empty()).map(Path::new).filter(is_inside) {
        match fs::remove_file(root.join(name)) {
            Err(cause) if cause.kind() != io::ErrorKind::NotFound => {
                return Err(PublishError::io(&root.join(name), cause));
            }
            _ => folders.extend(name.ancestors().skip(1).filter(|it| it.parent().is_some())),
        }
    }
    // One that holds a file of the user's stays.
    folders.iter().rev().for_each(|folder| drop(fs::remove_dir(root.join(folder))));
    Ok(())
}
