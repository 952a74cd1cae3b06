//! Reading a request's body, within limits on its size and its time.

use std::time::Duration;

use axum::{
    body::{Body, HttpBody},
    http::StatusCode,
};
use bytes::Bytes;
use http_body_util::BodyExt;
use tokio::time::{self, Instant};

use super::Rejection;
use crate::messages::Message;

/// A body must arrive at this average rate, apart from a first allowance of one timeout.
const MIN_BYTES_PER_SECOND: f64 = 64.0 * 1024.0;

const BLOCK_BYTES: usize = 32 * 1024;

/// `None` if the body is larger than `max_bytes`.
pub async fn read(
    mut body: Body,
    max_bytes: usize,
    timeout: Duration,
) -> Result<Option<Bytes>, Rejection> {
    // In blocks, because one buffer that keeps doubling takes twice the memory of what it holds.
    let (start, mut length, mut blocks) = (Instant::now(), 0, Vec::<Vec<u8>>::new());
    let too_slow = |_| Rejection::new(StatusCode::REQUEST_TIMEOUT, Message::BodyTooSlow);
    while length as u64 + body.size_hint().lower() <= max_bytes as u64 {
        let allowance = Duration::from_secs_f64(length as f64 / MIN_BYTES_PER_SECOND);
        let deadline = (start + allowance).min(Instant::now()) + timeout;
        let Some(frame) = time::timeout_at(deadline, body.frame()).await.map_err(too_slow)? else {
            let whole = if blocks.len() == 1 { blocks.swap_remove(0) } else { blocks.concat() };
            return Ok(Some(whole.into()));
        };
        let frame = frame.map_err(|_| Rejection::bad_request(Message::BodyCutOff))?;
        let data = frame.into_data().unwrap_or_default();
        length += data.len();
        match blocks.last_mut() {
            Some(last) if last.len() < BLOCK_BYTES => last.extend_from_slice(&data),
            _ => blocks.push(data.to_vec()),
        }
    }
    // Drain the rest for a while. A client that is still sending would otherwise see a reset
    // connection instead of the response.
    let rest = async move { while body.frame().await.is_some_and(|frame| frame.is_ok()) {} };
    tokio::spawn(time::timeout(Duration::from_secs(5), rest));
    Ok(None)
}
