//! The items that have a material at any depth.

use super::library::{Place, Stated};
use super::references::has_references;
use super::tree::Reader;
use crate::Error;
use crate::algebra::Values;
use crate::asking::Asking;
use crate::row::Row;
use crate::session::{Nodes, Session, Statement, step};
use oxrdf::Literal;
use spareval::QuerySolution;
use std::collections::{BTreeMap, BTreeSet};

/// Gives `take` rows with `?item_iri`, `?item` and `?target` for the asked material, and returns
/// notes. The question's own `query` follows the graph, which is the whole structure unless exports
/// disagree or refer to each other.
pub(crate) fn items_containing(
    asking: &Asking<'_>,
    query: &Statement,
    take: impl FnMut(QuerySolution),
) -> Result<Vec<String>, Error> {
    let session = &asking.session;
    if is_plain(session)? {
        return session.each(query, asking.arguments.values(), take).map(|()| Vec::new());
    }
    let mut reader = Reader::new(*session, None, false);
    let views = reader.containing(asking.arguments.literal("material").unwrap_or_default())?;
    session.each(step!("items-from"), vec![Values::list("start", views)], take)?;
    Ok(reader.notes([]))
}

fn is_plain(session: &Session<'_>) -> Result<bool, Error> {
    let counts = session.rows(step!("account-counts"), Vec::new())?;
    Ok(counts.iter().all(|row| row.number("accounts") == row.number("subjects"))
        && !has_references(session)?)
}

impl Reader<'_> {
    /// The versions and views that have the material, and the views above them.
    fn containing(&mut self, material: &str) -> Result<Nodes, Error> {
        let session = self.library.session;
        let rows = session
            .rows(step!("made-of"), vec![Values::one("material", Literal::from(material))])?;
        let in_json = Literal::from(serde_json::Value::from(material).to_string());
        let mut stated =
            session.nodes(step!("accounts-with"), vec![Values::one("text", in_json)], "stated")?;
        stated.extend(rows.iter().filter_map(|row| row.iri("stated")).cloned());
        self.read_above(stated.clone())?;
        // Tables and individuals have no accounts, and what they say always holds.
        let has_accounts = |row: &QuerySolution| {
            let accounts = row.iri("holder").map_or(&[][..], |it| self.library.accounts(it));
            accounts.iter().any(|it| it.materials().is_some())
                && !row.text("origin").contains("/row/")
        };
        let certain: Nodes = rows
            .iter()
            .filter(|row| !has_accounts(row))
            .filter_map(|it| it.iri("stated"))
            .cloned()
            .collect();
        let places: BTreeSet<Place> = self.places().map(|(place, _)| place.clone()).collect();
        let mut waiting = Vec::new();
        for place in places.into_iter().filter(|place| stated.contains(&place.view)) {
            let is_named = |it: Stated| {
                it.materials().is_some_and(|all| all.iter().any(|name| name == material))
            };
            if certain.contains(&place.view) || self.choose_materials(&place)?.is_some_and(is_named)
            {
                waiting.push(place);
            }
        }
        let mut above = BTreeMap::<&Place, Vec<&Place>>::new();
        self.uses()
            .for_each(|(assembly, it)| above.entry(&it.component).or_default().push(assembly));
        self.ruling.iter().for_each(|(met, ruling)| above.entry(ruling).or_default().push(met));
        let mut reached = BTreeSet::from_iter(waiting.clone());
        while let Some(place) = waiting.pop() {
            let next = above.get(&place).into_iter().flatten().map(|it| (*it).clone());
            waiting.extend(next.filter(|it| reached.insert(it.clone())));
        }
        Ok(reached.into_iter().map(|place| place.view).chain(certain).collect())
    }
}
