//! What a handler answers with.

use super::{Failure, Sink, conditions};
use axum::body::Body;
use axum::http::{HeaderMap, HeaderName, HeaderValue, StatusCode, header};
use axum::response::Response;
use maud::Markup;
use percent_encoding::{NON_ALPHANUMERIC, utf8_percent_encode};
use serde::Serialize;
use xxhash_rust::xxh3::xxh3_128;

pub(crate) struct Reply<'a> {
    pub(super) head: Head,
    pub(super) content: Content<'a>,
}

#[derive(Default)]
pub(super) struct Head {
    status: StatusCode,
    headers: HeaderMap,
}

type Producer<'a> = Box<dyn FnOnce(&mut Sink) -> Result<(), Failure> + 'a>;

pub(super) enum Content<'a> {
    Whole(Vec<u8>),
    Streamed(Producer<'a>),
}

impl<'a> Reply<'a> {
    pub fn empty(status: StatusCode) -> Self {
        Self { head: Head::default(), content: Content::Whole(Vec::new()) }.status(status)
    }

    pub fn whole(media_type: &str, bytes: impl Into<Vec<u8>>) -> Self {
        Self::typed(media_type, Content::Whole(bytes.into()))
    }

    /// A reply that is sent while it is written.
    pub fn streamed(
        media_type: &str,
        produce: impl FnOnce(&mut Sink) -> Result<(), Failure> + 'a,
    ) -> Self {
        Self::typed(media_type, Content::Streamed(Box::new(produce)))
    }

    pub fn html(page: Markup) -> Self {
        Self::whole("text/html", page.into_string())
    }

    pub fn json(value: &impl Serialize) -> Self {
        match serde_json::to_string(value) {
            Ok(text) => Self::whole("application/json", text + "\n"),
            Err(_) => Self::empty(StatusCode::INTERNAL_SERVER_ERROR),
        }
    }

    pub fn see_other(location: &str) -> Self {
        Self::empty(StatusCode::SEE_OTHER).header(header::LOCATION, location)
    }

    fn typed(media_type: &str, content: Content<'a>) -> Self {
        let charset = if media_type.starts_with("text/") { "; charset=utf-8" } else { "" };
        let reply = Self { head: Head::default(), content };
        reply.header(header::CONTENT_TYPE, &format!("{media_type}{charset}"))
    }

    pub fn status(mut self, status: StatusCode) -> Self {
        self.head.status = status;
        self
    }

    pub fn header(mut self, name: HeaderName, value: &str) -> Self {
        if let Ok(value) = HeaderValue::from_str(value) {
            self.head.headers.append(name, value);
        }
        self
    }

    /// Makes a browser save the reply under a name, which may be any text.
    pub fn attachment(self, name: &str) -> Self {
        let plain = |c: char| if c.is_ascii_alphanumeric() || ".-".contains(c) { c } else { '_' };
        let fallback: String = name.chars().map(plain).collect();
        let exact = utf8_percent_encode(name, NON_ALPHANUMERIC);
        let value = format!("attachment; filename=\"{fallback}\"; filename*=UTF-8''{exact}");
        self.header(header::CONTENT_DISPOSITION, &value)
    }
}

impl Head {
    pub fn with_body(self, body: Body) -> Response {
        let mut response = Response::new(body);
        *response.status_mut() = self.status;
        *response.headers_mut() = self.headers;
        response
    }

    /// A response with an entity tag, and without its body if the client has that already.
    pub fn with_tagged(mut self, bytes: Vec<u8>, request: &HeaderMap) -> Response {
        if self.headers.contains_key(header::ETAG) {
            return self.with_body(bytes.into());
        }
        let tag = format!("\"{:032x}\"", xxh3_128(&bytes));
        // Weak, because the same tag goes out with and without compression.
        if self.status == StatusCode::OK
            && let Ok(value) = HeaderValue::from_str(&format!("W/{tag}"))
        {
            self.headers.insert(header::ETAG, value);
            if conditions::is_known(request, &tag) {
                self.status = StatusCode::NOT_MODIFIED;
                return self.with_body(Body::empty());
            }
        }
        self.with_body(bytes.into())
    }
}
