//! The history at the top of an item's page, with the form that narrows it.

use super::sections::{History, NARROWING};
use crate::data::{Data, Kind};
use crate::html::period_form;
use crate::http::{Call, Failure, query_string};
use maud::{Markup, html};
use oxrdf::NamedNode;
use stepgraph_queries::Error;

const ROWS_SHOWN: usize = 50;

/// `None` for a design that has no history of its own.
pub(crate) fn live(
    call: &Call,
    data: &Data,
    item: &NamedNode,
    kind: Kind,
) -> Result<Option<Markup>, Failure> {
    let arguments = call.params.filled(&NARROWING);
    let form = period_form(&arguments, true);
    let history = match History::read(data, item, &arguments) {
        Ok(Some(history)) if kind == Kind::Individual || history.has_content() => history,
        Ok(_) => return Ok(None),
        Err(Error::Store(error)) => return Err(error.into()),
        Err(other) => return Ok(Some(html! { p.problem role="alert" { (other) } (form) })),
    };
    let query = query_string([("product", item.as_str())].into_iter().chain(arguments.clone()));
    let address = |path: &str| call.links.to(&format!("{path}{query}"));
    Ok(Some(html! {
        (history.verdicts(&call.links))
        @if history.story.window.is_some() || !arguments.is_empty() {
            section {
                div.bar {
                    (form)
                    div.actions {
                        a.button href=(address("questions/excursions")) { "Excursions" }
                        a.button href=(address("report")) { "Report" }
                    }
                }
                (history.timeline(&call.links))
            }
            (history.tables(&call.links, ROWS_SHOWN))
        }
    }))
}
