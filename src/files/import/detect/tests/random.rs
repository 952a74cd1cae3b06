//! Random trees in every shape, under meaningless headers, with shuffled and extra columns.

use std::collections::{BTreeMap, HashSet};

use fastrand::Rng;

use super::{
    Outcome, ROOT, read_auto,
    writers::{SHAPES, Written},
};

const ROUNDS: u64 = 40;
const SYLLABLES: [&str; 16] = [
    "ås", "vik", "lia", "berg", "dal", "nes", "øy", "sund", "fjell", "mo", "strand", "hei", "vang",
    "sel", "tun", "ra",
];

pub struct Node {
    pub name: String,
    pub id: String,
    pub parent: Option<usize>,
    /// From 0 for the file's top nodes.
    pub depth: usize,
    /// From 1 among its siblings.
    pub position: usize,
}

/// Its nodes are in depth-first order.
pub struct Tree(pub Vec<Node>);

impl Tree {
    /// Has two levels at least, and some node with two children.
    fn random(rng: &mut Rng) -> Self {
        let (tops, levels, is_ragged) =
            (if rng.bool() { 1 } else { rng.usize(2..6) }, rng.usize(2..5), rng.u8(..3) == 0);
        let (mut nodes, mut open) =
            (Vec::<Node>::new(), (1..=tops).rev().map(|at| (None, 0, at)).collect::<Vec<_>>());
        let (mut names, widest, style) = (HashSet::new(), rng.usize(3..7), rng.u8(..4));
        while let Some((parent, depth, position)) = open.pop() {
            let name = std::iter::repeat_with(|| word(rng))
                .find(|name| names.insert(name.clone()))
                .unwrap();
            let is_first = nodes.len() == depth;
            let children = match depth + 1 == levels || is_ragged && !is_first && rng.u8(..4) == 0 {
                true => 0,
                false => rng.usize(if is_first { 2 } else { 1 }..=widest),
            };
            open.extend((1..=children).rev().map(|at| (Some(nodes.len()), depth + 1, at)));
            let name = match style {
                0 => format!("Enhet {}", nodes.len() + 1),
                1 if children == 0 => name + " turlag",
                2 => name.to_uppercase(),
                _ => name,
            };
            nodes.push(Node { name, id: String::new(), parent, depth, position });
        }
        let mut numbers: Vec<_> = (1..=nodes.len()).collect();
        if rng.bool() {
            rng.shuffle(&mut numbers);
        }
        let style = rng.u8(..5);
        for (node, number) in nodes.iter_mut().zip(numbers) {
            node.id = match style {
                0 => number.to_string(),
                1 => format!("{:04}", number * 7 + rng.usize(..7)),
                2 => (900_000_000 + number * 1_000 + rng.usize(..1_000)).to_string(),
                3 => format!("k{number}"),
                _ => uuid::Uuid::from_u128(rng.u128(..)).to_string(),
            };
        }
        Self(nodes)
    }

    /// The nodes from the top down to this one.
    pub fn path(&self, index: usize) -> Vec<&Node> {
        let mut path: Vec<_> =
            std::iter::successors(Some(&self.0[index]), |node| Some(&self.0[node.parent?]))
                .collect();
        path.reverse();
        path
    }

    pub fn is_leaf(&self, index: usize) -> bool {
        self.0.get(index + 1).is_none_or(|next| next.parent != Some(index))
    }

    fn expected_paths(&self) -> Vec<String> {
        let root = (self.0.iter().filter(|node| node.depth == 0).count() > 1).then_some(ROOT);
        let path = |index| {
            let names = self.path(index).into_iter().map(|node| node.name.as_str());
            root.into_iter().chain(names).collect::<Vec<_>>().join(" > ")
        };
        let mut paths: Vec<_> = (0..self.0.len()).map(path).chain(root.map(String::from)).collect();
        paths.sort();
        paths
    }
}

fn word(rng: &mut Rng) -> String {
    let letters: String = (0..rng.u8(2..5)).map(|_| rng.choice(SYLLABLES).unwrap()).collect();
    letters.chars().take(1).flat_map(char::to_uppercase).chain(letters.chars().skip(1)).collect()
}

/// A column that says nothing about the tree.
fn extra_column(rng: &mut Rng, rows: usize) -> Vec<String> {
    let (kind, categories) = (rng.u8(..10), [(); 3].map(|()| word(rng)));
    let cell = |row: usize| match kind {
        0 => rng.u32(..900).to_string(),
        1 => rng.u32(..4).to_string(),
        2 => (row + 1).to_string(),
        3 => format!("20{:02}-{:02}-{:02}", rng.u8(..26), rng.u8(1..13), rng.u8(1..29)),
        4 => format!("{}@example.org", word(rng).to_lowercase()),
        5 => rng.choice(["ja", "nei"]).unwrap().into(),
        // In a few rows, random words may well group the rest, and are then a level like any other.
        6 if rows >= 12 => rng.choice(&categories).unwrap().clone(),
        6 => rng.choice(&categories).unwrap().to_lowercase(),
        7 => format!("{},{}", rng.u8(..70), rng.u8(..)),
        8 => format!("{} {}", word(rng), word(rng)),
        _ => {
            if rng.u8(..4) == 0 {
                format!("se {}", word(rng))
            } else {
                String::new()
            }
        }
    };
    (0..rows).map(cell).collect()
}

fn to_csv(Written { mut rows, needs_order }: Written, rng: &mut Rng) -> String {
    if !needs_order && rng.bool() {
        rng.shuffle(&mut rows);
    }
    for _ in 0..rng.u8(..4) {
        let column = extra_column(rng, rows.len());
        rows.iter_mut().zip(column).for_each(|(row, cell)| row.push(cell));
    }
    let mut order: Vec<_> = (0..rows[0].len()).collect();
    rng.shuffle(&mut order);
    let style = rng.u8(..3);
    let header = (0..order.len()).map(|at| match style {
        0 => format!("Kolonne {}", at + 1),
        1 => format!("f{at}"),
        _ => (0..5)
            .map(|_| rng.choice("bcdfghjkqvwxz".chars().collect::<Vec<_>>()).unwrap())
            .collect(),
    });
    let lines = rows.iter().map(|row| order.iter().map(|&at| row[at].clone()).collect());
    [header.collect()]
        .into_iter()
        .chain(lines)
        .map(|cells: Vec<String>| cells.join(";") + "\n")
        .collect()
}

/// `ORGTREE_FUZZ_SCALE=50 cargo test --lib a_random_tree -- --nocapture` prints the share refused.
#[test]
fn a_random_tree_is_read_as_itself_or_refused() {
    let (rounds, mut refused, mut misread) =
        (ROUNDS * crate::fuzz::scale(), BTreeMap::new(), Vec::new());
    for (shape, write) in SHAPES {
        for seed in 0..rounds {
            let mut rng = Rng::with_seed(seed);
            let tree = Tree::random(&mut rng);
            let file =
                write(&tree, &mut rng).map_or_else(|json| json, |table| to_csv(table, &mut rng));
            let count = refused.entry(shape).or_insert(0);
            match read_auto(&file, &Default::default()) {
                Outcome::Read(paths, _) if paths == tree.expected_paths() => {}
                Outcome::Read(_, options) => {
                    misread.push(format!("{shape}, seed {seed}: {options}\n{file}"))
                }
                Outcome::Refused(_) => *count += 1,
            }
        }
    }
    println!("Refused of {rounds}: {refused:#?}");
    assert!(misread.is_empty(), "{} misread:\n{}", misread.len(), misread.join("\n"));
    // Refusing everything would pass the check above.
    assert!(refused.values().all(|&count| count * 2 < rounds), "{refused:?}");
}
