//! What lets the exports of many CAD systems share a store. docs/cad.md gives the rules.

mod accounts;
mod claims;
mod designs;
mod triples;

pub(super) use claims::Claims;
pub(super) use designs::made_up_products;
pub(super) use triples::{describe, describe_source};
