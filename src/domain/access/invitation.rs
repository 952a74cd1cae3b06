//! A link that gives a grant to whoever accepts it first.

use chrono::{DateTime, Utc};

use super::{GiverLimits, Grants, Role, ScopedRole};
use crate::domain::{GrantId, InvitationId, NodeId, OrgId, Tree, UserId};

#[derive(Clone, Debug)]
pub struct Invitation {
    pub id: InvitationId,
    pub organization: OrgId,
    pub role: Role,
    pub node_id: Option<NodeId>,
    pub with_affiliates: bool,
    pub note: Option<String>,
    /// When the link ends. The grant's own end comes from its maker.
    pub expires_at: DateTime<Utc>,
    pub maker_id: UserId,
    pub maker_subject: String,
    /// Whether its maker was an operator when she made it.
    pub by_operator: bool,
    /// The grant that it gave, once it is accepted.
    pub grant_id: Option<GrantId>,
}

impl Invitation {
    pub fn scoped_role(&self) -> ScopedRole {
        ScopedRole { role: self.role, node_id: self.node_id, with_affiliates: self.with_affiliates }
    }

    /// What its grant would inherit if it were accepted now. `None` if it is void: its node is gone,
    /// or its maker could not give that grant.
    pub fn limits(
        &self,
        (tree, grants): (&Tree, &Grants),
        maker_is_operator: bool,
        now: DateTime<Utc>,
    ) -> Option<GiverLimits> {
        if self.node_id.is_some_and(|id| tree.get(id).is_none()) {
            return None;
        }
        if maker_is_operator {
            return Some(GiverLimits::unlimited(None));
        }
        GiverLimits::from_grants(
            grants.of_subject(&self.maker_subject, now),
            tree,
            self.scoped_role(),
            None,
        )
    }
}
