//! The sources of a conversion: the next is read while this one is written.

use super::shard::Shard;
use crate::report;
use crate::verdict::Verdict;
use indicatif::ProgressBar;
use oxrdf::{GraphName, Quad, Triple};
use std::collections::HashMap;
use std::hash::{BuildHasher, RandomState};
use std::io;
use std::iter::Peekable;
use std::sync::mpsc;
use std::thread::{self, JoinHandle};
use stepgraph::{Files, Options};
use stepgraph_loaders::input::{Input, Unreadable};
use stepgraph_loaders::source::{self, Prepared};
use stepgraph_repository::derived;
use stepgraph_store::Contest;

/// What to do when several sources give the components of one view.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Claims {
    /// The newest rules, as in a store.
    Newest,
    /// Each is written, so that the result does not depend on how files are divided into shards.
    All,
}

struct Attempt {
    file: String,
    size: u64,
    result: Result<Prepared, String>,
}

pub struct Sources {
    /// Where the ARM layer goes.
    pub arm_graph: GraphName,
    base: String,
    /// Whether no other file can come to be in one store with this one, as far as we know.
    is_alone: bool,
    attempts: Peekable<mpsc::IntoIter<Attempt>>,
    reader: JoinHandle<()>,
    bar: ProgressBar,
    verdict: Verdict,
}

impl Sources {
    pub fn start(mut files: Files, shard: Option<Shard>, options: &Options, base: &str) -> Self {
        let is_ours = move |name: &str| shard.is_none_or(|shard| shard.has(name));
        let is_alone = files.is_single() && shard.is_none();
        files.retain(is_ours);
        let (bar, verdict) = (report::progress_bar(&files), Verdict::new(&files));
        let (options, own_base) = (options.clone(), base.to_owned());
        let (sender, attempts) = mpsc::sync_channel(0);
        let reader = thread::spawn(move || {
            let inputs =
                files.read().filter(|input| input.as_ref().map_or(true, |it| is_ours(&it.name)));
            _ = inputs
                .map(|input| attempt(input, &options, &own_base))
                .try_for_each(|it| sender.send(it).ok());
        });
        Self {
            arm_graph: GraphName::DefaultGraph,
            base: base.to_owned(),
            is_alone,
            attempts: attempts.into_iter().peekable(),
            reader,
            bar,
            verdict,
        }
    }

    /// Whether no source is left that can be read. Those that cannot are reported.
    pub fn is_empty(&mut self) -> bool {
        while let Some(attempt) = self.attempts.next_if(|attempt| attempt.result.is_err()) {
            self.verdict.refuse(&self.bar, attempt.file, attempt.result.err().unwrap_or_default());
        }
        self.attempts.peek().is_none()
    }

    /// The next source that can be read, once its warnings have been shown.
    pub fn next(&mut self) -> Option<Prepared> {
        let attempt = if self.is_empty() { None } else { self.attempts.next() }?;
        let prepared = attempt.result.ok()?;
        self.verdict.accept();
        self.bar.inc(attempt.size);
        self.bar.set_message(attempt.file);
        report::say(&self.bar, &report::oddities(prepared.report()));
        Some(prepared)
    }

    /// Both layers of every source.
    pub fn emit(
        &mut self,
        claims: Claims,
        write: &mut dyn FnMut(Quad) -> io::Result<()>,
    ) -> io::Result<()> {
        let arm_graph = self.arm_graph.clone();
        let in_arm_graph = |triple: Triple| triple.in_graph(arm_graph.clone());
        let mut contest = Contest::new(&self.base);
        let mut rivals = Rivals::default();
        while let Some(prepared) = self.next() {
            let mut result = Ok(());
            prepared.emit(&mut |mut quad| {
                if quad.graph_name.is_default_graph() {
                    quad.graph_name = arm_graph.clone();
                }
                if result.is_ok() {
                    result = write(quad);
                }
            });
            result?;
            if claims == Claims::Newest {
                contest.enter(derived(&prepared));
                continue;
            }
            let own = if self.is_alone {
                prepared.claims()
            } else {
                prepared.layer().claims_kept_apart()
            };
            for (view, triples) in own {
                if rivals.differ(&view, &triples) {
                    self.say(&format!(
                        "warning: two files give different {}. Both are written, and SPARQL will \
                         add them up; convert only the newer one",
                        match view.strip_suffix(" materials") {
                            Some(version) => format!("materials of {version}"),
                            None => format!("components of <{view}>"),
                        }
                    ));
                }
                triples.into_iter().map(in_arm_graph).try_for_each(&mut *write)?;
            }
        }
        contest.winners().map(in_arm_graph).try_for_each(write)
    }

    /// The ARM layer as a store would hold it.
    pub fn emit_arm_layer(&mut self, sink: &mut dyn FnMut(Triple)) {
        let mut contest = Contest::new(&self.base);
        while let Some(prepared) = self.next() {
            prepared.emit_arm_layer(sink);
            contest.enter(derived(&prepared));
        }
        contest.winners().for_each(sink);
    }

    pub fn say(&self, line: &str) {
        report::say(&self.bar, &[line.to_owned()]);
    }

    pub fn finish(mut self) -> anyhow::Result<()> {
        while self.next().is_some() {}
        self.bar.finish_and_clear();
        anyhow::ensure!(
            self.reader.join().is_ok(),
            "reading stopped early; the output is not whole"
        );
        self.verdict.finish("converted")
    }
}

fn attempt(input: Result<Input, Unreadable>, options: &Options, base: &str) -> Attempt {
    match input {
        Ok(Input { name, file, bytes, .. }) => {
            let result =
                source::prepare(&name, &bytes, &options.source, &options.attachments(), base);
            Attempt { file, size: bytes.len() as u64, result: result.map_err(|it| it.message) }
        }
        Err(failure) => Attempt { size: 0, result: Err(failure.to_string()), file: failure.file },
    }
}

/// Remembers a digest of each view's components.
#[derive(Default)]
struct Rivals {
    hasher: RandomState,
    digests: HashMap<u64, u64>,
}

impl Rivals {
    fn differ(&mut self, view: &str, triples: &[Triple]) -> bool {
        let facts = triples.iter().filter(|it| !it.predicate.as_str().ends_with("#wasDerivedFrom"));
        let digest = facts.map(|triple| self.hasher.hash_one(triple)).fold(0, u64::wrapping_add);
        self.digests.insert(self.hasher.hash_one(view), digest).is_some_and(|other| other != digest)
    }
}
