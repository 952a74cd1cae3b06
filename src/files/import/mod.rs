//! Importing a tree: from a table to a [`DesiredTree`], through the write path, to a summary.

mod advice;
mod detect;
mod entries;
#[cfg(test)]
mod fuzz;
mod layout;
mod ldap;
mod link;
mod options;
mod placement;
mod row;
mod shape;
mod summary;
mod sums;
mod warnings;
mod words;

use bytes::Bytes;

use self::{
    detect::{Outline, Readings},
    layout::Layout,
};
use super::{
    summary::{Findings, ReadReport},
    table::{Document, ReadOptions},
};
use crate::{
    domain::{
        Problem, View,
        import::{DesiredTree, Policy},
    },
    messages::Translator,
    service::{
        Caller, ImportResult, ImportTree, Lookup, NewOrganization, OrgView, Result, Service,
        WriteTarget, run_blocking,
    },
};

pub use self::{
    layout::parse_column_choice,
    options::{Options, ReadingOptions, parse_length, parse_node_type, parse_path_separator},
    summary::Summary,
    words::parse_word_choice,
};

/// The organization that a file is read for, as it is before the import takes its lock.
struct Destination {
    name: String,
    /// `None` if it is to be created.
    org: Option<OrgView>,
}

#[derive(Clone, Copy)]
struct Limits {
    max_bytes: usize,
    max_nodes: usize,
}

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
    let limits = Limits { max_bytes, max_nodes: service.max_nodes() };
    let org = service.load_view(caller, lookup.clone()).await?;
    let revision = org.as_ref().map_or(0, |org| org.organization().revision.number);
    let name = match (&org, &lookup) {
        (Some(org), _) => org.organization().name.clone(),
        (None, Lookup::Slug(slug)) => slug.clone(),
        (None, _) => String::new(),
    };
    let destination = Destination { name, org };
    let (findings, desired) = run_blocking(move || {
        let mut findings = Findings::new(translator);
        let desired = read(&file, &options, &destination, limits, &mut findings);
        (findings, desired)
    })
    .await?;
    let desired = match desired {
        Ok(desired) => desired,
        Err(problem) => {
            return Ok(Summary::new(
                findings,
                ImportResult { revision, ..ImportResult::refused(vec![problem]) },
            ));
        }
    };
    on_read(desired.entries.len());
    let target = match lookup {
        Lookup::Slug(slug) if create => {
            let name = desired.root_name().unwrap_or(&slug).into();
            WriteTarget::ExistingOrNew(NewOrganization {
                slug,
                name,
                locale: "nb".into(),
                time_zone: "UTC".into(),
            })
        }
        lookup => WriteTarget::Existing(lookup),
    };
    let imported =
        service.write(caller, target, ImportTree { desired, expected_revision, dry_run }).await?;
    Ok(Summary::new(findings, imported.unwrap_or_else(ImportResult::refused)))
}

fn read(
    file: &[u8],
    options: &Options,
    destination: &Destination,
    limits: Limits,
    findings: &mut Findings,
) -> std::result::Result<DesiredTree, Problem> {
    let (given, style) = (&options.reading, findings.read_report.translator.option_style);
    let is_header = layout::header_test(given);
    let document = Document::read(
        file,
        &ReadOptions { options: &given.table, is_header: &is_header, max_bytes: limits.max_bytes },
    )?;
    let readings = Readings::find(&document, given, destination, limits);
    findings.readings = advice::list(&readings, options, style);
    let chosen = if options.auto { advice::choose(&readings, style)? } else { None };
    let used = chosen.map_or(given, |reading| &reading.options);
    let mut tree = read_tree(&document, used, limits, &mut findings.read_report)?;
    let outline = match chosen {
        Some(reading) => &reading.outline,
        None => &Outline::new(&tree, destination.view()),
    };
    findings.readings.used = Some(advice::describe(used, outline, given, style));
    if options.auto {
        tree.warnings.extend(advice::warn_of_flat_list(&tree, destination, &findings.read_report));
    } else if let Some(better) = advice::find_better(&readings, &tree, outline, destination) {
        tree.warnings.push(advice::suggest(better, style));
    }
    tree.policy = Policy {
        missing: options.missing,
        types: used.types.clone(),
        detects_renames: used.detect_renames,
        accepts_damaged_ids: options.force,
    };
    Ok(tree)
}

/// The tree that these options give. If it fails, `read_report` has what was found out until then.
fn read_tree(
    document: &Document<'_>,
    options: &ReadingOptions,
    Limits { max_bytes, max_nodes }: Limits,
    read_report: &mut ReadReport,
) -> std::result::Result<DesiredTree, Problem> {
    let is_header = layout::header_test(options);
    let table = document.table(&ReadOptions {
        options: &options.table,
        is_header: &is_header,
        max_bytes,
    })?;
    let table = read_report.set_table(table);
    let layout = Layout::new(&table, options, read_report)?;
    entries::build(&layout, max_nodes, read_report)
}

impl Destination {
    fn view(&self) -> Option<&View> {
        self.org.as_ref().map(OrgView::view)
    }
}
