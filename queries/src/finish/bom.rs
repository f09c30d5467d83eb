//! Quantities multiplied down a product structure, and never added across versions, views or
//! sources.

use super::dated::keep_current;
use super::levels::{Step, Structure, cycle_note};
use crate::algebra::Values;
use crate::asking::{Asking, Finisher};
use crate::row::Row;
use crate::session::step;
use crate::text::natural;
use crate::units::Units;
use crate::{Answer, Cell, Error};
use spareval::QuerySolution;
use std::collections::{BTreeMap, BTreeSet};
use stepgraph_series::history::{TOLERANCE, Unit};

pub(crate) struct Bom;

/// The rows of the query, one for each use of a component.
type Uses<'a> = Structure<'a, &'a QuerySolution>;
/// A level, the IRI of a product, and the dimension of its quantity.
type Line<'a> = (usize, &'a str, &'a str);

struct Total<'a> {
    product: &'a str,
    quantity: f64,
    /// None for a count.
    unit: Option<&'a Unit>,
}

impl Total<'_> {
    fn in_unit_of(&self, other: &Self) -> f64 {
        let units = self.unit.zip(other.unit);
        units.map_or(self.quantity, |(from, to)| from.scale.convert(self.quantity, to.scale))
    }
}

impl Finisher for Bom {
    fn finish(&self, asking: &Asking<'_>, answer: &mut Answer) -> Result<(), Error> {
        let mut rows = asking.rows(Vec::new())?;
        let assemblies: BTreeSet<String> =
            rows.iter().map(|row| row.text("assembly").into()).collect();
        keep_current(asking, &mut rows)?;
        let units = Units::fetch(&asking.session, rows.iter().filter_map(|it| it.iri("unit_iri")))?;
        let uses = Structure::new(from_one_source(&rows).map(|row| {
            let quantity = row.number("quantity").unwrap_or(1.0);
            (row.text("assembly"), Step { to: row.text("component"), quantity, detail: row })
        }));
        let product = Values::list("product", asking.arguments.iri("product").cloned());
        let mut views = asking.session.rows(step!("assembly-views"), vec![product])?;
        let version = asking.arguments.iri("version");
        views.retain(|row| version.is_none() || row.iri("version") == version);
        let (mut lines, mut cycles) = (BTreeMap::<Line<'_>, Vec<_>>::new(), Vec::new());
        for root in roots(&views, &assemblies) {
            for (line, total) in totals(root.text("view"), &uses, &units, &mut cycles) {
                lines.entry(line).or_default().push((root.text("id"), total));
            }
        }
        answer.rows.extend(lines.iter().filter_map(|(line, totals)| greatest(line, totals)));
        answer.notes.extend(cycle_note(cycles));
        Ok(())
    }
}

/// The product's own views that have components at any time; failing those, its design's.
fn roots<'a>(views: &'a [QuerySolution], assemblies: &BTreeSet<String>) -> Vec<&'a QuerySolution> {
    let assemblies = views.iter().filter(|row| assemblies.contains(row.text("view")));
    let (own, inherited): (Vec<_>, Vec<_>) =
        assemblies.partition(|row| row.iri("owner") == row.iri("version"));
    let mut roots = if own.is_empty() { inherited } else { own };
    roots.sort_by_key(|row| row.text("view"));
    roots
}

fn totals<'a>(
    root: &'a str,
    uses: &Uses<'a>,
    units: &'a Units,
    cycles: &mut Vec<String>,
) -> BTreeMap<Line<'a>, Total<'a>> {
    let mut totals = BTreeMap::<Line<'a>, Total<'a>>::new();
    let closing = uses.walk(root, |level, step, quantity| {
        let row = step.detail;
        let unit = Some(units.get(row.iri("unit_iri"))).filter(|unit| !counts(unit));
        let more = Total { product: row.text("product"), quantity, unit };
        let line = (level, row.text("product_iri"), unit.map_or("", |it| it.dimension.as_str()));
        totals.entry(line).and_modify(|it| it.quantity += more.in_unit_of(it)).or_insert(more);
    });
    cycles.extend(closing.iter().map(|step| step.detail.text("product").to_owned()));
    totals
}

/// No unit, a plain ratio, or a word such as 'each' that a file has made a unit of.
fn counts(unit: &Unit) -> bool {
    let dimension = unit.dimension.as_str();
    unit.scale.factor == 1.0 && (["", "1"].contains(&dimension) || dimension.starts_with('['))
}

fn greatest(&(level, iri, _): &Line<'_>, totals: &[(&str, Total<'_>)]) -> Option<Vec<Cell>> {
    let (_, first) = totals.first()?;
    let most = totals.iter().map(|(_, total)| total.in_unit_of(first)).reduce(f64::max)?;
    let having =
        totals.iter().filter(|(_, it)| most - it.in_unit_of(first) <= TOLERANCE * most.abs());
    let mut versions: Vec<&str> = having.map(|&(id, _)| id).filter(|id| !id.is_empty()).collect();
    versions.sort_by(|one, other| natural(one, other));
    versions.dedup();
    Some(vec![
        level.into(),
        first.product.into(),
        most.into(),
        first.unit.map(|unit| unit.symbol.as_str()).into(),
        versions.join(", ").as_str().into(),
        Cell::Iri(iri.to_owned()),
    ])
}

/// One row for each use. A store that was filled with converted files may hold several sources'
/// components of one view, and not know which came last: the source with the most then rules.
fn from_one_source(rows: &[QuerySolution]) -> impl Iterator<Item = &QuerySolution> {
    let mut assemblies = BTreeMap::<&str, BTreeMap<&str, BTreeSet<&str>>>::new();
    let mut uses = BTreeMap::<&str, &QuerySolution>::new();
    // Installations add up across sources, and an individual is in an assembly only once.
    let is_installation = |row: &&QuerySolution| row.get("installed").is_some();
    let installations = rows.iter().filter(is_installation);
    let installations: BTreeMap<_, _> =
        installations.map(|it| ((it.text("assembly"), it.text("installed")), it)).collect();
    for row in rows.iter().filter(|row| !is_installation(row)) {
        let sources = assemblies.entry(row.text("assembly")).or_default();
        sources.entry(source_of(row.text("origin"))).or_default().insert(row.text("usage"));
        let kept = uses.entry(row.text("usage")).or_insert(row);
        if row.number("quantity") > kept.number("quantity") {
            *kept = row;
        }
    }
    let ruling =
        assemblies.into_values().filter_map(|it| it.into_values().max_by_key(BTreeSet::len));
    ruling
        .flatten()
        .filter_map(move |usage| uses.get(usage).copied())
        .chain(installations.into_values())
}

/// The IRI of a source, from that of one of its instances or rows.
fn source_of(origin: &str) -> &str {
    origin.trim_end_matches(|letter: char| letter.is_ascii_digit())
}

#[cfg(test)]
mod tests {
    use super::{QuerySolution, Row, from_one_source};
    use oxrdf::{Literal, Variable};

    fn row(assembly: &str, usage: &str, origin: &str) -> QuerySolution {
        let variables = ["assembly", "usage", "origin"].map(Variable::new_unchecked);
        let terms = [assembly, usage, origin].map(|text| Some(Literal::from(text).into()));
        (variables.to_vec(), terms.to_vec()).into()
    }

    #[test]
    fn the_uses_of_one_view_come_from_one_source() {
        let rows = [
            row("cart", "old wheel", "source/1/10"),
            row("cart", "bell", "source/1/11"),
            row("cart", "bell", "source/2/7"),
            row("cart", "front wheel", "source/2/8"),
            row("cart", "rear wheel", "source/2/19"),
            row("bell", "spring", "source/1/12"),
        ];
        let uses: Vec<&str> = from_one_source(&rows).map(|row| row.text("usage")).collect();
        assert_eq!(uses, ["spring", "bell", "front wheel", "rear wheel"]);
    }
}
