//! Runs a program, and takes its time and its peak memory.

use crate::report::{Figure, Unit};
use anyhow::{Context, Result, ensure};
use std::fmt::Debug;
use std::path::Path;
use std::process::{Command, Stdio};
use std::sync::LazyLock;
use std::time::Instant;

static HAS_GNU_TIME: LazyLock<bool> = LazyLock::new(|| {
    Command::new("time").args(["-f", "%M", "true"]).output().is_ok_and(|it| it.status.success())
});

/// One run of a program.
#[derive(Clone)]
pub struct Run {
    pub seconds: f64,
    /// Resident bytes, if GNU time is installed.
    pub peak: Option<f64>,
    pub printed: String,
}

impl Run {
    /// Runs the command to its end, which must be a good one.
    pub fn of(command: &Command) -> Result<Self> {
        let mut timed = Command::new(command.get_program());
        if *HAS_GNU_TIME {
            timed = Command::new("time");
            timed.args(["-f", "\n%M"]).arg(command.get_program());
        }
        timed.args(command.get_args()).stdin(Stdio::null());
        let start = Instant::now();
        let output = timed.output().with_context(|| format!("cannot start {command:?}"))?;
        let seconds = start.elapsed().as_secs_f64();
        let errors = String::from_utf8_lossy(&output.stderr);
        ensure!(output.status.success(), "{command:?} failed: {}", errors.trim());
        let last_line = errors.lines().last().filter(|_| *HAS_GNU_TIME);
        let peak = last_line.and_then(|line| line.parse::<f64>().ok()).map(|kib| kib * 1024.0);
        Ok(Self { seconds, peak, printed: String::from_utf8(output.stdout)? })
    }

    /// Runs a program that prints a count and its own time. The count must be the one expected.
    pub fn self_timed(command: &Command, expected: usize) -> Result<Self> {
        let run = Self::of(command)?;
        let words = run.printed.trim().split_once(' ');
        let (count, seconds) = words.with_context(|| format!("{command:?} gave no count"))?;
        agree(&format!("the count of {command:?}"), &count.parse()?, &expected)?;
        Ok(Self { seconds: seconds.parse()?, ..run })
    }

    /// Both, one after the other, with what the second printed.
    pub fn then(self, next: Self) -> Self {
        let peak = self.peak.zip(next.peak).map(|(one, other)| one.max(other));
        Self { seconds: self.seconds + next.seconds, peak, ..next }
    }

    /// The sum of a field over the lines that `stepgraph load --json` printed.
    pub fn total(&self, field: &str) -> Result<usize> {
        let value = |line| {
            let file: serde_json::Value = serde_json::from_str(line)?;
            Ok(file[field].as_u64().with_context(|| format!("no {field} in {line}"))? as usize)
        };
        self.printed.lines().map(value).sum()
    }
}

/// Runs SQL in DuckDB's own command, which prints CSV.
pub fn duckdb(database: &Path, sql: &str) -> Result<Run> {
    Run::of(Command::new("duckdb").arg("-csv").arg(database).args(["-c", sql]))
}

pub fn agree<T: PartialEq + Debug>(what: &str, found: &T, expected: &T) -> Result<()> {
    ensure!(found == expected, "{what} is {found:?}, and should be {expected:?}");
    Ok(())
}

pub fn median(values: impl IntoIterator<Item = f64>) -> f64 {
    let mut sorted: Vec<f64> = values.into_iter().collect();
    sorted.sort_by(f64::total_cmp);
    match sorted.len() {
        0 => f64::NAN,
        count => f64::midpoint(sorted[(count - 1) / 2], sorted[count / 2]),
    }
}

/// The median time and the greatest peak.
pub fn summary(runs: &[Run]) -> Figure {
    let peak = runs.iter().filter_map(|run| run.peak).max_by(f64::total_cmp);
    Figure { peak, ..Figure::new(median(runs.iter().map(|run| run.seconds)), Unit::Seconds) }
}

/// Runs the jobs in turn, so that a change in the machine's load touches them all alike.
pub fn in_turn<const N: usize>(
    rounds: usize,
    jobs: [&dyn Fn() -> Result<Run>; N],
) -> Result<[Figure; N]> {
    let mut runs = [const { Vec::new() }; N];
    for _ in 0..rounds {
        for (job, runs) in jobs.iter().zip(&mut runs) {
            runs.push(job()?);
        }
    }
    Ok(runs.map(|runs| summary(&runs)))
}

#[cfg(test)]
mod tests {
    use super::median;

    #[test]
    fn the_median_of_an_even_count_lies_between_the_middle_two() {
        assert_eq!(median([9.0, 1.0, 2.0]), 2.0);
        assert_eq!(median([9.0, 1.0, 2.0, 4.0]), 3.0);
    }
}
