//! Reading the audit log. An admin sees an entry if she may see its node as it was placed then.

use std::cmp::Reverse;

use chrono::Utc;

use crate::{
    domain::{
        HistoryScope, Permission, User,
        audit::{AuditEntry, AuditPosition, LoggedEntry},
    },
    service::{OrgView, Result, Service, cursor::AuditCursor, poll_off_worker},
    store::Lane,
};

/// The rows to read at a time, once a page has had too few that the caller may see.
const ROWS_PER_SEARCH: usize = 2_000;

pub struct VisibleAuditEntry {
    pub position: AuditPosition,
    pub entry: AuditEntry,
    pub actor: Option<User>,
    pub user: Option<User>,
}

pub struct AuditList {
    pub entries: Vec<VisibleAuditEntry>,
    pub has_more: bool,
    /// Those that the caller may not see are counted too.
    pub rows_read: usize,
}

impl Service {
    /// The latest entries from before the cursor.
    pub async fn list_audit_log(
        &self,
        org: &OrgView,
        after: Option<&str>,
        size: usize,
    ) -> Result<AuditList> {
        org.todays_rights().require_anywhere(Permission::ManageAccess)?;
        let before =
            after.map(|cursor| AuditCursor::read(cursor, org.organization().id)).transpose()?;
        poll_off_worker(self.load_audit_list(org, before, size)).await
    }

    async fn load_audit_list(
        &self,
        org: &OrgView,
        before: Option<AuditPosition>,
        size: usize,
    ) -> Result<AuditList> {
        let (id, store) = (org.organization().id, self.store.in_lane(Lane::History));
        let scope = org.todays_rights().restricted_to(Permission::ManageAccess).history_scope();
        let (roots, mut found, mut rows_read) = (scope.roots(), Vec::new(), 0);
        let (mut start, mut count) = (before, size + 1);
        loop {
            let page = store.load_audit_page(id, start, roots.as_deref(), count).await?;
            rows_read += page.entries.len();
            found.extend(page.entries.into_iter().filter(|logged| logged.is_in(&scope)));
            if page.next.is_none() || found.len() > size {
                break;
            }
            (start, count) = (page.next, ROWS_PER_SEARCH);
        }
        let expiries = find_unstored_expiries(org, &scope);
        found
            .extend(expiries.filter(|logged| before.is_none_or(|before| logged.position < before)));
        found.sort_by_key(|logged| Reverse(logged.position));
        found.dedup_by_key(|logged| logged.position);
        let has_more = found.len() > size;
        found.truncate(size);

        let ids = found.iter().flat_map(|logged| [logged.entry.actor, logged.entry.user]).flatten();
        let users = store.load_users(id, ids.collect()).await?;
        let with_users = |LoggedEntry { position, entry, .. }| {
            let [actor, user] =
                [entry.actor, entry.user].map(|id| Some(users.get(&id?)?.user.clone()));
            VisibleAuditEntry { position, entry, actor, user }
        };
        Ok(AuditList { entries: found.into_iter().map(with_users).collect(), has_more, rows_read })
    }
}

/// A grant expires with no write, so its entry is stored only by the next revision.
fn find_unstored_expiries(
    org: &OrgView,
    scope: &HistoryScope,
) -> impl Iterator<Item = LoggedEntry> {
    let tree = (org.live.organization.revision.number, &org.live.tree);
    (org.live.grants.expired(Utc::now()).map(AuditEntry::grant_expired))
        .filter_map(move |entry| Some(LoggedEntry::new(entry.position_of_expiry()?, entry, tree)))
        .filter(|logged| logged.is_in(scope))
}
