//! Random fleets, and the tables that state them. Times are minutes from the start of 2024.

use fastrand::Rng;
use std::ops::Range;

pub type Minute = i64;

/// All that happens, happens before this.
pub const END: Minute = 400;
/// Each place, and the one that it is in.
pub const PLACES: [(&str, Option<usize>); 6] = [
    ("SITE", None),
    ("HALL", Some(0)),
    ("FRIDGE", Some(1)),
    ("SHELF", Some(2)),
    ("YARD", Some(0)),
    ("DEPOT", None),
];
/// Each item's design. It can be installed in those of the next design.
pub const ITEMS: [&str; 7] = ["SEAL", "SEAL", "SEAL", "PUMP", "PUMP", "CRATE", "CRATE"];

/// A stay at a place, or an installation in an item.
#[derive(Clone, Copy)]
pub struct Move {
    pub item: usize,
    pub to: usize,
    pub start: Minute,
    pub end: Option<Minute>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Subject {
    Item(usize),
    Place(usize),
}

pub struct Series {
    pub subject: Subject,
    pub definition: Option<usize>,
    /// Each source's times, and its temperatures in °C.
    pub sources: Vec<Vec<(Minute, i64)>>,
}

pub struct Version {
    pub start: Minute,
    pub lower: i64,
    pub upper: i64,
    pub allowance: Option<Minute>,
}

pub struct Definition {
    pub design: Option<&'static str>,
    pub versions: Vec<Version>,
}

pub struct Fleet {
    pub stays: Vec<Move>,
    pub installations: Vec<Move>,
    pub series: Vec<Series>,
    pub definitions: Vec<Definition>,
}

pub fn time(minute: Minute) -> String {
    format!("2024-01-01T{:02}:{:02}:00Z", minute / 60, minute % 60)
}

pub fn item_id(item: usize) -> String {
    format!("{}-{item}", ITEMS[item])
}

impl Fleet {
    pub fn random(random: &mut Rng, has_open_ends: bool) -> Self {
        let (mut stays, mut installations) = (Vec::new(), Vec::new());
        for (item, design) in ITEMS.into_iter().enumerate() {
            let assemblies = match design {
                "SEAL" => 3..5,
                "PUMP" => 5..7,
                _ => 0..0,
            };
            let (mut start, mut installed_until) = (random.i64(0..40), 0);
            while start < 240 {
                let until = start + random.i64(10..90);
                let end = Some(until).filter(|_| !has_open_ends || random.u8(..4) > 0);
                if !assemblies.is_empty() && start >= installed_until && random.bool() {
                    installations.push(Move {
                        item,
                        to: random.usize(assemblies.clone()),
                        start,
                        end,
                    });
                    installed_until = until;
                } else {
                    stays.push(Move { item, to: random.usize(..PLACES.len()), start, end });
                }
                // Mostly the next begins as this ends; sometimes they overlap, or leave a gap.
                start = until + [0, 0, 0, -7, 15][random.usize(..5)];
            }
        }
        let designs = [Some("SEAL"), Some("PUMP"), None, None];
        let definitions =
            designs.map(|design| Definition { design, versions: versions(random) }).into();
        let series = (0..8).map(|_| Series::random(random)).collect();
        Self { stays, installations, series, definitions }
    }

    /// The words after `import`, and the text, of each table.
    pub fn tables(&self, random: &mut Rng) -> Vec<(String, String)> {
        let table = |header: &str, rows: Vec<String>| format!("{header}\n{}\n", rows.join("\n"));
        let items = (0..ITEMS.len()).map(|item| format!("{},{},A", item_id(item), ITEMS[item]));
        let places = PLACES
            .iter()
            .map(|(id, outer)| format!("{id},{}", outer.map_or("", |it| PLACES[it].0)));
        let moves = |all: &[Move], id: fn(usize) -> String| {
            let row = |it: &Move| {
                format!(
                    "{},{},{},{}",
                    item_id(it.item),
                    id(it.to),
                    time(it.start),
                    it.end.map(time).unwrap_or_default()
                )
            };
            all.iter().map(row).collect()
        };
        let mut limits = Vec::new();
        for (number, Definition { design, versions }) in self.definitions.iter().enumerate() {
            for (id, Version { start, lower, upper, allowance }) in versions.iter().enumerate() {
                let (allowance, design) = (
                    allowance.map(|it| format!("{it} min")).unwrap_or_default(),
                    design.unwrap_or_default(),
                );
                limits.push(format!(
                    "D{number},{id},{},{design},temperature,{lower},{upper},°C,{allowance}",
                    time(*start)
                ));
            }
        }
        let mut tables = vec![
            ("items".into(), table("id,design,version", items.collect())),
            ("locations".into(), table("id,parent", places.collect())),
            (
                "placements".into(),
                table("item,location,start,end", moves(&self.stays, |it| PLACES[it].0.into())),
            ),
            (
                "installations".into(),
                table("item,assembly,start,end", moves(&self.installations, item_id)),
            ),
            (
                "limits".into(),
                table(
                    "definition,version,start,product,property,lower,upper,unit,allowance",
                    limits,
                ),
            ),
        ];
        for (number, series) in self.series.iter().enumerate() {
            let subject = match series.subject {
                Subject::Item(item) => format!("--product {}", item_id(item)),
                Subject::Place(place) => format!("--set location={}", PLACES[place].0),
            };
            let definition =
                series.definition.map(|it| format!(" --definition D{it}")).unwrap_or_default();
            for source in &series.sources {
                let (unit, factor, offset) =
                    [("°C", 100, 0), ("°F", 180, 3200), ("K", 100, 27_315)][random.usize(..3)];
                let rows = source.iter().map(|(at, value)| {
                    format!("{},{}", time(*at), (value * factor + offset) as f64 / 100.0)
                });
                let words = format!("readings --environment E{number} {subject}{definition}");
                tables.push((words, table(&format!("time,temperature ({unit})"), rows.collect())));
            }
        }
        tables
    }
}

fn versions(random: &mut Rng) -> Vec<Version> {
    let starts: &[Range<Minute>] = &[20..60, 100..200][..random.usize(1..=2)];
    let version = |start: &Range<Minute>| Version {
        start: random.i64(start.clone()),
        lower: random.i64(-2..2),
        upper: random.i64(16..20),
        allowance: [None, Some(20), Some(60), Some(200)][random.usize(..4)],
    };
    starts.iter().map(version).collect()
}

impl Series {
    fn random(random: &mut Rng) -> Self {
        let is_of_place = random.u8(..5) < 3;
        let subject = match is_of_place {
            true => Subject::Place(random.usize(..PLACES.len())),
            false => Subject::Item(random.usize(..ITEMS.len())),
        };
        let (definition, count) =
            ([None, None, Some(2), Some(3)][random.usize(..4)], random.usize(1..=2));
        let source = |_| {
            let (step, mut value) = ([2, 5, 10][random.usize(..3)], random.i64(2..16));
            let (mut at, length) = match is_of_place {
                true => (random.i64(0..2) * 60, random.i64(150..290)),
                false => (random.i64(0..40) * 5, random.i64(70..130)),
            };
            let (end, mut readings) = (at + length, Vec::new());
            while at < end {
                readings.push((at, value));
                value = (value + random.i64(-3..=3)).clamp(-5, 23);
                at += step * if random.u8(..14) == 0 { random.i64(2..6) } else { 1 };
            }
            readings
        };
        Self { subject, definition, sources: (0..count).map(source).collect() }
    }
}
