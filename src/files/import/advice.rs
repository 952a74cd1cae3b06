//! Chooses the options to read a file with, and says when another reading seems better.

use super::{
    Destination, Options, ReadingOptions,
    detect::{Outline, Reading, Readings, Verdict},
};
use crate::{
    domain::{
        Problem,
        import::{DesiredNode, DesiredTree},
    },
    files::{
        file_problem,
        readings_report::{ListedReading, ReadingsReport},
        summary::ReadReport,
    },
    messages::{Message, OptionStyle},
};

pub fn list(readings: &Readings, options: &Options, style: OptionStyle) -> ReadingsReport {
    let listed =
        |reading: &Reading| describe(&reading.options, &reading.outline, &options.reading, style);
    let is_undecided = matches!(readings.verdict(), Verdict::Close(..) | Verdict::Weak(_));
    ReadingsReport::new(readings.all().iter().map(listed).collect(), is_undecided, options.auto)
}

pub fn describe(
    options: &ReadingOptions,
    outline: &Outline,
    given: &ReadingOptions,
    style: OptionStyle,
) -> ListedReading {
    let mut listed = ListedReading::new(&options.arguments(), &given.arguments(), style);
    listed.tree = Some(outline.preview.clone());
    listed
}

/// The reading that is clearly the best. `None` if there is no reading at all, so that the given
/// options fail with their own message.
pub fn choose(readings: &Readings, style: OptionStyle) -> Result<Option<&Reading>, Problem> {
    let line = |reading: &Reading| reading.options.arguments().message(style);
    let message = match readings.verdict() {
        Verdict::Clear(best) => return Ok(Some(best)),
        Verdict::Nothing => return Ok(None),
        Verdict::Close(best, next) => {
            Message::ReadingsClose { first: line(best), second: line(next) }
        }
        Verdict::Weak(best) => Message::ReadingUnsure { options: line(best) },
    };
    Err(file_problem(None, message))
}

/// The reading to suggest instead of the tree that the given options make: one with levels if that
/// is flat, and otherwise one that is clearly the best.
pub fn find_better<'a>(
    readings: &'a Readings,
    tree: &DesiredTree,
    outline: &Outline,
    destination: &Destination,
) -> Option<&'a Reading> {
    if !outline.has_levels && has_new_nodes(tree, destination) {
        let with_levels = readings.all().iter().find(|reading| reading.outline.has_levels);
        if with_levels.is_some() {
            return with_levels;
        }
    }
    // That warning names the cure already.
    if tree.warnings.iter().any(|warning| matches!(warning.message, Message::LevelEmpty { .. })) {
        return None;
    }
    match readings.verdict() {
        Verdict::Clear(best)
            if !best.outline.is_same(outline)
                && (outline.has_levels || !best.outline.has_levels) =>
        {
            Some(best)
        }
        _ => None,
    }
}

pub fn suggest(reading: &Reading, style: OptionStyle) -> Problem {
    let (by_depth, options) =
        (reading.outline.preview.by_depth.clone(), reading.options.arguments().message(style));
    file_problem(None, Message::OtherReading { by_depth, options })
}

/// A list in which no levels were found may have them in a column that was not understood.
pub fn warn_of_flat_list(
    tree: &DesiredTree,
    destination: &Destination,
    read_report: &ReadReport,
) -> Option<Problem> {
    let has_ignored_columns = read_report.columns.iter().any(|column| column.field.is_none());
    let is_doubtful = !tree.gives_parents
        && tree.entries.len() > 1
        && has_ignored_columns
        && has_new_nodes(tree, destination);
    is_doubtful.then(|| file_problem(None, Message::NoLevelsFound))
}

/// A file that only updates stored nodes by their ids needs no levels.
fn has_new_nodes(tree: &DesiredTree, destination: &Destination) -> bool {
    let is_stored = |entry: &DesiredNode| {
        destination.view().is_some_and(|view| {
            let by_id = entry.id.and_then(|id| view.get(id));
            let by_external_id = || view.by_external_id(entry.external_id()?);
            by_id
                .or_else(by_external_id)
                .or_else(|| view.by_bufdir_unit_id(entry.bufdir_unit_id()?))
                .is_some()
        })
    };
    !tree.entries.iter().filter(|entry| entry.line.is_some()).all(is_stored)
}
