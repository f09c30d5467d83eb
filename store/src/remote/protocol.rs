//! A client of the SPARQL 1.1 Protocol. An answer that breaks off ends in an error.

use super::connection::{Connection, Request, Response};
use super::json::{Fault, JsonRows};
use super::trouble::header_text;
use crate::{CancellationToken, Error};
use oxrdf::Variable;
use sparesults::{QueryResultsFormat, QueryResultsParser, ReaderQueryResultsParserOutput};
use spareval::{QueryEvaluationError, QuerySolution};
use std::io::{self, Read};
use std::sync::{Arc, mpsc};
use std::time::Duration;
use std::{iter, thread};
use ureq::http::Method;

/// Sends a query from another thread, so that a cancelled one need not be waited for.
pub(super) fn post(
    connection: &Arc<Connection>,
    text: &str,
    cancel: &CancellationToken,
) -> Result<Response, Error> {
    let form = form_urlencoded::Serializer::new(String::new()).append_pair("query", text).finish();
    let ((sender, receiver), shared) = (mpsc::channel(), Arc::clone(connection));
    thread::spawn(move || {
        let accept = "application/sparql-results+json, application/sparql-results+xml;q=0.9";
        let body = Some(("application/x-www-form-urlencoded", form.as_bytes()));
        let _ =
            sender.send(shared.send(&Request { method: Method::POST, graph: None, accept, body }));
    });
    let response = loop {
        match receiver.recv_timeout(Duration::from_millis(50)) {
            _ if cancel.is_cancelled() => return Err(QueryEvaluationError::Cancelled.into()),
            Ok(response) => break response?,
            Err(mpsc::RecvTimeoutError::Timeout) => {}
            Err(mpsc::RecvTimeoutError::Disconnected) => {
                return Err(connection.failure("gave no answer"));
            }
        }
    };
    // Virtuoso answers with what it has when its time is up, and says so only here.
    if header_text(&response, "x-sql-state").is_some_and(|state| state != "00000")
        || response.status() == 206
    {
        let reason = header_text(&response, "x-sql-message").unwrap_or("partial content");
        return Err(connection.failure(format!("cut the answer short: {reason}")));
    }
    Ok(response)
}

/// The number of rows that the server stopped at, if it says that it did.
pub(super) fn row_cap(response: &Response) -> Option<usize> {
    header_text(response, "x-sparql-maxrows").map(|cap| cap.parse().unwrap_or(1).max(1))
}

/// The rows of the answer to a query that selects `columns`. Nothing follows an error.
pub(super) fn solutions(
    connection: &Arc<Connection>,
    response: Response,
    columns: Vec<Variable>,
) -> Result<impl Iterator<Item = Result<QuerySolution, Error>> + use<>, Error> {
    let not_an_endpoint =
        || connection.failure("does not answer with SPARQL results; is it the query address?");
    let shared = Arc::clone(connection);
    let broken = move |fault: Fault| {
        shared.failure(format!("sent an answer that is broken or cut short: {fault}"))
    };
    let format =
        header_text(&response, "content-type").and_then(QueryResultsFormat::from_media_type);
    let body = response.into_body().into_reader();
    let rows: Box<dyn Iterator<Item = Result<QuerySolution, Fault>>> = match format {
        Some(QueryResultsFormat::Json) => {
            let mut rows = JsonRows::open(body, columns.into()).map_err(&broken)?;
            Box::new(iter::from_fn(move || rows.next_row().transpose()))
        }
        Some(format @ QueryResultsFormat::Xml) => {
            let document = WholeXml { inner: body, tail: Vec::new() };
            let parsed = QueryResultsParser::from_format(format).for_reader(document);
            match parsed.map_err(|error| broken(error.into()))? {
                ReaderQueryResultsParserOutput::Solutions(rows) => Box::new(rows.map(|it| Ok(it?))),
                ReaderQueryResultsParserOutput::Boolean(_) => return Err(not_an_endpoint()),
            }
        }
        // In CSV and TSV, an answer that breaks off looks whole.
        _ => return Err(not_an_endpoint()),
    };
    Ok(until_failure(rows.map(move |row| row.map_err(&broken))))
}

/// The items up to and with the first error.
pub(super) fn until_failure<T>(
    items: impl Iterator<Item = Result<T, Error>>,
) -> impl Iterator<Item = Result<T, Error>> {
    let mut rest = Some(items);
    iter::from_fn(move || {
        let item = rest.as_mut()?.next();
        if !matches!(item, Some(Ok(_))) {
            rest = None;
        }
        item
    })
}

/// Fails at the end of the input unless the root element was closed, which sparesults does not check.
struct WholeXml<R> {
    inner: R,
    tail: Vec<u8>,
}

impl<R: Read> Read for WholeXml<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        const TAIL: usize = 4096;
        let length = self.inner.read(buffer)?;
        self.tail.extend_from_slice(&buffer[..length]);
        self.tail.drain(..self.tail.len().saturating_sub(TAIL));
        if length == 0 && !buffer.is_empty() && !closes_root(&String::from_utf8_lossy(&self.tail)) {
            return Err(io::Error::new(io::ErrorKind::UnexpectedEof, "it lacks `</sparql>`"));
        }
        Ok(length)
    }
}

fn closes_root(mut tail: &str) -> bool {
    while let Some((before, _)) =
        tail.trim_end().strip_suffix("-->").and_then(|rest| rest.rsplit_once("<!--"))
    {
        tail = before;
    }
    let last_tag = tail.trim_end().strip_suffix('>').and_then(|rest| rest.rsplit_once("</"));
    last_tag.is_some_and(|(_, name)| name.trim_end().rsplit(':').next() == Some("sparql"))
}
