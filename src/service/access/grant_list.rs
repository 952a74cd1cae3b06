//! Listing grants and keys. They are always today's, also under `asOf` or a preview.

use chrono::Utc;

use super::profiles::profile_of_key;
use crate::{
    domain::{Grant, KnownUser, NodeId, Permission, Role, User, search::SearchText},
    service::{Caller, Error, OrgView, Result, Service, cursor::GrantCursor, poll_off_worker},
    store::{Db, Reader},
};

/// A grant or a key, with what the caller may see of its users.
#[derive(Clone)]
pub struct GrantEntry {
    pub grant: Grant,
    pub holder: KnownUser,
    /// Only for those who manage the grant.
    pub giver: Option<User>,
}

#[derive(Default)]
pub struct GrantFilter {
    pub text: Option<SearchText>,
    pub role: Option<Role>,
    /// Grants on this node or below it.
    pub subtree: Option<NodeId>,
    /// Grants on this node or above it.
    pub covering: Option<NodeId>,
    pub has_been_used: Option<bool>,
}

pub struct GrantList {
    pub entries: Vec<GrantEntry>,
    pub total: usize,
    pub has_more: bool,
    /// The users that were read for it.
    pub rows_read: usize,
}

impl Service {
    /// The first of the people's grants that the caller manages after the cursor, by subject.
    pub async fn list_grants(
        &self,
        org: &OrgView,
        filter: GrantFilter,
        after: Option<&str>,
        size: usize,
    ) -> Result<GrantList> {
        let id = org.organization().id;
        poll_off_worker(async {
            let mut grants = find_managed(org, |grant| grant.key.is_none())?;
            filter.keep_by_terms(org, &mut grants)?;
            let after = after.map(|cursor| GrantCursor::read(cursor, id)).transpose()?;
            let mut rows_read = 0;
            if filter.text.is_some() || filter.has_been_used.is_some() {
                let ids = grants.iter().map(|grant| grant.user_id).collect();
                let users = self.store.load_users(id, ids).await?;
                grants.retain(|grant| {
                    users.get(&grant.user_id).is_some_and(|user| filter.matches(user))
                });
                rows_read = users.len();
            }
            grants.sort_unstable_by_key(|grant| (&grant.subject, grant.id));
            let start = after.map_or(0, |(subject, id)| {
                grants.partition_point(|grant| (&grant.subject, grant.id) <= (&subject, id))
            });
            let page = &grants[start..grants.len().min(start.saturating_add(size))];
            Ok(GrantList {
                entries: load_entries(&self.store, org, page).await?,
                total: grants.len(),
                has_more: start + page.len() < grants.len(),
                rows_read: rows_read + page.len(),
            })
        })
        .await
    }

    /// The keys that the caller manages, by name.
    pub async fn list_keys(&self, org: &OrgView) -> Result<Vec<GrantEntry>> {
        poll_off_worker(async {
            let mut keys = find_managed(org, |grant| grant.key.is_some())?;
            keys.sort_by_cached_key(|key| (org.live.tree.sort_key(key.holder()), key.id));
            load_entries(&self.store, org, &keys).await
        })
        .await
    }

    /// The caller's own grants in each organization, except those on nodes that are hidden from her.
    pub async fn list_own_grants(
        &self,
        caller: &Caller,
    ) -> Result<Vec<(OrgView, Vec<GrantEntry>)>> {
        let Some(user) = self.find_stored_user(caller).await? else { return Ok(Vec::new()) };
        let used = self.store.find_organizations_used_by(user.id).await?;
        let mut views = self.load_views(self.load_granted_org_rows(caller).await?, caller).await?;
        views.sort_by_key(|org| org.organization().id);
        let with_grants = |org: OrgView| {
            let has_used_it = used.contains(&org.organization().id);
            let holder = KnownUser { user: user.clone(), has_used_it, last_used_at: None };
            let own = caller.own_grants(&org.snapshot.grants, Utc::now());
            let mut entries: Vec<_> = own
                .filter(|grant| grant.node_id.is_none_or(|id| org.view().get(id).is_some()))
                .map(|grant| GrantEntry {
                    grant: grant.clone(),
                    holder: holder.clone(),
                    giver: None,
                })
                .collect();
            entries.sort_by_key(|entry| entry.grant.id);
            (org, entries)
        };
        Ok(views.into_iter().map(with_grants).collect())
    }

    /// With the caller's own profile. `None` if she has no row.
    async fn find_stored_user(&self, caller: &Caller) -> Result<Option<User>> {
        Ok(match caller {
            Caller::Command => None,
            Caller::User(identity) => (self.store.find_own_user(&identity.subject).await?)
                .map(|user| User { profile: identity.profile.or(Some(&user.profile)), ..user }),
            Caller::Key(key) => {
                let (id, subject) = (key.grant.user_id, key.grant.subject.clone());
                Some(User { id, subject, profile: profile_of_key(&key.grant) })
            }
        })
    }
}

impl GrantFilter {
    fn keep_by_terms(&self, org: &OrgView, grants: &mut Vec<&Grant>) -> Result<()> {
        let (view, tree) = (org.today().view(), &org.live.tree);
        if let Some(id) =
            self.subtree.into_iter().chain(self.covering).find(|&id| view.get(id).is_none())
        {
            return Err(Error::subtree_not_found(id));
        }
        let covered = self.covering.map(|id| tree.lineage(id));
        grants.retain(|grant| {
            let is_below = |top| grant.node_id.is_some_and(|id| tree.lineage(id).contains(&top));
            let covers = |lineage: &Vec<_>| grant.node_id.is_none_or(|id| lineage.contains(&id));
            self.role.is_none_or(|role| role == grant.role)
                && self.subtree.is_none_or(is_below)
                && covered.as_ref().is_none_or(covers)
        });
        Ok(())
    }

    fn matches(&self, holder: &KnownUser) -> bool {
        self.has_been_used.is_none_or(|wanted| wanted == holder.has_used_it)
            && self.text.as_ref().is_none_or(|text| text.matches_texts(holder.user.texts()))
    }
}

fn find_managed(org: &OrgView, is_wanted: impl Fn(&Grant) -> bool) -> Result<Vec<&Grant>> {
    let view = org.today().view();
    view.rights().require_anywhere(Permission::ManageAccess)?;
    let wanted = org.live.grants.in_force(Utc::now()).filter(|grant| is_wanted(grant));
    Ok(wanted.filter(|grant| view.allows(Permission::ManageAccess, grant.node_id)).collect())
}

/// A grant is left out if its holder has been erased since `org` was read.
pub(super) async fn load_entries(
    db: &Db<impl Reader>,
    org: &OrgView,
    grants: &[&Grant],
) -> Result<Vec<GrantEntry>> {
    let ids = grants.iter().flat_map(|grant| grant.created_by.into_iter().chain([grant.user_id]));
    let users = db.load_users(org.organization().id, ids.collect()).await?;
    let to_entry = |grant: &&Grant| {
        let is_managed = || org.today().view().allows(Permission::ManageAccess, grant.node_id);
        let giver = grant.created_by.filter(|_| is_managed()).and_then(|id| users.get(&id));
        Some(GrantEntry {
            grant: Grant::clone(grant),
            holder: users.get(&grant.user_id)?.clone(),
            giver: giver.map(|known| known.user.clone()),
        })
    };
    Ok(grants.iter().filter_map(to_entry).collect())
}
