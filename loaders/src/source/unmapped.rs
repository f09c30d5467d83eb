//! Counts the entities that no module maps, so that nobody takes a partial reading for a whole one.

use crate::file_layer::is_geometry;
use crate::mapping::Modules;
use crate::population::{Combination, Level, Population};
use std::cmp::Reverse;
use std::collections::BTreeMap;

const NAMED: usize = 12;

/// Entities that only frame a file, or that are read into another's object.
const ACCOUNTED_FOR: [&str; 8] = [
    "APPLICATION_PROTOCOL_DEFINITION",
    "PRODUCT_CONTEXT",
    "MECHANICAL_CONTEXT",
    "DIMENSIONAL_EXPONENTS",
    "LOCATION_REPRESENTATION_ROLE",
    "CLASS_HIERARCHY",
    "DOCUMENT_TYPE",
    "PRE_DEFINED_TYPE_QUALIFIER",
];

/// What `mapping::cad` reads without rules, with their subtypes.
const READ_FOR_CAD: &str = "approval approval_status approval_assignment approval_date_time
    approval_person_organization approval_role security_classification security_classification_level
    security_classification_assignment person_and_organization_assignment person_and_organization_role
    organization_assignment organization_role cc_design_date_and_time_assignment document
    document_product_association applied_document_reference applied_external_identification_assignment";

pub(super) fn remark(population: &Population<'_>, modules: &Modules) -> Option<String> {
    let mut read = modules.rules().entities_read();
    let for_cad =
        READ_FOR_CAD.split_whitespace().filter_map(|name| modules.mim().find_entity(name));
    read.extend(for_cad.map(|entity| entity.id));
    let is_unmapped = |it: &&Combination<'_>| match it.level {
        _ if ACCOUNTED_FOR.contains(&&*it.name()) => false,
        Level::Arm => it.entities.is_empty(),
        Level::Mim => !it.entities.iter().any(|id| read.contains(id)) && !is_geometry(it),
        Level::Other => false,
    };
    let mut counts = BTreeMap::<String, usize>::new();
    for combination in population.combinations().iter().filter(is_unmapped) {
        *counts.entry(combination.level.family().spell(&combination.name())).or_default() +=
            combination.count;
    }
    let mut counts: Vec<_> = counts.into_iter().collect();
    counts.sort_by_key(|(_, count)| Reverse(*count));
    let (named, others) = counts.split_at(counts.len().min(NAMED));
    let mut list: Vec<_> = named.iter().map(|(name, count)| format!("{count} {name}")).collect();
    if !others.is_empty() {
        let instances: usize = others.iter().map(|(_, count)| count).sum();
        list.push(format!("and {instances} of {} other entities", others.len()));
    }
    (!list.is_empty()).then(|| {
        format!("no module maps these, so only the file layer has them: {}", list.join(", "))
    })
}
