//! `orgtree activities import`.

use std::process::ExitCode;

use anyhow::Result;

use super::{
    exit_status,
    file_io::{Input, Progress},
    organization,
    settings::DatabaseSettings,
};
use crate::{
    files::activities::{Options, import},
    messages::Translator,
    service::{Caller, Service},
};

#[derive(clap::Subcommand)]
pub enum Command {
    /// Record the activities in a file, all or none
    Import {
        /// The organization
        #[arg(long, value_name = "SLUG")]
        org: String,
        #[command(flatten)]
        input: Input,
        #[command(flatten)]
        options: Options,
        #[command(flatten)]
        database: DatabaseSettings,
    },
}

pub async fn run(Command::Import { org, input, options, database }: Command) -> Result<ExitCode> {
    let file = input.read()?;
    let work = async |service: &Service| {
        let id = organization(service, &org).await?.organization().id;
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
    let summary = database.with_service(work).await?;
    input.print(&summary)?;
    Ok(exit_status(!summary.problems.is_refusal()))
}
