//! The way of a request: guards, a worker thread, and a reply that is whole or visibly not.

pub(crate) mod accept;
mod body;
mod call;
pub(crate) mod conditions;
mod failure;
pub(crate) mod guard;
mod handle;
pub(crate) mod log;
mod params;
mod reply;
mod sink;
pub(crate) mod work;

pub(crate) use call::{Call, Incoming};
pub(crate) use failure::Failure;
pub(crate) use handle::{NOTE, router};
pub(crate) use params::{Params, query_string};
pub(crate) use reply::Reply;
pub(crate) use sink::Sink;

/// What a handler gives.
pub(crate) type Answered<'a> = Result<Reply<'a>, Failure>;
