//! The parts that pages are made of. Every text goes through maud, which escapes it.

mod answers;
pub(crate) mod assets;
mod layout;
mod links;
mod parts;
mod statements;
pub(crate) mod verdicts;

pub(crate) use answers::answer_table;
pub(crate) use layout::{Page, Section, error_page};
pub(crate) use links::Links;
pub(crate) use parts::{count, counted, empty, facts, pager, period_form, section, table, time};
pub(crate) use statements::{Labels, incoming_table, outgoing_table, term, thing};
