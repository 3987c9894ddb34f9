//! `block-ed align`.

use std::io::{BufWriter, Write};
use std::path::Path;
use std::process::ExitCode;

use clap::ColorChoice;

use super::comparison::{ComparisonArgs, MaxArgs};
use crate::failure::Result;
use crate::output;
use crate::view::{self, Palette};

#[derive(clap::Args)]
pub(crate) struct Args {
    /// Show the alignment for people: sequences in rows, words and lines as a diff
    #[arg(long, conflicts_with = "json")]
    view: bool,
    /// How many equal symbols the view keeps beside a change [default: 3 lines, 8 words, or 60]
    #[arg(long, value_name = "N", requires = "view")]
    context: Option<u64>,
    /// Whether the view has colours. With `auto` it has on a terminal, unless NO_COLOR is set
    #[arg(long, value_name = "WHEN", default_value_t)]
    color: ColorChoice,
    #[command(flatten)]
    bound: MaxArgs,
    #[command(flatten)]
    comparison: ComparisonArgs,
}

pub(crate) fn run(args: &Args) -> Result<ExitCode> {
    let (found, account) = args.comparison.run(|comparer, a, b| match args.bound.max {
        Some(max) => Ok(comparer.align_within(a, b, max)?.map(|found| found.ok_or(max))),
        None => Ok(comparer.align(a, b)?.map(Ok)),
    })?;
    let alignment = match found {
        Ok(alignment) => alignment,
        Err(max) => return args.comparison.print(Err(max), &account),
    };
    output::write(Path::new("-"), |out| {
        let (out, value) = (&mut BufWriter::with_capacity(1 << 16, out), alignment.value());
        if args.comparison.json {
            // The CIGAR may not fit in memory, so it is streamed into the object.
            let object = account.json(Ok(value)).to_string();
            writeln!(out, r#"{},"cigar":"{alignment}"}}"#, &object[..object.len() - 1])?;
        } else if args.view {
            writeln!(out, "{value}")?;
            let sides = account.sides.each_ref().map(|side| &side.content);
            view::write(out, &alignment, sides, args.context, Palette::new(args.color))?;
        } else {
            writeln!(out, "{value}\n{alignment}")?;
        }
        out.flush()
    })?;
    Ok(ExitCode::SUCCESS)
}
