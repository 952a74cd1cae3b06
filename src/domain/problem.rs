//! What is wrong with a change, or with a stored row.

use serde::{Deserialize, Serialize};

use super::NodeId;
use crate::messages::Message;

/// The rule that a problem is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize, strum::Display)]
#[serde(rename_all = "SCREAMING_SNAKE_CASE")]
#[strum(serialize_all = "SCREAMING_SNAKE_CASE")]
pub enum ProblemCode {
    NameNotBlank,
    NodeTypeValidEnum,
    DepthMatchesParent,
    SortOrderNonNegative,
    ExternalIdLength,
    BufdirUnitIdFormat,
    RootNodeNoParent,
    NoCrossOrganizationParent,
    NoCircularReference,
    PathConsistency,
    DeleteRequiresNoChildren,
    DepthLimit,
    ParentNotActive,
    IdTaken,
    ExternalIdTaken,
    BufdirUnitIdTaken,
    SlugTaken,
    Stale,
    InvalidValue,
    NotFound,
    Forbidden,
    NodeHasActivities,
    LastAdmin,
    PeriodClosed,
    AffiliationInvalid,
    NodeHasAffiliates,
    UnloggedChange,
    SubjectUnlikely,
    DuplicateName,
    GrantsMoved,
    GrantsDeleted,
    AccessLost,
    NodeArchived,
    DateUnlikely,
    ApiKeyRemains,
    WebhookRemains,
}

/// A refusal or a warning. Nothing in it tells of a node that its reader may not see.
#[derive(Clone, Debug, PartialEq)]
pub struct Problem {
    pub code: ProblemCode,
    pub message: Message,
    /// The input field at fault, as the GraphQL schema names it.
    pub field: Option<&'static str>,
    pub node_id: Option<NodeId>,
    /// The position in the list that was sent, or the line in a file.
    pub index: Option<usize>,
}

impl Problem {
    pub fn new(code: ProblemCode, message: Message) -> Self {
        Self { code, message, field: None, node_id: None, index: None }
    }

    pub fn invalid(field: &'static str, message: Message) -> Self {
        Self::new(ProblemCode::InvalidValue, message).with_field(field)
    }

    /// For what does not exist and for what the caller may not see, which must look the same.
    pub fn not_found(field: &'static str, message: Message) -> Self {
        Self::new(ProblemCode::NotFound, message).with_field(field)
    }

    pub fn node_not_found(field: &'static str, id: NodeId) -> Self {
        Self::not_found(field, Message::NodeNotFound { id: id.0 })
    }

    pub fn with_field(self, field: &'static str) -> Self {
        Self { field: Some(field), ..self }
    }

    pub fn with_node(self, id: NodeId) -> Self {
        Self { node_id: Some(id), ..self }
    }

    pub fn with_index(self, index: usize) -> Self {
        Self { index: Some(index), ..self }
    }

    /// For a problem in a file, whose `index` is a line.
    pub fn with_line(self, line: impl Into<Option<usize>>) -> Self {
        Self { index: line.into(), ..self }
    }

    /// The number of children that keep a node from being deleted.
    pub fn child_count(&self) -> Option<usize> {
        match self.message {
            Message::HasChildren { count, .. } => Some(count),
            _ => None,
        }
    }
}
