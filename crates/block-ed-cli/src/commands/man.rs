//! `block-ed man`.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::{fs, iter};

use clap::Command;
use clap_mangen::Man;

use crate::failure::{Failure, Result};
use crate::output;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// The command to describe [default: the overview]
    command: Option<String>,
    /// Write every page into this folder, which is made if need be
    #[arg(long, value_name = "DIR", conflicts_with = "command")]
    dir: Option<PathBuf>,
}

pub(crate) fn run(args: &Args, cli: Command) -> Result<()> {
    let mut cli = cli.disable_help_subcommand(true);
    cli.build();
    if let Some(folder) = &args.dir {
        fs::create_dir_all(folder).map_err(|error| {
            Failure::invalid(format!("cannot make the folder: {error}")).at(folder.display())
        })?;
        return iter::once(&cli).chain(cli.get_subcommands()).try_for_each(|command| {
            let name = command.get_display_name().unwrap_or(command.get_name());
            output::write(&folder.join(format!("{name}.1")), |out| write_page(command, out))
        });
    }
    let command = match &args.command {
        None => &cli,
        Some(name) => cli.find_subcommand(name).ok_or_else(|| {
            Failure::invalid(format!("there is no command {name:?}"))
                .hint("block-ed --help lists them")
        })?,
    };
    output::write(Path::new("-"), |out| write_page(command, out))
}

/// `clap_mangen` would run the examples together as one paragraph, so they are set here.
fn write_page(command: &Command, out: &mut dyn Write) -> io::Result<()> {
    let source = concat!("block-ed ", env!("CARGO_PKG_VERSION"));
    Man::new(command.clone().after_help(None::<&str>)).source(source).render(out)?;
    let sections = command.get_after_help().map(ToString::to_string).unwrap_or_default();
    for (heading, body) in sections.split("\n\n").filter_map(|section| section.split_once(":\n")) {
        writeln!(out, ".SH {}\n.nf", heading.to_uppercase())?;
        for line in body.lines() {
            writeln!(out, r"\&{}", line.trim().replace('\\', r"\e").replace('-', r"\-"))?;
        }
        writeln!(out, ".fi")?;
    }
    Ok(())
}
