//! Writes a tree in each shape.

use fastrand::Rng;
use serde_json::{Value, json};

use super::random::{Node, Tree};

pub struct Written {
    pub rows: Vec<Vec<String>>,
    /// Whether the order of the rows is part of the shape.
    pub needs_order: bool,
}

/// Gives a table's rows, or else a whole JSON file.
type Writer = fn(&Tree, &mut Rng) -> Result<Written, String>;

pub const SHAPES: [(&str, Writer); 18] = [
    ("parent by id", |tree, rng| {
        let marker = rng.choice(["", "", "0", "-1", "NULL", "TOPP", "self"]).unwrap();
        let top = |node: &Node| if marker == "self" { node.id.clone() } else { marker.into() };
        each_node(tree, false, |_, node| {
            vec![
                node.id.clone(),
                node.name.clone(),
                node.parent.map_or(top(node), |at| tree.0[at].id.clone()),
            ]
        })
    }),
    ("parent by name", |tree, rng| {
        let has_ids = rng.bool();
        each_node(tree, false, |_, node| {
            let parent = node.parent.map(|at| tree.0[at].name.clone()).unwrap_or_default();
            [node.name.clone(), parent]
                .into_iter()
                .chain(has_ids.then(|| node.id.clone()))
                .collect()
        })
    }),
    ("path of names", |tree, rng| {
        let (separator, has_inner_rows) =
            (rng.choice(["/", " > ", "\\", "|"]).unwrap(), rng.bool());
        let rows = (0..tree.0.len()).filter(|&at| has_inner_rows || tree.is_leaf(at));
        in_any_order(rows.map(|at| vec![join(tree, at, separator, |node| node.name.clone())]))
    }),
    ("path of ids", |tree, _| {
        each_node(tree, false, |at, node| {
            vec![format!("/{}", join(tree, at, "/", |node| node.id.clone())), node.name.clone()]
        })
    }),
    ("dotted codes", |tree, rng| {
        let width = rng.usize(1..3);
        each_node(tree, false, |at, node| {
            vec![
                join(tree, at, ".", |node| format!("{:0width$}", node.position)),
                node.name.clone(),
            ]
        })
    }),
    ("prefix codes", |tree, rng| {
        let width = rng.usize(1..3);
        each_node(tree, false, |at, node| {
            vec![join(tree, at, "", |node| format!("{:0width$}", node.position)), node.name.clone()]
        })
    }),
    ("padded codes", |tree, _| {
        let code =
            |at| format!("{:0<8}", join(tree, at, "", |node| (10 + node.position).to_string()));
        each_node(tree, false, |at, node| vec![code(at), node.name.clone()])
    }),
    ("distinguished names", |tree, _| {
        each_node(tree, false, |at, node| {
            let parts: String =
                tree.path(at).iter().rev().map(|node| format!("OU={},", node.name)).collect();
            vec![parts + "DC=example,DC=org", node.name.clone()]
        })
    }),
    ("indented names", |tree, rng| {
        let indent = rng.choice([" ", "  ", "    ", "\u{a0}\u{a0}", "- "]).unwrap();
        each_node(tree, true, |_, node| {
            vec![indent.repeat(node.depth) + &node.name, node.id.clone()]
        })
    }),
    ("numbered depths", |tree, _| {
        each_node(tree, true, |_, node| vec![(node.depth + 1).to_string(), node.name.clone()])
    }),
    ("levels", |tree, _| {
        in_any_order(leaves(tree).map(|at| levels(tree, at, |node| node.name.clone())))
    }),
    ("levels with a row for each node", |tree, _| {
        each_node(tree, false, |at, _| levels(tree, at, |node| node.name.clone()))
    }),
    ("levels with ids", |tree, _| {
        let row = |at| {
            [levels(tree, at, |node| node.name.clone()), levels(tree, at, |node| node.id.clone())]
                .concat()
        };
        in_any_order(leaves(tree).map(row))
    }),
    ("fill-down", |tree, _| {
        let mut rows: Vec<_> =
            leaves(tree).map(|at| levels(tree, at, |node| node.name.clone())).collect();
        for row in (1..rows.len()).rev() {
            let same = rows[row]
                .iter()
                .zip(&rows[row - 1])
                .take_while(|(cell, above)| cell == above)
                .count();
            rows[row][..same].fill(String::new());
        }
        Ok(Written { rows, needs_order: true })
    }),
    ("staircase", |tree, _| {
        each_node(tree, true, |at, node| {
            let mut row = levels(tree, at, |node| node.name.clone());
            row[..node.depth].fill(String::new());
            row
        })
    }),
    ("staircase of ids", |tree, _| {
        each_node(tree, true, |at, node| {
            let mut row = levels(tree, at, |node| node.id.clone());
            row[..node.depth].fill(String::new());
            [row, vec![node.name.clone()]].concat()
        })
    }),
    ("nested JSON", |tree, rng| Err(wrap(nest(tree, None, rng), rng))),
    ("JSON with a parent object", |tree, rng| {
        let row = |node: &Node| json!({ "q": node.name, "w": node.id, "n": rng.u8(..), "z": node.parent.map(|at| json!({ "w": tree.0[at].id })) });
        Err(wrap(tree.0.iter().map(row).collect(), rng))
    }),
];

fn each_node(
    tree: &Tree,
    needs_order: bool,
    row: impl Fn(usize, &Node) -> Vec<String>,
) -> Result<Written, String> {
    Ok(Written {
        rows: tree.0.iter().enumerate().map(|(at, node)| row(at, node)).collect(),
        needs_order,
    })
}

fn in_any_order(rows: impl Iterator<Item = Vec<String>>) -> Result<Written, String> {
    Ok(Written { rows: rows.collect(), needs_order: false })
}

fn leaves(tree: &Tree) -> impl Iterator<Item = usize> {
    (0..tree.0.len()).filter(|&at| tree.is_leaf(at))
}

fn join(tree: &Tree, at: usize, separator: &str, part: impl Fn(&Node) -> String) -> String {
    tree.path(at).into_iter().map(part).collect::<Vec<_>>().join(separator)
}

/// A cell for each of the tree's levels.
fn levels(tree: &Tree, at: usize, cell: impl Fn(&Node) -> String) -> Vec<String> {
    let mut cells: Vec<_> = tree.path(at).into_iter().map(cell).collect();
    cells.resize(tree.0.iter().map(|node| node.depth + 1).max().unwrap(), String::new());
    cells
}

fn nest(tree: &Tree, parent: Option<usize>, rng: &mut Rng) -> Value {
    let children = (0..tree.0.len()).filter(|&at| tree.0[at].parent == parent);
    children.map(|at| json!({ "n": rng.u8(..), "q": tree.0[at].name, "z": nest(tree, Some(at), rng), "w": tree.0[at].id })).collect()
}

fn wrap(rows: Value, rng: &mut Rng) -> String {
    match rng.u8(..3) {
        0 => rows,
        1 => json!({ "v": rows }),
        _ => json!({ "m": { "p": 1 }, "d": { "t": 3, "v": rows } }),
    }
    .to_string()
}
