//! The built-in ARM and MIM.
#![allow(clippy::unwrap_used, reason = "helpers fail as their tests do")]

mod common;

use common::{long_form, parameters};
use stepgraph_ontology::builtin::{arm, arm_with, long_name, mim, mim_with};
use stepgraph_ontology::schema::{Entity, Family, Schema};

#[test]
fn mim_parameters_are_in_the_standards_order() {
    for (entity, expected) in [
        ("product", "id name description? frame_of_reference"),
        ("calendar_date", "year_component day_component month_component"),
        ("characterized_location_object", "name description? id name description?"),
        ("document_file", "id name description? kind name description?"),
        ("externally_defined_class", "name description? item_id source"),
        ("measure_representation_item", "name value_component unit_component"),
        ("product_group_membership", "name description? assigned_group member"),
        ("si_pressure_unit", "elements *dimensions prefix? name"),
        ("oriented_edge", "name *edge_start *edge_end edge_element orientation"),
        (
            "observed_environment_view",
            "name description? id description? observed_environment_version frame_of_reference",
        ),
    ] {
        assert_eq!(parameters(mim(), entity), expected, "{entity}");
    }
}

#[test]
fn arm_parameters_are_in_the_standards_order() {
    for (entity, expected) in [
        ("Calendar_date", "year_component month_component day_component"),
        ("Alias_identification", "identifier *role description? items"),
        ("Environment_definition_version", "id description? of_environment"),
        ("Numerical_item_with_unit", "name unit value_component"),
        ("Property_representation", "description? property rep role?"),
        ("Zone_element_usage", "id? relation_type? description? relating_view related_view name"),
        (
            "Applied_independent_material_property",
            "id? *name description? described_element base_independent_property",
        ),
    ] {
        assert_eq!(parameters(arm(), entity), expected, "{entity}");
    }
}

#[test]
fn every_arm_class_has_a_definition_and_a_module() {
    for entity in arm().entities() {
        assert!(entity.definition.as_ref().is_some_and(|text| text.ends_with('.')), "{entity:?}");
        assert!(entity.module.as_ref().is_some_and(|text| text.contains("10303-1")), "{entity:?}");
    }
}

#[test]
fn the_mim_classes_of_the_core_modules_have_definitions() {
    let is_core = |entity: &&Entity| {
        let module = entity.module.as_deref().unwrap_or_default();
        ["-1401", "-1276", "-1116", "-1114"].iter().any(|part| module.contains(part))
    };
    let core: Vec<&Entity> = mim().entities().iter().filter(is_core).collect();
    assert_eq!(core.len(), 24);
    assert!(core.iter().all(|entity| entity.definition.is_some()));
}

#[test]
fn short_names_and_their_misprints_resolve() {
    assert_eq!(long_name("prdct"), Some("PRODUCT"));
    assert_eq!(long_name("OET0"), Some("OBSERVED_ENVIRONMENT_TO_DEFINITION_VIEW"));
    assert_eq!(long_name("OETO"), long_name("OET0"));
    assert_eq!(long_name("OBENWW"), Some("OBSERVED_ENVIRONMENT_VIEW"));
    assert_eq!(long_name("PRODUCT"), None);
}

#[test]
fn a_module_adds_entities_and_leaves_the_ids_alone() {
    let text =
        "SCHEMA Tool; USE FROM Product_arm; ENTITY Jig SUBTYPE OF (Part); END_ENTITY; END_SCHEMA;";
    let schema = arm_with(&[("tool/arm.exp", text)]).unwrap();
    let (jig, part) = (schema.find_entity("jig").unwrap(), arm().find_entity("part").unwrap());
    assert_eq!((&jig.supertypes, &jig.module), (&vec![part.id], &None));
    assert_eq!(schema.class_iri(jig.id), "https://w3id.org/stepgraph/arm#Jig");
}

#[test]
fn a_module_cannot_declare_a_built_in_name_again() {
    let text = "SCHEMA mine; ENTITY approval; END_ENTITY; END_SCHEMA;";
    let error = mim_with(&[("mine/mim.exp", text)]).unwrap_err();
    assert_eq!(error.file, "mine/mim.exp");
    assert_eq!(error.message, "`approval` is already declared in `Management_mim`");
}

/// Compares every entity that both schemas have, and gives their number.
fn compare(ours: &Schema, theirs: &Schema, except: &[&str]) -> usize {
    let names = |schema: &Schema, entity: &Entity| -> Vec<String> {
        let iri = |owner, name| schema.property_iri(owner, name);
        entity.parameters.iter().map(|one| iri(one.attribute.entity, &one.name)).collect()
    };
    let (mut compared, mut differing) = (0, Vec::new());
    for entity in ours.entities() {
        let Some(other) = theirs.find_entity(&entity.name) else { continue };
        compared += 1;
        let mut pairs = entity.parameters.iter().zip(&other.parameters);
        let stricter = pairs.any(|(a, b)| (b.optional && !a.optional) || a.derived != b.derived);
        if stricter || names(ours, entity) != names(theirs, other) {
            differing.push(entity.name.as_str());
        }
    }
    assert_eq!(differing, except, "against {}", theirs.name());
    compared
}

#[test]
#[ignore = "needs the shared corpus"]
fn shared_long_forms_agree_with_the_mim() {
    let old_units = ["area_unit", "volume_unit"];
    for (file, at_least, except) in [
        ("242_n8324_mim_lf.exp", 700, &[][..]),
        ("AP214E3_2010.exp", 550, &["conversion_based_unit"]),
        ("ap203.exp", 250, &old_units),
        ("pdm_schema_12.exp", 200, &old_units),
    ] {
        let (schema, _) = long_form(file);
        assert_eq!(schema.family(), Family::Mim);
        let compared = compare(mim(), &schema, except);
        assert!(compared >= at_least, "{file}: {compared}");
    }
}

#[test]
#[ignore = "needs the shared corpus"]
fn shared_ap239_agrees_with_the_arm() {
    let (schema, _) = long_form("ap239_arm_lf.exp");
    assert_eq!(schema.family(), Family::Arm);
    // The same parameters, declared by supertypes that only one of the two schemas has.
    let except = ["Zone_element_usage", "Property_representation"];
    assert!(compare(arm(), &schema, &except) >= 95);
    for entity in except {
        assert_eq!(parameters(arm(), entity), parameters(&schema, entity));
    }
}
