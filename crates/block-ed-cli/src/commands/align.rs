//! `block-ed align`.

use std::io::{BufWriter, Write};
use std::path::Path;
use std::process::ExitCode;

use block_ed_io::{Loaded, View};
use clap::ColorChoice;

use super::comparison::{ComparisonArgs, MaxArgs};
use crate::failure::Result;
use crate::json::Text;
use crate::output;
use crate::stat::Stat;

#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("shown").multiple(true))]
pub(crate) struct Args {
    /// Show the alignment for people: sequences in rows, words and lines as a diff
    #[arg(long, group = "shown", conflicts_with = "json")]
    view: bool,
    /// The same, with each stretch of changes that repeats as one copy and its count
    #[arg(long, group = "shown", conflicts_with = "json")]
    fold: bool,
    /// Print the counts of edits and the largest regions of difference, in place of the CIGAR
    #[arg(long, group = "shown", conflicts_with_all = ["view", "fold"])]
    stat: bool,
    /// How many equal symbols the view keeps beside a change [default: 3 lines, 8 words, or 60]
    #[arg(long, value_name = "N", requires = "shown")]
    context: Option<u64>,
    /// Whether the view has colours. With `auto` it has on a terminal, unless NO_COLOR is set
    #[arg(long, value_name = "WHEN", default_value_t)]
    color: ColorChoice,
    #[command(flatten)]
    bound: MaxArgs,
    #[command(flatten)]
    comparison: ComparisonArgs,
}

#[derive(serde::Serialize)]
struct WithCigar<'a> {
    #[serde(flatten)]
    object: serde_json::Value,
    #[serde(skip_serializing_if = "Option::is_none")]
    cigar: Option<Text<&'a block_ed::Alignment>>,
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
    account.note_how_b_lies();
    output::write(Path::new("-"), |out| {
        let (out, value) = (&mut BufWriter::with_capacity(1 << 16, out), alignment.value());
        let stat = args.stat.then(|| Stat::new(&alignment, &account.sides, args.context));
        let ranges = (!args.comparison.ends.is_global()).then(|| alignment.ranges());
        if args.comparison.json {
            let mut object = account.json(Ok(value));
            if let Some(ranges) = &ranges {
                object["ranges"] =
                    ranges.iter().map(|range| vec![range.start, range.end]).collect();
            }
            stat.iter().for_each(|stat| stat.add_to(&mut object));
            let cigar = stat.is_none().then_some(Text(&alignment));
            block_ed_io::write_json(&mut *out, &WithCigar { object, cigar })?;
        } else if let Some(stat) = stat {
            write!(out, "{value}\n{stat}")?;
        } else if args.view || args.fold {
            writeln!(out, "{value}")?;
            let sides = account.sides.each_ref();
            let view = View::new().context(args.context).colours(output::has_colours(args.color));
            view.fold(args.fold.then(|| sides.map(Loaded::input))).write(
                out,
                &alignment,
                sides.map(|side| &side.content),
            )?;
        } else {
            writeln!(out, "{value}\n{alignment}")?;
        }
        if let Some([a, b]) = ranges.filter(|_| !args.comparison.json && !args.stat) {
            writeln!(out, "{a:?} {b:?}")?;
        }
        out.flush()
    })?;
    Ok(ExitCode::SUCCESS)
}
