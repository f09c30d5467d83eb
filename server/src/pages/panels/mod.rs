//! What the page of a product, definition, location or class shows: questions' answers, and small
//! queries that start from the thing itself.

use crate::data::{Data, Family, Kind, MADE_FROM, Row, terms};
use crate::html::{Labels, answer_table, count, empty, section, table, thing, time};
use crate::http::{Call, Failure, query_string};
use maud::{Markup, html};
use oxrdf::vocab::xsd;
use oxrdf::{NamedNode, Term};
use spareval::QuerySolution;
use stepgraph_ontology::units::format_number;
use stepgraph_queries::{Cell, natural_order};

const ROWS_SHOWN: usize = 25;
const FACTS_SHOWN: usize = 5;

enum Panel {
    /// A title, a question and the parameter that takes the thing.
    Question(&'static str, &'static str, &'static str),
    /// A title and a query about `?this`, whose variables are the columns.
    Query(&'static str, &'static str),
}

const PRODUCT: &[Panel] = &[
    Panel::Question("Whereabouts", "location-history", "product"),
    Panel::Question("Parts", "bom", "product"),
    Panel::Question("Materials", "materials-of", "product"),
    Panel::Question("Properties", "properties-of", "product"),
    Panel::Question("Records", "records-of", "product"),
    Panel::Question("Classes", "classes-of", "product"),
    Panel::Query("Versions", include_str!("versions.rq")),
    Panel::Query("Individuals", include_str!("individuals.rq")),
    Panel::Question("Used in", "where-used", "product"),
];
const DEFINITION: &[Panel] = &[
    Panel::Query("Limits", include_str!("limits.rq")),
    Panel::Query("Observed environments", include_str!("observed.rq")),
];
const LOCATION: &[Panel] = &[
    Panel::Question("Description", "describe-location", "location"),
    Panel::Query("Contains", include_str!("contains.rq")),
    Panel::Query("Stays at this very place", include_str!("stays.rq")),
];
const CLASS: &[Panel] = &[
    Panel::Query("Subclasses", include_str!("subclasses.rq")),
    Panel::Query("Direct members", include_str!("members.rq")),
];

pub(super) fn facts(
    call: &Call,
    data: &Data,
    iri: &NamedNode,
    kind: Kind,
) -> Result<Vec<(&'static str, Vec<Markup>)>, Failure> {
    let patterns: &[_] = match kind {
        Kind::Individual => &[("Made from", MADE_FROM)],
        Kind::Location => &[
            ("Within", "?this sg:within ?it FILTER NOT EXISTS { ?this sg:alias ?it }"),
            ("Also known as", "?this sg:alias ?it"),
        ],
        Kind::Class => &[("Subclass of", "?this sg:subclassOf ?it")],
        _ => &[],
    };
    let fact = |&(name, pattern): &(&'static str, &str)| {
        let text = format!("SELECT ?it FROM sg:armLayer {{ {pattern} }}");
        let others = data.nodes(&text, &terms([iri.clone()]))?;
        let labels = data.labels(others.iter().take(FACTS_SHOWN).cloned())?;
        let mut shown: Vec<_> =
            others.iter().take(FACTS_SHOWN).map(|it| linked(call, &labels, it)).collect();
        shown.extend((others.len() > FACTS_SHOWN).then(|| html! { "and more" }));
        Ok((name, shown))
    };
    patterns.iter().map(fact).collect()
}

pub(super) fn has_individuals(data: &Data, design: &NamedNode) -> Result<bool, Failure> {
    let text = format!("{} LIMIT 1", include_str!("individuals.rq"));
    Ok(!data.rows(&text, &terms([design.clone()]))?.is_empty())
}

pub(super) fn render(
    call: &Call,
    data: &Data,
    iri: &NamedNode,
    kind: Kind,
) -> Result<Markup, Failure> {
    let panels = match kind {
        Kind::Definition => DEFINITION,
        Kind::Location => LOCATION,
        Kind::Class => CLASS,
        _ => PRODUCT,
    };
    let mut filled = Vec::new();
    for panel in panels {
        let (title, content) = match *panel {
            Panel::Question(title, name, parameter) => {
                (title, answer(call, data, name, &[(parameter, iri.as_str())])?)
            }
            Panel::Query(title, text) => {
                (title, rows(call, data, data.rows(text, &terms([iri.clone()]))?)?)
            }
        };
        filled.extend(content.map(|content| section(title, content)));
    }
    Ok(html! {
        @if kind <= Kind::Individual { (environments(call, data, iri)?) }
        div.columns { @for panel in filled { (panel) } }
    })
}

fn question_address(call: &Call, name: &str, arguments: &[(&str, &str)]) -> String {
    call.links.to(&format!("questions/{name}{}", query_string(arguments.iter().copied())))
}

fn answer(
    call: &Call,
    data: &Data,
    name: &str,
    arguments: &[(&str, &str)],
) -> Result<Option<Markup>, Failure> {
    let question = call.app.settings.questions.get(name)?;
    let answer = match question.ask(&*data.state, arguments, data.cancel) {
        Err(stepgraph_queries::Error::Store(error)) => return Err(error.into()),
        Err(other) => return Ok(Some(html! { p.problem { (other) } })),
        Ok(answer) => answer,
    };
    let cells = answer.rows.iter().take(ROWS_SHOWN).flatten();
    let labels = data.labels(cells.filter_map(|cell| match cell {
        Cell::Iri(iri) if iri.contains("/product/") => NamedNode::new(iri).ok(),
        _ => None,
    }))?;
    Ok((!answer.rows.is_empty() || !answer.notes.is_empty()).then(|| html! {
        @if !answer.rows.is_empty() { (answer_table(&call.links, &labels, &answer, 0..ROWS_SHOWN)) }
        @for note in &answer.notes { p.note { (note) } }
        @if answer.rows.len() > ROWS_SHOWN {
            p {
                a href=(question_address(call, name, arguments)) {
                    "All " (count(answer.rows.len())) " rows"
                }
            }
        }
    }))
}

fn environments(call: &Call, data: &Data, product: &NamedNode) -> Result<Markup, Failure> {
    let Some(table) = rows(call, data, Family::read(data, product)?.assignments(data)?)? else {
        return Ok(section("Environments", empty("None has been observed on the product itself.")));
    };
    let ask = |name| question_address(call, name, &[("product", product.as_str())]);
    Ok(html! {
        section {
            div.bar {
                h2 { "Environments" }
                div.actions {
                    a.button href=(ask("exceedances")) { "Exceedances" }
                    a.button href=(ask("exposure")) { "Exposure" }
                }
            }
            (table)
        }
    })
}

/// The first rows, and the rest folded away.
fn rows(call: &Call, data: &Data, rows: Vec<QuerySolution>) -> Result<Option<Markup>, Failure> {
    const MOST: usize = 2000;
    let Some(first) = rows.first() else { return Ok(None) };
    let used = |name: &&str| rows.iter().any(|row| row.term(name).is_some());
    let columns: Vec<_> =
        first.variables().iter().map(oxrdf::Variable::as_str).filter(used).collect();
    let key = |row: &QuerySolution| {
        row.values().iter().flatten().map(Term::to_string).collect::<String>()
    };
    let mut sorted: Vec<_> = rows.iter().map(|row| (key(row), row)).collect();
    sorted.sort_by(|a, b| natural_order(&a.0, &b.0));
    sorted.dedup_by(|a, b| a.0 == b.0);
    let kept = &sorted[..sorted.len().min(MOST)];
    let labels =
        data.labels(kept.iter().flat_map(|(_, row)| columns.iter().filter_map(|it| row.node(it))))?;
    let headings: Vec<_> =
        columns.iter().map(|name| name.replace("_UTC", " (UTC)").replace('_', " ")).collect();
    let part = |rows: &[(String, &QuerySolution)]| {
        table(
            &headings,
            html! {
                @for (_, row) in rows {
                    tr { @for name in &columns { td { (cell(call, &labels, row.term(name))) } } }
                }
            },
        )
    };
    let (shown, folded) = kept.split_at(kept.len().min(ROWS_SHOWN));
    Ok(Some(html! {
        (part(shown))
        @if !folded.is_empty() {
            details { summary { (count(folded.len())) " more" } (part(folded)) }
        }
        @if sorted.len() > MOST {
            p.note { "Only the first " (count(MOST)) " of " (count(sorted.len())) " are listed." }
        }
    }))
}

fn linked(call: &Call, labels: &Labels, iri: &NamedNode) -> Markup {
    thing(&call.links, iri.as_str(), labels.get(iri.as_str()).map(String::as_str))
}

fn cell(call: &Call, labels: &Labels, term: Option<&Term>) -> Markup {
    match term {
        Some(Term::NamedNode(iri)) => linked(call, labels, iri),
        Some(Term::Literal(literal)) => {
            let typed = match literal.datatype() {
                xsd::DATE_TIME => literal.value().parse().ok().map(time),
                xsd::DOUBLE => literal.value().parse().ok().map(|it| html! { (format_number(it)) }),
                _ => None,
            };
            typed.unwrap_or_else(|| html! { (literal.value()) })
        }
        _ => html! {},
    }
}
