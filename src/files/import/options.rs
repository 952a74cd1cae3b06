//! The options of an import. The command takes them as flags, and the route as query parameters.

use clap::builder::{PossibleValuesParser, TypedValueParser};
use strum::VariantNames;

use super::{
    layout::parse_column_choice,
    words::{WordChoice, parse_word_choice},
};
use crate::{
    domain::{NodeType, import::Missing, rules},
    files::{arguments::Arguments, columns::ColumnChoice, for_clap, table},
    messages::Message,
};

#[derive(Clone, clap::Args)]
#[group(id = "import")]
pub struct Options {
    /// Find the tree in the file's data, and refuse if it can be read in two ways
    #[arg(long)]
    pub auto: bool,
    /// Create the organization if it is not there
    #[arg(long)]
    pub create: bool,
    /// Show what would happen, and store nothing
    #[arg(long)]
    pub dry_run: bool,
    /// Store ids that look as if a spreadsheet has damaged them
    #[arg(long)]
    pub force: bool,
    /// What happens to nodes that the file lacks
    #[arg(long, default_value = "keep", value_parser = PossibleValuesParser::new(Missing::VARIANTS).try_map(|word| word.parse::<Missing>()))]
    pub missing: Missing,
    /// Refuse unless the organization is at this revision
    #[arg(long, value_name = "N")]
    pub expected_revision: Option<i32>,
    #[command(flatten)]
    pub reading: ReadingOptions,
}

/// The options that decide which tree a file gives.
#[derive(Clone, Default, PartialEq, clap::Args)]
#[group(id = "reading")]
#[command(next_help_heading = "The tree in the file")]
pub struct ReadingOptions {
    /// Put the file's top nodes under the root, made with this name if there is none
    #[arg(long, value_name = "NAME")]
    pub root: Option<String>,
    /// Read a field from this column; with no header, from none. May be repeated
    #[arg(long = "column", value_name = "FIELD=HEADER", value_parser = for_clap(parse_column_choice))]
    pub columns: Vec<ColumnChoice>,
    /// A parent that means none, such as 0, or `self` for the row's own id. May be repeated
    #[arg(long, value_name = "TEXT", allow_negative_numbers = true)]
    pub no_parent: Vec<String>,
    /// The columns that name the levels, from the top down
    #[arg(long, value_name = "A,B,C", value_delimiter = ',')]
    pub levels: Vec<String>,
    /// The columns with the ids of those levels, left empty for a level that has none
    #[arg(long, value_name = "A,B,C", value_delimiter = ',')]
    pub level_ids: Vec<String>,
    /// An empty level or parent is the same as in the row above
    #[arg(long)]
    pub fill_down: bool,
    /// What stands between the parts of a path [default: /]
    #[arg(long, value_name = "C", value_parser = for_clap(parse_path_separator))]
    pub path_separator: Option<String>,
    /// The path is an LDAP distinguished name
    #[arg(long)]
    pub ldap: bool,
    /// An id begins with its parent's, which has one of these lengths
    #[arg(long, value_name = "N,N,N", value_delimiter = ',', value_parser = for_clap(parse_length))]
    pub prefix_lengths: Vec<usize>,
    /// A name is indented under that of its parent
    #[arg(long)]
    pub indent: bool,
    /// Read a line break or a tab in a name as a space
    #[arg(long)]
    pub join_lines: bool,
    /// Say what a word of the file means, as in node_type:Fylkeslag=region. May be repeated
    #[arg(long = "value", value_name = "FIELD:WORD=VALUE", value_parser = for_clap(parse_word_choice))]
    pub words: Vec<WordChoice>,
    /// The types of new nodes that the file gives none, from the root down
    #[arg(long, value_name = "A,B,C", value_delimiter = ',', value_parser = for_clap(parse_node_type))]
    pub types: Vec<NodeType>,
    /// A level with a new name and the same rows below it is the same node
    #[arg(long)]
    pub detect_renames: bool,
    #[command(flatten)]
    pub table: table::Options,
}

impl ReadingOptions {
    pub fn arguments(&self) -> Arguments {
        let mut arguments = Arguments::default();
        self.table.add_to(&mut arguments);
        arguments.list("levels", &self.levels);
        arguments.list("level-ids", &self.level_ids);
        arguments.values("column", &self.columns);
        arguments.values("no-parent", &self.no_parent);
        arguments.flag("fill-down", self.fill_down);
        arguments.values("path-separator", &self.path_separator);
        arguments.flag("ldap", self.ldap);
        arguments.list("prefix-lengths", &self.prefix_lengths);
        arguments.flag("indent", self.indent);
        arguments.flag("join-lines", self.join_lines);
        arguments.values("value", &self.words);
        arguments.list("types", self.types.iter().map(<&str>::from));
        arguments.values("root", &self.root);
        arguments.flag("detect-renames", self.detect_renames);
        arguments
    }

    /// Whether an option reads this field from a column.
    pub fn names_column_for(&self, field: &str) -> bool {
        self.columns.iter().any(|choice| choice.field == field && !choice.header.is_empty())
    }
}

pub fn parse_path_separator(text: &str) -> Result<String, Message> {
    if text.is_empty() { Err(Message::NotASeparator) } else { Ok(text.into()) }
}

pub fn parse_length(text: &str) -> Result<usize, Message> {
    text.trim().parse().ok().filter(|length| (1..=255).contains(length)).ok_or(Message::NotALength)
}

pub fn parse_node_type(word: &str) -> Result<NodeType, Message> {
    rules::node_type_valid_enum(word.trim()).map_err(|problem| problem.message)
}
