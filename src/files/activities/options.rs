//! The options of an import of activities, as flags and as query parameters.

use chrono::NaiveDate;

use super::layout::parse_column_choice;
use crate::{
    domain::activity::{Period, parse_date},
    files::{arguments::Arguments, columns::ColumnChoice, dates::Order, for_clap, table},
    messages::Message,
};

#[derive(Clone, clap::Args)]
#[group(id = "activities")]
pub struct Options {
    /// The system that the file is from. An id that it has sent before is replaced
    #[arg(long, value_name = "NAME")]
    pub source: String,
    /// Find the columns from the file's data, and refuse if it can be read in two ways
    #[arg(long)]
    pub auto: bool,
    /// Show what would happen, and store nothing
    #[arg(long)]
    pub dry_run: bool,
    /// Store ids that look as if a spreadsheet has damaged them
    #[arg(long)]
    pub force: bool,
    /// Replace what the source has from this day, on the nodes that the file names
    #[arg(long, value_name = "DATE", value_parser = for_clap(parse_date))]
    pub replace_from: Option<NaiveDate>,
    /// The last day that is replaced
    #[arg(long, value_name = "DATE", value_parser = for_clap(parse_date))]
    pub replace_to: Option<NaiveDate>,
    #[command(flatten)]
    pub reading: ReadingOptions,
}

/// The options that decide which activities a file gives.
#[derive(Clone, PartialEq, clap::Args)]
#[group(id = "reading")]
pub struct ReadingOptions {
    /// Read a field from this column; with no header, from none. May be repeated
    #[arg(long = "column", value_name = "FIELD=HEADER", value_parser = for_clap(parse_column_choice))]
    pub columns: Vec<ColumnChoice>,
    /// The node of every row, by id, external id or Bufdir id, if the file has no column for it
    #[arg(long, value_name = "NODE")]
    pub node: Option<String>,
    /// The order of day and month, where the dates do not show it
    #[arg(long, value_name = "ORDER")]
    pub date_order: Option<Order>,
    #[command(flatten)]
    pub table: table::Options,
}

impl Options {
    /// The period that the file replaces, if any.
    pub fn replaced_period(&self) -> Result<Option<Period>, Message> {
        match (self.replace_from, self.replace_to) {
            (None, None) => Ok(None),
            (Some(from), Some(to)) if from <= to => Period::new(from, to).map(Some),
            _ => Err(Message::ReplacedPeriodInvalid),
        }
    }
}

impl ReadingOptions {
    pub fn arguments(&self) -> Arguments {
        let mut arguments = Arguments::default();
        self.table.add_to(&mut arguments);
        arguments.values("column", &self.columns);
        arguments.values("node", &self.node);
        arguments.values("date-order", self.date_order.map(<&str>::from));
        arguments
    }
}
