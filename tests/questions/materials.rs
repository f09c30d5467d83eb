//! The questions about materials.

use crate::data::Data;
use crate::fleet::{Fleet, NO_ROWS};

/// Pump A has the rubber seal, pump B the silicone one, and each is in a skid of its own version.
fn pumps() -> Data {
    let mut data = Data::default();
    for (version, body, seal) in [("A", "bronze", "rubber"), ("B", "steel", "silicone")] {
        let [skid, pump, part] =
            ["skid", "pump", "seal"].map(|id| format!("{id}/{version}/design"));
        data.uses(&skid, "1", &pump);
        data.uses(&pump, "2", &part);
        data.material(&pump, body);
        data.material(&format!("seal/{version}/material"), seal);
    }
    data.made_from("SN-pump/built", "pump/A");
    data.material("SN-pump", "epoxy");
    data.uses("SN-rig/built/view", "1", "SN-pump/built/view");
    data.made_from("SN-seal/planned", "seal/B");
    data.made_from("SN-seal/built", "SN-seal/planned");
    data.made_from("SN-unknown", "pump");
    data
}

#[test]
fn materials_come_from_components_and_the_design_version() {
    let fleet = Fleet::of(&[&pumps(), &pumps()]);
    let of = |product| fleet.rows(&format!("materials-of --product {product}"), "product material");
    assert_eq!(of("skid"), ["pump|bronze", "pump|steel", "seal|rubber", "seal|silicone"]);
    assert_eq!(of("SN-pump"), ["pump|bronze", "seal|rubber", "SN-pump|epoxy"]);
    assert_eq!(of("SN-rig"), of("SN-pump"));
    assert_eq!(of("SN-seal"), ["seal|silicone"]);
    assert_eq!(of("SN-unknown"), NO_ROWS);
}

#[test]
fn items_are_made_of_a_material_or_contain_it() {
    let mut data = pumps();
    let drawing = data.add("HARDCOPY('DWG-1',$,$)");
    data.add(&format!("MATERIAL_IDENTIFICATION('bronze',({drawing}))"));
    let fleet = Fleet::of(&[&data]);
    let items =
        |question, name| fleet.rows(&format!("{question} --material {name}"), "item").join(" ");
    assert_eq!(items("items-made-of", "bronze"), "DWG-1 pump SN-pump");
    assert_eq!(items("items-made-of", "silicone"), "seal SN-seal");
    assert_eq!(items("items-made-of", "epoxy"), "SN-pump");
    assert_eq!(items("items-containing", "rubber"), "pump seal skid SN-pump SN-rig");
    assert_eq!(items("items-containing", "silicone"), "pump seal skid SN-seal");
    let iri = &fleet.ask("materials-of --product SN-seal", "material_iri")[0];
    assert_eq!(items("items-made-of", iri), "seal SN-seal");
}

#[test]
fn a_cycle_of_components_ends() {
    let mut data = Data::default();
    data.uses("a/1/v", "1", "b/1/v");
    data.uses("b/1/v", "1", "a/1/v");
    data.material("a/1/v", "tin");
    data.material("a/2/v", "tin");
    let fleet = Fleet::of(&[&data]);
    assert_eq!(fleet.rows("materials-of --product a", "product material"), ["a|tin"]);
    assert_eq!(fleet.rows("items-containing --material tin", "item"), ["a", "b"]);
}

#[test]
fn an_item_is_exposed_in_the_versions_that_contain_the_material() {
    let mut data = pumps();
    let logs = [
        ("pump/A", "-25 degC"),
        ("pump/B", "-30 degC"),
        ("skid", "-4 degF"),
        ("SN-pump/repaired", "340 K"),
        ("SN-rig", "1 bar"),
        ("SN-seal", "-40 degC"),
    ];
    for (number, (item, value)) in (1..).zip(logs) {
        data.assign(&format!("ENV-{number}/1/log"), item);
        data.readings(&format!("ENV-{number}/1/log"), "Temperature", &[value, "sensor-fault"]);
        data.readings(&format!("ENV-{number}/1/log"), "dew point", &["-99 degC"]);
    }
    let fleet = Fleet::of(&[&data]);
    let line =
        |flags| format!("materials-exposed --material rubber --property temperature {flags}");
    let exposed = |flags| fleet.rows(&line(flags), "item environment").join(" ");
    assert_eq!(exposed("--below -20 --unit degC"), "pump|ENV-1");
    assert_eq!(exposed("--below=-3.9 --unit °F"), "pump|ENV-1 skid|ENV-3");
    assert_eq!(exposed("--above 60 --unit C"), "SN-pump|ENV-4");
    assert_eq!(exposed("--above -22 --below 0 --unit degC"), "skid|ENV-3");
    assert_eq!(exposed("--above 0 --below -22 --unit degC"), "pump|ENV-1 SN-pump|ENV-4");
    assert_eq!(exposed("--unit K"), "pump|ENV-1 skid|ENV-3 SN-pump|ENV-4");
    assert!(
        fleet.notes(&line("--above 0 --unit K")).contains("incomparable with K: SN-rig in ENV-5")
    );
    assert!(fleet.fails(&line("--above 0 --unit zorks"), 1).contains("no unit matches 'zorks'"));
}

#[test]
fn each_value_of_a_material_comes_with_its_conditions() {
    let mut data = Data::default();
    let material = data.material("seal/A/design", "rubber");
    let mut characterized = |name: &str, settings: &[(&str, &str)]| {
        let setting = |&(property, range): &(&str, &str)| {
            let general = data.add(&format!("INDEPENDENT_PROPERTY('{property}','{property}',$)"));
            let item = data.range(range);
            let representation = data.representation(&item);
            data.add(&format!(
                "INDEPENDENT_PROPERTY_REPRESENTATION($,{general},{representation},$)"
            ))
        };
        let settings = settings.iter().map(setting).collect::<Vec<_>>().join(",");
        data.add(&format!("DATA_ENVIRONMENT('{name}',$,({settings}))"))
    };
    let room = characterized("room", &[("temperature", "18..22 degC"), ("humidity", "..60 %RH")]);
    let hot = characterized("hot", &[("temperature", "90.. degC")]);
    let values = [
        ("strength", data.number("17.5", "MPa"), &room),
        ("strength", data.number("9", "MPa"), &hot),
        ("stretch", data.range("250..300 %"), &hot),
    ];
    for (name, item, conditions) in values {
        let property = data.add(&format!("GENERAL_MATERIAL_PROPERTY('{name}','{name}',$)"));
        let representation = data.representation(&item);
        let value = data.add(&format!(
            "MATERIAL_PROPERTY_VALUE_REPRESENTATION($,{property},{representation},$,{conditions})"
        ));
        data.add(&format!("MATERIAL_PROPERTY_ASSOCIATION({material},{value},$)"));
    }
    data.material("seal/B/design", "silicone");
    let fleet = Fleet::of(&[&data, &data]);
    assert_eq!(
        fleet.rows("material-properties --material rubber", "property value unit conditions"),
        [
            "strength|9|MPa|hot: temperature at least 90 °C",
            "strength|17.5|MPa|room: humidity at most 60 %RH, temperature 18 to 22 °C",
            "stretch|250 to 300|%|hot: temperature at least 90 °C",
        ]
    );
    assert_eq!(fleet.rows("material-properties --material silicone", "value"), NO_ROWS);
}
