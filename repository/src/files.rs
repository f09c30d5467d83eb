//! The files that are given to a repository.

use crate::{Error, Options};
use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::hash::{BuildHasher, RandomState};
use std::path::Path;
use stepgraph_loaders::input::{self, Candidate, Input, Inputs, Unreadable, Wanted};

/// Files to [`add`](crate::Repository::add). Each is read when its turn comes.
pub struct Files {
    pub(crate) candidates: Vec<Result<Candidate, Unreadable>>,
    name: Option<String>,
    passed_over: Vec<String>,
}

impl Files {
    /// Files, folders and archives; `-` is standard input. A file that cannot be read is reported
    /// when it is added.
    pub fn find(paths: &[impl AsRef<Path>], options: &Options) -> Result<Self, Error> {
        let (name, paths) = (options.name.as_deref(), paths.iter().map(AsRef::as_ref));
        if name.is_some() && paths.len() > 1 {
            return Err(Error::usage("`name` goes with one path only"));
        }
        let wanted = if options.source.table.is_some() { Wanted::Tables } else { Wanted::Part21 };
        let mut passed_over = Vec::new();
        let find = |path| input::find(path, name, wanted, &mut passed_over);
        let mut found = paths.clone().flat_map(find);
        // The command that feeds a pipe may hold the store until the pipe has been read.
        let first = found.next().map(|first| first.and_then(Candidate::drained));
        let candidates: Vec<_> = first.into_iter().chain(found).collect();
        if wanted == Wanted::Part21 {
            passed_over.extend(candidates.iter().flatten().flat_map(Candidate::passed_over));
        }
        let is_one_file = !paths.clone().any(Path::is_dir);
        Ok(Self { candidates, name: name.filter(|_| is_one_file).map(str::to_owned), passed_over })
    }

    /// One file that is already in memory.
    pub fn from_bytes(name: &str, bytes: Vec<u8>) -> Self {
        Self::from_iter([(name.to_owned(), bytes)])
    }

    /// The files in the folders and archives that are left out, because of their endings.
    pub fn passed_over(&self) -> &[String] {
        &self.passed_over
    }

    /// Their size in bytes, which [`Progress::Read`](crate::Progress::Read) counts up to.
    pub fn size(&self) -> u64 {
        self.candidates.iter().flatten().map(Candidate::size).sum()
    }

    /// Whether there is one file, and it is no archive.
    pub fn is_single(&self) -> bool {
        matches!(&self.candidates[..], [only] if !only.as_ref().is_ok_and(Candidate::is_archive))
    }

    /// Keeps the files whose source names pass, and all archives, whose names are not yet known.
    #[doc(hidden)]
    pub fn retain(&mut self, is_wanted: impl Fn(&str) -> bool) {
        let is_kept = |found: &Candidate| found.is_archive() || is_wanted(found.name());
        self.candidates.retain(|found| found.as_ref().map_or(true, is_kept));
    }

    /// The sources in order. Of two different files with one name, the second is a failure: it
    /// would replace the first or mix with it.
    #[doc(hidden)]
    pub fn read(self) -> Inputs {
        let is_single = self.is_single();
        let mut inputs = (self.candidates.into_iter())
            .flat_map(|found| match found {
                Ok(candidate) => candidate.read(),
                Err(failure) => Box::new(std::iter::once(Err(failure))),
            })
            .peekable();
        if let Some(name) = self.name {
            let mut first = inputs.next();
            // The only file of an archive takes the given name itself.
            if let (Some(Ok(only)), None) = (&mut first, inputs.peek()) {
                only.name = name;
            }
            return Box::new(first.into_iter().chain(inputs));
        } else if is_single {
            return Box::new(inputs);
        }
        let mut names = Names::default();
        Box::new(inputs.map(move |input| names.admit(input?)))
    }
}

/// Files in memory, each as its name and its bytes.
impl FromIterator<(String, Vec<u8>)> for Files {
    fn from_iter<T: IntoIterator<Item = (String, Vec<u8>)>>(files: T) -> Self {
        let candidates = files.into_iter().map(|it| Ok(Candidate::in_memory(&it.0, it.1)));
        Self { candidates: candidates.collect(), name: None, passed_over: Vec::new() }
    }
}

/// The names given out so far, each with its file and a digest of the content.
#[derive(Default)]
struct Names {
    hasher: RandomState,
    taken: HashMap<String, (String, u64)>,
}

impl Names {
    fn admit(&mut self, input: Input) -> Result<Input, Unreadable> {
        let digest = self.hasher.hash_one(&input.bytes);
        match self.taken.entry(input.name.clone()) {
            Entry::Occupied(first) if first.get().1 != digest => {
                let cause = format!(
                    "{} has the same name and other content; give a folder that holds both, or \
                     give one of them a `name`",
                    first.get().0
                );
                return Err(Unreadable::new(&input.name, &input.file, cause));
            }
            entry => entry.or_insert((input.file.clone(), digest)),
        };
        Ok(input)
    }
}
