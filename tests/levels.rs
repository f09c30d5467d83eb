//! Which schema a file's instances are bound to, and the other layouts that are understood.

mod common;

use common::{Sandbox, part21};

const CONTEXT: &str = "#1=APPLICATION_CONTEXT('');#2=PRODUCT_CONTEXT('',#1,'');
    #3=PRODUCT_DEFINITION_CONTEXT('',#1,'design');";
const PRODUCT_IDS: &str = "SELECT ?id { ?p a arm:Product; arm:Product.id ?id } ORDER BY ?id";

fn load(schema: &str, instances: &str, flags: &[&str]) -> (Sandbox, String) {
    let sandbox = Sandbox::new();
    sandbox.write("a.stp", part21(schema, instances));
    let report = sandbox.report(&[&["load", "a.stp"], flags].concat());
    (sandbox, report)
}

#[test]
fn step_protocols_are_recognised_and_no_other_schema() {
    let at_mim_level = [
        "CONFIG_CONTROL_DESIGN",
        "automotive_design_cc2 {1 2 10303 214 0 1 1 1}",
        "AP203_CONFIGURATION_CONTROLLED_3D_DESIGN_OF_MECHANICAL_PARTS_AND_ASSEMBLIES_MIM_LF",
        "AP214IS",
        "AP239",
        "PDM_SCHEMA {1.2}",
        "STRUCTURAL_ANALYSIS_DESIGN",
        "Observed_environment_mim",
    ];
    let sandbox = Sandbox::new();
    let others = ["IFC4", "SHOP", "SHOP_ARMOUR", "APPLE", ""];
    for (at, schema) in at_mim_level.iter().chain(&others).enumerate() {
        let instances = format!("{CONTEXT}#4=PRODUCT('{at}','',$,(#2));");
        sandbox.write(&format!("in/{at}.stp"), part21(schema, &instances));
    }
    let plcs = part21("AP239_PRODUCT_LIFE_CYCLE_SUPPORT_ARM_LF", "#1=PART('arm','',$);");
    sandbox.write("in/plcs.stp", plcs);
    sandbox.ok(&["load", "in"]);
    assert_eq!(sandbox.select(PRODUCT_IDS), ["0", "1", "2", "3", "4", "5", "6", "7", "arm"]);
}

#[test]
fn a_private_schema_is_mapped_only_when_asked() {
    let instances = format!("{CONTEXT}#4=PRODUCT('p','',$,(#2));#5=LOCATION('L','Dock',$);");
    let (sandbox, report) = load("SHOP", &instances, &["--strict"]);
    assert!(report.contains("`--level mim` would map them"), "{report}");
    assert_eq!(
        sandbox.select("SELECT ?l { { ?l a arm:Location } UNION { ?l a mim:location } }").len(),
        0
    );
    sandbox.ok(&["load", "a.stp", "--level", "mim", "--replace"]);
    assert_eq!(sandbox.select(PRODUCT_IDS), ["p"]);
}

#[test]
fn a_view_may_have_four_parameters_or_six() {
    let instances = format!(
        "{CONTEXT}#4=OBSERVED_ENVIRONMENT('E','',$,(#2));#5=OBENVR('1',$,#4);
        #6=OBSERVED_ENVIRONMENT_VIEW('four','a',#5,#3);#7=OETO('','',$,#6,#6);
        #8=OBSERVED_ENVIRONMENT_VIEW('',$,'six','b',#5,#3);"
    );
    let (sandbox, report) = load("AP239_MIM_LF", &instances, &[]);
    assert!(!report.contains("parameters"), "{report}");
    let query = "SELECT ?id { ?v a mim:observed_environment_view; mim:product_definition.id ?id }";
    assert_eq!(sandbox.select(&format!("{query} ORDER BY ?id")), ["four", "six"]);
    let links = sandbox.select("SELECT ?l { ?l a mim:observed_environment_to_definition_view }");
    assert_eq!(links.len(), 1);
}

#[test]
fn arm_versions_and_views_may_repeat_their_last_link() {
    let instances = "#1=OBSERVED_ENVIRONMENT('E',$,$);#2=VIEW_DEFINITION_CONTEXT('a','b',$);
        #3=OBSERVED_ENVIRONMENT_VERSION('3',$,#1);#4=OBSERVED_ENVIRONMENT_VERSION('4',$,#1,#1);
        #5=OBSERVED_ENVIRONMENT_VIEW('6',$,$,#2,(),#3);
        #6=OBSERVED_ENVIRONMENT_VIEW('7',$,$,#2,(),#4,#4);
        #7=OBSERVED_ENVIRONMENT_VERSION('star',$,*,#1);
        #8=OBSERVED_ENVIRONMENT_VIEW('8',$,$,#2,(),*,#7);";
    let (sandbox, report) = load("AP239_ARM_LF", instances, &[]);
    assert!(report.lines().filter(|it| it.contains("warning")).all(|it| it.ends_with("found *")));
    let query = "SELECT ?view ?version ?product {
        ?v a arm:Observed_environment_view; sg:id ?view; sg:version/sg:id ?version; sg:product/sg:id ?product
        } ORDER BY ?view";
    assert_eq!(sandbox.select(query), ["6|3|E", "7|4|E", "8|star|E"]);
}

#[test]
fn an_arm_level_instance_is_not_found_again_as_written() {
    let (sandbox, _) = load("AP239_ARM_LF", "#1=LOCATION('Dock',$,());", &["--strict"]);
    assert_eq!(sandbox.select("SELECT ?n { ?l a arm:Location; arm:Location.name ?n }"), ["Dock"]);
    let written = "SELECT ?n { ?i <https://w3id.org/stepgraph/arm-file#Location.name> ?n }";
    assert_eq!(sandbox.select(written), ["Dock"]);
}

#[test]
fn units_may_be_written_as_any_protocol_has_them() {
    let instances = "#1=(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT($,.METRE.));
        #2=DIMENSIONAL_EXPONENTS(2.,0.,0.,0.,0.,0.,0.);#3=DERIVED_UNIT_ELEMENT(#1,2.);
        #4=AREA_UNIT((#3));#5=AREA_UNIT(#2);#6=MEASURE_WITH_UNIT(AREA_MEASURE(100.),#4);
        #7=(AREA_UNIT()CONVERSION_BASED_UNIT('are',#6)NAMED_UNIT(#2));
        #8=MEASURE_WITH_UNIT(LENGTH_MEASURE(0.0254),#1);
        #9=(CONVERSION_BASED_UNIT('inch',#8)LENGTH_UNIT()NAMED_UNIT(*));";
    let (sandbox, _) = load("PDM_SCHEMA", instances, &["--strict"]);
    let query = "SELECT ?u { ?u a mim:area_unit; mim:named_unit.dimensions ?d }";
    assert_eq!(sandbox.select(query).len(), 2);
}

#[test]
fn one_item_may_stand_for_the_set_where_a_protocol_declares_it_so() {
    let instances = format!(
        "{CONTEXT}#4=PRODUCT('p','',$,(#2));#5=LOCATION('L','Dock',$);#6=LOCATION_ROLE('','',$);
        #7=APPLIED_LOCATION_ASSIGNMENT('','',$,#5,#6,#4);"
    );
    let (sandbox, _) = load("ENGINEERING_PROPERTIES_SCHEMA", &instances, &["--strict"]);
    let query = "SELECT ?id { ?stay arm:Location_assignment.entity_for_location/sg:id ?id }";
    assert_eq!(sandbox.select(query), ["p"]);
}

#[test]
fn a_descriptive_item_with_one_parameter_has_a_name() {
    let (sandbox, report) = load("AP214", "#1=DESCRIPTIVE_REPRESENTATION_ITEM('steel');", &[]);
    assert!(report.contains("expected 2 parameters, found 1"), "{report}");
    assert_eq!(sandbox.select("SELECT ?n { ?i mim:representation_item.name ?n }"), ["steel"]);
}

#[test]
fn a_long_form_maps_subtypes_that_the_built_in_schema_lacks() {
    let instances = format!("{CONTEXT}#4=TURBINE('t','',$,(#2),12);#5=PRODUCT('p','',$,(#2));");
    let (sandbox, report) = load("PLANT_MIM", &instances, &["--strict"]);
    assert!(report.contains("1 TURBINE; `--schema`"), "{report}");
    assert_eq!(sandbox.select(PRODUCT_IDS), ["p"]);
    let schema = "SCHEMA plant_mim;
        ENTITY product_context; name : STRING; frame_of_reference : application_context;
            discipline_type : STRING; END_ENTITY;
        ENTITY application_context; application : STRING; END_ENTITY;
        ENTITY product; id, name : STRING; description : OPTIONAL STRING;
            frame_of_reference : SET OF product_context; END_ENTITY;
        ENTITY turbine SUBTYPE OF (product); power : REAL; END_ENTITY; END_SCHEMA;";
    let file = sandbox.write("plant.exp", schema);
    sandbox.ok(&["load", "a.stp", "--schema", "plant.exp", "--replace", "--strict"]);
    std::fs::remove_file(file).unwrap();
    sandbox.ok(&["rebuild"]);
    assert_eq!(sandbox.select(PRODUCT_IDS), ["p", "t"]);
    assert_eq!(sandbox.select("SELECT ?w { ?t mim:turbine.power ?w }"), ["12"]);
}

#[test]
fn a_schema_that_does_not_compile_stops_the_load_at_once() {
    let sandbox = Sandbox::new();
    sandbox.write("a.stp", part21("S", "#1=A();"));
    sandbox.write("s.exp", "SCHEMA s;\nENTITY a; b : ; END_ENTITY; END_SCHEMA;");
    assert!(sandbox.refused(&["load", "a.stp", "--schema", "s.exp"]).contains("s.exp:2:"));
    assert!(sandbox.refused(&["load", "a.stp", "--module", "nowhere"]).contains("nowhere"));
    assert!(!sandbox.path("store").exists());
}
