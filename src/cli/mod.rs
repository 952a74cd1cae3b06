//! The command line. Results go to standard output, progress and logs to standard error.

mod activities;
mod check;
mod demo;
mod export;
mod file_io;
mod import;
mod key;
mod logging;
mod organization;
mod period;
mod report;
mod revert;
mod serve;
mod settings;
mod sign_on;
mod tree;

use std::{
    io::{self, Write},
    process::ExitCode,
    time::Duration,
};

use anyhow::{Result, anyhow};
use clap::{Parser, Subcommand};

use self::settings::{DatabaseSettings, SecretSetting};
use crate::{
    domain::Problem,
    messages::{Message, Translator},
};

/// A GraphQL server for the organization trees of many tenants.
#[derive(Parser)]
#[command(version, after_help = "Exit status: 0 done, 1 refused or failed, 2 wrong usage.")]
struct Cli {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    logging: logging::Settings,
}

#[derive(Subcommand)]
enum Command {
    /// Serve a fictional organization on loopback, and print a link that opens it signed in
    Demo(demo::Args),
    /// Migrate the database, then serve
    Serve(serve::Args),
    /// Print a token signed with the server's secret
    Token {
        /// Who the token speaks for
        #[arg(long, value_parser = clap::builder::NonEmptyStringValueParser::new())]
        subject: String,
        /// How long it is valid, such as 15m, 1h or 30d
        #[arg(long, default_value = "1h", value_parser = humantime::parse_duration)]
        ttl: Duration,
        #[command(flatten)]
        secret: SecretSetting,
    },
    /// Make, list and revoke an organization's API keys
    #[command(subcommand)]
    Key(key::Command),
    /// Bring the database's tables up to date
    Migrate(DatabaseSettings),
    /// Print the GraphQL schema
    Schema,
    /// Name the rules that stored rows break
    Check(check::Args),
    /// Print an organization's tree
    Tree(tree::Args),
    /// Make an organization's tree agree with a file, whole or not at all
    Import(import::Args),
    /// Write an organization's tree as a file
    Export(export::Args),
    /// Take back what one revision did to nodes, and keep all later changes
    Revert(revert::Args),
    /// Work on recorded activities
    #[command(subcommand)]
    Activities(activities::Command),
    /// Sum a period's activity by Bufdir reporting unit
    Report(report::Args),
    /// Close, reopen and list reporting periods
    #[command(subcommand)]
    Period(period::Command),
}

/// Wrong arguments or settings. The process exits with status 2.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
struct UsageError(String);

impl From<Message> for UsageError {
    fn from(message: Message) -> Self {
        Self(Translator::for_command_line().text(&message))
    }
}

/// Runs the command that the process's arguments name, and gives its exit status.
pub fn run() -> ExitCode {
    let cli = Cli::parse();
    let result = cli.logging.start().and_then(|()| {
        // A query at the limit of nesting needs more than the default stack in a debug build.
        let runtime = tokio::runtime::Builder::new_multi_thread()
            .thread_stack_size(8 << 20)
            .enable_all()
            .build()?;
        runtime.block_on(cli.command.run())
    });
    result.unwrap_or_else(|error| {
        // The reader of the output, such as `head`, has closed the pipe. That is no failure.
        if error
            .downcast_ref::<io::Error>()
            .is_some_and(|error| error.kind() == io::ErrorKind::BrokenPipe)
        {
            return ExitCode::SUCCESS;
        }
        eprintln!("error: {error:#}");
        if error.is::<UsageError>() { ExitCode::from(2) } else { ExitCode::FAILURE }
    })
}

impl Command {
    async fn run(self) -> Result<ExitCode> {
        match self {
            Self::Demo(args) => demo::run(args).await?,
            Self::Serve(args) => serve::run(args).await?,
            Self::Token { subject, ttl, secret } => {
                writeln!(io::stdout(), "{}", secret.required()?.sign(&subject, ttl)?)?;
            }
            Self::Key(command) => key::run(command).await?,
            Self::Migrate(database) => {
                let (store, applied) = database.open_store().await?;
                store.close().await;
                writeln!(
                    io::stdout(),
                    "The database is up to date. Migrations applied: {applied}."
                )?;
            }
            Self::Schema => write!(io::stdout(), "{}", crate::graphql::sdl())?,
            Self::Check(args) => return check::run(args).await,
            Self::Tree(args) => tree::run(args).await?,
            Self::Import(args) => return import::run(args).await,
            Self::Export(args) => export::run(args).await?,
            Self::Revert(args) => revert::run(args).await?,
            Self::Activities(command) => return activities::run(command).await,
            Self::Report(args) => report::run(args).await?,
            Self::Period(command) => period::run(command).await?,
        }
        Ok(ExitCode::SUCCESS)
    }
}

fn exit_status(accepted: bool) -> ExitCode {
    if accepted { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}

fn refused(problems: Vec<Problem>) -> anyhow::Error {
    anyhow!(describe_problems(&problems).join("\n"))
}

/// A line for each of the first problems, and one that counts the rest.
fn describe_problems(problems: &[Problem]) -> Vec<String> {
    const MAX_SHOWN: usize = 50;
    let shown = problems
        .iter()
        .take(MAX_SHOWN)
        .map(|problem| Translator::for_command_line().text(&problem.message));
    let more = problems.len().saturating_sub(MAX_SHOWN);
    shown.chain((more > 0).then(|| format!("And {more} more."))).collect()
}

fn print_warnings(warnings: &[Problem]) {
    describe_problems(warnings).iter().for_each(|line| eprintln!("warning: {line}"));
}
