//! What the server's page, a published page and a report all say of an item.

use super::tables;
use crate::data::{Data, Judged, Verdicts};
use crate::html::{Links, time, verdicts};
use crate::timeline;
use maud::{Markup, html};
use oxrdf::NamedNode;
use stepgraph_queries::Error;
use stepgraph_queries::story::{self, Story};

/// The parameters of `compliance` that narrow the history of a given item.
pub(crate) const NARROWING: [&str; 4] = ["from", "to", "property", "max-gap"];

pub(crate) struct History {
    pub story: Story,
    pub judged: Judged,
    /// What the arguments leave out, in words.
    narrowed: Vec<String>,
}

impl History {
    /// `None` for what is no item, such as a design that has only individuals.
    pub fn read(
        data: &Data,
        item: &NamedNode,
        arguments: &[(&str, &str)],
    ) -> Result<Option<Self>, Error> {
        let Some(story) = story::of(&*data.state, item, arguments, data.cancel)? else {
            return Ok(None);
        };
        let given = |name| arguments.iter().find(|it| it.0 == name).map(|it| it.1);
        let narrowed = [
            given("from").or(given("to")).map(|_| "Only this period is judged.".to_owned()),
            given("property").map(|name| format!("Only {name} is judged.")),
            given("max-gap").map(|gap| format!("Gaps of up to {gap} do not count as unknown.")),
        ];
        let narrowed = narrowed.into_iter().flatten().collect();
        let judged = Verdicts::of(&story.compliance).items.pop();
        Ok(judged.map(|judged| Self { story, judged, narrowed }))
    }

    /// Whether there are readings or limits to speak of.
    pub fn has_content(&self) -> bool {
        !self.story.tracks.is_empty() || !self.judged.worst.definition.is_empty()
    }

    pub fn verdicts(&self, links: &Links) -> Markup {
        let verdict = self.judged.worst.verdict;
        html! {
            section.verdict.(verdict.name()) {
                header {
                    h2 { (verdicts::headline(verdict)) }
                    p {
                        @if let Some(window) = self.story.window {
                            "From " (time(window.from)) " to " (time(window.to)) " UTC. "
                        }
                        (self.narrowed.join(" "))
                    }
                }
                (verdicts::of_item(links, &self.judged))
                @for note in &self.story.compliance.notes { p.note { (note) } }
            }
        }
    }

    pub fn timeline(&self, links: &Links) -> Markup {
        timeline::figure(links, &self.story, &self.judged)
    }

    pub fn picture(&self, links: &Links) -> String {
        let remarks = [&self.narrowed[..], &self.story.compliance.notes].concat();
        timeline::picture(links, &self.story, &self.judged, &remarks)
    }

    /// The excursions, then the other tables folded away.
    pub fn tables(&self, links: &Links, most_rows: usize) -> Markup {
        html! {
            @for (title, table) in tables::excursions(links, &self.story, most_rows) {
                section { h2 { (title) } (table) }
            }
            @for (title, table) in tables::others(links, &self.story, most_rows) {
                details.history { summary { (title) } (table) }
            }
        }
    }
}
