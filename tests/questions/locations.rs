//! `location-history`, `locations-near` and `describe-location`.

use crate::data::Data;
use crate::fleet::{Fleet, NO_ROWS};

fn position(data: &mut Data, latitude: &str, longitude: &str) -> String {
    let (latitude, longitude) = (data.value(latitude, "degree"), data.value(longitude, "degree"));
    data.add(&format!("GLOBAL_LOCATION_REPRESENTATION($,$,{latitude},{longitude})"))
}

#[test]
fn a_history_shows_each_stay_once_and_overlaps_both() {
    let (mut data, mut later) = (Data::default(), Data::default());
    data.place("SN-1", "works", "..2019");
    data.place("SN-1/built", "ship", "2019..2021");
    data.place("SN-1", "ship", "2019..2021");
    data.place("SN-1/built/view", "depot", "2020..");
    data.place("SN-1", "ship", "2023..");
    data.place("SN-2", "depot", "..");
    later.place("SN-1/built/view", "depot", "2020..2022");
    later.place("SN-1", "works", "..2018");
    let year = |year| format!("{year}-01-01T00:00:00Z");
    assert_eq!(
        Fleet::of(&[&data, &later]).rows("location-history --product SN-1", "location from to"),
        [
            format!("works||{}", year(2019)),
            format!("ship|{}|{}", year(2019), year(2021)),
            format!("depot|{}|{}", year(2020), year(2022)),
            format!("ship|{}|", year(2023)),
        ]
    );
}

#[test]
fn distances_are_right_at_the_date_line_and_the_poles() {
    let mut data = Data::default();
    let places = [
        ("west", "0", "179.5"),
        ("east", "0", "-179"),
        ("line", "1", "-180"),
        ("pole", "90", "0"),
        ("beyond", "89", "-170"),
        ("origin", "0", "0"),
    ];
    for (name, latitude, longitude) in places {
        let position = position(&mut data, latitude, longitude);
        data.add(&format!("LOCATION('{name}',$,({position}))"));
    }
    let positions = [position(&mut data, "-50", "10"), position(&mut data, "-51", "10")];
    data.add(&format!("LOCATION('twice',$,({}))", positions.join(",")));
    let fleet = Fleet::of(&[&data, &data]);
    let near = |flags| fleet.rows(&format!("locations-near {flags}"), "location km");
    // One degree of a great circle is 6371.0088 km × π / 180 = 111.195 km.
    let around_the_line = ["west|55.598", "east|111.195", "line|111.195"];
    assert_eq!(near("--lat 0 --lon 180 --km 112"), around_the_line);
    assert_eq!(near("--lat 0 --lon -180 --km 112"), around_the_line);
    assert_eq!(near("--lat 0 --lon -180 --km 111"), ["west|55.598"]);
    assert_eq!(near("--lat 89 --lon 10 --km 230"), ["pole|111.195", "beyond|222.39"]);
    assert_eq!(near("--lat 90 --lon -77 --km 0"), ["pole|0"]);
    assert_eq!(near("--lat -52 --lon 10 --km 500"), ["twice|111.195"]);
    assert_eq!(near("--lat -90 --lon 0 --km 1e3"), NO_ROWS);
    assert_eq!(near("--lat 0 --lon 0 --km 30000").len(), 7);
    for flags in ["--lat 91 --lon 0 --km 1", "--lat 0 --lon 0 --km -1", "--lat NaN --lon 0 --km 1"]
    {
        fleet.fails(&format!("locations-near {flags}"), 2);
    }
}

#[test]
fn all_five_kinds_of_representation_are_spelled_out() {
    let mut data = Data::default();
    let address = data.add("ADDRESS($,'12','Quay Road',$,'Oban',$,'PA34','Scotland',$,$,$,$,$,$)");
    let [height, north, east] = [("8", "m"), ("56.41", "degree"), ("-5.47", "degree")]
        .map(|(value, unit)| data.value(value, unit));
    let owner = data.add("ORGANIZATION('acme','Acme')");
    let steps = ["'site','7'", "'hall','B'", "'bay','3'"]
        .map(|step| data.add(&format!("ORGANIZATIONAL_LOCATION_IDENTIFICATION({step})")));
    let representations = [
        format!("ADDRESS_BASED_LOCATION_REPRESENTATION({address})"),
        format!("GLOBAL_LOCATION_REPRESENTATION({height},'Argyll',{north},{east})"),
        format!("ORGANIZATION_BASED_LOCATION_REPRESENTATION(({}),{owner})", steps.join(",")),
        "PRODUCT_BASED_LOCATION_IDENTIFICATION('F4','fourth frame',{ferry/B})".into(),
        "REGIONAL_GRID_LOCATION_REPRESENTATION('OSGB',$)".into(),
    ]
    .map(|instance| data.state(&instance));
    for (name, metres) in [("northing", "730000"), ("easting", "185800")] {
        let value = data.value(metres, "m");
        data.add(&format!("REGIONAL_COORDINATE('{name}',{value},{})", representations[4]));
    }
    let store = data.add(&format!("LOCATION('store',$,({}))", representations.join(",")));
    let alias = data.location("shed");
    data.add(&format!("LOCATION_RELATIONSHIP('alias',$,{alias},{store})"));
    data.location("nowhere");
    let fleet = Fleet::of(&[&data, &data]);
    let described = |name| fleet.rows(&format!("describe-location --location {name}"), "kind text");
    assert_eq!(
        described("store"),
        [
            "address|12 Quay Road, PA34 Oban, Scotland",
            "global|latitude 56.41°, longitude -5.47°, altitude 8 m, Argyll",
            "grid|OSGB, easting 185800 m, northing 730000 m",
            "organization|Acme, site 7, hall B, bay 3",
            "product|ferry version B, F4, fourth frame",
        ]
    );
    assert_eq!(described("shed"), described("store"));
    assert_eq!(described("nowhere"), NO_ROWS);
}
