//! Starts `items-in-class-at-location` from the class where that is the smaller side.
//!
//! The query starts from the location, which suits a store room. For a rare class on a whole
//! continent, the few stays that can matter are found first and bound into it.

use crate::algebra::Values;
use crate::asking::{Asking, Finisher};
use crate::resolve::term;
use crate::row::Row;
use crate::session::{Nodes, Session, triples};
use crate::{Answer, Error};
use oxrdf::NamedNode;

/// How many triples the location may lead to before the class is tried, in each round.
const BUDGETS: [usize; 4] = [1 << 8, 1 << 11, 1 << 14, 1 << 17];
/// About how many triples lead from a class to one stay.
const TRIPLES_PER_STAY: usize = 8;

const STAY_LOCATION: &str = "Location_assignment.location_for_assignment";

pub(crate) struct FromRarerSide;

impl Finisher for FromRarerSide {
    fn finish(&self, asking: &Asking<'_>, answer: &mut Answer) -> Result<(), Error> {
        asking.copy_rows(stays_of_rare_class(asking)?.into_iter().collect(), answer)
    }
}

fn stays_of_rare_class(asking: &Asking<'_>) -> Result<Option<Values>, Error> {
    let asked = |name| asking.arguments.iri(name).into_iter().cloned().collect();
    for budget in BUDGETS {
        let mut probe = Probe { session: &asking.session, left: budget };
        let places = probe.closure("sg:within", asked("location"))?;
        probe.subjects(STAY_LOCATION, &places)?;
        if probe.left > 0 {
            break;
        }
        probe.left = budget * TRIPLES_PER_STAY / 2;
        let stays = probe.stays_in(asked("class"))?;
        if probe.left > 0 {
            return Ok(Some(stays));
        }
    }
    Ok(None)
}

/// Follows predicates until it has seen too many triples. What it finds after that is incomplete.
struct Probe<'a> {
    session: &'a Session<'a>,
    left: usize,
}

impl Probe<'_> {
    /// The stays of all that is in a class, and of some that is not.
    fn stays_in(&mut self, class: Nodes) -> Result<Values, Error> {
        let classes = self.closure("sg:subclassOf", class)?;
        let assignments = self.subjects("Classification_assignment.assigned_class", &classes)?;
        let mut placed = self.objects("Classification_assignment.items", &assignments)?;
        let parts = self.whole_products(&placed)?;
        let made = &self.closure("sg:madeFrom", parts.clone())? - &parts;
        placed.extend(parts.into_iter().chain(self.whole_products(&made)?));
        let stays = self.subjects("Location_assignment.entity_for_location", &placed)?;
        let pairs = self.pairs(STAY_LOCATION, true, &stays)?;
        let rows = pairs.into_iter().map(|(stay, at)| vec![Some(stay.into()), Some(at.into())]);
        Ok(Values::table(&["stay", "location_iri"], rows.collect()))
    }

    fn whole_products(&mut self, parts: &Nodes) -> Result<Nodes, Error> {
        let products = self.objects("sg:product", parts)?;
        self.subjects("sg:product", &products)
    }

    /// The nodes, and all that lead to them in any number of steps.
    fn closure(&mut self, predicate: &str, mut reached: Nodes) -> Result<Nodes, Error> {
        let mut frontier = reached.clone();
        while !frontier.is_empty() {
            frontier = self.subjects(predicate, &frontier)?;
            frontier.retain(|node| reached.insert(node.clone()));
        }
        Ok(reached)
    }

    fn subjects(&mut self, predicate: &str, objects: &Nodes) -> Result<Nodes, Error> {
        Ok(self.pairs(predicate, false, objects)?.into_iter().map(|(_, far)| far).collect())
    }

    fn objects(&mut self, predicate: &str, subjects: &Nodes) -> Result<Nodes, Error> {
        Ok(self.pairs(predicate, true, subjects)?.into_iter().map(|(_, far)| far).collect())
    }

    fn pairs(
        &mut self,
        predicate: &str,
        forwards: bool,
        near: &Nodes,
    ) -> Result<Vec<(NamedNode, NamedNode)>, Error> {
        let near = Values::list("near", near.iter().cloned());
        let values = vec![Values::one("predicate", term(predicate)), near];
        let rows = self.session.first(self.left, triples(forwards), values)?;
        self.left -= rows.len();
        Ok(rows
            .iter()
            .filter_map(|row| row.iri("near").cloned().zip(row.iri("far").cloned()))
            .collect())
    }
}
