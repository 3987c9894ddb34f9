//! Runs other programs.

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
