//! Reads the CSV that programs answer with.

use anyhow::{Context, Result, ensure};
use std::collections::BTreeSet;

/// The distinct rows in those columns, with numbers in one spelling. There must be some.
pub fn rows(csv: &str, columns: &[&str]) -> Result<BTreeSet<Vec<String>>> {
    let mut reader = csv::Reader::from_reader(csv.as_bytes());
    let header = reader.headers()?.clone();
    let place = |name: &&str| {
        header.iter().position(|own| own == *name).with_context(|| format!("no column {name}"))
    };
    let places = columns.iter().map(place).collect::<Result<Vec<_>>>()?;
    let spelled = |cell: &str| cell.parse().map_or(cell.into(), |number: f64| number.to_string());
    let row = |record: csv::StringRecord| places.iter().map(|&at| spelled(&record[at])).collect();
    let rows: BTreeSet<_> = reader.records().map(|one| one.map(row)).collect::<Result<_, _>>()?;
    ensure!(!rows.is_empty(), "the answer is empty");
    Ok(rows)
}
