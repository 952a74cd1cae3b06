//! What is wrong with a change, or with a stored row.

use serde::Serialize;

use super::NodeId;

/// The rule that a problem is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, strum::Display)]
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
}

/// Nothing in a problem tells of a node that its reader may not see.
#[derive(Clone, Debug, PartialEq)]
pub struct Problem {
    pub code: ProblemCode,
    pub message: String,
    /// The input field at fault, as the GraphQL schema names it.
    pub field: Option<&'static str>,
    pub node_id: Option<NodeId>,
    /// The position in the list that was sent.
    pub index: Option<usize>,
    pub child_count: Option<usize>,
}

impl Problem {
    pub fn new(code: ProblemCode, message: impl Into<String>) -> Self {
        let message = message.into();
        Self { code, message, field: None, node_id: None, index: None, child_count: None }
    }

    pub fn invalid(field: &'static str, message: impl Into<String>) -> Self {
        Self::new(ProblemCode::InvalidValue, message).with_field(field)
    }

    /// The one wording for what does not exist and for what the caller may not see.
    pub fn not_found(field: &'static str, kind: &str, id: impl std::fmt::Display) -> Self {
        let message = format!("There is no {kind} {id} that you may see. Check the id.");
        Self::new(ProblemCode::NotFound, message).with_field(field)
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
}
