//! The two forms in which a node is stored: as a row of its table, and as JSON in an event.

use std::{borrow::Cow, sync::Arc};

use chrono::{DateTime, Utc};
use orgtree_entity::node;
use serde::{Deserialize, Serialize};

use super::{Result, StoreError};
use crate::domain::{
    Fields, Metadata, Node, NodeId, NodeStatus, NodeType, OrgId, UserId, events::EventState,
};

pub(super) fn to_row(organization: OrgId, node: &Node) -> node::Model {
    let Fields {
        node_type,
        name,
        display_name,
        external_id,
        bufdir_unit_id,
        sort_order,
        status,
        metadata,
        affiliation_id,
    } = &node.fields;
    node::Model {
        id: node.id.0,
        organization_id: organization.0,
        parent_node_id: node.parent_id.map(|id| id.0),
        node_type: <&str>::from(node_type).into(),
        name: name.to_string(),
        display_name: display_name.as_deref().map(String::from),
        external_id: external_id.as_deref().map(String::from),
        bufdir_unit_id: bufdir_unit_id.as_deref().map(String::from),
        path: node.path.clone(),
        depth: node.depth,
        sort_order: *sort_order,
        status: <&str>::from(status).into(),
        metadata: metadata.as_ref().map(|metadata| metadata.as_str().into()),
        created_at: node.created_at,
        updated_at: node.updated_at,
        created_by: node.created_by.map(|id| id.0),
        version: node.version,
        affiliation_id: affiliation_id.map(|id| id.0),
    }
}

pub(super) fn from_row(row: node::Model) -> Result<Node> {
    let fields = Fields {
        node_type: row.node_type.parse().map_err(|cause| StoreError::unreadable("type", cause))?,
        name: row.name.into(),
        display_name: row.display_name.map(Arc::from),
        external_id: row.external_id.map(Arc::from),
        bufdir_unit_id: row.bufdir_unit_id.map(Arc::from),
        sort_order: row.sort_order,
        status: row.status.parse().map_err(|cause| StoreError::unreadable("status", cause))?,
        metadata: row.metadata.as_deref().and_then(Metadata::from_stored),
        affiliation_id: row.affiliation_id.map(NodeId),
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

/// The keys are the table's columns. Released events lack any key that is added later, so a new one
/// must be an `Option` or have a `#[serde(default)]`. No key may be renamed.
#[derive(Serialize, Deserialize)]
struct StateJson<'a> {
    parent_node_id: Option<NodeId>,
    node_type: NodeType,
    name: Arc<str>,
    display_name: Option<Arc<str>>,
    external_id: Option<Arc<str>>,
    bufdir_unit_id: Option<Arc<str>>,
    path: Cow<'a, str>,
    depth: i32,
    sort_order: i32,
    status: NodeStatus,
    /// The JSON as a string, so that it is kept exactly and its nesting is never parsed here.
    metadata: Option<Cow<'a, str>>,
    version: i32,
    created_at: DateTime<Utc>,
    updated_at: DateTime<Utc>,
    created_by: Option<UserId>,
    /// The ids from the root down. Stored only where they differ from `path`.
    lineage: Option<Vec<NodeId>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    affiliation_id: Option<NodeId>,
    /// The ids from the root down to that node.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    affiliation_lineage: Vec<NodeId>,
}

pub(super) fn to_event_json(event_state: &EventState) -> String {
    let EventState { node, lineage, affiliation_lineage } = event_state;
    let fields = node.fields.clone();
    let state = StateJson {
        parent_node_id: node.parent_id,
        node_type: fields.node_type,
        name: fields.name,
        display_name: fields.display_name,
        external_id: fields.external_id,
        bufdir_unit_id: fields.bufdir_unit_id,
        path: node.path.as_str().into(),
        depth: node.depth,
        sort_order: fields.sort_order,
        status: fields.status,
        metadata: node.fields.metadata.as_ref().map(|metadata| metadata.as_str().into()),
        version: node.version,
        created_at: node.created_at,
        updated_at: node.updated_at,
        created_by: node.created_by,
        lineage: ids_in(&node.path).ne(lineage.iter().copied()).then(|| lineage.clone()),
        affiliation_id: fields.affiliation_id,
        affiliation_lineage: affiliation_lineage.clone(),
    };
    // Only a map with keys that are not strings could fail.
    serde_json::to_string(&state).unwrap_or_default()
}

pub(super) fn from_event_json(id: NodeId, json: Option<&str>) -> Result<Option<EventState>> {
    let Some(json) = json else { return Ok(None) };
    let state: StateJson<'_> =
        serde_json::from_str(json).map_err(|cause| StoreError::unreadable("event", cause))?;
    let lineage = state.lineage.unwrap_or_else(|| ids_in(&state.path).collect());
    let node = Node {
        id,
        parent_id: state.parent_node_id,
        fields: Fields {
            node_type: state.node_type,
            name: state.name,
            display_name: state.display_name,
            external_id: state.external_id,
            bufdir_unit_id: state.bufdir_unit_id,
            sort_order: state.sort_order,
            status: state.status,
            metadata: state.metadata.as_deref().and_then(Metadata::from_stored),
            affiliation_id: state.affiliation_id,
        },
        path: state.path.into_owned(),
        depth: state.depth,
        version: state.version,
        created_at: state.created_at,
        updated_at: state.updated_at,
        created_by: state.created_by,
    };
    Ok(Some(EventState {
        node: Arc::new(node),
        lineage,
        affiliation_lineage: state.affiliation_lineage,
    }))
}

fn ids_in(path: &str) -> impl Iterator<Item = NodeId> {
    path.split('/').filter_map(|part| uuid::Uuid::try_parse(part).ok().map(NodeId))
}
