//! The end that is asked for a grant, a key or an invitation.

use chrono::{DateTime, Datelike, TimeDelta, Utc};

use crate::{domain::Problem, messages::Message};

const LAST_YEAR: i32 = 9998;
const DEFAULT_INVITATION_DAYS: i64 = 14;
const MAX_INVITATION_DAYS: i64 = 90;

/// Gives the time in whole microseconds, as it is stored.
pub fn check_expiry(asked: DateTime<Utc>, now: DateTime<Utc>) -> Result<DateTime<Utc>, Problem> {
    let expiry = DateTime::from_timestamp_micros(asked.timestamp_micros()).unwrap_or(asked);
    let message = if expiry <= now {
        Message::ExpiryPassed
    } else if expiry.year() > LAST_YEAR {
        Message::ExpiryTooLate
    } else {
        return Ok(expiry);
    };
    Err(Problem::invalid("expiresAt", message))
}

/// When a link that is made now ends.
pub fn choose_invitation_expiry(
    asked: Option<DateTime<Utc>>,
    now: DateTime<Utc>,
) -> Result<DateTime<Utc>, Problem> {
    let expiry = asked.unwrap_or(now + TimeDelta::days(DEFAULT_INVITATION_DAYS));
    if expiry > now + TimeDelta::days(MAX_INVITATION_DAYS) {
        let message = Message::InvitationTooLong { days: MAX_INVITATION_DAYS };
        return Err(Problem::invalid("expiresAt", message));
    }
    check_expiry(expiry, now)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::domain::testing::day;

    #[test]
    fn an_expiry_is_in_the_future_and_can_be_stored() {
        let check = |text: &str| check_expiry(text.parse().unwrap(), day(1)).ok();
        assert_eq!(check("1970-01-02T00:00:00.0000009Z"), None);
        assert_eq!(check("1970-01-02T23:59:60.0000009Z"), Some(day(2)));
        assert_eq!(check("9999-12-31T00:00:00Z"), None);
    }

    #[test]
    fn a_link_lasts_14_days_unless_asked_and_at_most_90() {
        let choose = |asked: Option<i64>| choose_invitation_expiry(asked.map(day), day(10)).ok();
        assert_eq!(choose(None), Some(day(24)));
        let chosen = [10, 11, 100, 101].map(Some).map(choose);
        assert_eq!(chosen, [None, Some(day(11)), Some(day(100)), None]);
    }
}
