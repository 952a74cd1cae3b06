//! The limit on one subject's requests. Each server counts for itself.

use std::{
    num::NonZeroU32,
    sync::atomic::{AtomicUsize, Ordering::Relaxed},
};

use governor::{DefaultKeyedRateLimiter, Quota, RateLimiter};

use crate::{
    messages::Message,
    service::{Caller, Error, ErrorCode, Result},
};

/// After this many requests, the subjects that have been idle are removed.
const REQUESTS_PER_CLEANUP: usize = 50_000;

pub struct RateLimit {
    /// `None` when there is no limit.
    limiter: Option<(DefaultKeyedRateLimiter<String>, NonZeroU32)>,
    requests: AtomicUsize,
}

impl RateLimit {
    /// Allows a burst of up to `rate` requests.
    pub fn per_second(rate: u32) -> Self {
        let limiter =
            NonZeroU32::new(rate).map(|rate| (RateLimiter::keyed(Quota::per_second(rate)), rate));
        Self { limiter, requests: 0.into() }
    }

    pub fn check(&self, caller: &Caller) -> Result<()> {
        let Some(((limiter, rate), subject)) = self.limiter.as_ref().zip(caller.subject()) else {
            return Ok(());
        };
        if self.requests.fetch_add(1, Relaxed).is_multiple_of(REQUESTS_PER_CLEANUP) {
            limiter.retain_recent();
        }
        limiter.check_key(subject).map_err(|_| {
            let message = Message::RateLimited { rate: rate.get() };
            Error::new(ErrorCode::RateLimited, message)
        })
    }
}
