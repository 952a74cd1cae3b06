//! Reads and writes files, for both the commands and the routes. It knows no SQL and no rules.
//!
//! `table` reads any format as rows of text, and `sheet` writes rows. The other modules map those
//! rows to and from nodes, activities and reports.

pub mod activities;
mod arguments;
mod columns;
mod dates;
pub mod export;
pub mod import;
mod node_columns;
mod number;
mod profile;
mod readings_report;
pub mod report;
pub mod sheet;
mod summary;
pub mod table;

pub use self::summary::Problems;

use crate::{
    domain::{Problem, ProblemCode},
    messages::{Message, Translator},
};

/// A problem that stops a file from being read at all. Its `index` is the line, if there is one.
fn file_problem(line: impl Into<Option<usize>>, message: Message) -> Problem {
    Problem::new(ProblemCode::InvalidValue, message).with_line(line)
}

/// Lets clap use the parser of an option's value, with its error worded for the command line.
pub fn for_clap<T>(
    parse: fn(&str) -> Result<T, Message>,
) -> impl Fn(&str) -> Result<T, String> + Clone {
    move |text| parse(text).map_err(|message| Translator::for_command_line().text(&message))
}
