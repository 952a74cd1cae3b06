//! `orgtree export`.

use anyhow::Result;

use super::{file_io::Output, organization::OrganizationArgs};
use crate::files::export::{Options, export};

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    org: OrganizationArgs,
    #[command(flatten)]
    options: Options,
    #[command(flatten)]
    output: Output,
}

pub async fn run(Args { options, output, org }: Args) -> Result<()> {
    let org = org.run(async |_, org| Ok(org)).await?;
    let options = Options { format: options.format.or(output.format()), ..options };
    output.write(&export(&org, options).await?)
}
