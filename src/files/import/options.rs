//! The options of an import. The command takes them as flags, and the route as query parameters.

use clap::builder::{PossibleValuesParser, TypedValueParser};
use strum::VariantNames;

use super::layout::parse_column_choice;
use crate::{
    domain::import::Missing,
    files::{columns::ColumnChoice, for_clap, table},
    messages::Message,
};

#[derive(Clone, clap::Args)]
#[group(id = "import")]
pub struct Options {
    /// Create the organization if it is not there
    #[arg(long)]
    pub create: bool,
    /// Show what would happen, and store nothing
    #[arg(long)]
    pub dry_run: bool,
    /// Put the file's top nodes under the root, made with this name if there is none
    #[arg(long, value_name = "NAME")]
    pub root: Option<String>,
    /// Read a field from this column; with no header, from none. May be repeated
    #[arg(long = "column", value_name = "FIELD=HEADER", value_parser = for_clap(parse_column_choice))]
    pub columns: Vec<ColumnChoice>,
    /// The columns that name the levels, from the top down
    #[arg(long, value_name = "A,B,C", value_delimiter = ',')]
    pub levels: Vec<String>,
    /// What stands between the parts of a path [default: /]
    #[arg(long, value_name = "C", value_parser = for_clap(parse_path_separator))]
    pub path_separator: Option<String>,
    /// What happens to nodes that the file lacks
    #[arg(long, default_value = "keep", value_parser = PossibleValuesParser::new(Missing::VARIANTS).try_map(|word| word.parse::<Missing>()))]
    pub missing: Missing,
    /// Refuse unless the organization is at this revision
    #[arg(long, value_name = "N")]
    pub expected_revision: Option<i32>,
    #[command(flatten)]
    pub table: table::Options,
}

pub fn parse_path_separator(text: &str) -> Result<String, Message> {
    if text.is_empty() { Err(Message::NotASeparator) } else { Ok(text.into()) }
}
