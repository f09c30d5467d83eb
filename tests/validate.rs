//! `stepgraph validate`, and the same checks as warnings of `load`.
#![allow(clippy::unwrap_used, reason = "a failure here is a failed test")]

mod common;

use common::{Sandbox, part21, repository_file, shared_file, text};
use serde_json::Value;

const MIM: &str = "AP239_PRODUCT_LIFE_CYCLE_SUPPORT_MIM_LF";

/// Valid instances #1 to #6, all on line 8.
const PRELUDE: &str = "#1=APPLICATION_CONTEXT('');#2=PRODUCT_CONTEXT('',#1,'');\
    #3=PRODUCT('P','Pump',$,(#2));#4=(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT($,.METRE.));\
    #5=DIMENSIONAL_EXPONENTS(1.,0.,0.,0.,0.,0.,0.);#6=MEASURE_WITH_UNIT(LENGTH_MEASURE(1.),#4);";

const SHOP: &str = "SCHEMA shop;
    TYPE size = REAL; END_TYPE;
    TYPE wear = EXTENSIBLE GENERIC_ENTITY SELECT (size); END_TYPE;
    ENTITY item; code : INTEGER; worn : OPTIONAL wear; END_ENTITY;
    ENTITY bolt SUBTYPE OF (item); grid : ARRAY [1:2] OF OPTIONAL BOOLEAN; END_ENTITY;
    END_SCHEMA;";

/// Each finding as `line #instance check: message`.
fn findings(schema: &str, instances: &str, flags: &[&str]) -> Vec<String> {
    let sandbox = Sandbox::new();
    sandbox.write("f.stp", part21(schema, instances));
    sandbox.write("shop.exp", SHOP);
    let output = sandbox.run(&[&["validate", "f.stp", "--json"], flags].concat());
    let verdict: Value = serde_json::from_slice(&output.stdout).unwrap();
    let findings = verdict["findings"].as_array().unwrap();
    assert_eq!(verdict["valid"], findings.is_empty());
    assert_eq!(output.status.code(), Some(i32::from(!findings.is_empty())));
    assert!(!sandbox.path("store").exists());
    let show = |one: &Value| {
        let (check, message) = (one["check"].as_str().unwrap(), one["message"].as_str().unwrap());
        format!("{} #{} {check}: {message}", one["line"], one["instance"])
    };
    findings.iter().map(show).collect()
}

/// Puts each instance on its own line, and expects one finding for it with that beginning.
#[track_caller]
fn assert_each_is_found(cases: &[(&str, &str)]) {
    let numbered = || cases.iter().zip(9..);
    let lines: String =
        numbered().map(|((instance, _), n)| format!("\n#{n}={instance};")).collect();
    let found = findings(MIM, &format!("{PRELUDE}{lines}"), &[]);
    assert_eq!(found.len(), cases.len(), "{found:#?}");
    for (((_, expected), n), found) in numbered().zip(&found) {
        assert!(found.starts_with(&format!("{n} #{n} {expected}")), "{found}");
    }
}

#[test]
fn faults_in_an_instances_entities_are_found() {
    assert_each_is_found(&[
        ("GIZMO(#3)", "unknown-entity: unknown entity GIZMO"),
        ("GROUP('g')", "parameter-count: GROUP: expected 2 parameters, found 1"),
        ("(NAMED_UNIT(*)SI_UNIT(.GRAM.))", "parameter-count: SI_UNIT: expected 2"),
        ("GROUP_ASSIGNMENT(#9)", "abstract-entity: GROUP_ASSIGNMENT is abstract"),
        ("(LENGTH_UNIT()MASS_UNIT()NAMED_UNIT(#5))", "oneof: LENGTH_UNIT and MASS_UNIT exclude"),
        ("(DIRECTION((1.,0.))GEOMETRIC_REPRESENTATION_ITEM())", "complex-instance: the complex"),
        ("(NAMED_UNIT(#5)NAMED_UNIT(#5))", "complex-instance: NAMED_UNIT is listed twice"),
    ]);
}

#[test]
fn faults_in_values_are_found() {
    assert_each_is_found(&[
        ("GROUP($,$)", "missing-value: group.name is required, found $"),
        ("GROUP(7,$)", "wrong-type: group.name must be STRING, found 7"),
        ("GROUP(*,$)", "wrong-type: group.name must be STRING, found *"),
        ("DATE(2024.5)", "wrong-type: date.year_component must be INTEGER"),
        ("SI_UNIT(#5,$,.GRAM.)", "wrong-type: named_unit.dimensions is derived, so must be *"),
        ("SI_UNIT(*,.ZETTA.,.GRAM.)", "wrong-type: si_unit.prefix must be si_prefix"),
        (
            "PRODUCT_CONTEXT('',#3,'')",
            "wrong-type: application_context_element.frame_of_reference must be \
             application_context, found #3, of PRODUCT",
        ),
        ("PRODUCT('A','',$,#2)", "wrong-type: product.frame_of_reference must be a list; #2 is"),
        ("PRODUCT('B','',$,())", "bounds: product.frame_of_reference has 0 members, must have at"),
        ("PRODUCT('C','',$,(#2,#2))", "bounds: product.frame_of_reference has #2 twice"),
        ("PRODUCT('D','',$,($))", "missing-value: product.frame_of_reference has $ as a member"),
        ("DIRECTION('',(1.,0.,0.,0.))", "bounds: direction.direction_ratios has 4 members"),
        ("PRODUCT_DEFINITION_SHAPE('',$,#3)", "select: property_definition.definition must be"),
        ("MEASURE_WITH_UNIT(LABEL('x'),#4)", "select: measure_with_unit.value_component must be"),
        ("MEASURE_WITH_UNIT(MASS_MEASURE('x'),#4)", "wrong-type: measure_with_unit.value_comp"),
        (
            "MEASURE_WITH_UNIT(2.5,#4)",
            "select: measure_with_unit.value_component must be measure_value, found 2.5 with no",
        ),
        (
            "PRODUCT('E','',$,(#2,#99))",
            "dangling-reference: product.frame_of_reference refers to #99, which does not exist",
        ),
        ("!OWN(1,(#99))", "dangling-reference: parameter 2 of !OWN refers to #99"),
    ]);
}

#[test]
fn the_forms_of_other_editions_and_protocols_pass() {
    let instances = "
        #10=(CONVERSION_BASED_UNIT('inch',#6)LENGTH_UNIT()NAMED_UNIT(*));
        #11=(CONVERSION_BASED_UNIT('foot',#6)LENGTH_UNIT()NAMED_UNIT(#5));
        #12=AREA_UNIT(#5); #13=DERIVED_UNIT_ELEMENT(#12,2); #14=AREA_UNIT((#13));
        #15=PRODUCT_DEFINITION_FORMATION('A',$,#3); #16=PRODUCT_DEFINITION_CONTEXT('',#1,'');
        #17=PRDDFN('',$,#15,#16); #18=MATERIAL_DESIGNATION('bronze',#17);
        #19=MEASURE_WITH_UNIT(POSITIVE_LENGTH_MEASURE(2),#4);";
    assert_eq!(findings(MIM, &format!("{PRELUDE}{instances}"), &[]), [""; 0]);
}

#[test]
fn what_the_modules_cannot_mean_is_found() {
    let instances = "#1=UNIT('degree',.F.);
        #2=VALUE_WITH_UNIT(#1,PLANE_ANGLE_MEASURE(95.));
        #3=GLOBAL_LOCATION_REPRESENTATION($,$,#2,#2);
        #4=LOCATION('Nowhere',$,(#3));";
    let found = findings("AP239_PRODUCT_LIFE_CYCLE_SUPPORT_ARM_LF", instances, &[]);
    assert!(
        matches!(&found[..], [one] if one.starts_with("10 #3 sense:") && one.contains("95")),
        "{found:?}"
    );

    let found = findings(MIM, "#1=OBSERVED_ENVIRONMENT_ASSIGNMENT('',$);", &[]);
    assert!(found[0].starts_with("8 #1 sense:") && found[0].contains("environment"), "{found:?}");
}

#[test]
fn a_given_schema_rules_and_its_selects_are_closed() {
    let instances = "#1=BOLT(1,SIZE(2.),(.T.,$));\n#2=BOLT(2,#1,(.U.,.F.));\n#3=NUT();#4=NUT();";
    let expected = [
        "9 #2 select: item.worn must be wear (size), found #1, of BOLT",
        "9 #2 wrong-type: bolt.grid must be BOOLEAN, found .U.",
        "10 #3 unknown-entity: unknown entity NUT: it is not in shop (2 instances)",
    ];
    assert_eq!(findings("SHOP", instances, &["--schema", "shop.exp"]), expected);
    let without = findings("SHOP", instances, &[]);
    assert!(matches!(&without[..], [one] if one.contains("SHOP is unknown")), "{without:?}");
}

#[test]
fn every_broken_instance_is_listed_and_the_text_says_what_is_not_evaluated() {
    let sandbox = Sandbox::new();
    sandbox.write("f.stp", part21(MIM, "#1=GROUP(,);\n#2=GROUP($,$);\n#3=GROUP('a' 'b');"));
    sandbox.write("cut.stp", "ISO-10303-21;\nHEADER;\n");
    let output = sandbox.run(&["validate", "f.stp", "cut.stp"]);
    let printed = text(&output.stdout);
    assert_eq!(output.status.code(), Some(1));
    for expected in ["f.stp:8:", "f.stp:9: #2:", "f.stp:10:", "f.stp: 1 instance, 3 findings"] {
        assert!(printed.contains(expected), "{printed}");
    }
    assert!(printed.contains("cut.stp: 0 instances, 1 finding"), "{printed}");
    assert!(printed.contains("WHERE rules, global rules"), "{printed}");
    assert!(sandbox.refused(&["validate", "absent.stp"]).contains("absent.stp"));
}

#[test]
fn a_load_warns_of_breaches_and_takes_unknown_entities_on_trust() {
    let sandbox = Sandbox::new();
    sandbox.write("new.stp", part21(MIM, "#1=GIZMO(*);#2=PRODUCT('P','',$,(#1));"));
    sandbox.ok(&["load", "--strict", "new.stp"]);
    sandbox.write("bad.stp", part21(MIM, "#1=GROUP($,$);"));
    assert!(sandbox.refused(&["load", "--strict", "bad.stp"]).contains("group.name is required"));
    assert!(sandbox.report(&["load", "bad.stp"]).contains("group.name is required"));
}

#[test]
fn the_example_fleet_is_valid() {
    let printed = Sandbox::new().ok(&["validate", &repository_file("examples/fleet.stp")]);
    assert!(printed.contains("no findings"), "{printed}");
}

#[test]
#[ignore = "needs the shared corpus"]
fn shared_valid_files_have_no_findings() {
    let sandbox = Sandbox::new();
    let (ap214, ap203) = ("corpus/express/AP214E3_2010.exp", "corpus/express/ap203.exp");
    for (file, schema) in [
        ("acceptance/fleet.stp", None),
        ("acceptance/quirks.stp", None),
        ("corpus/part21/io1-cm-214.stp", Some(ap214)),
        ("corpus/part21/827-7362-070.stp", Some(ap203)),
    ] {
        sandbox.ok(&["validate", &shared_file(file)]);
        if let Some(schema) = schema {
            sandbox.ok(&["validate", &shared_file(file), "--schema", &shared_file(schema)]);
        }
    }
}
