//! Fills the demo's database: its first tree, its users, a year of changes, and its activity.

use std::sync::Arc;

use anyhow::{Context, Result, anyhow};
use chrono::{DateTime, TimeDelta, Utc};

use super::{SLUG, USERS, access, activity, federation, past, periods, reorganise};
use crate::{
    cli::organization::find_organization,
    domain::{Change, Problem, Profile, Role, ScopedRole},
    service::{
        Batch, Caller, EventFilter, GiveGrant, Identity, Lookup, NewOrganization, OrgView, Service,
    },
};

const FIRST_REASON: &str = "Hentet fra medlemsregisteret";

/// Each makes one revision.
enum Write {
    FirstTree,
    Grant(GiveGrant),
    Step(&'static past::Step),
}

/// The revision number says which writes are done. An interrupted first start is resumed, and a
/// later start changes nothing.
pub async fn seed(service: &Service) -> Result<()> {
    service.set_clock_back(TimeDelta::days(past::DAYS));
    if service.load_view(&Caller::Command, lookup()).await?.is_none() {
        let (slug, name) = (SLUG.into(), federation::NAME.into());
        let new =
            NewOrganization { slug, name, locale: "nb".into(), time_zone: "Europe/Oslo".into() };
        service.create_organization(&Caller::Command, new).await?.map_err(refused)?;
    }
    let org = find_organization(service, SLUG).await?;
    let mut writes = list_writes().skip(org.organization().revision.number as usize).peekable();
    if writes.peek().is_none() || is_from_earlier_release(service, &org).await? {
        return Ok(());
    }
    let units = federation::units();
    while let Some(write) = writes.next() {
        // Activities make no revision, so a write must follow them to show that they are there.
        if writes.peek().is_none() {
            record_activities(service, &units).await?;
        }
        match write {
            Write::FirstTree => {
                let changes = past::first_units().iter().map(federation::Unit::create).collect();
                change_nodes(service, &Caller::Command, changes, Some(FIRST_REASON)).await?;
            }
            Write::Grant(give) => {
                service.write(&Caller::Command, lookup(), give).await?.map_err(refused)?;
            }
            Write::Step(step) => {
                // At varying times of the day.
                let minutes = step.days_ago * 37 % 300;
                service
                    .set_clock_back(TimeDelta::days(step.days_ago) - TimeDelta::minutes(minutes));
                change_nodes(service, &caller(&step.admin), step.changes(&units), step.reason)
                    .await?;
            }
        }
    }
    // The rest is dated today, since last year may have ended after the last step.
    service.set_clock_back(TimeDelta::zero());
    // These are not among the numbered writes, so that a demo from before them is left as it is.
    access::seed(service, &units).await?;
    periods::seed(service, &units).await?;
    reorganise::seed(service, &units).await
}

fn list_writes() -> impl Iterator<Item = Write> {
    let users = USERS.map(|(role, _, subject, is_scoped)| {
        (subject, role, is_scoped.then_some(federation::SHOWCASE_REGION))
    });
    let admins = past::ADMINS.map(|admin| (admin.subject, Role::OrgAdmin, admin.scope));
    let grants = users.into_iter().chain(admins).map(|(subject, role, scope)| {
        Write::Grant(GiveGrant {
            subject: subject.into(),
            given: ScopedRole::new(role, scope.map(federation::node_id)),
            expires_at: None,
        })
    });
    [Write::FirstTree].into_iter().chain(grants).chain(past::STEPS.iter().map(Write::Step))
}

/// Such a demo has no past. It is left as it is.
async fn is_from_earlier_release(service: &Service, org: &OrgView) -> Result<bool> {
    let first = service.list_events(org, None, EventFilter::default(), 1).await?.events.pop();
    Ok(first.is_some_and(|first| first.event.info.reason.as_deref() != Some(FIRST_REASON)))
}

/// Gives the new revision.
pub(super) async fn change_nodes(
    service: &Service,
    caller: &Caller,
    changes: Vec<Change>,
    reason: Option<&str>,
) -> Result<i32> {
    let batch =
        Batch { changes: changes.into(), reason: reason.map(Into::into), ..Batch::default() };
    let outcome = service.change_nodes(caller, lookup(), batch).await?;
    outcome.applied.map(|org| org.organization().revision.number).context(refused(outcome.errors))
}

async fn record_activities(service: &Service, units: &[federation::Unit]) -> Result<()> {
    let today = Utc::now().date_naive();
    for units in units.chunks(25) {
        let record = activity::record(activity::entries(units, today));
        service.write(&Caller::Command, lookup(), record).await?.map_err(refused)?;
    }
    Ok(())
}

pub(super) fn caller(admin: &past::Admin) -> Caller {
    Caller::User(Arc::new(Identity {
        subject: admin.subject.into(),
        profile: Profile { name: Some(admin.name.into()), email: None },
        is_operator: false,
        expires_at: DateTime::<Utc>::MAX_UTC,
    }))
}

pub(super) fn lookup() -> Lookup {
    Lookup::Slug(SLUG.into())
}

pub(super) fn refused(problems: Vec<Problem>) -> anyhow::Error {
    anyhow!("the demo's data was refused: {:?}", problems.first())
}
