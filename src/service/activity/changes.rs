//! Reading the trace of corrections and deletions, and the users behind recordings.
//!
//! As with the activities themselves, today's tree decides whose scope a change is in.

use std::collections::{HashMap, HashSet};

use crate::{
    domain::{
        NodeId, OrgId, Permission, RecorderId, User, View,
        activity::{ActivityChange, VisibleChange},
    },
    service::{OrgView, Result, Service, cursor::ChangeCursor, poll_off_worker},
    store::Lane,
};

pub struct ChangeList {
    pub changes: Vec<VisibleChange>,
    pub has_more: bool,
    /// Whether the database has had to search the trace for a part of the tree.
    pub was_searched: bool,
}

impl Service {
    /// The latest changes from before the cursor. `subtree` keeps those with a side at or below it.
    pub async fn list_activity_changes(
        &self,
        org: &OrgView,
        subtree: Option<NodeId>,
        after: Option<&str>,
        size: usize,
    ) -> Result<ChangeList> {
        org.todays_rights().require_anywhere(Permission::ReadHistory)?;
        let (id, view) =
            (org.organization().id, org.today().view().restricted_to(Permission::ReadHistory));
        let mut before = after.map(|cursor| ChangeCursor::read(cursor, id)).transpose()?;
        poll_off_worker(async {
            let (nodes, store) = (list_nodes(&view, subtree)?, self.store.in_lane(Lane::History));
            let mut changes = Vec::new();
            loop {
                let page =
                    store.load_activity_changes(id, nodes.as_deref(), before, size + 1).await?;
                before = page.get(size).map(ActivityChange::position);
                changes.extend(page.into_iter().filter_map(|change| change.restrict_to(&view)));
                if before.is_none() || changes.len() > size {
                    break;
                }
            }
            let has_more = changes.len() > size;
            changes.truncate(size);
            Ok(ChangeList { changes, has_more, was_searched: nodes.is_some() })
        })
        .await
    }

    /// The recorders must come from activities or changes that the caller has been given.
    pub async fn load_recorders(
        &self,
        org: OrgId,
        ids: &HashSet<RecorderId>,
    ) -> Result<HashMap<RecorderId, User>> {
        let user_ids = self.store.find_users_of_recorders(org, ids).await?;
        let users = self.store.load_users(org, user_ids.values().copied().collect()).await?;
        let with_user = |(recorder, id)| Some((recorder, users.get(&id)?.user.clone()));
        Ok(user_ids.into_iter().filter_map(with_user).collect())
    }
}

/// The nodes whose changes are asked for. `None` for all, deleted ones too.
fn list_nodes(view: &View, subtree: Option<NodeId>) -> Result<Option<Vec<NodeId>>> {
    let top = match super::read::find_subtree(view, subtree)? {
        None if view.shows_every_node() => return Ok(None),
        top => top.or_else(|| view.root()),
    };
    Ok(Some(view.subtree(top, None).filter(|node| node.in_scope()).map(|node| node.id()).collect()))
}
