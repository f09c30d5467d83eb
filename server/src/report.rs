//! An item's history as one printable file, with the sources that it rests on.

use crate::data::{Data, Judged, MADE_FROM, Row, Verdict, Verdicts, terms};
use crate::html::{Links, assets, count, facts, section, table, thing, time, verdicts};
use crate::http::{Answered, Call, Failure, Reply};
use crate::pages::item::{History, NARROWING, tables};
use jiff::Timestamp;
use maud::{DOCTYPE, Markup, PreEscaped, html};
use oxrdf::NamedNode;
use std::collections::{BTreeSet, HashMap};
use stepgraph_ontology::iri;
use stepgraph_queries::{Catalogue, find_product};
use stepgraph_store::{CancellationToken, SourceInfo, Sparql};

/// A design's report has a part for each individual.
const MOST_ITEMS: usize = 200;
const MOST_ROWS: usize = 2000;

/// Why there is no report.
#[derive(Debug, thiserror::Error)]
#[error(transparent)]
pub struct ReportError(#[from] Failure);

/// The history of an item, or of each individual of a design.
pub struct Report {
    links: Links,
    product: NamedNode,
    title: String,
    parts: Vec<Part>,
    /// The parameters, as they were given.
    arguments: Vec<(String, String)>,
}

struct Part {
    history: History,
    name: Option<String>,
    designs: Vec<NamedNode>,
}

impl Report {
    /// `arguments` are those of `compliance` that narrow a history.
    pub fn read(
        store: &dyn Sparql,
        product: &str,
        arguments: &[(&str, &str)],
        cancel: &CancellationToken,
    ) -> Result<Self, ReportError> {
        let data = Data::new(store, cancel)?;
        let product = find_product(&*data.state, product, cancel).map_err(Failure::from)?;
        let parts = items(&data, &product, arguments)?.into_iter();
        let parts = parts.map(|history| Part::read(&data, history)).collect::<Result<_, _>>()?;
        let ids = data.rows("SELECT ?id { ?this sg:id ?id }", &terms([product.clone()]))?;
        let id = ids.iter().find_map(|row| row.text("id")).unwrap_or(product.as_str());
        Ok(Self {
            links: Links::none(data.base()),
            title: format!("History of {id}"),
            product,
            parts,
            arguments: arguments.iter().map(|&(name, value)| (name.into(), value.into())).collect(),
        })
    }

    /// Each item's id and worst verdict.
    pub fn verdicts(&self) -> impl Iterator<Item = (&str, &'static str)> {
        self.judged().map(|item| (item.id.as_str(), item.worst.verdict.name()))
    }

    fn judged(&self) -> impl Iterator<Item = &Judged> {
        self.parts.iter().map(|part| &part.history.judged)
    }

    /// The verdicts and the timeline alone, which is only for one item.
    pub fn picture(&self) -> Result<String, ReportError> {
        let [Part { history, .. }] = &self.parts[..] else {
            let message = format!("a picture shows one item, and these are {}", self.parts.len());
            return Err(Failure::bad_request(message).into());
        };
        Ok(history.picture(&self.links))
    }

    /// A page that needs no other file. `stored` are the store's sources, if it has their files.
    pub fn page(&self, stored: Option<&[SourceInfo]>) -> String {
        let now = Timestamp::from_second(Timestamp::now().as_second()).unwrap_or_default();
        let given = self.arguments.iter().map(|(name, value)| html! { (name) " " (value) });
        let about = facts(&[
            ("Written (UTC)", vec![time(now)]),
            ("By", vec![html! { "stepgraph " (env!("CARGO_PKG_VERSION")) }]),
            ("Record", vec![html! { code { (self.product.as_str()) } }]),
            ("Narrowed by", given.collect()),
        ]);
        let page = html! {
            (DOCTYPE)
            html lang="en" {
                head {
                    meta charset="utf-8";
                    meta name="viewport" content="width=device-width, initial-scale=1";
                    title { (self.title) }
                    style { (PreEscaped(assets::STYLE)) }
                }
                body.report { main {
                    header.heading { h1 { (self.title) } }
                    (about)
                    @if self.parts.len() > 1 {
                        section.card.flush { (verdicts::of_items(&self.links, self.judged(), "")) }
                    }
                    @for part in &self.parts { (part.render(&self.links)) }
                    (section("Sources", self.sources(stored)))
                    (section("How to read this", method()))
                } }
            }
        };
        page.0
    }

    fn sources(&self, stored: Option<&[SourceInfo]>) -> Markup {
        let used = self.parts.iter().flat_map(|part| &part.history.story.sources);
        let name = |source: &NamedNode| iri::key(source.as_str().rsplit('/').next().unwrap_or(""));
        let names: BTreeSet<_> = used.map(name).collect();
        let known: HashMap<_, _> = stored.into_iter().flatten().map(|it| (&it.name, it)).collect();
        let rows = html! {
            @for name in &names {
                tr {
                    td { (name) }
                    @if let Some(info) = known.get(name) {
                        td.number { (count(info.bytes)) } td { code { (info.sha256) } }
                    } @else {
                        td {} td { "not known" }
                    }
                }
            }
        };
        html! {
            (table(&["Name", "#Bytes", "SHA-256"], rows))
            @if stored.is_none() {
                p.note { "This was written from a SPARQL endpoint, which keeps no source files." }
            } @else {
                p { small { code { "stepgraph sources get NAME" } " gives the bytes that have this digest." } }
            }
        }
    }
}

/// The item itself, or the individuals of a design, the worst first.
fn items(
    data: &Data,
    product: &NamedNode,
    arguments: &[(&str, &str)],
) -> Result<Vec<History>, Failure> {
    let all = [&[("product", product.as_str())], arguments].concat();
    let answer = Catalogue::builtin().get("compliance")?.ask(&*data.state, &all, data.cancel)?;
    let items = Verdicts::of(&answer).items;
    if items.len() > MOST_ITEMS {
        return Err(Failure::bad_request(format!(
            "the design has {} individuals, and a report holds {MOST_ITEMS}; name one of them",
            count(items.len())
        )));
    }
    let mut histories = Vec::new();
    for item in items {
        histories.extend(History::read(data, &NamedNode::new_unchecked(item.iri), arguments)?);
    }
    if histories.is_empty() {
        let message = format!("{product} is no item and has no individuals, so it has no history");
        return Err(Failure::bad_request(message));
    }
    Ok(histories)
}

impl Part {
    fn read(data: &Data, history: History) -> Result<Self, Failure> {
        let item = &history.story.item.iri;
        let name = data.labels([item.clone()])?.remove(item.as_str());
        let designs = data.nodes(
            &format!("SELECT ?it FROM sg:armLayer {{ {MADE_FROM} }}"),
            &terms([item.clone()]),
        )?;
        Ok(Self { name: name.filter(|name| *name != history.judged.id), designs, history })
    }

    fn render(&self, links: &Links) -> Markup {
        let History { story, judged, .. } = &self.history;
        let tables = [tables::excursions, tables::others].map(|it| it(links, story, MOST_ROWS));
        html! {
            article {
                (facts(&[
                    ("Item", vec![html! { strong { (judged.id) } }]),
                    ("Name", self.name.iter().map(|name| html! { (name) }).collect()),
                    ("Made from", self.designs.iter().map(|it| thing(links, it.as_str(), None)).collect()),
                ]))
                (self.history.verdicts(links))
                section { (self.history.timeline(links)) }
                @for (title, table) in tables.concat() { (section(title, table)) }
            }
        }
    }
}

fn method() -> Markup {
    html! {
        dl.legend {
            @for verdict in Verdict::ALL { dt { (verdicts::badge(verdict)) } dd { (verdict.meaning()) } }
        }
        p {
            "At each moment the nearest log counts: the item's own, else that of an assembly that it "
            "is in, else that of its group, else that of the innermost place around it. A reading "
            "holds until the next, if that comes within three of the logger's usual steps, or "
            "within the max-gap if one is named above; otherwise it holds for one step. Time in which "
            "no reading holds is unknown. A value on a limit is within it."
        }
    }
}

/// `/report?product=ID`, as a download.
pub(crate) fn download<'a>(call: &'a Call) -> Answered<'a> {
    let product = call.params.get("product")?;
    let product =
        product.ok_or_else(|| Failure::bad_request("the parameter 'product' is missing"))?;
    let arguments = call.params.filled(&NARROWING);
    let report = Report::read(call.sparql, product, &arguments, call.cancel).map_err(|it| it.0)?;
    let stored = call.app.repository.as_ref().map(|store| store.sources()).transpose()?;
    let reply = Reply::whole("text/html", report.page(stored.as_deref()));
    Ok(reply.attachment(&format!("{}.html", report.title)))
}
