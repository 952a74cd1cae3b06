//! Grants, and what one caller's grants add up to.

use std::collections::BTreeSet;

use crate::domain::{GrantId, NodeId, Tree, UserId};

#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::EnumString, strum::IntoStaticStr)]
#[strum(serialize_all = "snake_case")]
pub enum Role {
    OrgAdmin,
    Coordinator,
    PeerMentor,
    Integration,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Grant {
    pub id: GrantId,
    pub user_id: UserId,
    pub subject: String,
    pub role: Role,
    /// `None` covers the whole organization.
    pub node_id: Option<NodeId>,
}

/// A part of an organization: all of it, or some subtrees.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Scope {
    everything: bool,
    roots: BTreeSet<NodeId>,
}

impl Scope {
    pub fn everything() -> Self {
        Self { everything: true, roots: BTreeSet::new() }
    }

    pub fn is_empty(&self) -> bool {
        !self.everything && self.roots.is_empty()
    }

    /// The nodes at which the subtrees start.
    pub fn roots(&self) -> impl Iterator<Item = NodeId> {
        self.roots.iter().copied()
    }

    /// Whether the scope holds this node whatever its ancestors are.
    pub fn starts_at(&self, id: NodeId) -> bool {
        self.everything || self.roots.contains(&id)
    }

    /// Whether the scope holds the node, or for `None` the whole organization.
    pub fn covers(&self, tree: &Tree, node: Option<NodeId>) -> bool {
        self.everything
            || node
                .is_some_and(|id| tree.path_to_root(id).iter().any(|node| self.starts_at(node.id)))
    }

    fn add(&mut self, node: Option<NodeId>) {
        match node {
            None => *self = Self::everything(),
            Some(id) if !self.everything => drop(self.roots.insert(id)),
            Some(_) => {}
        }
    }
}

/// Where a caller may do what. Each scope lies within the one before it.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Rights {
    /// Reading effectively active nodes.
    pub read_active: Scope,
    /// Recording activities and reading their totals, on the nodes that may be read.
    pub activity: Scope,
    /// Reading nodes of every status, their events and their past.
    pub read_all: Scope,
    /// Changing nodes and grants.
    pub administer: Scope,
}

impl Rights {
    /// An operator's.
    pub fn unlimited() -> Self {
        let mut rights = Self::default();
        rights.add(Role::OrgAdmin, None);
        rights
    }

    pub fn of<'a>(grants: impl IntoIterator<Item = &'a Grant>) -> Self {
        let mut rights = Self::default();
        grants.into_iter().for_each(|grant| rights.add(grant.role, grant.node_id));
        rights
    }

    /// What is left of these rights in the registry, where no role sees more than active nodes.
    pub fn in_registry(&self) -> Self {
        Self { read_all: Scope::default(), administer: Scope::default(), ..self.clone() }
    }

    /// What is left of these rights in the past, which not every role may read.
    pub fn in_the_past(&self) -> Self {
        Self { read_active: self.read_all.clone(), activity: self.read_all.clone(), ..self.clone() }
    }

    /// The rights that show just the nodes whose activity the caller may record and read.
    pub fn over_activity(&self) -> Self {
        Self { read_active: self.activity.clone(), ..self.clone() }
    }

    pub fn is_empty(&self) -> bool {
        self.read_active.is_empty()
    }

    fn add(&mut self, role: Role, node: Option<NodeId>) {
        self.read_active.add(node);
        if role != Role::PeerMentor {
            self.activity.add(node);
        }
        if matches!(role, Role::OrgAdmin | Role::Integration) {
            self.read_all.add(node);
        }
        if role == Role::OrgAdmin {
            self.administer.add(node);
        }
    }
}
