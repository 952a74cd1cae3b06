//! `orgtree activities import`.

use std::process::ExitCode;

use anyhow::Result;

use super::{
    UsageError, exit_status,
    file_io::{Input, Progress, command_without_auto},
    organization::OrganizationArgs,
};
use crate::{
    files::activities::{Options, import},
    messages::Translator,
    service::{Caller, OrgView, Service},
};

#[derive(clap::Subcommand)]
pub enum Command {
    /// Record the activities in a file, all or none
    Import {
        #[command(flatten)]
        org: OrganizationArgs,
        #[command(flatten)]
        input: Input,
        #[command(flatten)]
        options: Options,
    },
}

pub async fn run(Command::Import { input, options, org }: Command) -> Result<ExitCode> {
    let translator = Translator::for_command_line();
    let replaced = options.replaced_period().map_err(UsageError::from)?;
    let file = input.read()?;
    let work = async |service: &Service, org: OrgView| {
        let progress = Progress::start()?;
        let on_read = |rows| progress.step(format!("Checking and storing {rows} activities"));
        Ok(import(service, &Caller::Command, org, file, (options, replaced), translator, on_read)
            .await?)
    };
    let mut summary = org.run(work).await?;
    summary.readings.command = command_without_auto();
    input.print(&summary)?;
    Ok(exit_status(!summary.problems.is_refusal()))
}
