//! The closed sets of values, and the lower-case words that they are stored as.
//!
//! They are published as they are, so their doc comments are part of the GraphQL schema.

use async_graphql::Enum;
use serde::{Deserialize, Serialize};
use strum::{EnumString, IntoStaticStr, VariantArray};

/// A node's level in its organization. Any type may stand under any other.
#[derive(
    Clone,
    Copy,
    Debug,
    PartialEq,
    Eq,
    PartialOrd,
    Ord,
    Hash,
    Serialize,
    Deserialize,
    Enum,
    EnumString,
    IntoStaticStr,
    VariantArray,
)]
#[serde(rename_all = "snake_case")]
#[strum(serialize_all = "snake_case")]
pub enum NodeType {
    Federation,
    NationalAssociation,
    Region,
    District,
    LocalChapter,
    Group,
}

/// Where a node is in its life. A status does not cascade; see `OrgNode.effectiveStatus`.
// From least to most hidden: the effective status is the greatest on the way to the root.
#[derive(
    Clone,
    Copy,
    Debug,
    PartialEq,
    Eq,
    PartialOrd,
    Ord,
    Serialize,
    Deserialize,
    Enum,
    EnumString,
    IntoStaticStr,
)]
#[serde(rename_all = "snake_case")]
#[strum(serialize_all = "snake_case")]
pub enum NodeStatus {
    Active,
    Inactive,
    Archived,
}

/// What a grant allows within its scope.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Enum, EnumString, IntoStaticStr)]
#[strum(serialize_all = "snake_case")]
pub enum Role {
    /// Reads and changes every node, and manages grants.
    OrgAdmin,
    /// Reads the effectively active nodes, and records and reads their activity.
    Coordinator,
    /// Reads the effectively active nodes.
    PeerMentor,
    /// Reads every node, whatever its status, the events and the past. Records and reports activity.
    Integration,
}

/// Where several apply to one node, the first in this list.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Enum, EnumString, IntoStaticStr)]
#[strum(serialize_all = "snake_case")]
pub enum ChangeKind {
    Created,
    Deleted,
    Moved,
    Updated,
    /// An ancestor moved.
    PathChanged,
}

/// The language of a label.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Enum)]
pub enum Language {
    /// Norwegian bokmål.
    Nb,
    /// English.
    En,
}

impl NodeType {
    pub fn label(self, language: Language) -> &'static str {
        let (norwegian, english) = match self {
            Self::Federation => ("forbund", "federation"),
            Self::NationalAssociation => ("landsforening", "national association"),
            Self::Region => ("region", "region"),
            Self::District => ("distrikt", "district"),
            Self::LocalChapter => ("lokallag", "local chapter"),
            Self::Group => ("gruppe", "group"),
        };
        match language {
            Language::Nb => norwegian,
            Language::En => english,
        }
    }
}
