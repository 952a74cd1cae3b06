//! A node's state as the event log stores it. This is a stored format: keys may be added, with a
//! default, and none may change.

use std::{borrow::Cow, sync::Arc};

use chrono::{DateTime, Utc};
use serde::{Deserialize, Serialize};

use super::{Result, StoreError};
use crate::domain::{
    Fields, Metadata, Node, NodeId, NodeStatus, NodeType, UserId, events::EventState,
};

/// The keys are the node table's columns.
#[derive(Serialize, Deserialize)]
struct State<'a> {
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
    /// JSON in a string, which keeps it exact however deep it is.
    metadata: Option<Cow<'a, str>>,
    version: i32,
    created_at: DateTime<Utc>,
    updated_at: DateTime<Utc>,
    created_by: Option<UserId>,
    /// Only where `path` is wrong.
    lineage: Option<Vec<NodeId>>,
}

pub(super) fn write(event_state: &EventState) -> String {
    let EventState { node, lineage } = event_state;
    let fields = node.fields.clone();
    let state = State {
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
    };
    // Only a map with keys that are not strings could fail.
    serde_json::to_string(&state).unwrap_or_default()
}

pub(super) fn read(id: NodeId, json: Option<&str>) -> Result<Option<EventState>> {
    let Some(json) = json else { return Ok(None) };
    let state: State<'_> =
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
            metadata: state.metadata.as_deref().and_then(Metadata::stored),
        },
        path: state.path.into_owned(),
        depth: state.depth,
        version: state.version,
        created_at: state.created_at,
        updated_at: state.updated_at,
        created_by: state.created_by,
    };
    Ok(Some(EventState { node: Arc::new(node), lineage }))
}

fn ids_in(path: &str) -> impl Iterator<Item = NodeId> {
    path.split('/').filter_map(|part| uuid::Uuid::try_parse(part).ok().map(NodeId))
}
