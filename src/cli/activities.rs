//! `orgtree activities import`.

use std::process::ExitCode;

use anyhow::Result;

use super::{
    exit_status,
    file_io::{Input, Progress},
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
    let file = input.read()?;
    let work = async |service: &Service, org: OrgView| {
        let id = org.organization().id;
        let progress = Progress::start()?;
        let on_read = |rows| progress.step(format!("Checking and storing {rows} activities"));
        Ok(import(
            service,
            &Caller::Command,
            id,
            file,
            options,
            Translator::for_command_line(),
            on_read,
        )
        .await?)
    };
    let summary = org.run(work).await?;
    input.print(&summary)?;
    Ok(exit_status(!summary.problems.is_refusal()))
}
