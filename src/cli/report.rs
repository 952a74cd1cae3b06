//! `orgtree report`.

use anyhow::Result;

use super::{UsageError, file_io::Output, organization, settings::DatabaseSettings};
use crate::{
    domain::activity::Period,
    files::report::{Options, report},
    service::Service,
};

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
    Period::new(options.from, options.to).map_err(UsageError)?;
    let options = Options { format: options.format.or(output.format()), ..options };
    let work = async |service: &Service| {
        Ok(report(service, organization(service, &org).await?, options).await?)
    };
    output.write(&database.with_service(work).await?)
}
