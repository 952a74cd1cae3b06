//! `orgtree report`.

use anyhow::Result;

use super::{UsageError, file_io::Output, organization, settings::DatabaseSettings};
use crate::{
    files::report::{Options, report},
    messages::Translator,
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
    let period = options
        .period()
        .map_err(|message| UsageError(Translator::for_command_line().text(&message)))?;
    let options = Options { format: options.format.or(output.format()), ..options };
    let work = async |service: &Service| {
        Ok(report(service, organization(service, &org).await?, period, options).await?)
    };
    output.write(&database.with_service(work).await?)
}
