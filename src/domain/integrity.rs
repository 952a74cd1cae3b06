//! Finds the rules that stored rows break. Only rows written with SQL can break any.

use super::{
    Change, Node, NodeId, Problem, ProblemCode, Tree, rules,
    tree::position::{Position, PositionResolver},
};
use crate::messages::Message;

/// Every broken rule, in the order of the stored paths.
pub fn find_problems(tree: &Tree) -> Vec<Problem> {
    let mut problems = Vec::new();
    for (node, position) in nodes_with_positions(tree) {
        let checks =
            node.fields.check_stored().into_iter().chain(check_position(tree, node, &position));
        let checks = checks.chain([check_affiliation(tree, node)]);
        problems.extend(checks.filter_map(Result::err).map(|problem| problem.with_node(node.id)));
    }
    problems
}

/// A problem for each node whose row is not what the event log gives, in the order of the paths.
pub fn find_unlogged(logged: &Tree, rows: &Tree) -> Vec<Problem> {
    let deleted = logged.nodes().filter(|node| rows.get(node.id).is_none());
    let mut nodes: Vec<_> =
        rows.nodes().filter(|row| logged.get(row.id) != Some(row)).chain(deleted).collect();
    nodes.sort_unstable_by_key(|node| &node.path);
    let problem = |node: &Node| {
        let message = Message::UnloggedChange { node: node.quoted() };
        Problem::new(ProblemCode::UnloggedChange, message).with_node(node.id)
    };
    nodes.into_iter().map(|node| problem(node)).collect()
}

/// The changes that make paths and depths agree with the parent links. A cycle or a missing parent
/// is left alone, since a person must choose the new parent.
pub fn plan_repairs(tree: &Tree) -> Vec<Change> {
    let wrong = nodes_with_positions(tree).into_iter().filter(|(node, position)| {
        matches!(position, Position::Rooted { .. })
            && check_position(tree, node, position).iter().any(Result::is_err)
    });
    wrong.map(|(node, _)| Change::Repair { id: node.id }).collect()
}

/// Checks a node's stored path and depth against its position by parent links.
pub(super) fn check_position(
    tree: &Tree,
    node: &Node,
    position: &Position,
) -> Vec<Result<(), Problem>> {
    match position {
        Position::Rooted { depth, path } => {
            vec![rules::depth_matches_parent(node, *depth), rules::path_consistency(node, path)]
        }
        Position::TooDeep { depth } => vec![rules::depth_limit(node, *depth)],
        Position::InCycle => vec![rules::no_circular_reference(node, true)],
        // SQLite checks foreign keys only for connections that ask it to.
        Position::Detached => {
            (node.parent_id.filter(|&parent| tree.get(parent).is_none()).into_iter())
                .map(|parent| Err(Problem::node_not_found("parentId", parent)))
                .collect()
        }
    }
}

fn check_affiliation(tree: &Tree, node: &Node) -> Result<(), Problem> {
    let Some(id) = node.fields.affiliation_id else { return Ok(()) };
    let Some(other) = tree.get(id) else {
        let message = Message::AffiliationMissing { node: node.quoted() };
        return Err(
            Problem::new(ProblemCode::AffiliationInvalid, message).with_field("affiliationId")
        );
    };
    let is_in_line = tree.lineage(node.id).contains(&id) || tree.lineage(id).contains(&node.id);
    rules::affiliation_invalid(node, other, is_in_line)
}

pub(super) fn position_resolver(
    tree: &Tree,
) -> PositionResolver<impl Fn(NodeId) -> Option<Option<NodeId>>> {
    PositionResolver::new(|id| tree.get(id).map(|node| node.parent_id))
}

fn nodes_with_positions(tree: &Tree) -> Vec<(&Node, Position)> {
    let mut positions = position_resolver(tree);
    let mut nodes: Vec<_> =
        tree.nodes().map(|node| (node.as_ref(), positions.resolve(node.id))).collect();
    nodes.sort_unstable_by_key(|(node, _)| &node.path);
    nodes
}
