//! Reading a request's body, within limits on its size and its time.

use std::{
    pin::Pin,
    task::{Context, Poll, ready},
    time::Duration,
};

use axum::{
    body::{Body, HttpBody},
    http::{Request, StatusCode, header},
};
use bytes::Bytes;
use http_body_util::BodyExt;
use hyper::body::{Frame, Incoming, SizeHint};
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
    Ok(None)
}

/// A request's body that is read to its end, and thrown away, if the request is answered without
/// it. A client or a proxy that is still sending would otherwise see a reset connection instead of
/// the answer.
pub struct DrainOnDrop {
    body: Option<Incoming>,
    /// The client sends nothing until the body is first read.
    awaits_continue: bool,
    /// The longest that draining may take.
    timeout: Duration,
}

impl DrainOnDrop {
    pub fn wrap(request: Request<Incoming>, timeout: Duration) -> Request<Self> {
        let awaits_continue = request.headers().contains_key(header::EXPECT);
        request.map(|body| Self { body: Some(body), awaits_continue, timeout })
    }
}

impl HttpBody for DrainOnDrop {
    type Data = Bytes;
    type Error = hyper::Error;

    fn poll_frame(
        mut self: Pin<&mut Self>,
        cx: &mut Context<'_>,
    ) -> Poll<Option<hyper::Result<Frame<Bytes>>>> {
        self.awaits_continue = false;
        let Some(body) = &mut self.body else { return Poll::Ready(None) };
        let frame = ready!(Pin::new(body).poll_frame(cx));
        if frame.is_none() {
            self.body = None;
        }
        Poll::Ready(frame)
    }

    fn size_hint(&self) -> SizeHint {
        self.body.as_ref().map_or(SizeHint::with_exact(0), Incoming::size_hint)
    }
}

impl Drop for DrainOnDrop {
    fn drop(&mut self) {
        const MAX_STALL: Duration = Duration::from_secs(2);
        let unread = self.body.take().filter(|body| !body.is_end_stream() && !self.awaits_continue);
        if let Some(mut body) = unread {
            let drain = async move {
                while let Ok(Some(Ok(_))) = time::timeout(MAX_STALL, body.frame()).await {}
            };
            tokio::spawn(time::timeout(self.timeout, drain));
        }
    }
}
