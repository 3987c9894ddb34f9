//! What `distance`, `align` and `plot` share: two inputs in, and one call of the library.

use std::path::Path;
use std::process::ExitCode;

use block_ed::{
    Comparer, CostError, Error, Input, Monitor, Outcome, Side, Value, check_codes, looks_reversed,
};
use block_ed_io::{Format, Loaded};

use crate::failure::{Failure, Result};
use crate::options::{ControlArgs, CostArgs, EndArgs, PairArgs};
use crate::report::{Account, Answer};
use crate::{output, progress};

#[derive(clap::Args)]
pub(super) struct ComparisonArgs {
    /// Say on standard error which engine ran and why, with sizes and times
    #[arg(long)]
    explain: bool,
    /// Print the result and those figures as one JSON object
    #[arg(long)]
    pub(super) json: bool,
    #[command(flatten)]
    pub(super) pair: PairArgs,
    #[command(flatten)]
    costs: CostArgs,
    #[command(flatten)]
    pub(super) ends: EndArgs,
    /// B is a ring that may start anywhere: compare its best rotation
    #[arg(long, conflicts_with = "EndArgs", help_heading = "Ends")]
    circular: bool,
    /// Compare the reverse complement of B too. The better strand counts
    #[arg(long, help_heading = "Ends")]
    both_strands: bool,
    #[command(flatten)]
    control: ControlArgs,
}

#[derive(clap::Args)]
pub(super) struct MaxArgs {
    /// Print `>K` and exit 1 where the distance is above K. A small K is faster
    #[arg(long, value_name = "K", conflicts_with_all = ["score_matrix", "scores"], allow_negative_numbers = true)]
    pub(super) max: Option<Value>,
}

impl ComparisonArgs {
    /// All that it reads.
    pub(super) fn files(&self) -> impl Iterator<Item = &Path> {
        self.pair.files().into_iter().map(Path::new).chain(self.costs.matrix_path())
    }

    /// Reads the inputs, and runs `compare` on them.
    pub(super) fn run<T>(
        &self,
        compare: impl FnOnce(&Comparer, Input<'_>, Input<'_>) -> Result<Outcome<T>, Error>,
    ) -> Result<(T, Account)> {
        let start = self.control.start_clock();
        let options = self.costs.reading(&self.pair.reading, self.control.memory)?;
        let mut sides = self.pair.load(&options, &self.control)?;
        let costs = self.costs.model(
            sides.iter().any(|side| side.is_folded),
            &self.pair.reading,
            &options,
        )?;
        let (is_score, reading, monitor) = (costs.is_score(), start.elapsed(), Monitor::new());

        let comparer =
            self.ends.apply(self.control.comparer(start)).costs(costs).float(self.costs.float);
        let comparer = comparer
            .circular(self.circular)
            .both_strands(self.both_strands)
            .monitor(monitor.clone());
        let [a, b] = sides.each_ref().map(|side| side.input());
        if self.costs.iupac {
            let refusal = |error| Failure::invalid(error).hint("mend it, or leave out --iupac");
            sides.iter().try_for_each(|side| {
                check_codes(side.input()).map_err(|error| refusal(error).at(side.name()))
            })?;
        }
        let Outcome { value, report, .. } = progress::show(&monitor, start, || {
            compare(&comparer, a, b)
        })
        .map_err(|error| {
            let is_late = matches!(error, Error::TimedOut { .. }) && !self.both_strands;
            let failure = locate(error, &self.costs, [&[&sides[0]], &[&sides[1]]]);
            match is_late && looks_reversed(sides[0].input(), sides[1].input()) {
                true => failure.hint("the other strand of B looks far closer; try --both-strands"),
                false => failure,
            }
        })?;

        if report.is_reverse == Some(true) {
            sides[1].reverse_complement()?;
        }
        if let Some(rotation) = report.rotation {
            sides[1].rotate(rotation).map_err(Error::from)?;
        }
        let account = Account { sides, is_score, reading, report };
        if let Some(bounds) = account.report.bounds {
            let what = if is_score { "best score" } else { "distance" };
            output::remark(match bounds.lower == bounds.upper {
                true => format!("note: the {what} is exactly {}", bounds.upper),
                false => format!("note: this is approximate; the {what} is {bounds}"),
            });
        }
        if self.explain {
            output::remark_lines(&account.explanation());
        }
        Ok((value, account))
    }

    /// Prints an answer, alone on a line or as JSON, and returns the exit status.
    pub(super) fn print(&self, answer: Answer, account: &Account) -> Result<ExitCode> {
        if answer.is_ok() {
            account.note_how_b_lies();
        }
        if self.json {
            output::print_json(&account.json(answer))?;
        } else {
            output::print(crate::report::spell(answer))?;
        }
        Ok(ExitCode::from(u8::from(answer.is_err())))
    }
}

/// Names the files behind an error of the library, which knows only A and B.
pub(super) fn locate(error: Error, costs: &CostArgs, sides: [&[&Loaded]; 2]) -> Failure {
    let (Error::Costs(CostError::MissingSymbol { symbol, side }), Some(matrix)) =
        (&error, costs.matrix_path())
    else {
        return error.into();
    };
    let inputs = sides[usize::from(*side != Side::A)];
    let holder = inputs.iter().find(|input| inputs.len() > 1 && input.content.holds(symbol));
    let side = holder.unwrap_or(&inputs[0]);
    let hint = match side.layout.content_format() {
        Format::Text if symbol == "\n" => {
            "line endings are symbols of text; remove them, or use FASTA"
        }
        format if format.has_records() && !side.is_folded && !side.layout.is_grammar => {
            "add the symbol to the matrix, or leave out --keep-case"
        }
        _ => "add the symbol to the matrix",
    };
    Failure::invalid(format!("{error} ({})", side.file)).at(matrix.display()).hint(hint)
}
