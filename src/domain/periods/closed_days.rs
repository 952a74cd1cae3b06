//! The days whose activities may not change.

use chrono::NaiveDate;

use crate::{
    domain::{
        Problem, ProblemCode,
        activity::{Activity, Period},
    },
    messages::{Message, quote},
};

/// The periods that have been closed and not reopened.
pub struct ClosedDays(Vec<Period>);

impl FromIterator<Period> for ClosedDays {
    fn from_iter<I: IntoIterator<Item = Period>>(periods: I) -> Self {
        let mut periods: Vec<_> = periods.into_iter().collect();
        periods.sort_by_key(|period| period.from());
        Self(periods)
    }
}

impl ClosedDays {
    /// Checks an activity that is new, or that differs from the `stored` one.
    pub fn check_recording(
        &self,
        stored: Option<&Activity>,
        given: &Activity,
    ) -> Result<(), Problem> {
        if let Some(stored) = stored {
            self.check_change(stored).map_err(|problem| problem.with_field("occurredOn"))?;
        }
        let Some(closed) = self.find(given.occurred_on) else { return Ok(()) };
        let (date, from, to) = (given.occurred_on, closed.from(), closed.to());
        Err(refusal(Message::DateInClosedPeriod { date, from, to }).with_field("occurredOn"))
    }

    /// Checks that a stored activity may be corrected or deleted.
    pub fn check_change(&self, stored: &Activity) -> Result<(), Problem> {
        let Some(closed) = self.find(stored.occurred_on) else { return Ok(()) };
        let (id, date) = (quote(&stored.external_id), stored.occurred_on);
        Err(refusal(Message::ActivityInClosedPeriod {
            id,
            date,
            from: closed.from(),
            to: closed.to(),
        }))
    }

    pub fn check_closing(&self, days: Period) -> Result<(), Problem> {
        let Some(closed) = self.0.iter().find(|closed| closed.overlaps(days)) else {
            return Ok(());
        };
        let message = Message::PeriodOverlaps { from: closed.from(), to: closed.to() };
        Err(refusal(message).with_field(if closed.contains(days.from()) { "from" } else { "to" }))
    }

    /// Closed periods do not overlap, so only the last that starts by then can have the day.
    fn find(&self, day: NaiveDate) -> Option<Period> {
        let started = self.0.partition_point(|period| period.from() <= day);
        self.0[..started].last().copied().filter(|period| period.contains(day))
    }
}

fn refusal(message: Message) -> Problem {
    Problem::new(ProblemCode::PeriodClosed, message)
}
