//! Importing a tree: from a table to a [`DesiredTree`], through the write path, to a summary.
//!
//! [`DesiredTree`]: crate::domain::import::DesiredTree

#[cfg(test)]
mod fuzz;
mod layout;
mod link;
mod options;
mod row;
mod summary;
mod warnings;

use std::sync::Arc;

use bytes::Bytes;

use self::layout::Layout;
use super::{
    summary::ReadReport,
    table::{ReadOptions, Table},
};
use crate::{
    domain::{Problem, import::DesiredTree},
    messages::Translator,
    service::{
        Caller, ImportResult, ImportTree, Lookup, NewOrganization, Result, Service, WriteTarget,
        run_blocking,
    },
};

pub use self::{
    layout::parse_column_choice,
    options::{Options, parse_path_separator},
    summary::Summary,
};

/// `on_read` is called with the number of nodes once the file has been read.
pub async fn import(
    service: &Service,
    caller: &Caller,
    lookup: Lookup,
    (file, max_bytes): (Bytes, usize),
    options: Options,
    translator: Translator,
    on_read: impl FnOnce(usize),
) -> Result<Summary> {
    let Options { create, dry_run, expected_revision, .. } = options;
    let max_nodes = service.max_nodes();
    let (read_report, desired) = run_blocking(move || {
        let mut read_report = ReadReport::new(translator);
        let desired = read(&file, &options, (max_bytes, max_nodes), &mut read_report);
        (read_report, desired)
    })
    .await?;
    let desired = match desired {
        Ok(desired) => Arc::new(desired),
        Err(problem) => {
            let org = service.load_view(caller, lookup).await?;
            let revision = org.map_or(0, |org| org.organization().revision.number);
            return Ok(Summary::new(
                read_report,
                ImportResult { revision, ..ImportResult::refused(vec![problem]) },
            ));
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
    Ok(Summary::new(read_report, imported.unwrap_or_else(ImportResult::refused)))
}

/// If it fails, `read_report` has what was found out until then.
fn read(
    file: &[u8],
    options: &Options,
    (max_bytes, max_nodes): (usize, usize),
    read_report: &mut ReadReport,
) -> std::result::Result<DesiredTree, Problem> {
    let is_header = layout::header_test(options);
    let table = Table::read(
        file,
        &ReadOptions { options: &options.table, is_header: &is_header, max_bytes },
    )?;
    let table = read_report.set_table(table);
    let layout = Layout::detect(&table, options, read_report)?;
    let desired = link::build(&table, &layout, options.root.as_deref(), max_nodes)?;
    Ok(DesiredTree { missing: options.missing, ..desired })
}
