//! `block-ed pairs`.

mod partners;

use std::io::Write;
use std::path::{Path, PathBuf};
use std::time::Instant;

use block_ed::{Counts, Monitor, Tally, Value};
use block_ed_io::{Attempt, Compress, Loaded, Options, View};
use partners::{Next, Partners, Records, Side};
use serde_json::json;

use super::comparison::locate;
use crate::failure::{Failure, Result};
use crate::hints::explain;
use crate::options::{ControlArgs, CostArgs, EndArgs, IgnoreArgs, ReadArgs};
use crate::report::{NOT_ALL_PROVEN, json_number};
use crate::{input, names, output, progress};

#[derive(clap::Args)]
pub(crate) struct Args {
    /// The records to start from, such as reference transcripts; `-` is standard input
    a: PathBuf,
    /// As many records to compare them with, in the same order or with the same names
    b: PathBuf,
    /// Each line of text is a record, named by its number from 1
    #[arg(long)]
    lines: bool,
    /// Join the records by name. With --lines, a line's first word is its name and is not compared
    #[arg(long)]
    by_name: bool,
    /// Show each pair's alignment under its row
    #[arg(long, conflicts_with_all = ["total", "json"])]
    view: bool,
    /// Print only the last row, with the totals
    #[arg(long)]
    total: bool,
    /// Print each row as a JSON object on a line
    #[arg(long)]
    json: bool,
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

pub(crate) fn run(args: &Args) -> Result<()> {
    let start = args.control.start_clock();
    input::check_one_stdin([&args.a, &args.b], "standard input can be only one of A and B")?;
    let options = args.costs.reading(&args.reading, args.control.memory)?;
    let for_records = (options.clone().ignore(args.ignoring.ignore()))
        .line_records(args.lines)
        .named_lines(args.by_name)
        .keep_blank_end(true)
        .compress(args.control.compress(Compress::IfLong)[0]);
    let [for_a, for_b] =
        args.reading.charsets().map(|charset| for_records.clone().charset(charset));
    let inputs = [(&args.a, &for_a), (&args.b, &for_b)];
    let attempts =
        inputs.map(|(path, options)| Ok((Attempt::stream(input::open(path, options)?), "")));
    let mut streams = input::streams(attempts.into_iter().collect::<Result<_>>()?)?.into_iter();
    let sides = inputs.map(|(path, options)| {
        let reopen = move || -> Result<Records<'_>> {
            let records = input::open(path, options)?.records().map_err(|e| explain(&e, ""))?;
            Ok(Box::new(records.map(|record| record.map_err(|error| explain(&error, "")))))
        };
        let is_file = path != Path::new("-") && path.is_file();
        let records = Box::new(streams.next().expect("each side has a stream"));
        Side::new(records, is_file.then(|| Box::new(reopen) as _))
    });
    // Nothing is printed before it is known that the counts agree.
    let table = args.table(Partners::new(sides, args.by_name), &options, start)?;
    output::write(Path::new("-"), |out| out.write_all(&table))
}

#[derive(serde::Serialize)]
struct JsonRow<'a> {
    name: Option<&'a str>,
    #[serde(flatten)]
    figures: serde_json::Value,
}

impl Args {
    fn table(
        &self,
        mut partners: Partners<'_>,
        options: &Options,
        start: Instant,
    ) -> Result<Vec<u8>> {
        let (mut teller, monitor) = (input::Teller::new("each side"), Monitor::new());
        let (mut rows, held, mut total, mut costs) =
            (Vec::new(), self.control.work().open(), None::<Tally>, None);
        // The table and its total without the pairs of blank lines at the end.
        let (mut filled_rows, mut filled_total) = (0, None);
        loop {
            let (mut batch, free): ([Vec<Loaded>; 2], _) =
                (Default::default(), options.account().free());
            while !input::is_full(batch[0].len(), free, options) {
                match partners.next()? {
                    Next::Pair(pair) => {
                        batch.iter_mut().zip(pair).for_each(|(side, record)| side.push(record))
                    }
                    Next::End => break,
                    Next::Uneven(counts) => return Err(self.uneven(counts)),
                }
            }
            batch.iter().flatten().for_each(|record| teller.tell(record));
            let is_folded = batch.iter().flatten().any(|record| record.is_folded);
            let costs = match &mut costs {
                Some(costs) => costs,
                none => none.insert(self.costs.model(is_folded, &self.reading, options)?),
            };
            let key = crate::json::key(costs.is_score());
            if total.is_none() && !self.total && !self.json {
                rows.extend(
                    format!("name\t{key}\treplaced\tdeleted\tinserted\tlength\trate\n").bytes(),
                );
                filled_rows = rows.len();
            }
            if batch[0].is_empty() {
                if total.is_some_and(|total| !total.is_proven) {
                    output::remark(NOT_ALL_PROVEN);
                }
                rows.truncate(filled_rows);
                self.row(&mut rows, None, filled_total, key);
                return Ok(rows);
            }
            let comparer = self
                .ends
                .apply(self.control.comparer(start))
                .costs(costs.clone())
                .float(self.costs.float)
                .monitor(monitor.clone());
            let pairs = batch[0].iter().zip(&batch[1]).map(|(a, b)| (a.input(), b.input()));
            let tallies = progress::show(&monitor, start, || comparer.aligned_pairs(pairs));
            let tallies = tallies.map_err(|error| {
                locate(error, &self.costs, [&Vec::from_iter(&batch[0]), &Vec::from_iter(&batch[1])])
            })?;
            for ((record, partner), (tally, alignment)) in
                batch[0].iter().zip(&batch[1]).zip(tallies.value)
            {
                total = Some(
                    total
                        .map_or(Some(tally), |total| total.checked_add(tally))
                        .ok_or(block_ed::Error::Overflow)?,
                );
                if !self.total {
                    self.row(&mut rows, Some(record.name()), Some(tally), key);
                }
                if self.view {
                    // Writing to a vector cannot fail.
                    _ = View::new().write(
                        &mut rows,
                        &alignment,
                        [&record.content, &partner.content],
                    );
                    rows.push(b'\n');
                }
                if !(record.is_blank_line && partner.is_blank_line) {
                    (filled_rows, filled_total) = (rows.len(), total);
                }
            }
            held.set(2 * rows.len() as u64)?;
        }
    }

    /// The row of a pair or, without a name, of the total.
    fn row(&self, out: &mut Vec<u8>, name: Option<&str>, tally: Option<Tally>, key: &str) {
        let (value, counts, rate) = tally.map_or((0.into(), Counts::default(), 0.0), |tally| {
            (tally.value, tally.counts, tally.error_rate())
        });
        let (Counts { replaced, deleted, inserted, .. }, [length, _]) = (counts, counts.lengths());
        let is_exact =
            matches!(value, Value::Exact(_)) && tally.is_none_or(|tally| tally.is_proven);
        // Writing to a vector cannot fail.
        _ = if self.json {
            let figures = json!({
                key: json_number(value), "value": value.to_string(), "exact": is_exact,
                "replaced": replaced, "deleted": deleted, "inserted": inserted,
                "length": length, "rate": rate,
            });
            block_ed_io::write_json(out, &JsonRow { name, figures })
        } else {
            writeln!(
                out,
                "{}\t{value}\t{replaced}\t{deleted}\t{inserted}\t{length}\t{rate}",
                name.map_or("total".into(), names::field)
            )
        };
    }

    fn uneven(&self, [a, b]: [usize; 2]) -> Failure {
        let (kind, hint) = match self.lines {
            true => (
                "lines",
                "each line of A goes with the same line of B, and empty lines above the last count",
            ),
            false => (
                "records",
                "each record of A goes with one of B; with --lines, each line is a record",
            ),
        };
        Failure::invalid(format!(
            "the counts of {kind} differ: {} has {a}, and {} has {b}",
            self.a.display(),
            self.b.display()
        ))
        .hint(hint)
    }
}
