//! Builds a past tree from today's, by undoing every change since then.

use std::sync::Arc;

use super::{Snapshot, apply_states, build_tree, load_logged_tree};
use crate::{
    domain::{Organization, Permission, Revision, View},
    messages::Message,
    service::{AsOf, Error, OrgView, Result, Service, poll_off_worker, run_off_worker},
    store::{Lane, SpanEnd},
};

impl Service {
    /// The view of an earlier revision under today's grants, and the number of nodes that were
    /// rebuilt for it. `None` before the organization existed.
    pub async fn load_past_view(
        &self,
        org: &OrgView,
        as_of: AsOf,
    ) -> Result<Option<(OrgView, usize)>> {
        org.todays_rights().require_anywhere(Permission::ReadHistory)?;
        let now = &org.live.organization;
        if let AsOf::Revision(number) = as_of
            && !(0..=now.revision.number).contains(&number)
        {
            let message = Message::RevisionNotFound { number, latest: now.revision.number };
            return Err(Error::bad_input(message));
        }
        let Some(then) = self.store.load_organization_at(now, as_of).await? else {
            return Ok(None);
        };
        let (snapshot, work) = poll_off_worker(self.load_past_snapshot(&org.live, then)).await?;
        Ok(Some((org.past(Arc::new(snapshot)), work)))
    }

    /// Gives `compare` the tree that a cursor was given for, under the rights of `org`. Returns its
    /// answer and the number of nodes that were rebuilt, or `None` if there is no such revision.
    ///
    /// The caller may have no right to the past, so only a yes or a no comes out.
    pub async fn compare_with_revision(
        &self,
        org: &OrgView,
        revision: Revision,
        compare: impl FnOnce(&View) -> bool,
    ) -> Result<Option<(bool, usize)>> {
        let as_of = AsOf::Revision(revision.number);
        let then = self.store.load_organization_at(&org.live.organization, as_of).await?;
        let Some(then) = then.filter(|then| then.revision == revision) else { return Ok(None) };
        let (snapshot, work) = poll_off_worker(self.load_past_snapshot(&org.live, then)).await?;
        let view = View::new(snapshot.tree, org.rights().clone());
        Ok(Some((run_off_worker(move || compare(&view)), work)))
    }

    async fn load_past_snapshot(
        &self,
        live: &Snapshot,
        then: Organization,
    ) -> Result<(Snapshot, usize)> {
        let (now, store) = (&live.organization, self.store.in_lane(Lane::History));
        let (mut tree, mut work) = (live.tree.clone(), 0);
        if !live.is_recorded {
            tree = load_logged_tree(&store, &then).await?;
            work += tree.len();
        } else if then.revision != now.revision {
            let span = (then.revision.number, now.revision.number);
            let states = store.load_node_states(now.id, span, SpanEnd::First).await?;
            work += states.len();
            tree = apply_states(&tree, &states);
        }
        self.require_revisions(now.id, &[then.revision, now.revision]).await?;
        if then.locale != now.locale {
            work += tree.len();
            tree = build_tree(&then, tree.nodes().cloned());
        }
        let grants = live.grants.clone();
        Ok((Snapshot { organization: then, tree, grants, is_recorded: true }, work))
    }
}
