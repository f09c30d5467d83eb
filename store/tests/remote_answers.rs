//! An answer is whole or it is an error, against imitations of how servers cut theirs short.

mod support;

use serde_json::{Value, json};
use sparesults::{
    QueryResultsFormat, QueryResultsParser, QueryResultsSerializer, SliceQueryResultsParserOutput,
};
use support::local::{Local, message};
use support::stand_in::{Reply, StandIn};
use support::*;

#[test]
fn an_answer_that_was_cut_short_is_an_error() {
    let (local, server) = (Local::new(), StandIn::start());
    local.push(&server).unwrap();
    let endpoint = local.connect(&server).unwrap();
    let faults: [fn(&mut Reply); 2] = [
        |reply| reply.body.truncate(reply.body.len() - 3),
        |reply| reply.headers += "X-SQL-State: S1TAT\r\n",
    ];
    for fault in faults {
        server.behave(move |request, carry_out| {
            let mut reply = carry_out();
            if !String::from_utf8_lossy(&request.body).contains("mirrorState") {
                fault(&mut reply);
            }
            reply
        });
        assert!(message(try_ask(&endpoint, "SELECT * { ?s ?p ?o }")).contains("short"));
    }
}

/// Each with its number of rows.
const QUERIES: [(&str, usize); 7] = [
    ("SELECT * { ?slow :is ?o }", 12),
    ("SELECT DISTINCT ?o { ?slow :is ?o } ORDER BY DESC(?o)", 12),
    ("SELECT * { ?slow :is ?o } ORDER BY ?o LIMIT 5", 5),
    ("SELECT * { ?slow :is ?o } OFFSET 8 LIMIT 5", 4),
    ("SELECT (COUNT(*) AS ?n) { ?slow :is ?o }", 1),
    ("CONSTRUCT { ?slow :was ?o } { ?slow :is ?o }", 12),
    ("ASK { ?slow :is ?o }", 1),
];

/// The answers to [`QUERIES`] from a server that changes its replies to them.
fn answers(change: impl Fn(&str, &mut Reply) + Send + 'static) -> [Result<usize, String>; 7] {
    let (local, server) = (Local::new(), StandIn::start());
    local.push(&server).expect("a push");
    server.behave(move |request, carry_out| {
        let mut reply = carry_out();
        if request.query().contains("?slow") {
            change(&request.query(), &mut reply);
        }
        reply
    });
    let endpoint = local.connect(&server).expect("our data");
    QUERIES
        .map(|(query, _)| try_ask(&endpoint, query).map(|it| it.len()).map_err(|it| it.to_string()))
}

fn assert_whole(answers: [Result<usize, String>; 7]) {
    assert_eq!(answers, QUERIES.map(|(_, rows)| Ok(rows)));
}

fn assert_refused(answers: [Result<usize, String>; 7]) {
    assert!(
        answers.iter().all(|it| it.as_ref().is_err_and(|it| it.contains("short"))),
        "{answers:?}"
    );
}

#[test]
fn a_well_formed_part_as_graphdb_sends_at_its_timeout_is_an_error() {
    for count_is_quicker in [false, true] {
        assert_refused(answers(move |query, reply| {
            if !(count_is_quicker && query.contains("stepgraph_count")) {
                let mut answer: Value = serde_json::from_slice(&reply.body).unwrap();
                answer["results"]["bindings"].as_array_mut().unwrap().pop();
                reply.body = answer.to_string().into();
            }
        }));
    }
}

#[test]
fn members_after_the_bindings_as_qlever_sends_are_passed_over() {
    let add_meta = |reply: &mut Reply| {
        reply.body.pop();
        let meta = json!({ "query-time-ms": 59, "result-size-total": 12 });
        reply.body.extend(format!(",\"meta\":{meta}}}").bytes());
    };
    assert_whole(answers(move |_, reply| add_meta(reply)));
}

fn as_xml(reply: &mut Reply) -> String {
    let parsed = QueryResultsParser::from_format(QueryResultsFormat::Json).for_slice(&reply.body);
    let Ok(SliceQueryResultsParserOutput::Solutions(rows)) = parsed else { return String::new() };
    let mut writer = QueryResultsSerializer::from_format(QueryResultsFormat::Xml)
        .serialize_solutions_to_writer(Vec::new(), rows.variables().into())
        .expect("a head");
    rows.flatten().for_each(|row| writer.serialize(&row).expect("a row"));
    reply.headers = "Content-Type: application/sparql-results+xml\r\n".into();
    String::from_utf8(writer.finish().expect("an end")).expect("UTF-8")
}

#[test]
fn xml_must_reach_its_closing_tag() {
    assert_whole(answers(|_, reply| reply.body = (as_xml(reply) + "\n<!-- 3 ms -->\n").into()));
    for end in ["<result>", "</results>", "</sparql>"] {
        assert_refused(answers(move |_, reply| {
            let text = as_xml(reply);
            reply.body = text[..text.rfind(end).unwrap()].into();
        }));
    }
}

#[test]
fn a_query_whose_rows_vary_is_not_held_to_a_count() {
    let (local, server) = (Local::new(), StandIn::start());
    local.push(&server).unwrap();
    let endpoint = local.connect(&server).unwrap();
    for _ in 0..10 {
        assert!(ask(&endpoint, "SELECT * { ?s :is ?o FILTER(RAND() * 24 < ?o + 6) }").len() <= 12);
    }
}
