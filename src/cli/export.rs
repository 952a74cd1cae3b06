//! `orgtree export`.

use anyhow::Result;

use super::{file_io::Output, organization, settings::DatabaseSettings};
use crate::files::export::{Options, export};

#[derive(clap::Args)]
pub struct Args {
    /// The organization
    #[arg(long, value_name = "SLUG")]
    org: String,
    #[command(flatten)]
    options: Options,
    #[command(flatten)]
    output: Output,
    #[command(flatten)]
    database: DatabaseSettings,
}

pub async fn run(Args { org, options, output, database }: Args) -> Result<()> {
    let org = database.with_service(async |service| organization(service, &org).await).await?;
    let options = Options { format: options.format.or(output.format()), ..options };
    output.write(&export(&org, options).await?)
}
