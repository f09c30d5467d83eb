//! Putting files into a repository.

use crate::consequences::Before;
use crate::serials::Serials;
use crate::{Error, Files, Options, Progress, Receipt, Repository, import};
use std::path::Path;
use std::sync::mpsc;
use stepgraph_loaders::input::{Candidate, Unreadable};
use stepgraph_store::Event;

impl Repository {
    /// Loads a Part 21 file, or those of a folder or an archive, with [options](Options::set).
    ///
    /// A refused file is an [`Error::Input`]. The other files are stored all the same.
    pub fn load(
        &self,
        path: impl AsRef<Path>,
        options: &[(&str, &str)],
    ) -> Result<Vec<Receipt>, Error> {
        self.add_path(path.as_ref(), &Options::default().with(options.iter().copied())?)
    }

    /// Imports a table, or those of a folder, of a [kind](Options::table), with [options](Options::set).
    ///
    /// A refused table is an [`Error::Input`], and none is stored.
    pub fn import(
        &self,
        kind: &str,
        path: impl AsRef<Path>,
        options: &[(&str, &str)],
    ) -> Result<Vec<Receipt>, Error> {
        self.add_path(path.as_ref(), &Options::table(kind)?.with(options.iter().copied())?)
    }

    fn add_path(&self, path: &Path, options: &Options) -> Result<Vec<Receipt>, Error> {
        let mut receipts = Vec::new();
        self.add(Files::find(&[path], options)?, options, &mut |progress| {
            if let Progress::Done(receipt) = progress {
                receipts.push(*receipt);
            }
        })?;
        Receipt::all_stored(receipts)
    }

    /// Loads or imports files, and tells `observe` how it goes. Look at each [`Receipt`]: a file
    /// that is refused is reported there, and is no error of this call.
    ///
    /// Tables are one change: if one is refused, none is stored. Part 21 files each stand alone.
    pub fn add(
        &self,
        files: Files,
        options: &Options,
        observe: &mut dyn FnMut(Progress),
    ) -> Result<(), Error> {
        match options.source.table {
            Some(_) => import::add(self, files, options, observe),
            None => self.add_part21(files, options, observe),
        }
    }

    fn add_part21(
        &self,
        files: Files,
        options: &Options,
        observe: &mut dyn FnMut(Progress),
    ) -> Result<(), Error> {
        let names = files.candidates.iter().flatten().map(Candidate::name);
        let before = Before::take(self, names.filter(|_| options.replace))?;
        // The store takes the sources on its own threads, and never sees the unreadable files.
        // This queue has every file in order, so that the receipts can be in that order too.
        let (sender, queue) = mpsc::channel();
        let mut serials = Serials::new(self, options, files.is_single())?;
        let inputs = files.read().take_while(|_| !self.cancel.is_cancelled());
        let inputs = inputs.map(move |input| serials.admit(input?));
        let mut sources = inputs.filter_map(move |input| {
            sender
                .send(input.as_ref().map(|it| it.file.clone()).map_err(Unreadable::clone))
                .ok()?;
            input.ok().map(|input| options.source_of(input.name, input.bytes))
        });
        let next_readable = |done: &mut Vec<Receipt>| loop {
            match queue.try_recv().ok()? {
                Ok(file) => return Some(file),
                Err(failure) => done.push(failure.into()),
            }
        };
        // The store commits in groups. The receipts of one group are completed together.
        let mut done = Vec::new();
        let added = self.store()?.add(&mut sources, options.if_taken(), &mut |event| {
            let progress = match event {
                Event::Done(outcome) => {
                    let file = next_readable(&mut done).unwrap_or_else(|| outcome.name.clone());
                    return done.push(Receipt::new(file, *outcome));
                }
                Event::Triples(count) => Progress::Triples(count),
                Event::Read { bytes } => Progress::Read(bytes),
                _ => return,
            };
            before.hand_out(self, self.with_rivals(std::mem::take(&mut done)), observe);
            observe(progress);
        });
        next_readable(&mut done);
        before.hand_out(self, self.with_rivals(done), observe);
        added?;
        if self.cancel.is_cancelled() { Err(Error::Cancelled) } else { Ok(()) }
    }

    /// Tells each file that joined others' products which export rules where they differ.
    fn with_rivals(&self, mut receipts: Vec<Receipt>) -> Vec<Receipt> {
        let has_accounts = |receipt: &Receipt| {
            let mut found = receipt.report.iter().flat_map(|report| &report.found);
            found.any(|(what, _)| ["component uses", "materials"].contains(&&**what))
        };
        // A file can be outranked by a later one of the same batch, whose receipt then says so.
        let mut rivals: Vec<_> =
            receipts.iter_mut().filter(|it| !it.joined.is_empty() && has_accounts(it)).collect();
        if rivals.is_empty() {
            return receipts;
        }
        let joined: Vec<_> = rivals.iter().map(|it| (&*it.source, &*it.joined)).collect();
        match stepgraph_queries::rivalries(&**self.sparql(), &joined, &self.cancel) {
            Ok(notes) => {
                rivals.iter_mut().zip(notes).for_each(|(it, notes)| it.consequences = notes)
            }
            Err(error) => rivals[0]
                .consequences
                .push(format!("it was not compared with other exports: {error}")),
        }
        receipts
    }
}
