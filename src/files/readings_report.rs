//! The readings of a file, as its summary lists them.

use std::fmt;

use serde::Serialize;

use super::arguments::Arguments;
use crate::messages::{OptionStyle, printable};

#[derive(Default, Serialize)]
pub struct ReadingsReport {
    /// The best first.
    readings: Vec<ListedReading>,
    /// The one that the summary is of. `None` if the file could not be read as a tree.
    #[serde(rename = "reading", skip_serializing_if = "Option::is_none")]
    pub used: Option<ListedReading>,
    /// Whether none of them is clearly the best.
    #[serde(rename = "undecided")]
    is_undecided: bool,
    #[serde(skip)]
    is_auto: bool,
    /// The command line that was given, without `--auto`.
    #[serde(skip)]
    pub command: String,
}

#[derive(Serialize)]
pub struct ListedReading {
    options: Vec<String>,
    #[serde(flatten)]
    pub tree: Option<TreePreview>,
    /// The options that the given ones lack, as they are typed.
    #[serde(skip)]
    added: Option<String>,
}

#[derive(Clone, Default, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct TreePreview {
    /// The number of nodes at each depth. A row that does not reach the top is not counted.
    pub by_depth: Vec<usize>,
    /// Depth first.
    pub first_nodes: Vec<PreviewNode>,
}

#[derive(Clone, Serialize)]
pub struct PreviewNode {
    pub name: String,
    pub depth: usize,
}

impl ListedReading {
    pub fn new(options: &Arguments, given: &Arguments, style: OptionStyle) -> Self {
        let added = Some(options.without(given)).filter(|added| !added.is_empty());
        Self {
            options: options.words(style),
            tree: None,
            added: added.map(|added| added.line(style)),
        }
    }
}

impl ReadingsReport {
    pub fn new(readings: Vec<ListedReading>, is_undecided: bool, is_auto: bool) -> Self {
        Self { readings, used: None, is_undecided, is_auto, command: String::new() }
    }

    /// For a file that is accepted: the command that does the same without `--auto`.
    pub fn write_used(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.readings.first().filter(|_| self.is_auto) {
            Some(used) => {
                writeln!(out, "This says the same without --auto:\n  {}\n", self.command_for(used))
            }
            None => Ok(()),
        }
    }

    /// For a file that is refused: the best readings, unless the best is the one that was refused.
    pub fn write_best(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let is_shown = |reading: &&ListedReading| self.is_undecided || reading.added.is_some();
        let shown =
            self.readings.iter().take(if self.is_undecided { 2 } else { 1 }).filter(is_shown);
        for (reading, title) in shown.zip(["The best reading", "The next best"]) {
            writeln!(out, "{title}:\n  {}\n", self.command_for(reading))?;
            reading.tree.iter().try_for_each(|tree| writeln!(out, "{tree}"))?;
        }
        Ok(())
    }

    fn command_for(&self, reading: &ListedReading) -> String {
        printable(
            format!("{} {}", self.command, reading.added.as_deref().unwrap_or_default()).trim(),
        )
    }
}

impl fmt::Display for TreePreview {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        for PreviewNode { name, depth } in &self.first_nodes {
            writeln!(out, "  {}{}", "  ".repeat(*depth), printable(name))?;
        }
        let counts: Vec<_> = self.by_depth.iter().map(usize::to_string).collect();
        writeln!(
            out,
            "  Nodes by depth: {}",
            if counts.is_empty() { "none".into() } else { counts.join(", ") }
        )
    }
}
