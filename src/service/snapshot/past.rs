//! The tree as it was: today's, with every change since then taken back.

use std::sync::Arc;

use super::{Snapshot, plant, regrow};
use crate::{
    domain::View,
    service::{Error, Moment, OrgView, Result, Service},
    store::End,
};

impl Service {
    /// The view of an earlier revision, under today's grants, and the number of nodes that had to
    /// be taken back for it. `None` before the organization existed.
    pub async fn as_of(&self, org: &OrgView, moment: Moment) -> Result<Option<(OrgView, usize)>> {
        org.log_scope()?;
        let Snapshot { organization: now, tree, grants } = &*org.live;
        if let Moment::Revision(number) = moment
            && !(0..=now.revision.number).contains(&number)
        {
            let message =
                format!("There is no revision {number}. Give 0 to {}.", now.revision.number);
            return Err(Error::bad_input(message));
        }
        let Some(organization) = self.store.organization_at(now, moment).await? else {
            return Ok(None);
        };
        let span = (organization.revision.number, now.revision.number);
        let states = self.store.states(now.id, span, End::Start).await?;
        self.confirm(now.id, &[organization.revision, now.revision]).await?;

        let mut work = states.len();
        let mut tree = regrow(tree.clone(), states).await?;
        if organization.locale != now.locale {
            work += tree.len();
            tree = plant(&organization, tree.nodes().cloned().collect()).await?;
        }
        let view = View::new(tree.clone(), org.view().rights().in_the_past());
        let lens = format!("@r{}", organization.revision.number);
        let snapshot = Arc::new(Snapshot { organization, tree, grants: grants.clone() });
        Ok(Some((org.through(view, snapshot, lens), work)))
    }
}
