//! Places with their names, and all that they are in.

use crate::Error;
use crate::algebra::Values;
use crate::answer::rank;
use crate::named::{Named, Numbered};
use crate::row::Row;
use crate::session::{Session, step};
use oxrdf::NamedNode;
use std::collections::BTreeSet;
use stepgraph_series::history::Places;

pub(super) struct Sites {
    pub places: Places,
    pub names: Vec<Named>,
    /// Those that are inside themselves, other than by an alias.
    pub in_cycles: BTreeSet<usize>,
}

impl Sites {
    /// Adds to `iris` the places around them.
    pub fn fetch(session: &Session<'_>, iris: &mut Numbered<NamedNode>) -> Result<Self, Error> {
        let (mut rows, mut followed) = (Vec::new(), 0);
        while followed < iris.len() {
            let next = Values::list("place", iris[followed..].iter().cloned());
            followed = iris.len();
            session.each(step!("places"), vec![next], |row| {
                let [place, outer, alias] =
                    ["place", "outer", "alias"].map(|it| Some(iris.number(row.iri(it)?)));
                rows.extend(place.map(|place| (place, outer, alias, row)));
            })?;
        }
        let (mut within, mut aliases) = (vec![Vec::new(); iris.len()], BTreeSet::new());
        let mut names = vec![("", ""); iris.len()];
        for (place, outer, alias, row) in &rows {
            within[*place].extend(*outer);
            aliases.extend(alias.map(|alias| (*place, alias)));
            let ((name, id), iri) = (&mut names[*place], iris[*place].as_str());
            *name = [*name, row.text("name")]
                .into_iter()
                .min_by_key(|it| rank(it, iri))
                .unwrap_or_default();
            *id = row.text("id").max(*id);
        }
        let places = Places::new(within);
        let links = rows.iter().filter_map(|(place, outer, ..)| Some((*place, (*outer)?)));
        let closing =
            links.filter(|link| !aliases.contains(link) && places.is_inside(link.1, link.0));
        let in_cycles = closing.map(|(place, _)| place).collect();
        let named = |(iri, (name, id)): (_, (&str, &str))| {
            Named::new(iri, if name.is_empty() { id } else { name })
        };
        Ok(Self { places, names: iris.iter().zip(names).map(named).collect(), in_cycles })
    }
}
