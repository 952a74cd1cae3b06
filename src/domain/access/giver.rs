//! The most that someone may give: nobody gives a grant that outlasts her own, shows more of the past,
//! or covers affiliates that she has no right to.

use chrono::{DateTime, Utc};

use super::{Grant, HistoryScope, Rights, Role, ScopedRole};
use crate::domain::Tree;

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

    /// `own` are the giver's grants that are in force. `None` if they do not let her give this role.
    pub fn from_grants<'a>(
        own: impl Iterator<Item = &'a Grant> + Clone,
        tree: &Tree,
        given: ScopedRole,
        asked_expiry: Option<DateTime<Utc>>,
    ) -> Option<Self> {
        let end_of = |expiry: Option<DateTime<Utc>>| expiry.unwrap_or(DateTime::<Utc>::MAX_UTC);
        let lineage = given.node_id.map(|id| tree.lineage(id)).unwrap_or_default();
        let covering =
            own.clone().filter(|grant| grant.node_id.is_none_or(|id| lineage.contains(&id)));
        let last_end = |is_wanted: &dyn Fn(&Grant) -> bool| {
            let wanted = covering.clone().filter(|grant| is_wanted(grant));
            wanted.map(|grant| grant.expires_at).max_by_key(|end| end_of(*end))
        };
        let mut own_expiry = last_end(&Grant::manages_access)?;
        if given.with_affiliates {
            let end = last_end(&|grant| may_pass_on_affiliates(grant, given.role))?;
            own_expiry = std::cmp::min_by_key(own_expiry, end, |end| end_of(*end));
        }
        let expires_at = std::cmp::min_by_key(own_expiry, asked_expiry, |end| end_of(*end));
        let lasting = own.filter(|grant| end_of(grant.expires_at) >= end_of(expires_at));
        Some(Self { expires_at, history: Rights::from_grants(lasting).history_scope() })
    }
}

/// Whether `own` gives at least what a grant of this role with affiliates would, on every affiliate.
fn may_pass_on_affiliates(own: &Grant, role: Role) -> bool {
    let is_enough = role.on_affiliates().permissions().all(|permission| own.role.has(permission))
        && (own.role.sees_inactive_nodes() || !role.sees_inactive_nodes());
    own.manages_access() && own.node_id.is_none() || own.with_affiliates && is_enough
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::domain::{
        Role::{Coordinator, Integration, OrgAdmin, PeerMentor},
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
        let given = ScopedRole::new(OrgAdmin, Some(id("Oslo")));
        let limits = GiverLimits::from_grants(own.iter(), &tree, given, asked.map(day))?;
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
    fn affiliates_are_given_only_by_an_unscoped_admin_or_for_as_long_as_the_giver_has_them() {
        let tree = tree("Norge\n  Vest\n  Øst\n    Oslo");
        let admin = grant("kari", OrgAdmin, Some("Øst"));
        let held = |role, node| Grant {
            with_affiliates: true,
            expires_at: Some(day(3)),
            ..grant("kari", role, Some(node))
        };
        let end = |own: Grant, role| {
            let given = ScopedRole { role, node_id: Some(id("Oslo")), with_affiliates: true };
            GiverLimits::from_grants([&admin, &own].into_iter(), &tree, given, None)
                .map(|limits| limits.expires_at)
        };
        assert_eq!(end(grant("kari", OrgAdmin, None), OrgAdmin), Some(None));
        assert_eq!(end(held(OrgAdmin, "Øst"), OrgAdmin), Some(Some(day(3))));
        assert_eq!(end(held(Coordinator, "Oslo"), Coordinator), Some(Some(day(3))));
        assert_eq!(end(held(PeerMentor, "Øst"), PeerMentor), Some(Some(day(3))));

        assert_eq!(end(grant("kari", Coordinator, None), PeerMentor), None);
        assert_eq!(end(held(OrgAdmin, "Vest"), PeerMentor), None);
        assert_eq!(end(held(PeerMentor, "Øst"), Coordinator), None);
        assert_eq!(end(held(Coordinator, "Øst"), Integration), None);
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
