//! Costs as a user states them.

use std::str::FromStr;
use std::sync::Arc;

use super::{CostError, Matrix, Value};

/// The label of the row that inserts and the column that deletes.
pub(super) const GAP_LABEL: &str = "-";

/// What each edit costs. The default is Levenshtein's.
///
/// Costs may be zero, asymmetric and not a metric. A model is cheap to clone.
///
/// ```
/// use edit_costs::CostModel;
///
/// assert_eq!("1,1,2".parse::<CostModel>()?, CostModel::indel());
/// assert!(CostModel::uniform(1, -1, 0.5).is_err());
/// # Ok::<(), edit_costs::CostError>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct CostModel {
    pub(super) stated: StatedCosts,
    /// Whether codes that share a base pair as equal symbols do.
    pub(super) is_ambiguous: bool,
    /// What each run of insertions, and each run of deletions, costs on top.
    pub(super) opening: Value,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum StatedCosts {
    Uniform {
        insert: Value,
        delete: Value,
        replace: Value,
    },
    Costs {
        matrix: Arc<Matrix>,
        gap: Option<Value>,
    },
    /// What the matrix leaves out costs these: an insertion, a deletion and a replacement.
    Partial {
        matrix: Arc<Matrix>,
        others: [Value; 3],
    },
    UniformScores {
        equal: Value,
        unequal: Value,
        gap: Value,
    },
    /// Without a gap cost, the matrix has the scores of gaps.
    Scores {
        matrix: Arc<Matrix>,
        gap: Option<Value>,
    },
}

impl CostModel {
    fn new(stated: StatedCosts) -> Self {
        Self { stated, is_ambiguous: false, opening: 0.into() }
    }

    /// Every edit costs 1.
    pub fn levenshtein() -> Self {
        Self::new(StatedCosts::Uniform { insert: 1.into(), delete: 1.into(), replace: 1.into() })
    }

    /// Insertions and deletions cost 1, so that a replacement costs 2.
    pub fn indel() -> Self {
        Self::new(StatedCosts::Uniform { insert: 1.into(), delete: 1.into(), replace: 2.into() })
    }

    /// One cost for each kind of edit. Keeping a symbol is free.
    pub fn uniform(
        insert: impl Into<Value>,
        delete: impl Into<Value>,
        replace: impl Into<Value>,
    ) -> Result<Self, CostError> {
        Ok(Self::new(StatedCosts::Uniform {
            insert: checked(insert.into(), || "the insertion cost".into())?,
            delete: checked(delete.into(), || "the deletion cost".into())?,
            replace: checked(replace.into(), || "the replacement cost".into())?,
        }))
    }

    /// A cost for each pair of symbols, equal ones included.
    ///
    /// The column `-` deletes and the row `-` inserts. Where either is missing, `gap` does.
    ///
    /// ```
    /// use edit_costs::{CostModel, Letter, Letters};
    ///
    /// let model = CostModel::from_costs("a b -\n a 0 1 5\n b 2 0 3".parse()?, Some(4.into()))?;
    /// let (costs, a) = (model.exact(&Letters::named(&["a", "b"]))?, Letter(0));
    /// assert_eq!((costs.delete(a), costs.insert(a)), (5, 4));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// If a cost is negative or not finite, if `gap` is needed and missing, or if the matrix has both
    /// that row and that column and `gap` differs from them.
    pub fn from_costs(matrix: Matrix, gap: Option<Value>) -> Result<Self, CostError> {
        for (row, column, value) in matrix.entries() {
            checked(value, || entry_name(row, column))?;
        }
        if let Some(gap) = gap {
            checked(gap, || "the gap cost".into())?;
        } else if matrix.get(GAP_LABEL, GAP_LABEL).is_none() {
            return Err(CostError::MissingGap);
        }
        Self::new(StatedCosts::Costs { matrix: Arc::new(matrix), gap }).unless_gaps_conflict()
    }

    /// These uniform costs, except for the pairs and the gaps that `matrix` has.
    ///
    /// ```
    /// use edit_costs::{CostModel, Letter, Letters};
    ///
    /// let model = CostModel::uniform(4, 4, 4)?.except("0 O\n0 0 1\nO 1 0".parse()?)?;
    /// let costs = model.exact(&Letters::named(&["0", "O", "K"]))?;
    /// assert_eq!([0, 1, 2].map(|b| costs.replace(Letter(0), Letter(b))), [0, 1, 4]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// If an entry is negative or not finite, or these costs are not uniform.
    pub fn except(self, matrix: Matrix) -> Result<Self, CostError> {
        let (StatedCosts::Uniform { insert, delete, replace }, false) =
            (self.stated, self.is_ambiguous)
        else {
            return Err(CostError::NotUniform);
        };
        for (row, column, value) in matrix.entries() {
            checked(value, || entry_name(row, column))?;
        }
        let stated =
            StatedCosts::Partial { matrix: Arc::new(matrix), others: [insert, delete, replace] };
        Ok(Self { stated, ..self })
    }

    /// A similarity for each pair of symbols, less `gap` for each symbol inserted or deleted.
    ///
    /// The result of a comparison is then the best global score, not a distance.
    ///
    /// # Errors
    /// If a number is not finite, if `gap` is negative, or if the matrix has a `-` row or column whose
    /// scores are not minus `gap`.
    pub fn from_scores(matrix: Matrix, gap: impl Into<Value>) -> Result<Self, CostError> {
        let matrix = finite(matrix)?;
        let gap = checked(gap.into(), || "the gap cost".into())?;
        Self::new(StatedCosts::Scores { matrix, gap: Some(gap) }).unless_gaps_conflict()
    }

    /// The same, where the column `-` scores deletions and the row `-` insertions, at 0 or less.
    ///
    /// ```
    /// use edit_costs::CostModel;
    ///
    /// assert!(CostModel::from_scores_with_gaps("a -\n a 2 -3\n - -3 0".parse()?)?.is_score());
    /// assert!(CostModel::from_scores_with_gaps("a\n a 2".parse()?).is_err());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn from_scores_with_gaps(matrix: Matrix) -> Result<Self, CostError> {
        matrix.get(GAP_LABEL, GAP_LABEL).ok_or(CostError::MissingGap)?;
        for (row, column, score) in gap_entries(&matrix) {
            checked(score.negated(), || {
                format!(
                    "the cost of the gap in row {row:?} and column {column:?}, which is minus its score,"
                )
            })?;
        }
        Ok(Self::new(StatedCosts::Scores { matrix: finite(matrix)?, gap: None }))
    }

    /// A similarity for equal symbols and one for unequal ones, less `gap` for each symbol inserted or deleted.
    ///
    /// # Errors
    /// If `gap` or `equal` is negative, or `unequal` is above `equal`. A matrix can say that.
    pub fn uniform_scores(
        equal: impl Into<Value>,
        unequal: impl Into<Value>,
        gap: impl Into<Value>,
    ) -> Result<Self, CostError> {
        let (equal, unequal) = (equal.into(), unequal.into());
        if !((0.0..f64::INFINITY).contains(&equal.to_f64())
            && unequal.to_f64().is_finite()
            && unequal <= equal)
        {
            return Err(CostError::ScoresOutOfOrder);
        }
        let gap = checked(gap.into(), || "the gap cost".into())?;
        Ok(Self::new(StatedCosts::UniformScores { equal, unequal, gap }))
    }

    /// The same model, where each run of insertions and each run of deletions costs `opening` more. An
    /// insertion next to a deletion is two such gaps. Tables do not take these *affine* costs.
    ///
    /// ```
    /// use edit_costs::{CostModel, Letters};
    ///
    /// let costs = CostModel::uniform(2, 2, 4)?.gap_open(6)?.exact(&Letters::named(&["a"]))?;
    /// assert_eq!(costs.value(costs.opening().into(), 0)?.to_string(), "6");
    /// # Ok::<(), edit_costs::CostError>(())
    /// ```
    pub fn gap_open(self, opening: impl Into<Value>) -> Result<Self, CostError> {
        let opening = checked(opening.into(), || "the cost of opening a gap".into())?;
        Ok(Self { opening: if opening.to_f64() > 0.0 { opening } else { 0.into() }, ..self })
    }

    /// Whether all of its numbers are whole, and so every result.
    ///
    /// ```
    /// use edit_costs::CostModel;
    ///
    /// assert!(CostModel::indel().is_whole() && !CostModel::uniform(1, 1, 1.5)?.is_whole());
    /// # Ok::<(), edit_costs::CostError>(())
    /// ```
    pub fn is_whole(&self) -> bool {
        let numbers = match &self.stated {
            &StatedCosts::Uniform { insert, delete, replace } => vec![insert, delete, replace],
            &StatedCosts::UniformScores { equal, unequal, gap } => vec![equal, unequal, gap],
            StatedCosts::Costs { matrix, gap } | StatedCosts::Scores { matrix, gap } => {
                matrix.entries().map(|entry| entry.2).chain(*gap).collect()
            }
            StatedCosts::Partial { matrix, others } => {
                matrix.entries().map(|entry| entry.2).chain(*others).collect()
            }
        };
        numbers.iter().chain([&self.opening]).all(|number| number.as_integer().is_some())
    }

    /// Whether a gap costs something to open.
    pub fn is_affine(&self) -> bool {
        self.opening.to_f64() > 0.0
    }

    /// The same, where IUPAC's ambiguity codes pair with the bases that they stand for, and with codes
    /// that share one, as equal symbols do. U pairs with T.
    ///
    /// ```
    /// use edit_costs::{CostModel, Letter, Letters};
    ///
    /// let costs = CostModel::levenshtein().iupac()?.exact(&Letters::named(&["R", "G", "C"]))?;
    /// assert_eq!([1, 2].map(|base| costs.replace(Letter(0), Letter(base))), [0, 1]);
    /// # Ok::<(), edit_costs::CostError>(())
    /// ```
    ///
    /// # Errors
    /// If it has a matrix, which says itself what each pair costs.
    pub fn iupac(self) -> Result<Self, CostError> {
        match self.stated {
            StatedCosts::Uniform { .. } | StatedCosts::UniformScores { .. } => {
                Ok(Self { is_ambiguous: true, ..self })
            }
            _ => Err(CostError::CodesInMatrix),
        }
    }

    /// Whether [`iupac`](Self::iupac) made it.
    pub fn is_iupac(&self) -> bool {
        self.is_ambiguous
    }

    fn unless_gaps_conflict(self) -> Result<Self, CostError> {
        if self.has_gap_conflict() { Err(CostError::GapConflict) } else { Ok(self) }
    }

    /// Whether a gap cost was given beside a matrix whose `-` row or column says otherwise. Among
    /// costs, it may stand in for the one of those that is missing.
    fn has_gap_conflict(&self) -> bool {
        let (matrix, expected) = match &self.stated {
            StatedCosts::Costs { matrix, gap: Some(gap) }
                if matrix.get(GAP_LABEL, GAP_LABEL).is_some() =>
            {
                (matrix, *gap)
            }
            StatedCosts::Scores { matrix, gap: Some(gap) } => (matrix, gap.negated()),
            _ => return false,
        };
        gap_entries(matrix).any(|entry| entry.2 != expected)
    }

    /// Whether results are scores, where more is better.
    pub fn is_score(&self) -> bool {
        matches!(self.stated, StatedCosts::Scores { .. } | StatedCosts::UniformScores { .. })
    }
}

fn gap_entries(matrix: &Matrix) -> impl Iterator<Item = (&str, &str, Value)> {
    matrix.entries().filter(|(row, column, _)| (*row == GAP_LABEL) != (*column == GAP_LABEL))
}

fn finite(matrix: Matrix) -> Result<Arc<Matrix>, CostError> {
    if let Some((row, column, value)) = matrix.entries().find(|e| !e.2.to_f64().is_finite()) {
        return Err(CostError::OutOfRange { place: entry_name(row, column), value });
    }
    Ok(Arc::new(matrix))
}

fn entry_name(row: &str, column: &str) -> String {
    format!("the entry in row {row:?} and column {column:?}")
}

fn checked(value: Value, place: impl FnOnce() -> String) -> Result<Value, CostError> {
    if (0.0..f64::INFINITY).contains(&value.to_f64()) {
        Ok(value)
    } else {
        Err(CostError::OutOfRange { place: place(), value })
    }
}

impl Default for CostModel {
    fn default() -> Self {
        Self::levenshtein()
    }
}

impl FromStr for CostModel {
    type Err = CostError;

    /// Reads `levenshtein`, `indel` or `INSERT,DELETE,REPLACE`.
    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let mut parts = text.split(',');
        match (Self::named_costs(text), [(); 4].map(|()| parts.next())) {
            (Some(costs), _) => {
                let [insert, delete, replace] = costs.map(u32::from);
                Self::uniform(insert, delete, replace)
            }
            (_, [Some(insert), Some(delete), Some(replace), None]) => Self::uniform(
                insert.parse::<Value>()?,
                delete.parse::<Value>()?,
                replace.parse::<Value>()?,
            ),
            _ => Err(CostError::UnknownModel(text.to_owned())),
        }
    }
}
