//! Reading a request's body, within limits on its size and its time.

use std::time::Duration;

use axum::{
    body::{Body, HttpBody},
    http::StatusCode,
};
use bytes::Bytes;
use http_body_util::BodyExt;
use tokio::time::{self, Instant};

use super::Refusal;

/// Past its first `patience`, a body has to keep up this pace.
const SLOWEST_BYTES_A_SECOND: f64 = 64.0 * 1024.0;

/// `None` if it is larger than `most`.
pub async fn read(
    mut body: Body,
    most: usize,
    patience: Duration,
) -> Result<Option<Bytes>, Refusal> {
    let (start, mut bytes) = (Instant::now(), Vec::new());
    let too_slow = |_| {
        Refusal::new(
            StatusCode::REQUEST_TIMEOUT,
            "The request's body came too slowly. Send it again.",
        )
    };
    while bytes.len() as u64 + body.size_hint().lower() <= most as u64 {
        let earned = Duration::from_secs_f64(bytes.len() as f64 / SLOWEST_BYTES_A_SECOND);
        let deadline = (start + earned).min(Instant::now()) + patience;
        let Some(frame) = time::timeout_at(deadline, body.frame()).await.map_err(too_slow)? else {
            return Ok(Some(bytes.into()));
        };
        let frame = frame
            .map_err(|_| Refusal::bad_request("The request's body was cut off. Send it again."))?;
        bytes.extend_from_slice(frame.data_ref().map_or(&[], |data| data));
    }
    // A client that is still sending would see a reset connection, and not the refusal.
    let rest = async move { while body.frame().await.is_some_and(|frame| frame.is_ok()) {} };
    tokio::spawn(time::timeout(Duration::from_secs(5), rest));
    Ok(None)
}
