//! The ways to name an organization.

use crate::{
    domain::{NodeId, OrgId, Problem},
    messages::{Message, quote},
};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Lookup {
    Id(OrgId),
    Slug(String),
    Node(NodeId),
}

impl Lookup {
    pub fn not_found(&self) -> Problem {
        match self {
            Self::Id(id) => {
                Problem::not_found("organizationId", Message::OrganizationNotFound { id: id.0 })
            }
            Self::Slug(slug) => {
                Problem::not_found("slug", Message::SlugNotFound { slug: quote(slug) })
            }
            Self::Node(id) => Problem::node_not_found("id", *id).with_node(*id),
        }
    }
}
