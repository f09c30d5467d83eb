//! Each fixture has a twin that says the same at the other level. Together they meet the whole ARM.

use crate::layer::ArmLayer;
use std::fmt::Write;
use std::{env, fs};
use stepgraph_loaders::export::Form;
use stepgraph_loaders::mapping::Modules;
use stepgraph_ontology::schema::Entity;

const FIXTURES: [&str; 6] =
    ["environments", "locations", "materials", "classes", "products", "values"];

fn fixture(name: &str, level: &str) -> ArmLayer {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/modules/fixtures");
    ArmLayer::of(&fs::read(format!("{folder}/{name}.{level}.stp")).unwrap()).clean()
}

#[test]
fn both_levels_give_the_same_layer() {
    for name in FIXTURES {
        fixture(name, "mim").assert_same(&fixture(name, "arm"), name);
    }
}

#[test]
fn either_export_gives_the_same_layer_without_warnings() {
    for (name, form) in FIXTURES.iter().flat_map(|name| [(name, Form::Mim), (name, Form::Arm)]) {
        let layer = fixture(name, "mim");
        let (file, remarks) = layer.export(form);
        assert_eq!(remarks, [""; 0]);
        layer.assert_same(
            &ArmLayer::of(file.as_bytes()).clean(),
            &format!("{name} as {form:?}\n{file}"),
        );
    }
}

#[test]
fn an_export_does_not_depend_on_the_order_of_triples() {
    let layer = fixture("locations", "mim");
    let data = || layer.export(Form::Mim).0.split_once("DATA;").unwrap().1.to_owned();
    assert_eq!(data(), data());
}

/// The first fixture whose MIM twin gives objects of the entity, and all its attributes that none
/// gives a value.
fn coverage(entity: &Entity, layers: &[ArmLayer]) -> (Option<&'static str>, Vec<String>) {
    let class = format!("arm:{}", entity.name);
    let met = layers.iter().position(|layer| !layer.members(&class).is_empty());
    let properties = entity.attributes.iter().map(|it| format!("{class}.{}", it.name));
    let is_met =
        |it: &String| layers.iter().any(|layer| layer.values(it).iter().any(|v| !v.is_empty()));
    (met.map(|at| FIXTURES[at]), properties.filter(|it| !is_met(it)).collect())
}

#[test]
fn every_arm_entity_and_attribute_has_a_rule_and_a_fixture() {
    let modules = Modules::builtin();
    let layers = FIXTURES.map(|name| fixture(name, "mim"));
    // Nothing but a rule can put a term into the layer of a MIM file.
    for entity in modules.arm().entities() {
        let (met_by, unmet) = coverage(entity, &layers);
        assert!(met_by.is_some(), "no fixture gives a {}", entity.name);
        assert_eq!(unmet, [""; 0]);
        let has_rule = !modules.mim_entities(entity.id).is_empty();
        assert!(has_rule || entity.is_abstract, "{} has no rule", entity.name);
    }
}

/// Set `UPDATE_DOCS=1` to write the page's tables anew.
#[test]
fn the_conformance_tables_match_the_rules() {
    const MARK: &str = "<!-- The tables below are generated from the rule files: run the tests with UPDATE_DOCS=1. -->\n";
    let modules = Modules::builtin();
    let layers = FIXTURES.map(|name| fixture(name, "mim"));
    let mut entities: Vec<_> = modules.arm().entities().iter().collect();
    let core = ["1401", "1276", "1681", "1114"];
    let place = |module: &str| core.iter().position(|it| module.contains(it)).unwrap_or(core.len());
    entities.sort_by_key(|it| (it.module.as_deref().map(place), &it.module));
    let mut tables = String::new();
    for module in entities.chunk_by(|a, b| a.module == b.module) {
        let title = module[0].module.as_deref().unwrap();
        writeln!(
            tables,
            "\n## {title}\n\n| ARM entity | Read from | Written as | Test |\n|---|---|---|---|"
        )
        .unwrap();
        for entity in module {
            let read = modules.mim_entities(entity.id);
            let written = read.first().unwrap_or(&"its subtypes");
            let read = if read.is_empty() { written.to_string() } else { read.join(", ") };
            let test = coverage(entity, &layers).0.unwrap();
            writeln!(tables, "| {} | {read} | {written} | {test} |", entity.name).unwrap();
        }
    }
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/../docs/conformance.md");
    let page = fs::read_to_string(path).unwrap();
    let (introduction, found) = page.split_once(MARK).unwrap();
    if env::var_os("UPDATE_DOCS").is_some() {
        return fs::write(path, [introduction, MARK, &tables].concat()).unwrap();
    }
    assert_eq!(found, tables);
}
