//! Any bytes are refused, or can be bound, checked, written and read again to the same instances.
#![no_main]

use stepgraph_loaders::part21::{Exchange, ReadOptions};
use stepgraph_loaders::population::{Population, Schemas};
use stepgraph_loaders::validation;
use stepgraph_ontology::builtin;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let options = ReadOptions { skip_invalid: bytes.len().is_multiple_of(2), encoding: None };
    let Ok(exchange) = Exchange::read("fuzz.stp", bytes, &options) else { return };
    validation::structure(&Population::new(
        &exchange,
        Schemas::new(builtin::arm(), builtin::mim()),
    ));

    let mut written = Vec::new();
    exchange.write(&mut written).expect("a vector takes any bytes");
    let again = Exchange::read("again.stp", &written, &ReadOptions::default());
    assert!(exchange.instances().eq(again.expect("what is written reads").instances()));
});
