//! Trees written as text, for tests that need no server.
//!
//! An outline has one node on each line, indented by two spaces for each level. Words after the name
//! set its values: `inactive`, `archived`, `ext=ID`, `bufdir=ID` and `with=NAME`, its affiliation.
//! A node's id follows from its name.

use std::sync::Arc;

use chrono::{DateTime, TimeDelta, Utc};
use uuid::Uuid;

use super::{Collator, Fields, Grant, GrantId, Node, NodeId, Rights, Role, Tree, UserId, View};

pub fn id(name: &str) -> NodeId {
    NodeId(Uuid::new_v5(&Uuid::nil(), name.as_bytes()))
}

/// Siblings are in Norwegian alphabetical order, whatever their order in the outline.
pub fn tree(outline: &str) -> Tree {
    let (mut nodes, mut ancestors) = (Vec::new(), Vec::<Arc<Node>>::new());
    for (depth, line) in lines(outline) {
        ancestors.truncate(depth);
        let node = Arc::new(parse_node(line, ancestors.last().map(Arc::as_ref)));
        ancestors.push(node.clone());
        nodes.push(node);
    }
    Tree::new(Collator::new("nb").unwrap(), nodes)
}

/// The tree with one row changed and nothing checked, as SQL could leave it.
pub fn with_row(tree: &Tree, name: &str, edit: impl FnOnce(&mut Node)) -> Tree {
    let mut node = Node::clone(tree.get(id(name)).unwrap());
    edit(&mut node);
    tree.with_states([(node.id, Some(&Arc::new(node)))].into_iter())
}

/// Each role with the name of its scope's root, or with `None` for the whole organization.
pub fn rights(grants: &[(Role, Option<&str>)]) -> Rights {
    Rights::from_roles(grants.iter().map(|&(role, root)| (role, root.map(id), 0)))
}

/// A grant with no limit, on the named node or on the whole organization.
pub fn grant(subject: &str, role: Role, node: Option<&str>) -> Grant {
    Grant {
        id: GrantId(id(&format!("{subject} {role:?} {node:?}")).0),
        user_id: UserId(id(subject).0),
        subject: subject.into(),
        role,
        node_id: node.map(id),
        with_affiliates: false,
        history_from: 0,
        expires_at: None,
        created_by: None,
        key: None,
    }
}

/// The start of a day, counted from an arbitrary first one.
pub fn day(number: i64) -> DateTime<Utc> {
    DateTime::UNIX_EPOCH + TimeDelta::days(number)
}

/// Asserts all that a view shows. A breadcrumb is written in brackets.
#[track_caller]
pub fn assert_outline(view: &View, expected: &str) {
    let nodes = view.root().into_iter().flat_map(|root| view.subtree(root, None));
    let actual = nodes.map(|node| {
        let mut line =
            node.stored_values().map_or_else(|| format!("({})", node.name()), format_node);
        line.extend(view.affiliation(node).map(|other| format!(" with={}", other.name())));
        (view.ancestors(node).count(), line)
    });
    assert_eq!(indent(actual), indent(lines(expected)));
}

/// The names in the API of all that a node stores.
pub fn node_value_names() -> Vec<&'static str> {
    parse_node("Norge", None).named_values().map(|(name, _)| name).collect()
}

fn lines(outline: &str) -> impl Iterator<Item = (usize, &str)> {
    let margin_of = |line: &str| line.len() - line.trim_start().len();
    let lines = || outline.lines().filter(|line| !line.trim().is_empty());
    let margin = lines().next().map_or(0, margin_of);
    lines().map(move |line| ((margin_of(line) - margin) / 2, line.trim()))
}

fn indent(lines: impl Iterator<Item = (usize, impl AsRef<str>)>) -> Vec<String> {
    lines.map(|(depth, line)| "  ".repeat(depth) + line.as_ref()).collect()
}

fn parse_node(line: &str, parent: Option<&Node>) -> Node {
    let mut words = line.split(' ');
    let name = words.next().unwrap();
    let mut fields = Fields { name: name.into(), ..Fields::default() };
    for word in words {
        match word.split_once('=') {
            Some(("ext", id)) => fields.external_id = Some(id.into()),
            Some(("bufdir", id)) => fields.bufdir_unit_id = Some(id.into()),
            Some(("with", name)) => fields.affiliation_id = Some(id(name)),
            _ => fields.status = word.parse().unwrap(),
        }
    }
    Node {
        id: id(name),
        parent_id: parent.map(|parent| parent.id),
        fields,
        path: Node::path_under(parent.map_or("/", |parent| &parent.path), id(name)),
        depth: parent.map_or(0, |parent| parent.depth + 1),
        version: 1,
        created_at: Default::default(),
        updated_at: Default::default(),
        created_by: None,
    }
}

fn format_node(node: &Node) -> String {
    let Fields { name, status, external_id, bufdir_unit_id, .. } = &node.fields;
    let mut words = vec![name.to_string()];
    words.extend(Some(<&str>::from(status)).filter(|&word| word != "active").map(String::from));
    words.extend(external_id.iter().map(|id| format!("ext={id}")));
    words.extend(bufdir_unit_id.iter().map(|id| format!("bufdir={id}")));
    words.join(" ")
}
