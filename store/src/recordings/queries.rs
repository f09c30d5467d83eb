//! The queries for logs' readings.

use crate::{Error, query};
use jiff::Timestamp;
use oxrdf::vocab::xsd;
use oxrdf::{Literal, NamedNode, Term};
use spareval::{QueryResults, QuerySolution};
use spargebra::Query;
use spargebra::algebra::GraphPattern;
use stepgraph_series::Period;

/// What each unit's readings in each log share.
pub(super) const CHANNELS: &str =
    "SELECT DISTINCT ?log ?property ?name ?key ?view ?unit ?dimension ?factor ?offset {
    VALUES ?log { UNDEF }
    ?log sg:logOf ?property .
    OPTIONAL { ?property arm:Assigned_property.name ?name }
    OPTIONAL { ?property sg:propertyKey ?key }
    OPTIONAL { ?property arm:Assigned_property.described_element ?view }
    OPTIONAL {
        ?log sg:readingUnit ?unit .
        ?unit sg:dimension ?dimension ; sg:factor ?factor ; sg:offset ?offset
    }
}";

pub(super) fn counts(period: Period) -> String {
    let timed = if period == Period::ALL { String::new() } else { time_within(period) };
    format!(
        "SELECT ?log (COUNT(*) AS ?count) {{
            VALUES ?log {{ UNDEF }} ?log sg:reading ?reading . {timed}
        }} GROUP BY ?log"
    )
}

/// Many readings to a row: a server that caps rows would sort them all again for each page. Readings
/// share a bundle if their IRIs, which are digests, end in the same `digits`. Only those that have
/// the `ending` are asked for.
pub(super) fn numbers(period: Period, digits: u32, ending: &str) -> String {
    let chosen = match ending {
        "" => String::new(),
        _ => format!("FILTER(STRENDS(STR(?reading), '{ending}'))"),
    };
    let part = match digits {
        0 => "''".to_owned(),
        _ => format!("SUBSTR(STR(?reading), STRLEN(STR(?reading)) - {})", digits - 1),
    };
    format!(
        "SELECT ?log ?unit ?part (GROUP_CONCAT(?item; SEPARATOR=',') AS ?bundle) {{
            VALUES ?log {{ UNDEF }}
            ?log sg:reading ?reading . ?reading sosa:hasSimpleResult ?value .
            OPTIONAL {{ ?reading sg:unit ?stated }}
            {}
            {chosen}
            FILTER(DATATYPE(?value) = xsd:double)
            BIND(COALESCE(STR(?stated), '') AS ?unit)
            BIND({part} AS ?part)
            BIND(CONCAT(
                COALESCE(STR(?time), ''), ' ', STR(?value), ' ', STR(?value - xsd:double(STR(?value)))
            ) AS ?item)
        }} GROUP BY ?log ?unit ?part",
        time_within(period)
    )
}

pub(super) fn texts(period: Period) -> String {
    format!(
        "SELECT ?log ?time ?value ?unit {{
            VALUES ?log {{ UNDEF }}
            ?log sg:reading ?reading . ?reading sosa:hasSimpleResult ?value .
            OPTIONAL {{ ?reading sg:unit ?unit }}
            {}
            FILTER(DATATYPE(?value) != xsd:double)
        }}",
        time_within(period)
    )
}

/// The end is let in too, as a server may cut it to microseconds. Scans of the columns leave it out.
fn time_within(Period { from, to }: Period) -> String {
    let bound = |time: Option<Timestamp>, operator: &str| {
        let literal = Literal::new_typed_literal(time?.to_string(), xsd::DATE_TIME);
        Some(format!(" FILTER(!BOUND(?time) || ?time {operator} {literal})"))
    };
    let filters: String = [bound(from, ">="), bound(to, "<=")].into_iter().flatten().collect();
    format!("OPTIONAL {{ ?reading sosa:resultTime ?time }}{filters}")
}

/// The back end.
pub(crate) struct Asker<'a> {
    /// Gives the whole answer, or fails.
    pub ask: &'a dyn Fn(&Query) -> Answered<QueryResults<'static>>,
    /// Gives `None` if the answer would take several pages, and need not check that it is whole.
    pub ask_at_once: &'a dyn Fn(&Query) -> Answered<Option<QueryResults<'static>>>,
}

type Answered<T> = Result<T, Error>;

impl Asker<'_> {
    /// [`read`]s the answer to a query about some logs.
    pub(super) fn each(
        &self,
        query: &str,
        logs: &[&str],
        take: impl FnMut(&QuerySolution) -> Option<()>,
    ) -> Result<(), Error> {
        if logs.is_empty() { Ok(()) } else { read((self.ask)(&about(query, logs)?)?, take) }
    }
}

pub(super) fn about(query: &str, logs: &[&str]) -> Result<Query, Error> {
    let mut query = query::parse(query, &query::Limits::default())?;
    query::confine_to_arm_layer(&mut query);
    query::walk::patterns(query::walk::root(&mut query), &mut |pattern| {
        if let GraphPattern::Values { bindings, .. } = pattern {
            let row = |log: &&str| vec![Some(NamedNode::new_unchecked(*log).into())];
            *bindings = logs.iter().map(row).collect();
        }
    });
    Ok(query)
}

/// `take` gives `None` for a row that cannot be right.
pub(super) fn read(
    answer: QueryResults<'_>,
    mut take: impl FnMut(&QuerySolution) -> Option<()>,
) -> Result<(), Error> {
    let QueryResults::Solutions(rows) = answer else {
        return Err(Error::Remote("a SELECT query was not answered with rows".into()));
    };
    for row in rows {
        let row = row?;
        take(&row).ok_or_else(|| {
            Error::Remote(format!(
                "the server has readings of <{}> that are not as they were sent; run \
                 `stepgraph push`",
                text(&row, "log").unwrap_or_default()
            ))
        })?;
    }
    Ok(())
}

pub(super) fn text<'a>(row: &'a QuerySolution, variable: &str) -> Option<&'a str> {
    match row.get(variable)? {
        Term::NamedNode(node) => Some(node.as_str()),
        Term::Literal(literal) => Some(literal.value()),
        Term::BlankNode(_) => None,
    }
}
