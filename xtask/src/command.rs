//! Runs other programs.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};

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
