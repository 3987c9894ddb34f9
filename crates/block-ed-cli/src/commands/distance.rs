//! `block-ed distance`.

use std::process::ExitCode;

use block_ed::{CostError, Error, Monitor, Side, Value};

use crate::failure::{Failure, Result};
use crate::options::{ControlArgs, CostArgs, PairArgs};
use crate::read::{Format, Loaded};
use crate::report::{Account, spell};
use crate::{output, progress};

#[derive(clap::Args)]
pub(crate) struct Args {
    /// Print `>K` and exit 1 where the distance is above K. A small K is faster
    #[arg(long, value_name = "K", conflicts_with = "score_matrix", allow_negative_numbers = true)]
    max: Option<Value>,
    /// Say on standard error which engine ran and why, with sizes and times
    #[arg(long)]
    explain: bool,
    /// Print the result and those figures as one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    pair: PairArgs,
    #[command(flatten)]
    costs: CostArgs,
    #[command(flatten)]
    control: ControlArgs,
}

pub(crate) fn run(args: &Args) -> Result<ExitCode> {
    let start = args.control.start_clock();
    let sides = args.pair.load(&args.control)?;
    let costs = args.costs.model(sides.iter().any(|side| side.is_folded))?;
    let key = if costs.is_score() { "score" } else { "distance" };
    let reading = start.elapsed();

    let comparer = args.control.comparer(start).costs(costs).float(args.costs.float);
    let [a, b] = sides.each_ref().map(|side| side.content.input());
    let monitor = Monitor::new();
    let comparer = comparer.monitor(monitor.clone());
    let compare = || match args.max {
        Some(max) => {
            comparer.distance_within(a, b, max).map(|found| (found.value.ok_or(max), found.report))
        }
        None => comparer.distance(a, b).map(|found| (Ok(found.value), found.report)),
    };
    let (answer, report) =
        progress::show(&monitor, start, compare).map_err(|error| locate(error, args, &sides))?;

    let account = Account { sides: &sides, reading, report: &report };
    if args.explain {
        output::remark(account.explanation());
    }
    if args.json {
        output::print(account.json(key, answer))?;
    } else {
        output::print(spell(answer))?;
    }
    Ok(ExitCode::from(u8::from(answer.is_err())))
}

/// Names the files behind an error of the library, which knows only A and B.
fn locate(error: Error, args: &Args, sides: &[Loaded; 2]) -> Failure {
    let (Error::Costs(CostError::MissingSymbol { symbol, side }), Some(matrix)) =
        (&error, args.costs.matrix_path())
    else {
        return error.into();
    };
    let side = &sides[usize::from(*side != Side::A)];
    let hint = match side.layout.format {
        Format::Text if symbol == "\n" => {
            "line endings are symbols of text; remove them, or use FASTA"
        }
        Format::Fasta if !side.is_folded => {
            "add the symbol to the matrix, or leave out --keep-case"
        }
        _ => "add the symbol to the matrix",
    };
    Failure::invalid(format!("{error} ({})", side.name)).at(matrix.display()).hint(hint)
}
