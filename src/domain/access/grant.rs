//! A user's role in an organization, or in one subtree of it.

use super::Role;
use crate::domain::{GrantId, NodeId, UserId};

#[derive(Clone, Debug, PartialEq)]
pub struct Grant {
    pub id: GrantId,
    pub user_id: UserId,
    pub subject: String,
    pub role: Role,
    /// The root of the subtree. `None` covers the whole organization.
    pub node_id: Option<NodeId>,
}
