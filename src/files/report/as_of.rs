//! The option that names a past tree.

use chrono::{DateTime, NaiveDate};

use crate::{
    domain::activity::parse_date,
    messages::Message,
    service::{AsOf, Error, OrgView, Result, Service},
};

#[derive(Clone, Copy)]
pub enum PointInTime {
    Exact(AsOf),
    /// In the organization's time zone.
    EndOf(NaiveDate),
}

pub fn parse_as_of(text: &str) -> std::result::Result<PointInTime, Message> {
    let time = DateTime::parse_from_rfc3339(text).ok().map(|time| AsOf::Time(time.to_utc()));
    let exact = time.or(text.parse().ok().map(AsOf::Revision)).map(PointInTime::Exact);
    exact.or(parse_date(text).ok().map(PointInTime::EndOf)).ok_or(Message::NotAPointInTime)
}

impl PointInTime {
    pub async fn load_view(self, service: &Service, org: &OrgView) -> Result<OrgView> {
        let as_of = match self {
            Self::Exact(as_of) => as_of,
            Self::EndOf(day) => AsOf::Time(org.organization().time_zone.end_of_day(day)),
        };
        let too_early = || Error::bad_input(Message::BeforeOrganization);
        Ok(service.load_past_view(org, as_of).await?.ok_or_else(too_early)?.0)
    }
}
