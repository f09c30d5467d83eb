//! Readings by way of SPARQL, for a back end that has them only as triples.

use crate::{CancellationToken, Error, query};
use jiff::Timestamp;
use oxrdf::vocab::xsd;
use oxrdf::{Literal, NamedNode, Term, Variable};
use rustc_hash::FxHashMap;
use spareval::{QueryResults, QuerySolution, QuerySolutionIter};
use spargebra::Query;
use spargebra::algebra::GraphPattern;
use stepgraph_ontology::units::Scale;
use stepgraph_series::{Channel, Period, Reading, Readings, Recording, Value, Writer};

/// What each unit's readings in each log share.
const CHANNELS: &str = "SELECT DISTINCT ?log ?property ?key ?view ?unit ?factor ?offset {
    VALUES ?log { UNDEF }
    ?log sg:logOf ?property .
    OPTIONAL { ?property sg:propertyKey ?key }
    OPTIONAL { ?property arm:Assigned_property.described_element ?view }
    OPTIONAL { ?log sg:readingUnit ?unit OPTIONAL { ?unit sg:factor ?factor ; sg:offset ?offset } }
}";

/// Some servers refuse a query with more rows of VALUES.
const LOGS_IN_QUERY: usize = 200;

pub(crate) type Ask<'a> =
    &'a dyn Fn(&Query, &CancellationToken) -> Result<QueryResults<'static>, Error>;

/// Puts the logs' readings into columns in memory, so that callers see no other difference.
pub(crate) fn by_query(
    ask: Ask<'_>,
    base: &str,
    logs: &[NamedNode],
    period: Period,
    cancel: &CancellationToken,
) -> Result<Vec<Recording>, Error> {
    let mut logs = logs.to_vec();
    logs.sort_unstable();
    logs.dedup();
    let (mut channels, mut numbers, mut writer) =
        (Vec::new(), FxHashMap::default(), Writer::default());
    for logs in logs.chunks(LOGS_IN_QUERY) {
        for row in select(ask, CHANNELS, logs, cancel)? {
            let in_unit = channel(base, &row?);
            // Text has no unit, and nothing says whether a log has any.
            for channel in [Channel { unit: None, scale: None, ..in_unit.clone() }, in_unit] {
                numbers.entry((channel.log.clone(), channel.unit.clone())).or_insert_with(|| {
                    channels.push(channel);
                    channels.len() as u32 - 1
                });
            }
        }
        for row in select(ask, &readings_query(period), logs, cancel)? {
            let row = row?;
            let channel = numbers.get(&(text(&row, "log").unwrap_or_default(), text(&row, "unit")));
            let (channel, reading) = channel.zip(reading(&row)).ok_or_else(|| {
                Error::Remote(format!("the server has a reading that is not whole: {row:?}"))
            })?;
            writer.push(*channel, reading);
        }
    }
    Ok(Readings::new(channels, writer.finish()).recordings().collect())
}

fn readings_query(Period { from, to }: Period) -> String {
    let bound = |time: Option<Timestamp>, operator: &str| {
        let literal = Literal::new_typed_literal(time?.to_string(), xsd::DATE_TIME);
        Some(format!("FILTER(!BOUND(?time) || ?time {operator} {literal})"))
    };
    let filters: String = [bound(from, ">="), bound(to, "<")].into_iter().flatten().collect();
    format!(
        "SELECT ?log ?reading ?time ?value ?unit {{
            VALUES ?log {{ UNDEF }}
            ?log sg:reading ?reading . ?reading sosa:hasSimpleResult ?value .
            OPTIONAL {{ ?reading sosa:resultTime ?time }}
            OPTIONAL {{ ?reading sg:unit ?unit }}
            {filters}
        }}"
    )
}

fn select(
    ask: Ask<'_>,
    text: &str,
    logs: &[NamedNode],
    cancel: &CancellationToken,
) -> Result<QuerySolutionIter<'static>, Error> {
    let mut query = query::parse(text, &query::Limits::default())?;
    query::confine_to_arm_layer(&mut query);
    query::walk::patterns(query::walk::root(&mut query), &mut |pattern| {
        if let GraphPattern::Values { variables, bindings } = pattern {
            *variables = vec![Variable::new_unchecked("log")];
            *bindings = logs.iter().map(|log| vec![Some(log.clone().into())]).collect();
        }
    });
    match ask(&query, cancel)? {
        QueryResults::Solutions(rows) => Ok(rows),
        _ => Err(Error::Remote("a SELECT query was not answered with rows".into())),
    }
}

fn text(row: &QuerySolution, variable: &str) -> Option<String> {
    match row.get(variable)? {
        Term::NamedNode(node) => Some(node.as_str().to_owned()),
        Term::Literal(literal) => Some(literal.value().to_owned()),
        Term::BlankNode(_) => None,
    }
}

fn channel(base: &str, row: &QuerySolution) -> Channel {
    let number = |variable| text(row, variable)?.parse().ok();
    let log = text(row, "log").unwrap_or_default();
    Channel {
        base: base.to_owned(),
        source: log.rsplit_once("/local/").unwrap_or_default().0.to_owned(),
        log,
        property: text(row, "property").unwrap_or_default(),
        property_key: text(row, "key"),
        view: text(row, "view"),
        unit: text(row, "unit"),
        scale: number("factor").zip(number("offset")).map(|it| Scale::new(it.0, it.1)),
        ..Channel::default()
    }
}

fn reading(row: &QuerySolution) -> Option<Reading> {
    let Term::Literal(value) = row.get("value")? else { return None };
    let value = match value.datatype() {
        xsd::STRING => Value::Text(value.value().into()),
        _ => Value::Number(value.value().parse().ok()?),
    };
    let time = text(row, "time").map(|time| time.parse()).transpose().ok()?;
    Some(Reading { time, value, origin: 0 })
}
