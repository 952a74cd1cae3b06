//! Last year in the demo: it was closed, reopened for a correction, and closed again.

use anyhow::{Context, Result};
use chrono::{Datelike, NaiveDate, Utc};

use super::{
    SLUG, activity,
    federation::{self, Unit},
    past,
    seed::{caller, lookup, refused},
};
use crate::{
    cli::organization::find_organization,
    domain::activity::{NodeRef, Period, UncheckedActivity},
    service::{ClosePeriod, ReopenPeriod, Service},
};

const CHAPTER: &str = "Tromsø lokallag";
const REASON: &str = "Tromsø førte ett av tre høstkurs";

pub async fn seed(service: &Service, units: &[Unit]) -> Result<()> {
    let zone = find_organization(service, SLUG).await?.organization().time_zone;
    let (admin, year) = (caller(&past::ADMINS[0]), zone.day_at(Utc::now()).year() - 1);
    let day = |month, day| NaiveDate::from_ymd_opt(year, month, day);
    let days = day(1, 1).zip(day(12, 31)).and_then(|(from, to)| Period::new(from, to).ok());
    let days = days.context("the clock shows no year")?;
    let chapter = federation::find(units, CHAPTER)?;

    let record_and_close = async |count| -> Result<_> {
        let courses = UncheckedActivity {
            index: 0,
            external_id: "høstkurs".into(),
            node: Some(NodeRef::Id(chapter.id())),
            kind: "kurs".into(),
            occurred_on: day(10, 15),
            count,
            participants: 12 * count,
            minutes: 180 * count,
        };
        service.write(&admin, lookup(), activity::record(vec![courses])).await?.map_err(refused)?;
        let closed = service.write(&admin, lookup(), ClosePeriod { days, revision: None }).await?;
        Ok(closed.map_err(refused)?.period.id)
    };
    let reopen = ReopenPeriod { id: record_and_close(1).await?, reason: REASON.into() };
    service.write(&admin, lookup(), reopen).await?.map_err(refused)?;
    record_and_close(3).await.map(drop)
}
