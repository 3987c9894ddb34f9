//! Where a task's results go.
#![allow(clippy::print_stdout, clippy::print_stderr)]

use std::fmt::Display;
use std::fs;
use std::path::PathBuf;

use anyhow::{Context, Result};

/// The folder for a task's files.
#[derive(clap::Args)]
pub(crate) struct Output {
    /// The folder for the results [default: target/xtask in the workspace].
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
}

impl Output {
    /// Makes the folder. Call it before long work, so that a bad path fails early.
    pub(crate) fn create(&self) -> Result<PathBuf> {
        let folder = self.out.clone().unwrap_or_else(|| in_workspace("target/xtask"));
        fs::create_dir_all(&folder).with_context(|| format!("creating {}", folder.display()))?;
        Ok(folder)
    }

    /// Writes a file in the folder, and says so.
    pub(crate) fn write(&self, name: &str, content: impl Display) -> Result<()> {
        let path = self.create()?.join(name);
        fs::write(&path, content.to_string())
            .with_context(|| format!("writing {}", path.display()))?;
        progress(format_args!("wrote {}", path.display()));
        Ok(())
    }

    /// Writes a file, and prints it too.
    pub(crate) fn show(&self, name: &str, content: impl Display) -> Result<()> {
        self.write(name, &content)?;
        print(content);
        Ok(())
    }
}

/// Says on standard error what the task is doing.
pub(crate) fn progress(message: impl Display) {
    eprintln!("{message}");
}

pub(crate) fn print(content: impl Display) {
    println!("{content}");
}

/// A path from the root of the workspace.
pub(crate) fn in_workspace(path: &str) -> PathBuf {
    PathBuf::from(env!("CARGO_MANIFEST_DIR")).with_file_name(path)
}
