//! Answers the requests of commands.

use super::query_limits;
use crate::http::{Answered, Call, Failure, Reply};
use crate::protocol::results;
use oxrdf::NamedNode;
use oxrdfio::RdfFormat;
use serde::de::DeserializeOwned;
use sparesults::QueryResultsFormat;
use spareval::QueryResults;
use std::io::Write;
use std::path::PathBuf;
use stepgraph_queries::results::{ResultsFormat, write};
use stepgraph_repository::served;
use stepgraph_store::{Event, Graphs, IfTaken, Quads, Source, query};

const BYTES: &str = "application/octet-stream";

pub(crate) fn answer<'a>(call: &'a Call) -> Answered<'a> {
    let store = call.store()?;
    Ok(match call.subpath() {
        "base" => Reply::json(&call.links.base()),
        "query" => query(call)?,
        "quads" => quads(call.sparql.quads(graphs(call)?)?),
        "objects" => quads(call.sparql.snapshot()?.objects()?),
        "scan" => {
            let logs = argument::<Vec<String>>(call)?.into_iter().map(NamedNode::new_unchecked);
            let found =
                call.sparql.scan(&logs.collect::<Vec<_>>(), Default::default(), call.cancel)?;
            Reply::whole(BYTES, served::pack_recordings(&found)?)
        }
        "hold" => Reply::streamed(BYTES, |out| call.app.holds.keep(call, out)),
        "sources" => Reply::json(&store.sources()?),
        "original" => Reply::whole(BYTES, store.original(&argument::<String>(call)?)?),
        "attachments" => {
            let mut carrier = Source::new("", Vec::new());
            carrier.attachments = store.attachments(&argument::<String>(call)?)?;
            Reply::whole(BYTES, served::pack(&[carrier])?)
        }
        "add" => add(call, IfTaken::Refuse)?,
        "replace" => add(call, IfTaken::Replace)?,
        "remove" => {
            let _change = call.app.change();
            Reply::json(&store.remove(&argument::<Vec<String>>(call)?)?)
        }
        "rebuild" => {
            let _change = call.app.change();
            Reply::json(&store.rebuild(argument::<Option<String>>(call)?.as_deref())?)
        }
        "backup" => Reply::json(&store.backup(&argument::<PathBuf>(call)?)?),
        "check" => Reply::json(&store.check()?),
        _ => return Err(Failure::not_found("the server is of another release; restart it")),
    })
}

fn argument<T: DeserializeOwned>(call: &Call) -> Result<T, Failure> {
    serde_json::from_slice(&call.body.take())
        .map_err(|error| Failure::bad_request(error.to_string()))
}

fn query<'a>(call: &'a Call) -> Answered<'a> {
    let query = query::parse(&argument::<String>(call)?, &query_limits())?;
    let answer = call.sparql.query(&query, call.cancel)?;
    let format = match answer {
        QueryResults::Graph(_) => ResultsFormat::Graph(RdfFormat::NTriples),
        _ => ResultsFormat::Rows(QueryResultsFormat::Tsv),
    };
    Ok(Reply::streamed(BYTES, move |out| Ok(write(answer, format, out)?)))
}

fn graphs(call: &Call) -> Result<Graphs, Failure> {
    Ok(match argument::<Option<String>>(call)? {
        None => Graphs::All,
        Some(name) if name == query::ARM_LAYER.as_str() => Graphs::Default,
        Some(name) => Graphs::Named(NamedNode::new(name).map_err(Failure::internal)?),
    })
}

fn quads(quads: Quads) -> Reply<'static> {
    let quads = quads.map(|quad| Ok(quad?));
    Reply::streamed(BYTES, move |out| results::write_quads(quads, RdfFormat::NQuads, out))
}

fn add<'a>(call: &'a Call, if_taken: IfTaken) -> Answered<'a> {
    let (store, sources) = (call.store()?, served::unpack(&call.body.take())?);
    Ok(Reply::streamed(BYTES, move |out| {
        let _change = call.app.change();
        // An interrupted command stops the load at the next source, as it would without a server.
        let mut sources =
            sources.into_iter().take_while(|it| it.is_part_of_whole || !call.cancel.is_cancelled());
        let mut sent = Ok(());
        let mut send = |event: &Event| {
            writeln!(out, "{}", serde_json::to_string(event).map_err(Failure::internal)?)?;
            out.send_now()
        };
        store.add(&mut sources, if_taken, &mut |event| {
            if sent.is_ok() {
                sent = send(&event);
            }
        })?;
        sent
    }))
}
