//! A field for each option that the reader has asked for, and for those that are answered already.

use crate::http::Params;
use maud::{Markup, html};
use std::collections::BTreeMap;
use stepgraph_loaders::hint;
use stepgraph_repository::Receipt;

/// The page always has fields for these, or they are not the reader's to ask for.
const NOT_ASKED: [&str; 9] = [
    "kind",
    "environment",
    "product",
    "definition",
    "replace",
    "dry-run",
    "name",
    "schema",
    "module",
];
const REPEATED: [&str; 5] = ["column", "ignore", "missing", "measured", "set"];

/// An option's label, and values that it may have whatever the message suggests.
fn wording(option: &str) -> (&str, &'static [&'static str]) {
    match option {
        "timezone" => ("Time zone of the clock", &["UTC"]),
        "date-order" => ("Order of day, month and year", &["dmy", "mdy", "ymd"]),
        "repeated-hour" => ("The hour that occurs twice", &["earlier", "later", "in-order"]),
        "decimal" => ("Decimal mark", &["point", "comma"]),
        "column" => ("What a column holds", &[]),
        "time-column" => ("Column of the times", &[]),
        "ignore" => ("Column to leave out", &[]),
        "missing" => ("Text that means no value", &[]),
        "measured" => ("Number that was really measured", &[]),
        "start" => ("When the log began", &[]),
        "set" => ("Value for all rows", &[]),
        "header-row" => ("Row of the header", &[]),
        "skip-invalid" => ("Leave out bad cells and rows", &[]),
        "unit" => ("Unit of the values", &[]),
        "sheet" => ("Sheet", &[]),
        "encoding" => ("Encoding", &[]),
        other => (other, &[]),
    }
}

/// A message, with each suggested value as it is to be typed into its field.
pub(super) fn worded(message: &str) -> String {
    hint::spell(message, |option, value| match value {
        Some(value) => format!("{option} “{}”", value.trim_matches('\'')),
        None => format!("“{option}”"),
    })
}

pub(super) fn render(receipts: &[Receipt], fields: &Params) -> Markup {
    // For each option that a message names, the values that it suggests.
    let mut asked = BTreeMap::<String, Vec<String>>::new();
    let mut wanted = None;
    for receipt in receipts {
        let said = receipt
            .table
            .iter()
            .flat_map(|it| it.warnings.iter().map(|it| &it.message).chain(&it.notes));
        for message in receipt.error.iter().chain(said) {
            hint::spell(message, |option, value| {
                if receipt.error.is_some() {
                    wanted.get_or_insert(option.to_owned());
                }
                let values = asked.entry(option.to_owned()).or_default();
                let value = value.map(|it| it.trim_matches('\'').to_owned());
                values.extend(value.filter(|it| !values.contains(it)));
                String::new()
            });
        }
    }
    let mut options: Vec<&str> =
        fields.iter().map(|(name, _)| name).chain(asked.keys().map(|it| &**it)).collect();
    // Until the environment is given, the reader has not looked far enough to ask for more.
    options.retain(|option| wanted.as_deref() != Some("environment") || fields.has(option));
    options.retain(|option| !NOT_ASKED.contains(option));
    options.sort_unstable();
    options.dedup();
    let is_needed = receipts.iter().any(|receipt| receipt.error.is_some());
    html! {
        @if let Some(wanted) = wanted { span data-wanted=(wanted) {} }
        @if !options.is_empty() {
            h3 { @if is_needed { "What the files do not say" } @else { "How they are read" } }
            div.fields {
                @for option in options { (field(option, asked.get(option), fields)) }
            }
            div.actions { button.primary[is_needed] { "Look again" } }
        }
    }
}

fn field(option: &str, suggested: Option<&Vec<String>>, fields: &Params) -> Markup {
    let (label, usual) = wording(option);
    let mut values: Vec<&str> = fields.all(option).collect();
    if option == "skip-invalid" {
        return html! { label { input type="checkbox" name=(option) value="true" checked[!values.is_empty()]; " " (label) } };
    } else if values.is_empty() || (suggested.is_some() && REPEATED.contains(&option)) {
        values.push("");
    }
    let mut choices: Vec<&str> = suggested.into_iter().flatten().map(|it| &**it).collect();
    choices.extend(usual.iter().filter(|it| !choices.contains(it)).collect::<Vec<_>>());
    let list = format!("values-of-{option}");
    html! {
        @for value in values {
            label {
                (label) " " small { code { (option) } }
                input name=(option) value=(value) list=(list) autocomplete="off"
                    placeholder=[choices.first().map(|it| format!("{it} …"))];
            }
        }
        datalist id=(list) { @for choice in choices { option value=(choice) {} } }
    }
}
