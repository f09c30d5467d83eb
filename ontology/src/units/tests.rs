use super::*;

fn unit(text: &str) -> Unit {
    Unit::parse(text).unwrap_or_else(|| panic!("{text} is a unit"))
}

#[test]
fn spellings_lead_to_the_usual_symbol() {
    let spellings = [
        ("°C", "degree Celsius|DEGREE_CELSIUS|degrees celsius|degC|ºC|℃|deg C"),
        ("°F", "degF|degrees Fahrenheit|°f"),
        ("mm", "millimetre|MILLIMETER|millimeters|MM|milli metre"),
        ("in", "INCH|inches|in"),
        ("°", "degree|DEGREES|deg"),
        ("%RH", "%rh|% RH|%rF|percent relative humidity"),
        ("hPa", "hPa|HPA|hectopascal"),
        ("Pa", "PA|pascals"),
        ("m/s²", "m/s2|m/s^2|m s-2|m·s⁻²|metre per second squared"),
        ("kg/m³", "kg/m3|kilograms per cubic metre|kg.m-3"),
        ("W/(m·K)", "W/mK|W/m·K|W/(m*K)|W/m/K"),
        ("N·m", "Nm|N m|newton metre"),
        ("1/K", "1/K|/K|K-1"),
        ("µm", "um|μm|microns"),
        ("lx", "Lux"),
    ];
    for (symbol, texts) in spellings {
        for text in texts.split('|') {
            assert_eq!(unit(text).symbol(), symbol, "{text}");
        }
    }
}

#[test]
fn unknown_and_ambiguous_text_is_not_guessed() {
    for text in ["", "MPA", "mpa", "pH", "dB", "psig", "m/", "/", "2", "12", "deg C max", "-"] {
        assert_eq!(Unit::parse(text), None, "{text}");
    }
}

#[test]
fn conversions_are_right_and_free_of_noise() {
    let cases = [
        (32.0, "°F", 0.0, "°C"),
        (41.0, "°F", 5.0, "°C"),
        (-40.0, "°C", -40.0, "°F"),
        (20.1, "°C", 68.18, "°F"),
        (0.0, "K", -459.67, "°F"),
        (1.0, "psi", 6.894_757_293_17, "kPa"),
        (1013.25, "hPa", 1.0, "atm"),
        (1.1, "bar", 1100.0, "mbar"),
        (1.0, "MPa", 1e9, "mPa"),
        (3.0, "in", 76.2, "mm"),
        (2.0, "standard gravity", 19.6133, "m/s²"),
        (2.7, "g/cm³", 2700.0, "kg/m³"),
        (55.0, "%RH", 55.0, "%"),
        (std::f64::consts::PI, "rad", 180.0, "deg"),
        (9.0, "°F/h", 5.0, "K/h"),
        (3000.0, "rpm", 50.0, "Hz"),
    ];
    for (value, from, expected, to) in cases {
        assert_eq!(unit(from).convert(value, &unit(to)), Some(expected), "{from} to {to}");
    }
}

#[test]
fn dimensionless_things_of_different_kinds_stay_apart() {
    let kinds = ["%RH", "rad", "sr", "ppm", "g/kg", "mm/m"].map(|text| unit(text).dimension());
    assert_eq!(kinds, ["1", "rad", "sr", "parts", "(kg)/(kg)", "(m)/(m)"]);
    assert_eq!(unit("Pa").dimension(), "m-1 kg s-2");
    assert_eq!(Unit::opaque("dB").convert(3.0, &Unit::opaque("dB")), Some(3.0));
    assert_eq!(Unit::opaque("dB").convert(3.0, &Unit::opaque("dBm")), None);
}

#[test]
fn the_property_settles_a_loggers_symbol() {
    let name = |text, property| Unit::parse_for(text, property).unwrap().name().to_owned();
    assert_eq!(name("g", "X axis"), "standard gravity");
    assert_eq!(name("g", "Net weight"), "gram");
    assert_eq!(name("g", "weighted acceleration"), "standard gravity");
    assert_eq!(name("mg", "dust"), "milligram");
    assert_eq!(name("C", "probe"), "degree Celsius");
    assert_eq!(name("C", "discharge temp"), "degree Celsius");
    assert_eq!(name("F", "capacitance"), "farad");
    assert_eq!(unit("g").qudt(), Some("GM"));
    assert_eq!(unit("standard gravity").qudt(), Some("G"));
}

#[test]
fn a_files_definition_is_matched_with_the_known_unit() {
    assert_eq!(Unit::scaled("INCH", 2.54, &unit("cm")), unit("in"));
    assert_eq!(Unit::scaled("DEGREE", 0.017_453_292_5, &unit("rad")), unit("°"));
    assert_eq!(Unit::scaled("degF", 0.5556, &unit("K")), unit("°F"));
    assert_eq!(Unit::scaled("g", 9.806_65, &unit("m/s²")), unit("standard gravity"));
    let rounded = Unit::scaled("PSI", 6895.0, &unit("Pa"));
    assert_eq!((rounded.symbol(), rounded.convert(1.0, &unit("Pa"))), ("psi", Some(6895.0)));
    assert_eq!(Unit::scaled("mile", 1852.0, &unit("m")).symbol(), "mile");
    assert_eq!(Unit::scaled("broken", 0.0, &unit("m")).scale(), None);
}

#[test]
fn every_unit_is_read_back_from_its_name_and_its_definition() {
    let prefixes = || si::PREFIXES.iter().map(Some).chain([None]);
    let si = si::UNITS.iter().flat_map(|unit| prefixes().map(|prefix| unit.with(prefix)));
    for unit in si.chain(catalogue::KNOWN.iter().map(|known| known.unit().unwrap())) {
        assert_eq!(Unit::parse(unit.name()).as_ref(), Some(&unit));
        let again = match unit.definition() {
            Definition::Si { prefix, name } => Unit::si(*prefix, name).unwrap(),
            Definition::Scaled { factor, base } | Definition::Shifted { factor, base } => {
                Unit::scaled(unit.name(), *factor, base)
            }
            other => panic!("{other:?}"),
        };
        assert_eq!(again, unit);
    }
}

#[test]
fn tenths_of_a_degree_convert_to_exact_hundredths() {
    let (celsius, fahrenheit) = (unit("°C"), unit("°F"));
    for tenths in -2000..5000 {
        let exact = f64::from(tenths * 18 + 3200) / 100.0;
        assert_eq!(celsius.convert(f64::from(tenths) / 10.0, &fahrenheit), Some(exact));
        assert_eq!(fahrenheit.convert(exact, &celsius), Some(f64::from(tenths) / 10.0));
    }
}

#[test]
fn any_text_is_read_or_declined() {
    let pieces = ["m", "k", "g", "°", "/", "(", ")", "^", "-", "2", "²", " ", "·", "İ", "square "];
    let mut random = fastrand::Rng::with_seed(41);
    for _ in 0..3000 {
        let text: String =
            (0..random.usize(..7)).map(|_| pieces[random.usize(..pieces.len())]).collect();
        if let Some(unit) = Unit::parse(&text) {
            assert_eq!(unit.convert(1.5, &unit), Some(1.5), "{text}");
        }
    }
}

#[test]
fn loggers_spellings_are_read_and_words_are_not() {
    let cases = [
        ("ms-1", "wind", "m/s"),
        ("Wm⁻²", "sun", "W/m²"),
        ("cm-1", "wave number", "1/cm"),
        ("*F", "t", "°F"),
        ("C", "discharge air", "°C"),
        ("C", "charge", "C"),
        ("Gs", "shock", "g"),
        ("ML", "flow", "ML"),
        ("dS/m", "salinity", "dS/m"),
        ("GPa", "modulus", "GPa"),
    ];
    for (text, property, symbol) in cases {
        assert_eq!(Unit::parse_for(text, property).unwrap().symbol(), symbol, "{text}");
    }
    for text in ["EC", "TC", "PV", "as", "am", "dC", "Ms", "-bar"] {
        assert_eq!(Unit::parse_for(text, "probe"), None, "{text}");
    }
}

#[test]
fn a_bound_is_read_back_in_its_own_unit() {
    for (text, property) in [("degC", "t"), ("g", "shock"), ("g", "mass"), ("dB", "noise")] {
        let unit = Unit::parse_for(text, property).unwrap_or_else(|| Unit::opaque(text));
        let beyond = Beyond { is_above: false, value: -0.5, unit };
        assert_eq!(Beyond::parse(&beyond.to_string()), Some(beyond));
    }
}
