//! Quantities multiplied down a product structure, and never added across versions, views or
//! sources.

use super::roots::Roots;
use crate::asking::{Asking, Finisher};
use crate::structure::{Place, Reader, Step, Structure, Use};
use crate::text::natural;
use crate::units::Units;
use crate::{Answer, Cell, Error};
use oxrdf::NamedNode;
use std::collections::{BTreeMap, BTreeSet};
use stepgraph_ontology::cad::{is_made_up, is_part_number};
use stepgraph_series::history::{TOLERANCE, Unit};

/// Shared subassemblies can make a tree far longer than its file.
const LONGEST_TREE: usize = 200_000;
/// Deeper levels are indented no further.
const DEEPEST_INDENT: usize = 40;

pub(crate) struct Bom;

type Uses<'a> = Structure<'a, Place, (&'a Place, &'a Use)>;
type Down<'a> = Step<'a, Place, (&'a Place, &'a Use)>;
/// A level, the IRI of a product, and the dimension of its quantity.
type Key<'a> = (usize, &'a NamedNode, &'a str);

/// Some uses of one product, added up.
#[derive(Clone)]
pub(super) struct Total<'a> {
    pub id: &'a str,
    pub product: &'a NamedNode,
    pub quantity: f64,
    /// None for a count.
    pub unit: Option<&'a Unit>,
    description: &'a str,
    designators: BTreeSet<&'a str>,
}

impl<'a> Total<'a> {
    pub fn of(
        reader: &'a Reader<'_>,
        units: &'a Units,
        line: &'a Use,
        quantity: f64,
    ) -> Option<Self> {
        let part = reader.part(&line.component)?;
        Some(Self {
            id: &part.id,
            product: &part.product,
            quantity,
            unit: Some(units.get(line.unit.as_ref())).filter(|unit| !counts(unit)),
            // Under a plain name, the graph may have the description of another project's part.
            description: match &*line.description {
                "" if line.component.source.is_none() || !is_name(&part.id) => &part.description,
                own => own,
            },
            designators: line.designators.iter().map(String::as_str).collect(),
        })
    }

    pub fn dimension(&self) -> &'a str {
        self.unit.map_or("", |unit| unit.dimension.as_str())
    }

    pub fn add(&mut self, more: &Self) {
        self.quantity += more.in_unit_of(self);
        self.designators.extend(&more.designators);
    }

    pub fn in_unit_of(&self, other: &Self) -> f64 {
        let units = self.unit.zip(other.unit);
        units.map_or(self.quantity, |(from, to)| from.scale.convert(self.quantity, to.scale))
    }

    fn row(&self, level: usize, name: &str, versions: &str) -> Vec<Cell> {
        let mut designators = Vec::from_iter(self.designators.iter().copied());
        designators.sort_by(|one, other| natural(one, other));
        vec![
            level.into(),
            name.into(),
            self.quantity.into(),
            self.unit.map(|unit| unit.symbol.as_str()).into(),
            versions.into(),
            self.product.into(),
            self.description.into(),
            designators.join(", ").as_str().into(),
        ]
    }
}

impl Finisher for Bom {
    fn finish(&self, asking: &Asking<'_>, answer: &mut Answer) -> Result<(), Error> {
        let Asking { session, arguments, source, .. } = asking;
        let mut reader = Reader::new(*session, arguments.time("at"), source.is_some());
        let roots = Roots::find(
            session,
            arguments.iri("product"),
            arguments.iri("version"),
            source.as_deref(),
        )?;
        let roots = roots.assemblies(&mut reader)?;
        let units = Units::fetch(session, reader.uses().filter_map(|(_, it)| it.unit.as_ref()))?;
        let (uses, mut cycles) = (reader.downwards(), Vec::new());
        let mut lines = BTreeMap::<Key<'_>, Vec<_>>::new();
        for (root, version) in &roots {
            let mut totals = BTreeMap::<Key<'_>, Total<'_>>::new();
            let closing = uses.walk(root, |level, step, quantity| {
                if let Some(more) = Total::of(&reader, &units, step.detail.1, quantity) {
                    let key = (level, more.product, more.dimension());
                    totals.entry(key).and_modify(|it| it.add(&more)).or_insert(more);
                }
            });
            if arguments.is_on("tree") {
                outline(&reader, &units, (&uses, &closing), (root, version), answer)?;
            } else {
                totals
                    .into_iter()
                    .for_each(|(key, it)| lines.entry(key).or_default().push((&**version, it)));
            }
            cycles.extend(closing.iter().map(|step| step.to));
        }
        answer.rows.extend(lines.iter().filter_map(|(key, totals)| greatest(key.0, totals)));
        answer.notes.extend(reader.notes(cycles));
        Ok(())
    }
}

fn is_name(id: &str) -> bool {
    !is_part_number(id) && !is_made_up(id)
}

/// No unit, a plain ratio, or a word such as 'each' that a file has made a unit of.
fn counts(unit: &Unit) -> bool {
    let dimension = unit.dimension.as_str();
    unit.scale.factor == 1.0 && (["", "1"].contains(&dimension) || dimension.starts_with('['))
}

fn greatest(level: usize, totals: &[(&str, Total<'_>)]) -> Option<Vec<Cell>> {
    let (_, first) = totals.first()?;
    let most = totals.iter().map(|(_, total)| total.in_unit_of(first)).reduce(f64::max)?;
    let having =
        totals.iter().filter(|(_, it)| most - it.in_unit_of(first) <= TOLERANCE * most.abs());
    let mut versions: Vec<&str> =
        having.clone().map(|&(id, _)| id).filter(|id| !id.is_empty()).collect();
    versions.sort_by(|one, other| natural(one, other));
    versions.dedup();
    let designators = having.flat_map(|(_, it)| it.designators.iter().copied()).collect();
    let total = Total { quantity: most, designators, ..first.clone() };
    Some(total.row(level, total.id, &versions.join(", ")))
}

/// Adds each component of a root, followed by its own. The `closing` steps are left out.
fn outline<'a>(
    reader: &'a Reader<'_>,
    units: &'a Units,
    (uses, closing): (&Uses<'a>, &[&Down<'a>]),
    (root, version): (&'a Place, &str),
    answer: &mut Answer,
) -> Result<(), Error> {
    answer.is_outline = true;
    let cut: BTreeSet<_> = closing.iter().map(|step| (step.detail.0, step.to)).collect();
    // The next to be written is the last.
    let below = |assembly: &'a Place, level: usize, count: f64| {
        let mut totals = BTreeMap::<_, Total<'a>>::new();
        for step in uses.steps(assembly).iter().filter(|step| !cut.contains(&(assembly, step.to))) {
            if let Some(more) = Total::of(reader, units, step.detail.1, count * step.quantity) {
                let key = (
                    more.product,
                    more.dimension(),
                    Some(step.to).filter(|it| reader.is_assembly(it)),
                );
                totals.entry(key).and_modify(|it| it.add(&more)).or_insert(more);
            }
        }
        let mut totals: Vec<_> = totals.into_iter().map(|(key, it)| (key.2, level, it)).collect();
        totals.sort_by(|one, other| natural(other.2.id, one.2.id));
        totals
    };
    let mut waiting = below(root, 1, 1.0);
    while let Some((assembly, level, total)) = waiting.pop() {
        if answer.rows.len() == LONGEST_TREE {
            return Err(Error::Usage(format!(
                "the tree has more than {LONGEST_TREE} rows; ask without `tree`"
            )));
        }
        let name = "  ".repeat((level - 1).min(DEEPEST_INDENT)) + total.id;
        answer.rows.push(total.row(level, &name, version));
        waiting.extend(assembly.into_iter().flat_map(|it| below(it, level + 1, total.quantity)));
    }
    Ok(())
}
