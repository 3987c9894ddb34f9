//! The diff of one pair of files.

use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::time::Instant;

use block_ed::Monitor;
use block_ed_io::{Compress, Difference, Format, Loaded, Note, Options, Unified};

use super::args::Args;
use super::git::Change;
use super::operands::Operands;
use crate::failure::{Failure, Kind, Result};
use crate::hints::explain;
use crate::report::explanation;
use crate::stat::Stat;
use crate::{input, output, progress};

/// What all pairs of files in one run share.
pub(super) struct Job<'a> {
    pub(super) args: &'a Args,
    start: Instant,
    style: Unified,
    options: Options,
}

/// Where a pair of files comes from.
#[derive(Clone, Copy)]
pub(super) enum Place<'a> {
    Alone,
    Git(&'a Change<'a>),
    /// With the line that goes above its hunks.
    Folder(&'a [u8]),
}

/// Lets `fill` write to standard output, and returns whether the files `differ` however much of that is read.
pub(super) fn print(
    differ: bool,
    fill: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<bool> {
    match output::write(Path::new("-"), |out| fill(out)) {
        Err(failure) if failure.kind == Kind::ClosedPipe => Ok(differ),
        written => written.map(|()| differ),
    }
}

fn is_binary(side: &Loaded) -> bool {
    side.notes.contains(&Note::HoldsNul)
}

impl<'a> Job<'a> {
    /// Starts the clock.
    pub(super) fn new(args: &'a Args) -> Self {
        let start = args.control.start_clock();
        let options =
            args.control.memory.map_or_else(Options::new, |bytes| Options::new().memory(bytes));
        Self {
            args,
            start,
            style: args.style(),
            options: options.exact_lines().ignore(args.ignore()),
        }
    }

    /// Prints the diff of two files, or puts it in a `buffer`, and says whether they differ.
    pub(super) fn compare(
        &self,
        operands: &Operands,
        place: Place<'_>,
        buffer: Option<&mut Vec<u8>>,
    ) -> Result<bool> {
        let (Self { args, start, style, .. }, is_alone) = (self, buffer.is_none());
        let (sides, monitor) =
            (self.load(&operands.paths, !matches!(place, Place::Alone), is_alone)?, Monitor::new());
        let (reading, comparer) =
            (start.elapsed(), args.control.comparer(*start).monitor(monitor.clone()));
        let comparer = if is_alone { comparer } else { comparer.threads(0) };
        let work = || -> Result<_, block_ed::Error> {
            let sides = match &sides {
                Difference::Known(differ) => return Ok((*differ, None)),
                Difference::Strings(sides) => sides,
            };
            let [a, b] = sides.each_ref().map(Loaded::input);
            let binary = sides.iter().filter(|side| is_binary(side)).count();
            if binary > 0 || args.brief && !style.skips_lines() {
                return Ok((
                    binary == 1 || comparer.distance_within(a, b, 0)?.value.is_none(),
                    None,
                ));
            }
            let found = style.compare(&comparer, sides.each_ref())?;
            Ok((
                style.has_hunks(sides.each_ref(), &found.value),
                (!args.brief).then_some((found, sides)),
            ))
        };
        let (differ, script) =
            if is_alone { progress::show(&monitor, *start, work) } else { work() }?;
        if let Some((script, _)) = script.as_ref().filter(|_| args.explain) {
            output::remark_lines(&explanation(&script.report, [], reading));
        }
        let header = match place {
            Place::Git(change) => change.header(differ)?,
            Place::Folder(line) if differ && script.is_some() => line.into(),
            _ => Vec::new(),
        };
        let fill = |out: &mut dyn Write| {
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
                (Some((script, sides)), _) if args.stat => write!(
                    out,
                    "{}",
                    Stat::new(&script.value, sides, Some(args.lines_of_context()))
                )?,
                (Some((script, sides)), _) => style.write_loaded(
                    out,
                    operands.labels.each_ref().map(Vec::as_slice),
                    sides.each_ref(),
                    &script.value,
                )?,
            }
            out.flush()
        };
        match buffer {
            Some(buffer) => fill(buffer).map(|()| differ).map_err(Failure::invalid),
            None => print(differ, fill),
        }
    }

    /// Files that a patch is to apply to are read `as_they_are`.
    fn load(
        &self,
        paths: &[PathBuf; 2],
        as_they_are: bool,
        may_take_threads: bool,
    ) -> Result<Difference> {
        let (args, is_raw) = (self.args, self.args.raw || as_they_are);
        let format = if is_raw { Some(Format::Raw) } else { args.text.then_some(Format::Text) };
        if args.brief && !(is_raw && args.text) && !self.style.skips_lines() {
            let [for_a, for_b] = self.options(format);
            let readers =
                input::open_both([(paths[0].as_os_str(), &for_a), (paths[1].as_os_str(), &for_b)])?;
            return block_ed_io::difference(readers).map_err(|error| explain(&error, ""));
        }
        // A patch applies to the bytes of the file, so even -a must not unpack an archive.
        let sides = self.load_as(paths, format, may_take_threads)?;
        let is_unpacked = |side: &Loaded| side.layout.compression.is_some();
        let as_text = (is_raw && args.text && sides.iter().any(is_binary))
            .then(|| self.load_as(paths, Some(Format::Text), may_take_threads).ok())
            .flatten();
        Ok(Difference::Strings(
            as_text.filter(|sides| !sides.iter().any(is_unpacked)).unwrap_or(sides).into(),
        ))
    }

    /// Those of A and of B.
    fn options(&self, format: Option<Format>) -> [Options; 2] {
        self.args
            .control
            .compress(Compress::IfLong)
            .map(|compress| self.options.clone().format(format).compress(compress))
    }

    fn load_as(
        &self,
        paths: &[PathBuf; 2],
        format: Option<Format>,
        may_take_threads: bool,
    ) -> Result<[Loaded; 2]> {
        let ([for_a, for_b], is_parallel) =
            (self.options(format), may_take_threads && self.args.control.is_parallel());
        let attempts = input::both(
            [(paths[0].as_os_str(), &for_a), (paths[1].as_os_str(), &for_b)],
            is_parallel,
        )?;
        let sides: Vec<Loaded> = input::streams(attempts.map(|attempt| (attempt, "")).into())?
            .into_iter()
            .flatten()
            .collect::<Result<_>>()?;
        Ok(sides.try_into().expect("each side is one string"))
    }
}
