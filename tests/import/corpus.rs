//! Public tables, with figures worked out apart from this program.

use crate::common::{Sandbox, shared_file};
use std::fs::read_to_string;

#[test]
#[ignore = "needs the shared corpus"]
fn shared_seattle_exceedances_survive_an_overlap_and_an_export() {
    let flags = "--environment E --product SN-7 --definition TEMPERATE --time-column date \
                 --timezone=-08:00 --column temp=temperature:degF";
    let log = read_to_string(shared_file("corpus/tables/seattle-temps.csv")).unwrap();
    let store = Sandbox::new();
    store.import(
        "limits limits.csv",
        "definition,property,lower,upper,unit\nTEMPERATE,temperature,5,20,degC",
    );
    store.import(&format!("readings year.csv {flags}"), &log);
    let count = |store: &Sandbox| {
        let values = store.answer("exceedances --product SN-7", "value");
        assert!(!values.iter().any(|value| value == "41" || value == "68"));
        (store.readings().len(), values.len())
    };
    assert_eq!(count(&store), (8759, 1710));
    let on_limit = |row: &&String| row.ends_with("|41|°F") || row.ends_with("|68|°F");
    assert_eq!(store.readings().iter().filter(on_limit).count(), 47);
    assert_eq!(count(&store.through("step")), (8759, 1710));

    let winter: Vec<_> = log.lines().take(2000).collect();
    store.import(&format!("readings winter.csv {flags}"), winter.join("\n"));
    assert_eq!(count(&store), (8759, 1710));
}

#[test]
#[ignore = "needs the shared corpus"]
fn shared_airports_stay_apart_and_are_found_by_distance() {
    let store = Sandbox::new();
    store.ok(&["import", "locations", &shared_file("corpus/tables/airports.csv")]);
    assert_eq!(store.select("SELECT (COUNT(*) AS ?n) { ?place a arm:Location }"), ["3376"]);
    let iris = store.answer("locations-near --lat 47.449 --lon=-122.309 --km 15", "location_iri");
    let ids: Vec<_> = iris.iter().map(|iri| iri.rsplit('/').next().unwrap()).collect();
    assert_eq!(ids, ["2S1", "BFI", "RNT", "S50", "SEA"]);
}
