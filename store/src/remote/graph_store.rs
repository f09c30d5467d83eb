//! A client of the SPARQL 1.1 Graph Store HTTP Protocol.

use super::connection::{Connection, Request};
use super::trouble::header_text;
use crate::Error;
use oxrdf::{Triple, TripleRef};
use oxrdfio::{RdfFormat, RdfParser};
use std::io::Write;
use ureq::http::{Method, StatusCode};

pub(super) struct GraphStore(pub Connection);

impl GraphStore {
    /// At most `limit` triples of a graph; none if there is no such graph.
    pub fn get(&self, graph: &str, limit: usize) -> Result<Vec<Triple>, Error> {
        self.read(graph)?.take(limit).collect()
    }

    /// Streams a graph. Virtuoso ends it at its cap on rows, and does not say so.
    pub fn read(
        &self,
        graph: &str,
    ) -> Result<Box<dyn Iterator<Item = Result<Triple, Error>> + '_>, Error> {
        let accept = "application/n-triples, text/turtle;q=0.9";
        let response = self.0.send(&Request {
            method: Method::GET,
            graph: Some(graph),
            accept,
            body: None,
        })?;
        if matches!(response.status(), StatusCode::NOT_FOUND | StatusCode::NO_CONTENT) {
            return Ok(Box::new(std::iter::empty()));
        }
        let Some(format) =
            header_text(&response, "content-type").and_then(RdfFormat::from_media_type)
        else {
            return Err(self
                .0
                .failure("does not answer with RDF; is it the Graph Store Protocol address?"));
        };
        let quads =
            RdfParser::from_format(format).lenient().for_reader(response.into_body().into_reader());
        let broken = |error| self.0.failure(format!("sent a broken graph: {error}"));
        Ok(Box::new(quads.map(move |quad| quad.map(Triple::from).map_err(broken))))
    }

    /// Replaces a graph with N-Triples.
    pub fn put(&self, graph: &str, text: &[u8]) -> Result<(), Error> {
        self.change(Method::PUT, graph, Some(text))
    }

    /// Adds N-Triples to a graph.
    pub fn post(&self, graph: &str, text: &[u8]) -> Result<(), Error> {
        self.change(Method::POST, graph, Some(text))
    }

    pub fn delete(&self, graph: &str) -> Result<(), Error> {
        self.change(Method::DELETE, graph, None)
    }

    fn change(&self, method: Method, graph: &str, text: Option<&[u8]>) -> Result<(), Error> {
        let body = text.map(|text| ("application/n-triples", text));
        let response = self.0.send(&Request { method, graph: Some(graph), accept: "*/*", body })?;
        // Only an answer that was read to its end leaves the connection fit for the next request.
        let _ = response.into_body().read_to_vec();
        Ok(())
    }
}

pub(super) fn write_line(text: &mut Vec<u8>, triple: TripleRef<'_>) {
    let _ = writeln!(text, "{triple} .");
}

pub(super) fn ntriples(triples: &[Triple]) -> Vec<u8> {
    let mut text = Vec::new();
    triples.iter().for_each(|triple| write_line(&mut text, triple.as_ref()));
    text
}
