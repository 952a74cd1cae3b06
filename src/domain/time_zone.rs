//! An organization's time zone, which decides where a day ends, and how instants are written.

use chrono::{DateTime, NaiveDate, NaiveTime, SecondsFormat, TimeDelta, Utc};
use chrono_tz::{GapInfo, TZ_VARIANTS, Tz};

use super::Problem;
use crate::messages::{Message, quote};

/// As the API, files and webhooks give it: RFC 3339 in UTC, to the microsecond.
pub fn format_instant(time: DateTime<Utc>) -> String {
    time.to_rfc3339_opts(SecondsFormat::Micros, true)
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct TimeZone(Tz);

impl TimeZone {
    /// Takes an IANA name, in any case.
    pub fn new(name: &str) -> Result<Self, Problem> {
        let in_other_case =
            || TZ_VARIANTS.iter().copied().find(|zone| zone.name().eq_ignore_ascii_case(name));
        (name.parse().ok().or_else(in_other_case).map(Self)).ok_or_else(|| {
            Problem::invalid("timeZone", Message::NotATimeZone { name: quote(name) })
        })
    }

    /// UTC if SQL has stored a name that does not exist.
    pub fn from_stored(name: &str) -> Self {
        Self::new(name).unwrap_or_default()
    }

    pub fn name(self) -> &'static str {
        self.0.name()
    }

    pub fn day_at(self, time: DateTime<Utc>) -> NaiveDate {
        time.with_timezone(&self.0).date_naive()
    }

    /// The day's last microsecond.
    pub fn end_of_day(self, day: NaiveDate) -> DateTime<Utc> {
        let next_day_starts = || {
            let midnight = day.succ_opt()?.and_time(NaiveTime::MIN);
            // Where the clocks change at midnight, it may come twice or not at all.
            let start = midnight.and_local_timezone(self.0).earliest();
            start.or_else(|| GapInfo::new(&midnight, &self.0)?.end)
        };
        next_day_starts()
            .map_or(DateTime::<Utc>::MAX_UTC, |start| start.to_utc() - TimeDelta::microseconds(1))
    }

    /// To the minute, as in `2027-01-15 09:30 CET`.
    pub fn format(self, time: DateTime<Utc>) -> String {
        time.with_timezone(&self.0).format("%Y-%m-%d %H:%M %Z").to_string()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn next_day_starts(zone: &str, day: &str) -> String {
        let end = TimeZone::new(zone).unwrap().end_of_day(day.parse().unwrap());
        (end + TimeDelta::microseconds(1)).format("%F %T%.f").to_string()
    }

    #[test]
    fn a_day_ends_at_local_midnight() {
        assert_eq!(next_day_starts("UTC", "2026-12-31"), "2027-01-01 00:00:00");
        assert_eq!(next_day_starts("Europe/Oslo", "2026-12-31"), "2026-12-31 23:00:00");
        assert_eq!(next_day_starts("Europe/Oslo", "2026-06-30"), "2026-06-30 22:00:00");
    }

    #[test]
    fn a_day_has_one_end_where_midnight_is_skipped_or_repeated() {
        assert_eq!(next_day_starts("America/Havana", "2024-03-09"), "2024-03-10 05:00:00");
        assert_eq!(next_day_starts("America/Havana", "2024-11-02"), "2024-11-03 04:00:00");
        // Samoa had no 30 December 2011.
        for day in ["2011-12-29", "2011-12-30"] {
            assert_eq!(next_day_starts("Pacific/Apia", day), "2011-12-30 10:00:00");
        }
    }

    #[test]
    fn only_an_iana_name_is_taken() {
        assert_eq!(TimeZone::new("europe/OSLO").unwrap().name(), "Europe/Oslo");
        for wrong in ["", "Oslo", "+01:00", "Europe/Oslo "] {
            assert!(TimeZone::new(wrong).is_err(), "{wrong}");
            assert_eq!(TimeZone::from_stored(wrong).name(), "UTC");
        }
    }
}
