//! Likely mistakes that show only beside what the store already has.

use crate::common::{Sandbox, part21};
use crate::says;

const LOG: &str = "time,temperature (°C)\n2024-01-01T00:00Z,50";
const DESIGNS: &str = "SELECT ?item ?design { ?it a arm:Product_as_individual ; sg:id ?item ; \
                       sg:madeFrom/sg:id ?design } ORDER BY ?item ?design";

#[track_caller]
fn is_quiet(report: &str) {
    assert!(!report.contains("warning"), "{report}");
}

#[test]
fn a_version_that_has_no_limits_is_named() {
    let store = Sandbox::new();
    store.import("limits l.csv", "definition,version,property,upper,unit\nCOLD,1,temperature,8,°C");
    let import = |name: &str, version: &str| {
        let flags = format!("--environment E --definition COLD --set definition-version={version}");
        store.import(&format!("readings {name} {flags}"), LOG)
    };
    is_quiet(&import("a.csv", "1"));
    // The second time the version exists, but is still empty.
    for name in ["b.csv", "c.csv"] {
        says(&import(name, "2"), &["'COLD' has no version '2' with limits, only '1'"]);
    }
    store.import("items i.csv", "id,design,version\nS-1,SEAL,A");
    let rated = "definition,product,product-version,property,upper,unit\nR,SEAL,a,temperature,8,°C";
    says(&store.import("limits r.csv", rated), &["'SEAL' has no version 'a', only 'A'"]);
}

#[test]
fn a_serial_number_has_one_design() {
    let store = Sandbox::new();
    store.import("items pumps.csv", "id,design\n1001,PUMP");
    let valves = "id,design\n1001,VALVE\n1002,VALVE";
    let report = store.import_refused("items valves.csv", valves);
    says(
        &report,
        &["row 2", "'1001' is already an individual of 'PUMP'", "'VALVE'", "--namespace"],
    );
    store.import("items valves.csv --skip-invalid", valves);
    assert_eq!(store.select(DESIGNS), ["1001|PUMP", "1002|VALVE"]);
    is_quiet(&store.import("items again.csv", "id,design,material\n1002,VALVE,brass"));
    store.import("items pumps.csv --replace", "id,design\n1001,FAN");
    store.import("items other.csv --namespace acme", "id,design\n1001,PUMP");
    store.ok(&["rebuild"]);
    assert_eq!(store.select(DESIGNS), ["1001|FAN", "1001|PUMP", "1002|VALVE"]);
}

#[test]
fn a_serial_number_has_one_design_in_step_files_too() {
    let store = Sandbox::new();
    for design in ["PUMP", "VALVE"] {
        let instances = format!(
            "#1=PRODUCT_AS_INDIVIDUAL('1001',$,$);#2=PART('{design}',$,$);#3=PRODUCT_DESIGN_TO_INDIVIDUAL(#2,#1);"
        );
        store.write(
            &format!("{design}.stp"),
            part21("AP239_PRODUCT_LIFE_CYCLE_SUPPORT_ARM_LF", &instances),
        );
    }
    let conflict = ["VALVE.stp", "'1001' is already an individual of 'PUMP'", "--namespace"];
    says(&store.refused(&["load", "PUMP.stp", "VALVE.stp"]), &conflict);
    says(&store.refused(&["load", "VALVE.stp"]), &conflict);
    says(&store.import_refused("items valves.csv", "id,design\n1001,VALVE"), &conflict[1..]);
    assert_eq!(store.select(DESIGNS), ["1001|PUMP"]);
    let partner = Sandbox::new();
    partner.import("items valves.csv", "id,design\n1001,VALVE");
    partner.write("all.stp", store.ok(&["export", "--format", "step"]));
    says(&partner.refused(&["load", "all.stp"]), &["'1001' is already an individual of 'VALVE'"]);
    partner.ok(&["load", "all.stp", "--namespace", "theirs"]);
}

#[test]
fn a_place_without_an_id_does_not_gain_a_parent_in_silence() {
    let store = Sandbox::new();
    store.import("locations north.csv", "name,parent\nStore 1,Norway");
    is_quiet(&store.import("locations again.csv", "name,parent,description\nStore 1,Norway,cold"));
    let report = store.import("locations south.csv", "name,parent\nStore 1,Brazil");
    says(&report, &["'Store 1' already lies in 'Norway'", "'Brazil'", "column 'id'"]);
}

#[test]
fn an_id_that_is_nearly_another_is_named_with_it() {
    let store = Sandbox::new();
    store.import("items items.csv", "id,location\nSN-0042,Cold room\nSN-7,Cold room");
    for (number, (id, shown, stored)) in [
        ("sn-42", "'sn-42'", "'SN-0042'"),
        ("SN-007", "'SN-007'", "'SN-7'"),
        ("SN-~7", "'SN- 7'", "'SN-7'"),
        ("SN\u{200b}-7", "'SN<U+200B>-7'", "'SN-7'"),
    ]
    .into_iter()
    .enumerate()
    {
        let report =
            store.import(&format!("readings {number}.csv --environment E --product {id}"), LOG);
        says(&report, &[&format!("{shown} is a new product"), &format!("the stored {stored}")]);
        store.ok(&["sources", "remove", &format!("{number}.csv")]);
    }
    is_quiet(&store.import("readings quiet.csv --environment sn-7 --product SN-70", LOG));
    let report = store.import(
        "placements p.csv",
        "item,location,start\nX1,COLDROOM,2024-01-01\nx01,Dock,2024-01-01",
    );
    says(&report, &["'COLDROOM' is a new location", "'Cold room'", "this table's 'X1'"]);
}

#[test]
fn text_is_compared_in_nfc_and_keeps_its_first_spelling() {
    let store = Sandbox::new();
    store.import("locations l.csv", "id,name\nL1,Ma\u{301}laga\nCafe\u{301},");
    let stays = "item,location,start\nÅ,Málaga,2024-01-01\nA\u{30a},Café,2024-02-01";
    is_quiet(&store.import("placements p.csv", stays));
    let things =
        "SELECT ?it { VALUES ?type { arm:Location arm:Product } ?it a ?type } ORDER BY ?it";
    let paths: Vec<_> =
        store.select(things).iter().map(|it| it.replace("http://localhost:10303/", "")).collect();
    assert_eq!(paths, ["location/Cafe%CC%81", "location/L1", "product/A%CC%8A"]);
}

#[test]
fn a_new_definition_or_environment_may_come_in_two_unicode_forms() {
    let store = Sandbox::new();
    let limits = "definition,property,upper,unit\nKühl,heat,8,°C\nKu\u{308}hl,damp,60,%";
    store.import("limits l.csv", limits);
    let log = "time,environment,definition,heat (°C),damp (%)\n\
               2024-01-01,Süd,Kühl,9,50\n2024-01-02,Su\u{308}d,Kühl,5,70";
    store.import("readings r.csv", log);
    let found = store.ask(&["exceedances", "--environment", "Süd"], &["definition"]);
    assert_eq!((found.len(), &found[0]), (2, &found[1]));
}

#[test]
fn the_logs_of_one_import_are_compared_with_each_other() {
    let store = Sandbox::new();
    for (file, id) in [("a", "SN-1"), ("b", "SN-1"), ("c", "sn-01")] {
        store.write(&format!("{file}.csv"), format!("time,product,t (°C)\n2024-01-01,{id},5"));
    }
    let report = store.with("import readings a.csv b.csv c.csv --environment E", Sandbox::report);
    says(&report, &["'sn-01' is a new product, though it differs from a.csv's 'SN-1'"]);
    assert_eq!(report.matches("though it differs").count(), 1, "{report}");
}
