//! Builds a past tree from today's, by undoing every change since then.

use std::sync::Arc;

use super::{Snapshot, apply_states, build_tree, org_view::TreeVersion};
use crate::{
    domain::Permission,
    messages::Message,
    service::{AsOf, Error, OrgView, Result, Service},
    store::SpanEnd,
};

impl Service {
    /// The view of an earlier revision under today's grants, and the number of nodes that were
    /// rebuilt for it. `None` before the organization existed.
    pub async fn load_past_view(
        &self,
        org: &OrgView,
        as_of: AsOf,
    ) -> Result<Option<(OrgView, usize)>> {
        org.rights().require_anywhere(Permission::ReadHistory)?;
        let Snapshot { organization: now, tree, grants } = &*org.live;
        if let AsOf::Revision(number) = as_of
            && !(0..=now.revision.number).contains(&number)
        {
            let message = Message::RevisionNotFound { number, latest: now.revision.number };
            return Err(Error::bad_input(message));
        }
        let Some(organization) = self.store.load_organization_at(now, as_of).await? else {
            return Ok(None);
        };
        let span = (organization.revision.number, now.revision.number);
        let states = self.store.load_node_states(now.id, span, SpanEnd::First).await?;
        self.require_revisions(now.id, &[organization.revision, now.revision]).await?;

        let mut work = states.len();
        let mut tree = apply_states(tree.clone(), states).await?;
        if organization.locale != now.locale {
            work += tree.len();
            tree = build_tree(&organization, tree.nodes().cloned().collect()).await?;
        }
        let rights = org.rights().restricted_to(Permission::ReadHistory);
        let snapshot = Arc::new(Snapshot { organization, tree, grants: grants.clone() });
        Ok(Some((org.derive(snapshot, rights, TreeVersion::Past), work)))
    }
}
