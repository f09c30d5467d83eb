//! Any text is refused as a rule file, or gives rules that map a file without failing.
#![no_main]

use std::sync::LazyLock;
use stepgraph_loaders::arm::{Layer, Settings};
use stepgraph_loaders::mapping::{self, Modules};
use stepgraph_loaders::part21::{Exchange, ReadOptions};
use stepgraph_loaders::population::{Population, Schemas};

static SAMPLE: LazyLock<Exchange> = LazyLock::new(|| {
    let bytes = include_bytes!("../seeds/pump.stp");
    Exchange::read("pump.stp", bytes, &ReadOptions::default()).expect("the seed is valid")
});

libfuzzer_sys::fuzz_target!(|text: &str| {
    let Ok(modules) = Modules::with(&[("fuzz.rules", text)]) else { return };
    let population = Population::new(&SAMPLE, Schemas::new(modules.arm(), modules.mim()));
    let settings = Settings { base: "http://example.com/".into(), ..Settings::default() };
    Layer::new(mapping::read(&population, &modules), &modules, &settings).emit(&mut drop);
});
