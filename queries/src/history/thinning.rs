//! Fewer holds that draw the same picture, with every peak kept.

use stepgraph_series::history::{Level, Micros, Span};

/// Between half as many runs and this many are kept, beside one for each stretch.
const MOST_RUNS: usize = 3000;

/// The holds of some successive readings.
pub(super) struct Run<'a> {
    pub span: Span,
    pub least: Level<'a>,
    pub greatest: Level<'a>,
}

/// Runs grow only as long as their number demands. A fixed share of the window would leave little
/// of a week's log in a life of years.
#[derive(Default)]
pub(super) struct Thinned<'a> {
    /// The runs of each stretch.
    pub stretches: Vec<Vec<Run<'a>>>,
    count: usize,
    longest: Micros,
}

impl<'a> Thinned<'a> {
    pub fn begin_stretch(&mut self) {
        self.stretches.push(Vec::new());
    }

    pub fn push(&mut self, span: Span, level: Level<'a>) {
        let Some(runs) = self.stretches.last_mut() else { return };
        let run = Run { span, least: level.clone(), greatest: level };
        if runs.last_mut().is_some_and(|last| last.absorb(&run, self.longest)) {
            return;
        }
        runs.push(run);
        self.count += 1;
        while self.count > MOST_RUNS + self.stretches.len() {
            self.longest = self.longest.saturating_mul(2).max(1);
            for runs in &mut self.stretches {
                runs.dedup_by(|next, last| last.absorb(next, self.longest));
            }
            self.count = self.stretches.iter().map(Vec::len).sum();
        }
    }
}

impl Run<'_> {
    /// Takes the next run in, unless the two would be longer than `longest`.
    fn absorb(&mut self, next: &Self, longest: Micros) -> bool {
        let span = self.span.hull(next.span);
        if span.length() > longest {
            return false;
        }
        self.span = span;
        if next.least.in_si() < self.least.in_si() {
            self.least = next.least.clone();
        }
        if next.greatest.in_si() > self.greatest.in_si() {
            self.greatest = next.greatest.clone();
        }
        true
    }
}
