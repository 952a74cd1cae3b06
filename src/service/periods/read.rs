//! Reading the closings, and the report that each has kept.

use std::collections::HashMap;

use crate::{
    domain::{
        Denied, KnownUser, NodeId, OrgId, Permission, User, UserId, activity::Report,
        periods::ClosedPeriod,
    },
    messages::Message,
    service::{AsOf, Error, OrgView, Result, Service, poll_off_worker},
    store::{Db, Lane, Reader},
};

/// An organization's closings, with the users whom they name.
pub struct PeriodList {
    /// Newest first.
    pub periods: Vec<ClosedPeriod>,
    users: HashMap<UserId, KnownUser>,
}

impl PeriodList {
    /// The reopened closing that this one follows.
    pub fn previous(&self, period: &ClosedPeriod) -> Option<&ClosedPeriod> {
        let number = period.previous_number?;
        self.periods.get(self.periods.binary_search_by(|other| number.cmp(&other.number)).ok()?)
    }

    pub fn user(&self, id: Option<UserId>) -> Option<&User> {
        Some(&self.users.get(&id?)?.user)
    }
}

pub(super) async fn load_period_list(db: &Db<impl Reader>, org: OrgId) -> Result<PeriodList> {
    let periods = db.load_periods(org).await?;
    let actors =
        |period: &ClosedPeriod| [period.closed_by, period.reopening.as_ref().and_then(|it| it.by)];
    let users = db.load_users(org, periods.iter().flat_map(actors).flatten().collect()).await?;
    Ok(PeriodList { periods, users })
}

impl Service {
    pub async fn list_periods(&self, org: &OrgView) -> Result<PeriodList> {
        org.todays_rights().require_anywhere(Permission::ReadActivity)?;
        load_period_list(&self.store, org.organization().id).await
    }

    /// The tree that a period was closed on, and the number of nodes that were rebuilt for it.
    pub async fn load_closed_view(
        &self,
        org: &OrgView,
        period: &ClosedPeriod,
    ) -> Result<(OrgView, usize)> {
        org.todays_rights().require_anywhere(Permission::Report)?;
        let revision = period.revision;
        if org.todays_rights().at_revision(revision).is_empty() {
            return Err(Denied(Message::DeniedBeforeHistory { revision }).into());
        }
        let past = self.load_past_view(org, AsOf::Revision(revision)).await?;
        past.ok_or_else(|| Error::bad_input(Message::BeforeOrganization))
    }

    /// The report, and the number of sums that were read. `closed_view` is from
    /// [`Self::load_closed_view`]. Today's tree plays no part, so a node that has left the caller's
    /// scope still counts.
    pub async fn load_closed_report(
        &self,
        closed_view: &OrgView,
        period: &ClosedPeriod,
        subtree: Option<NodeId>,
    ) -> Result<(Report, usize)> {
        closed_view.authorize_report(subtree)?;
        let store = self.store.in_lane(Lane::History);
        let sums = poll_off_worker(store.load_period_sums(period.id)).await?;
        Ok((closed_view.roll_up(&sums, subtree, |_| true), sums.values().map(Vec::len).sum()))
    }
}
