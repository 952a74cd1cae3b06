//! What the commands that read or write a file have in common.

use std::{
    fmt::Display,
    fs,
    io::{self, IsTerminal, Read, Write},
    path::{Path, PathBuf},
    time::Duration,
};

use anyhow::{Context, Result};
use bytes::Bytes;
use clap::ValueEnum;
use indicatif::{ProgressBar, ProgressStyle};
use serde::Serialize;

use super::{UsageError, settings::ImportLimit};
use crate::{files::sheet::File, messages::shell_word};

#[derive(clap::Args)]
pub struct Input {
    /// CSV, TSV, XLSX, XLS, ODS or JSON; - for standard input
    file: PathBuf,
    /// Print the summary as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    limit: ImportLimit,
}

impl Input {
    /// The file and the size limit. It reads at most one byte past the limit, which is enough to
    /// tell that a file is too large.
    pub fn read(&self) -> Result<(Bytes, usize)> {
        let (max_bytes, mut bytes) = (self.limit.bytes(), Vec::new());
        let source: io::Result<Box<dyn Read>> = match self.file == Path::new("-") {
            true => Ok(Box::new(io::stdin())),
            false => fs::File::open(&self.file).map(|file| Box::new(file) as _),
        };
        (source.and_then(|source| source.take(max_bytes as u64 + 1).read_to_end(&mut bytes)))
            .with_context(|| format!("cannot read {}", self.file.display()))?;
        Ok((bytes.into(), max_bytes))
    }

    pub fn print(&self, summary: &(impl Serialize + Display)) -> Result<()> {
        let text = match self.json {
            true => serde_json::to_string_pretty(summary)? + "\n",
            false => summary.to_string(),
        };
        match io::stdout().write_all(text.as_bytes()) {
            // A closed pipe is ignored, so that the exit status still says whether the file was
            // stored.
            Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
            result => Ok(result?),
        }
    }
}

/// The command line as it was typed, for a reading's options to follow. A database's address is left
/// for the reader to fill in, since it may hold a password.
pub fn command_without_auto() -> String {
    let spell = |word: std::ffi::OsString| {
        let word = word.to_string_lossy();
        match word.find("postgres://").or(word.find("postgresql://")) {
            Some(start) => format!("{}URL", &word[..start]),
            None => shell_word(&word),
        }
    };
    let arguments = std::env::args_os().skip(1).filter(|word| word != "--auto").map(spell);
    ["orgtree".to_owned()].into_iter().chain(arguments).collect::<Vec<_>>().join(" ")
}

#[derive(clap::Args)]
pub struct Output {
    /// Write to this file, not to standard output
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
}

impl Output {
    /// The format that the file's extension names.
    pub fn format<F: ValueEnum>(&self) -> Option<F> {
        F::from_str(self.output.as_ref()?.extension()?.to_str()?, true).ok()
    }

    pub fn write(&self, file: &File) -> Result<()> {
        match &self.output {
            Some(path) => fs::write(path, &file.bytes)
                .with_context(|| format!("cannot write {}", path.display())),
            None if file.extension == "xlsx" && io::stdout().is_terminal() => {
                Err(UsageError("a workbook cannot be shown here. Give --output FILE".into()).into())
            }
            None => Ok(io::stdout().write_all(&file.bytes).and_then(|()| io::stdout().flush())?),
        }
    }
}

/// Shows an import's progress on standard error if that is a terminal. Dropping it clears the bar.
pub struct Progress(ProgressBar);

impl Progress {
    pub fn start() -> Result<Self> {
        let style = ProgressStyle::with_template("{spinner} [{bar:24}] {msg} ({elapsed})")?;
        let bar = ProgressBar::new(3).with_style(style.progress_chars("=> "));
        bar.enable_steady_tick(Duration::from_millis(100));
        let progress = Self(bar);
        progress.step("Reading the file".into());
        Ok(progress)
    }

    pub fn step(&self, message: String) {
        self.0.inc(1);
        self.0.set_message(message);
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.0.finish_and_clear();
    }
}
