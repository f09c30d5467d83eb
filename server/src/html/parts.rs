//! Small pieces that many pages use.

use crate::http::Params;
use jiff::Timestamp;
use maud::{Markup, html};

pub(crate) fn section(title: &str, content: Markup) -> Markup {
    html! { section { h2 { (title) } (content) } }
}

pub(crate) fn empty(message: &str) -> Markup {
    html! { p.empty { (message) } }
}

/// A table that scrolls sideways on a phone. A heading that starts with `#` is over numbers.
pub(crate) fn table<S: AsRef<str>>(headings: &[S], rows: Markup) -> Markup {
    html! {
        div.scroll tabindex="0" {
            table {
                thead { tr {
                    @for heading in headings.iter().map(AsRef::as_ref) {
                        @let number = heading.strip_prefix('#');
                        th.number[number.is_some()] scope="col" { (number.unwrap_or(heading)) }
                    }
                } }
                tbody { (rows) }
            }
        }
    }
}

/// Named values side by side. A name without values is left out.
pub(crate) fn facts(facts: &[(&str, Vec<Markup>)]) -> Markup {
    html! {
        dl.facts {
            @for (name, values) in facts.iter().filter(|(_, values)| !values.is_empty()) {
                div { dt { (name) } @for value in values { dd { (value) } } }
            }
        }
    }
}

pub(crate) fn pager(params: &Params, page: usize, more: bool) -> Markup {
    let to = |page: usize| params.with("page", &page.to_string());
    html! {
        @if page > 1 || more {
            nav.pager aria-label="Pages" {
                @if page > 1 { a.button rel="prev" href=(to(page - 1)) { "Previous" } }
                span { "Page " (page) }
                @if more { a.button rel="next" href=(to(page + 1)) { "Next" } }
            }
        }
    }
}

/// Chooses the period of the charts below it, and may also take the longest gap to overlook.
pub(crate) fn period_form(given: &[(&str, &str)], takes_gap: bool) -> Markup {
    let value = |name| given.iter().find(|it| it.0 == name).map(|it| it.1);
    html! {
        form.period {
            label { "From" input name="from" value=[value("from")] placeholder="YYYY-MM-DD"; }
            label { "to" input name="to" value=[value("to")] placeholder="YYYY-MM-DD"; }
            @if takes_gap {
                label.gap {
                    "Overlook gaps up to"
                    input name="max-gap" value=[value("max-gap")] placeholder="2 h";
                }
            }
            @if let Some(property) = value("property") {
                input type="hidden" name="property" value=(property);
            }
            button { "Show" }
            @if given.is_empty() {
                small { "or drag across a chart" }
            } @else {
                a href="?" { "Whole period" }
            }
        }
    }
}

/// `12,345`
pub(crate) fn count(number: impl ToString) -> String {
    let mut digits = number.to_string();
    for place in (1..digits.len()).rev().skip(2).step_by(3) {
        digits.insert(place, ',');
    }
    digits
}

/// `1 row`, `12,345 rows`
pub(crate) fn counted(number: usize, noun: &str) -> String {
    format!("{} {noun}{}", count(number), if number == 1 { "" } else { "s" })
}

/// A time in UTC, without the seconds when they are zero.
pub(crate) fn time(time: Timestamp) -> Markup {
    let format = if time.as_millisecond() % 60_000 == 0 { "%R" } else { "%T%.f" };
    html! { time datetime=(time) { (time.strftime("%F")) " " span { (time.strftime(format)) } } }
}

#[cfg(test)]
mod tests {
    #[test]
    fn thousands_are_grouped() {
        let grouped = [0, 999, 1000, 12345, 123_456, 1_234_567].map(super::count);
        assert_eq!(grouped, ["0", "999", "1,000", "12,345", "123,456", "1,234,567"]);
    }
}
