//! Keeps README.md, docs/ and `--help` true: commands run, options are listed, and links resolve.
#![cfg(unix)]

mod commands;
mod links;
mod options;
mod page;
mod shell;
