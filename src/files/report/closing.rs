//! Which closing a closed report is of, and who made it.

use serde_json::{Value, json};

use crate::{
    domain::{PeriodId, User, UserKind, activity::Period, format_instant, periods::ClosedPeriod},
    messages::Message,
    service::{Error, PeriodList, Result},
};

/// A file says nothing of a later reopening, so that it is the same whenever it is made.
pub struct Closing {
    pub period: ClosedPeriod,
    closed_by: Option<User>,
}

impl Closing {
    /// The closing of these days that has the id, or without one the latest.
    pub fn find(all: &PeriodList, days: Period, id: Option<PeriodId>) -> Result<Self> {
        let is_it =
            |period: &&ClosedPeriod| period.days == days && id.is_none_or(|id| id == period.id);
        let never =
            || Error::bad_input(Message::PeriodNeverClosed { from: days.from(), to: days.to() });
        let period = all.periods.iter().find(is_it).ok_or_else(never)?;
        Ok(Self { period: period.clone(), closed_by: all.user(period.closed_by).cloned() })
    }

    pub(super) fn closed_at(&self) -> String {
        format_instant(self.period.closed_at)
    }

    pub(super) fn closed_by(&self) -> String {
        describe_actor(self.closed_by.as_ref())
    }

    /// In the shape of the GraphQL type's fields.
    pub(super) fn json(&self) -> [(&'static str, Value); 3] {
        let user = self.closed_by.as_ref().map(|User { id, subject, profile }| {
            json!({ "id": id, "subject": subject, "name": profile.name })
        });
        [
            ("periodId", json!(self.period.id)),
            ("closedAt", self.closed_at().into()),
            ("closedBy", user.into()),
        ]
    }
}

pub fn describe_actor(user: Option<&User>) -> String {
    let Some(User { subject, profile, .. }) = user else { return "a command".into() };
    match (UserKind::of(subject), &profile.name) {
        (UserKind::Erased, _) => "an erased user".into(),
        (UserKind::ApiKey, Some(name)) => format!("the API key {name}"),
        (UserKind::Person, Some(name)) => format!("{name} ({subject})"),
        (_, None) => subject.clone(),
    }
}
