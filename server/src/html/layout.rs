//! The frame around every page.

use super::Links;
use axum::http::StatusCode;
use maud::{DOCTYPE, Markup, html};

/// An entry of the main navigation: its path and its name.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Section(pub &'static str, pub &'static str);

impl Section {
    pub const FLEET: Self = Self("fleet", "Fleet");
    pub const PRODUCTS: Self = Self("products", "Products");
    pub const ENVIRONMENTS: Self = Self("environments", "Environments");
    pub const LOCATIONS: Self = Self("locations", "Locations");
    pub const CLASSES: Self = Self("classes", "Classes");
    pub const QUESTIONS: Self = Self("questions", "Questions");
    pub const QUERY: Self = Self("query", "Query");
    pub const SOURCES: Self = Self("sources", "Sources");

    const ALL: [Self; 8] = [
        Self::FLEET,
        Self::PRODUCTS,
        Self::ENVIRONMENTS,
        Self::LOCATIONS,
        Self::CLASSES,
        Self::QUESTIONS,
        Self::QUERY,
        Self::SOURCES,
    ];
}

#[derive(Default)]
pub(crate) struct Page {
    pub title: String,
    /// What kind of thing the page is about, above the title.
    pub kind: Option<String>,
    /// A sentence under the title.
    pub lead: Option<Markup>,
    pub section: Option<Section>,
    pub script: Option<&'static str>,
    /// The same content as data: each format's name, media type and address.
    pub alternates: Vec<(&'static str, &'static str, String)>,
    /// Whether the content has a search field, so that the header needs none.
    pub has_search: bool,
    /// Scripts and data that come after all that is shown.
    pub trailer: Option<Markup>,
}

impl Page {
    pub fn titled(title: impl Into<String>) -> Self {
        Self { title: title.into(), ..Self::default() }
    }

    pub fn render(&self, links: &Links, content: Markup) -> Markup {
        html! {
            (DOCTYPE)
            html lang="en" {
                head {
                    meta charset="utf-8";
                    meta name="viewport" content="width=device-width, initial-scale=1";
                    title { (self.title) " · stepgraph" }
                    link rel="stylesheet" href=(links.to("assets/style.css"));
                    link rel="icon" href=(links.to("assets/icon.svg"));
                    @for (_, media_type, address) in &self.alternates {
                        link rel="alternate" type=(media_type) href=(address);
                    }
                    @if let Some(script) = self.script {
                        script defer src={ (links.to("assets/")) (script) } {}
                    }
                }
                body {
                    a.skip href="#content" { "Skip to the content" }
                    (self.masthead(links))
                    main #content { (self.heading()) (content) }
                    (self.footer(links))
                    @if let Some(trailer) = &self.trailer { (trailer) }
                }
            }
        }
    }

    fn masthead(&self, links: &Links) -> Markup {
        let home = if links.is_live() { "" } else { "index.html" };
        html! {
            header.masthead { div {
                a.brand href=(links.to(home)) {
                    img src=(links.to("assets/icon.svg")) alt="" width="22" height="22";
                    "stepgraph"
                }
                @if links.is_live() {
                    nav aria-label="Main" {
                        @for section in Section::ALL {
                            @let current = (self.section == Some(section)).then_some("true");
                            a href=(links.to(section.0)) aria-current=[current] { (section.1) }
                        }
                    }
                    @if !self.has_search {
                        form role="search" action=(links.to("search")) {
                            input type="search" name="q" aria-label="Search" placeholder="Search";
                        }
                    }
                }
            } }
        }
    }

    fn heading(&self) -> Markup {
        html! {
            header.heading {
                @if let Some(kind) = &self.kind { p.kind { (kind) } }
                h1 { (self.title) }
                @if let Some(lead) = &self.lead { p.lead { (lead) } }
            }
        }
    }

    fn footer(&self, links: &Links) -> Markup {
        html! {
            footer { div {
                p {
                    @if !self.alternates.is_empty() { span { "This page as" } }
                    @for (name, _, address) in &self.alternates { a href=(address) { (name) } }
                }
                @if links.is_live() {
                    p {
                        a href=(links.to("ontology")) { "Vocabulary" }
                        a href=(links.to("openapi.json")) { "OpenAPI" }
                        span { "stepgraph " (env!("CARGO_PKG_VERSION")) }
                    }
                }
            } }
        }
    }
}

pub(crate) fn error_page(links: &Links, status: StatusCode, message: &str) -> Markup {
    let title = status.canonical_reason().unwrap_or("Error");
    let page = Page { kind: Some(format!("Error {}", status.as_u16())), ..Page::titled(title) };
    page.render(links, html! { p.problem role="alert" { (message) } })
}
