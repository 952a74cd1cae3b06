//! `orgtree check`.

use std::{
    fmt::Write as _,
    io::{self, Write},
    process::ExitCode,
};

use anyhow::Result;

use super::{exit_status, organization::find_organization, settings::DatabaseSettings};
use crate::{
    messages::{Translator, printable},
    service::{Caller, Service, UnreadableRow},
};

const MAX_UNREADABLE_SHOWN: usize = 1_000;

#[derive(clap::Args)]
pub struct Args {
    /// One organization, rather than all
    #[arg(long, value_name = "SLUG")]
    org: Option<String>,
    /// First log the changes that the log lacks, and recompute the paths and depths that do not
    /// follow their parents
    #[arg(long)]
    repair: bool,
    #[command(flatten)]
    database: DatabaseSettings,
}

pub async fn run(args: Args) -> Result<ExitCode> {
    let check = async |service: &Service| check_database(service, &args).await.map(exit_status);
    args.database.with_service(check).await
}

/// Prints the problems, and returns whether there are none.
async fn check_database(service: &Service, args: &Args) -> Result<bool> {
    let mut out = io::stdout();
    for warning in service.find_setup_warnings().await? {
        eprintln!("warning: {}", printable(&warning));
    }
    let (chosen, others): (Vec<_>, Vec<_>) = (service.list_slugs().await?.into_iter())
        .partition(|(_, slug)| args.org.as_ref().is_none_or(|org| org == slug));

    let mut unreadable = service.find_unreadable_rows(MAX_UNREADABLE_SHOWN).await?;
    unreadable.retain(|row| others.iter().all(|(id, _)| row.organization != Some(*id)));
    for row in &unreadable {
        let owner = chosen.iter().find(|(id, _)| row.organization == Some(*id));
        let owner = owner.map_or("database", |(_, slug)| slug);
        writeln!(out, "{owner}: UNREADABLE_ROW {}", describe(row))?;
    }

    match (&args.org, chosen.is_empty()) {
        (Some(slug), true) => drop(find_organization(service, slug).await?),
        (None, true) if unreadable.is_empty() => {
            writeln!(out, "The database has no organizations.")?;
        }
        _ => {}
    }
    let mut is_valid = unreadable.is_empty();
    for (id, slug) in &chosen {
        if unreadable.iter().any(|row| row.organization.is_none_or(|owner| owner == *id)) {
            writeln!(out, "{slug}: not checked further. Mend the rows above, and check again")?;
        } else {
            is_valid &= check_organization(service, slug, args.repair).await?;
        }
    }
    Ok(is_valid)
}

fn describe(row: &UnreadableRow) -> String {
    const MAX_VALUE_LENGTH: usize = 80;
    let UnreadableRow { table, rowid, id, name, column, value, expected, .. } = row;
    let mut place = format!("{table}, rowid {rowid}");
    id.inspect(|id| _ = write!(place, ", {id}"));
    name.as_ref().inspect(|name| _ = write!(place, ", {name:?}"));
    let value: String = value.chars().take(MAX_VALUE_LENGTH).collect();
    format!("{place}: {column} is {}. Set it to {expected}.", printable(&value))
}

async fn check_organization(service: &Service, slug: &str, repair: bool) -> Result<bool> {
    let mut out = io::stdout();
    if repair {
        let org = find_organization(service, slug).await?;
        writeln!(out, "{slug}: nodes repaired: {}", service.repair(&Caller::Command, &org).await?)?;
    }
    let org = find_organization(service, slug).await?;
    let problems = service.check_integrity(&org).await?;
    for problem in problems {
        let node = problem.node_id.map(|id| id.to_string()).unwrap_or_default();
        let message = Translator::for_command_line().text(&problem.message);
        writeln!(out, "{slug}: {} {node}: {message}", problem.code)?;
    }
    if problems.is_empty() {
        writeln!(out, "{slug}: no problems")?;
    }
    Ok(problems.is_empty())
}
