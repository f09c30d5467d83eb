//! The vocabulary: whole at `/ontology`, by namespace at `/ontology/arm`, and term by term.

use super::record::alternates;
use crate::html::{
    Labels, Links, Page, facts, incoming_table, outgoing_table, section, table, term,
};
use crate::http::{Answered, Call, Failure, Reply, accept, query_string};
use crate::protocol::results::graph_reply;
use maud::{Markup, html};
use oxrdf::vocab::{rdf, rdfs};
use oxrdf::{NamedNode, NamedOrBlankNode, Term, Triple};
use std::collections::{BTreeMap, HashMap};
use std::sync::LazyLock;
use stepgraph_ontology::vocab::{ARM, MIM, PREFIXES, SG};
use stepgraph_ontology::{builtin, iri, owl};

const NAMESPACES: [(&str, &str, &str); 3] = [
    (
        "arm",
        ARM,
        "Products, environments, locations, classes and materials, whatever file they came from.",
    ),
    ("sg", SG, "Sources, and shortcuts that keep queries short."),
    ("mim", MIM, "The instances of STEP files as they were written."),
];

static VOCABULARY: LazyLock<Vocabulary> = LazyLock::new(Vocabulary::new);

struct Vocabulary {
    triples: Vec<Triple>,
    by_subject: HashMap<NamedOrBlankNode, Vec<usize>>,
}

impl Vocabulary {
    fn new() -> Self {
        let (triples, mut by_subject) = (owl::vocabulary(), HashMap::<_, Vec<_>>::new());
        for (at, triple) in triples.iter().enumerate() {
            by_subject.entry(triple.subject.clone()).or_default().push(at);
        }
        Self { triples, by_subject }
    }

    fn about(&self, subject: &NamedOrBlankNode) -> impl Iterator<Item = &Triple> + use<'_> {
        self.by_subject.get(subject).into_iter().flatten().map(|&at| &self.triples[at])
    }

    /// With the restrictions and lists that they lead to.
    fn with_anonymous<'a>(&'a self, triples: impl Iterator<Item = &'a Triple>) -> Vec<&'a Triple> {
        let (mut all, mut next) = (triples.collect::<Vec<_>>(), 0);
        while let Some(triple) = all.get(next) {
            if let Term::BlankNode(node) = &triple.object {
                all.extend(self.about(&node.clone().into()));
            }
            next += 1;
        }
        all
    }

    fn under<'a>(&'a self, namespace: &'a str) -> impl Iterator<Item = &'a Triple> {
        self.triples.iter().filter(move |it| name_in(&it.subject, namespace).is_some())
    }

    fn comment(&self, subject: &NamedOrBlankNode) -> Option<&str> {
        self.about(subject).find_map(|triple| match &triple.object {
            Term::Literal(text) if triple.predicate == rdfs::COMMENT => Some(text.value()),
            _ => None,
        })
    }
}

fn name_in<'a>(subject: &'a NamedOrBlankNode, namespace: &str) -> Option<&'a str> {
    match subject {
        NamedOrBlankNode::NamedNode(node) => node.as_str().strip_prefix(namespace),
        NamedOrBlankNode::BlankNode(_) => None,
    }
}

pub(crate) fn answer<'a>(call: &'a Call) -> Answered<'a> {
    let format = call.choose(&accept::page_or_rdf())?.value;
    let (prefix, name) = call.subpath().split_once('/').unwrap_or((call.subpath(), ""));
    let unknown = || Failure::not_found("the vocabulary has no such term");
    if prefix.is_empty() {
        let page = || Ok(Reply::html(index(&call.links)));
        return format.map_or_else(page, |format| graph_reply(&VOCABULARY.triples, format));
    }
    let &(_, namespace, purpose) =
        NAMESPACES.iter().find(|it| it.0 == prefix).ok_or_else(unknown)?;
    let subject = NamedNode::new_unchecked(format!("{namespace}{}", iri::key(name)));
    let triples = VOCABULARY.with_anonymous(VOCABULARY.about(&subject.clone().into()));
    match format {
        Some(format) if name.is_empty() => graph_reply(&ontology(namespace), format),
        None if name.is_empty() => Ok(Reply::html(terms(&call.links, prefix, namespace, purpose))),
        _ if triples.is_empty() => Err(unknown()),
        Some(format) => graph_reply(triples, format),
        None => Ok(Reply::html(one_term(&call.links, subject))),
    }
}

/// One namespace as an ontology of its own.
fn ontology(namespace: &str) -> Vec<Triple> {
    match namespace {
        ARM => owl::of_schema(builtin::arm()),
        MIM => owl::of_schema(builtin::mim()),
        _ => owl::core(),
    }
}

fn page(title: String, kind: Option<&str>, lead: Option<&str>) -> Page {
    let (kind, lead) = (kind.map(str::to_owned), lead.map(|lead| html! { (lead) }));
    Page { kind, lead, alternates: alternates(1), ..Page::titled(title) }
}

fn index(links: &Links) -> Markup {
    let prefixes = html! {
        @for (prefix, namespace) in PREFIXES {
            tr { td { code { (prefix) ":" } } td { code { (namespace) } } }
        }
    };
    let lead = "An OWL 2 DL vocabulary, derived from the EXPRESS schemas of ISO 10303.";
    page("Vocabulary".into(), None, Some(lead)).render(
        links,
        html! {
            ul.menu {
                @for (prefix, _, purpose) in NAMESPACES {
                    li {
                        a href=(links.to(&format!("ontology/{prefix}"))) { (prefix) ":" } small {
                            (purpose)
                        }
                    }
                }
            }
            (section("Prefixes that every query has", table(&["Prefix", "Namespace"], prefixes)))
        },
    )
}

/// An entity's attributes are on its own page.
fn terms(links: &Links, prefix: &str, namespace: &str, purpose: &str) -> Markup {
    let declared = VOCABULARY.under(namespace).filter(|triple| triple.predicate == rdf::TYPE);
    let named = declared.filter_map(|it| Some((name_in(&it.subject, namespace)?, &it.subject)));
    let terms: BTreeMap<_, _> = named.filter(|(name, _)| !name.contains('.')).collect();
    let rows = html! {
        @for (name, subject) in terms {
            tr id=(name) {
                td { (term(links, &Labels::new(), subject.as_ref().into())) }
                td { (VOCABULARY.comment(subject).unwrap_or_default()) }
            }
        }
    };
    page(format!("{prefix}:"), Some("Vocabulary"), Some(purpose))
        .render(links, table(&["Term", "Meaning"], rows))
}

fn one_term(links: &Links, iri: NamedNode) -> Markup {
    let (subject, object) = (NamedOrBlankNode::from(iri.clone()), Term::from(iri.clone()));
    let outgoing = VOCABULARY
        .about(&subject)
        .filter(|it| !it.object.is_blank_node() && it.predicate != rdfs::COMMENT);
    let incoming =
        VOCABULARY.triples.iter().filter(|it| it.object == object && it.subject.is_named_node());
    let incoming: Vec<_> = incoming.collect();
    let is_property = VOCABULARY
        .about(&subject)
        .any(|it| it.predicate == rdf::TYPE && it.object.to_string().ends_with("Property>"));
    let pattern =
        if is_property { format!("?thing {iri} ?value") } else { format!("?thing a {iri}") };
    let uses =
        query_string([("query", format!("SELECT * WHERE {{ {pattern} }} LIMIT 100").as_str())]);
    let labels = Labels::new();
    let uses = html! { a href={ (links.to("query")) (uses) } { "Find its uses" } };
    let page = page(links.shorten(iri.as_str()), Some("Vocabulary"), VOCABULARY.comment(&subject));
    page.render(
        links,
        html! {
            (facts(&[
                ("IRI", vec![html! { code { (iri.as_str()) } }]),
                ("In this store", vec![uses]),
            ]))
            (section("Definition", outgoing_table(links, &labels, outgoing)))
            @if !incoming.is_empty() {
                (section("Referred to by", incoming_table(links, &labels, incoming)))
            }
        },
    )
}
