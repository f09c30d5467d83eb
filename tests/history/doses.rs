//! Means, and the mean kinetic temperature.

use crate::store::Store;

/// Haynes' formula, for temperatures in °C that each last for some minutes.
fn kinetic(activation: f64, held: &[(f64, f64)]) -> f64 {
    let minutes: f64 = held.iter().map(|(_, minutes)| minutes).sum();
    let sum: f64 = held
        .iter()
        .map(|(celsius, minutes)| minutes * (-activation / (celsius + 273.15)).exp())
        .sum();
    activation / -(sum / minutes).ln() - 273.15
}

#[test]
fn the_mean_kinetic_temperature_is_that_of_its_formula() {
    let store = Store::new();
    // The second reading holds until the next, twenty minutes later.
    store.log("E --product A", 0, "20 25 - 40 5");
    let held = [(20.0, 10.0), (25.0, 20.0), (40.0, 10.0), (5.0, 10.0)];
    let mkt = |flags: &str| {
        store.ask(&format!("dose --product A{flags}"), "mkt")[0].parse::<f64>().unwrap()
    };
    assert!((mkt("") - kinetic(10_000.0, &held)).abs() < 1e-7);
    assert!((mkt(" --unit degF") - (kinetic(10_000.0, &held) * 1.8 + 32.0)).abs() < 1e-7);
    assert!(
        (mkt(" --activation-energy 60") - kinetic(60_000.0 / 8.314_462_618, &held)).abs() < 1e-7
    );
    assert_eq!(store.ask("dose", "seconds min max mean unit"), ["3000|5|40|23|°C"]);
    assert_eq!(store.outcome("dose --activation-energy 0").0, 2);
}

#[test]
fn only_temperatures_have_one_however_cold_they_are() {
    let store = Store::new();
    let table =
        "time,humidity (%RH),temperature (K),temperature rise (K); @00:00,40,4,3; @00:10,60,4,5";
    store.import("readings --environment E --product A", table);
    assert_eq!(
        store.ask("dose --unit K", "property mean mkt unit"),
        ["humidity|50||%RH", "temperature|4|4|K", "temperature rise|4||K"]
    );
    store.assert_note("dose --unit K", "cannot be given in K: humidity");
}
