//! Measures a query's text without parsing it.

use super::{Limits, QueryError};

pub(super) fn check(text: &str, limits: &Limits) -> Result<(), QueryError> {
    if text.len() > limits.bytes {
        return Err(QueryError::TooLong(limits.bytes));
    }
    Ok(())
}
