//! `orgtree check`.

use std::{
    io::{self, Write},
    process::ExitCode,
};

use anyhow::Result;

use super::{exit_status, organization::find_organization, settings::DatabaseSettings};
use crate::{
    messages::Translator,
    service::{Caller, Service},
};

#[derive(clap::Args)]
pub struct Args {
    /// One organization, rather than all
    #[arg(long, value_name = "SLUG")]
    org: Option<String>,
    /// First recompute the paths and depths that do not follow their parents
    #[arg(long)]
    repair: bool,
    #[command(flatten)]
    database: DatabaseSettings,
}

pub async fn run(args: Args) -> Result<ExitCode> {
    let check_all = async |service: &Service| {
        let slugs = match &args.org {
            Some(slug) => vec![slug.clone()],
            None => (service.list_organizations_without_trees(&Caller::Command).await?.iter())
                .map(|org| org.organization().slug.clone())
                .collect(),
        };
        if slugs.is_empty() {
            writeln!(io::stdout(), "The database has no organizations.")?;
        }
        let mut is_valid = true;
        for slug in slugs {
            is_valid &= check(service, &slug, args.repair).await?;
        }
        Ok(exit_status(is_valid))
    };
    args.database.with_service(check_all).await
}

/// Prints the organization's problems, and returns whether it has none.
async fn check(service: &Service, slug: &str, repair: bool) -> Result<bool> {
    let mut out = io::stdout();
    let org = find_organization(service, slug).await?;
    if repair {
        let outcome = service.repair(&Caller::Command, &org).await?;
        writeln!(out, "{slug}: nodes repaired: {}", outcome.diffs.len())?;
    }
    let problems = service.check_integrity(&org).await?;
    for problem in problems {
        let node = problem.node_id.map(|id| id.to_string()).unwrap_or_default();
        writeln!(
            out,
            "{slug}: {} {node}: {}",
            problem.code,
            Translator::for_command_line().text(&problem.message)
        )?;
    }
    if problems.is_empty() {
        writeln!(out, "{slug}: no problems")?;
    }
    Ok(problems.is_empty())
}
