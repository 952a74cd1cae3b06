//! Node rows: reading a whole organization's, and writing a revision's difference in bulk.

use std::{collections::HashSet, sync::Arc};

use orgtree_entity::node::{self, Column};
use sea_orm::{ColumnTrait, EntityName, EntityTrait, FromQueryResult, QueryFilter, QueryTrait};
use uuid::Uuid;

use super::{
    Db, Reader, Result, Transaction,
    bulk::{all_columns, values_of},
    node_format::{from_row, to_row},
};
use crate::domain::{ChangeKind, Diff, Fields, Node, NodeId, OrgId};

/// The key, and what changes in a node when an ancestor moves.
const POSITION_COLUMNS: [Column; 5] =
    [Column::Id, Column::Path, Column::Depth, Column::Version, Column::UpdatedAt];

impl<C: Reader> Db<C> {
    pub async fn load_nodes(&self, organization: OrgId) -> Result<Vec<Arc<Node>>> {
        let query = node::Entity::find().filter(Column::OrganizationId.eq(organization.0));
        let statement = query.build(self.0.get_database_backend());
        let rows = self.0.query_as(statement, |row| node::Model::from_query_result(&row, ""));
        let mut rows: Vec<_> = rows.await?.into_iter().collect::<std::result::Result<_, _>>()?;
        // Nodes that are allocated in about the order of a traversal are faster to traverse.
        fn order(row: &node::Model) -> (Option<Uuid>, i32, &str) {
            (row.parent_node_id, row.sort_order, &row.name)
        }
        rows.sort_unstable_by(|a, b| order(a).cmp(&order(b)));
        rows.into_iter().map(|row| from_row(row).map(Arc::new)).collect()
    }

    /// Those of the ids that a node or an organization already has. They share one namespace, since
    /// `Query.node` finds both.
    pub async fn find_taken_ids(&self, ids: &[NodeId]) -> Result<HashSet<NodeId>> {
        let nodes = node::Entity.table_name();
        let sql = |ids: &str| {
            format!(
                "SELECT id FROM ({ids}) AS given WHERE id = (SELECT id FROM {nodes} WHERE id = given.id)
                    OR id = (SELECT id FROM organizations WHERE id = given.id)"
            )
        };
        let rows = (0..ids.len()).map(|index| vec![ids[index].0.into()]);
        let taken: Vec<Uuid> = self.query_for_rows(&[Column::Id], rows, sql).await?;
        Ok(taken.into_iter().map(NodeId).collect())
    }
}

impl Transaction {
    /// Writes the nodes' `version` and `updated_at`. Their other values must be the stored ones.
    pub async fn write_versions(&self, nodes: &[&Node]) -> Result<()> {
        self.update_positions(nodes).await
    }

    /// Both databases check a unique index row by row, so the order here matters: a row gives up a
    /// unique value before another takes it.
    pub async fn write_nodes(&self, organization: OrgId, diffs: &[Diff]) -> Result<()> {
        let (mut deleted, mut descendants, mut changed, mut created) =
            (vec![], vec![], vec![], vec![]);
        for diff in diffs {
            match (&diff.after, diff.kind()) {
                (None, _) => deleted.push(diff.id.0.into()),
                (Some(node), ChangeKind::Created) => created.push(node.as_ref()),
                (Some(node), ChangeKind::PathChanged) => descendants.push(node.as_ref()),
                (Some(node), _) => changed.push(node.as_ref()),
            }
        }
        self.delete_rows(node::Entity, Column::Id, deleted.into_iter()).await?;

        let conflicting: Vec<_> =
            conflicting_rows(diffs).into_iter().map(without_unique_values).collect();
        self.update_all_columns(organization, &conflicting.iter().collect::<Vec<_>>()).await?;
        // A descendant may be among those, and then needs all its values back.
        if !conflicting.is_empty() {
            changed.append(&mut descendants);
        }
        self.update_positions(&descendants).await?;
        self.update_all_columns(organization, &changed).await?;
        let rows = (0..created.len()).map(|index| to_row(organization, created[index]));
        self.insert_rows(rows).await.map(drop)
    }

    async fn update_positions(&self, nodes: &[&Node]) -> Result<()> {
        let rows = (0..nodes.len()).map(|index| {
            let Node { id, path, depth, version, updated_at, .. } = nodes[index];
            vec![id.0.into(), path.into(), (*depth).into(), (*version).into(), (*updated_at).into()]
        });
        self.update_rows(node::Entity, &POSITION_COLUMNS, rows).await.map(drop)
    }

    async fn update_all_columns(&self, organization: OrgId, nodes: &[&Node]) -> Result<()> {
        // Setting this one, even to the value that it has, makes SQLite check its foreign keys.
        let mut columns = all_columns::<node::Entity>();
        columns.retain(|column| !matches!(column, Column::OrganizationId));
        let rows =
            (0..nodes.len()).map(|index| values_of(&to_row(organization, nodes[index]), &columns));
        self.update_rows(node::Entity, &columns, rows).await.map(drop)
    }
}

/// A value that a unique index allows in only one row.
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

/// A temporary form of the node, with no value that another row could need. Being its own parent
/// keeps it from counting as the root.
fn without_unique_values(node: &Node) -> Node {
    let fields = Fields { external_id: None, bufdir_unit_id: None, ..node.fields.clone() };
    Node { parent_id: Some(node.id), path: Uuid::new_v4().to_string(), fields, ..node.clone() }
}
