//! Importing a tree: from a table to a [`DesiredTree`], through the write path, to a summary.
//!
//! [`DesiredTree`]: crate::domain::import::DesiredTree

#[cfg(test)]
mod fuzz;
mod layout;
mod link;
mod row;
mod summary;
mod warnings;

use std::sync::Arc;

use bytes::Bytes;

use self::layout::Layout;
use super::{
    columns::ColumnChoice,
    summary::ReadReport,
    table::{self, ReadOptions, Table},
};
use crate::{
    domain::{
        Problem,
        import::{DesiredTree, Missing},
    },
    service::{
        Caller, ImportTree, Imported, Lookup, NewOrganization, Result, Service, WriteTarget,
        run_blocking,
    },
};

pub use self::summary::Summary;

#[derive(Clone, clap::Args)]
#[group(id = "import")]
pub struct Options {
    /// Create the organization if it is not there
    #[arg(long)]
    pub create: bool,
    /// Show what would happen, and store nothing
    #[arg(long)]
    dry_run: bool,
    /// Put the file's top nodes under the root, made with this name if there is none
    #[arg(long, value_name = "NAME")]
    root: Option<String>,
    /// Read a field from this column; with no header, from none. May be repeated
    #[arg(long = "column", value_name = "FIELD=HEADER", value_parser = layout::choice)]
    columns: Vec<ColumnChoice>,
    /// The columns that name the levels, from the top down
    #[arg(long, value_name = "A,B,C", value_delimiter = ',')]
    levels: Vec<String>,
    /// What stands between the parts of a path [default: /]
    #[arg(long, value_name = "C", value_parser = clap::builder::NonEmptyStringValueParser::new())]
    path_separator: Option<String>,
    /// What happens to nodes that the file lacks
    #[arg(long, default_value = "keep", value_parser = ["keep", "archive"])]
    missing: String,
    /// Refuse unless the organization is at this revision
    #[arg(long, value_name = "N")]
    expected_revision: Option<i32>,
    #[command(flatten)]
    table: table::Options,
}

/// `on_read` is told when the file has been read, and of how many nodes.
pub async fn import(
    service: &Service,
    caller: &Caller,
    lookup: Lookup,
    (file, max_bytes): (Bytes, usize),
    options: Options,
    on_read: impl FnOnce(usize),
) -> Result<Summary> {
    let Options { create, dry_run, expected_revision, .. } = options;
    let max_nodes = service.max_nodes();
    let (read_report, desired) = run_blocking(move || {
        let mut read_report = ReadReport::default();
        let desired = read(&file, &options, (max_bytes, max_nodes), &mut read_report);
        (read_report, desired)
    })
    .await?;
    let desired = match desired {
        Ok(desired) => Arc::new(desired),
        Err(problem) => {
            let org = service.view(caller, lookup).await?;
            let revision = org.map_or(0, |org| org.organization().revision.number);
            return Ok(Summary::unread(read_report, problem, revision));
        }
    };
    on_read(desired.entries.len());
    let target = match lookup {
        Lookup::Slug(slug) if create => {
            let name = desired.root_name().unwrap_or(&slug).into();
            WriteTarget::ExistingOrNew(NewOrganization { slug, name, locale: "nb".into() })
        }
        lookup => WriteTarget::Existing(lookup),
    };
    let imported =
        service.write(caller, target, ImportTree { desired, expected_revision, dry_run }).await?;
    let imported = imported.unwrap_or_else(|errors| Imported { errors, ..Imported::default() });
    Ok(Summary::new(read_report, imported))
}

/// `how_read` holds what was found out before any failure.
fn read(
    file: &[u8],
    options: &Options,
    (max_bytes, max_nodes): (usize, usize),
    read_report: &mut ReadReport,
) -> std::result::Result<DesiredTree, Problem> {
    let is_header = |text: &str| layout::is_header(text, options);
    let table = Table::read(
        file,
        &ReadOptions { options: &options.table, is_header: &is_header, max_bytes },
    )?;
    let table = read_report.keep(table);
    let layout = Layout::of(&table, options, read_report)?;
    let missing = if options.missing == "archive" { Missing::Archive } else { Missing::Keep };
    Ok(DesiredTree { missing, ..link::build(&table, &layout, options.root.as_deref(), max_nodes)? })
}
