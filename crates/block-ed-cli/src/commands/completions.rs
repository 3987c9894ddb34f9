//! `block-ed completions`.

use std::path::Path;

use clap_complete::Shell;

use crate::failure::Result;
use crate::output;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// The shell that will read the script
    shell: Shell,
}

pub(crate) fn run(args: &Args, mut cli: clap::Command) -> Result<()> {
    // The generator panics if a write fails, so it writes to memory.
    let (name, mut script) = (cli.get_name().to_owned(), Vec::new());
    clap_complete::generate(args.shell, &mut cli, name, &mut script);
    output::write(Path::new("-"), |out| out.write_all(&script))
}
