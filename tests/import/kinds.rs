//! A small fleet from tables alone.

use crate::common::Sandbox;
use crate::says;

const TABLES: [(&str, &str); 7] = [
    (
        "locations locations.csv",
        "id,name,parent,lat,lon,Elevation (ft),city\nH1,Hangar,Airfield,,,,\n\
         AF,Airfield,,47°30'N,\"122,25 W\",100,Kent\nD,Depot,,,,,",
    ),
    ("classes classes.csv", "id,name,parent\nC2,Pumps,Machines\nC1,Machines,"),
    ("items items.csv", "serial,name,design,version,class\nS1,First,P,A,C2\nS2,Second,P,B,C2"),
    (
        "placements stays.csv --timezone +01:00",
        "item,location,from,to\nS1,D,2024-01-01,2024-02-01 12:00\nS1,H1,2024-02-01 12:00,\nS2,D,,",
    ),
    (
        "materials materials.csv",
        "product,version,material,property,value,unit,conditions\n\
         P,A,Steel,density,7.85,g/cm3,temperature = 20 °C\nP,B,Bronze,,,,\n,,Bronze,finish,cast,,",
    ),
    (
        "limits limits.csv",
        "definition,property,lower,upper,unit\nMILD,Temperature,0,30,°C\nMILD,p,1,,bar",
    ),
    (
        "readings log.csv --definition MILD",
        "time,environment,product,temperature (K),p (hPa)\n2024-03-01T00:00Z,E,S1,303.15,999\n\
         2024-03-02T00:00Z,E,S1,304,1000\n2024-03-02T00:00Z,F,S2,273,",
    ),
];

fn check(store: &Sandbox) {
    let exceedances =
        store.answer("exceedances --product P", "environment property value lower upper");
    assert_eq!(
        exceedances,
        ["E|p|999|1000|", "E|temperature|304|273.15|303.15", "F|temperature|273|273.15|303.15"]
    );
    assert_eq!(
        store.answer("environments-for-version --product P --version B", "environment via"),
        ["F|individual"]
    );
    let present = "items-in-class-at-location --class Machines --location Airfield --at";
    assert_eq!(
        store.answer(&format!("{present} 2024-02-01T11:00:00Z"), "item class location"),
        ["S1|Pumps|Hangar"]
    );
    assert_eq!(store.answer(&format!("{present} 2024-02-01T10:59:00Z"), "item"), [""; 0]);
    let history =
        ["Depot|2023-12-31T23:00:00Z|2024-02-01T11:00:00Z", "Hangar|2024-02-01T11:00:00Z|"];
    assert_eq!(store.answer("location-history --product S1", "location from to"), history);
    assert_eq!(
        store.answer("locations-near --lat 47.5 --lon=-122.25 --km 1", "location km"),
        ["Airfield|0"]
    );
    assert_eq!(store.answer("materials-of --product S2", "material"), ["Bronze"]);
    let density =
        store.answer("material-properties --material Steel", "property value unit conditions");
    assert_eq!(density.len(), 1);
    says(&density[0], &["density|7.85|g/cm³|", "20 °C"]);
    assert_eq!(
        store.answer("material-properties --material Bronze", "property value"),
        ["finish|cast"]
    );
}

#[test]
fn seven_tables_make_a_fleet_that_survives_an_export() {
    let store = Sandbox::new();
    for (command, table) in TABLES {
        let report = store.import(command, table);
        assert!(!report.contains("warning"), "{report}");
    }
    check(&store);
    check(&store.through("step"));
    check(&store.through("step-arm"));
}

#[test]
fn tables_that_use_ids_can_come_in_any_order() {
    let store = Sandbox::new();
    for (command, table) in TABLES.into_iter().rev() {
        store.import(command, table);
    }
    check(&store);
    assert_eq!(store.select("SELECT ?label { ?it sg:id 'H1' ; rdfs:label ?label }"), ["Hangar"]);
}

#[test]
fn rows_that_share_a_name_are_kept_apart() {
    let store = Sandbox::new();
    let table = "name,parent\nBay 1,North\nBay 1,South\nBay 1,North\nNorth,\nSouth,";
    says(&store.import("locations a.csv", table), &["'Bay 1'", "--column HEADER=id"]);
    let query =
        "SELECT ?in { ?bay arm:Location.name 'Bay 1' ; sg:within/rdfs:label ?in } ORDER BY ?in";
    assert_eq!(store.select(query), ["North", "South"]);
    assert_eq!(store.select("SELECT ?bay { ?bay arm:Location.name 'Bay 1' }").len(), 2);
    says(&store.import_refused("placements b.csv", "item,location\nS,Bay 1"), &["could be any of"]);
}

#[test]
fn a_members_row_may_name_a_class_that_a_later_row_describes() {
    let store = Sandbox::new();
    store.import("classes a.csv", "class,name,item,role\nValves,,V-1,type\nC7,Valves,,");
    assert_eq!(store.answer("classes-of --product V-1", "class role"), ["Valves|type"]);
    assert_eq!(store.select("SELECT ?id { ?class a arm:Class ; sg:id ?id }"), ["C7"]);
}
