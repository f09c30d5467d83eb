//! Any file is refused as a table, or gives a source whose quads can be stated.
//!
//! The first three bytes choose the kind and the options, and the rest is the file.
#![no_main]

use stepgraph_loaders::source::{Options, prepare};
use stepgraph_loaders::tables;

const KINDS: [&str; 7] =
    ["limits", "locations", "placements", "installations", "classes", "items", "materials"];
const OPTIONS: [(&str, &str); 16] = [
    ("timezone", "UTC"),
    ("timezone", "America/Denver"),
    ("repeated-hour", "in-order"),
    ("skip-invalid", "true"),
    ("unit", "degC"),
    ("date-order", "mdy"),
    ("decimal", "comma"),
    ("start", "2024-03-04T10:00Z"),
    ("header-row", "0"),
    ("column", "#1=time"),
    ("column", "#2=t:degF"),
    ("missing", "-9999"),
    ("delimiter", " "),
    ("encoding", "gbk"),
    ("layout", "Campbell TOA5"),
    ("layout", "LabVIEW"),
];

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let [kind, low, high, file @ ..] = input else { return };
    let name = KINDS.get(usize::from(kind % 32)).unwrap_or(&"readings");
    let mut table = tables::Options::new(name.parse().expect("it is a kind"));
    let chosen = u16::from_le_bytes([*low, *high]);
    let options = OPTIONS.iter().enumerate().filter(|(bit, _)| (chosen >> bit) & 1 == 1);
    for (option, value) in options.map(|(_, option)| option).chain(&[("environment", "E")]) {
        // Not every kind has every option.
        drop(table.set(option, value));
    }
    let mut options = Options::default();
    options.table = Some(table);
    if let Ok(prepared) = prepare("fuzz.csv", file, &options, &[], "http://example.com/") {
        prepared.emit(&mut drop);
    }
});
