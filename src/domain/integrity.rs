//! The rules that stored rows break. Only rows written from outside can break any.

use super::{
    Change, Node, NodeId, Problem, Tree, rules, text,
    tree::position::{Place, Places},
};

/// Every broken rule, in the order of the stored paths.
pub fn problems(tree: &Tree) -> Vec<Problem> {
    let mut problems = Vec::new();
    for (node, place) in placed(tree) {
        let rulings = values(node).into_iter().chain(position(tree, node, &place));
        problems.extend(rulings.filter_map(Result::err).map(|problem| problem.node(node.id)));
    }
    problems
}

/// The changes that make paths and depths follow the parents. Where the parents themselves are
/// wrong, only a person can choose a better one.
pub fn repairs(tree: &Tree) -> Vec<Change> {
    let wrong = placed(tree).into_iter().filter(|(node, place)| {
        matches!(place, Place::Rooted { .. })
            && position(tree, node, place).iter().any(Result::is_err)
    });
    wrong.map(|(node, _)| Change::Repair { id: node.id }).collect()
}

/// The rules about one node's place. They are checked again on every row that a draft moves.
pub(super) fn position(tree: &Tree, node: &Node, place: &Place) -> Vec<Result<(), Problem>> {
    match place {
        Place::Rooted { depth, path } => {
            vec![rules::depth_matches_parent(node, *depth), rules::path_consistency(node, path)]
        }
        Place::TooDeep { depth } => vec![rules::depth_limit(node, *depth)],
        Place::InCycle => vec![rules::no_circular_reference(node, true)],
        // SQLite checks foreign keys only for connections that ask it to.
        Place::Adrift => (node.parent_id.filter(|&parent| tree.get(parent).is_none()).into_iter())
            .map(|parent| Err(Problem::not_found("parentId", "node", parent)))
            .collect(),
    }
}

pub(super) fn places_in(tree: &Tree) -> Places<impl Fn(NodeId) -> Option<Option<NodeId>>> {
    Places::new(|id| tree.get(id).map(|node| node.parent_id))
}

fn placed(tree: &Tree) -> Vec<(&Node, Place)> {
    let mut places = places_in(tree);
    let mut nodes: Vec<_> = tree.nodes().map(|node| (node.as_ref(), places.of(node.id))).collect();
    nodes.sort_unstable_by_key(|(node, _)| &node.path);
    nodes
}

fn values(node: &Node) -> Vec<Result<(), Problem>> {
    let fields = &node.fields;
    let name = &fields.name;
    let mut rulings =
        vec![rules::name_not_blank(name).and_then(|()| text::single_line("name", name))];
    rulings.extend(fields.external_id.as_deref().map(rules::external_id_length));
    rulings.extend(fields.bufdir_unit_id.as_deref().map(rules::bufdir_unit_id_format));
    rulings
}
