//! The scratch folder, the sizes, and the stores that several rows use.

use crate::generate::fleet;
use crate::measure::{Run, agree};
use anyhow::{Context, Result};
use std::cell::{Cell, OnceCell};
use std::ffi::OsStr;
use std::fs;
use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::process::Command;
use tempfile::TempDir;
use walkdir::WalkDir;

/// How much data the rows work on.
#[derive(Clone, Copy)]
pub struct Scale {
    pub parse_bytes: usize,
    pub cad_bytes: usize,
    pub ifc_bytes: usize,
    /// In one depot, the usual size: a little over a million quads.
    pub individuals: usize,
    pub small_files: usize,
    pub readings: usize,
    /// How often a question is asked.
    pub requests: usize,
}

impl Scale {
    pub const FULL: Self = Self {
        parse_bytes: 8_000_000,
        cad_bytes: 100_000_000,
        ifc_bytes: 3_000_000,
        individuals: 1_000,
        small_files: 1_000,
        readings: 1_000_000,
        requests: 41,
    };
    pub const QUICK: Self = Self {
        parse_bytes: 160_000,
        cad_bytes: 2_000_000,
        ifc_bytes: 60_000,
        individuals: 25,
        small_files: 20,
        readings: 20_000,
        requests: 3,
    };
}

/// Depots, and the store that one `load` made of them.
pub struct Fleet {
    pub files: Vec<PathBuf>,
    pub store: PathBuf,
    pub instances: usize,
    pub load: Run,
    pub first_read: Run,
}

/// What the table calls the first release.
pub const RELEASE: &str = "a073e7e";

/// A build of stepgraph.
pub struct Program(pub PathBuf);

impl Program {
    pub fn on(&self, store: &Path, args: &[&str]) -> Command {
        let mut command = Command::new(&self.0);
        command.arg("--store").arg(store).args(args);
        command
    }

    /// Loads files, which must give no warning and have so many instances.
    pub fn load(&self, store: &Path, args: &[impl AsRef<OsStr>], instances: usize) -> Result<Run> {
        let run = Run::of(self.on(store, &["load", "--json"]).args(args))?;
        agree("the number of instances loaded", &run.total("instances")?, &instances)?;
        agree("the number of warnings", &run.total("warnings")?, &0)?;
        Ok(run)
    }
}

pub struct Lab {
    folder: TempDir,
    pub ours: Program,
    pub release: Program,
    names: Cell<usize>,
    usual: OnceCell<Fleet>,
    tenfold: OnceCell<Fleet>,
    pub scale: Scale,
    pub seed: u64,
    pub runs: usize,
}

impl Lab {
    pub fn new(
        scratch: &Path,
        [ours, release]: [Program; 2],
        scale: Scale,
        seed: u64,
        runs: usize,
    ) -> Result<Self> {
        let folder =
            fs::create_dir_all(scratch).and_then(|()| TempDir::with_prefix_in("bench-", scratch));
        let folder = folder.with_context(|| scratch.display().to_string())?;
        let (names, usual, tenfold) = Default::default();
        Ok(Self { folder, ours, release, names, usual, tenfold, scale, seed, runs })
    }

    /// A path that has not been used, ending in `name`.
    pub fn path(&self, name: &str) -> PathBuf {
        self.names.set(self.names.get() + 1);
        self.folder.path().join(format!("{}-{name}", self.names.get()))
    }

    pub fn write(&self, name: &str, text: &str) -> Result<PathBuf> {
        let path = self.path(name);
        write_durably(&path, text)?;
        Ok(path)
    }

    pub fn stepgraph(&self, store: &Path, args: &[&str]) -> Command {
        self.ours.on(store, args)
    }

    /// This program, as one of its workers.
    pub fn worker(name: &str, args: &[&Path]) -> Result<Command> {
        let mut command = Command::new(std::env::current_exe()?);
        command.arg(name).args(args);
        Ok(command)
    }

    /// Does a job on a store that is new, and gone afterwards.
    pub fn with_new_store(&self, job: impl FnOnce(&Path) -> Result<Run>) -> Result<Run> {
        let store = self.path("store");
        let run = job(&store)?;
        fs::remove_dir_all(store)?;
        Ok(run)
    }

    /// The first question after a load, which waits for the store to be compacted.
    pub fn first_read(&self, store: &Path) -> Result<Run> {
        Run::of(&self.stepgraph(store, &["query", "ASK {}"]))
    }

    /// All that a store holds as N-Quads, and how many there are.
    pub fn export(&self, store: &Path) -> Result<(PathBuf, usize)> {
        let path = self.path("quads.nq");
        Run::of(self.stepgraph(store, &["export", "--format", "nquads", "--output"]).arg(&path))?;
        let count = BufReader::new(fs::File::open(&path)?).lines().count();
        Ok((path, count))
    }

    /// One depot.
    pub fn usual(&self) -> Result<&Fleet> {
        self.kept(&self.usual, 1)
    }

    /// That depot and nine more.
    pub fn tenfold(&self) -> Result<&Fleet> {
        self.kept(&self.tenfold, 10)
    }

    fn kept<'a>(&self, cell: &'a OnceCell<Fleet>, depots: usize) -> Result<&'a Fleet> {
        if let Some(fleet) = cell.get() {
            return Ok(fleet);
        }
        let fleet = self.fleet(depots, self.scale.individuals)?;
        Ok(cell.get_or_init(|| fleet))
    }

    pub fn fleet(&self, depots: usize, individuals: usize) -> Result<Fleet> {
        let (mut files, mut instances) = (Vec::new(), 0);
        for number in 0..depots {
            let depot = fleet::depot(self.seed, number, individuals);
            files.push(self.write("depot.stp", &depot.text)?);
            instances += depot.instances;
        }
        let store = self.path("store");
        let load = self.ours.load(&store, &files, instances)?;
        let first_read = self.first_read(&store)?;
        Ok(Fleet { files, store, instances, load, first_read })
    }

    /// A copy of a folder, for work that changes it.
    pub fn copy(&self, folder: &Path) -> Result<PathBuf> {
        let copy = self.path("copy");
        for entry in WalkDir::new(folder) {
            let entry = entry?;
            let path = copy.join(entry.path().strip_prefix(folder)?);
            match entry.file_type().is_dir() {
                true => fs::create_dir(path)?,
                // Unwritten pages would slow down the next program that syncs.
                false => {
                    fs::copy(entry.path(), &path).and_then(|_| fs::File::open(path)?.sync_all())?
                }
            }
        }
        Ok(copy)
    }
}

/// Unwritten pages would slow down the next program that syncs.
pub fn write_durably(path: &Path, text: &str) -> Result<()> {
    fs::write(path, text)?;
    Ok(fs::File::open(path)?.sync_all()?)
}

/// The bytes of a file, or of all the files in a folder.
pub fn size(path: &Path) -> Result<f64> {
    let mut bytes = 0;
    for entry in WalkDir::new(path) {
        let metadata = entry?.metadata()?;
        bytes += if metadata.is_file() { metadata.len() } else { 0 };
    }
    Ok(bytes as f64)
}
