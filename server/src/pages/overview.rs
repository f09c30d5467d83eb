//! The front page.

use super::{fleet, search};
use crate::data::{Directory, Kind};
use crate::html::{Page, count, section};
use crate::http::{Answered, Call, Reply, accept};
use crate::protocol::description;
use crate::questions;
use maud::{Markup, html};

const TILES: [(&str, &str, Kind); 7] = [
    ("Products", "products", Kind::Design),
    ("Individuals", "products?kind=individual", Kind::Individual),
    ("Environments", "environments", Kind::Environment),
    ("Locations", "locations", Kind::Location),
    ("Classes", "classes", Kind::Class),
    ("Materials", "materials", Kind::Material),
    ("Sources", "sources", Kind::Source),
];

pub(crate) fn page<'a>(call: &'a Call) -> Answered<'a> {
    if let Some(format) = call.choose(&accept::page_or_rdf())?.value {
        return description::dataset(call, format);
    }
    let directory = call.directory()?;
    let counts = fleet::counts(call, &call.data()?, &[])?;
    let page = Page {
        lead: Some(html! {
            "What has each unit been through, and was that within its limits?"
        }),
        alternates: vec![("VoID", "text/turtle", "void?format=turtle".into())],
        script: Some("counts.js"),
        has_search: true,
        ..Page::titled("Product data")
    };
    let content = html! {
        section {
            div.bar { h2 { "Items by their worst verdict" } a href="fleet" { "The whole fleet" } }
            (counts)
        }
        (section("In the store", html! { (search::form("")) (tiles(&directory)) }))
        @if directory.of(Kind::Source).is_empty() {
            p.note {
                "The store is empty. " code { "stepgraph load FILE" } " adds a STEP file while the "
                "server runs."
            }
        }
        (section("Ask a question", questions::menu(call)))
        (section("Use your own tools", html! {
            ul.menu {
                li {
                    a href="query" { "SPARQL" } small { "for any client, at " code { "/sparql" } }
                }
                li {
                    a href="openapi.json" { "HTTP API" } small { "every question as CSV or JSON" }
                }
                li {
                    a href="graphs" download="dump.nq" { "Dump" } small { "all graphs as N-Quads" }
                }
                li {
                    a href="ontology" { "Vocabulary" } small {
                        "the classes and properties of the data"
                    }
                }
            }
        }))
    };
    Ok(Reply::html(page.render(&call.links, content)))
}

fn tiles(directory: &Directory) -> Markup {
    html! {
        ul.tiles {
            @for (name, address, kind) in TILES {
                li { a href=(address) { strong { (count(directory.of(kind).len())) } (name) } }
            }
        }
    }
}
