//! RDF terms and statements as people read them.

use super::{Links, count};
use maud::{Markup, html};
use oxrdf::vocab::{rdf, rdfs, xsd};
use oxrdf::{NamedNodeRef, TermRef, Triple};
use std::collections::{BTreeMap, HashMap};
use stepgraph_ontology::iri::{key, segment};

/// The labels of IRIs, where they are known.
pub(crate) type Labels = HashMap<String, String>;

const VALUES_SHOWN: usize = 200;

pub(crate) fn term(links: &Links, labels: &Labels, term: TermRef) -> Markup {
    match term {
        TermRef::NamedNode(node) => {
            let (iri, short) = (node.as_str(), links.shorten(node.as_str()));
            let label = labels.get(iri).filter(|label| !label.trim().is_empty());
            html! {
                @if let Some(address) = links.about(iri) {
                    a href=(address) title=(iri) { (label.unwrap_or(&short)) }
                } @else {
                    span title=(iri) { (label.unwrap_or(&short)) }
                }
                @if label.is_some() { " " small { (short) } }
            }
        }
        TermRef::Literal(literal) => {
            let plain = [xsd::STRING, rdf::LANG_STRING].contains(&literal.datatype());
            let datatype = (!plain).then(|| links.shorten(literal.datatype().as_str()));
            html! { span.literal lang=[literal.language()] title=[datatype] { (literal.value()) } }
        }
        other => html! { code { (other) } },
    }
}

/// A product, version or view by its ids, with its name beside; a class or place the other way.
pub(crate) fn thing(links: &Links, iri: &str, label: Option<&str>) -> Markup {
    let path: Vec<_> = iri.strip_prefix(links.base()).unwrap_or("").split('/').map(key).collect();
    let path: Vec<_> = path.iter().map(String::as_str).collect();
    let (namespace, path) = match &path[..] {
        ["ns", namespace, rest @ ..] => (Some(*namespace), rest),
        all => (None, all),
    };
    let link = |iri: &str, text: &str, quiet: bool| match links.about(iri) {
        Some(address) => html! { a.quiet[quiet] href=(address) { (text) } },
        None => html! { (text) },
    };
    let named = |text: &str, aside: Option<&str>| {
        let aside = aside.filter(|aside| *aside != text);
        html! { (link(iri, text, false)) @if let Some(aside) = aside { " " small { (aside) } } }
    };
    // The product's page is the one that people want; the version's has only its statements.
    let part_of = |product: &str, part: String| {
        let scope = namespace.map(|name| format!("ns/{}/", segment(name))).unwrap_or_default();
        let owner = format!("{}{scope}product/{}", links.base(), segment(product));
        html! { (link(&owner, product, false)) " " small { (link(iri, &part, true)) } }
    };
    let shown = match *path {
        ["product", id] => named(id, label),
        ["version", product, id] => part_of(product, format!("version {id}")),
        ["view", product, id, ..] => part_of(product, format!("view of version {id}")),
        ["class" | "location" | "organization" | "source", id] => {
            named(label.unwrap_or(id), Some(id))
        }
        _ => named(label.unwrap_or(&links.shorten(iri)), None),
    };
    html! { (shown) @if let Some(namespace) = namespace { " " small { "(" (namespace) ")" } } }
}

/// What is said of one subject.
pub(crate) fn outgoing_table<'a>(
    links: &Links,
    labels: &Labels,
    triples: impl IntoIterator<Item = &'a Triple>,
) -> Markup {
    let pairs = triples.into_iter().map(|it| (it.predicate.as_ref(), it.object.as_ref()));
    grouped(links, labels, pairs, VALUES_SHOWN)
}

/// What refers to one object. The caller has paged these.
pub(crate) fn incoming_table<'a>(
    links: &Links,
    labels: &Labels,
    triples: impl IntoIterator<Item = &'a Triple>,
) -> Markup {
    let pairs = triples.into_iter().map(|it| (it.predicate.as_ref(), it.subject.as_ref().into()));
    grouped(links, labels, pairs, usize::MAX)
}

fn grouped<'a>(
    links: &Links,
    labels: &Labels,
    pairs: impl Iterator<Item = (NamedNodeRef<'a>, TermRef<'a>)>,
    shown: usize,
) -> Markup {
    let mut groups = BTreeMap::<_, Vec<_>>::new();
    for (predicate, value) in pairs {
        let rank = (predicate != rdf::TYPE, predicate != rdfs::LABEL, predicate);
        groups.entry(rank).or_default().push(value);
    }
    html! {
        dl.statements {
            @for ((.., predicate), values) in groups {
                div {
                    dt { (term(links, &Labels::new(), predicate.into())) }
                    @for &value in values.iter().take(shown) { dd { (term(links, labels, value)) } }
                    @if values.len() > shown {
                        dd.empty { "and " (count(values.len() - shown)) " more, in the RDF forms" }
                    }
                }
            }
        }
    }
}
