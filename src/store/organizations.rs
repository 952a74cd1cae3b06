//! Organizations and their lock.

use orgtree_entity::{node, organization};
use sea_orm::{
    ActiveValue::Set,
    ColumnTrait, ConnectionTrait, EntityTrait, FromQueryResult, QueryFilter, QueryOrder,
    QuerySelect, QueryTrait,
    sea_query::{Expr, ExprTrait},
};

use super::{Db, Result, RevisionMeta, Transaction};
use crate::domain::{GrantId, NodeId, OrgId, Organization, Revision, TimeZone};

/// An organization's row: enough to tell whether a tree in memory is still the current one.
#[derive(Clone, Debug)]
pub struct OrgRow {
    pub organization: Organization,
    /// Set when nodes or grants were written with SQL, until a revision has recorded that.
    pub written_outside: bool,
}

impl From<organization::Model> for OrgRow {
    fn from(row: organization::Model) -> Self {
        let organization = Organization {
            id: OrgId(row.id),
            slug: row.slug,
            name: row.name,
            locale: row.locale,
            time_zone: TimeZone::from_stored(&row.time_zone),
            revision: Revision { number: row.revision, token: row.revision_token },
            created_at: row.created_at,
            last_erasure: row.last_erasure,
        };
        Self { organization, written_outside: row.written_outside }
    }
}

fn to_row(organization: &Organization) -> organization::ActiveModel {
    organization::ActiveModel {
        id: Set(organization.id.0),
        slug: Set(organization.slug.clone()),
        name: Set(organization.name.clone()),
        locale: Set(organization.locale.clone()),
        revision: Set(organization.revision.number),
        revision_token: Set(organization.revision.token),
        written_outside: Set(false),
        created_at: Set(organization.created_at),
        last_erasure: Set(organization.last_erasure),
        time_zone: Set(organization.time_zone.name().into()),
    }
}

impl<C: ConnectionTrait> Db<C> {
    pub async fn load_org_rows(&self, ids: &[OrgId]) -> Result<Vec<OrgRow>> {
        self.load_org_rows_where(organization::Column::Id.is_in(ids.iter().map(|id| id.0))).await
    }

    pub async fn load_org_rows_by_slug(&self, slugs: &[String]) -> Result<Vec<OrgRow>> {
        self.load_org_rows_where(organization::Column::Slug.is_in(slugs)).await
    }

    /// The organization that each of these nodes is in.
    pub async fn load_org_rows_by_node(&self, ids: &[NodeId]) -> Result<Vec<(NodeId, OrgRow)>> {
        let mut query = organization::Entity::find()
            .column_as(Expr::col((node::Entity, node::Column::Id)), "node_id")
            .filter(node::Column::Id.is_in(ids.iter().map(|id| id.0)))
            .into_query();
        let of_node = Expr::col((node::Entity, node::Column::OrganizationId));
        query.inner_join(
            node::Entity,
            of_node.equals((organization::Entity, organization::Column::Id)),
        );
        let rows = self.0.query_all(&query).await?;
        let pair = |row| {
            let org_row = organization::Model::from_query_result(row, "")?.into();
            Ok((NodeId(row.try_get("", "node_id")?), org_row))
        };
        rows.iter().map(pair).collect()
    }

    pub(super) async fn load_org_rows_where(&self, condition: Expr) -> Result<Vec<OrgRow>> {
        let rows = organization::Entity::find().filter(condition).all(&self.0).await?;
        Ok(rows.into_iter().map(OrgRow::from).collect())
    }

    /// Every organization's id and slug, by slug. It leaves out those where they cannot be read, and
    /// reads no other column.
    pub async fn list_slugs(&self) -> Result<Vec<(OrgId, String)>> {
        let sql = "SELECT id, slug FROM organizations ORDER BY slug";
        let read = |row: &sea_orm::QueryResult| {
            Some((OrgId(row.try_get("", "id").ok()?), row.try_get("", "slug").ok()?))
        };
        Ok(self.query_raw(sql.into(), vec![]).await?.iter().filter_map(read).collect())
    }

    pub async fn load_all_org_rows(&self) -> Result<Vec<OrgRow>> {
        let all = organization::Entity::find().order_by_asc(organization::Column::Slug);
        Ok(all.all(&self.0).await?.into_iter().map(OrgRow::from).collect())
    }
}

impl Transaction {
    /// Has the next reader compare the rows with the log, as after an outside write.
    pub async fn mark_written_outside(&self, id: OrgId) -> Result<()> {
        organization::Entity::update_many()
            .set(organization::ActiveModel { written_outside: Set(true), ..Default::default() })
            .filter(organization::Column::Id.eq(id.0))
            .exec(&self.0)
            .await?;
        Ok(())
    }

    pub async fn insert_organization(&self, organization: &Organization) -> Result<()> {
        organization::Entity::insert(to_row(organization)).exec_without_returning(&self.0).await?;
        let meta = RevisionMeta { time: organization.created_at, actor: None, reason: None };
        self.insert_revision(organization, &meta, Some(&[])).await
    }

    /// Makes `organization.revision` the current one. Call it after writing nodes and grants: on
    /// SQLite those writes set `written_outside`, and this clears it.
    pub async fn set_current_revision(
        &self,
        organization: &Organization,
        meta: &RevisionMeta,
        changed_grants: Option<&[GrantId]>,
    ) -> Result<()> {
        self.insert_revision(organization, meta, changed_grants).await?;
        organization::Entity::update_many()
            .set(organization::ActiveModel { id: Default::default(), ..to_row(organization) })
            .filter(organization::Column::Id.eq(organization.id.0))
            .exec(&self.0)
            .await?;
        Ok(())
    }
}
