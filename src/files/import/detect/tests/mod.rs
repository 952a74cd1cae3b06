//! Tables as text, and the trees that they are read as.

mod cases;
mod random;
mod writers;

use super::{Readings, Verdict};
use crate::{
    domain::import::{DesiredTree, Parent},
    files::{
        import::{Destination, Limits, ReadingOptions, layout, read_tree},
        summary::ReadReport,
        table::{Document, ReadOptions},
    },
    messages::OptionStyle,
};

const ROOT: &str = "Root";
const LIMITS: Limits = Limits { max_bytes: 1 << 26, max_nodes: 100_000 };

/// What the option `auto` makes of a file.
#[derive(Debug, PartialEq)]
enum Outcome {
    /// Each node's path of names, sorted, and the options.
    Read(Vec<String>, String),
    /// The options of the readings that are shown.
    Refused(Vec<String>),
}

fn read_auto(file: &str, given: &ReadingOptions) -> Outcome {
    let is_header = layout::header_test(given);
    let read_options =
        ReadOptions { options: &given.table, is_header: &is_header, max_bytes: LIMITS.max_bytes };
    let Ok(document) = Document::read(file.as_bytes(), &read_options) else {
        return Outcome::Refused(Vec::new());
    };
    let readings =
        Readings::find(&document, given, &Destination { name: ROOT.into(), org: None }, LIMITS);
    let line = |options: &ReadingOptions| options.arguments().line(OptionStyle::Flags);
    let refused =
        || Outcome::Refused(readings.all().iter().map(|reading| line(&reading.options)).collect());
    let Verdict::Clear(best) = readings.verdict() else { return refused() };
    let tree = read_tree(&document, &best.options, LIMITS, &mut ReadReport::default()).unwrap();
    paths_of(&tree).map_or_else(refused, |paths| Outcome::Read(paths, line(&best.options)))
}

/// `None` if an import would refuse the tree for its errors or its shape.
fn paths_of(tree: &DesiredTree) -> Option<Vec<String>> {
    let mut paths = vec![None::<String>; tree.entries.len()];
    for index in tree.parents_first() {
        let entry = &tree.entries[index];
        paths[index] = Some(match entry.parent {
            Parent::None => entry.name().into(),
            Parent::Entry(parent) => format!("{} > {}", paths[parent].as_ref()?, entry.name()),
            _ => return None,
        });
    }
    let mut paths: Vec<_> = paths.into_iter().collect::<Option<_>>()?;
    paths.sort();
    tree.errors.is_empty().then_some(paths)
}
