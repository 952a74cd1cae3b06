//! What an import of activities did or would do, as JSON and for a terminal.

use std::fmt;

use serde::Serialize;

use super::Findings;
use crate::{
    domain::{Problem, activity::Totals},
    files::{
        readings_report::ReadingsReport,
        summary::{Problems, ReadReport},
    },
    messages::Translator,
    service::{RecordResult, Refusable},
};

#[derive(Serialize)]
pub struct Summary {
    applied: bool,
    affected: usize,
    /// How many of `affected` were already stored with the same values.
    unchanged: usize,
    /// How many stored activities of the replaced period the file lacks.
    deleted: usize,
    totals: Totals,
    #[serde(flatten)]
    pub problems: Problems,
    #[serde(flatten)]
    read_report: ReadReport,
    #[serde(flatten)]
    pub readings: ReadingsReport,
}

impl Summary {
    /// For a request that is refused before its file is read.
    pub fn refusal(problem: Problem, translator: Translator) -> Self {
        Self::new(Findings::new(translator), Err(vec![problem]), Vec::new(), false)
    }

    /// `warnings` are those from reading the file.
    pub(super) fn new(
        Findings { read_report, readings }: Findings,
        result: Refusable<RecordResult>,
        mut warnings: Vec<Problem>,
        is_dry_run: bool,
    ) -> Self {
        let (recorded, errors) = match result {
            Ok(recorded) => (recorded, Vec::new()),
            Err(errors) => (RecordResult::default(), errors),
        };
        let RecordResult { affected, unchanged, deleted, totals, .. } = recorded;
        warnings.extend(recorded.warnings);
        let problems = Problems::new(errors, warnings, &read_report, |field| match field {
            "nodeId" => &["node_external_id", "bufdir_unit_id", "node_name"],
            _ => &[],
        });
        let applied = !is_dry_run && !problems.is_refusal();
        Self { applied, affected, unchanged, deleted, totals, problems, read_report, readings }
    }
}

impl fmt::Display for Summary {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}{}", self.read_report, self.problems)?;
        if self.problems.is_refusal() {
            self.readings.write_best(out)?;
            return writeln!(out, "The file is refused. Nothing was stored.");
        }
        self.readings.write_used(out)?;
        let Totals { count, participants, minutes } = self.totals;
        writeln!(out, "{:>8} new or changed", self.affected - self.unchanged)?;
        if self.deleted > 0 {
            writeln!(out, "{:>8} deleted from the period", self.deleted)?;
        }
        writeln!(out, "{:>8} unchanged\n", self.unchanged)?;
        writeln!(
            out,
            "The file sums to count {count}, participants {participants}, minutes {minutes}."
        )?;
        writeln!(out, "{}", if self.applied { "Stored." } else { "A dry run. Nothing was stored." })
    }
}
