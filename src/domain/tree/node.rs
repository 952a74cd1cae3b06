//! One node's stored values.
//!
//! They are plain strings and numbers because other services write rows too, and a row that breaks
//! a rule must still be shown so that it can be mended. Input is checked on its way into a draft.

use std::sync::Arc;

use chrono::{DateTime, Utc};

use crate::domain::{Metadata, NodeId, NodeStatus, NodeType, UserId, text};

#[derive(Clone, Debug, PartialEq)]
pub struct Node {
    pub id: NodeId,
    pub parent_id: Option<NodeId>,
    pub fields: Fields,
    pub path: String,
    pub depth: i32,
    pub version: i32,
    pub created_at: DateTime<Utc>,
    pub updated_at: DateTime<Utc>,
    pub created_by: Option<UserId>,
}

/// The values that a client chooses.
#[derive(Clone, Debug, PartialEq)]
pub struct Fields {
    pub node_type: NodeType,
    pub name: Arc<str>,
    pub display_name: Option<Arc<str>>,
    pub external_id: Option<Arc<str>>,
    pub bufdir_unit_id: Option<Arc<str>>,
    pub sort_order: i32,
    pub status: NodeStatus,
    pub metadata: Option<Metadata>,
}

impl Node {
    /// The name as a message shows it.
    pub fn quoted(&self) -> String {
        text::quote(&self.fields.name)
    }

    /// The path of the node `id` under a parent with this path. The root's parent has the path `/`.
    pub fn path_under(parent_path: &str, id: NodeId) -> String {
        format!("{parent_path}{id}/")
    }
}

impl Default for Fields {
    fn default() -> Self {
        Self {
            node_type: NodeType::LocalChapter,
            name: Arc::default(),
            display_name: None,
            external_id: None,
            bufdir_unit_id: None,
            sort_order: 0,
            status: NodeStatus::Active,
            metadata: None,
        }
    }
}
