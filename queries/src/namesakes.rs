//! Chooses among the products that one text names.

use crate::algebra::Values;
use crate::row::Row;
use crate::session::{Nodes, Session, step};
use crate::{Error, Kind};
use oxrdf::NamedNode;
use std::collections::{BTreeMap, BTreeSet};
use stepgraph_ontology::iri;

/// How many sources an error offers.
const OFFERED: usize = 10;

/// What the asker has said about the product that is meant.
#[derive(Default)]
pub(crate) struct Choice {
    /// A source that must have the product. It becomes the name that the store has.
    pub source: Option<String>,
    /// A text that chooses if it names a source of one of the products.
    pub preferred: Option<String>,
    pub notes: Vec<String>,
}

impl Choice {
    /// Those of the `found` products that can be meant.
    pub fn narrow(
        &mut self,
        session: &Session<'_>,
        text: &str,
        mut found: Nodes,
    ) -> Result<Nodes, Error> {
        if found.len() == 1 && self.source.is_none() {
            return Ok(found);
        }
        let rows =
            session.rows(step!("product-origins"), vec![Values::list("thing", found.clone())])?;
        let base = session.store.base();
        let stated: Vec<(&NamedNode, &str, String)> = (rows.iter())
            .filter_map(|it| {
                Some((it.iri("thing")?, it.text("id"), iri::source_name(&base, it.text("origin"))?))
            })
            .collect();
        let names: BTreeSet<&str> = stated.iter().map(|(.., source)| &**source).collect();
        let named = |given: &str| source_named(&base, given, &names);
        if let Some(given) = &mut self.source {
            *given = named(given).ok_or_else(|| Error::NoMatch {
                kind: Kind::Product,
                text: text.to_owned(),
                scope: format!(
                    " in {given}; it is in {}",
                    Vec::from_iter(names.iter().copied().take(OFFERED)).join(", ")
                ),
                near: Vec::new(),
            })?;
        }
        let source = self.source.clone().or_else(|| named(self.preferred.as_deref()?));
        let keep = |found: &mut Nodes, test: &dyn Fn(&str, &str) -> bool| {
            let passing =
                stated.iter().filter(|(it, id, source)| found.contains(*it) && test(id, source));
            let passing: Nodes = passing.map(|(product, ..)| (*product).clone()).collect();
            if !passing.is_empty() {
                *found = passing;
            }
        };
        keep(&mut found, &|_, own| source.as_deref() == Some(own));
        // An id goes before another product's name.
        keep(&mut found, &|id, _| id == text);
        if found.len() > 1 {
            self.drop_components(session, text, &mut found)?;
        }
        Ok(found)
    }

    /// CAD systems give an assembly and a part in it the same id, and people mean the assembly.
    fn drop_components(
        &mut self,
        session: &Session<'_>,
        text: &str,
        found: &mut Nodes,
    ) -> Result<(), Error> {
        let mut inner = Nodes::new();
        session.each(step!("contained"), vec![Values::list("outer", found.clone())], |row| {
            inner.extend(row.iri("inner").filter(|&it| Some(it) != row.iri("outer")).cloned());
        })?;
        if let [outer] = &Vec::from_iter(found.difference(&inner).cloned())[..] {
            self.notes.push(format!(
                "'{text}' is taken to be the assembly, which also has a component of that name"
            ));
            *found = Nodes::from([outer.clone()]);
        }
        Ok(())
    }
}

/// The names of the sources that state each of some things, by its IRI.
pub(crate) fn sources_of(
    session: &Session<'_>,
    things: &Nodes,
) -> Result<BTreeMap<String, BTreeSet<String>>, Error> {
    let (base, mut sources) = (session.store.base(), BTreeMap::<_, BTreeSet<_>>::new());
    session.each(step!("product-origins"), vec![Values::list("thing", things.clone())], |row| {
        let name = iri::source_name(&base, row.text("origin"));
        sources.entry(row.text("thing").to_owned()).or_default().extend(name);
    })?;
    Ok(sources)
}

/// The source that a name or an IRI stands for. Folders may be added or left out, where that fits
/// only one.
pub(crate) fn source_named(base: &str, given: &str, names: &BTreeSet<&str>) -> Option<String> {
    let given = iri::source_name(base, given).unwrap_or_else(|| given.to_owned());
    if names.contains(&*given) {
        return Some(given);
    }
    let ends =
        |long: &str, short: &str| long.strip_suffix(short).is_some_and(|it| it.ends_with('/'));
    let mut fitting = names.iter().filter(|name| ends(name, &given) || ends(&given, name));
    fitting.next().filter(|_| fitting.next().is_none()).map(|name| (*name).to_owned())
}
