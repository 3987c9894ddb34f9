//! Runs other programs.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};
use serde_json::Value;

use crate::output::in_workspace;

/// The package of the command.
pub(crate) const PACKAGE: &str = "block-ed-cli";

/// What a command prints, if it succeeds.
pub(crate) fn output_of(command: &mut Command) -> Result<String> {
    let program = command.get_program().display().to_string();
    let done =
        command.stderr(Stdio::inherit()).output().with_context(|| format!("starting {program}"))?;
    ensure!(done.status.success(), "{program} failed: {}", done.status);
    Ok(String::from_utf8(done.stdout)?)
}

/// The interpreter of a virtual environment.
pub(crate) struct Python(pub(crate) PathBuf);

impl Python {
    /// Makes the environment if it is missing, and installs what it requires.
    pub(crate) fn with(home: &Path, requirements: &Path) -> Result<Self> {
        let python = home.join(if cfg!(windows) { "Scripts/python.exe" } else { "bin/python" });
        if !python.exists() {
            output_of(Command::new("python3").args(["-m", "venv"]).arg(home))?;
        }
        let install =
            ["-m", "pip", "install", "--quiet", "--disable-pip-version-check", "--requirement"];
        output_of(Command::new(&python).args(install).arg(requirements))?;
        Ok(Self(python))
    }
}

/// Builds the command, and returns its path.
pub(crate) fn release_build() -> Result<PathBuf> {
    let format = "--message-format=json-render-diagnostics";
    let messages = cargo(&format!("build --release --locked --package {PACKAGE} {format}"))?;
    let mut messages = messages.lines().filter_map(|line| serde_json::from_str::<Value>(line).ok());
    let binary = messages.find_map(|message| message["executable"].as_str().map(PathBuf::from));
    binary.context("Cargo built no executable")
}

/// Runs Cargo in the workspace, with arguments that are split at spaces.
pub(crate) fn cargo(arguments: &str) -> Result<String> {
    output_of(Command::new(env!("CARGO")).args(arguments.split(' ')).current_dir(in_workspace(".")))
}
