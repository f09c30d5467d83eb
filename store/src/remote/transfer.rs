//! Brings one graph on the server to its new edition, by sending as little of it as will do.

use super::census::Census;
use super::graph_store::GraphStore;
use super::manifest::{Content, Names, State};
use super::seal;
use super::sent::SentLayers;
use super::survey::Survey;
use super::upload::{Progress, Upload};
use crate::{Error, Graphs, Repository};
use oxrdf::{NamedNode, Triple};
use rustc_hash::FxHashSet;

type Triples<'a> = Box<dyn Iterator<Item = Result<Triple, Error>> + 'a>;

pub(super) struct Transfer<'a> {
    pub store: &'a dyn Repository,
    pub vocabulary: &'a [Triple],
    pub records: SentLayers,
    pub server: &'a GraphStore,
    pub census: &'a Census<'a>,
    pub names: &'a Names,
    /// As the manifest on the server has it.
    pub state: &'a State,
    pub progress: Progress,
    pub chunk_bytes: usize,
}

impl Transfer<'_> {
    /// `earlier` is what the graph is known to hold. `advance` is told of the triples sent.
    pub fn run(
        &self,
        graph: &str,
        edition: &str,
        earlier: Option<&Content>,
        advance: &mut dyn FnMut(u64),
    ) -> Result<Content, Error> {
        let upload = Upload {
            server: self.server,
            progress: &self.progress,
            graph,
            edition,
            seal: &seal::triple(&self.names.manifest, self.state.revision, edition),
            // Blank nodes keep their identity only within one request.
            chunk_bytes: if graph == self.names.vocabulary { usize::MAX } else { self.chunk_bytes },
        };
        let (content, mut is_sound) = match graph == self.names.arm_layer {
            true => self.send_arm_layer(&upload, earlier, advance)?,
            false => (self.send_counting(&upload, advance)?, true),
        };
        // What an interrupted push delivered may have been lost since.
        if is_sound && self.progress.has_begun(edition) {
            is_sound =
                self.census.take(&[graph], Some(self.state))?.iter().all(|it| it.is(&content));
        }
        if !is_sound {
            let afresh = Upload { progress: &self.progress.without_notes(), ..upload };
            afresh.run(self.triples(graph)?, false, advance)?;
        }
        Ok(content)
    }

    fn send_counting(
        &self,
        upload: &Upload<'_>,
        advance: &mut dyn FnMut(u64),
    ) -> Result<Content, Error> {
        let mut content = Content::empty(upload.edition);
        let triples = self.triples(upload.graph)?;
        upload.run(
            triples.inspect(|it| it.iter().for_each(|it| content.add(it))),
            false,
            advance,
        )?;
        Ok(content)
    }

    /// The protocol cannot take single triples away, so a layer that has lost any is sent whole.
    /// Also tells whether the right triples were sent.
    fn send_arm_layer(
        &self,
        upload: &Upload<'_>,
        earlier: Option<&Content>,
        advance: &mut dyn FnMut(u64),
    ) -> Result<(Content, bool), Error> {
        let Survey { content, additions } =
            Survey::of(self.triples(upload.graph)?, upload.edition, earlier, &self.records)?;
        let triples = self.triples(upload.graph)?;
        let Some(mut additions) = additions else {
            upload.run(triples, false, advance)?;
            return Ok((content, true));
        };
        let new = triples.filter(|it| it.as_ref().map_or(true, |triple| additions.pick(triple)));
        upload.run(new, true, advance)?;
        Ok((content, additions.were_right()))
    }

    fn triples(&self, graph: &str) -> Result<Triples<'_>, Error> {
        if graph == self.names.vocabulary {
            let mut seen = FxHashSet::default();
            let distinct = self.vocabulary.iter().filter(move |triple| seen.insert(*triple));
            return Ok(Box::new(distinct.cloned().map(Ok)));
        }
        let graphs = match graph == self.names.arm_layer {
            true => Graphs::Default,
            false => Graphs::Named(NamedNode::new_unchecked(graph)),
        };
        Ok(Box::new(self.store.quads(graphs)?.map(|quad| quad.map(Triple::from))))
    }
}
