//! From an id, a name or an IRI to the one thing that it stands for.

use crate::algebra::Values;
use crate::answer::rank;
use crate::arguments::{Argument, Arguments};
use crate::namesakes::{self, Choice};
use crate::properties::quantity;
use crate::row::Row;
use crate::session::{Session, step};
use crate::text::natural;
use crate::{Candidate, Error, Kind, Parameter};
use oxrdf::{Literal, NamedNode};
use spargebra::term::GroundTerm;
use std::collections::{BTreeMap, BTreeSet};
use stepgraph_ontology::text::{nfc, other_forms};
use stepgraph_ontology::units::Unit;
use stepgraph_ontology::vocab::{ARM, SG};
use stepgraph_store::{CancellationToken, Sparql};

/// How many near matches an error offers.
const NEAR: usize = 5;

/// The entity that things of a kind are, and the properties that name them.
fn naming(kind: Kind) -> (&'static str, &'static [&'static str]) {
    match kind {
        Kind::Product => ("Product", &["Product.id", "Product.name"]),
        Kind::Version => ("Product_version", &["Product_version.id"]),
        Kind::Environment => ("Observed_environment", &["Product.id", "Product.name"]),
        Kind::Class => ("Class", &["Class.id", "Class.name"]),
        Kind::Location => ("Location", &["sg:id", "Location.name"]),
        Kind::Material => ("Material_identification", &["Material_identification.material_name"]),
        Kind::Property => ("Assigned_property", &["sg:propertyKey"]),
        Kind::Unit => ("Unit", &["sg:symbol"]),
        Kind::Time | Kind::Number | Kind::Text | Kind::Iri | Kind::Duration | Kind::Switch => {
            ("", &[])
        }
    }
}

/// The IRI of a name in `arm:`, or of one that starts with `sg:`.
pub(crate) fn term(name: &str) -> GroundTerm {
    let iri = name.strip_prefix("sg:").map_or_else(|| [ARM, name], |local| [SG, local]);
    NamedNode::new_unchecked(iri.concat()).into()
}

/// Looks up the things that the arguments name.
pub(crate) fn look_up(
    session: &Session<'_>,
    arguments: &mut Arguments<'_>,
    choice: &mut Choice,
) -> Result<(), Error> {
    for at in 0..arguments.0.len() {
        if let Some(term) = resolve(session, &arguments.0[at], &arguments.0[..at], choice)? {
            arguments.0[at].term = term;
        }
    }
    Ok(())
}

/// The term that an argument stands for, unless that is its text.
fn resolve(
    session: &Session<'_>,
    &Argument { parameter: &Parameter { kind, .. }, text, .. }: &Argument<'_>,
    earlier: &[Argument<'_>],
    choice: &mut Choice,
) -> Result<Option<GroundTerm>, Error> {
    let search = Search::new(session, kind);
    let scope = |kind| earlier.iter().rfind(|argument| argument.parameter.kind == kind);
    Ok(Some(match (kind, scope(Kind::Product)) {
        (Kind::Time | Kind::Number | Kind::Text | Kind::Iri | Kind::Duration | Kind::Switch, _) => {
            return Ok(None);
        }
        (Kind::Version, Some(product)) => search.version(text, product)?.into(),
        (Kind::Unit, _) if Unit::parse_for(text, "").is_some() => return Ok(None),
        (Kind::Unit | Kind::Material, _) => Literal::from(search.name(text, str::to_owned)?).into(),
        (Kind::Property, _) => Literal::from(search.key(text, scope(Kind::Environment))?).into(),
        _ => search.thing(text, choice)?.into(),
    }))
}

/// The product that has `text` as its id, name or IRI.
pub fn find_product(
    store: &dyn Sparql,
    text: &str,
    cancel: &CancellationToken,
) -> Result<NamedNode, Error> {
    product(&Session::new(store, cancel), text, &mut Choice::default())
}

pub(crate) fn product(
    session: &Session<'_>,
    text: &str,
    choice: &mut Choice,
) -> Result<NamedNode, Error> {
    Search::new(session, Kind::Product).thing(text, choice)
}

/// Up to `limit` values for a parameter that contain `typed`, whatever its case; those that start
/// with it come first.
pub fn suggest(
    store: &dyn Sparql,
    kind: Kind,
    typed: &str,
    limit: usize,
    cancel: &CancellationToken,
) -> Result<Vec<String>, Error> {
    let session = Session::new(store, cancel);
    let search = Search::new(&session, kind);
    let typed = typed.to_lowercase();
    let mut names = search.containing(&typed)?;
    names.sort_by(|one, other| natural(one, other));
    names.sort_by_cached_key(|name| !name.to_lowercase().starts_with(&typed));
    names.truncate(limit);
    Ok(names)
}

/// The few of `known` that someone who wrote `text` may have meant.
pub(crate) fn nearest<'a>(text: &str, known: impl IntoIterator<Item = &'a str>) -> Vec<String> {
    let text: String = text.trim().to_lowercase().chars().take(200).collect();
    let score = |name: &str| {
        let name: String = name.to_lowercase().chars().take(200).collect();
        let overlaps =
            text.len().min(name.len()) > 2 && (name.contains(&text) || text.contains(&name));
        strsim::normalized_damerau_levenshtein(&text, &name) + if overlaps { 0.5 } else { 0.0 }
    };
    let known: BTreeSet<&str> = known.into_iter().filter(|name| !name.is_empty()).collect();
    let mut scored: Vec<(f64, &str)> = known.into_iter().map(|name| (score(name), name)).collect();
    scored.retain(|&(score, _)| score >= 0.5);
    scored.sort_by(|one, other| other.0.total_cmp(&one.0).then_with(|| natural(one.1, other.1)));
    scored.into_iter().take(NEAR).map(|(_, name)| name.to_owned()).collect()
}

/// A text as it is written, and then in Unicode's other forms.
fn forms(text: &str) -> impl Iterator<Item = String> + use<> {
    [text.to_owned()].into_iter().chain(other_forms(text))
}

struct Search<'a> {
    session: &'a Session<'a>,
    kind: Kind,
    entity: GroundTerm,
    properties: Values,
}

impl<'a> Search<'a> {
    fn new(session: &'a Session<'a>, kind: Kind) -> Self {
        let (entity, properties) = naming(kind);
        let rows = properties.iter().map(|name| vec![Some(term(entity)), Some(term(name))]);
        let properties = Values::table(&["type", "predicate"], rows.collect());
        Self { session, kind, entity: term(entity), properties }
    }

    fn thing(&self, text: &str, choice: &mut Choice) -> Result<NamedNode, Error> {
        let mut found = BTreeSet::new();
        for form in forms(text) {
            if found.is_empty() {
                found = self.session.nodes(step!("named"), self.with("text", &form), "thing")?;
            }
        }
        if found.is_empty() {
            found.extend(self.by_iri(text)?.map(|thing| NamedNode::new_unchecked(thing.iri)));
        }
        if self.kind == Kind::Product && !found.is_empty() {
            found = choice.narrow(self.session, text, found)?;
        }
        self.only(text, found)?.map_or_else(|| Err(self.no_match(text)?), Ok)
    }

    /// For things that are known by a name alone, whichever source states them.
    fn name(&self, text: &str, normal: fn(&str) -> String) -> Result<String, Error> {
        for name in forms(&normal(text)) {
            if !self.session.first(1, step!("named"), self.with("text", &name))?.is_empty() {
                return Ok(name);
            }
        }
        self.by_iri(text)?.map_or_else(|| Err(self.no_match(text)?), |it| Ok(normal(&it.name)))
    }

    fn key(&self, text: &str, environment: Option<&Argument<'_>>) -> Result<String, Error> {
        let normal = |name: &str| name.trim().to_lowercase();
        let Some(Argument { term: GroundTerm::NamedNode(iri), text: scope, .. }) = environment
        else {
            let is_alike = |key: &String| quantity(key) == quantity(&normal(text));
            return match self.name(text, normal) {
                Err(Error::NoMatch { .. }) if self.containing("")?.iter().any(is_alike) => {
                    Ok(normal(text))
                }
                found => found,
            };
        };
        let key = normal(&self.by_iri(text)?.map_or_else(|| text.to_owned(), |it| it.name));
        let rows = self
            .session
            .rows(step!("properties"), vec![Values::one("environment", iri.clone())])?;
        if let Some(row) = rows.iter().find(|row| nfc(row.text("key")) == nfc(&key)) {
            return Ok(row.text("key").to_owned());
        }
        Err(self.not_among(text, scope, rows.iter().map(|row| row.text("name").trim())))
    }

    fn version(&self, text: &str, product: &Argument<'_>) -> Result<NamedNode, Error> {
        let values = vec![Values::one("product", product.term.clone())];
        let rows = self.session.rows(step!("versions"), values)?;
        let iri = self.as_iri(text);
        let named = rows
            .iter()
            .filter(|it| nfc(it.text("id")) == nfc(text) || it.iri("version") == iri.as_ref());
        let found = named.filter_map(|row| row.iri("version").cloned()).collect();
        let ids = rows.iter().map(|row| row.text("id"));
        self.only(text, found)?.ok_or_else(|| self.not_among(text, product.text, ids))
    }

    fn only(&self, text: &str, mut found: BTreeSet<NamedNode>) -> Result<Option<NamedNode>, Error> {
        if found.len() < 2 {
            return Ok(found.pop_first());
        }
        let origins = namesakes::sources_of(self.session, &found)?;
        let mut candidates = self.described(found)?;
        for candidate in candidates.iter_mut().filter(|_| self.kind == Kind::Product) {
            candidate.sources.extend(origins.get(&candidate.iri).into_iter().flatten().cloned());
        }
        Err(Error::Ambiguous { kind: self.kind, text: text.to_owned(), candidates })
    }

    fn by_iri(&self, text: &str) -> Result<Option<Candidate>, Error> {
        Ok(self.described(self.as_iri(text))?.pop())
    }

    /// An IRI in full, in angle brackets, or relative to the store's base.
    fn as_iri(&self, text: &str) -> Option<NamedNode> {
        let text = text.strip_prefix('<').and_then(|rest| rest.strip_suffix('>')).unwrap_or(text);
        let relative = || NamedNode::new(self.session.store.base() + text).ok();
        NamedNode::new(text).ok().or_else(|| text.contains('/').then(relative)?)
    }

    fn described(&self, all: impl IntoIterator<Item = NamedNode>) -> Result<Vec<Candidate>, Error> {
        let values = vec![Values::one("type", self.entity.clone()), Values::list("thing", all)];
        let mut found = BTreeMap::<String, Candidate>::new();
        self.session.each(step!("things"), values, |row| {
            let [iri, id, name] = ["thing", "id", "name"].map(|it| row.text(it).to_owned());
            if found.get(&iri).is_none_or(|other| rank(&name, &iri) < rank(&other.name, &iri)) {
                found.insert(iri.clone(), Candidate { iri, id, name, sources: Vec::new() });
            }
        })?;
        Ok(found.into_values().collect())
    }

    fn containing(&self, part: &str) -> Result<Vec<String>, Error> {
        let rows = self.session.rows(step!("names"), self.with("part", part))?;
        Ok(rows.iter().map(|row| row.text("text").to_owned()).filter(|it| !it.is_empty()).collect())
    }

    fn no_match(&self, text: &str) -> Result<Error, Error> {
        // Each search is cut off in a large store, where a slip seldom spoils both halves.
        let letters: Vec<char> = text.trim().to_lowercase().chars().collect();
        let (head, tail) = letters.split_at(letters.len() / 2);
        let mut known = self.containing("")?;
        for half in [head, tail] {
            known.extend(self.containing(&half.iter().collect::<String>())?);
        }
        let near = nearest(text, known.iter().map(String::as_str));
        Ok(Error::NoMatch { kind: self.kind, text: text.to_owned(), scope: String::new(), near })
    }

    /// Where there are few to choose from, any of them is worth offering.
    fn not_among<'k>(&self, text: &str, scope: &str, all: impl Iterator<Item = &'k str>) -> Error {
        let known: BTreeSet<&str> = all.collect();
        let mut near = nearest(text, known.iter().copied());
        if near.is_empty() {
            near = known.into_iter().take(2 * NEAR).map(Into::into).collect();
        }
        Error::NoMatch {
            kind: self.kind,
            text: text.to_owned(),
            scope: format!(" in {scope}"),
            near,
        }
    }

    fn with(&self, variable: &str, text: &str) -> Vec<Values> {
        vec![Values::one(variable, Literal::from(text)), self.properties.clone()]
    }
}
