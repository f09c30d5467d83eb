//! What any SPARQL query returns, as text.

use crate::{Answer, Cell, Column, ColumnKind, Format};
use oxrdf::{Term, Variable};
use oxrdfio::{JsonLdProfileSet, RdfFormat, RdfSerializer};
use sparesults::{QueryResultsFormat, QueryResultsSerializer};
use spareval::{QueryEvaluationError, QueryResults, QuerySolutionIter, QueryTripleIter};
use std::io::{self, BufWriter, Write};
use stepgraph_ontology::vocab::PREFIXES;

/// How results are written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ResultsFormat {
    /// Aligned columns, with control characters escaped.
    Table,
    /// A standard format for rows. A graph becomes a row for each triple.
    Rows(QueryResultsFormat),
    /// An RDF format, for graphs only.
    Graph(RdfFormat),
}

const FORMATS: [(&str, ResultsFormat); 11] = [
    ("table", ResultsFormat::Table),
    ("csv", ResultsFormat::Rows(QueryResultsFormat::Csv)),
    ("tsv", ResultsFormat::Rows(QueryResultsFormat::Tsv)),
    ("json", ResultsFormat::Rows(QueryResultsFormat::Json)),
    ("xml", ResultsFormat::Rows(QueryResultsFormat::Xml)),
    ("turtle", ResultsFormat::Graph(RdfFormat::Turtle)),
    ("ntriples", ResultsFormat::Graph(RdfFormat::NTriples)),
    ("nquads", ResultsFormat::Graph(RdfFormat::NQuads)),
    ("trig", ResultsFormat::Graph(RdfFormat::TriG)),
    ("jsonld", ResultsFormat::Graph(RdfFormat::JsonLd { profile: JsonLdProfileSet::empty() })),
    ("rdfxml", ResultsFormat::Graph(RdfFormat::RdfXml)),
];

impl ResultsFormat {
    /// What the formats are called on the command line.
    pub fn names() -> impl Iterator<Item = &'static str> {
        FORMATS.iter().map(|&(name, _)| name)
    }

    /// The format with one of those names.
    pub fn from_name(name: &str) -> Option<Self> {
        FORMATS.iter().find(|(known, _)| *known == name).map(|&(_, format)| format)
    }
}

/// Why results were not written in full.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum WriteError {
    /// The query failed part of the way.
    #[error(transparent)]
    Evaluation(#[from] QueryEvaluationError),
    /// The output failed.
    #[error("the results could not be written")]
    Io(#[from] io::Error),
    /// An RDF format was chosen for rows.
    #[error("only CONSTRUCT and DESCRIBE give a graph")]
    NotAGraph,
}

/// Writes results as they come; only a table waits for the last of them.
pub fn write(
    results: QueryResults<'_>,
    format: ResultsFormat,
    out: impl Write,
) -> Result<(), WriteError> {
    let mut out = BufWriter::with_capacity(1 << 16, out);
    match (results, format) {
        (QueryResults::Graph(triples), ResultsFormat::Graph(format)) => {
            graph(triples, format, &mut out)?;
        }
        (_, ResultsFormat::Graph(_)) => return Err(WriteError::NotAGraph),
        (QueryResults::Graph(triples), ResultsFormat::Rows(format)) => {
            solutions(as_rows(triples), format, &mut out)?;
        }
        (QueryResults::Boolean(truth), ResultsFormat::Table) => writeln!(out, "{truth}")?,
        (QueryResults::Boolean(truth), ResultsFormat::Rows(format)) => {
            let serializer = QueryResultsSerializer::from_format(format);
            writeln!(serializer.serialize_boolean_to_writer(&mut out, truth)?)?;
        }
        (results, ResultsFormat::Table) => table(results)?.write(Format::Table, &mut out)?,
        (QueryResults::Solutions(rows), ResultsFormat::Rows(format)) => {
            solutions(rows, format, &mut out)?;
        }
    }
    Ok(out.flush()?)
}

fn solutions(
    rows: QuerySolutionIter<'_>,
    format: QueryResultsFormat,
    out: impl Write,
) -> Result<(), WriteError> {
    let serializer = QueryResultsSerializer::from_format(format);
    let mut writer = serializer.serialize_solutions_to_writer(out, rows.variables().to_vec())?;
    for row in rows {
        writer.serialize(&row?)?;
    }
    let mut out = writer.finish()?;
    if matches!(format, QueryResultsFormat::Json | QueryResultsFormat::Xml) {
        writeln!(out)?;
    }
    Ok(())
}

/// Results as a table. A graph has a row for each triple, and a truth value has one cell.
#[doc(hidden)]
pub fn table(results: QueryResults<'_>) -> Result<Answer, QueryEvaluationError> {
    let rows = match results {
        QueryResults::Solutions(rows) => rows,
        QueryResults::Graph(triples) => as_rows(triples),
        QueryResults::Boolean(truth) => {
            let row = Ok(vec![Some(oxrdf::Literal::from(truth).into())]);
            QuerySolutionIter::from_tuples([Variable::new_unchecked("ask")].into(), [row])
        }
    };
    let column = |variable: &Variable| Column::new(variable.as_str(), ColumnKind::Value);
    let mut answer = Answer::new(rows.variables().iter().map(column).collect(), Vec::new());
    for row in rows {
        let row = row?;
        let cell = |at| Cell::of(row.get(at), ColumnKind::Value);
        answer.rows.push((0..answer.columns.len()).map(cell).collect());
    }
    Ok(answer)
}

fn graph(
    triples: QueryTripleIter<'_>,
    format: RdfFormat,
    out: impl Write,
) -> Result<(), WriteError> {
    let mut serializer = RdfSerializer::from_format(format);
    for &(name, namespace) in PREFIXES {
        serializer = serializer.with_prefix(name, namespace).map_err(io::Error::other)?;
    }
    let mut writer = serializer.for_writer(out);
    for triple in triples {
        writer.serialize_triple(&triple?)?;
    }
    let mut out = writer.finish()?;
    if matches!(format, RdfFormat::RdfXml | RdfFormat::JsonLd { .. }) {
        writeln!(out)?;
    }
    Ok(())
}

fn as_rows(triples: QueryTripleIter<'_>) -> QuerySolutionIter<'_> {
    let variables = ["subject", "predicate", "object"].map(Variable::new_unchecked);
    let rows = triples.map(|triple| {
        let triple = triple?;
        let terms: [Term; 3] = [triple.subject.into(), triple.predicate.into(), triple.object];
        Ok(terms.map(Some).to_vec())
    });
    QuerySolutionIter::from_tuples(variables.into(), rows)
}
