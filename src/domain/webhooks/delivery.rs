//! How far a webhook has come, and when it is tried next.

use std::{fmt, time::Duration};

use chrono::{DateTime, TimeDelta, Utc};

use crate::domain::{Revision, audit::Cause, events::LogPosition};

pub const POST_TIMEOUT: Duration = Duration::from_secs(15);
/// A POST, and the time to store its result. Another server takes over after it.
const CLAIM: TimeDelta = TimeDelta::seconds(20);
const FIRST_DELAY: TimeDelta = TimeDelta::seconds(5);
const MAX_DELAY: TimeDelta = TimeDelta::hours(4);
const MIN_RETRY_AFTER: TimeDelta = TimeDelta::seconds(1);
const MAX_RETRY_AFTER: TimeDelta = TimeDelta::hours(24);
const DISABLE_AFTER: TimeDelta = TimeDelta::days(3);
const GONE: u16 = 410;

#[derive(Clone, Debug, PartialEq)]
pub struct Delivery {
    pub enabled: bool,
    /// That of the last POST that was delivered, and so the next one's `after`.
    pub cursor: String,
    /// At the cursor, or past it by events that the webhook does not select.
    pub position: LogPosition,
    /// The number of events in the POST that has not been delivered yet. A retry has just as many.
    pub batch_size: Option<usize>,
    /// A server is posting. It knows its own claim by this time.
    pub claimed_until: Option<DateTime<Utc>>,
    pub retry_at: Option<DateTime<Utc>>,
    /// In a row.
    pub failures: u32,
    pub failing_since: Option<DateTime<Utc>>,
    pub last_error: Option<String>,
    pub last_delivered_at: Option<DateTime<Utc>>,
}

pub enum AttemptResult {
    /// With the POST's cursor, and the position of that.
    Delivered(String, LogPosition),
    Failed(Failure),
    /// It says nothing of the receiver: the server stopped, or the address was changed meanwhile.
    Abandoned,
}

/// Its text is `lastError`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Failure {
    Status {
        code: u16,
        retry_after: Option<TimeDelta>,
    },
    Timeout,
    Dns,
    Connection,
    Tls,
    AddressNotAllowed,
    /// SQL has damaged the events, or the webhook's position in them.
    EventsUnreadable,
}

impl fmt::Display for Failure {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Self::Status { code, .. } => return code.fmt(formatter),
            Self::Timeout => "TIMEOUT",
            Self::Dns => "DNS",
            Self::Connection => "CONNECTION",
            Self::Tls => "TLS",
            Self::AddressNotAllowed => "ADDRESS_NOT_ALLOWED",
            Self::EventsUnreadable => "EVENTS_UNREADABLE",
        })
    }
}

impl Delivery {
    pub fn new(cursor: String, position: LogPosition) -> Self {
        Self {
            enabled: true,
            cursor,
            position,
            batch_size: None,
            claimed_until: None,
            retry_at: None,
            failures: 0,
            failing_since: None,
            last_error: None,
            last_delivered_at: None,
        }
    }

    /// Whether a server may read its next events now. `latest` is the organization's revision.
    pub fn is_due(&self, latest: Revision, now: DateTime<Utc>) -> bool {
        self.enabled
            && self.position != LogPosition::after(latest)
            && self.claimed_until.max(self.retry_at).is_none_or(|time| time <= now)
    }

    /// Takes the webhook for a POST of this many events. Gives the end of the claim.
    pub fn claim(&mut self, batch_size: usize, now: DateTime<Utc>) -> DateTime<Utc> {
        (self.batch_size, self.retry_at) = (Some(batch_size), None);
        *self.claimed_until.insert(now + CLAIM)
    }

    /// Ends the claim. Gives a cause if the result disables the webhook.
    pub fn record(&mut self, result: &AttemptResult, now: DateTime<Utc>) -> Option<Cause> {
        self.claimed_until = None;
        match result {
            AttemptResult::Delivered(cursor, position) => {
                (self.cursor, self.position) = (cursor.clone(), *position);
                (self.batch_size, self.last_delivered_at) = (None, Some(now));
                self.forget_failures();
                None
            }
            AttemptResult::Failed(failure) => self.record_failure(*failure, now),
            AttemptResult::Abandoned => None,
        }
    }

    /// The next attempt is then made at once.
    pub fn forget_failures(&mut self) {
        (self.retry_at, self.failures, self.failing_since, self.last_error) = (None, 0, None, None);
    }

    fn record_failure(&mut self, failure: Failure, now: DateTime<Utc>) -> Option<Cause> {
        let backoff = (FIRST_DELAY * (1 << self.failures.min(16))).min(MAX_DELAY);
        let delay = match failure {
            Failure::Status { retry_after: Some(asked), .. } => {
                asked.clamp(MIN_RETRY_AFTER, MAX_RETRY_AFTER)
            }
            _ => backoff,
        };
        (self.retry_at, self.last_error) = (Some(now + delay), Some(failure.to_string()));
        self.failures = self.failures.saturating_add(1);
        let failing_for = now - *self.failing_since.get_or_insert(now);
        let cause = match failure {
            Failure::Status { code: GONE, .. } => Cause::Gone,
            _ if failing_for >= DISABLE_AFTER => Cause::KeptFailing,
            _ => return None,
        };
        std::mem::take(&mut self.enabled).then_some(cause)
    }
}

/// A `Retry-After` header, which is a number of seconds or a date, as a time from now.
pub fn parse_retry_after(text: &str, now: DateTime<Utc>) -> Option<TimeDelta> {
    if !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit()) {
        return Some(TimeDelta::seconds(text.parse().unwrap_or(u32::MAX).into()));
    }
    Some(DateTime::<Utc>::from(httpdate::parse_http_date(text).ok()?) - now)
}

#[cfg(test)]
mod tests {
    use super::*;

    const START: DateTime<Utc> = DateTime::UNIX_EPOCH;
    const LATEST: Revision = Revision { number: 2, token: 2 };

    fn behind() -> Delivery {
        Delivery::new("first".into(), LogPosition::after(Revision { number: 1, token: 1 }))
    }

    fn second(number: i64) -> DateTime<Utc> {
        START + TimeDelta::seconds(number)
    }

    fn status(code: u16, retry_after: Option<&str>) -> AttemptResult {
        let retry_after = retry_after.and_then(|text| parse_retry_after(text, START));
        AttemptResult::Failed(Failure::Status { code, retry_after })
    }

    #[test]
    fn a_claim_keeps_others_out_until_it_ends_or_its_result_is_stored() {
        let mut delivery = behind();
        assert!(delivery.is_due(LATEST, START));
        assert!(!delivery.is_due(delivery.position.revision, START));
        assert_eq!(delivery.claim(7, START), second(20));
        assert_eq!([19, 20].map(|time| delivery.is_due(LATEST, second(time))), [false, true]);

        delivery.record(&AttemptResult::Abandoned, START);
        assert_eq!(delivery, Delivery { batch_size: Some(7), ..behind() });
    }

    #[test]
    fn retries_slow_down_to_four_hours_and_end_after_three_days() {
        let (mut delivery, mut now, mut delays) = (behind(), START, Vec::new());
        let cause = loop {
            if let Some(cause) = delivery.record(&AttemptResult::Failed(Failure::Timeout), now) {
                break cause;
            }
            let next = delivery.retry_at.unwrap();
            assert!(!delivery.is_due(LATEST, next - TimeDelta::seconds(1)));
            assert!(delivery.is_due(LATEST, next));
            delays.push((next - std::mem::replace(&mut now, next)).num_seconds());
        };
        assert_eq!(delays[..4], [5, 10, 20, 40]);
        assert!(delays.is_sorted() && delays.last() == Some(&(4 * 3600)));
        assert_eq!((cause, (now - START).num_hours()), (Cause::KeptFailing, 73));
        assert_eq!(delivery.failing_since, Some(START));
        assert!(!delivery.is_due(LATEST, DateTime::<Utc>::MAX_UTC));
        assert_eq!(delivery.cursor, "first");
    }

    #[test]
    fn a_success_moves_the_cursor_and_forgets_the_failures() {
        let (mut delivery, end) = (behind(), LogPosition::after(LATEST));
        delivery.claim(7, START);
        delivery.record(&status(503, None), START);
        assert_eq!((delivery.last_error.as_deref(), delivery.batch_size), (Some("503"), Some(7)));
        delivery.record(&AttemptResult::Delivered("second".into(), end), second(5));
        let last_delivered_at = Some(second(5));
        assert_eq!(delivery, Delivery { last_delivered_at, ..Delivery::new("second".into(), end) });
    }

    #[test]
    fn gone_disables_at_once_and_only_once() {
        let mut delivery = behind();
        assert_eq!(delivery.record(&status(404, None), START), None);
        assert_eq!(delivery.record(&status(410, None), START), Some(Cause::Gone));
        assert_eq!((delivery.record(&status(410, None), START), delivery.enabled), (None, false));
    }

    #[test]
    fn retry_after_is_honoured_from_a_second_to_a_day() {
        for (header, seconds) in [
            ("120", 120),
            ("2", 2),
            ("0", 1),
            ("99999999999999999999999", 86_400),
            ("Thu, 01 Jan 1970 00:10:00 GMT", 600),
            ("Thursday, 01-Jan-70 00:10:00 GMT", 600),
            ("Thu Jan  1 00:10:00 1970", 600),
            ("Fri, 31 Dec 9999 23:59:59 GMT", 86_400),
            ("-3", 5),
            ("1.5", 5),
            ("", 5),
            ("soon", 5),
        ] {
            let mut delivery = behind();
            delivery.record(&status(429, Some(header)), START);
            assert_eq!(delivery.retry_at, Some(second(seconds)), "{header}");
        }
    }
}
