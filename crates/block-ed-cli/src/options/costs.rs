//! What each edit costs.

use std::path::{Path, PathBuf};

use block_ed::{CostError, CostModel, Matrix, Value};
use block_ed_io::{Charset, Choice, Compress, Content, Format, Options};

use super::reading::ReadArgs;
use crate::failure::{Failure, Result};
use crate::{input, output};

/// A matrix takes up to this many times its text, while it is parsed.
const MATRIX_GROWTH: u64 = 64;
/// A matrix over all bytes fits any budget.
const UNCHARGED: u64 = 12 << 20;

#[derive(clap::Args)]
#[command(next_help_heading = "Costs", group = clap::ArgGroup::new("matrix"))]
pub(crate) struct CostArgs {
    /// levenshtein (default), indel, or INSERT,DELETE,REPLACE, each such as 2, 0.7 or 1/3
    #[arg(long, allow_hyphen_values = true, conflicts_with_all = ["matrix", "gap"])]
    costs: Option<CostModel>,
    /// Costs with A's symbols as rows and B's as columns. Column `-` deletes and row `-` inserts
    #[arg(long, value_name = "FILE", group = "matrix")]
    cost_matrix: Option<PathBuf>,
    /// Similarities, such as BLOSUM or PAM. Prints the best global score. It needs --gap, or a `-` row and column
    #[arg(long, value_name = "FILE", group = "matrix")]
    score_matrix: Option<PathBuf>,
    /// The cost of each symbol inserted or deleted, beside a matrix
    #[arg(long, value_name = "G", allow_hyphen_values = true, requires = "matrix", value_parser = gap)]
    gap: Option<Value>,
    /// Compute in floating point, to a relative error under 1e-9, and not exactly
    #[arg(long)]
    pub(crate) float: bool,
}

fn gap(text: &str) -> Result<Value, String> {
    match text.parse::<Value>() {
        Ok(gap) if gap.to_f64() < 0.0 => Err("a gap cost is not negative; drop the sign".into()),
        parsed => parsed.map_err(|error| error.to_string()),
    }
}

impl CostArgs {
    pub(crate) fn matrix_path(&self) -> Option<&Path> {
        self.cost_matrix.as_deref().or(self.score_matrix.as_deref())
    }

    /// The model, with a matrix's labels in upper case where residues were `folded`. It is read
    /// within the budget of the `inputs`.
    pub(crate) fn model(
        &self,
        folded: bool,
        reading: &ReadArgs,
        inputs: &Options,
    ) -> Result<CostModel> {
        let Some(path) = self.matrix_path() else {
            return Ok(self.costs.clone().unwrap_or_default());
        };
        let charset = match reading.charsets()[0] {
            Charset::Certain(named) => Charset::Fallback(named),
            other => other,
        };
        let options = inputs.clone().format(Format::Text).unit(None).ungap(false).charset(charset);
        let loaded = input::read(path, &options.record(Choice::Only).compress(Compress::Never))?;
        let Content::Chars(text) = &loaded.content else {
            unreachable!("text that is not compressed is kept as characters")
        };
        let parse = || {
            inputs
                .account()
                .check((MATRIX_GROWTH * text.len() as u64).saturating_sub(UNCHARGED))?;
            self.parse_matrix(text, folded)
        };
        parse().map_err(|failure| failure.at(path.display()))
    }

    fn parse_matrix(&self, text: &str, folded: bool) -> Result<CostModel> {
        let mut matrix: Matrix = text.parse().map_err(Failure::invalid)?;
        if folded {
            matrix = matrix.to_uppercase().map_err(|error| {
                Failure::invalid(format!("{error} once upper-cased, as residues are"))
                    .hint("--keep-case tells the cases apart")
            })?;
        }
        let model = match (&self.score_matrix, self.gap) {
            (Some(_), Some(gap)) => CostModel::from_scores(matrix, gap),
            (Some(_), None) => CostModel::from_scores_with_gaps(matrix),
            (None, gap) => CostModel::from_costs(matrix, gap),
        };
        if let Some(model) = model.as_ref().ok().filter(|model| model.has_gap_conflict()) {
            let winner = if model.is_score() {
                "--gap is used; leave it out to use the matrix's"
            } else {
                "the matrix's are used"
            };
            output::remark(format_args!(
                "note: --gap differs from the gaps in the matrix's `-` row or column; {winner}"
            ));
        }
        model.map_err(|error| match error {
            CostError::OutOfRange { .. } if self.cost_matrix.is_some() => {
                Failure::invalid(error).hint("for similarities, use --score-matrix with --gap")
            }
            _ => block_ed::Error::from(error).into(),
        })
    }
}
