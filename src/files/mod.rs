//! Files in and out, for the commands and the routes alike. Like them, this translates: it knows no
//! SQL and no rules.
//!
//! `table` reads any file as rows of text, and `sheet` writes rows. The rest gives them a meaning.

pub mod activities;
mod columns;
mod dates;
pub mod export;
pub mod import;
mod node_columns;
mod number;
pub mod report;
pub mod sheet;
mod summary;
pub mod table;

use crate::{
    domain::{Problem, ProblemCode},
    messages::{Message, Translator},
};

/// Why a file cannot be read at all. Like every problem in a file, it has its line as its `index`.
fn unreadable(line: impl Into<Option<usize>>, message: Message) -> Problem {
    Problem { index: line.into(), ..Problem::new(ProblemCode::InvalidValue, message) }
}

/// Lets clap use the parser of an option's value, with its error worded for the command line.
fn for_clap<T>(
    parse: fn(&str) -> Result<T, Message>,
) -> impl Fn(&str) -> Result<T, String> + Clone {
    move |text| parse(text).map_err(|message| Translator::for_command_line().text(&message))
}
