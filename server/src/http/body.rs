//! Request bodies, within a limit.

use super::Failure;
use axum::body::{Body, BodyDataStream};
use axum::http::{HeaderMap, StatusCode, header};
use futures_util::StreamExt;
use std::time::Duration;
use tokio::time::timeout;

const SILENCE: Duration = Duration::from_secs(60);
const LINGER: Duration = Duration::from_secs(3);

pub(super) struct Upload {
    chunks: BodyDataStream,
    declared: Option<u64>,
    /// With `Expect: 100-continue`, a client sends nothing until we begin to read.
    under_way: bool,
}

impl Upload {
    pub fn new(headers: &HeaderMap, body: Body) -> Self {
        let length = headers.get(header::CONTENT_LENGTH).and_then(|value| value.to_str().ok());
        Self {
            chunks: body.into_data_stream(),
            declared: length.and_then(|text| text.parse().ok()),
            under_way: !headers.contains_key(header::EXPECT),
        }
    }

    /// The whole body, unless it is over `limit`, which `flag` adjusts.
    pub async fn read(&mut self, limit: u64, flag: &str) -> Result<Vec<u8>, Failure> {
        let too_large = || {
            let message = format!("the request is too large: the limit is {limit} bytes ({flag})");
            Failure::new(StatusCode::PAYLOAD_TOO_LARGE, message)
        };
        if self.declared.is_some_and(|length| length > limit) {
            return Err(too_large());
        }
        self.under_way = true;
        let stalled = |_| Failure::new(StatusCode::REQUEST_TIMEOUT, "the request stopped arriving");
        let mut bytes = Vec::new();
        while let Some(chunk) = timeout(SILENCE, self.chunks.next()).await.map_err(stalled)? {
            let chunk = chunk.map_err(|_| Failure::bad_request("the request was cut off"))?;
            if (bytes.len() + chunk.len()) as u64 > limit {
                return Err(too_large());
            }
            bytes.extend_from_slice(&chunk);
        }
        Ok(bytes)
    }

    /// Reads on for a moment, because a client that is still sending would see a broken connection
    /// in place of our refusal.
    pub async fn discard(mut self) {
        if self.under_way {
            let drain = async { while let Some(Ok(_)) = self.chunks.next().await {} };
            let _ = timeout(LINGER, drain).await;
        }
    }
}
