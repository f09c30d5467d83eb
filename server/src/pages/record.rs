//! Linked data: every data IRI as a page or as RDF.

use super::{environment, fleet, item, panels};
use crate::data::{Data, Description, Kind};
use crate::html::{
    Links, Page, Section, facts, incoming_table, outgoing_table, pager, section, thing,
};
use crate::http::{Answered, Call, Failure, Reply, accept, query_string};
use crate::protocol::results::graph_reply;
use crate::sources;
use axum::http::header;
use maud::{Markup, html};
use oxrdf::vocab::{rdf, rdfs};
use oxrdf::{NamedNode, Term};
use std::collections::BTreeSet;
use stepgraph_ontology::iri;
use stepgraph_ontology::vocab::{ARM, SG};

const DERIVED_FROM: &str = "http://www.w3.org/ns/prov#wasDerivedFrom";
const SOURCES_SHOWN: usize = 5;

pub(crate) fn answer<'a>(call: &'a Call) -> Answered<'a> {
    let data = call.data()?;
    let description = find(call, &data)?;
    let reply = match call.choose(&accept::page_or_rdf())?.value {
        Some(format) => graph_reply(&description.graph(), format)?,
        None => Reply::html(page(call, &data, &description)?),
    };
    let number = description.page;
    let neighbours = [(number > 1, number - 1, "prev"), (description.more, number + 1, "next")];
    Ok(neighbours.into_iter().filter(|it| it.0).fold(reply, |reply, (_, number, relation)| {
        let address = call.params.with("page", &number.to_string());
        reply.header(header::LINK, &format!("<{address}>; rel=\"{relation}\""))
    }))
}

/// Clients and proxies spell percent-encoding in their own ways, so ours is restored first.
fn find(call: &Call, data: &Data) -> Result<Description, Failure> {
    let ours: Vec<_> = call.path.split('/').map(|it| iri::segment(&iri::key(it))).collect();
    let mut spellings = vec![ours.join("/"), call.path.clone()];
    spellings.dedup();
    for path in spellings {
        if let Ok(iri) = NamedNode::new(format!("{}{path}", call.links.base()))
            && let Some(description) = Description::read(data, &iri, call.params.page()?)?
        {
            return Ok(description);
        }
    }
    Err(Failure::not_found(format!("the store has nothing at /{}", call.path)))
}

pub(super) fn alternates(page: usize) -> Vec<(&'static str, &'static str, String)> {
    let page = if page > 1 { format!("&page={page}") } else { String::new() };
    let offers = accept::rdf().into_iter().filter(|it| !["nquads", "trig"].contains(&it.name));
    offers
        .map(|it| (it.value.name(), it.media_type(), format!("?format={}{page}", it.name)))
        .collect()
}

fn page(call: &Call, data: &Data, description: &Description) -> Result<Markup, Failure> {
    let kind =
        Kind::ENTITIES.iter().rev().find(|(entity, _)| description.is_a(entity)).map(|it| it.1);
    let mut page = frame(&call.links, description, kind);
    let mut known = common_facts(call, description);
    let body = match kind.filter(|_| description.page == 1) {
        Some(Kind::Environment) => {
            page.script = Some("chart.js");
            let record = call.app.caches.environment(data, &description.iri)?;
            known.splice(1..1, environment::facts(&call.links, &record));
            Some(environment::live(call, &description.iri, &record)?)
        }
        Some(kind @ (Kind::Design | Kind::Individual)) => {
            let iri = &description.iri;
            known.splice(1..1, panels::facts(call, data, iri, kind)?);
            let history = item::live(call, data, iri, kind)?;
            page.script = Some("chart.js");
            let mut individuals = None;
            if kind == Kind::Design && panels::has_individuals(data, iri)? {
                page.trailer = Some(html! { script src=(call.links.to("assets/counts.js")) {} });
                individuals = Some(fleet::counts(call, data, &[("product", iri.as_str())])?);
            }
            Some(html! {
                @if let Some(counts) = individuals { (section("Its individuals", counts)) }
                @if let Some(history) = history { (history) }
                (panels::render(call, data, iri, kind)?)
            })
        }
        Some(Kind::Organization) | None => None,
        Some(kind) => {
            known.splice(1..1, panels::facts(call, data, &description.iri, kind)?);
            Some(panels::render(call, data, &description.iri, kind)?)
        }
    };
    let statements = statements(call, description);
    Ok(page.render(
        &call.links,
        html! {
            (facts(&known))
            @if let Some(body) = body {
                (body)
                details { summary { "All statements" } (statements) }
            } @else {
                (statements)
            }
        },
    ))
}

fn frame(links: &Links, description: &Description, kind: Option<Kind>) -> Page {
    let short = links.shorten(description.iri.as_str());
    let label = description.labels.get(description.iri.as_str()).cloned();
    let title = label
        .or_else(|| description.text(rdfs::LABEL.as_str()))
        .or_else(|| description.text(&format!("{SG}id")))
        .filter(|it| !it.trim().is_empty());
    let classes = description.values(rdf::TYPE.as_str()).filter_map(|class| match class {
        Term::NamedNode(class) => class.as_str().rsplit(['#', '/']).next(),
        _ => None,
    });
    // Of an entity and its supertypes, the longest name is nearly always the entity's.
    let entity = classes.max_by_key(|name| name.len()).map(|name| name.replace('_', " "));
    let about = ["Product", "Location", "Class"].map(|entity| format!("{ARM}{entity}.description"));
    Page {
        kind: kind.map(|kind| kind.name().to_owned()).or(entity),
        lead: about.iter().find_map(|property| description.text(property)).map(|it| html! { (it) }),
        section: kind.and_then(|kind| match kind {
            Kind::Design | Kind::Individual => Some(Section::PRODUCTS),
            Kind::Environment | Kind::Definition => Some(Section::ENVIRONMENTS),
            Kind::Location => Some(Section::LOCATIONS),
            Kind::Class => Some(Section::CLASSES),
            _ => None,
        }),
        alternates: alternates(description.page),
        ..Page::titled(title.unwrap_or(short))
    }
}

fn common_facts(call: &Call, description: &Description) -> Vec<(&'static str, Vec<Markup>)> {
    let links = &call.links;
    let id = description.text(&format!("{SG}id")).map(|id| html! { (id) });
    let product = format!("{SG}product");
    let owners = description.values(&product).filter_map(|owner| match owner {
        Term::NamedNode(owner) if *owner != description.iri => Some(owner.as_str()),
        _ => None,
    });
    let owners = owners.map(|it| thing(links, it, description.labels.get(it).map(String::as_str)));
    let origins = description.values(DERIVED_FROM).filter_map(|origin| match origin {
        Term::NamedNode(origin) => Some(origin),
        _ => None,
    });
    let sources: BTreeSet<_> =
        origins.chain([&description.iri]).filter_map(|it| source_of(links, it)).collect();
    if let Some(name) = sources.iter().find(|it| description.iri == *iri::source(links.base(), it))
    {
        return downloads(call, &description.iri, name);
    }
    let source = |name: &String| thing(links, &iri::source(links.base(), name), None);
    let named = html! {
        @for (at, name) in sources.iter().take(SOURCES_SHOWN).enumerate() {
            @if at > 0 { ", " } (source(name))
        }
        @if sources.len() > SOURCES_SHOWN { " and " (sources.len() - SOURCES_SHOWN) " more" }
    };
    let shown = Vec::from_iter((!sources.is_empty()).then_some(named));
    vec![("Id", id.into_iter().collect()), ("Belongs to", owners.collect()), ("Source", shown)]
}

fn downloads(call: &Call, source: &NamedNode, name: &str) -> Vec<(&'static str, Vec<Markup>)> {
    let link = |path: String, text: &str| html! { a href=(call.links.to(&path)) { (text) } };
    let original = call.app.repository.iter().map(|_| link(sources::path(name), "Download"));
    let graph = query_string([("graph", source.as_str()), ("format", "turtle")]);
    vec![
        ("Original", original.collect()),
        ("Graph", vec![link(format!("graphs{graph}"), "Turtle")]),
    ]
}

fn source_of(links: &Links, origin: &NamedNode) -> Option<String> {
    let path = origin.as_str().strip_prefix(links.base())?.strip_prefix("source/")?;
    path.split('/').next().map(iri::key)
}

fn statements(call: &Call, description: &Description) -> Markup {
    let Description { outgoing, incoming, labels, .. } = description;
    html! {
        @if !outgoing.is_empty() {
            (section("Properties", html! {
                p.quiet { code { (description.iri.as_str()) } }
                (outgoing_table(&call.links, labels, outgoing))
            }))
        }
        @if !incoming.is_empty() {
            (section("Referred to by", incoming_table(&call.links, labels, incoming)))
        }
        (pager(&call.params, description.page, description.more))
    }
}
