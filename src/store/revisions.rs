//! An organization's revisions, past and present.

use chrono::{DateTime, Utc};
use orgtree_entity::revision::{self, Column};
use sea_orm::{
    ColumnTrait, ConnectionTrait, EntityTrait, IntoActiveModel, QueryFilter, QueryOrder,
    QuerySelect,
};

use super::{Db, Result, Transaction};
use crate::domain::{GrantId, OrgId, Organization, Revision, TimeZone, UserId};

/// The most revisions, and the most grants, whose changes are read instead of all the grants.
const MAX_LISTED: usize = 500;

/// When, by whom and why a revision was made.
#[derive(Clone, Debug)]
pub struct RevisionMeta {
    pub time: DateTime<Utc>,
    pub actor: Option<UserId>,
    pub reason: Option<String>,
}

/// A point in the past.
#[derive(Clone, Copy)]
pub enum AsOf {
    Time(DateTime<Utc>),
    Revision(i32),
}

impl<C: ConnectionTrait> Db<C> {
    /// Whether these are all in the history that the database has now.
    pub async fn has_revisions(&self, org: OrgId, revisions: &[Revision]) -> Result<bool> {
        let stored: Vec<(i32, i64)> = revision::Entity::find()
            .select_only()
            .columns([Column::Revision, Column::Token])
            .filter(Column::OrganizationId.eq(org.0))
            .filter(Column::Revision.is_in(revisions.iter().map(|revision| revision.number)))
            .into_tuple()
            .all(&self.0)
            .await?;
        let is_there = |wanted: &Revision| {
            *wanted == Revision::default() || stored.contains(&(wanted.number, wanted.token))
        };
        Ok(revisions.iter().all(is_there))
    }

    /// The grants that were changed after the first of these revisions, up to the second. `None` if
    /// they are not known, or are many.
    pub async fn find_changed_grants(
        &self,
        org: OrgId,
        (after, until): (i32, i32),
    ) -> Result<Option<Vec<GrantId>>> {
        let count = until.abs_diff(after) as usize;
        if count > MAX_LISTED {
            return Ok(None);
        }
        let lists: Vec<Option<String>> = revision::Entity::find()
            .select_only()
            .column(Column::ChangedGrants)
            .filter(Column::OrganizationId.eq(org.0))
            .filter(Column::Revision.gt(after))
            .filter(Column::Revision.lte(until))
            .into_tuple()
            .all(&self.0)
            .await?;
        let lists: Vec<_> = lists.into_iter().flatten().collect();
        let ids = lists.iter().flat_map(|list| list.split_whitespace()).map(|id| id.parse().ok());
        let ids: Option<Vec<_>> = ids.collect();
        Ok(ids.filter(|ids| lists.len() == count && ids.len() <= MAX_LISTED))
    }

    /// When the organization's current revision was made.
    pub async fn load_revision_time(&self, organization: &Organization) -> Result<DateTime<Utc>> {
        let key = (organization.id.0, organization.revision.number);
        let query = revision::Entity::find_by_id(key).select_only().column(Column::OccurredAt);
        Ok(query.into_tuple().one(&self.0).await?.unwrap_or(organization.created_at))
    }

    /// The organization as it was at `as_of`, but no later than the revision of `now`. `None`
    /// before it existed.
    pub async fn load_organization_at(
        &self,
        now: &Organization,
        as_of: AsOf,
    ) -> Result<Option<Organization>> {
        let (by_then, existed) = match as_of {
            AsOf::Time(time) => (Column::OccurredAt.lte(time), time >= now.created_at),
            AsOf::Revision(number) => (Column::Revision.lte(number), number >= 0),
        };
        let row = revision::Entity::find()
            .filter(Column::OrganizationId.eq(now.id.0))
            .filter(Column::Revision.lte(now.revision.number))
            .filter(by_then)
            .order_by_desc(Column::Revision)
            .one(&self.0)
            .await?;
        Ok(match row {
            Some(revision::Model { revision: number, token, name, locale, time_zone, .. }) => {
                Some(Organization {
                    name,
                    locale,
                    time_zone: TimeZone::from_stored(&time_zone),
                    revision: Revision { number, token },
                    ..now.clone()
                })
            }
            None => existed.then(|| Organization { revision: Revision::default(), ..now.clone() }),
        })
    }
}

impl Transaction {
    pub(super) async fn insert_revision(
        &self,
        organization: &Organization,
        meta: &RevisionMeta,
        changed_grants: Option<&[GrantId]>,
    ) -> Result<()> {
        let changed_grants = (changed_grants.filter(|ids| ids.len() <= MAX_LISTED))
            .map(|ids| ids.iter().map(ToString::to_string).collect::<Vec<_>>().join(" "));
        let row = revision::Model {
            organization_id: organization.id.0,
            revision: organization.revision.number,
            token: organization.revision.token,
            occurred_at: meta.time,
            actor_id: meta.actor.map(|id| id.0),
            reason: meta.reason.clone(),
            name: organization.name.clone(),
            locale: organization.locale.clone(),
            changed_grants,
            time_zone: organization.time_zone.name().into(),
        };
        revision::Entity::insert(row.into_active_model()).exec_without_returning(&self.0).await?;
        Ok(())
    }
}
