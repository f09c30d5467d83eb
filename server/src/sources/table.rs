//! Ties the names in an uploaded table to what the store already has, as `import` does.

use crate::http::{Call, Failure};
use axum::http::StatusCode;
use serde::Deserialize;
use stepgraph_loaders::source::{Options, Refusal};
use stepgraph_loaders::tables;
use stepgraph_queries::select;

/// Completes the options of a table, and gives what is worth telling about it.
pub(super) fn join(
    call: &Call,
    (name, bytes): (&str, &[u8]),
    options: &mut Options,
    replace: bool,
) -> Result<Vec<String>, Failure> {
    let Some(table) = &mut options.table else { return Ok(Vec::new()) };
    // The same upload again must change nothing, though its names may by now mean other things.
    let stored = call.repository()?.sources()?.into_iter().find(|it| !replace && it.name == name);
    let stored = stored.and_then(|source| Options::deserialize(source.options).ok()?.table);
    if let Some(stored) = stored.filter(|stored| stored.has_same_flags(table)) {
        *table = stored;
        return Ok(Vec::new());
    }
    let select = |text: &str| {
        let rows = select(call.sparql, text, &[], call.cancel)?;
        Ok(rows.iter().map(|row| row.values().to_vec()).collect())
    };
    let (base, namespace) = (call.links.base(), options.namespace.as_deref());
    let store = tables::Store { base, namespace, select: &select };
    let parsed = tables::parse(name, bytes, table, &tables::Watch::NONE);
    match parsed.map_err(tables::JoinError::Refused).and_then(|it| tables::join(it, table, &store))
    {
        Ok(tables::Table { report, .. }) => {
            Ok(report.warnings.into_iter().map(|it| it.message).chain(report.notes).collect())
        }
        Err(tables::JoinError::Store(cause)) => {
            Err(Failure::new(StatusCode::INTERNAL_SERVER_ERROR, cause.to_string()))
        }
        Err(tables::JoinError::Refused(errors)) => {
            Err(Failure::new(StatusCode::UNPROCESSABLE_ENTITY, Refusal::from(errors).message))
        }
    }
}
