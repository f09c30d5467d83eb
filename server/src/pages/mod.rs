//! The pages for people.

pub(crate) mod editor;
pub(crate) mod environment;
pub(crate) mod fleet;
pub(crate) mod item;
pub(crate) mod lists;
pub(crate) mod overview;
mod panels;
pub(crate) mod record;
pub(crate) mod search;
pub(crate) mod trees;
pub(crate) mod vocabulary;
