//! `orgtree revert`.

use std::io::{self, Write};

use anyhow::Result;

use super::{organization::OrganizationArgs, print_warnings, refused};
use crate::{
    domain::{ChangeKind, Diff},
    messages::printable,
    service::{Caller, Lookup, OrgView, Outcome, RevertRevision, Service},
};

/// The most nodes that are named for each kind of change.
const MAX_NAMED: usize = 5;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    org: OrganizationArgs,
    /// The revision to take back, as an import prints it
    #[arg(long, value_name = "N")]
    revision: i32,
    /// Why. It is kept in the history [default: Revert of revision N]
    #[arg(long)]
    reason: Option<String>,
    /// Say what would change, and store nothing
    #[arg(long)]
    dry_run: bool,
}

pub async fn run(Args { org, revision, reason, dry_run }: Args) -> Result<()> {
    let revert = async |service: &Service, org: OrgView| {
        let revert = RevertRevision { revision, reason, dry_run };
        Ok(service.write(&Caller::Command, Lookup::Id(org.organization().id), revert).await?)
    };
    let Outcome { applied, preview, diffs, errors, warnings, .. } =
        org.run(revert).await?.map_err(refused)?;
    let Some(after) = applied.or(preview) else { return Err(refused(errors)) };
    print_warnings(&warnings);

    let mut out = io::stdout().lock();
    let kinds = [
        (ChangeKind::Created, "restored"),
        (ChangeKind::Moved, "moved"),
        (ChangeKind::Updated, "updated"),
        (ChangeKind::Deleted, "deleted"),
    ];
    for (kind, verb) in kinds {
        writeln!(
            out,
            "{}",
            describe(verb, diffs.iter().filter(|diff| diff.kind() == kind)).trim_end()
        )?;
    }
    let latest = after.organization().revision.number;
    match (dry_run, diffs.is_empty()) {
        (true, _) => writeln!(out, "\nA dry run on revision {latest}. Nothing was stored.")?,
        (false, true) => writeln!(out, "\nRevision {revision} left nothing to take back.")?,
        (false, false) => writeln!(out, "\nStored as revision {latest}.")?,
    }
    Ok(())
}

fn describe<'a>(verb: &str, diffs: impl Iterator<Item = &'a Diff>) -> String {
    let nodes = diffs.filter_map(|diff| diff.after.as_ref().or(diff.before.as_ref()));
    let names: Vec<_> = nodes.map(|node| &*node.fields.name).collect();
    let more = if names.len() > MAX_NAMED { ", …" } else { "" };
    let named = printable(&names[..names.len().min(MAX_NAMED)].join(", "));
    format!("{:>8} {verb:<10} {named}{more}", names.len())
}
