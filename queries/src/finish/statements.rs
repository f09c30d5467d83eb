//! A product's properties and records, each from the export that rules.

use super::material_properties::stated;
use crate::algebra::Values;
use crate::asking::{Asking, Finisher};
use crate::row::Row;
use crate::session::{Session, Statement};
use crate::structure::{Export, Exports};
use crate::{Answer, Cell, Error};
use oxrdf::NamedNode;
use spareval::QuerySolution;
use std::collections::{BTreeMap, BTreeSet};
use stepgraph_ontology::iri;

/// What exporters call a whole family of properties. The value's own name says which it is.
const FAMILIES: [&str; 7] = [
    "",
    "geometric validation property",
    "material property",
    "mass property",
    "mass properties",
    "user defined attribute",
    "user defined attributes",
];

/// The question's own query, but records are in the sources' graphs.
static RECORDS: Statement =
    Statement::in_both_layers(include_str!("../../questions/records-of.rq"));

pub(crate) struct PropertiesOf;
pub(crate) struct RecordsOf;

/// What one source says of one version or product.
pub(super) struct Said {
    /// What it is an answer to. Of the exports that answer it, the newest rules.
    pub subject: String,
    pub cells: Vec<Cell>,
    pub source: NamedNode,
    pub row: QuerySolution,
}

impl Finisher for PropertiesOf {
    fn finish(&self, asking: &Asking<'_>, answer: &mut Answer) -> Result<(), Error> {
        let said = properties(&asking.session, asking.arguments.iri("product"))?;
        add_ruling(asking, said, "properties", answer)
    }
}

impl Finisher for RecordsOf {
    fn finish(&self, asking: &Asking<'_>, answer: &mut Answer) -> Result<(), Error> {
        let base = asking.session.store.base();
        let record = |row: QuerySolution| {
            let cells =
                ["kind", "role", "status", "person", "organization", "time"].map(|it| row.cell(it));
            let subject = format!("{} {}", row.text("kind"), row.text("role"));
            Some(Said { subject, cells: cells.into(), source: source_of(&base, &row)?, row })
        };
        let rows = asking.session.rows(&RECORDS, asking.arguments.values())?;
        let said = rows.into_iter().filter_map(record).collect();
        add_ruling(asking, said, "records", answer)
    }
}

/// The properties of some products. The cells are the name, the value and the unit.
pub(super) fn properties<'p>(
    session: &Session<'_>,
    products: impl IntoIterator<Item = &'p NamedNode>,
) -> Result<Vec<Said>, Error> {
    static QUERY: Statement = Statement::builtin(include_str!("../../questions/properties-of.rq"));
    let mut rows =
        session.rows(&QUERY, vec![Values::list("asked_product", products.into_iter().cloned())])?;
    // Counts of annotations and attributes are there to check a translator by.
    let checks_translator =
        |name: &str| name.ends_with("validation property") && name != FAMILIES[1];
    rows.retain(|row| {
        stated(row, "") != Cell::Empty && !checks_translator(&plain(row.text("name")))
    });
    let mut items = BTreeMap::<String, BTreeSet<String>>::new();
    for row in &rows {
        items.entry(row.text("statement").into()).or_default().insert(row.text("item_name").into());
    }
    let base = session.store.base();
    let property = |row: QuerySolution| {
        let subject = name_of(&row, items[row.text("statement")].len() > 1);
        let cells = vec![subject.as_str().into(), stated(&row, ""), row.cell("unit")];
        Some(Said { subject, cells, source: source_of(&base, &row)?, row })
    };
    Ok(rows.into_iter().filter_map(property).collect())
}

fn plain(name: &str) -> String {
    name.trim().to_lowercase().replace('_', " ")
}

fn name_of(row: &QuerySolution, is_one_of_several: bool) -> String {
    let (name, item) = (row.text("name").trim(), row.text("item_name").trim());
    let item = item.strip_suffix(" measure").unwrap_or(item);
    if FAMILIES.contains(&&*plain(name)) {
        let names = [item, row.text("representation"), row.text("description"), name];
        names.into_iter().map(str::trim).find(|it| !it.is_empty()).unwrap_or_default().to_owned()
    } else if is_one_of_several && !item.is_empty() {
        format!("{name}: {item}")
    } else {
        name.to_owned()
    }
}

fn source_of(base: &str, row: &QuerySolution) -> Option<NamedNode> {
    Some(NamedNode::new_unchecked(iri::source(base, &iri::source_name(base, row.text("origin"))?)))
}

/// Adds what is not outranked, with its version and its source.
fn add_ruling(
    asking: &Asking<'_>,
    mut said: Vec<Said>,
    what: &str,
    answer: &mut Answer,
) -> Result<(), Error> {
    let mut exports = Exports::default();
    exports.fetch(&asking.session, said.iter().map(|it| &it.source))?;
    let (product, version) = (asking.arguments.iri("product"), asking.arguments.iri("version"));
    said.retain(|Said { row, source, .. }| {
        let is_inherited = row.iri("owner") != product;
        let own_version = if is_inherited { row.iri("asked_by") } else { row.iri("version") };
        (version.is_none() || row.iri("version").is_none() || own_version == version)
            && (is_inherited
                || asking.source.as_ref().is_none_or(|it| *it == exports.get(source).name))
    });
    let mut subjects = BTreeMap::<_, BTreeMap<_, Vec<&Said>>>::new();
    for one in &said {
        let subject = (one.row.text("owner"), one.row.text("version"), one.subject.to_lowercase());
        subjects.entry(subject).or_default().entry(exports.get(&one.source)).or_default().push(one);
    }
    let mut notes = BTreeSet::new();
    for by_export in subjects.into_values() {
        let mut ruling = Vec::<(&Export, Vec<&Said>)>::new();
        for (export, own) in by_export.into_iter().rev() {
            let id = own[0].row.text("owner_id");
            let is_among = |all: &[&Said]| {
                own.iter().all(|it| all.iter().any(|other| other.cells == it.cells))
            };
            match ruling
                .iter()
                .find(|(newer, all)| is_among(all) || export.means_same_part(newer, id))
            {
                Some((_, all)) if is_among(all) => {}
                Some((newer, _)) => {
                    notes.insert(newer.overrules(export, &format!("the {what} of '{id}'")));
                }
                None => ruling.push((export, own)),
            }
        }
        for (export, one) in
            ruling.iter().flat_map(|(export, all)| all.iter().map(move |it| (export, it)))
        {
            let version = one.row.text("version_id").trim().into();
            answer
                .rows
                .push([one.cells.clone(), vec![version, export.name.as_str().into()]].concat());
        }
    }
    answer.notes.extend(notes);
    Ok(())
}
