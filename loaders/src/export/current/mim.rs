//! What the current edition's MIM asks for beyond the modules' mappings.

use crate::arm::{Model, Value};
use crate::export::drafts::{Cell, Draft, DraftId, Drafts};
use crate::mapping::rules::Link;
use rustc_hash::FxHashMap;

/// The categories of parts, of which a rule allows one for each product, the most telling first.
const PART_CATEGORIES: [&str; 9] = [
    "raw material",
    "tool",
    "assembly",
    "detail",
    "standard",
    "spare part",
    "prototype part",
    "part",
    "physically realized product",
];

/// The standard leaves open which end of a class hierarchy is which. `classification.rules` reads this.
const HIERARCHY: &str = "the related class is a subclass of the relating class";

/// When the third edition of ISO 10303-239 was published.
const YEAR: i64 = 2024;

pub(in crate::export) fn restate(model: &mut Model) {
    keep_one_category(model);
    number_repeated_usages(model);
}

fn keep_one_category(model: &mut Model) {
    let assignments = model.referrers("Product_category_assignment", "products");
    for product in model.all("Product") {
        let rank = |id| {
            let category = model.follow(id, "category")?;
            Some((PART_CATEGORIES.iter().position(|name| category.text("name") == Some(name))?, id))
        };
        let mut ranked: Vec<_> = assignments.of(product).iter().copied().filter_map(rank).collect();
        ranked.sort_unstable();
        if model[product].is("Product_as_individual") {
            ranked.reverse();
        }
        for (_, id) in ranked.into_iter().skip(1) {
            model[id].attributes.retain(|(_, value)| value.object() != Some(product));
            if model[id].get("products").is_none() {
                model[id].take();
            }
        }
    }
}

/// Two uses of one view in another must differ in their ids, as when an item is installed again.
fn number_repeated_usages(model: &mut Model) {
    let mut seen = FxHashMap::<_, usize>::default();
    for id in model.all("View_definition_usage") {
        let usage = &mut model[id];
        let own = usage.text("id").unwrap_or_default().to_owned();
        let count = seen
            .entry((usage.link("relating_view"), usage.link("related_view"), own.clone()))
            .or_default();
        *count += 1;
        if *count > 1 {
            usage.set("id", format!("{own} ({count})").trim_start());
        }
    }
}

pub(in crate::export) fn adjusted(mut drafts: Drafts<'_>) -> Drafts<'_> {
    let schema = drafts.schema;
    let entity = |name: &str| schema.find_entity(name).map(|entity| entity.id);
    // Erratum E8 is mended in this edition: an environment's view has four parameters.
    let views =
        ["observed_environment_view", "environment_definition_view"].into_iter().filter_map(entity);
    drafts.without_supertype =
        views.filter_map(|view| Some((view, entity("characterized_object")?))).collect();
    let (subset, link) = (entity("subset"), entity("product_design_view_to_individual"));
    let (any_context, mut context) = (entity("application_context"), None);
    for id in (0..drafts.len()).filter_map(|at| drafts.id(at)).collect::<Vec<_>>() {
        let is = |entity: Option<_>| entity.is_some_and(|it| drafts.is_a(id, it));
        if is(subset) {
            let end = |name| {
                drafts
                    .instance(id, schema.entity(subset?).parameter(name)?.attribute)
                    .map(Cell::Instance)
            };
            let (sub, sup) = (end("subset"), end("superset"));
            drafts.all[id.index()] = Draft::default();
            let values = [
                ("name", text("class hierarchy")),
                ("description", text(HIERARCHY)),
                ("relating_group", sup),
                ("related_group", sub),
            ];
            fill(&mut drafts, id, "group_relationship", values);
        } else if is(link) {
            drafts.all[id.index()].entities =
                entity("product_definition_relationship").into_iter().collect();
        } else if context.is_none() && is(any_context) {
            context = Some(id);
        }
    }
    name_protocol(&mut drafts, context);
    drafts
}

/// A rule asks that an application context says which protocol the file follows.
fn name_protocol(drafts: &mut Drafts<'_>, context: Option<DraftId>) {
    let values = [
        ("status", text("")),
        ("application_interpreted_model_schema_name", text("ap239_product_life_cycle_support")),
        ("application_protocol_year", Some(Cell::Plain(Value::Integer(YEAR)))),
        ("application", context.map(Cell::Instance)),
    ];
    let protocol = drafts.add();
    fill(drafts, protocol, "application_protocol_definition", values);
}

fn text(text: &str) -> Option<Cell> {
    Some(Cell::Plain(text.into()))
}

fn fill<const COUNT: usize>(
    drafts: &mut Drafts<'_>,
    id: DraftId,
    entity: &str,
    values: [(&str, Option<Cell>); COUNT],
) {
    let Some(entity) = drafts.schema.find_entity(entity) else { return };
    drafts.also(id, entity.id);
    for (name, cell) in values {
        if let Some((parameter, cell)) = entity.parameter(name).zip(cell) {
            drafts.put(id, &Link::to(parameter.attribute), cell);
        }
    }
}
