//! Search by id or name.

use super::lists;
use crate::html::Page;
use crate::http::{Answered, Call, Reply};
use maud::{Markup, html};

pub(super) fn form(text: &str) -> Markup {
    html! {
        form.search role="search" action="search" {
            input type="search" name="q" value=(text) aria-label="Search"
                placeholder="Product, serial number, place, material…";
            button.primary { "Search" }
        }
    }
}

pub(crate) fn page<'a>(call: &'a Call) -> Answered<'a> {
    let text = call.params.get("q")?.unwrap_or_default();
    let directory = call.directory()?;
    let found = directory.search(&directory.kinds(), text);
    let page = Page { has_search: true, ..Page::titled("Search") };
    let content = html! { (form(text)) (lists::entries(call, &found)?) };
    Ok(Reply::html(page.render(&call.links, content)))
}
