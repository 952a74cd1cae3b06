//! What an import did or would do, as JSON and for a terminal.

use std::fmt;

use serde::Serialize;

use crate::{
    domain::{Problem, import::Effects},
    files::{
        node_columns::other_sources,
        readings_report::ReadingsReport,
        summary::{Findings, MAX_SHOWN, Problems, ReadReport},
    },
    messages::{Translator, printable},
    service::ImportResult,
};

#[derive(Serialize)]
pub struct Summary {
    applied: bool,
    revision: i32,
    created: usize,
    updated: usize,
    moved: usize,
    archived: usize,
    unchanged: usize,
    blocked: usize,
    #[serde(flatten)]
    pub problems: Problems,
    /// The first few names of each count.
    examples: Examples,
    #[serde(flatten)]
    read_report: ReadReport,
    #[serde(flatten)]
    pub readings: ReadingsReport,
}

#[derive(Default, Serialize)]
struct Examples {
    created: Vec<String>,
    updated: Vec<String>,
    moved: Vec<String>,
    archived: Vec<String>,
}

impl Summary {
    /// For a request that is refused before its file is read.
    pub fn refusal(problem: Problem, translator: Translator) -> Self {
        Self::new(Findings::new(translator), ImportResult::refused(vec![problem]))
    }

    pub(super) fn new(
        Findings { read_report, readings }: Findings,
        imported: ImportResult,
    ) -> Self {
        let ImportResult { applied, revision, effects, blocked, errors, warnings } = imported;
        let Effects { created, updated, moved, archived, unchanged } = effects;
        let [created_names, updated_names, moved_names, archived_names] =
            [&created, &updated, &moved, &archived].map(|nodes| {
                nodes.iter().take(MAX_SHOWN).map(|node| node.fields.name.to_string()).collect()
            });
        Self {
            applied,
            revision,
            created: created.len(),
            updated: updated.len(),
            moved: moved.len(),
            archived: archived.len(),
            unchanged,
            blocked,
            problems: Problems::new(errors, warnings, &read_report, other_sources),
            examples: Examples {
                created: created_names,
                updated: updated_names,
                moved: moved_names,
                archived: archived_names,
            },
            read_report,
            readings,
        }
    }
}

impl fmt::Display for Summary {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}{}", self.read_report, self.problems)?;
        if self.problems.is_refusal() {
            self.readings.write_best(out)?;
            if self.blocked > 0 {
                writeln!(out, "Rows that fail only because of those: {}.", self.blocked)?;
            }
            return writeln!(out, "The file is refused. Nothing was stored.");
        }
        self.readings.write_used(out)?;
        let counts = [
            ("created", self.created, &self.examples.created),
            ("moved", self.moved, &self.examples.moved),
            ("updated", self.updated, &self.examples.updated),
            ("archived", self.archived, &self.examples.archived),
        ];
        for (verb, count, names) in counts {
            let more = if count > names.len() { ", …" } else { "" };
            let line = format!("{count:>8} {verb:<10} {}{more}", printable(&names.join(", ")));
            writeln!(out, "{}", line.trim_end())?;
        }
        writeln!(out, "{:>8} unchanged\n", self.unchanged)?;
        let revision = self.revision;
        match (self.applied, counts.iter().any(|(_, count, _)| *count > 0)) {
            (false, _) => writeln!(out, "A dry run on revision {revision}. Nothing was stored."),
            (true, true) => writeln!(out, "Stored as revision {revision}."),
            (true, false) => writeln!(out, "Revision {revision} already says the same."),
        }
    }
}
