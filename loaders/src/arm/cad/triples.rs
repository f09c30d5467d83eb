//! States a Part 21 source's accounts, records and references, and what others find it by.

use super::accounts::{self, Stated};
use super::designs::is_design;
use crate::arm::triples::{Statements, term};
use crate::arm::{Model, ObjectId, Origin, Record};
use jiff::Timestamp;
use oxrdf::vocab::xsd;
use oxrdf::{Literal, NamedNode, Term, Triple};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeSet;
use stepgraph_ontology::cad::{Account, file_key};

/// A file with more designs that are in no assembly is a catalogue, and has no top.
const MOST_TOPS: usize = 16;

/// What other sources find and rank this one by, and its records. They belong in the source's own
/// graph, because the ARM has no entities for them.
pub(in crate::arm) fn describe_source(
    statements: &Statements<'_>,
    source_name: &str,
    sink: &mut dyn FnMut(Triple),
) {
    let (model, names) = (statements.model, statements.names);
    let items = items_by_number(model);
    let records = model.cad.records.iter().filter(|(number, _)| items.contains_key(number));
    for (place, (number, record)) in (1..).zip(records) {
        let node = format!("{}/record/{place}", names.origin(Origin::Source).as_str());
        let item = ("sg:recordOf", names.origin(Origin::Instance(*number)).into());
        for (name, value) in values(record).into_iter().chain([item]) {
            sink(Triple::new(NamedNode::new_unchecked(&node), term(name), value));
        }
    }
    let mut views = model.all("Product_view_definition");
    views.retain(|&view| is_design(model, view));
    if views.is_empty() {
        return;
    }
    let mut state =
        |name, value: Term| sink(Triple::new(names.origin(Origin::Source), term(name), value));
    state("sg:fileKey", Literal::from(file_key(source_name)).into());
    model.cad.written.into_iter().for_each(|it| state("prov:generatedAtTime", time(it)));
    for top in tops(model, views) {
        state("sg:top", names.origin(model[top].origin).into());
    }
}

pub(in crate::arm) fn describe(
    statements: &Statements<'_>,
    source_name: &str,
    sink: &mut dyn FnMut(Triple),
) {
    let (model, names) = (statements.model, statements.names);
    if !model.cad.is_exchange {
        return;
    }
    let source = names.origin(Origin::Source);
    let mut state = |subject: &NamedNode, name: &str, value: Term| {
        sink(Triple::new(subject.clone(), term(name), value));
    };
    let components = accounts::components(model, names);
    let items = items_by_number(model);
    let files =
        model.cad.references.iter().filter(|(_, path)| file_key(path) != file_key(source_name));
    let files = files.filter_map(|(number, path)| {
        let account = Account::File(beside(source_name, path));
        Some(Stated { subject: *items.get(number)?, account, listed: BTreeSet::new() })
    });
    let accounts = components.into_iter().chain(accounts::materials(model)).chain(files);
    for Stated { subject, account, listed } in accounts {
        let content = serde_json::json!(account).to_string();
        let node = names.account(subject, listed.iter().copied(), &content);
        state(&node, "sg:accountOf", names.iri(subject).into());
        state(&node, "sg:content", Literal::from(content).into());
        if let Account::File(path) = &account {
            state(&node, "sg:refersToFile", Literal::from(file_key(path)).into());
        }
        listed.into_iter().for_each(|view| state(&node, "sg:lists", names.iri(view).into()));
        state(&node, "prov:wasDerivedFrom", source.clone().into());
    }
}

/// The products, versions and views, if any record or reference needs them.
fn items_by_number(model: &Model) -> FxHashMap<u64, ObjectId> {
    if model.cad.references.is_empty() && model.cad.records.is_empty() {
        return FxHashMap::default();
    }
    let items = model.iter().filter(|&(id, _)| model.product_of(id).is_some());
    items.map(|(id, item)| (item.origin.number(), id)).collect()
}

fn values(record: &Record) -> Vec<(&'static str, Term)> {
    let texts = [
        ("sg:recordKind", record.kind),
        ("sg:role", &record.role),
        ("sg:status", &record.status),
        ("sg:personName", &record.person),
        ("sg:organizationName", &record.organization),
    ];
    let texts = texts.into_iter().filter(|(_, text)| !text.is_empty());
    let texts = texts.map(|(name, text)| (name, Literal::from(text).into()));
    texts.chain(record.time.map(|it| ("sg:recordTime", time(it)))).collect()
}

fn time(time: Timestamp) -> Term {
    Literal::new_typed_literal(time.to_string(), xsd::DATE_TIME).into()
}

/// The views that the file is about: those that are neither a component nor a raw material.
fn tops(model: &Model, mut views: Vec<ObjectId>) -> Vec<ObjectId> {
    let relationships =
        model.iter().filter(|(_, it)| it.link("relating_view") != it.link("related_view"));
    let used: FxHashSet<_> = relationships.filter_map(|(_, it)| it.link("related_view")).collect();
    views.retain(|view| !used.contains(view));
    let usages = model.iter().filter(|(_, it)| it.is("Next_assembly_usage"));
    let assemblies: FxHashSet<_> = usages.filter_map(|(_, it)| it.link("relating_view")).collect();
    if views.iter().any(|view| assemblies.contains(view)) {
        views.retain(|view| assemblies.contains(view));
    }
    if views.len() > MOST_TOPS { Vec::new() } else { views }
}

/// The name that a source would have at a path that starts from another source's folder.
fn beside(source_name: &str, path: &str) -> String {
    let mut parts: Vec<&str> = source_name.split('/').collect();
    parts.pop();
    let mut steps: Vec<&str> = path.trim().split(['/', '\\']).collect();
    // An absolute path is one of the exporter's own machine.
    if steps[0].is_empty() || steps[0].ends_with(':') {
        steps.drain(..steps.len() - 1);
    }
    for step in steps {
        match step {
            "" | "." => {}
            ".." => drop(parts.pop()),
            _ => parts.push(step),
        }
    }
    parts.join("/")
}
