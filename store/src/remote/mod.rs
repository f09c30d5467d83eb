//! A store on another server: sent by the Graph Store Protocol, asked by the SPARQL Protocol.

mod connection;
mod credentials;
mod discovery;
mod endpoint;
mod graph_store;
mod manifest;
mod ownership;
mod push;
mod select;
mod sent;
mod upload;
mod virtuoso;

pub use connection::RemoteOptions;
pub use credentials::Credentials;
pub use endpoint::Endpoint;
pub use push::{Push, PushReport};
