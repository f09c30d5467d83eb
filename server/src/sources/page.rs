//! The list of sources, for people.

use crate::data::Kind;
use crate::html::{Page, Section, count, counted, empty, pager, section, table, time};
use crate::http::{Answered, Call, Reply};
use crate::pages::lists::{self, PER_PAGE};
use maud::{Markup, html};
use stepgraph_ontology::iri;
use stepgraph_store::SourceInfo;

const KINDS: [&str; 8] = [
    "readings",
    "limits",
    "items",
    "locations",
    "placements",
    "installations",
    "classes",
    "materials",
];

pub(super) fn list<'a>(call: &'a Call) -> Answered<'a> {
    let Some(store) = &call.app.repository else {
        return lists::page(call, Section::SOURCES, &[Kind::Source]);
    };
    let (sources, number) = (store.sources()?, call.params.page()?);
    let writable = call.app.settings.write_token.is_some();
    let page = Page {
        lead: Some(html! {
            (counted(sources.len(), "source")) ", latest first. Every fact is derived from these."
        }),
        section: Some(Section::SOURCES),
        script: Some("sources.js"),
        alternates: vec![("JSON", "application/json", "?format=json".into())],
        ..Page::titled("Sources")
    };
    let headings =
        ["Source", "Loaded (UTC)", "#Bytes", "#Instances", "#Triples", "#Warnings", "Original"];
    let shown = sources.iter().rev().skip((number - 1) * PER_PAGE).take(PER_PAGE);
    let content = html! {
        div #stored {
            @if sources.is_empty() {
                (empty("Nothing has been loaded yet."))
            } @else {
                (table(&headings, html! { @for source in shown { (row(source, writable)) } }))
                (pager(&call.params, number, sources.len() > number * PER_PAGE))
            }
        }
        (section("Add or remove a source", html! {
            @if writable { (upload_form()) }
            p.quiet {
                "On the server's machine, " code { "stepgraph load" } ", " code { "import" } " and "
                code { "sources remove" } " work while it runs."
                @if !writable {
                    " Uploads are off until it is started with " code { "--token" } "."
                }
            }
        }))
    };
    Ok(Reply::html(page.render(&call.links, content)))
}

fn row(source: &SourceInfo, writable: bool) -> Markup {
    let original = super::path(&source.name);
    html! {
        tr {
            td { a href={ "source/" (iri::segment(&source.name)) } { (source.name) } }
            td { @if let Ok(loaded) = source.loaded.parse() { (time(loaded)) } }
            @for number in [source.bytes, source.instances, source.triples, source.warnings] {
                td.number { (count(number)) }
            }
            td { div.actions {
                a href=(original) { "Download" }
                @if writable { button data-remove=(original) value=(source.name) { "Remove" } }
            } }
        }
    }
}

fn upload_form() -> Markup {
    html! {
        form #upload.card hidden {
            div.fields {
                label { "Token" input type="password" name="token" required autocomplete="off"; }
                label { "Files" input type="file" name="file" multiple required; }
                label {
                    "Content"
                    select name="kind" {
                        option value="" { "STEP data" }
                        @for kind in KINDS { option value=(kind) { "A table of " (kind) } }
                    }
                }
                label {
                    "Further options " small { "optional" }
                    input name="options" placeholder="namespace=acme&strict";
                }
            }
            div data-for-readings {
                div.fields {
                    label { "Environment" input name="environment" placeholder="such as SHIP-4711"; }
                    label { "Product " small { "optional" } input name="product"; }
                    label { "Definition " small { "optional" } input name="definition"; }
                }
                small.quiet {
                    "The trip or room that was logged, what was in it, and the limits that apply. "
                    code { "{stem}" } " stands for each file's name."
                }
            }
            div.actions {
                button.primary name="send" { "Upload" }
                label {
                    input type="checkbox" name="replace" value="true";
                    " Replace a source of the same name"
                }
            }
            p role="status" {}
            div #outcome aria-live="polite" {}
        }
    }
}
