//! The figures of a run, and the table of them.

use serde::{Deserialize, Serialize};
use std::{fmt, fs, thread};

#[derive(Serialize, Deserialize)]
pub struct Report {
    machine: String,
    quick: bool,
    pub lines: Vec<Line>,
}

/// One comparison. Less is better in every figure that has a target.
#[derive(Serialize, Deserialize)]
pub struct Line {
    pub work: String,
    pub ours: Figure,
    pub baseline: Option<(String, Figure)>,
    /// The most that ours may be, as a multiple of the baseline.
    pub most_ratio: Option<f64>,
    /// The most that ours may be, in its own unit.
    pub most: Option<f64>,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Figure {
    pub value: f64,
    pub unit: Unit,
    /// Resident bytes.
    pub peak: Option<f64>,
    /// The work was stopped at this value.
    pub cut_off: bool,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
pub enum Unit {
    Seconds,
    Bytes,
    Count,
}

impl Figure {
    pub fn new(value: f64, unit: Unit) -> Self {
        Self { value, unit, peak: None, cut_off: false }
    }
}

impl Line {
    pub fn new(work: impl Into<String>, ours: Figure) -> Self {
        Self { work: work.into(), ours, baseline: None, most_ratio: None, most: None }
    }

    /// The peak memory of some work, if it was measured.
    pub fn peak(work: &str, time: Figure) -> Option<Self> {
        Some(Self::new(format!("Peak memory of {work}"), Figure::new(time.peak?, Unit::Bytes)))
    }

    pub fn against(self, name: &str, baseline: Figure) -> Self {
        Self { baseline: Some((name.into(), baseline)), ..self }
    }

    pub fn ratio_at_most(self, ratio: f64) -> Self {
        Self { most_ratio: Some(ratio), ..self }
    }

    pub fn at_most(self, value: f64) -> Self {
        Self { most: Some(value), ..self }
    }

    fn ratio(&self) -> Option<f64> {
        self.baseline.as_ref().map(|(_, baseline)| self.ours.value / baseline.value)
    }

    /// Ours as a multiple of the stricter target: above 1 is a miss.
    pub fn share_of_target(&self) -> Option<f64> {
        let relative = self.ratio().zip(self.most_ratio).map(|(ratio, most)| ratio / most);
        let absolute = self.most.map(|most| self.ours.value / most);
        relative.into_iter().chain(absolute).max_by(f64::total_cmp)
    }

    fn cells(&self) -> [String; 7] {
        let (name, baseline) = self.baseline.clone().unzip();
        let limit = self.most.map(|most| Figure::new(most, self.ours.unit).to_string());
        let targets: Vec<String> =
            self.most_ratio.map(|most| most.to_string()).into_iter().chain(limit).collect();
        let verdict = |share: f64| match share <= 1.0 {
            true => "met".to_owned(),
            false => format!("missed: {} times the target", digits(share)),
        };
        let below = if baseline.is_some_and(|figure| figure.cut_off) { "< " } else { "" };
        [
            self.work.clone(),
            self.ours.to_string(),
            name.unwrap_or_default(),
            baseline.map(|figure| figure.to_string()).unwrap_or_default(),
            self.ratio().map(|ratio| format!("{below}{}", digits(ratio))).unwrap_or_default(),
            targets.join(" and "),
            self.share_of_target().map(verdict).unwrap_or_default(),
        ]
    }
}

/// Three significant digits, and all before the point.
pub fn digits(value: f64) -> String {
    let decimals = (2.0 - value.abs().log10().floor()).clamp(0.0, 6.0) as usize;
    format!("{value:.decimals$}")
}

impl fmt::Display for Figure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (value, symbol) = match (self.unit, self.value) {
            (Unit::Seconds, ..1.0) => (self.value * 1e3, " ms"),
            (Unit::Seconds, _) => (self.value, " s"),
            (Unit::Bytes, ..1e6) => (self.value, " B"),
            (Unit::Bytes, _) => (self.value / 1e6, " MB"),
            (Unit::Count, _) => (self.value, ""),
        };
        write!(f, "{}{}{symbol}", if self.cut_off { "> " } else { "" }, digits(value))?;
        self.peak.map_or(Ok(()), |peak| write!(f, " ({})", Self::new(peak, Unit::Bytes)))
    }
}

impl Report {
    pub fn new(quick: bool) -> Self {
        let cpus = fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
        let model = cpus.lines().find_map(|line| line.strip_prefix("model name")?.split_once(": "));
        let model = model.map_or(std::env::consts::ARCH, |(_, name)| name);
        let cores = thread::available_parallelism().map_or(1, usize::from);
        Self { machine: format!("{cores} cores of {model}"), quick, lines: Vec::new() }
    }
}

/// A Markdown table.
impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let scale = if self.quick { " Quick scale: the targets do not apply." } else { "" };
        writeln!(f, "Medians on {}, with peak memory in brackets.{scale}\n", self.machine)?;
        let head = ["Work", "stepgraph", "Baseline", "Its figure", "Ratio", "At most", "Target"];
        let mut rows = vec![head.map(String::from), head.map(|_| "---".to_owned())];
        rows.extend(self.lines.iter().map(Line::cells));
        let width = |at: usize| rows.iter().map(|row| row[at].chars().count()).max().unwrap_or(0);
        for row in &rows {
            for (at, cell) in row.iter().enumerate() {
                write!(f, "| {cell:0$} ", width(at))?;
            }
            writeln!(f, "|")?;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_line_is_judged_by_its_stricter_target() {
        let seconds = |value| Figure::new(value, Unit::Seconds);
        let line = Line::new("bom", seconds(0.03)).against("peer", seconds(1.5)).ratio_at_most(0.1);
        assert_eq!(line.cells(), ["bom", "30.0 ms", "peer", "1.50 s", "0.0200", "0.1", "met"]);
        assert_eq!(line.at_most(0.02).cells()[6], "missed: 1.50 times the target");
    }
}
