//! The roles, the permissions, and the one table that says which role has which.

use strum::{EnumCount, EnumString, IntoStaticStr, VariantArray};

use crate::{
    domain::{Problem, ProblemCode},
    messages::Message,
};

/// Stored as words in `snake_case`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[derive(EnumCount, EnumString, IntoStaticStr, VariantArray)]
#[strum(serialize_all = "snake_case")]
pub enum Role {
    OrgAdmin,
    Coordinator,
    PeerMentor,
    Integration,
}

/// Something that a caller may do with a node, or with a whole organization.
#[derive(Clone, Copy, Debug, PartialEq, Eq, IntoStaticStr, VariantArray)]
#[strum(serialize_all = "snake_case")]
pub enum Permission {
    Read,
    ReadHistory,
    /// Held on a whole organization, it also allows renaming that and checking its integrity.
    Update,
    CreateChild,
    Move,
    Delete,
    ManageAccess,
    ReadActivity,
    RecordActivity,
    Report,
    Export,
}

impl Permission {
    /// The roles that have this permission within their grant's scope.
    pub fn roles(self) -> &'static [Role] {
        use Role::{Coordinator, Integration, OrgAdmin, PeerMentor};
        match self {
            Self::Read => &[OrgAdmin, Integration, Coordinator, PeerMentor],
            Self::ReadActivity | Self::RecordActivity => &[OrgAdmin, Integration, Coordinator],
            Self::ReadHistory | Self::Report | Self::Export => &[OrgAdmin, Integration],
            Self::Update | Self::CreateChild | Self::Move | Self::Delete => &[OrgAdmin],
            Self::ManageAccess => &[OrgAdmin],
        }
    }

    /// Whether the scope must cover the node's parent too. Otherwise an admin could move or delete
    /// the node that her own scope starts at.
    pub fn is_checked_on_parent(self) -> bool {
        matches!(self, Self::Move | Self::Delete)
    }

    /// Whether an API key has it, if its role does.
    pub fn is_open_to_keys(self) -> bool {
        self != Self::ManageAccess
    }

    /// What the permission allows, as a part of a sentence.
    pub fn action(self) -> Box<Message> {
        Message::Action { permission: self.into() }.into()
    }

    /// The roles that have the permission, as a part of a sentence.
    pub fn role_names(self) -> Box<Message> {
        let names = self.roles().iter().map(|role| Message::Role { role: role.into() });
        Message::any_of(names.collect()).into()
    }

    pub fn is_read_only(self) -> bool {
        match self {
            Self::Read | Self::ReadHistory | Self::ReadActivity | Self::Report | Self::Export => {
                true
            }
            Self::Update | Self::CreateChild | Self::Move | Self::Delete => false,
            Self::ManageAccess | Self::RecordActivity => false,
        }
    }
}

impl Role {
    pub fn has(self, permission: Permission) -> bool {
        permission.roles().contains(&self)
    }

    pub fn permissions(self) -> impl Iterator<Item = Permission> {
        Permission::VARIANTS.iter().copied().filter(move |&permission| self.has(permission))
    }

    /// The other roles have their permissions only on nodes that are effectively active.
    pub fn sees_inactive_nodes(self) -> bool {
        matches!(self, Self::OrgAdmin | Self::Integration)
    }

    /// The role that a grant with affiliates has on those.
    pub fn on_affiliates(self) -> Self {
        if self == Self::PeerMentor { self } else { Self::Coordinator }
    }
}

/// Why the caller may not do something. It converts to a `FORBIDDEN` problem or error.
#[derive(Debug, PartialEq)]
pub struct Denied(pub Message);

impl From<Denied> for Problem {
    fn from(Denied(message): Denied) -> Self {
        Self::new(ProblemCode::Forbidden, message)
    }
}

impl Denied {
    pub fn with_field(self, field: &'static str) -> Problem {
        Problem::from(self).with_field(field)
    }
}
