//! Builds the Python package, and checks it as it is installed.

use std::process::Command;

use anyhow::{Context, Result, ensure};

use crate::command::Python;
use crate::output::{in_workspace, progress};

const PACKAGE: &str = "crates/block-ed-py";

#[derive(clap::Args)]
pub(crate) struct Options {
    /// Cargo's profile for the wheel. With `dev` it shares the build of `cargo test`.
    #[arg(long, default_value = "wheel")]
    profile: String,
}

pub(crate) fn run(options: &Options) -> Result<()> {
    let python = Python::with(
        &in_workspace("target/python"),
        &in_workspace(PACKAGE).join("requirements-dev.txt"),
    )?;
    let tool = |arguments: &[&str]| {
        progress(arguments.join(" "));
        let mut command = Command::new(&python.0);
        // Tools look for one another beside the interpreter.
        let path = std::env::var_os("PATH").unwrap_or_default();
        let folders =
            python.0.parent().map(Into::into).into_iter().chain(std::env::split_paths(&path));
        command
            .arg("-m")
            .args(arguments)
            .current_dir(in_workspace(""))
            .env("PATH", std::env::join_paths(folders)?);
        ensure!(command.status().context("starting Python")?.success(), "{} failed", arguments[0]);
        Ok(())
    };
    let (wheels, manifest, source) =
        ("target/wheels", &format!("{PACKAGE}/Cargo.toml"), &format!("{PACKAGE}/python"));
    // An older wheel with other tags could be preferred.
    _ = std::fs::remove_dir_all(in_workspace(wheels));
    tool(&["ruff", "check", "--no-cache", PACKAGE, "xtask/peers"])?;
    tool(&["ruff", "format", "--no-cache", "--check", PACKAGE, "xtask/peers"])?;
    tool(&["mypy", "--strict", "--cache-dir", "target/mypy", source])?;
    tool(&[
        "maturin",
        "build",
        "--locked",
        "--profile",
        &options.profile,
        "--manifest-path",
        manifest,
        "--out",
        wheels,
    ])?;
    tool(&[
        "pip",
        "install",
        "--quiet",
        "--force-reinstall",
        "--no-index",
        "--find-links",
        wheels,
        "block-ed",
    ])?;
    tool(&["pytest", "--quiet", "-p", "no:cacheprovider", &format!("{PACKAGE}/tests")])
}
