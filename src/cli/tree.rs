//! `orgtree tree`.

use std::io::{self, BufWriter, Write};

use anyhow::Result;

use super::{organization, settings::DatabaseSettings};
use crate::{
    domain::{NodeStatus, VisibleNode},
    messages::{Language, printable},
};

#[derive(clap::Args)]
pub struct Args {
    /// The organization
    #[arg(long, value_name = "SLUG")]
    org: String,
    #[command(flatten)]
    database: DatabaseSettings,
}

pub async fn run(args: Args) -> Result<()> {
    let org =
        args.database.with_service(async |service| organization(service, &args.org).await).await?;
    let mut out = BufWriter::new(io::stdout().lock());
    for node in org.view().nodes() {
        let indent = "  ".repeat(org.view().ancestors(node).count());
        writeln!(out, "{indent}{}", printable(&describe(node)))?;
    }
    Ok(out.flush()?)
}

fn describe(node: VisibleNode<'_>) -> String {
    let mut facts = vec![node.node_type().label(Language::En).to_owned()];
    facts.extend(node.external_id().map(|id| format!("id {id}")));
    facts.extend(node.bufdir_unit_id().map(|id| format!("Bufdir {id}")));
    if node.status() != NodeStatus::Active {
        facts.push(<&str>::from(node.status()).into());
    }
    format!("{}  ({})", node.name(), facts.join(", "))
}
