//! The `stepgraph` command: flags in, output out.

mod cli;
mod commands;
mod context;
mod report;
mod verdict;

use clap::Parser;
use std::process::ExitCode;
use stepgraph::{Error, Spelling};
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
        Err(error) if report::is_broken_pipe(&error) => ExitCode::SUCCESS,
        Err(error) => {
            if let Some(usage) = error.downcast_ref::<clap::Error>() {
                usage.exit();
            } else if let Some(report::ExitStatus(status)) = error.downcast_ref() {
                return ExitCode::from(*status);
            }
            eprintln!("error: {}", Spelling::Flag.apply(&format!("{error:#}")));
            let is_usage = matches!(error.downcast_ref(), Some(Error::Parameter { .. }));
            ExitCode::from(if is_usage { 2 } else { 1 })
        }
    }
}
