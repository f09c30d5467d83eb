//! The rows of `compliance`, gathered by item, the worst first.

use stepgraph_queries::{Answer, Cell, natural_order};
pub(crate) use stepgraph_series::history::Verdict;

/// One property of an item, judged against one definition.
pub(crate) struct Finding {
    pub verdict: Verdict,
    pub property: String,
    pub definition: String,
    pub definition_iri: String,
    pub version: String,
    pub seconds_outside: f64,
    pub seconds_unknown: f64,
    pub reason: String,
}

impl Finding {
    fn worst_first(&self, other: &Self) -> std::cmp::Ordering {
        (self.verdict.cmp(&other.verdict))
            .then(other.seconds_outside.total_cmp(&self.seconds_outside))
            .then(other.seconds_unknown.total_cmp(&self.seconds_unknown))
    }
}

pub(crate) struct Judged {
    pub id: String,
    pub iri: String,
    pub worst: Finding,
    pub others: Vec<Finding>,
}

impl Judged {
    pub fn findings(&self) -> impl Iterator<Item = &Finding> {
        [&self.worst].into_iter().chain(&self.others)
    }
}

#[derive(Default)]
pub(crate) struct Verdicts {
    pub items: Vec<Judged>,
    pub notes: Vec<String>,
}

impl Verdicts {
    pub fn of(compliance: &Answer) -> Self {
        let mut by_item = std::collections::BTreeMap::<_, Vec<_>>::new();
        for row in &compliance.rows {
            let cell = |name: &str| {
                let at = compliance.columns.iter().position(|column| column.name == name);
                at.map_or(&Cell::Empty, |at| &row[at])
            };
            let text = |name| cell(name).to_string();
            let seconds = |name| match *cell(name) {
                Cell::Number(seconds) => seconds,
                Cell::Integer(seconds) => seconds as f64,
                _ => 0.0,
            };
            by_item.entry((text("item_iri"), text("item"))).or_default().push(Finding {
                verdict: Verdict::from_name(&text("verdict")).unwrap_or(Verdict::Unchecked),
                property: text("property"),
                definition: text("definition"),
                definition_iri: text("definition_iri"),
                version: text("definition_version"),
                seconds_outside: seconds("seconds_outside"),
                seconds_unknown: seconds("seconds_unknown"),
                reason: text("reason"),
            });
        }
        let items = by_item.into_iter().map(|((iri, id), mut others)| {
            others.sort_by(Finding::worst_first);
            Judged { id, iri, worst: others.remove(0), others }
        });
        let mut items: Vec<_> = items.collect();
        items.sort_by(|a, b| {
            a.worst.worst_first(&b.worst).then_with(|| natural_order(&a.id, &b.id))
        });
        Self { items, notes: compliance.notes.clone() }
    }

    /// The items whose worst verdict is this.
    pub fn count(&self, verdict: Verdict) -> usize {
        self.items.iter().filter(|item| item.worst.verdict == verdict).count()
    }
}
