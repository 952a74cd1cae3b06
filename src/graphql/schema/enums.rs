//! The schema's enums. Each converts to and from the domain's enum of the same name, so a variant
//! that only one of the two has does not compile.

use async_graphql::{Enum, resolver_utils::EnumType};

use crate::graphql::{
    direct::{Direct, Plan, Writer, Written},
    execution::response::write_unescaped,
};

/// A node's level in its organization. Any type may stand under any other.
#[derive(Clone, Copy, PartialEq, Eq, Enum)]
#[graphql(remote = "crate::domain::NodeType")]
pub enum NodeType {
    Federation,
    NationalAssociation,
    Region,
    District,
    LocalChapter,
    Group,
}

/// Where a node is in its life. A status does not cascade; see `OrgNode.effectiveStatus`.
#[derive(Clone, Copy, PartialEq, Eq, Enum)]
#[graphql(remote = "crate::domain::NodeStatus")]
pub enum NodeStatus {
    Active,
    Inactive,
    Archived,
}

/// What a grant allows within its scope.
#[derive(Clone, Copy, PartialEq, Eq, Enum)]
#[graphql(remote = "crate::domain::Role")]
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
#[derive(Clone, Copy, PartialEq, Eq, Enum)]
#[graphql(remote = "crate::domain::ChangeKind")]
pub enum ChangeKind {
    Created,
    Deleted,
    Moved,
    Updated,
    /// An ancestor moved.
    PathChanged,
}

/// The language of a label.
#[derive(Clone, Copy, PartialEq, Eq, Enum)]
#[graphql(remote = "crate::messages::Language")]
pub enum Language {
    /// Norwegian bokmål.
    Nb,
    /// English.
    En,
}

/// Something that a caller may do with a node. The tree's rules still apply: DELETE does not say
/// that the node has no children.
#[derive(Clone, Copy, PartialEq, Eq, Enum)]
#[graphql(remote = "crate::domain::Permission")]
pub enum Permission {
    Read,
    /// Read its events, its history and its past.
    ReadHistory,
    /// Change its values, archive it, and reorder its children.
    Update,
    /// Create a node under it, or move one there.
    CreateChild,
    /// Take it from its parent. The new parent needs CREATE_CHILD.
    Move,
    Delete,
    /// List, give and revoke the grants, invitations and API keys on it, and read their log.
    ManageAccess,
    ReadActivity,
    /// Record and delete activities on it.
    RecordActivity,
    /// Read the Bufdir report of its subtree.
    Report,
    Export,
}

macro_rules! direct_as_enum {
    ($($name:ty),*) => {$(
        impl Direct for $name {
            fn write(&self, _: &Plan, writer: &mut Writer<'_>) -> Written {
                let item = Self::items().iter().find(|item| item.value == *self);
                write_unescaped(writer.json(), item.map_or("", |item| item.name).as_bytes());
                Ok(())
            }
        }
    )*};
}

direct_as_enum!(NodeType, NodeStatus, Permission);
