//! Keeps a Part 21 file from making a stored serial number an individual of another design.

use crate::{Error, Options, Repository};
use std::collections::{BTreeSet, HashMap};
use stepgraph_loaders::input::{Input, Unreadable};
use stepgraph_loaders::source;
use stepgraph_loaders::tables::{Store, design_conflict, stored_designs};

/// The check of one batch of files.
pub(crate) struct Serials<'a> {
    repository: &'a Repository,
    options: &'a Options,
    /// A lone file that goes into an empty store has nothing to disagree with.
    is_needed: bool,
    /// Files that will be reported as unchanged or refused for their names.
    taken: BTreeSet<String>,
    /// The designs of the individuals in earlier files of the batch, which may not be stored yet.
    earlier: HashMap<String, BTreeSet<String>>,
}

impl<'a> Serials<'a> {
    pub fn new(
        repository: &'a Repository,
        options: &'a Options,
        is_single: bool,
    ) -> Result<Self, Error> {
        let names = repository.sources()?.into_iter().map(|source| source.name);
        let is_needed = !is_single || names.len() > 0;
        let taken = names.filter(|_| !options.replace).collect();
        Ok(Self { repository, options, is_needed, taken, earlier: HashMap::new() })
    }

    pub fn admit(&mut self, input: Input) -> Result<Input, Unreadable> {
        if !self.is_needed || self.taken.contains(&input.name) {
            return Ok(input);
        }
        let refuse = |cause: String| Unreadable::new(&input.name, &input.file, cause);
        let Self { repository, options, .. } = *self;
        let (base, attachments) = (&repository.base(), options.attachments());
        // The store refuses a file that cannot be read, with the whole report.
        let individuals =
            source::individuals(&input.name, &input.bytes, &options.source, &attachments, base)
                .unwrap_or_default();
        let select = |text: &str| {
            let rows =
                stepgraph_queries::select(&**repository.sparql(), text, &[], &repository.cancel)?;
            Ok(rows.iter().map(|row| row.values().to_vec()).collect())
        };
        let store = Store { base, namespace: None, is_replacing: options.replace, select: &select };
        let iris: Vec<&str> = individuals.iter().map(|it| &*it.iri).collect();
        let stored = stored_designs(&store, &input.name, &iris)
            .map_err(|cause| refuse(format!("cannot ask the store: {cause}")))?;
        for individual in &individuals {
            let known = self.earlier.get(&individual.iri).or(stored.get(&individual.iri));
            if let Some(conflict) = known.and_then(|it| design_conflict(it, &individual.designs)) {
                return Err(refuse(format!("'{}' {conflict}", individual.id.escape_debug())));
            }
        }
        self.earlier.extend(individuals.into_iter().map(|it| (it.iri, it.designs)));
        Ok(input)
    }
}
