//! Node rows: reading a whole organization's, and writing a revision's difference in bulk.

use std::{collections::HashSet, sync::Arc};

use orgtree_entity::{node, organization};
use sea_orm::{ColumnTrait, ConnectionTrait, EntityTrait, QueryFilter, QuerySelect, Value};
use uuid::Uuid;

use super::{Db, MAX_IDS_PER_STATEMENT, Result, StoreError, Transaction, bulk::Column};
use crate::domain::{ChangeKind, Diff, Fields, Metadata, Node, NodeId, OrgId, UserId, rules};

const TABLE: &str = "organization_hierarchy_nodes";

const ID: [Column; 1] = [("id", "uuid")];

/// What changes in a node when an ancestor moves.
const POSITION_COLUMNS: [Column; 5] = [
    ("id", "uuid"),
    ("path", "text"),
    ("depth", "int"),
    ("version", "int"),
    ("updated_at", "timestamptz"),
];

const ALL_COLUMNS: [Column; 17] = [
    ("id", "uuid"),
    ("organization_id", "uuid"),
    ("parent_node_id", "uuid"),
    ("node_type", "text"),
    ("name", "text"),
    ("display_name", "text"),
    ("external_id", "text"),
    ("bufdir_unit_id", "text"),
    ("path", "text"),
    ("depth", "int"),
    ("sort_order", "int"),
    ("status", "text"),
    ("metadata", "json"),
    ("created_at", "timestamptz"),
    ("updated_at", "timestamptz"),
    ("created_by", "uuid"),
    ("version", "int"),
];

impl<C: ConnectionTrait> Db<C> {
    pub async fn nodes(&self, organization: OrgId) -> Result<Vec<Arc<Node>>> {
        let query = node::Entity::find().filter(node::Column::OrganizationId.eq(organization.0));
        query.all(&self.0).await?.into_iter().map(|row| node_from_row(row).map(Arc::new)).collect()
    }

    /// Those of the ids that a node or an organization has. `node(id:)` finds both.
    pub async fn taken_ids(&self, ids: &[NodeId]) -> Result<HashSet<NodeId>> {
        let mut taken = HashSet::new();
        for ids in ids.chunks(MAX_IDS_PER_STATEMENT) {
            let ids = ids.iter().map(|id| id.0);
            let nodes = node::Entity::find().filter(node::Column::Id.is_in(ids.clone()));
            let nodes = nodes.select_only().column(node::Column::Id).into_tuple::<Uuid>();
            taken.extend(nodes.all(&self.0).await?.into_iter().map(NodeId));
            let org_rows = self.org_rows_where(organization::Column::Id.is_in(ids)).await?;
            taken.extend(org_rows.iter().map(|org_row| NodeId(org_row.organization.id.0)));
        }
        Ok(taken)
    }
}

impl Transaction {
    /// Writes the nodes' versions and times of update, and leaves the rest as it is.
    pub async fn write_versions(&self, nodes: &[&Node]) -> Result<()> {
        let rows: Vec<_> = nodes.iter().copied().map(position_values).collect();
        self.update_rows(TABLE, &POSITION_COLUMNS, rows).await.map(drop)
    }

    /// Both databases check a unique index row by row, so the order here matters: values are
    /// given up before any row takes them.
    pub async fn write_nodes(&self, organization: OrgId, diffs: &[Diff]) -> Result<()> {
        let (mut deleted, mut descendants, mut changed, mut created) =
            (vec![], vec![], vec![], vec![]);
        for diff in diffs {
            match (&diff.after, diff.kind()) {
                (None, _) => deleted.push([diff.id.0.into()]),
                (Some(node), ChangeKind::Created) => created.push(node.as_ref()),
                (Some(node), ChangeKind::PathChanged) => descendants.push(node.as_ref()),
                (Some(node), _) => changed.push(node.as_ref()),
            }
        }
        let delete = |ids: &str| format!("DELETE FROM {TABLE} WHERE id IN ({ids})");
        self.execute_for_rows(&ID, deleted, delete).await?;

        let conflicting: Vec<_> =
            conflicting_rows(diffs).iter().map(|node| without_unique_values(node)).collect();
        let rows = |nodes: Vec<&'_ Node>| -> Vec<_> {
            nodes.into_iter().map(|node| all_values(organization, node)).collect()
        };
        self.update_rows(TABLE, &ALL_COLUMNS, rows(conflicting.iter().collect())).await?;
        if !conflicting.is_empty() {
            changed.append(&mut descendants);
        }
        self.update_rows(TABLE, &POSITION_COLUMNS, descendants.into_iter().map(position_values))
            .await?;
        self.update_rows(TABLE, &ALL_COLUMNS, rows(changed)).await?;
        for nodes in created.chunks(MAX_IDS_PER_STATEMENT) {
            self.insert_rows(TABLE, &ALL_COLUMNS, rows(nodes.to_vec())).await?;
        }
        Ok(())
    }
}

/// What only one row may have.
#[derive(PartialEq, Eq, Hash)]
enum UniqueValue<'a> {
    Root,
    Path(&'a str),
    ExternalId(&'a str),
    BufdirUnitId(&'a str),
}

fn unique_values(node: &Node) -> [Option<UniqueValue<'_>>; 4] {
    [
        node.parent_id.is_none().then_some(UniqueValue::Root),
        Some(UniqueValue::Path(&node.path)),
        node.fields.external_id.as_deref().map(UniqueValue::ExternalId),
        node.fields.bufdir_unit_id.as_deref().map(UniqueValue::BufdirUnitId),
    ]
}

/// The updated rows that give up a value which another row takes.
fn conflicting_rows(diffs: &[Diff]) -> Vec<&Node> {
    let updates =
        || diffs.iter().filter_map(|diff| diff.before.as_deref().zip(diff.after.as_deref()));
    let wanted: HashSet<_> = updates().flat_map(|(_, new)| unique_values(new)).flatten().collect();
    let gives_up_wanted_value = |(old, new): &(&Node, &Node)| {
        let pairs = unique_values(old).into_iter().zip(unique_values(new));
        pairs
            .filter(|(old, new)| old != new)
            .any(|(old, _)| old.is_some_and(|old| wanted.contains(&old)))
    };
    updates().filter(gives_up_wanted_value).map(|(old, _)| old).collect()
}

/// The node with no claim on anything, for the moment until its new values are written.
fn without_unique_values(node: &Node) -> Node {
    let fields = Fields { external_id: None, bufdir_unit_id: None, ..node.fields.clone() };
    Node { parent_id: Some(node.id), path: Uuid::new_v4().to_string(), fields, ..node.clone() }
}

fn position_values(node: &Node) -> [Value; 5] {
    let Node { id, path, depth, version, updated_at, .. } = node;
    [id.0.into(), path.into(), (*depth).into(), (*version).into(), (*updated_at).into()]
}

fn all_values(organization: OrgId, node: &Node) -> [Value; 17] {
    let text = |text: Option<&str>| text.map(String::from).into();
    let fields = &node.fields;
    [
        node.id.0.into(),
        organization.0.into(),
        node.parent_id.map(|id| id.0).into(),
        text(Some(fields.node_type.into())),
        text(Some(&fields.name)),
        text(fields.display_name.as_deref()),
        text(fields.external_id.as_deref()),
        text(fields.bufdir_unit_id.as_deref()),
        text(Some(&node.path)),
        node.depth.into(),
        fields.sort_order.into(),
        text(Some(fields.status.into())),
        text(fields.metadata.as_ref().map(Metadata::as_str)),
        node.created_at.into(),
        node.updated_at.into(),
        node.created_by.map(|id| id.0).into(),
        node.version.into(),
    ]
}

fn node_from_row(row: node::Model) -> Result<Node> {
    let fields = Fields {
        node_type: rules::node_type_valid_enum(&row.node_type)
            .map_err(|problem| StoreError::unreadable("type", problem.message))?,
        name: row.name.into(),
        display_name: row.display_name.map(Arc::from),
        external_id: row.external_id.map(Arc::from),
        bufdir_unit_id: row.bufdir_unit_id.map(Arc::from),
        sort_order: row.sort_order,
        status: row.status.parse().map_err(|cause| StoreError::unreadable("status", cause))?,
        metadata: row.metadata.as_deref().and_then(Metadata::stored),
    };
    Ok(Node {
        id: NodeId(row.id),
        parent_id: row.parent_node_id.map(NodeId),
        fields,
        path: row.path,
        depth: row.depth,
        version: row.version,
        created_at: row.created_at,
        updated_at: row.updated_at,
        created_by: row.created_by.map(UserId),
    })
}
