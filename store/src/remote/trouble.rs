//! Why a request failed, and whether to make it again.

use super::Credentials;
use jiff::Timestamp;
use serde::Deserialize;
use std::io::{ErrorKind, Read};
use std::time::Duration;
use ureq::http::{Response, StatusCode};
use ureq::{Body, Timeout};

/// Neptune's codes for failures that may pass. Most come with status 500.
const NEPTUNE_PASSING: [&str; 8] = [
    "CancelledByUserException",
    "ConcurrentModificationException",
    "ConstraintViolationException",
    "FailureByQueryException",
    "InternalFailureException",
    "MemoryLimitExceededException",
    "QueryLimitExceededException",
    "ThrottlingException",
];

/// Servers have no status of their own for work that ran out of time: 429, 500 and 503 are all used.
const OUT_OF_TIME: [&str; 6] =
    ["timed out", "timeout", "time limit", "timelimitexceeded", "took too long", "longer than"];

pub(super) struct Trouble {
    pub what: String,
    /// Whether the same request may succeed later.
    pub passes: bool,
    /// The server began the work, and did not finish in the time allowed.
    pub timed_out: bool,
    pub retry_after: Option<Duration>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct NeptuneError {
    code: String,
    #[serde(default)]
    detailed_message: String,
}

impl Trouble {
    pub fn without_answer(error: &ureq::Error, passes: bool) -> Self {
        let timed_out = match error {
            ureq::Error::Timeout(during) => !matches!(during, Timeout::Resolve | Timeout::Connect),
            _ => false,
        };
        let what = match error {
            _ if timed_out => format!("did not answer in time: {error}"),
            ureq::Error::Io(cause) if cause.kind() == ErrorKind::UnexpectedEof => {
                "closed the connection without an answer".into()
            }
            _ => format!("cannot be reached: {error}"),
        };
        Self { what, passes, timed_out, retry_after: None }
    }

    pub fn refusal(response: Response<Body>, credentials: &Credentials, was_shown: bool) -> Self {
        let status = response.status();
        let retry_after = header_text(&response, "retry-after").and_then(retry_after);
        let location = header_text(&response, "location").map(str::to_owned);
        let mut words = Vec::new();
        let _ = response.into_body().into_reader().take(1 << 16).read_to_end(&mut words);
        let neptune = serde_json::from_slice::<NeptuneError>(&words).ok();
        let words = credentials.redact(&match &neptune {
            Some(error) => format!("{}: {}", error.code, error.detailed_message),
            None => String::from_utf8_lossy(&words).into_owned(),
        });
        let is_denied = matches!(status, StatusCode::UNAUTHORIZED | StatusCode::FORBIDDEN);
        let detail = match (location, credentials) {
            (Some(location), _) if status.is_redirection() => format!("use {location} instead"),
            (_, Credentials::Anonymous) if is_denied => {
                "set STEPGRAPH_REMOTE_USER and STEPGRAPH_REMOTE_PASSWORD, or STEPGRAPH_REMOTE_TOKEN, \
                 or give --credentials"
                    .into()
            }
            _ if is_denied && !was_shown => {
                "it asked for neither basic nor digest authentication, so the password was not \
                 sent; set STEPGRAPH_REMOTE_TOKEN if it takes tokens, or \
                 STEPGRAPH_REMOTE_SCHEME=basic to send the password unasked"
                    .into()
            }
            _ if status == StatusCode::UNAUTHORIZED => "the credentials were not accepted".into(),
            _ => first_line(&words),
        };
        let code = neptune.as_ref().map_or("", |error| &error.code);
        let passes = matches!(status.as_u16(), 408 | 429 | 502..=504)
            || NEPTUNE_PASSING.contains(&code)
            || code == "TimeLimitExceededException"
            // The SQL state of a deadlock, which Virtuoso reports as an internal error.
            || words.contains("40001 Error");
        let says_so = || OUT_OF_TIME.iter().any(|phrase| words.to_lowercase().contains(phrase));
        let timed_out = match status {
            // The request itself did not arrive in time.
            StatusCode::REQUEST_TIMEOUT => false,
            StatusCode::GATEWAY_TIMEOUT => true,
            _ => retry_after.is_none() && !NEPTUNE_PASSING.contains(&code) && says_so(),
        };
        Self { what: format!("answered {status}: {detail}"), passes, timed_out, retry_after }
    }
}

fn first_line(words: &str) -> String {
    let line = words.lines().find(|line| !line.trim().is_empty());
    let line = line.filter(|line| !line.starts_with('<')).unwrap_or("no reason given");
    line.chars().filter(|letter| !letter.is_control()).take(400).collect()
}

pub(super) fn header_text<'a>(response: &'a Response<Body>, name: &str) -> Option<&'a str> {
    response.headers().get(name)?.to_str().ok().map(str::trim)
}

/// Seconds, or a date.
fn retry_after(value: &str) -> Option<Duration> {
    value.parse().ok().map(Duration::from_secs).or_else(|| {
        let time = jiff::fmt::rfc2822::parse(value).ok()?.timestamp();
        Some(time.duration_since(Timestamp::now()).try_into().unwrap_or_default())
    })
}
