//! `block-ed diff`.

mod git;

use std::ffi::OsString;
use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::time::Instant;

use block_ed::Monitor;
use block_ed_io::{Compress, Difference, Format, Loaded, Note, Options, Spaces, Unified};
use clap::ColorChoice;

use self::git::Change;
pub(crate) use self::git::with_end_of_options;
use super::operands::Operands;
use crate::failure::{Kind, Result};
use crate::hints::explain;
use crate::options::{ControlArgs, IgnoreArgs};
use crate::report::explanation;
use crate::stat::Stat;
use crate::{input, output, progress};
use block_ed_io::Visible;

#[derive(clap::Args)]
#[command(args_override_self = true)]
pub(crate) struct Args {
    /// A and B: text or grammars, packed or not; `-` is standard input. Git's arguments for an external diff work too
    #[arg(required = true, value_name = "FILE")]
    files: Vec<OsString>,
    /// Write a unified diff, which is the only kind
    #[arg(short)]
    u: bool,
    /// Lines of context
    #[arg(short = 'U', value_name = "N", default_value_t = 3)]
    context: u64,
    /// The same as -U
    #[arg(long, value_name = "N", num_args = 0..=1, require_equals = true, default_missing_value = "3")]
    unified: Option<u64>,
    /// Say only whether the files differ
    #[arg(short = 'q', long)]
    brief: bool,
    /// Say so if they do not
    #[arg(short = 's', long)]
    report_identical_files: bool,
    /// Print the counts of lines and the largest regions of difference, in place of the diff
    #[arg(long, conflicts_with = "brief")]
    stat: bool,
    /// The name to show for A, and the second time for B
    #[arg(short = 'L', long, value_name = "NAME")]
    label: Vec<OsString>,
    /// Whether the diff has colours. With `auto` it has on a terminal, unless NO_COLOR is set
    #[arg(long, value_name = "WHEN", num_args = 0..=1, require_equals = true, default_missing_value = "auto", default_value_t)]
    color: ColorChoice,
    /// Say on standard error which engine ran and why, with sizes and times
    #[arg(long)]
    explain: bool,
    #[command(flatten)]
    ignoring: IgnoreArgs,
    /// Ignore changes in the amount of white space
    #[arg(short = 'b', long)]
    ignore_space_change: bool,
    /// Ignore all white space
    #[arg(short = 'w', long)]
    ignore_all_space: bool,
    /// Ignore white space at the end of a line
    #[arg(short = 'Z', long)]
    ignore_trailing_space: bool,
    /// Ignore a carriage return at the end of a line
    #[arg(long)]
    strip_trailing_cr: bool,
    /// Read both as text, even if they hold NUL bytes or are grammars
    #[arg(short = 'a', long)]
    text: bool,
    /// Read both as they are, with no archive unpacked and no grammar expanded. Under git they always are
    #[arg(long, conflicts_with = "text")]
    raw: bool,
    #[command(flatten)]
    control: ControlArgs,
}

pub(crate) fn run(args: &Args) -> Result<ExitCode> {
    let start = args.control.start_clock();
    // Git stops at any other status than 0.
    match (&args.files[..], Change::parse(&args.files)) {
        (_, Some(change)) => {
            for patch in change.patches() {
                compare(args, &patch.operands(), Some(&patch), start)?;
            }
            Ok(ExitCode::SUCCESS)
        }
        ([path], _) if git::is_caller() => {
            output::print(format_args!("* Unmerged path {}", Visible(path.as_encoded_bytes())))?;
            Ok(ExitCode::SUCCESS)
        }
        (files, _) => {
            let differ = compare(args, &Operands::new(files, &args.label)?, None, start)?;
            Ok(ExitCode::from(u8::from(differ)))
        }
    }
}

/// Prints the diff of two files, and says whether they differ.
fn compare(
    args: &Args,
    operands: &Operands,
    git: Option<&Change<'_>>,
    start: Instant,
) -> Result<bool> {
    let (sides, monitor) = (args.load(&operands.paths, git.is_some())?, Monitor::new());
    let (reading, comparer) =
        (start.elapsed(), args.control.comparer(start).monitor(monitor.clone()));
    let (differ, script) = progress::show(&monitor, start, || -> Result<_, block_ed::Error> {
        let sides = match &sides {
            Difference::Known(differ) => return Ok((*differ, None)),
            Difference::Strings(sides) => sides,
        };
        let [a, b] = sides.each_ref().map(Loaded::input);
        let binary = sides.iter().filter(|side| is_binary(side)).count();
        if binary > 0 || args.brief {
            return Ok((binary == 1 || comparer.distance_within(a, b, 0)?.value.is_none(), None));
        }
        comparer.diff(a, b).map(|found| (found.value.counts().changes() > 0, Some((found, sides))))
    })?;
    if let Some((script, _)) = script.as_ref().filter(|_| args.explain) {
        output::remark_lines(&explanation(&script.report, [], reading));
    }
    let context = args.unified.unwrap_or(args.context);
    let header = git.map(|change| change.header(differ)).transpose()?.unwrap_or_default();
    let written = output::write(Path::new("-"), |out| {
        let (out, [a, b]) = (&mut BufWriter::with_capacity(1 << 16, out), &operands.names);
        let sentence = |subject: &str, verdict: &str| {
            [subject.as_bytes(), a, b" and ", b, verdict.as_bytes()].concat()
        };
        if !(args.brief && differ) {
            out.write_all(&header)?;
        }
        match (&script, differ) {
            (_, false) if args.report_identical_files && header.is_empty() => {
                out.write_all(&sentence("Files ", " are identical\n"))?
            }
            (_, false) => {}
            (None, _) if args.brief => out.write_all(&sentence("Files ", " differ\n"))?,
            (None, _) => out.write_all(&sentence("Binary files ", " differ\n"))?,
            (Some((script, sides)), _) if args.stat => {
                write!(out, "{}", Stat::new(&script.value, sides, Some(context)))?
            }
            (Some((script, sides)), _) => {
                let colours = output::has_colours(args.color);
                Unified::new().context(context).colours(colours).write(
                    out,
                    operands.labels.each_ref().map(Vec::as_slice),
                    sides.each_ref().map(|side| &side.content),
                    &script.value,
                )?
            }
        }
        out.flush()
    });
    match written {
        // The status says whether the files differ, however much of the diff was read.
        Err(failure) if failure.kind == Kind::ClosedPipe => Ok(differ),
        written => written.map(|()| differ),
    }
}

fn is_binary(side: &Loaded) -> bool {
    side.notes.contains(&Note::HoldsNul)
}

impl Args {
    fn load(&self, paths: &[PathBuf; 2], is_under_git: bool) -> Result<Difference> {
        let is_raw = self.raw || is_under_git;
        let format = if is_raw { Some(Format::Raw) } else { self.text.then_some(Format::Text) };
        if self.brief && !(is_raw && self.text) {
            let [for_a, for_b] = self.options(format);
            let readers =
                input::open_both([(paths[0].as_os_str(), &for_a), (paths[1].as_os_str(), &for_b)])?;
            return block_ed_io::difference(readers).map_err(|error| explain(&error, ""));
        }
        // A patch applies to the bytes that git has, so even -a must not unpack an archive.
        let sides = self.load_as(paths, format)?;
        let is_unpacked = |side: &Loaded| side.layout.compression.is_some();
        let as_text = (is_raw && self.text && sides.iter().any(is_binary))
            .then(|| self.load_as(paths, Some(Format::Text)).ok())
            .flatten();
        Ok(Difference::Strings(
            as_text.filter(|sides| !sides.iter().any(is_unpacked)).unwrap_or(sides).into(),
        ))
    }

    /// Those of A and of B.
    fn options(&self, format: Option<Format>) -> [Options; 2] {
        let wanted = [
            (self.ignore_all_space, Spaces::All),
            (self.ignore_space_change, Spaces::Amount),
            (self.ignore_trailing_space, Spaces::Trailing),
            (self.strip_trailing_cr, Spaces::TrailingReturn),
        ];
        let spaces =
            wanted.into_iter().find(|wanted| wanted.0).map_or(Spaces::Kept, |wanted| wanted.1);
        let options =
            self.control.memory.map_or_else(Options::new, |bytes| Options::new().memory(bytes));
        let options =
            options.exact_lines().format(format).ignore(self.ignoring.ignore().spaces(spaces));
        self.control.compress(Compress::IfLong).map(|compress| options.clone().compress(compress))
    }

    fn load_as(&self, paths: &[PathBuf; 2], format: Option<Format>) -> Result<[Loaded; 2]> {
        let [for_a, for_b] = self.options(format);
        let attempts = input::both(
            [(paths[0].as_os_str(), &for_a), (paths[1].as_os_str(), &for_b)],
            self.control.is_parallel(),
        )?;
        let sides: Vec<Loaded> = input::streams(attempts.map(|attempt| (attempt, "")).into())?
            .into_iter()
            .flatten()
            .collect::<Result<_>>()?;
        Ok(sides.try_into().expect("each side is one string"))
    }
}
