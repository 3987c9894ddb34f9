//! What each edit costs.

use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use block_ed::{Comparer, CostError, CostModel, FreeEnds, Matrix, Value};
use block_ed_io::{Charset, Compress, Content, Format, Options, prices_uracil};

use super::reading::ReadArgs;
use crate::failure::{Failure, Result};
use crate::input;

/// A matrix takes up to this many times its text, while it is parsed.
const MATRIX_GROWTH: u64 = 64;
/// A matrix over all bytes fits any budget.
const UNCHARGED: u64 = 12 << 20;

#[derive(clap::Args)]
#[command(next_help_heading = "Costs", group = clap::ArgGroup::new("matrix"))]
pub(crate) struct CostArgs {
    /// levenshtein (default), indel, or INSERT,DELETE,REPLACE, each such as 2, 0.7 or 1/3. Beside --cost-matrix, for all that it leaves out
    #[arg(long, allow_hyphen_values = true, conflicts_with_all = ["score_matrix", "scores", "gap"])]
    costs: Option<CostModel>,
    /// Costs with A's symbols as rows and B's as columns. Column `-` deletes and row `-` inserts
    #[arg(long, value_name = "FILE", group = "matrix")]
    cost_matrix: Option<PathBuf>,
    /// Similarities: a file, or BLOSUM62, PAM250 or NUC.4.4. Prints the best score. It needs --gap, or a `-` row and column
    #[arg(long, value_name = "FILE", group = "matrix")]
    score_matrix: Option<PathBuf>,
    /// Similarities without a matrix, such as 2,-3. Prints the best score. It needs --gap
    #[arg(long, value_name = "MATCH,MISMATCH", allow_hyphen_values = true, group = "matrix", requires = "gap", value_parser = scores)]
    scores: Option<[Value; 2]>,
    /// The cost of each symbol inserted or deleted, beside a matrix or --scores
    #[arg(long, value_name = "G", allow_hyphen_values = true, requires = "matrix", value_parser = gap)]
    gap: Option<Value>,
    /// What each run of insertions or of deletions costs on top, so that a gap of L costs O + L × G
    #[arg(long, value_name = "O", allow_hyphen_values = true, value_parser = gap)]
    gap_open: Option<Value>,
    /// Ambiguity codes match the bases that they stand for
    #[arg(long, conflicts_with_all = ["cost_matrix", "score_matrix"])]
    pub(crate) iupac: bool,
    /// Compute in floating point, to a relative error under 1e-9, and not exactly
    #[arg(long)]
    pub(crate) float: bool,
    /// The matrix once it has been read, since it may come from a pipe.
    #[arg(skip)]
    parsed: OnceLock<Matrix>,
}

fn gap(text: &str) -> Result<Value, String> {
    match text.parse::<Value>() {
        Ok(gap) if gap.to_f64() < 0.0 => Err("a gap cost is not negative; drop the sign".into()),
        parsed => parsed.map_err(|error| error.to_string()),
    }
}

fn scores(text: &str) -> Result<[Value; 2], String> {
    let (equal, unequal) = text.split_once(',').ok_or("write two numbers, such as 2,-3")?;
    let [equal, unequal] =
        [equal, unequal].map(|number| number.parse::<Value>().map_err(|error| error.to_string()));
    Ok([equal?, unequal?])
}

#[derive(clap::Args)]
#[command(next_help_heading = "Ends")]
pub(crate) struct EndArgs {
    /// Ends at which symbols may be left out for nothing: a-start, a-end, b-start, b-end, a, b or all, joined by commas
    #[arg(long, value_name = "ENDS")]
    free_ends: Option<FreeEnds>,
    /// The best score of any part of A against any part of B. It needs --scores or --score-matrix
    #[arg(long, conflicts_with = "free_ends")]
    local: bool,
}

impl EndArgs {
    pub(crate) fn is_global(&self) -> bool {
        self.free_ends.is_none() && !self.local
    }

    pub(crate) fn apply(&self, comparer: Comparer) -> Comparer {
        comparer.free_ends(self.free_ends.unwrap_or_default()).local(self.local)
    }
}

impl CostArgs {
    pub(crate) fn matrix_path(&self) -> Option<&Path> {
        self.cost_matrix.as_deref().or(self.score_matrix.as_deref())
    }

    /// The options for the inputs of a comparison, in which U is T unless the matrix has a U of its own.
    pub(crate) fn reading(&self, reading: &ReadArgs, memory: Option<u64>) -> Result<Options> {
        let options = reading.options(memory);
        let Some(path) = self.matrix_path() else { return Ok(options) };
        let matrix = self.matrix(path, reading, &options)?;
        Ok(options.keep_uracil(prices_uracil(matrix)))
    }

    /// The model, with a matrix's labels in upper case where residues were `folded`. It is read
    /// within the budget of the `inputs`.
    pub(crate) fn model(
        &self,
        folded: bool,
        reading: &ReadArgs,
        inputs: &Options,
    ) -> Result<CostModel> {
        let model = match (self.matrix_path(), self.scores.zip(self.gap)) {
            (Some(path), _) => {
                let matrix = self.matrix(path, reading, inputs)?.clone();
                Ok(self
                    .with_matrix(matrix, folded)
                    .map_err(|failure| failure.at(path.display()))?)
            }
            (None, Some(([equal, unequal], gap))) => CostModel::uniform_scores(equal, unequal, gap),
            (None, None) => Ok(self.costs.clone().unwrap_or_default()),
        };
        Ok(model
            .and_then(|model| if self.iupac { model.iupac() } else { Ok(model) })
            .and_then(|model| model.gap_open(self.gap_open.unwrap_or(0.into())))
            .map_err(block_ed::Error::from)?)
    }

    fn matrix(&self, path: &Path, reading: &ReadArgs, inputs: &Options) -> Result<&Matrix> {
        if let Some(matrix) = self.parsed.get() {
            return Ok(matrix);
        }
        let name = path.to_str().filter(|_| self.score_matrix.is_some() && !path.exists());
        if let Some(matrix) = name.and_then(Matrix::named) {
            return Ok(self.parsed.get_or_init(|| matrix));
        }
        // Two encodings are those of the strings alone.
        let charset = match reading.charsets()[0] {
            shared @ Charset::Shared(_) => shared,
            _ => Charset::Utf8,
        };
        let options = inputs.clone().format(Format::Text).unit(None).ungap(false).charset(charset);
        let options = options.compress(Compress::Never);
        let loaded = input::read(path, &options)?;
        let Content::Chars(text) = &loaded.content else {
            unreachable!("text that is not compressed is kept as characters")
        };
        let parse = || {
            let growth = MATRIX_GROWTH * text.len() as u64;
            inputs.account().check(growth.saturating_sub(UNCHARGED))?;
            text.parse::<Matrix>().map_err(Failure::invalid)
        };
        let matrix = parse().map_err(|failure| failure.at(path.display()))?;
        Ok(self.parsed.get_or_init(|| matrix))
    }

    fn with_matrix(&self, mut matrix: Matrix, folded: bool) -> Result<CostModel> {
        if folded {
            matrix = matrix.to_uppercase().map_err(|error| {
                Failure::invalid(format!("{error} once upper-cased, as residues are"))
                    .hint("--keep-case tells the cases apart")
            })?;
        }
        let model = match (&self.score_matrix, self.gap) {
            (Some(_), Some(gap)) => CostModel::from_scores(matrix, gap),
            (Some(_), None) => CostModel::from_scores_with_gaps(matrix),
            (None, gap) => match self.costs.clone() {
                Some(others) => others.except(matrix),
                None => CostModel::from_costs(matrix, gap),
            },
        };
        model.map_err(|error| match error {
            CostError::OutOfRange { .. } if self.cost_matrix.is_some() => {
                Failure::invalid(error).hint("for similarities, use --score-matrix with --gap")
            }
            _ => block_ed::Error::from(error).into(),
        })
    }
}
