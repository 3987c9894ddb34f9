//! `block-ed compress`.

use std::io;
use std::path::{Path, PathBuf};

use block_ed::Scheme;
use slp_core::text::{self, WriteError};

use crate::failure::{Failure, Result};
use crate::options::{FileArgs, parse};
use crate::output;
use crate::read::{Choice, Format};

#[derive(clap::Args)]
pub(crate) struct Args {
    /// The file to write, ending in .grammar; `-` is standard output
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    #[arg(
        long,
        value_parser = parse::one_of(Scheme::ALL, Scheme::name),
        help = format!("How to compress [default: {}]", Scheme::default()),
    )]
    scheme: Option<Scheme>,
    #[command(flatten)]
    input: FileArgs,
}

pub(crate) fn run(args: &Args) -> Result<()> {
    check_name(&args.output)?;
    let loaded = args.input.load(Choice::Only, args.scheme.unwrap_or_default())?;
    if args.scheme.is_some() && loaded.layout.format == Format::Grammar {
        return Err(Failure::invalid("this is a grammar already, so --scheme does not apply")
            .at(&loaded.name)
            .hint("to compress it anew, pipe `block-ed expand` into `block-ed compress -`"));
    }
    let grammar = loaded.grammar(args.scheme.unwrap_or_default())?;
    output::write(&args.output, |out| {
        text::write(&grammar, out).map_err(|error| match error {
            WriteError::Io(error) => error,
            other => io::Error::other(other),
        })
    })
}

/// The name says the format, which also keeps a slip from replacing an input.
fn check_name(path: &Path) -> Result<()> {
    let problem = match path.extension().and_then(|extension| extension.to_str()) {
        _ if path == Path::new("-") => return Ok(()),
        Some("grammar") => return Ok(()),
        Some("slp") => "binary grammars are not supported",
        _ => "the name does not say which format to write",
    };
    Err(Failure::invalid(problem).at(path.display()).hint("end the name in .grammar"))
}
