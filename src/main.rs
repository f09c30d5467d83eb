//! The `stepgraph` command: flags in, output out.

mod cli;
mod commands;
mod context;

use clap::Parser;
use std::io;
use std::process::ExitCode;
use stepgraph_store::query::Metered;

// Oxigraph frees RocksDB's error messages with Rust's allocator, so that must be C's as well.
// Only on Linux can mimalloc be relied on to take the place of both.
#[cfg(target_os = "linux")]
use mimalloc::MiMalloc as Allocator;
#[cfg(not(target_os = "linux"))]
use std::alloc::System as Allocator;

#[global_allocator]
static ALLOCATOR: Metered<Allocator> = Metered(Allocator);

fn main() -> ExitCode {
    match cli::Cli::parse().run() {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) if is_broken_pipe(&error) => ExitCode::SUCCESS,
        Err(error) => match error.downcast::<clap::Error>() {
            Ok(usage) => usage.exit(),
            Err(error) => {
                eprintln!("error: {error:#}");
                ExitCode::FAILURE
            }
        },
    }
}

/// A reader such as `head` that has seen enough is not a failure.
fn is_broken_pipe(error: &anyhow::Error) -> bool {
    error
        .chain()
        .filter_map(|cause| cause.downcast_ref::<io::Error>())
        .any(|cause| cause.kind() == io::ErrorKind::BrokenPipe)
}
