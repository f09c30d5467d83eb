//! A store on another server: sent by the Graph Store Protocol, asked by the SPARQL Protocol.

mod authentication;
mod census;
mod connection;
mod count;
mod credentials;
mod discovery;
mod endpoint;
mod graph_store;
mod json;
mod logs;
mod manifest;
mod ownership;
mod protocol;
mod proxy;
mod push;
mod seal;
mod select;
mod sent;
mod server;
mod sorter;
mod survey;
mod transfer;
mod trouble;
mod upload;
mod virtuoso;

pub use connection::RemoteOptions;
pub use credentials::Credentials;
pub use endpoint::Endpoint;
pub use push::{Push, PushReport};
