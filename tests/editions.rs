//! The current edition of AP239, and files in the style of the PLCS templates.
#![allow(clippy::unwrap_used, reason = "a failure here is a failed test")]

mod common;

use common::{Sandbox, part21, repository_file, shared_file, text};
use serde_json::Value;
use std::collections::BTreeSet;

const ARM: &str = "AP239_PRODUCT_LIFE_CYCLE_SUPPORT_ARM_LF";
const FORMATS: [(&str, &str); 2] = [("step", "mim"), ("step-arm", "arm")];

fn loaded(schema: &str, instances: &str) -> (Sandbox, String) {
    let sandbox = Sandbox::new();
    sandbox.write("f.stp", part21(schema, instances));
    let report = sandbox.report(&["load", "--strict", "f.stp"]);
    (sandbox, report)
}

/// A pump with two plain uses of a gear, and an occurrence of four bearings, each with a ball.
const CURRENT: &str = "
#1=INITIAL_PART_VIEW_DEFINITION_CONTEXT(LIFE_CYCLE_STAGE_ENUMERATION(.DESIGN.),$,APPLICATION_DOMAIN_STRING('pumps'));
#2=INITIAL_VIEW_DEFINITION_CONTEXT(LIFE_CYCLE_STAGE_STRING('use'),$,INITIAL_APPLICATION_DOMAIN_ENUMERATION(.THERMAL.));
#10=PART('pump','',$);#11=PART_VERSION('A',$,#10);#12=ASSEMBLY_DEFINITION($,$,$,#1,(),#11,$,$,$);
#13=PART('gear','',$);#14=PART_VERSION('A',$,#13);#15=PART_VIEW_DEFINITION($,$,$,#1,(),#14,$,$,$);
#16=PART('bearing','',$);#17=PART_VERSION('A',$,#16);#18=PART_VIEW_DEFINITION($,$,$,#1,(),#17,$,$,$);
#19=PART('ball','',$);#20=PART_VERSION('A',$,#19);#21=PART_VIEW_DEFINITION($,$,$,#1,(),#20,$,$,$);
#22=NEXT_ASSEMBLY_USAGE(#12,#15,$,$,$,$,$);#23=NEXT_ASSEMBLY_USAGE(#12,#15,$,$,$,$,$);
#24=CONTEXT_DEPENDENT_UNIT('each',.F.);#25=VALUE_WITH_UNIT(#24,COUNT_MEASURE(4.));
#26=(DEFINITION_BASED_PRODUCT_OCCURRENCE(#18)PRODUCT_OCCURRENCE()PRODUCT_OCCURRENCE_WITH_QUANTITY(#25)
PRODUCT_VIEW_DEFINITION('b',$,$,*,(),#17,$,$,$)QUANTIFIED_INSTANCE());
#27=NEXT_ASSEMBLY_USAGE(#12,#26,$,$,$,$,$);#28=NEXT_ASSEMBLY_USAGE(#18,#21,$,$,$,$,$);
#30=OBSERVED_ENVIRONMENT('hold','',$);#31=OBSERVED_ENVIRONMENT_VERSION('1',$,#30);
#32=OBSERVED_ENVIRONMENT_VIEW('v',$,$,#2,(),#31,$,$,$);#33=OBSERVED_ENVIRONMENT_ASSIGNMENT(#32,#15);
#34=ENVIRONMENT_DEFINITION('rating','',$);#35=ENVIRONMENT_DEFINITION_VERSION('1',$,#34);
#36=ENVIRONMENT_DEFINITION_VIEW('v',$,$,#2,(),#35,$,$,$);#37=OBSERVED_ENVIRONMENT_TO_DEFINITION_VIEW(#32,#36);
#40=THERMODYNAMIC_TEMPERATURE_UNIT('kelvin',.T.);#41=NUMERICAL_REPRESENTATION_CONTEXT('','',$,$);
#42=NUMERICAL_ITEM_WITH_UNIT($,#40,ANY_NUMBER_VALUE(330.));#43=PROPERTY_VALUE_REPRESENTATION($,$,$,#41,(#42));
#44=ASSIGNED_PROPERTY($,'temperature',$,#32);#45=PROPERTY_REPRESENTATION($,$,#44,#43);
#46=NUMERICAL_ITEM_WITH_GLOBAL_UNIT($,COUNT_MEASURE(3.));#47=PROPERTY_VALUE_REPRESENTATION($,$,$,#41,(#46));
#48=ASSIGNED_PROPERTY($,'openings',$,#32);#49=PROPERTY_REPRESENTATION($,$,#48,#47);
#50=PRE_DEFINED_TYPE_QUALIFIER('maximum');#51=VALUE_LIMIT($,#40,ANY_NUMBER_VALUE(320.),(#50));
#52=PROPERTY_VALUE_REPRESENTATION($,$,$,#41,(#51));
#53=ASSIGNED_PROPERTY($,'temperature',$,#36);#54=PROPERTY_REPRESENTATION('rated',$,#53,#52);
#60=CLASS('rotary','Rotary',$);#61=CLASS('machine','Machine',$);#62=CLASS_HIERARCHY(#61,#60);
#63=CLASSIFICATION_ASSIGNMENT(#60,(#10),$);";

#[track_caller]
fn assert_answers_of_the_pump(sandbox: &Sandbox) {
    let mut parts = sandbox.ask(&["bom", "--product", "pump"], &["product", "quantity"]);
    parts.sort();
    assert_eq!(parts, ["ball|4", "bearing|4", "gear|2"]);
    let assigned = "SELECT ?id { ?it arm:Observed_environment_assignment.item/arm:Product_view_definition.defined_version/arm:Product_version.of_product/sg:id ?id }";
    assert_eq!(sandbox.select(assigned), ["gear"]);
    assert_eq!(sandbox.ask(&["exceedances"], &["value", "upper"]), ["330|320"]);
    let hierarchy = "SELECT ?sub ?super { ?it arm:Subset.subset/arm:Class.id ?sub ; arm:Subset.superset/arm:Class.id ?super }";
    assert_eq!(sandbox.select(hierarchy), ["rotary|machine"]);
    let count = sandbox
        .ask(&["readings", "--environment", "hold", "--property", "openings"], &["value", "unit"]);
    assert_eq!(count, ["3|"]);
}

#[test]
fn a_file_of_the_current_edition_is_read_and_comes_back_from_every_export() {
    let (sandbox, _) = loaded(ARM, CURRENT);
    assert_answers_of_the_pump(&sandbox);
    for (format, _) in FORMATS {
        for edition in ["first", "current"] {
            let copy = Sandbox::new();
            copy.write("f.stp", sandbox.ok(&["export", "--format", format, "--edition", edition]));
            copy.ok(&["load", "--strict", "f.stp"]);
            assert_answers_of_the_pump(&copy);
        }
    }
    let converted =
        sandbox.ok(&["convert", "f.stp", "--format", "step-arm", "--edition", "current"]);
    assert!(converted.contains("=CLASS_HIERARCHY(") && !converted.contains("=SUBSET("));
    assert!(sandbox.ok(&["export", "--format", "step-arm"]).contains("=SUBSET("));
    assert!(
        !sandbox.run(&["export", "--format", "turtle", "--edition", "current"]).status.success()
    );
}

/// The example fleet, with an item's history: an allowance, a stay, two installations and a log.
fn fleet() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.ok(&["load", &repository_file("examples/fleet.stp")]);
    sandbox.write("items.csv", "id,design,version\nCELL-1,CELL,A\nRACK-1,RACK,A\n");
    sandbox.write("places.csv", "id,parent\nYARD,\nSHED,YARD\n");
    sandbox.write("limits.csv", "definition,product,property,lower,upper,unit,allowance\nCELL-RATING,CELL,temperature,0,30,°C,1 h\n");
    sandbox.write("stays.csv", "item,location,from\nRACK-1,SHED,2024-01-01T00:00Z\n");
    sandbox.write("fitted.csv", "item,assembly,from,to\nCELL-1,RACK-1,2024-01-01T00:00Z,2024-01-01T02:00Z\nCELL-1,RACK-1,2024-01-01T03:00Z,\n");
    let rows: String =
        (0..6).map(|hour| format!("2024-01-01T0{hour}:00Z,{}\n", 28 + hour)).collect();
    sandbox.write("log.csv", format!("time,temperature (°C)\n{rows}"));
    for (kind, file) in [
        ("items", "items"),
        ("locations", "places"),
        ("limits", "limits"),
        ("placements", "stays"),
        ("installations", "fitted"),
    ] {
        sandbox.ok(&["import", kind, &format!("{file}.csv")]);
    }
    sandbox.ok(&[
        "import",
        "readings",
        "log.csv",
        "--environment",
        "AIR",
        "--location",
        "SHED",
        "--sensor",
        "door",
    ]);
    sandbox
}

#[test]
fn a_history_and_materials_survive_the_current_edition() {
    let sandbox = fleet();
    let answers = |sandbox: &Sandbox| {
        let ask =
            |question: &[&str]| sandbox.ok(&[&["ask"], question, &["--format", "csv"]].concat());
        let materials = sandbox.select("SELECT DISTINCT ?name { ?it arm:Material_identification.material_name ?name } ORDER BY ?name");
        (
            ask(&["compliance", "--to", "2024-01-01T06:00Z"]),
            sandbox
                .ask(&["readings", "--environment", "AIR"], &["time", "property", "value", "unit"]),
            materials,
        )
    };
    let expected = answers(&sandbox);
    assert!(
        expected.0.contains("CELL-1") && expected.1.len() == 6 && !expected.2.is_empty(),
        "{expected:?}"
    );
    for (format, _) in FORMATS {
        let (copy, file) =
            (Sandbox::new(), sandbox.ok(&["export", "--format", format, "--edition", "current"]));
        assert!(!file.contains("=MATERIAL_"), "{format}");
        copy.write("f.stp", file);
        copy.ok(&["load", "--strict", "f.stp"]);
        assert_eq!(answers(&copy), expected, "{format}");
    }
}

#[test]
#[ignore = "reads ../shared"]
fn exports_keep_the_current_long_forms_but_for_the_standards_own_faults() {
    let acceptance = ["fleet", "quirks"].map(|name| {
        let sandbox = Sandbox::new();
        sandbox.ok(&["load", &shared_file(&format!("acceptance/{name}.stp"))]);
        sandbox
    });
    for sandbox in acceptance.iter().chain([&fleet(), &loaded(ARM, CURRENT).0]) {
        for (format, level) in FORMATS {
            sandbox.ok(&[
                "export",
                "--format",
                format,
                "--edition",
                "current",
                "--output",
                "out.stp",
            ]);
            let schema = shared_file(&format!("corpus/express/ap239_smrl11_{level}_lf.exp"));
            let output =
                sandbox.run(&["validate", "--rules", "--json", "--schema", &schema, "out.stp"]);
            let verdict: Value = serde_json::from_str(&text(&output.stdout)).unwrap();
            let all = |list: &str, field: &str| {
                verdict[list]
                    .as_array()
                    .unwrap()
                    .iter()
                    .map(|it| it[field].to_string())
                    .collect::<BTreeSet<_>>()
            };
            let standards_faults = [
                "product_select, found",
                "location_representation_item, found",
                "ap239_prdi_restrict_product_category_for_product",
                "total_over_assembly_component_relationship_constraint",
            ];
            let mut found = &(&all("findings", "message") | &all("broken_rules", "rule"))
                | &all("unevaluated_rules", "message");
            found.retain(|it| !standards_faults.iter().any(|fault| it.contains(fault)));
            assert!(found.is_empty(), "{format}: {found:#?}");
        }
    }
}

/// Instances in the manner of the templates: all that they say is in identifiers and classes.
#[derive(Default)]
struct Templates(Vec<String>);

impl Templates {
    fn add(&mut self, record: &str) -> String {
        let name = format!("#{}", self.0.len() + 1);
        self.0.push(format!("{name}={};", record.replace('~', "'/IGNORE'")));
        name
    }

    fn classified(&mut self, record: &str, class: &str) -> String {
        let (item, library) =
            (self.add(record), self.add("EXTERNAL_CLASS_LIBRARY('urn:plcs:rdl:std',~)"));
        let class = self.add(&format!("EXTERNAL_CLASS('/NULL','{class}',~,{library})"));
        self.add(&format!("CLASSIFICATION_ASSIGNMENT({class},({item}),~)"));
        item
    }

    fn identified(&mut self, record: &str, identifiers: &[(&str, &str)]) -> String {
        let item = self.add(record);
        for (identifier, class) in identifiers {
            self.classified(
                &format!("IDENTIFICATION_ASSIGNMENT('{identifier}',~,$,({item}))"),
                class,
            );
        }
        item
    }

    fn date(&mut self, item: &str, year: u16, class: &str) {
        let date = self.add(&format!("CALENDAR_DATE({year},3,1)"));
        self.classified(&format!("DATE_OR_DATE_TIME_ASSIGNMENT({date},~,({item}))"), class);
    }
}

#[test]
fn identifiers_names_dates_and_roles_are_taken_from_classes() {
    let mut file = Templates::default();
    let names = [
        ("Old winch", "Name"),
        ("T-9", "Tag_identification_code"),
        ("W-7", "Serial_identification_code"),
    ];
    let winch = file.identified("PRODUCT_AS_INDIVIDUAL(~,~,~)", &names);
    let quay = file.identified(
        "LOCATION(~,~,())",
        &[("North quay", "Name"), ("Q1", "Location_identification_code")],
    );
    let stay =
        file.classified(&format!("LOCATION_ASSIGNMENT(~,~,{winch},{quay})"), "Storage_location");
    file.date(&stay, 2018, "Date_planned_start");
    file.date(&stay, 2019, "urn:plcs:rdl:std:Date_actual_start");
    file.date(&stay, 2022, "Date_actual_end");
    let method = file.add("ACTIVITY_METHOD(~,~,~,~)");
    (0..2).for_each(|_| drop(file.add(&format!("ACTIVITY_ACTUAL(~,~,~,{method})"))));

    let (sandbox, report) = loaded(ARM, &file.0.join("\n"));
    assert!(
        report.contains("2 Activity_actual, 1 Activity_method")
            && report.contains("'Date planned start'"),
        "{report}"
    );
    for product in ["W-7", "Old winch"] {
        let stays =
            sandbox.ask(&["location-history", "--product", product], &["location", "from", "to"]);
        assert_eq!(stays, ["North quay|2019-03-01T00:00:00Z|2022-03-01T00:00:00Z"]);
    }
    assert_eq!(
        sandbox.select("SELECT ?id ?name { ?it arm:Product.id ?id ; arm:Product.name ?name }"),
        ["W-7|Old winch"]
    );
    let place = "SELECT ?id ?role { ?it arm:Location_assignment.role ?role ; arm:Location_assignment.location_for_assignment/sg:id ?id }";
    assert_eq!(sandbox.select(place), ["Q1|Storage location"]);
}

#[test]
fn a_reading_takes_its_property_unit_and_time_from_classes() {
    let mut file = Templates::default();
    let hold = file.identified("OBSERVED_ENVIRONMENT(~,~,~)", &[("HOLD", "Identification_code")]);
    let (version, context) = (
        file.add(&format!("OBSERVED_ENVIRONMENT_VERSION(~,~,{hold})")),
        file.add("VIEW_DEFINITION_CONTEXT(~,~,~)"),
    );
    let view = file.add(&format!("OBSERVED_ENVIRONMENT_VIEW(~,~,~,{context},(),{version})"));
    let property = file.classified(&format!("ASSIGNED_PROPERTY(~,~,~,{view})"), "Temperature");
    let (unit, numbers) = (
        file.classified("UNIT(~,.T.)", "kelvin"),
        file.add("NUMERICAL_REPRESENTATION_CONTEXT(~,~,$,$)"),
    );
    let value = file.add(&format!("NUMERICAL_ITEM_WITH_UNIT(~,{unit},ANY_NUMBER_VALUE(281.))"));
    let representation =
        file.add(&format!("PROPERTY_VALUE_REPRESENTATION(~,~,~,{numbers},({value}))"));
    file.add(&format!("PROPERTY_REPRESENTATION(~,{property},{representation},~)"));
    file.date(&representation, 2020, "Date_actual_observation");
    let readings = loaded(ARM, &file.0.join("\n"))
        .0
        .ask(&["readings", "--environment", "HOLD"], &["time", "property", "value", "unit"]);
    assert_eq!(readings, ["2020-03-01T00:00:00Z|Temperature|281|K"]);
}

#[test]
fn a_mim_file_has_what_no_module_maps_counted_but_not_its_geometry() {
    let instances = "#1=CONTRACT_TYPE('lease');#2=CONTRACT('a','',#1);#3=CONTRACT('b','',#1);#4=CARTESIAN_POINT('',(0.,0.));#5=ORGANIZATION($,'Acme',$);";
    let (_, report) = loaded("AUTOMOTIVE_DESIGN", instances);
    assert!(
        report.contains("only the file layer has them: 2 contract, 1 contract_type\n"),
        "{report}"
    );
}
