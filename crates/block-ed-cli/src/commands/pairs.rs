//! `block-ed pairs`.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::time::Instant;

use block_ed::{Counts, Monitor, Tally};
use block_ed_io::{Attempt, Compress, Loaded, Options};
use serde_json::json;

use super::comparison::locate;
use crate::failure::{Failure, Result};
use crate::options::{ControlArgs, CostArgs, EndArgs, IgnoreArgs, ReadArgs};
use crate::report::json_number;
use crate::{input, names, output, progress};

#[derive(clap::Args)]
pub(crate) struct Args {
    /// The records to start from, such as reference transcripts; `-` is standard input
    a: PathBuf,
    /// As many records to compare them with, in the same order
    b: PathBuf,
    /// Each line of text is a record, named by its number from 1
    #[arg(long)]
    lines: bool,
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
    let options = args.reading.options(args.control.memory).ignore(args.ignoring.ignore());
    let for_records = options
        .clone()
        .line_records(args.lines)
        .compress(args.control.compress(Compress::IfLong)[0]);
    let attempt = |path: &Path, charset| {
        Ok((Attempt::stream(input::open(path, &for_records.clone().charset(charset))?), ""))
    };
    let [for_a, for_b] = args.reading.charsets();
    let streams = input::streams(
        [attempt(&args.a, for_a), attempt(&args.b, for_b)].into_iter().collect::<Result<_>>()?,
    )?;
    // Nothing is printed before it is known that the counts agree.
    let table = args.table(streams, &options, start)?;
    output::write(Path::new("-"), |out| out.write_all(&table))
}

impl Args {
    fn table(
        &self,
        mut streams: Vec<impl Iterator<Item = Result<Loaded>>>,
        options: &Options,
        start: Instant,
    ) -> Result<Vec<u8>> {
        let (mut teller, monitor) = (input::Teller::new("each side"), Monitor::new());
        let (mut rows, held, mut total, mut done, mut costs) =
            (Vec::new(), self.control.work().open(), None::<Tally>, 0, None);
        loop {
            let (mut batch, free): ([Vec<Loaded>; 2], _) =
                (Default::default(), options.account().free());
            while !input::is_full(batch[0].len(), free, options) {
                match [streams[0].next().transpose()?, streams[1].next().transpose()?] {
                    [Some(a), Some(b)] => {
                        batch.iter_mut().zip([a, b]).for_each(|(side, record)| side.push(record))
                    }
                    [None, None] => break,
                    last => {
                        let count = |side: usize| {
                            done + batch[0].len()
                                + last[side].iter().count()
                                + streams[side].by_ref().count()
                        };
                        return Err(self.uneven([0, 1].map(count)));
                    }
                }
            }
            batch.iter().flatten().for_each(|record| teller.tell(record));
            let is_folded = batch.iter().flatten().any(|record| record.is_folded);
            let costs = match &mut costs {
                Some(costs) => costs,
                none => none.insert(self.costs.model(is_folded, &self.reading, options)?),
            };
            let key = if costs.is_score() { "score" } else { "distance" };
            if done == 0 && !self.total && !self.json {
                rows.extend(
                    format!("name\t{key}\treplaced\tdeleted\tinserted\tlength\trate\n").bytes(),
                );
            }
            if batch[0].is_empty() {
                self.row(&mut rows, None, total, key);
                return Ok(rows);
            }
            let comparer = self
                .ends
                .apply(self.control.comparer(start))
                .costs(costs.clone())
                .float(self.costs.float)
                .monitor(monitor.clone());
            let pairs = batch[0].iter().zip(&batch[1]).map(|(a, b)| (a.input(), b.input()));
            let tallies = progress::show(&monitor, start, || comparer.pairs(pairs));
            let tallies = tallies.map_err(|error| {
                locate(error, &self.costs, [&Vec::from_iter(&batch[0]), &Vec::from_iter(&batch[1])])
            })?;
            for (record, tally) in batch[0].iter().zip(tallies.value) {
                total = Some(
                    total
                        .map_or(Some(tally), |total| total.checked_add(tally))
                        .ok_or(block_ed::Error::Overflow)?,
                );
                if !self.total {
                    self.row(&mut rows, Some(record.name()), Some(tally), key);
                }
            }
            held.set(2 * rows.len() as u64)?;
            done += batch[0].len();
        }
    }

    /// The row of a pair or, without a name, of the total.
    fn row(&self, out: &mut Vec<u8>, name: Option<&str>, tally: Option<Tally>, key: &str) {
        let (value, counts, rate) = tally.map_or((0.into(), Counts::default(), 0.0), |tally| {
            (tally.value, tally.counts, tally.error_rate())
        });
        let (Counts { replaced, deleted, inserted, .. }, [length, _]) = (counts, counts.lengths());
        // Writing to a vector cannot fail.
        _ = if self.json {
            let object = json!({ key: json_number(value), "value": value.to_string(), "replaced": replaced, "deleted": deleted, "inserted": inserted, "length": length, "rate": rate });
            writeln!(
                out,
                r#"{{"name":{},{}"#,
                name.map_or("null".into(), names::json),
                &object.to_string()[1..]
            )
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
            true => ("lines", "each line of A goes with the same line of B, and empty lines count"),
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
