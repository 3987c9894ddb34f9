//! `block-ed matrix`.

use std::collections::HashMap;
use std::fs::File;
use std::io::{self, BufReader, BufWriter, IsTerminal, Write};
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

use block_ed::{Comparer, Monitor, Outcome, Report, Selection, Shard, Value};
use block_ed_io::shards::{self, Heading, Joiner};
use block_ed_io::{Attempt, Compress, Loaded, Options};
use slp_core::budget::Account;

use super::comparison::locate;
use crate::failure::{Failure, Result};
use crate::matrix::{self, Listing, Names, Style};
use crate::names::text_of;
use crate::options::{ControlArgs, CostArgs, EndArgs, IgnoreArgs, ReadArgs};
use crate::report::{NOT_ALL_PROVEN, explanation};
use crate::{input, output, progress};

#[derive(clap::Args)]
pub(crate) struct Args {
    /// Each record of a FASTA file is one string, and so is each other file; `-` is standard input
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Each line of text is a record, named by its text
    #[arg(long)]
    lines: bool,
    /// Put this file's records across, and the inputs down the side
    #[arg(long, value_name = "FILE", conflicts_with = "phylip")]
    against: Option<PathBuf>,
    /// List only the pairs within K, a row each: name, name, distance. No matrix is held
    #[arg(long, value_name = "K", conflicts_with_all = ["phylip", "score_matrix", "scores"], allow_negative_numbers = true)]
    max: Option<Value>,
    /// Write PHYLIP's square format, not TSV
    #[arg(long, value_name = "NAMES", num_args = 0..=1, require_equals = true, default_missing_value = "relaxed")]
    phylip: Option<Names>,
    /// Write JSON, not TSV: one object or, with --max or --against, one for each entry
    #[arg(long, conflicts_with = "phylip")]
    json: bool,
    /// Compute share I of N, from 1, and write it for --join
    #[arg(long, value_name = "I/N", value_parser = shard, conflicts_with_all = ["phylip", "json"])]
    shard: Option<Shard>,
    /// The files are all the shards of one matrix. Write that matrix
    #[arg(long, conflicts_with_all = ["shard", "explain", "lines", "against", "max", "CostArgs", "EndArgs", "ReadArgs", "IgnoreArgs"])]
    join: bool,
    /// Write to this file, whole or not at all
    #[arg(short, long, value_name = "OUT", default_value = "-")]
    output: PathBuf,
    /// Say on standard error which engines ran, with sizes and times
    #[arg(long)]
    explain: bool,
    #[command(flatten)]
    reading: ReadArgs,
    #[command(flatten)]
    ignoring: IgnoreArgs,
    #[command(flatten)]
    costs: CostArgs,
    #[command(flatten)]
    ends: EndArgs,
    #[command(flatten)]
    control: ControlArgs,
}

/// Names the files behind an error of the library.
type Blame<'a> = dyn Fn(block_ed::Error) -> Failure + 'a;

fn shard(text: &str) -> Result<Shard, &'static str> {
    let parts = text.split_once('/');
    let shard = parts.and_then(|(i, n)| Shard::new(i.parse().ok()?, n.parse().ok()?));
    shard.ok_or("write I/N with I from 1 to N, such as 3/8")
}

pub(crate) fn run(args: &Args) -> Result<()> {
    let start = args.control.start_clock();
    let files = Vec::from_iter(args.files.iter().chain(&args.against));
    output::check(&args.output, files.iter().map(Path::new).chain(args.costs.matrix_path()))?;
    let style = args.phylip.map_or(if args.json { Style::Json } else { Style::Tsv }, Style::Phylip);
    if args.join {
        return args.join(style);
    }

    let options = args.costs.reading(&args.reading, args.control.memory)?;
    let (rows, columns) = args.load(&files, &options)?;
    let all = Vec::from_iter(rows.iter().chain(columns.iter().flatten()));
    // The entries fill the budget of the work, so the names count with the inputs.
    let names_held = options.account().open();
    let name_len = |record: &&Loaded| {
        if record.is_line {
            4 * record.content.len().min(1 << 40) as usize
        } else {
            record.file.len() + 1 + record.name().len()
        }
    };
    names_held.add(matrix::writing_bytes(all.iter().map(name_len)))?;
    let costs =
        args.costs.model(all.iter().any(|record| record.is_folded), &args.reading, &options)?;
    if args.phylip.is_some() && costs.is_score() {
        return Err(scores_in_phylip());
    }
    let heading = Heading {
        names: names(&rows),
        is_score: costs.is_score(),
        // A shard starts before its values are known, and must match the others.
        is_exact: !args.costs.float && !args.control.approximate,
        is_symmetric: false,
        columns: columns.as_deref().map(names),
        max: args.max.map(|max| max.to_string()),
    };

    let (reading, monitor) = (start.elapsed(), Monitor::new());
    let comparer = args
        .ends
        .apply(args.control.comparer(start))
        .costs(costs)
        .float(args.costs.float)
        .monitor(monitor.clone());
    let blame = |error| locate(error, &args.costs, [&all, &all]);
    let report = progress::show(&monitor, start, || match heading.is_square() {
        false => args.list(&comparer, (&rows, columns.as_deref()), &heading, &blame),
        true => args.square(&comparer, &rows, heading, style, &blame),
    })?;
    if !report.is_proven {
        output::remark(NOT_ALL_PROVEN);
    }
    if args.explain {
        output::remark_lines(&explanation(&report, [], reading));
    }
    Ok(())
}

impl Args {
    /// The rows, and the columns if those are others.
    fn load(
        &self,
        files: &[&PathBuf],
        options: &Options,
    ) -> Result<(Vec<Loaded>, Option<Vec<Loaded>>)> {
        input::check_one_stdin(files, "standard input can be named only once")?;
        let options = options.clone().compress(self.control.compress(Compress::IfLong)[0]);
        let options = options.line_records(self.lines).ignore(self.ignoring.ignore());
        let attempt = |(number, file): (usize, _)| {
            let options = options.clone().charset(self.reading.charsets()[number.min(1)]);
            Ok((Attempt::each(input::open(file, &options)?), ""))
        };
        let mut files = input::agree(
            files.iter().enumerate().map(attempt).collect::<Result<_>>()?,
            &mut input::Teller::new("every input"),
        )?;
        let columns = files.pop_if(|_| self.against.is_some());
        Ok((files.into_iter().flatten().collect(), columns))
    }

    fn join(&self, style: Style) -> Result<()> {
        let mut joiner = Joiner::new(&Account::new(self.control.memory));
        for path in &self.files {
            let name = path.display().to_string();
            let file = File::open(path).map(BufReader::new).map_err(shards::Error::Io);
            file.and_then(|file| joiner.add(&name, file))
                .map_err(|error| Failure::from(error).at(name))?;
        }
        let joined = joiner.finish()?;
        if matches!(style, Style::Phylip(_)) && !joined.heading().is_square() {
            return Err(Failure::invalid(
                "PHYLIP takes a whole square, and these shards are of --max or --against",
            ));
        }
        if matches!(style, Style::Phylip(_)) && joined.heading().is_score {
            return Err(scores_in_phylip());
        }
        self.control
            .work()
            .check(matrix::writing_bytes(joined.heading().names.iter().map(String::len)))?;
        self.write(|out| matrix::write_joined(out, style, &joined))
    }

    fn square(
        &self,
        comparer: &Comparer,
        records: &[Loaded],
        heading: Heading,
        style: Style,
        blame: &Blame<'_>,
    ) -> Result<Report> {
        let inputs = records.iter().map(Loaded::input);
        let Outcome { value: distances, report, .. } = match self.shard {
            Some(shard) => comparer.matrix_shard(inputs, shard),
            None => comparer.matrix(inputs),
        }
        .map_err(blame)?;
        progress::clear();
        let is_exact =
            heading.is_exact || self.shard.is_none() && !self.costs.float && report.is_proven;
        let heading = Heading { is_symmetric: distances.is_symmetric(), is_exact, ..heading };
        self.write(|out| {
            let Some(shard) = self.shard else {
                let entries =
                    |row, column| distances.get(row, column).expect("the matrix is whole");
                return matrix::write(out, style, &heading, &entries);
            };
            let mut writer = shards::Writer::start(out, shard, &heading)?;
            distances
                .entries()
                .try_for_each(|(row, column, value)| writer.add(row, column, value))?;
            writer.finish(distances.fingerprint())
        })?;
        Ok(report)
    }

    /// Writes the entries as they come.
    fn list(
        &self,
        comparer: &Comparer,
        (rows, columns): (&[Loaded], Option<&[Loaded]>),
        heading: &Heading,
        blame: &Blame<'_>,
    ) -> Result<Report> {
        let mut selection = columns.map_or_else(Selection::all, |columns| {
            Selection::against(columns.iter().map(Loaded::input))
        });
        selection = self.max.into_iter().fold(selection, Selection::within);
        selection = self.shard.into_iter().fold(selection, Selection::shard);
        let mut outcome = None;
        let list = |add: &mut (dyn FnMut(usize, usize, Value) -> io::Result<()> + Send)| {
            let mut written = Ok(());
            let listed = outcome.insert(comparer.entries(
                rows.iter().map(Loaded::input),
                selection,
                |entry| {
                    written = add(entry.row, entry.column, entry.value);
                    if written.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
                },
            ));
            // A failure must keep a file from being replaced.
            written.and(
                listed
                    .as_ref()
                    .map(|listed| listed.value.fingerprint)
                    .or(Err(io::ErrorKind::Interrupted.into())),
            )
        };
        if self.output == Path::new("-") && io::stdout().is_terminal() {
            progress::forgo();
        }
        let written = self.write(|out| match self.shard {
            Some(shard) => {
                let mut writer = shards::Writer::start(out, shard, heading)?;
                let fingerprint = list(&mut |row, column, value| writer.add(row, column, value))?;
                writer.finish(fingerprint)
            }
            None => {
                let mut listing = Listing::start(out, heading, self.json)?;
                list(&mut |row, column, value| listing.add(row, column, value)).map(drop)
            }
        });
        let report = outcome.transpose().map_err(blame)?.map(|listed| listed.report);
        written.map(|()| report.expect("the entries were listed"))
    }

    fn write(&self, fill: impl FnOnce(&mut (dyn Write + Send)) -> io::Result<()>) -> Result<()> {
        output::write(&self.output, |out| {
            let mut out = BufWriter::with_capacity(1 << 16, out);
            let filled = fill(&mut out).and_then(|()| out.flush());
            // What a failure has left in the buffer is not written.
            drop(out.into_parts());
            filled
        })
    }
}

fn scores_in_phylip() -> Failure {
    Failure::invalid(
        "PHYLIP's format holds distances, and a tree built from scores would join the least alike",
    )
    .hint("use costs in place of scores, or leave out --phylip")
}

/// The records' names, or the text of lines. A name that occurs in several files gets its file's name in front.
fn names(records: &[Loaded]) -> Vec<String> {
    let mut only_file: HashMap<&str, Option<&str>> = HashMap::new();
    for record in records {
        let file = &*record.file;
        only_file.entry(record.name()).or_insert(Some(file)).take_if(|only| *only != file);
    }
    let name = |record: &Loaded| match only_file[record.name()] {
        _ if record.is_line => String::from_utf8_lossy(&text_of(&record.content)).into_owned(),
        Some(_) => record.name().to_owned(),
        None => format!("{}:{}", record.file, record.name()),
    };
    records.iter().map(name).collect()
}
