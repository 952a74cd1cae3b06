//! The most that someone may give: nobody gives a grant that outlasts her own, or shows more of the
//! past.

use chrono::{DateTime, Utc};

use super::{Grant, HistoryScope, Rights};
use crate::domain::{NodeId, Tree};

/// What a new grant inherits from its giver.
#[derive(Debug, PartialEq)]
pub struct GiverLimits {
    pub expires_at: Option<DateTime<Utc>>,
    /// The past that the giver can see for as long as the new grant lasts.
    pub history: HistoryScope,
}

impl GiverLimits {
    /// For an operator or a command. The grant ends when it is asked to.
    pub fn unlimited(asked_expiry: Option<DateTime<Utc>>) -> Self {
        Self { expires_at: asked_expiry, history: Rights::unlimited().history_scope() }
    }

    /// `own` are the giver's grants that are in force. `None` if they do not let her give a grant on
    /// this node.
    pub fn from_grants<'a>(
        own: impl Iterator<Item = &'a Grant> + Clone,
        tree: &Tree,
        node: Option<NodeId>,
        asked_expiry: Option<DateTime<Utc>>,
    ) -> Option<Self> {
        let end_of = |expiry: Option<DateTime<Utc>>| expiry.unwrap_or(DateTime::<Utc>::MAX_UTC);
        let lineage = node.map(|id| tree.lineage(id)).unwrap_or_default();
        let covers_node = |grant: &Grant| grant.node_id.is_none_or(|id| lineage.contains(&id));
        let managing = own.clone().filter(|grant| grant.manages_access() && covers_node(grant));
        let own_expiry = managing.map(|grant| grant.expires_at).max_by_key(|end| end_of(*end))?;
        let expires_at = std::cmp::min_by_key(own_expiry, asked_expiry, |end| end_of(*end));
        let lasting = own.filter(|grant| end_of(grant.expires_at) >= end_of(expires_at));
        Some(Self { expires_at, history: Rights::from_grants(lasting).history_scope() })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::domain::{
        Role::{self, Integration, OrgAdmin},
        testing::{day, grant, id, tree},
    };

    /// Each of the giver's grants has a role, a node, a last day and a first revision. Gives the last
    /// day and the first revision of a grant on Oslo.
    fn limits(
        own: &[(Role, &str, Option<i64>, i32)],
        asked: Option<i64>,
    ) -> Option<(Option<i64>, i32)> {
        let tree = tree("Norge\n  Vest\n  Øst\n    Oslo");
        let to_grant = |&(role, node, end, history_from): &(Role, &str, Option<i64>, i32)| Grant {
            expires_at: end.map(day),
            history_from,
            ..grant("kari", role, Some(node))
        };
        let own: Vec<_> = own.iter().map(to_grant).collect();
        let limits = GiverLimits::from_grants(own.iter(), &tree, Some(id("Oslo")), asked.map(day))?;
        let first = limits.history.first_revision(&tree.lineage(id("Oslo")))?;
        Some((limits.expires_at.map(|end| (end - day(0)).num_days()), first))
    }

    #[test]
    fn a_grant_ends_when_asked_or_with_the_givers_last_grant_over_its_node() {
        let own = [(OrgAdmin, "Oslo", Some(3), 0), (OrgAdmin, "Øst", Some(5), 0)];
        for (asked, end) in [(None, 5), (Some(9), 5), (Some(4), 4)] {
            assert_eq!(limits(&own, asked), Some((Some(end), 0)));
        }
        assert_eq!(limits(&[own[0], (OrgAdmin, "Øst", None, 0)], None), Some((None, 0)));
    }

    #[test]
    fn a_grant_elsewhere_or_of_another_role_gives_nothing() {
        let others = [(OrgAdmin, "Vest", None, 0), (Integration, "Norge", None, 0)];
        assert_eq!(limits(&others, None), None);
        let own = [others[0], others[1], (OrgAdmin, "Oslo", Some(3), 0)];
        assert_eq!(limits(&own, None), Some((Some(3), 0)));
    }

    #[test]
    fn a_past_that_the_giver_sees_only_for_a_while_is_given_only_for_that_long() {
        let own = [(OrgAdmin, "Oslo", None, 7), (Integration, "Norge", Some(3), 0)];
        assert_eq!(limits(&own, None), Some((None, 7)));
        assert_eq!(limits(&own, Some(4)), Some((Some(4), 7)));
        assert_eq!(limits(&own, Some(3)), Some((Some(3), 0)));
    }
}
