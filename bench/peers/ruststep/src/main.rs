//! Parses a Part 21 file with ruststep. Prints the number of instances and the seconds it took.

use std::error::Error;
use std::time::Instant;

/// The allocator that stepgraph has, so that it is the parsers that are compared.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> Result<(), Box<dyn Error>> {
    let text = std::fs::read_to_string(std::env::args_os().nth(1).ok_or("give a file")?)?;
    let start = Instant::now();
    let exchange = ruststep::parser::parse(&text)?;
    let seconds = start.elapsed().as_secs_f64();
    let count: usize = exchange.data.iter().map(|section| section.entities.len()).sum();
    println!("{count} {seconds}");
    // Freeing the tree is no part of parsing.
    std::mem::forget(exchange);
    Ok(())
}
