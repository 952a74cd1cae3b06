//! `orgtree tree`.

use std::io::{self, BufWriter, Write};

use anyhow::Result;

use super::organization::OrganizationArgs;
use crate::{
    domain::{NodeStatus, VisibleNode},
    messages::{Language, printable},
};

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    org: OrganizationArgs,
}

pub async fn run(args: Args) -> Result<()> {
    let org = args.org.run(async |_, org| Ok(org)).await?;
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
