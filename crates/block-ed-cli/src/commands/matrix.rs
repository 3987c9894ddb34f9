//! `block-ed matrix`.

use std::collections::HashMap;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use block_ed::{Account, Monitor, Shard};
use block_ed_io::{Attempt, Compress, Loaded, Options};

use super::comparison::locate;
use crate::failure::{Failure, Result};
use crate::matrix::{self, Heading, Names, Style};
use crate::options::{ControlArgs, CostArgs, ReadArgs};
use crate::report::explanation;
use crate::{input, output, progress};

#[derive(clap::Args)]
pub(crate) struct Args {
    /// Each record of a FASTA file is one string, and so is each other file; `-` is standard input
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Write PHYLIP's square format, not TSV
    #[arg(long, value_name = "NAMES", num_args = 0..=1, require_equals = true, default_missing_value = "relaxed")]
    phylip: Option<Names>,
    /// Write one JSON object, not TSV
    #[arg(long, conflicts_with = "phylip")]
    json: bool,
    /// Compute share I of N, from 1, and write it for --join
    #[arg(long, value_name = "I/N", value_parser = shard, conflicts_with_all = ["phylip", "json"])]
    shard: Option<Shard>,
    /// The files are all the shards of one matrix. Write that matrix
    #[arg(long, conflicts_with_all = ["shard", "explain", "CostArgs", "ReadArgs"])]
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
    costs: CostArgs,
    #[command(flatten)]
    control: ControlArgs,
}

fn shard(text: &str) -> Result<Shard, &'static str> {
    let parts = text.split_once('/');
    let shard = parts.and_then(|(i, n)| Shard::new(i.parse().ok()?, n.parse().ok()?));
    shard.ok_or("write I/N with I from 1 to N, such as 3/8")
}

pub(crate) fn run(args: &Args) -> Result<()> {
    let start = args.control.start_clock();
    output::check(&args.output, &args.files)?;
    let style = args.phylip.map_or(if args.json { Style::Json } else { Style::Tsv }, Style::Phylip);
    if args.join {
        let joined = matrix::join(&args.files, &Account::new(args.control.memory))?;
        let names = joined.heading().names.iter().map(String::len);
        args.control.work().check(matrix::writing_bytes(names))?;
        let entries = |row, column, line: &mut String| line.push_str(joined.entry(row, column));
        return args.write(|out| matrix::write(out, style, joined.heading(), &entries));
    }
    let options = args.reading.options(args.control.memory);
    let records = args.load(&options)?;
    // The entries fill the budget of the work, so the names count with the inputs.
    let names_held = options.account().open();
    let lens = records.iter().map(|record| record.file.len() + 1 + record.name().len());
    names_held.add(matrix::writing_bytes(lens))?;
    let costs =
        args.costs.model(records.iter().any(|record| record.is_folded), &args.reading, &options)?;
    let (is_score, reading, monitor) = (costs.is_score(), start.elapsed(), Monitor::new());
    let comparer = args.control.comparer(start).costs(costs).float(args.costs.float);
    let comparer = comparer.monitor(monitor.clone());
    let inputs = records.iter().map(|record| record.content.input());
    let outcome = progress::show(&monitor, start, || match args.shard {
        Some(shard) => comparer.matrix_shard(inputs, shard),
        None => comparer.matrix(inputs),
    });
    let all = Vec::from_iter(&records);
    let outcome = outcome.map_err(|error| locate(error, &args.costs, [&all, &all]))?;
    if args.explain {
        output::remark(explanation(&outcome.report, [], reading));
    }

    let (distances, is_exact) = (outcome.value, !args.costs.float);
    let is_symmetric = distances.is_symmetric();
    let heading = Heading { names: names(&records), is_score, is_exact, is_symmetric };
    let entries = |row, column, line: &mut String| {
        matrix::spell(distances.get(row, column).expect("the matrix is whole"), line);
    };
    args.write(|out| match args.shard {
        Some(shard) => matrix::write_shard(out, shard, &heading, &distances),
        None => matrix::write(out, style, &heading, &entries),
    })
}

impl Args {
    fn load(&self, options: &Options) -> Result<Vec<Loaded>> {
        if self.files.iter().filter(|file| *file == Path::new("-")).count() > 1 {
            return Err(Failure::invalid("standard input can be named only once"));
        }
        let options = options.clone().compress(self.control.compress(Compress::IfLong)[0]);
        let attempt = |file| Ok((Attempt::each(input::open(file, &options)?), ""));
        let attempts = self.files.iter().map(attempt).collect::<Result<_>>()?;
        Ok(input::agree(attempts, &mut input::Teller::new("every input"))?
            .into_iter()
            .flatten()
            .collect())
    }

    fn write(&self, fill: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
        output::write(&self.output, |out| {
            let mut out = BufWriter::with_capacity(1 << 16, out);
            fill(&mut out).and_then(|()| out.flush())
        })
    }
}

/// The records' names. One that occurs in several files gets its file's name in front.
fn names(records: &[Loaded]) -> Vec<String> {
    let mut only_file: HashMap<&str, Option<&str>> = HashMap::new();
    for record in records {
        let file = &*record.file;
        only_file.entry(record.name()).or_insert(Some(file)).take_if(|only| *only != file);
    }
    let name = |record: &Loaded| match only_file[record.name()] {
        Some(_) => record.name().to_owned(),
        None => format!("{}:{}", record.file, record.name()),
    };
    records.iter().map(name).collect()
}
