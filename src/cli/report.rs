//! `orgtree report`.

use anyhow::Result;

use super::{UsageError, file_io::Output, organization::OrganizationArgs};
use crate::files::report::{Options, report};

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
    let period = options.period().map_err(UsageError::from)?;
    let options = Options { format: options.format.or(output.format()), ..options };
    let file = org.run(async |service, org| Ok(report(service, org, period, options).await?));
    output.write(&file.await?)
}
