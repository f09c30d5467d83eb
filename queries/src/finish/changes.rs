//! What differs between two versions of a product, or between two sources' accounts of it.

use super::bom::Total;
use super::roots::Roots;
use super::statements::properties;
use crate::algebra::Values;
use crate::asking::{Asking, Finisher};
use crate::namesakes::{Choice, source_named, sources_of};
use crate::row::Row;
use crate::session::{Nodes, step};
use crate::structure::{Exports, Reader};
use crate::units::Units;
use crate::{Answer, Cell, Error, Kind, resolve};
use oxrdf::NamedNode;
use std::collections::{BTreeMap, BTreeSet};
use stepgraph_ontology::units::Unit;
use stepgraph_series::history::TOLERANCE;

const KINDS: [&str; 4] = ["quantity", "version", "material", "property"];

pub(crate) struct Changes;

/// The kind of change, the product's id, its assembly's id, and the property.
type Key = (&'static str, String, String, String);

/// What one side has for a key.
struct Entry {
    /// Each with its unit.
    values: Vec<(Cell, String)>,
    product: NamedNode,
}

#[derive(Default)]
struct Side {
    entries: BTreeMap<Key, Entry>,
    /// The ids of all its products.
    ids: BTreeSet<String>,
}

impl Finisher for Changes {
    fn finish(&self, asking: &Asking<'_>, answer: &mut Answer) -> Result<(), Error> {
        let kinds: &[&str] = match asking.arguments.text("only") {
            "" => &KINDS,
            "component" | "components" => &KINDS[..2],
            "quantity" | "quantities" => &KINDS[..1],
            "version" | "versions" => &KINDS[1..2],
            "material" | "materials" => &KINDS[2..3],
            "property" | "properties" => &KINDS[3..],
            other => {
                let known = KINDS.join(", ");
                return Err(Error::Usage(format!(
                    "the parameter 'only' takes one of {known}, not '{other}'"
                )));
            }
        };
        let old = Side::read(asking, asking.arguments.text("old"), &mut answer.notes)?;
        let new = Side::read(asking, asking.arguments.text("new"), &mut answer.notes)?;
        let keys: BTreeSet<&Key> = old.entries.keys().chain(new.entries.keys()).collect();
        for key @ (kind, id, assembly, property) in
            keys.into_iter().filter(|key| kinds.contains(&key.0))
        {
            let (before, after) = (old.entries.get(key), new.entries.get(key));
            // That a component has come or gone is said once, by its quantity.
            let is_on_both_sides = match *kind {
                "quantity" => true,
                "version" => before.is_some() && after.is_some(),
                _ => old.ids.contains(id) && new.ids.contains(id),
            };
            let absent = if *kind == "quantity" { 0.0.into() } else { Cell::Empty };
            if let Some(entry) = after.or(before).filter(|_| is_on_both_sides)
                && let Some(values) = difference(before, after, &absent)
            {
                let texts = [*kind, id, assembly, property].map(Cell::from);
                answer.rows.push([&texts[..], &values, &[(&entry.product).into()]].concat());
            }
        }
        answer.notes.sort();
        answer.notes.dedup();
        Ok(())
    }
}

/// The cells for before, after and the unit, unless both sides say the same.
fn difference(before: Option<&Entry>, after: Option<&Entry>, absent: &Cell) -> Option<[Cell; 3]> {
    let [before, after] = [before, after].map(|it| it.map_or(&[][..], |it| &it.values));
    let unit = after.iter().chain(before).next().map_or("", |(_, unit)| unit);
    let shown = |values: &[(Cell, String)]| {
        let mut cells: Vec<Cell> =
            values.iter().map(|(value, own)| in_unit(value, own, unit)).collect();
        cells.sort_by(Cell::compare);
        cells.dedup();
        match &cells[..] {
            [] => absent.clone(),
            [only] => only.clone(),
            all => all.iter().map(Cell::to_string).collect::<Vec<_>>().join(", ").as_str().into(),
        }
    };
    let (before, after) = (shown(before), shown(after));
    let numbers = before.number().zip(after.number());
    let is_same = numbers
        .map_or(before == after, |(one, other)| (one - other).abs() <= TOLERANCE * one.abs());
    (!is_same).then(|| [before, after, unit.into()])
}

/// A value that cannot be converted keeps its own unit beside it.
fn in_unit(value: &Cell, own: &str, wanted: &str) -> Cell {
    let converted = || {
        let (from, to) = (Unit::parse(own)?, Unit::parse(wanted)?);
        let [from, to] = [from, to].map(|unit| stepgraph_series::history::Unit::of(&unit));
        (from.dimension == to.dimension).then_some(from.scale.convert(value.number()?, to.scale))
    };
    match own == wanted {
        true => value.clone(),
        false => converted().map_or_else(|| format!("{value} {own}").trim().into(), Cell::from),
    }
}

impl Side {
    /// `text` is the id of a version, or else the name of a source.
    fn read(asking: &Asking<'_>, text: &str, notes: &mut Vec<String>) -> Result<Self, Error> {
        let session = &asking.session;
        let (product, version, source) = choose(asking, text)?;
        let roots = Roots::find(session, Some(&product), version.as_ref(), source.as_deref())?;
        let (mut reader, mut side) = (Reader::new(*session, None, true), Self::default());
        let assemblies = roots.assemblies(&mut reader)?;
        let units = Units::fetch(session, reader.uses().filter_map(|(_, it)| it.unit.as_ref()))?;
        let (uses, mut cycles) = (reader.downwards(), Vec::new());
        for root in assemblies.keys() {
            let mut totals = BTreeMap::<_, Total<'_>>::new();
            let closing = uses.walk(root, |_, step, quantity| {
                let (assembly, line) = step.detail;
                let parts = reader.part(assembly).zip(reader.part(&line.component));
                let Some(((assembly, part), more)) =
                    parts.zip(Total::of(&reader, &units, line, quantity))
                else {
                    return;
                };
                side.add(
                    ("version", &part.id, &assembly.id, ""),
                    (part.version_id.trim().into(), ""),
                    &part.product,
                );
                let key = (&assembly.id, more.id, more.dimension());
                totals.entry(key).and_modify(|it| it.add(&more)).or_insert(more);
            });
            cycles.extend(closing.iter().map(|step| step.to.clone()));
            for ((assembly, ..), total) in totals {
                let unit = total.unit.map_or("", |unit| &unit.symbol);
                side.add(
                    ("quantity", total.id, assembly, ""),
                    (total.quantity.into(), unit),
                    total.product,
                );
            }
        }
        roots.read_all(&mut reader)?;
        for material in reader.materials(Nodes::new())?.into_keys() {
            side.add(
                ("material", &material.id, "", ""),
                (material.name.as_str().into(), ""),
                &material.product,
            );
        }
        side.add_properties(asking, &reader)?;
        notes.extend(reader.notes(&cycles));
        Ok(side)
    }

    /// Those that the sources of the places state. Where a place has no source, the newest export's.
    fn add_properties(&mut self, asking: &Asking<'_>, reader: &Reader<'_>) -> Result<(), Error> {
        let mut sources = BTreeMap::<&NamedNode, BTreeSet<Option<&NamedNode>>>::new();
        let mut products = BTreeSet::new();
        for (place, part) in reader.places() {
            sources.entry(&part.version).or_default().insert(place.source.as_ref());
            products.insert(&part.product);
            self.ids.insert(part.id.clone());
        }
        let said = properties(&asking.session, products)?;
        let mut exports = Exports::default();
        exports.fetch(&asking.session, said.iter().map(|it| &it.source))?;
        let mut newest = BTreeMap::new();
        for one in &said {
            let known = newest
                .entry((one.row.iri("version"), &one.subject))
                .or_insert(exports.get(&one.source));
            *known = (*known).max(exports.get(&one.source));
        }
        for one in &said {
            let version = one.row.iri("version");
            let Some((own, product)) =
                version.and_then(|it| sources.get(it)).zip(one.row.iri("owner"))
            else {
                continue;
            };
            let is_newest = || newest[&(version, &one.subject)] == exports.get(&one.source);
            if own.contains(&Some(&one.source)) || own.iter().all(Option::is_none) && is_newest() {
                let key = ("property", one.row.text("owner_id"), "", &*one.subject);
                self.add(key, (one.cells[1].clone(), one.row.text("unit")), product);
            }
        }
        Ok(())
    }

    fn add(
        &mut self,
        key: (&'static str, &str, &str, &str),
        (value, unit): (Cell, &str),
        product: &NamedNode,
    ) {
        let key = (key.0, key.1.to_owned(), key.2.to_owned(), key.3.to_owned());
        let entry = self
            .entries
            .entry(key)
            .or_insert_with(|| Entry { values: Vec::new(), product: product.clone() });
        entry.values.push((value, unit.to_owned()));
    }
}

/// The product of a side, with its version or the name of its source.
fn choose(
    asking: &Asking<'_>,
    text: &str,
) -> Result<(NamedNode, Option<NamedNode>, Option<String>), Error> {
    let (session, given) = (&asking.session, asking.arguments.text("product"));
    let mut choice =
        Choice { source: asking.source.clone(), preferred: Some(text.into()), ..Choice::default() };
    let product = resolve::product(session, given, &mut choice)?;
    let versions =
        session.rows(step!("versions"), vec![Values::one("product", product.clone())])?;
    if let Some(row) =
        versions.iter().find(|it| it.text("id") == text || it.text("version") == text)
    {
        return Ok((product, row.iri("version").cloned(), None));
    }
    let stated = sources_of(session, &Nodes::from([product.clone()]))?;
    let names: BTreeSet<&str> = stated.values().flatten().map(String::as_str).collect();
    if let Some(source) = source_named(&session.store.base(), text, &names) {
        return Ok((product, None, Some(source)));
    }
    let known =
        versions.iter().map(|row| row.text("id")).chain(names).filter(|it| !it.trim().is_empty());
    let near = known.collect::<BTreeSet<_>>().into_iter().take(10).map(Into::into).collect();
    Err(Error::NoMatch {
        kind: Kind::Version,
        text: text.into(),
        scope: format!(" in {given}, nor does a source"),
        near,
    })
}
