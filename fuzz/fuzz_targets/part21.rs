//! Any bytes are refused, or can be checked, mapped and stated, and be written and read again to
//! the same instances.
#![no_main]

use stepgraph_loaders::part21::{Exchange, ReadOptions};
use stepgraph_loaders::source::{self, Options};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut options = Options::default();
    options.skip_invalid = bytes.len().is_multiple_of(2);
    let Ok(exchange) = source::read("fuzz.stp", bytes, &options) else { return };

    let mut written = Vec::new();
    exchange.write(&mut written).expect("a vector takes any bytes");
    let again = Exchange::read("again.stp", &written, &ReadOptions::default());
    assert!(exchange.instances().eq(again.expect("what is written reads").instances()));

    let prepared = source::prepare("fuzz.stp", bytes, &options, &[], "http://example.com/");
    prepared.expect("what reads loads").emit(&mut drop);
});
