//! What a comparison of short strings asks of a cost model, so as not to bind it for each pair.

use std::sync::Arc;

use num_rational::Ratio;

use super::bases::complement;
use super::model::{GAP_LABEL, StatedCosts};
use super::{CostError, CostModel, Rational, Value};

impl CostModel {
    /// The costs of an insertion, a deletion and a replacement in the model of this name.
    ///
    /// ```
    /// assert_eq!(edit_costs::CostModel::named_costs("indel"), Some([1, 1, 2]));
    /// ```
    #[inline]
    pub fn named_costs(name: &str) -> Option<[u16; 3]> {
        match name {
            "levenshtein" => Some([1, 1, 1]),
            "indel" => Some([1, 1, 2]),
            _ => None,
        }
    }

    /// The costs of an insertion, a deletion, a replacement and an opening, if the model is only those, and
    /// they are whole numbers of 16 bits.
    ///
    /// ```
    /// assert_eq!(edit_costs::CostModel::indel().gap_open(5)?.small_uniform(), Some([1, 1, 2, 5]));
    /// # Ok::<(), edit_costs::CostError>(())
    /// ```
    #[inline]
    pub fn small_uniform(&self) -> Option<[u16; 4]> {
        let (&StatedCosts::Uniform { insert, delete, replace }, false) =
            (&self.stated, self.is_ambiguous)
        else {
            return None;
        };
        let small = |value: Value| match value {
            Value::Exact(exact) if exact.denominator() == 1 => {
                u16::try_from(exact.numerator()).ok()
            }
            _ => None,
        };
        Some([small(insert)?, small(delete)?, small(replace)?, small(self.opening)?])
    }

    /// The least cost of an insertion, a deletion or a replacement, if those are uniform and only equal symbols match.
    ///
    /// ```
    /// assert_eq!(edit_costs::CostModel::uniform(3, 2, 4)?.cheapest_edit(), Some(2.into()));
    /// # Ok::<(), edit_costs::CostError>(())
    /// ```
    pub fn cheapest_edit(&self) -> Option<Value> {
        let (&StatedCosts::Uniform { insert, delete, replace }, false) =
            (&self.stated, self.is_ambiguous)
        else {
            return None;
        };
        [insert, delete, replace]
            .into_iter()
            .reduce(|least, cost| if cost < least { cost } else { least })
    }

    /// A distance over the greatest that strings of these lengths can have, as in RapidFuzz. It is 0 where that is.
    ///
    /// ```
    /// let share = edit_costs::CostModel::indel().normalized(5.into(), [6, 7])?;
    /// assert_eq!(share.to_string(), "5/13");
    /// # Ok::<(), edit_costs::CostError>(())
    /// ```
    ///
    /// # Errors
    /// Unless each kind of edit has one cost, and a gap costs nothing to open.
    pub fn normalized(&self, distance: Value, lengths: [u64; 2]) -> Result<Value, CostError> {
        // Fractions of 128 bits take ten times as long as a short comparison.
        if let (Some([1, 1, replace @ (1 | 2), 0]), Some(distance), Ok(a), Ok(b)) = (
            self.small_uniform(),
            distance
                .as_integer()
                .and_then(|whole| u64::try_from(whole).ok())
                .filter(|_| matches!(distance, Value::Exact(_))),
            u32::try_from(lengths[0]),
            u32::try_from(lengths[1]),
        ) {
            let greatest = u64::from(a.max(b)) + u64::from(replace - 1) * u64::from(a.min(b));
            let (numerator, denominator) = Ratio::new(distance, greatest.max(1)).into_raw();
            return Ok(Value::Exact(Rational(Ratio::new_raw(
                numerator.into(),
                denominator.into(),
            ))));
        }
        let greatest = self.greatest(lengths)?;
        if greatest.to_f64() == 0.0 {
            return Ok(distance);
        }
        distance.checked_div(greatest).ok_or(CostError::Limit)
    }

    /// The distance between strings of these lengths that have no symbol in common.
    ///
    /// ```
    /// assert_eq!(edit_costs::CostModel::levenshtein().greatest([6, 7])?, 7.into());
    /// # Ok::<(), edit_costs::CostError>(())
    /// ```
    ///
    /// # Errors
    /// As for [`normalized`](Self::normalized).
    pub fn greatest(&self, [a, b]: [u64; 2]) -> Result<Value, CostError> {
        let (&StatedCosts::Uniform { insert, delete, replace }, false) =
            (&self.stated, self.is_ambiguous || self.is_affine())
        else {
            return Err(CostError::NotUniform);
        };
        let total = || {
            let gaps = insert.checked_add(delete)?;
            let paired = if replace < gaps { replace } else { gaps };
            let rest = if a > b { delete } else { insert }.checked_mul(a.abs_diff(b).into())?;
            paired.checked_mul(a.min(b).into())?.checked_add(rest)
        };
        total().ok_or(CostError::Limit)
    }

    /// Whether it has the other's very numbers, and shares its matrix. Unlike `==`, that is quick, and tells an
    /// exact number from the `f64` that it rounds to.
    ///
    /// ```
    /// use edit_costs::CostModel;
    ///
    /// let model = CostModel::indel();
    /// assert!(model.is_identical(&model.clone()) && !model.is_identical(&CostModel::levenshtein()));
    /// ```
    pub fn is_identical(&self, other: &Self) -> bool {
        let parts = |model: &Self| {
            let (numbers, matrix) = match &model.stated {
                &StatedCosts::Uniform { insert, delete, replace } => {
                    ([insert, delete, replace], None)
                }
                &StatedCosts::UniformScores { equal, unequal, gap } => {
                    ([equal, unequal, gap], None)
                }
                StatedCosts::Partial { matrix, others } => (*others, Some(Arc::as_ptr(matrix))),
                StatedCosts::Costs { matrix, gap } | StatedCosts::Scores { matrix, gap } => {
                    ([gap.unwrap_or(Value::Float(-1.0)); 3], Some(Arc::as_ptr(matrix)))
                }
            };
            let bits = |value: Value| match value {
                Value::Exact(exact) => (exact.numerator(), exact.denominator()),
                Value::Float(float) => (float.to_bits().into(), 0),
            };
            (model.is_score(), model.is_ambiguous, matrix, numbers.map(bits), bits(model.opening))
        };
        parts(self) == parts(other)
    }

    /// The ASCII symbols that its matrix has on both sides, or the ambiguity codes. It is `None` if the costs
    /// are the same for all symbols.
    ///
    /// ```
    /// let model = edit_costs::CostModel::levenshtein();
    /// assert!(model.ascii_labels().is_none());
    /// assert!(model.iupac()?.ascii_labels().unwrap().any(|label| label == b'N'));
    /// # Ok::<(), edit_costs::CostError>(())
    /// ```
    pub fn ascii_labels(&self) -> Option<impl Iterator<Item = u8>> {
        let matrix = match &self.stated {
            StatedCosts::Costs { matrix, .. }
            | StatedCosts::Scores { matrix, .. }
            | StatedCosts::Partial { matrix, .. } => Some(matrix),
            _ if self.is_ambiguous => None,
            _ => return None,
        };
        Some((0..0x80).filter(move |&byte| {
            let mut room = [0];
            let label = &*char::from(byte).encode_utf8(&mut room);
            label != GAP_LABEL
                && matrix.map_or_else(
                    || complement(byte).is_some(),
                    |matrix| matrix.get(label, label).is_some(),
                )
        }))
    }
}
