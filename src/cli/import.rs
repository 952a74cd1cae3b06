//! `orgtree import`.

use std::process::ExitCode;

use anyhow::{Result, anyhow};

use super::{
    exit_status,
    file_io::{Input, Progress},
    organization,
    settings::DatabaseSettings,
};
use crate::{
    files::import::{Options, import},
    messages::Translator,
    service::{Caller, Lookup, Service},
};

#[derive(clap::Args)]
pub struct Args {
    /// The organization
    #[arg(long, value_name = "SLUG")]
    org: String,
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    options: Options,
    #[command(flatten)]
    database: DatabaseSettings,
}

pub async fn run(Args { org, input, options, database }: Args) -> Result<ExitCode> {
    let file = input.read()?;
    let work = async |service: &Service| {
        if !options.create {
            let found = organization(service, &org).await;
            found.map_err(|error| anyhow!("{error:#}. To make a new one, add --create"))?;
        }
        let progress = Progress::start()?;
        let on_read = |nodes| progress.step(format!("Checking and storing {nodes} nodes"));
        Ok(import(
            service,
            &Caller::Command,
            Lookup::Slug(org),
            file,
            options,
            Translator::for_command_line(),
            on_read,
        )
        .await?)
    };
    let summary = database.with_service(work).await?;
    input.print(&summary)?;
    Ok(exit_status(!summary.problems.is_refusal()))
}
