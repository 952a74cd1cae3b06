//! Activities: what may be recorded (`validate`), what a correction leaves (`corrections`), and how
//! they add up over a tree (`rollup`).

mod affiliated;
mod corrections;
pub mod damage;
mod nodes;
mod rollup;
mod silent;
#[cfg(test)]
mod tests;
mod validate;

use std::{collections::HashMap, iter::Sum, ops::AddAssign, sync::Arc};

use chrono::NaiveDate;
use serde::Serialize;

use super::NodeId;
use crate::messages::{Message, quote};

pub use self::{
    affiliated::find_affiliated_nodes,
    corrections::{ActivityChange, ChangePosition, Recording, StoredActivity, VisibleChange},
    nodes::NodeRef,
    rollup::{Distribution, Report, Unit},
    silent::find_silent_nodes,
    validate::{UncheckedActivity, ValidatedActivities, check_label, validate_activities},
};

#[derive(Clone, Debug, PartialEq)]
pub struct Activity {
    pub external_id: String,
    pub node_id: NodeId,
    pub kind: String,
    pub occurred_on: NaiveDate,
    pub count: i32,
    pub participants: i32,
    pub minutes: i32,
}

/// A range of days, with both ends included.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Period {
    from: NaiveDate,
    to: NaiveDate,
}

impl Period {
    pub fn new(from: NaiveDate, to: NaiveDate) -> Result<Self, Message> {
        match from <= to {
            true => Ok(Self { from, to }),
            false => Err(Message::PeriodReversed { from, to }),
        }
    }

    pub fn contains(self, day: NaiveDate) -> bool {
        (self.from..=self.to).contains(&day)
    }

    pub fn overlaps(self, other: Self) -> bool {
        self.from <= other.to && other.from <= self.to
    }

    pub fn from(self) -> NaiveDate {
        self.from
    }

    pub fn to(self) -> NaiveDate {
        self.to
    }
}

/// Reads exactly `YYYY-MM-DD`.
pub fn parse_date(text: &str) -> Result<NaiveDate, Message> {
    let day = text.parse::<NaiveDate>().ok().filter(|day| day.to_string() == text);
    day.filter(|_| text.len() == 10 && !text.starts_with("0000"))
        .ok_or_else(|| Message::NotAnIsoDate { text: quote(text) })
}

/// Sums over some activities.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize)]
pub struct Totals {
    pub count: i64,
    pub participants: i64,
    pub minutes: i64,
}

/// For each node with activity in a period, its own totals by kind.
pub type Sums = HashMap<NodeId, Vec<(Arc<str>, Totals)>>;

/// The same by month, each named by its first day.
pub type MonthSums = HashMap<NodeId, Vec<(NaiveDate, Totals)>>;

impl AddAssign for Totals {
    fn add_assign(&mut self, other: Self) {
        self.count += other.count;
        self.participants += other.participants;
        self.minutes += other.minutes;
    }
}

impl Sum for Totals {
    fn sum<I: Iterator<Item = Self>>(parts: I) -> Self {
        let mut sum = Self::default();
        parts.for_each(|part| sum += part);
        sum
    }
}

impl Activity {
    pub fn totals(&self) -> Totals {
        let [count, participants, minutes] =
            [self.count, self.participants, self.minutes].map(i64::from);
        Totals { count, participants, minutes }
    }
}
