//! `block-ed matrix`.

use std::borrow::Cow;
use std::collections::HashMap;
use std::fs::File;
use std::io::{self, BufReader, BufWriter, IsTerminal, Write};
use std::num::NonZeroUsize;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

use block_ed::{Comparer, CostError, Monitor, Outcome, Report, Selection, Shard, Value};
use block_ed_io::shards::{self, Heading, Joiner};
use block_ed_io::{Attempt, Compress, List, Options};
use slp_core::budget::Account;

use super::comparison::locate;
use crate::failure::{Failure, Result};
use crate::hints::explain;
use crate::matrix::{self, Listing, Names, Style};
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
    /// List only the N nearest of each input, best first, in such rows
    #[arg(long, value_name = "N", conflicts_with_all = ["phylip", "shard"])]
    top: Option<NonZeroUsize>,
    /// Divide each distance by the greatest that strings of those lengths can have. --max then bounds that share
    #[arg(long, conflicts_with = "EndArgs")]
    normalize: bool,
    /// Write PHYLIP's square format, not TSV
    #[arg(long, value_name = "NAMES", num_args = 0..=1, require_equals = true, default_missing_value = "relaxed")]
    phylip: Option<Names>,
    /// Write JSON, not TSV: one object or, with --max, --top or --against, one for each entry
    #[arg(long, conflicts_with = "phylip")]
    json: bool,
    /// Compute share I of N, from 1, and write it for --join
    #[arg(long, value_name = "I/N", value_parser = shard, conflicts_with_all = ["phylip", "json"])]
    shard: Option<Shard>,
    /// The files are all the shards of one matrix. Write that matrix
    #[arg(long, conflicts_with_all = ["shard", "explain", "lines", "against", "max", "top", "normalize", "CostArgs", "EndArgs", "ReadArgs", "IgnoreArgs"])]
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
    let lists = args.load(&files, &options)?;
    let (rows, columns) = lists.split_at(args.files.len());
    let (columns, is_square) =
        (columns.first(), args.against.is_none() && args.max.is_none() && args.top.is_none());
    let names = [
        names(rows),
        columns.map(|columns| columns.names().map(Cow::from).collect()).unwrap_or_default(),
    ];
    // The entries fill the budget of the work, so the names count with the inputs.
    let names_held = options.account().open();
    let has_heading = is_square || args.shard.is_some();
    names_held.add(match has_heading {
        true => matrix::writing_bytes(names.iter().flatten().map(|name| name.len())),
        false => names.iter().map(|side| size_of_val(&**side) as u64).sum(),
    })?;
    let is_folded = lists.iter().filter_map(List::first).any(|first| first.is_folded);
    let costs = args.costs.model(is_folded, &args.reading, &options)?;
    if args.phylip.is_some() && costs.is_score() {
        return Err(scores_in_phylip());
    }
    // Only a square and a shard need a copy of the names.
    let copy = |side: &[Cow<'_, str>]| {
        side.iter().take_while(|_| has_heading).map(|name| name.to_string()).collect()
    };
    let heading = Heading {
        names: copy(&names[0]),
        is_score: costs.is_score(),
        // A shard starts before its values are known, and must match the others.
        is_exact: !args.costs.float && !args.control.approximate,
        is_symmetric: false,
        columns: columns.map(|_| copy(&names[1])),
        max: args.max.map(|max| max.to_string()),
    };

    let (reading, monitor) = (start.elapsed(), Monitor::new());
    let comparer = args
        .ends
        .apply(args.control.comparer(start))
        .costs(costs)
        .float(args.costs.float)
        .normalize(args.normalize)
        .monitor(monitor.clone());
    let blame = |error| {
        let holds = |list: &&List| matches!(&error, block_ed::Error::Costs(CostError::MissingSymbol { symbol, .. }) if list.holds(symbol));
        let suspects = Vec::from_iter(
            lists.iter().filter(holds).chain(&lists).filter_map(List::first).take(1),
        );
        locate(error, &args.costs, [&suspects, &suspects])
    };
    let report = progress::show(&monitor, start, || match is_square {
        false => args.list(&comparer, (rows, columns), (&heading, &names), &blame),
        true => args.square(&comparer, rows, heading, style, &blame),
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
    /// The records of each file.
    fn load(&self, files: &[&PathBuf], options: &Options) -> Result<Vec<List>> {
        input::check_one_stdin(files, "standard input can be named only once")?;
        let options = options.clone().compress(self.control.compress(Compress::IfLong)[0]);
        let options = options.line_records(self.lines).ignore(self.ignoring.ignore());
        let attempt = |(number, file): (usize, _)| {
            let options = options.clone().charset(self.reading.charsets()[number.min(1)]);
            Ok((Attempt::each(input::open(file, &options)?), ""))
        };
        let (attempts, mut teller) =
            (files.iter().enumerate().map(attempt), input::Teller::new("every input"));
        let read =
            |records| List::read(records, options.account(), &mut |record| teller.tell(record));
        let lists = input::records(attempts.collect::<Result<_>>()?)?.into_iter().map(read);
        lists.map(|list| list.map_err(|error| explain(&error, ""))).collect()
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
        rows: &[List],
        heading: Heading,
        style: Style,
        blame: &Blame<'_>,
    ) -> Result<Report> {
        let inputs = rows.iter().flat_map(List::inputs);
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
        (rows, columns): (&[List], Option<&List>),
        (heading, names): (&Heading, &[Vec<Cow<'_, str>>; 2]),
        blame: &Blame<'_>,
    ) -> Result<Report> {
        let mut selection =
            columns.map_or_else(Selection::all, |columns| Selection::against(columns.inputs()));
        selection = self.max.into_iter().fold(selection, Selection::within);
        selection = self.top.map(NonZeroUsize::get).into_iter().fold(selection, Selection::top);
        selection = self.shard.into_iter().fold(selection, Selection::shard);
        let mut outcome = None;
        let list = |add: &mut (dyn FnMut(usize, usize, Value) -> io::Result<()> + Send)| {
            let mut written = Ok(());
            let listed = outcome.insert(comparer.entries(
                rows.iter().flat_map(List::inputs),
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
                let sides = [&names[0][..], &names[usize::from(columns.is_some())]];
                let key = self.json.then(|| crate::json::key(heading.is_score));
                let mut listing =
                    Listing::start(out, sides, self.max.is_none() && self.top.is_none(), key)?;
                list(&mut |row, column, value| listing.add(row, column, value))?;
                listing.flush()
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
fn names(lists: &[List]) -> Vec<Cow<'_, str>> {
    let files = || lists.iter().filter_map(|list| Some((list, list.first()?)));
    let mut only_file: HashMap<&str, Option<&str>> = HashMap::new();
    for (list, first) in files().filter(|(_, first)| lists.len() > 1 && !first.is_line) {
        for name in list.names() {
            only_file
                .entry(name)
                .or_insert(Some(&first.file))
                .take_if(|only| *only != &*first.file);
        }
    }
    let mut all = Vec::with_capacity(lists.iter().map(|list| list.names().len()).sum());
    for (list, first) in files() {
        all.extend(list.names().map(|name| match only_file.get(name) {
            Some(None) if !first.is_line => format!("{}:{name}", first.file).into(),
            _ => name.into(),
        }));
    }
    all
}
