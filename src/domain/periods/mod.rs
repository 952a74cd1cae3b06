//! Closed periods: what a closing keeps, what it refuses, and how it differs from the one before.

mod closed_days;
mod difference;
#[cfg(test)]
mod tests;

use chrono::{DateTime, Utc};

use super::{PeriodId, UserId, activity::Period};

pub use self::{
    closed_days::ClosedDays,
    difference::{UnitDifference, compare_units},
};

/// One closing of a period. It is kept when the period is reopened.
#[derive(Clone, Debug)]
pub struct ClosedPeriod {
    pub id: PeriodId,
    /// Counts the organization's closings, from 1.
    pub number: i32,
    /// The reopened closing that this one follows.
    pub previous_number: Option<i32>,
    pub days: Period,
    /// The tree that its sums are reported on.
    pub revision: i32,
    pub closed_at: DateTime<Utc>,
    pub closed_by: Option<UserId>,
    pub reopening: Option<Reopening>,
}

#[derive(Clone, Debug)]
pub struct Reopening {
    pub at: DateTime<Utc>,
    pub by: Option<UserId>,
    pub reason: String,
}

/// The closing that a new one of these days is compared with: the latest of the same days, or else
/// the latest that has some of them.
pub fn find_previous(closings: &[ClosedPeriod], days: Period) -> Option<&ClosedPeriod> {
    let overlapping = closings.iter().filter(|closing| closing.days.overlaps(days));
    overlapping.max_by_key(|closing| (closing.days == days, closing.number))
}
