//! Conditional requests (RFC 9110, section 13).

use super::Reply;
use axum::http::{HeaderMap, HeaderName, Method, header};
use std::time::SystemTime;

/// What tells one state of a resource from another.
#[derive(Clone, PartialEq, Eq)]
pub(crate) struct Validators {
    /// A strong entity tag, with its quotes.
    pub tag: String,
    /// In whole seconds.
    pub modified: Option<SystemTime>,
}

impl Validators {
    pub fn add_to<'a>(&self, reply: Reply<'a>) -> Reply<'a> {
        let dates = self.modified.map(httpdate::fmt_http_date).into_iter();
        let reply = reply.header(header::ETAG, &self.tag);
        dates.fold(reply, |reply, date| reply.header(header::LAST_MODIFIED, &date))
    }
}

#[derive(Debug, PartialEq, Eq)]
pub(crate) enum Verdict {
    Proceed,
    NotModified,
    /// The condition in this header is false.
    Failed(HeaderName),
}

/// `current` is `None` where there is no such resource.
pub(crate) fn evaluate(
    method: &Method,
    headers: &HeaderMap,
    current: Option<&Validators>,
) -> Verdict {
    let is_reading = matches!(*method, Method::GET | Method::HEAD);
    let has_changed_since = |name| {
        let date = httpdate::parse_http_date(headers.get(name)?.to_str().ok()?).ok()?;
        Some(current?.modified? > date)
    };
    if headers.contains_key(header::IF_MATCH) {
        let is_listed = |current: &Validators| {
            listed(headers, header::IF_MATCH).any(|tag| tag == "*" || tag == current.tag)
        };
        if !current.is_some_and(is_listed) {
            return Verdict::Failed(header::IF_MATCH);
        }
    } else if has_changed_since(header::IF_UNMODIFIED_SINCE) == Some(true) {
        return Verdict::Failed(header::IF_UNMODIFIED_SINCE);
    }
    let client_has_it = match headers.contains_key(header::IF_NONE_MATCH) {
        true => current.is_some_and(|current| is_known(headers, &current.tag)),
        false => is_reading && has_changed_since(header::IF_MODIFIED_SINCE) == Some(false),
    };
    match (client_has_it, is_reading) {
        (false, _) => Verdict::Proceed,
        (true, true) => Verdict::NotModified,
        (true, false) => Verdict::Failed(header::IF_NONE_MATCH),
    }
}

/// Whether `If-None-Match` has this quoted tag, weak or strong, or is `*`.
pub(super) fn is_known(headers: &HeaderMap, tag: &str) -> bool {
    listed(headers, header::IF_NONE_MATCH)
        .any(|known| known == "*" || known.strip_prefix("W/").unwrap_or(known) == tag)
}

/// The entity tags in all lines of a header. Those that are not ASCII cannot be ours.
fn listed(headers: &HeaderMap, name: HeaderName) -> impl Iterator<Item = &str> {
    let lines = headers.get_all(name).into_iter().filter_map(|line| line.to_str().ok());
    lines.flat_map(|line| {
        let mut is_quoted = false;
        let is_separator = move |letter| {
            is_quoted ^= letter == '"';
            letter == ',' && !is_quoted
        };
        line.split(is_separator).map(str::trim)
    })
}
