//! `block-ed search`.

use std::ffi::{OsStr, OsString};
use std::num::NonZeroU64;
use std::ops::ControlFlow;
use std::path::Path;
use std::process::ExitCode;

use block_ed::{Hit, Monitor, Search, Value};

use super::comparison::locate;
use crate::failure::{Failure, Result};
use crate::hits::Printer;
use crate::options::{ControlArgs, CostArgs, ReadArgs};
use crate::read::{self, Loaded, Reader, Record, Settings};
use crate::report::explanation;
use crate::{output, progress};

#[derive(clap::Args)]
pub(crate) struct Args {
    /// The file that holds the pattern: FASTA, text or a grammar; `-` is standard input
    pattern: OsString,
    /// The file to search, in any format. Every record is searched
    text: OsString,
    /// List every end within K, not just the best. Prints `>K` and exits 1 where there is none
    #[arg(long, value_name = "K", conflicts_with = "score_matrix", allow_negative_numbers = true)]
    max: Option<Value>,
    /// Stop after N hits
    #[arg(long, value_name = "N")]
    limit: Option<NonZeroU64>,
    /// Take only occurrences that begin at the start of a record
    #[arg(long)]
    prefix: bool,
    /// Say on standard error how the search ran, with sizes and times
    #[arg(long)]
    explain: bool,
    /// Print each hit as a JSON object on a line
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    reading: ReadArgs,
    /// PATTERN and TEXT are the strings themselves
    #[arg(long, conflicts_with_all = ["format", "record_a", "record_b"])]
    literal: bool,
    /// PATTERN is the string itself, and TEXT is a file
    #[arg(short = 'e', long, conflicts_with_all = ["literal", "record_a"])]
    literal_pattern: bool,
    /// Which record of PATTERN to read: its name, or else its number from 1
    #[arg(long, value_name = "NAME")]
    record_a: Option<String>,
    /// Search only this record of TEXT
    #[arg(long, value_name = "NAME")]
    record_b: Option<String>,
    #[command(flatten)]
    costs: CostArgs,
    #[command(flatten)]
    control: ControlArgs,
}

pub(crate) fn run(args: &Args) -> Result<ExitCode> {
    let start = args.control.start_clock();
    let (pattern, records) = args.load()?;
    let texts = || records.iter().map(|record| &record.loaded);
    let costs =
        args.costs.model(pattern.is_folded || texts().any(|text| text.is_folded), &args.reading)?;
    let key = if costs.is_score() { "score" } else { "distance" };
    let (reading, monitor) = (start.elapsed(), Monitor::new());
    let comparer = args.control.comparer(start).costs(costs).float(args.costs.float);
    let comparer = comparer.monitor(monitor.clone());

    let mut printer = Printer::new(&records, args.json.then_some(key));
    let (mut left, mut written) = (args.limit.map_or(u64::MAX, NonZeroU64::get), Ok(()));
    let visit = |hit: Hit| {
        (left, written) = (left - 1, printer.print(hit));
        if left > 0 && written.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    };
    let search = args.max.map_or(Search::best(), Search::within).prefix(args.prefix);
    let inputs = texts().map(|text| text.content.input());
    let outcome = progress::show(&monitor, start, || {
        comparer.search(pattern.content.input(), inputs, search, visit)
    });
    output::write(Path::new("-"), |_| written.and_then(|()| printer.flush()))?;
    let outcome = outcome
        .map_err(|error| locate(error, &args.costs, [&[&pattern], &Vec::from_iter(texts())]))?;

    if args.explain {
        let counts = [("records", records.len() as u64), ("hits", outcome.value)];
        let rows = counts.map(|(label, count)| (label.to_owned(), count.to_string()));
        output::remark(explanation(&outcome.report, rows, reading));
    }
    if let Some(max) = args.max.filter(|_| outcome.value == 0 && !args.json) {
        output::print(crate::report::spell(Err(max)))?;
    }
    Ok(ExitCode::from(u8::from(outcome.value == 0)))
}

impl Args {
    /// The pattern, and at least one text.
    fn load(&self) -> Result<(Loaded, Vec<Record>)> {
        let budget = self.control.reading_budget();
        let for_pattern =
            self.reading.settings("--record-a", self.record_a.as_deref(), false, &budget);
        let may_stream = self.control.may_stream()[1];
        let for_text = Settings {
            // Compressing a text takes longer than searching it.
            prefers_plain: true,
            charset: self.reading.charsets()[1],
            ..self.reading.settings("--record-b", self.record_b.as_deref(), may_stream, &budget)
        };
        let unit = for_pattern.unit;
        if self.literal {
            let pattern = Loaded::literal("pattern", &self.pattern, unit)?;
            return Ok((pattern, vec![Loaded::literal("text", &self.text, unit)?.into()]));
        }
        if self.pattern == "-" && self.text == "-" && !self.literal_pattern {
            return Err(Failure::invalid("standard input can be only one of PATTERN and TEXT"));
        }
        let mut attempts = Vec::new();
        if !self.literal_pattern {
            let reader = Reader::open(Path::new(&self.pattern), for_pattern)
                .map_err(|failure| failure.hint("with -e, PATTERN is the string itself"))?;
            attempts.push(reader.attempt());
        }
        attempts.push(Reader::open(Path::new(&self.text), for_text)?.attempt_each());
        let mut files = read::agree(attempts, "every input")?;
        let records = files.pop().unwrap_or_default();
        let pattern = match files.into_iter().flatten().next() {
            Some(pattern) => pattern.loaded,
            None => literal_like(&self.pattern, &records[0].loaded)?,
        };
        Ok((pattern, records))
    }
}

/// A pattern from the command line, in the unit and the case of the text.
fn literal_like(pattern: &OsStr, text: &Loaded) -> Result<Loaded> {
    let pattern = if text.is_folded { pattern.to_ascii_uppercase() } else { pattern.to_owned() };
    Loaded::literal("pattern", &pattern, text.content.alphabet().unit())
}
