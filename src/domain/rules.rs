//! The specification's validation and business rules, one function for each, under the rule's name.
//!
//! A rule only compares the facts that it is given. Batch validation and the integrity check both
//! gather those facts and call the same rules.

use strum::VariantArray;

use super::{Grant, Grants, Node, NodeStatus, NodeType, OrgId, Problem, ProblemCode as Code, text};
use crate::messages::{Language, Message, quote};

/// The depth of the lowest of the five levels.
pub const MAX_DEPTH: usize = 4;

type RuleResult = Result<(), Problem>;

fn require(
    is_met: bool,
    code: Code,
    field: &'static str,
    message: impl Fn() -> Message,
) -> RuleResult {
    if is_met { Ok(()) } else { Err(Problem::new(code, message()).with_field(field)) }
}

pub fn name_not_blank(name: &str) -> RuleResult {
    require(!text::is_blank(name), Code::NameNotBlank, "name", || Message::NameBlank)
}

/// Takes a type's own name or one of its labels, in any case and spacing.
pub fn node_type_valid_enum(word: &str) -> Result<NodeType, Problem> {
    if let Ok(node_type) = word.parse() {
        return Ok(node_type);
    }
    let letters = |text: &str| text.to_lowercase().replace([' ', '_', '-'], "");
    let given = letters(word);
    let known = NodeType::VARIANTS.iter().copied().find(|node_type| {
        [Language::En, Language::Nb]
            .iter()
            .any(|&language| letters(node_type.label(language)) == given)
    });
    known.ok_or_else(|| {
        let types: Vec<&str> = NodeType::VARIANTS.iter().map(Into::into).collect();
        let message = Message::NotANodeType { word: quote(word), types };
        Problem::new(Code::NodeTypeValidEnum, message).with_field("nodeType")
    })
}

/// `actual` is the number of the node's ancestors.
pub fn depth_matches_parent(node: &Node, actual: usize) -> RuleResult {
    require(usize::try_from(node.depth) == Ok(actual), Code::DepthMatchesParent, "depth", || {
        Message::WrongDepth { node: node.quoted(), stored: node.depth, actual }
    })
}

/// Only a warning: the value is stored.
pub fn sort_order_non_negative(sort_order: i32) -> RuleResult {
    require(sort_order >= 0, Code::SortOrderNonNegative, "sortOrder", || {
        Message::SortOrderNegative { sort_order }
    })
}

pub fn external_id_length(id: &str) -> RuleResult {
    let length = id.chars().count();
    require((1..=text::MAX_LENGTH).contains(&length), Code::ExternalIdLength, "externalId", || {
        Message::ExternalIdLength { id: quote(id), length, limit: text::MAX_LENGTH }
    })
}

pub fn bufdir_unit_id_format(id: &str) -> RuleResult {
    let fits = id.len() <= 64
        && id.starts_with(|c: char| c.is_ascii_alphanumeric())
        && id.chars().all(|c| c.is_ascii_alphanumeric() || "._-".contains(c));
    require(fits, Code::BufdirUnitIdFormat, "bufdirUnitId", || Message::NotABufdirUnitId {
        id: quote(id),
    })
}

/// `root` is the first node without a parent, and `node` has none either.
pub fn root_node_no_parent(node: &Node, root: &Node) -> RuleResult {
    require(node.id == root.id, Code::RootNodeNoParent, "parentId", || Message::SecondRoot {
        node: node.quoted(),
        root: root.quoted(),
    })
}

pub fn no_cross_organization_parent(of_node: OrgId, of_parent: OrgId) -> RuleResult {
    require(of_node == of_parent, Code::NoCrossOrganizationParent, "parentId", || {
        Message::ParentInOtherOrganization
    })
}

/// `is_own_ancestor` says whether following the node's parent links leads back to it.
pub fn no_circular_reference(node: &Node, is_own_ancestor: bool) -> RuleResult {
    if is_own_ancestor { Err(own_ancestor(node)) } else { Ok(()) }
}

pub fn own_ancestor(node: &Node) -> Problem {
    let message = Message::OwnAncestor { node: node.quoted() };
    Problem::new(Code::NoCircularReference, message).with_field("parentId")
}

/// `actual` is the path that the node's parents give.
pub fn path_consistency(node: &Node, actual: &str) -> RuleResult {
    require(node.path == actual, Code::PathConsistency, "path", || Message::WrongPath {
        node: node.quoted(),
    })
}

/// Archived and inactive children count too, since they would also be left without a parent.
pub fn delete_requires_no_children(node: &Node, child_count: usize) -> RuleResult {
    require(child_count == 0, Code::DeleteRequiresNoChildren, "id", || Message::HasChildren {
        node: node.quoted(),
        count: child_count,
    })
}

/// Not in the specification: deleting a node must not lose activity that has been reported.
pub fn node_has_activities(node: &Node, has_any: bool) -> RuleResult {
    require(!has_any, Code::NodeHasActivities, "id", || Message::HasActivities {
        node: node.quoted(),
    })
}

/// Not in the specification: a node is affiliated only outside its own line. `is_in_line` says whether
/// `other` is the node itself, one of its ancestors or one of its descendants.
pub fn affiliation_invalid(node: &Node, other: &Node, is_in_line: bool) -> RuleResult {
    require(!is_in_line, Code::AffiliationInvalid, "affiliationId", || match node.id == other.id {
        true => Message::AffiliatedWithItself { node: node.quoted() },
        false => Message::AffiliatedInOwnLine { node: node.quoted(), other: other.quoted() },
    })
}

pub fn no_cross_organization_affiliation(of_node: OrgId, of_other: OrgId) -> RuleResult {
    require(of_node == of_other, Code::AffiliationInvalid, "affiliationId", || {
        Message::AffiliationInOtherOrganization
    })
}

/// Not in the specification. It gives no count, since the affiliates may be hidden from the caller.
pub fn node_has_affiliates(node: &Node, has_any: bool) -> RuleResult {
    require(!has_any, Code::NodeHasAffiliates, "id", || Message::HasAffiliates {
        node: node.quoted(),
    })
}

/// Not in the specification: someone must be left to manage the organization, for good. `all` are its
/// grants.
pub fn last_admin(all: &Grants, is_revoked: impl Fn(&Grant) -> bool) -> RuleResult {
    let manages_all = |grant: &&Grant| {
        grant.node_id.is_none() && grant.manages_access() && grant.expires_at.is_none()
    };
    let mut admins = all.all().filter(manages_all).peekable();
    let is_met = admins.peek().is_none() || !admins.all(is_revoked);
    require(is_met, Code::LastAdmin, "id", || Message::LastAdmin)
}

/// `deepest` is the depth of the node, or of the lowest descendant that it takes along.
pub fn depth_limit(node: &Node, deepest: usize) -> RuleResult {
    require(deepest <= MAX_DEPTH, Code::DepthLimit, "parentId", || Message::TooDeep {
        node: node.quoted(),
        depth: deepest,
        limit: MAX_DEPTH,
    })
}

/// Whether a node is hidden from the registry, and from coordinators and peer mentors.
pub fn inactive_node_hidden_from_registry(effective_status: NodeStatus) -> bool {
    effective_status != NodeStatus::Active
}

/// The unit that reports for a node: the nearest one with a Bufdir id, starting with the node
/// itself.
pub fn bufdir_unit_scoped_reporting<'a>(
    path_to_root: impl IntoIterator<Item = &'a Node>,
) -> Option<&'a Node> {
    path_to_root.into_iter().find(|node| node.fields.bufdir_unit_id.is_some())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn node_type_valid_enum_takes_names_and_labels_and_nothing_else() {
        for word in ["local_chapter", "LOCAL_CHAPTER", "Local chapter", "Lokallag"] {
            assert_eq!(node_type_valid_enum(word), Ok(NodeType::LocalChapter));
        }
        assert_eq!(node_type_valid_enum("county").unwrap_err().code, Code::NodeTypeValidEnum);
    }
}
