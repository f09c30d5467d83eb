//! Where a command finds its data.

#[derive(clap::Args)]
pub struct Context {}
