//! `orgtree import`.

use std::process::ExitCode;

use anyhow::{Result, anyhow};

use super::{
    exit_status,
    file_io::{Input, Progress, command_without_auto},
    organization::{OrganizationArgs, Slug, find_organization},
};
use crate::{
    files::import::{Options, import},
    messages::Translator,
    service::{Caller, Lookup, Service},
};

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    org: OrganizationArgs,
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    options: Options,
}

pub async fn run(Args { input, options, org }: Args) -> Result<ExitCode> {
    let OrganizationArgs { database, org: Slug { slug } } = org;
    let file = input.read()?;
    let work = async |service: &Service| {
        if !options.create {
            let found = find_organization(service, &slug).await;
            found.map_err(|error| anyhow!("{error:#}. To make a new one, add --create"))?;
        }
        let progress = Progress::start()?;
        let on_read = |nodes| progress.step(format!("Checking and storing {nodes} nodes"));
        Ok(import(
            service,
            &Caller::Command,
            Lookup::Slug(slug),
            file,
            options,
            Translator::for_command_line(),
            on_read,
        )
        .await?)
    };
    let mut summary = database.with_service(work).await?;
    summary.readings.command = command_without_auto();
    input.print(&summary)?;
    Ok(exit_status(!summary.problems.is_refusal()))
}
