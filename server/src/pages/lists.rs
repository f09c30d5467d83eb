//! Paged lists of products, environments and materials.

use crate::data::{Entry, Kind};
use crate::html::{Links, Page, Section, counted, empty, pager, table};
use crate::http::{Answered, Call, Failure, Reply, query_string};
use maud::{Markup, html};

pub(crate) const PER_PAGE: usize = 100;

pub(crate) fn products<'a>(call: &'a Call) -> Answered<'a> {
    match call.params.get("kind")? {
        Some("individual") => page(call, Section::PRODUCTS, &[Kind::Individual]),
        _ => page(call, Section::PRODUCTS, &[Kind::Design, Kind::Individual]),
    }
}

pub(crate) fn environments<'a>(call: &'a Call) -> Answered<'a> {
    page(call, Section::ENVIRONMENTS, &[Kind::Environment, Kind::Definition])
}

pub(crate) fn materials<'a>(call: &'a Call) -> Answered<'a> {
    page(call, Section("materials", "Materials"), &[Kind::Material])
}

pub(crate) fn page<'a>(call: &'a Call, section: Section, kinds: &[Kind]) -> Answered<'a> {
    let text = call.params.get("q")?.unwrap_or_default();
    let directory = call.directory()?;
    let page = Page { section: Some(section), ..Page::titled(section.1) };
    let content = html! {
        form.search {
            @if let Some(kind) = call.params.get("kind")? {
                input type="hidden" name="kind" value=(kind);
            }
            input type="search" name="q" value=(text) aria-label="Filter" placeholder="Id or name";
            button { "Filter" }
        }
        (entries(call, &directory.search(kinds, text))?)
    };
    Ok(Reply::html(page.render(&call.links, content)))
}

pub(super) fn entries(call: &Call, found: &[&Entry]) -> Result<Markup, Failure> {
    let number = call.params.page()?;
    let shown = found.iter().skip((number - 1) * PER_PAGE).take(PER_PAGE);
    let rows = html! {
        @for entry in shown {
            tr {
                td { (link(&call.links, entry)) }
                td { (entry.other_name().unwrap_or_default()) }
                td.quiet { (entry.kind.name()) }
            }
        }
    };
    Ok(html! {
        @if found.is_empty() {
            (empty("Nothing matches."))
        } @else {
            p.quiet { (counted(found.len(), "result")) }
            (table(&["Record", "Also known as", "Kind"], rows))
            (pager(&call.params, number, found.len() > number * PER_PAGE))
        }
    })
}

pub(super) fn link(links: &Links, entry: &Entry) -> Markup {
    // Many records can name one material, so it leads to all that is made of it.
    let address = match entry.kind {
        Kind::Material => {
            let arguments = query_string([("material", entry.name.as_str())]);
            Some(links.to(&format!("questions/items-made-of{arguments}")))
        }
        _ => links.about(entry.iri.as_str()),
    };
    let text = Some(entry.shown()).filter(|text| !text.trim().is_empty());
    html! { a href=[address] { (text.unwrap_or(&links.shorten(entry.iri.as_str()))) } }
}
