//! Values for a question's parameter.

use crate::data::{Entry, Kind as Listed};
use crate::http::{Answered, Call, Failure, Reply};
use serde::Serialize;
use stepgraph_queries::{Kind, suggest};

const MOST: usize = 50;

#[derive(Serialize)]
pub(super) struct Suggestion {
    pub value: String,
    pub label: String,
}

pub(crate) fn suggestions<'a>(call: &'a Call) -> Answered<'a> {
    let kind = call.params.get("kind")?.and_then(Kind::from_name);
    let kind = kind.ok_or_else(|| Failure::bad_request("'kind' must be a kind of parameter"))?;
    Ok(Reply::json(&find(call, kind, call.params.get("q")?.unwrap_or_default())?))
}

pub(super) fn is_suggested(kind: Kind) -> bool {
    !matches!(kind, Kind::Time | Kind::Number | Kind::Text | Kind::Iri | Kind::Switch)
}

/// The kinds that the directory lists, which answers without asking the store.
pub(super) fn listed(kind: Kind) -> Option<&'static [Listed]> {
    Some(match kind {
        Kind::Product => &[Listed::Design, Listed::Individual],
        Kind::Environment => &[Listed::Environment],
        Kind::Class => &[Listed::Class],
        Kind::Location => &[Listed::Location],
        Kind::Material => &[Listed::Material],
        _ => return None,
    })
}

pub(super) fn find(call: &Call, kind: Kind, typed: &str) -> Result<Vec<Suggestion>, Failure> {
    let Some(kinds) = listed(kind) else {
        let values = suggest(call.sparql, kind, typed, MOST, call.cancel)?;
        return Ok(values
            .into_iter()
            .map(|value| Suggestion { value, label: String::new() })
            .collect());
    };
    let suggestion = |entry: &Entry| {
        let label = entry.other_name().unwrap_or_default().to_owned();
        Suggestion { value: entry.shown().to_owned(), label }
    };
    Ok(call.directory()?.search(kinds, typed).into_iter().take(MOST).map(suggestion).collect())
}
