//! `block-ed search`.

use std::ffi::OsString;
use std::num::NonZeroU64;
use std::ops::ControlFlow;
use std::path::Path;
use std::process::ExitCode;

use block_ed::{Hit, Monitor, Search, Value};
use block_ed_io::{Attempt, Compress, Loaded, Options};

use super::comparison::locate;
use crate::failure::{Failure, Result};
use crate::hits::Printer;
use crate::options::{ControlArgs, CostArgs, ReadArgs, choice};
use crate::report::explanation;
use crate::{input, output, progress};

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
    let options = args.reading.options(args.control.memory);
    let (pattern, records) = args.load(&options)?;
    let texts = || records.iter();
    let costs = args.costs.model(
        pattern.is_folded || texts().any(|text| text.is_folded),
        &args.reading,
        &options,
    )?;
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
    fn load(&self, options: &Options) -> Result<(Loaded, Vec<Loaded>)> {
        if self.literal {
            let pattern =
                input::literal("pattern", &self.pattern, self.reading.unit, self.reading.ungap)?;
            return Ok((
                pattern,
                vec![input::literal("text", &self.text, self.reading.unit, self.reading.ungap)?],
            ));
        }
        let for_pattern =
            options.clone().record(choice(self.record_a.as_ref())).compress(Compress::Never);
        let for_text = (options.clone().record(choice(self.record_b.as_ref())))
            .charset(self.reading.charsets()[1])
            // Compressing a text takes longer than searching it.
            .compress(self.control.compress(Compress::IfMemoryIsShort)[1]);
        if self.pattern == "-" && self.text == "-" && !self.literal_pattern {
            return Err(Failure::invalid("standard input can be only one of PATTERN and TEXT"));
        }
        let mut attempts = Vec::new();
        if !self.literal_pattern {
            let reader = input::open(&self.pattern, &for_pattern)
                .map_err(|failure| failure.hint("with -e, PATTERN is the string itself"))?;
            attempts.push((Attempt::whole(reader), "--record-a"));
        }
        attempts.push((Attempt::each(input::open(&self.text, &for_text)?), "--record-b"));
        let teller = &mut input::Teller::new("every input");
        let mut files = input::agree(attempts, teller)?;
        let records = files.pop().unwrap_or_default();
        let pattern = match files.into_iter().flatten().next() {
            Some(pattern) => pattern,
            None => {
                let pattern = Loaded::literal_like(
                    "pattern",
                    self.pattern.as_encoded_bytes(),
                    &records[0],
                    options,
                );
                pattern
                    .inspect(|pattern| teller.tell(pattern))
                    .map_err(|error| crate::hints::explain(&error, ""))?
            }
        };
        Ok((pattern, records))
    }
}
