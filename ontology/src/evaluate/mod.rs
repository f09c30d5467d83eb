//! Evaluates a schema's rules on instances (ISO 10303-11).
//!
//! A rule is broken only when it is FALSE. Whatever keeps it from a result, be it the schema, the
//! file or a limit, is reported by itself, and never becomes `?`: that would make the rule pass.

mod aggregates;
mod assignment;
mod builtins;
mod check;
mod compare;
mod conform;
mod domain;
mod entities;
mod expression;
mod instances;
mod layout;
mod machine;
mod operators;
mod report;
mod statements;
mod text;
mod type_names;
mod users;
mod value;

pub use check::check;
pub use instances::Instances;
pub use machine::STACK_BYTES;
pub use report::{Finding, Report, RuleKind};
pub use value::Value;
