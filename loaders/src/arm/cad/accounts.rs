//! Sums up what a source says that its designs consist of.

use super::claims::holders_of;
use super::designs::is_design;
use crate::arm::naming::Names;
use crate::arm::{Model, Object, ObjectId};
use std::collections::{BTreeMap, BTreeSet};
use stepgraph_ontology::cad::{Account, Line};

/// An account with the view or version that it is of, and the views that it lists.
pub(super) struct Stated {
    pub subject: ObjectId,
    pub account: Account,
    pub listed: BTreeSet<ObjectId>,
}

pub(super) fn components(model: &Model, names: &Names) -> Vec<Stated> {
    let mut assemblies = BTreeMap::<ObjectId, (BTreeMap<_, Line>, BTreeSet<ObjectId>)>::new();
    for usage in model.all("Next_assembly_usage") {
        let usage = &model[usage];
        let ends = usage.link("relating_view").zip(usage.link("related_view"));
        let Some((whole, part)) = ends.filter(|&(whole, _)| is_design(model, whole)) else {
            continue;
        };
        let Some(product) = model.product_of(part).map(|it| &model[it]) else { continue };
        let unit = usage.link("quantity").and_then(|it| model[it].link("sg:unit"));
        let unit = unit.map_or("", |it| names.path(it));
        let [start, end] = ["sg:start", "sg:end"].map(|it| usage.time(it));
        let text = |name| product.text(name).unwrap_or_default().to_owned();
        let (lines, listed) = assemblies.entry(whole).or_default();
        listed.insert(part);
        let line = lines.entry((names.path(part), unit, start, end)).or_insert_with(|| Line {
            view: names.path(part).to_owned(),
            own: names.is_own(part),
            id: text("id"),
            description: text("description"),
            unit: unit.to_owned(),
            start: start.map(|it| it.to_string()).unwrap_or_default(),
            end: end.map(|it| it.to_string()).unwrap_or_default(),
            ..Line::default()
        });
        // JSON has no infinity.
        let sum = line.quantity + usage.number("sg:quantity").unwrap_or(1.0);
        line.quantity = sum.clamp(f64::MIN, f64::MAX);
        line.designators.extend(designator(usage, product).map(str::to_owned));
    }
    let stated = |(subject, (lines, listed)): (ObjectId, (BTreeMap<_, Line>, _))| {
        let context = model.follow(subject, "initial_context");
        let stage = context.and_then(|it| it.text("life_cycle_stage")).unwrap_or("design");
        let mut lines: Vec<Line> = lines.into_values().collect();
        lines.iter_mut().for_each(|line| line.designators.sort());
        let account = Account::Components { stage: stage.trim().to_lowercase(), lines };
        Stated { subject, account, listed }
    };
    assemblies.into_iter().map(stated).collect()
}

/// Circuit board exporters often have the designator only as the usage's name, such as `R12`.
fn designator<'a>(usage: &'a Object, product: &Object) -> Option<&'a str> {
    let looks_like_one = |name: &&str| {
        let letters = name.bytes().take_while(u8::is_ascii_uppercase).count();
        let digits = &name[letters..];
        (1..=3).contains(&letters)
            && (1..=4).contains(&digits.len())
            && digits.bytes().all(|byte| byte.is_ascii_digit())
            && product.text("id") != Some(name)
    };
    usage.text("location_indicator").or_else(|| usage.text("relation_type").filter(looks_like_one))
}

pub(super) fn materials(model: &Model) -> Vec<Stated> {
    let mut versions = BTreeMap::<ObjectId, BTreeSet<String>>::new();
    for material in model.all("Material_identification") {
        let name = model[material].text("material_name");
        for version in holders_of(model, material) {
            versions.entry(version).or_default().extend(name.map(str::to_owned));
        }
    }
    let stated = |(subject, names): (ObjectId, BTreeSet<String>)| {
        let account = Account::Materials(names.into_iter().collect());
        Stated { subject, account, listed: BTreeSet::new() }
    };
    versions.into_iter().map(stated).collect()
}
