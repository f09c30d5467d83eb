//! The SPARQL endpoint, linked data and pages of stepgraph.
//!
//! [`Server`] serves a store or a remote endpoint. [`publish()`] writes histories and environments as
//! a site that needs no server.

mod app;
mod chart;
mod data;
mod html;
mod http;
mod local;
mod openapi;
mod pages;
mod protocol;
mod publish;
mod questions;
mod report;
mod routes;
mod server;
mod settings;
mod sources;
mod timeline;

pub use publish::{PublishError, Published, publish};
pub use server::Server;
pub use settings::{Limits, Settings};
#[doc(hidden)]
pub use {
    publish::publish_and_warn,
    report::{Report, ReportError},
};
