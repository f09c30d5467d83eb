//! The store's traits, implemented by requests to the server.

use super::columns::unpack_recordings;
use super::lines::Lines;
use super::{HOLD, batch};
use oxrdf::{NamedNode, Triple};
use oxrdfio::{RdfFormat, RdfParser};
use serde::Serialize;
use serde::de::DeserializeOwned;
use sparesults::{QueryResultsFormat, QueryResultsParser, ReaderQueryResultsParserOutput};
use spareval::{QueryEvaluationError, QueryResults, QuerySolutionIter, QueryTripleIter};
use spargebra::Query;
use std::fmt::Display;
use std::io::{BufRead, BufReader, Read};
use std::iter::Peekable;
use std::path::{self, Path};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread;
use std::time::Duration;
use stepgraph_series::{Period, Recording};
use stepgraph_store::{
    Attachment, CancellationToken, Error, Event, Finding, Graphs, IfTaken, Quads, Repository,
    ServerNote, Source, SourceInfo, Sparql, query,
};
use ureq::{Agent, BodyReader};

const BATCH_BYTES: usize = 64 << 20;
const BATCH_SOURCES: usize = 1000;

type Answer = BodyReader<'static>;

/// A store that a running server has, used through that server.
#[derive(Clone)]
pub(crate) struct Client {
    agent: Agent,
    note: ServerNote,
    base: Arc<Mutex<String>>,
    hold: Option<Arc<Hold>>,
}

/// The server keeps a state of the store for as long as this connection is open.
struct Hold {
    id: String,
    _connection: Mutex<BufReader<Lines<Answer>>>,
}

impl Client {
    /// Connects to the server that left the note.
    pub fn connect(note: &ServerNote) -> Result<Self, Error> {
        let config = Agent::config_builder()
            .proxy(None)
            .max_redirects(0)
            .http_status_as_error(false)
            .accept("text/plain")
            .accept_encoding("identity")
            .timeout_connect(Some(Duration::from_secs(10)));
        let agent = config.build().new_agent();
        let client = Self { agent, note: note.clone(), base: Arc::default(), hold: None };
        client.learn_base()?;
        Ok(client)
    }

    fn learn_base(&self) -> Result<(), Error> {
        let base = self.call("base", &())?;
        *self.base.lock().unwrap_or_else(PoisonError::into_inner) = base;
        Ok(())
    }

    fn send(&self, action: &str, body: &[u8]) -> Result<Answer, Error> {
        let ServerNote { url, token, .. } = &self.note;
        let request = self.agent.post(format!("{url}_local/{action}"));
        let request = request.query_pairs(self.hold.iter().map(|hold| (HOLD, &hold.id)));
        let response = request.header("authorization", format!("Bearer {token}")).send(body);
        let mut response = response.map_err(|cause| {
            remote(format!("the server that has the store, at {url}, did not answer: {cause}"))
        })?;
        if response.status().is_success() {
            return Ok(response.into_body().into_reader());
        }
        Err(remote(response.body_mut().read_to_string().map_err(remote)?.trim_end()))
    }

    fn open(&self, action: &str, argument: &impl Serialize) -> Result<Answer, Error> {
        self.send(action, &serde_json::to_vec(argument).map_err(remote)?)
    }

    fn call<T: DeserializeOwned>(&self, action: &str, with: &impl Serialize) -> Result<T, Error> {
        serde_json::from_reader(BufReader::new(self.open(action, with)?)).map_err(remote)
    }

    fn bytes(&self, action: &str, with: &impl Serialize) -> Result<Vec<u8>, Error> {
        let mut bytes = Vec::new();
        self.open(action, with)?.read_to_end(&mut bytes).map_err(remote)?;
        Ok(bytes)
    }

    /// Waits on another thread, because a blocked read would not notice the cancellation.
    fn open_query(&self, query: &Query, cancel: &CancellationToken) -> Result<Answer, Error> {
        let (client, text) = (self.clone(), query::to_text(query));
        let (sender, receiver) = mpsc::channel();
        thread::spawn(move || drop(sender.send(client.open("query", &text))));
        while !cancel.is_cancelled() {
            match receiver.recv_timeout(Duration::from_millis(50)) {
                Err(RecvTimeoutError::Timeout) => {}
                answer => return answer.map_err(remote)?,
            }
        }
        Err(QueryEvaluationError::Cancelled.into())
    }
}

fn remote(cause: impl Display) -> Error {
    Error::Remote(cause.to_string())
}

/// Items up to and including the first failure, of which cancellation is one.
fn until_failure<T>(
    items: impl Iterator<Item = Result<T, impl Display>>,
    cancel: CancellationToken,
) -> impl Iterator<Item = Result<T, QueryEvaluationError>> {
    items.scan(false, move |failed, item| {
        let item = if cancel.is_cancelled() {
            Err(QueryEvaluationError::Cancelled)
        } else {
            item.map_err(|cause| QueryEvaluationError::Dataset(Box::new(remote(cause))))
        };
        (!std::mem::replace(failed, item.is_err())).then_some(item)
    })
}

impl Sparql for Client {
    fn base(&self) -> String {
        self.base.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }

    fn query(
        &self,
        query: &Query,
        cancel: &CancellationToken,
    ) -> Result<QueryResults<'static>, Error> {
        let answer = Lines::new(self.open_query(query, cancel)?);
        if matches!(query, Query::Construct { .. } | Query::Describe { .. }) {
            let quads = RdfParser::from_format(RdfFormat::NTriples).lenient().for_reader(answer);
            let triples = quads.map(|quad| quad.map(Triple::from));
            return Ok(QueryTripleIter::new(until_failure(triples, cancel.clone())).into());
        }
        let parser = QueryResultsParser::from_format(QueryResultsFormat::Tsv);
        Ok(match parser.for_reader(answer).map_err(remote)? {
            ReaderQueryResultsParserOutput::Boolean(truth) => truth.into(),
            ReaderQueryResultsParserOutput::Solutions(rows) => {
                let variables = rows.variables().into();
                QuerySolutionIter::new(variables, until_failure(rows, cancel.clone())).into()
            }
        })
    }

    fn has_lateral(&self) -> bool {
        true
    }

    fn snapshot(&self) -> Result<Box<dyn Sparql + '_>, Error> {
        if self.hold.is_some() {
            return Ok(Box::new(self.clone()));
        }
        let mut connection = BufReader::new(Lines::new(self.open("hold", &())?));
        let mut id = String::new();
        connection.read_line(&mut id).map_err(remote)?;
        let hold = Hold { id: id.trim_end().to_owned(), _connection: connection.into() };
        let held = Self { hold: Some(Arc::new(hold)), base: Arc::default(), ..self.clone() };
        held.learn_base()?;
        Ok(Box::new(held))
    }

    fn quads(&self, graphs: Graphs) -> Result<Quads, Error> {
        let name = match &graphs {
            Graphs::All => None,
            Graphs::Default => Some(query::ARM_LAYER.as_str()),
            Graphs::Named(name) => Some(name.as_str()),
        };
        Ok(quads(self.open("quads", &name)?))
    }

    fn objects(&self) -> Result<Quads, Error> {
        Ok(quads(self.open("objects", &())?))
    }

    fn scan(
        &self,
        logs: &[NamedNode],
        _: Period,
        _: &CancellationToken,
    ) -> Result<Vec<Recording>, Error> {
        let logs: Vec<&str> = logs.iter().map(NamedNode::as_str).collect();
        unpack_recordings(self.bytes("scan", &logs)?.into()).map_err(remote)
    }
}

fn quads(answer: Answer) -> Quads {
    let quads = RdfParser::from_format(RdfFormat::NQuads).lenient().for_reader(Lines::new(answer));
    Box::new(until_failure(quads, CancellationToken::new()).map(|quad| Ok(quad?)))
}

impl Repository for Client {
    fn sources(&self) -> Result<Vec<SourceInfo>, Error> {
        self.call("sources", &())
    }

    fn original(&self, name: &str) -> Result<Vec<u8>, Error> {
        self.bytes("original", &name)
    }

    fn attachments(&self, name: &str) -> Result<Vec<Attachment>, Error> {
        let carriers = batch::unpack(&self.bytes("attachments", &name)?).map_err(remote)?;
        Ok(carriers.into_iter().flat_map(|carrier| carrier.attachments).collect())
    }

    fn add(
        &self,
        sources: &mut (dyn Iterator<Item = Source> + Send),
        if_taken: IfTaken,
        observe: &mut dyn FnMut(Event),
    ) -> Result<(), Error> {
        let action = if if_taken == IfTaken::Replace { "replace" } else { "add" };
        let mut sources = sources.fuse().peekable();
        loop {
            let batch = next_batch(&mut sources);
            let mut awaited = batch.len();
            if awaited == 0 {
                return Ok(());
            }
            let packed = batch::pack(&batch).map_err(remote)?;
            drop(batch);
            for line in BufReader::new(Lines::new(self.send(action, &packed)?)).lines() {
                let event = serde_json::from_str(&line.map_err(remote)?).map_err(remote)?;
                awaited = awaited.saturating_sub(matches!(event, Event::Done(_)).into());
                observe(event);
            }
            if awaited > 0 {
                return Err(remote("the server stopped before it had stored every source"));
            }
        }
    }

    fn remove(&self, names: &[String]) -> Result<(), Error> {
        self.call("remove", &names)
    }

    fn backup(&self, folder: &Path) -> Result<(), Error> {
        // The server has another working folder.
        let absolute = path::absolute(folder);
        self.call("backup", &absolute.map_err(|cause| Error::Io { path: folder.into(), cause })?)
    }

    fn rebuild(&self, base: Option<&str>) -> Result<(), Error> {
        self.call::<()>("rebuild", &base)?;
        self.learn_base()
    }

    fn check(&self) -> Result<Vec<Finding>, Error> {
        self.call("check", &())
    }
}

/// The sources of one whole change stay together, however large they are.
fn next_batch(sources: &mut Peekable<impl Iterator<Item = Source>>) -> Vec<Source> {
    let (mut batch, mut bytes) = (Vec::new(), 0);
    while let Some(source) = sources.next_if(|next| {
        next.is_part_of_whole || (bytes < BATCH_BYTES && batch.len() < BATCH_SOURCES)
    }) {
        bytes += source.bytes.len();
        batch.push(source);
    }
    batch
}
