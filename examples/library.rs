//! Loads a STEP file, imports limits and a logger's file, and prints the exceedances.

use stepgraph::{Error, Format, Repository};

/// Run it from the top of the repository.
pub fn main() -> Result<(), Error> {
    // `Repository::open("folder")` would keep the data.
    let repository = Repository::in_memory()?;
    repository.load("examples/fleet.stp", &[])?;
    repository.import("limits", "examples/limits.csv", &[])?;
    let options = [
        ("environment", "SHIP-4711"),
        ("definition", "COLD-CHAIN"),
        ("timezone", "Europe/Amsterdam"),
        ("column", "Temp=temperature"),
    ];
    repository.import("readings", "examples/logger.csv", &options)?;

    let answer = repository.ask("exceedances", &[("environment", "SHIP-4711")])?;
    answer.notes.iter().for_each(|note| eprintln!("note: {note}"));
    Ok(answer.without_iris().write(Format::Table, std::io::stdout())?)
}
