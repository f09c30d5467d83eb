//! Random tables of readings, limits and installations say the same after a trip through STEP.

use crate::layer::{ArmLayer, BASE};
use fastrand::Rng;
use std::collections::{BTreeMap, BTreeSet, HashSet};
use std::fmt::Write;
use stepgraph_loaders::export::{Form, StepExport};
use stepgraph_loaders::mapping::Modules;
use stepgraph_loaders::source::{Options, Prepared, prepare};
use stepgraph_loaders::tables::{self, Kind};

fn pick<'a>(random: &mut Rng, choices: &[&'a str]) -> &'a str {
    choices[random.usize(..choices.len())]
}

fn time(hour: u8) -> String {
    format!("2024-03-01T{hour:02}:00:00Z")
}

/// The first choice comes most often, so that some environments have only one log.
fn context(random: &mut Rng, variety: usize) -> String {
    let fields: [&[&str]; 5] = [
        &["E", "F"],
        &["SN-1,", ",", "SN-2,", "PUMP,A", "O'Neil \\ é,"],
        &["COLD,", ",", "COLD,2", "WARM,"],
        &["", "Oslo", "Rio"],
        &["", "top", "door"],
    ];
    fields.map(|choices| pick(random, &choices[..variety.min(choices.len())])).join(",")
}

fn readings(random: &mut Rng) -> String {
    let mut table = "environment,product,version,definition,definition-version,location,sensor,\
                     time,property,value,unit\n"
        .to_owned();
    let variety = random.usize(1..6);
    for _ in 0..random.usize(1..4) {
        let context = context(random, variety);
        for _ in 0..random.usize(1..5) {
            let number = f64::from(random.i8(-4..4)) / 4.0;
            let value = match pick(random, &["°C", "°C", "°F", "%RH", "rise", "words"]) {
                "words" => format!("door,{},", pick(random, &["open", "it's shut"])),
                "%RH" => format!("humidity,{},%RH", number + 50.0),
                "rise" => format!("temperature rise,{number},°F"),
                unit => format!("temperature,{number},{unit}"),
            };
            writeln!(table, "{context},{},{value}", time(random.u8(..6))).unwrap();
        }
    }
    table
}

fn limits(random: &mut Rng) -> String {
    let mut table =
        "definition,version,start,product,product-version,property,lower,upper,unit,allowance\n"
            .to_owned();
    for _ in 0..random.usize(1..6) {
        let version = pick(random, &["COLD,1,", "COLD,2,2024-01-01", "WARM,1,2023-01-01T12:00Z"]);
        let product = pick(random, &[",", "SN-1,", "PUMP,", "PUMP,A"]);
        let limit = pick(random, &["temperature,2,8,°C", "temperature,,8,°C", "humidity,5,,%RH"]);
        let allowance = pick(random, &["", "90 min", "PT2H", "0"]);
        writeln!(table, "{version},{product},{limit},{allowance}").unwrap();
    }
    table
}

fn installations(random: &mut Rng) -> String {
    let mut table = "item,assembly,start,end,position\n".to_owned();
    for hour in 0..random.u8(1..6) {
        let pair = pick(random, &["SN-1,SN-2", "SN-1,SN-3", "SN-2,SN-3"]);
        let start = if hour == 0 && random.bool() { String::new() } else { time(hour) };
        let end = if random.bool() { time(hour + 1) } else { String::new() };
        writeln!(table, "{pair},{start},{end},{}", pick(random, &["", "left"])).unwrap();
    }
    table
}

fn fleet(random: &mut Rng) -> Vec<Prepared> {
    let mut all =
        vec![(Kind::Limits, limits(random)), (Kind::Installations, installations(random))];
    all.extend((0..random.usize(1..4)).map(|_| (Kind::Readings, readings(random))));
    let source = |(number, (kind, table)): (usize, &(Kind, String))| {
        let mut options = Options::default();
        options.table = Some(tables::Options::new(*kind));
        prepare(&format!("a/{number}.csv"), table.as_bytes(), &options, &[], BASE).unwrap()
    };
    all.iter().enumerate().map(source).collect()
}

/// All that verdicts rest on, without the names that are local to a source.
fn essence(layer: &ArmLayer) -> BTreeSet<String> {
    let reader = |term: &str| {
        let values = layer.by_subject(term);
        move |node: &str| values.get(node).cloned().unwrap_or_default()
    };
    let [readings, origins, time, si, written, view, property] = [
        "sg:reading",
        "prov:wasDerivedFrom",
        "sosa:resultTime",
        "sg:siValue",
        "sosa:hasSimpleResult",
        "sosa:hasFeatureOfInterest",
        "sg:logOf",
    ]
    .map(reader);
    // The logs of one environment that came from one source decide a step together.
    let mut parts = BTreeMap::<_, BTreeSet<String>>::new();
    for (log, text) in layer.logs() {
        let (named, readings) = (text.split_once(": ").unwrap().0, readings(&log));
        let value = |it: &str| {
            si(it)
                .pop_first()
                .map(|si| format!("{:.6}", si.parse::<f64>().unwrap()))
                .or(written(it).pop_first())
        };
        let values: BTreeSet<_> = readings.iter().map(|it| (time(it), value(it))).collect();
        let part = parts.entry((view(readings.first().unwrap()), origins(&log))).or_default();
        assert!(part.insert(format!("{:?} {named} {values:?}", property(&log))));
    }
    let mut parts: Vec<_> = parts.into_values().collect();
    parts.sort();
    let terms = [
        "sg:allowance",
        "sg:limit",
        "sg:start",
        "sg:end",
        "sg:installed",
        "sg:installedIn",
        "arm:Assembly_component_relationship.location_indicator",
        "arm:Environment_assignment.environment",
        "arm:Environment_assignment.item",
        "arm:Observed_environment_assignment.item",
        "arm:Location_assignment.entity_for_location",
        "arm:Identification_assignment.items",
        "sg:version",
        "sg:propertyKey",
    ];
    let facts = terms
        .iter()
        .flat_map(|term| layer.pairs(term).into_iter().map(move |it| format!("{term} {it}")));
    facts.chain(parts.iter().enumerate().map(|(at, logs)| format!("{at} {logs:?}"))).collect()
}

#[track_caller]
fn assert_same(before: &ArmLayer, after: &ArmLayer, what: &str) {
    let (before, after) = (essence(before), essence(after));
    let [lost, gained] = [&before - &after, &after - &before];
    assert!(lost.is_empty() && gained.is_empty(), "{what}: lost {lost:#?}\ngained {gained:#?}");
}

#[test]
fn logs_limits_and_installations_survive_two_exports() {
    for seed in 0..40 {
        let original = ArmLayer::of_all(&fleet(&mut Rng::with_seed(seed)));
        for [first, second] in [[Form::Mim, Form::Arm], [Form::Arm, Form::Mim]] {
            let once = original.through(first).clean();
            assert_same(&original, &once, &format!("seed {seed}, {first:?}"));
            assert_same(&original, &once.through(second).clean(), &format!("seed {seed}, again"));
            if first == Form::Arm {
                assert_eq!(once.values("sg:reading"), original.values("sg:reading"), "seed {seed}");
            }
        }
    }
}

#[test]
fn columns_and_triples_give_equal_files() {
    let modules = Modules::builtin();
    for (seed, form) in (100..120).zip([Form::Mim, Form::Arm].into_iter().cycle()) {
        let (sources, mut export) = (fleet(&mut Rng::with_seed(seed)), StepExport::new(&modules));
        let mut triples = HashSet::new();
        for source in &sources {
            source.emit_objects(&mut |triple| triples.extend([triple]));
            export.add_recordings(source.readings().recordings());
        }
        triples.into_iter().for_each(|triple| export.add(triple));
        let mut file = Vec::new();
        export.write(form, &mut file).unwrap();
        let original = ArmLayer::of_all(&sources);
        assert_same(&original, &ArmLayer::of(&file).clean(), &format!("seed {seed}"));
        let lines = |file: &str| file.lines().count();
        assert_eq!(lines(str::from_utf8(&file).unwrap()), lines(&original.export(form).0));
    }
}
