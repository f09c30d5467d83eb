//! Verdicts as people read them: of one item, of many, and as counts.

use super::links::Links;
use super::parts::count;
use crate::data::{Finding, Judged, Verdict, Verdicts};
use maud::{Markup, html};

pub(crate) fn badge(verdict: Verdict) -> Markup {
    html! { span.badge.(verdict.name()) title=(verdict.meaning()) { (verdict.name()) } }
}

/// The answer in a sentence, by the worst of an item's verdicts.
pub(crate) fn headline(verdict: Verdict) -> &'static str {
    match verdict {
        Verdict::Exceeded => "It went outside its limits",
        Verdict::Unchecked => "It cannot be judged in full",
        Verdict::Incomplete => "Part of its history is unknown",
        Verdict::Tolerated => "It was outside its limits, but no longer than is allowed",
        Verdict::Within => "It stayed within its limits",
    }
}

/// Each verdict of one item.
pub(crate) fn of_item(links: &Links, item: &Judged) -> Markup {
    html! {
        ul.findings {
            @for finding in item.findings() {
                (line(finding, html! { strong { (finding.property) } (against(links, finding)) }))
            }
        }
    }
}

/// The worst verdict of each item. `query` is added to the links to their pages.
pub(crate) fn of_items<'a>(
    links: &Links,
    items: impl IntoIterator<Item = &'a Judged>,
    query: &str,
) -> Markup {
    let subject = |item: &Judged| {
        html! {
            a href=[links.about(&item.iri).map(|page| page + query)] { strong { (item.id) } }
            " " (item.worst.property) (against(links, &item.worst))
            @for other in item.others.iter().filter(|it| it.verdict != Verdict::Within) {
                br; small { (other.property) ": " (other.verdict.name()) }
            }
        }
    };
    html! { ul.findings { @for item in items { (line(&item.worst, subject(item))) } } }
}

fn against(links: &Links, finding: &Finding) -> Markup {
    html! {
        @if !finding.definition.is_empty() {
            " " small {
                "against " a.quiet href=[links.about(&finding.definition_iri)] { (finding.definition) }
                @if !finding.version.is_empty() { ", version\u{a0}" (finding.version) }
            }
        }
    }
}

fn line(finding: &Finding, subject: Markup) -> Markup {
    html! {
        li {
            div { (badge(finding.verdict)) }
            div { (subject) }
            div.reason { (finding.reason) }
        }
    }
}

/// How many items have each verdict as their worst.
pub(crate) fn counts(
    verdicts: &Verdicts,
    chosen: Option<Verdict>,
    address: impl Fn(Verdict) -> Option<String>,
) -> Markup {
    html! {
        ul.tiles.counts {
            @for verdict in Verdict::ALL {
                @let number = verdicts.count(verdict);
                li {
                    a.(verdict.name()).none[number == 0] href=[address(verdict)]
                        aria-current=[(chosen == Some(verdict)).then_some("true")] {
                        strong { (count(number)) } " " (verdict.name())
                        small { (verdict.meaning()) }
                    }
                }
            }
        }
    }
}
