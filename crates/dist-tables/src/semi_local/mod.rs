//! Semi-local comparison (Tiskin 2008): the entries of a succinct table, as distances between parts of strings.
//!
//! A path from an input to an output gains ν for each column, less one for each seaweed that starts after the
//! input and ends before the output. A single entry counts those in an index. A sweep keeps the count as it moves.

mod dominance;

use std::ops::Range;
use std::sync::OnceLock;

use dominance::Dominance;

use crate::dense::check_block;
use crate::succinct::{GapSums, parts};
use crate::{BlowUpError, Costs, Gains, Letter, SuccinctTable, SuccinctWorkspace, Value};

/// The distance, or the score, of each string against every substring of the other, and of every prefix of
/// one against every suffix of the other.
///
/// For n letters in all, it takes O(νn) space. The first single question takes O(νn log νn) time, and each
/// later one O(log νn). The iterators take O(νn) in all. A question about a part that is not in its string
/// gets `None`.
///
/// ```
/// use dist_tables::{Costs, Letter, SemiLocal};
///
/// let letters = |text: &str| Vec::from_iter(text.chars().map(|char| Letter(char.into())));
/// let all = SemiLocal::build(&letters("needle"), &letters("a nedle in hay"), &Costs::whole([1, 1, 1, 0]))?;
/// assert_eq!(all.string_substring(2..7), Some(1.into())); // "needle" and "nedle"
/// assert_eq!(all.substring_string(0..3), Some(11.into())); // "nee" and all of B
/// assert_eq!(all.prefix_suffix(2, 11), Some(3.into())); // "ne" and "hay"
/// assert_eq!(all.suffix_prefix(3, 1), Some(3.into())); // "dle" and "a"
/// assert_eq!(all.string_substring(2..99), None);
/// # Ok::<(), dist_tables::SemiLocalError>(())
/// ```
#[derive(Clone, Debug)]
pub struct SemiLocal {
    size: [usize; 2],
    blow_up: usize,
    /// The start of each seaweed by its end, and the end of each by its start.
    starts: Vec<u32>,
    ends: Vec<u32>,
    index: OnceLock<Dominance>,
    gaps: GapSums,
    costs: Costs<i64>,
    /// What a gain of 1 weighs.
    unit: i64,
}

/// Why two strings have no [`SemiLocal`] table.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum SemiLocalError {
    /// No succinct table takes these costs or lengths.
    #[error("a semi-local table {0}")]
    BlowUp(#[from] BlowUpError),
    /// The table has another size or another ν than the strings and their costs.
    #[error("the table is not that of these strings and costs")]
    Mismatch,
    /// A path's weight or value does not fit the arithmetic.
    #[error("a path's weight would overflow; use simpler costs")]
    Overflow,
}

impl SemiLocal {
    /// Combs the two strings, in O(ν² |a| |b|) time.
    ///
    /// # Errors
    /// If the costs are not small and rational, or a value would overflow.
    ///
    /// # Panics
    /// If `costs` has no weight for one of the letters.
    pub fn build(a: &[Letter], b: &[Letter], costs: &Costs<i64>) -> Result<Self, SemiLocalError> {
        let table = SuccinctTable::build(a, b, &Gains::new(costs), &mut SuccinctWorkspace::new())?;
        Self::new(&table, a, b, costs)
    }

    /// Reads a table that was merged, grown or stored, in O(νn) time. The strings and the costs are those
    /// that it was made from; only their lengths and their ν can be checked.
    ///
    /// # Errors
    /// As for [`build`](Self::build), or if those differ from the table's.
    ///
    /// # Panics
    /// If `costs` has no weight for one of the letters.
    pub fn new(
        table: &SuccinctTable,
        a: &[Letter],
        b: &[Letter],
        costs: &Costs<i64>,
    ) -> Result<Self, SemiLocalError> {
        let (gains, size) = (Gains::new(costs), [a.len(), b.len()]);
        let blow_up = SuccinctTable::blow_up_of(&gains)?;
        if (size, blow_up) != ([table.rows(), table.columns()], table.blow_up()) {
            return Err(SemiLocalError::Mismatch);
        }
        check_block(a, b, costs).map_err(|_| SemiLocalError::Overflow)?;
        let gaps = GapSums::new(a, b, costs);
        let score = i128::from(costs.score_per_symbol().unwrap_or(0)) * (a.len() + b.len()) as i128;
        let most = score.abs() + i128::from(gaps.of([0..a.len(), 0..b.len()]));
        match costs.value(1, 0) {
            Ok(Value::Exact(unit)) if unit.numerator().abs().checked_mul(most).is_some() => {}
            _ => return Err(SemiLocalError::Overflow),
        }
        let (starts, ends) = (table.starts.clone(), table.seaweeds().into_ends());
        let (index, costs, unit) = (OnceLock::new(), costs.clone(), gains.unit() as i64);
        Ok(Self { size, blow_up, starts, ends, index, gaps, costs, unit })
    }

    /// All of A against a substring of B.
    pub fn string_substring(&self, of_b: Range<usize>) -> Option<Value> {
        self.between([0..self.size[0], of_b])
    }

    /// A substring of A against all of B.
    pub fn substring_string(&self, of_a: Range<usize>) -> Option<Value> {
        self.between([of_a, 0..self.size[1]])
    }

    /// A up to `a_end` against B from `b_start` on.
    pub fn prefix_suffix(&self, a_end: usize, b_start: usize) -> Option<Value> {
        self.between([0..a_end, b_start..self.size[1]])
    }

    /// A from `a_start` on against B up to `b_end`.
    pub fn suffix_prefix(&self, a_start: usize, b_end: usize) -> Option<Value> {
        self.between([a_start..self.size[0], 0..b_end])
    }

    /// The best path from `input` to `output`, if there is one. Vertices are numbered as in a
    /// [`DenseTable`](crate::DenseTable).
    pub fn get(&self, input: usize, output: usize) -> Option<Value> {
        let parts = parts(self.size, input, output)?;
        let (index, ended) =
            (self.index.get_or_init(|| Dominance::new(&self.starts)), output * self.blow_up);
        Some(self.value(parts, ended - index.below(ended, input * self.blow_up)))
    }

    /// Each output that `input` reaches, in order, with the best path to it.
    ///
    /// ```
    /// use dist_tables::{Costs, Letter, SemiLocal};
    ///
    /// let all = SemiLocal::build(&[Letter(7)], &[5, 7].map(Letter), &Costs::whole([1, 1, 1, 0]))?;
    /// assert!(all.row(2).eq([(1, 1.into()), (2, 0.into()), (3, 1.into())]));
    /// assert!(all.column(2).eq([(0, 2.into()), (1, 1.into()), (2, 0.into()), (3, 1.into())]));
    /// # Ok::<(), dist_tables::SemiLocalError>(())
    /// ```
    pub fn row(&self, input: usize) -> impl Iterator<Item = (usize, Value)> {
        let (first, last) = (input.saturating_sub(self.size[0]), self.size[0] + self.size[1]);
        let outputs = first..=last.min(input.saturating_add(self.size[1]));
        outputs.clone().zip(self.sweep(outputs.map(move |output| (input, output))))
    }

    /// Each input that reaches `output`, in order, with the best path from it.
    pub fn column(&self, output: usize) -> impl Iterator<Item = (usize, Value)> {
        let (first, last) = (output.saturating_sub(self.size[1]), self.size[0] + self.size[1]);
        let inputs = first..=last.min(output.saturating_add(self.size[0]));
        inputs.clone().zip(self.sweep(inputs.map(move |input| (input, output))))
    }

    /// All of A against each substring of B that has `width` letters, from the left.
    ///
    /// ```
    /// use dist_tables::{Costs, Letter, SemiLocal};
    ///
    /// let all = SemiLocal::build(&[1, 2].map(Letter), &[0, 1, 2, 2].map(Letter), &Costs::whole([1, 1, 1, 0]))?;
    /// assert!(all.windows(2).eq([2, 0, 1].map(Into::into)));
    /// # Ok::<(), dist_tables::SemiLocalError>(())
    /// ```
    pub fn windows(&self, width: usize) -> impl Iterator<Item = Value> {
        let [rows, columns] = self.size;
        self.sweep((width..=columns).map(move |end| (rows + end - width, end)))
    }

    /// The entries along a walk in which neither the input nor the output falls, up to the first without a path.
    fn sweep(&self, walk: impl Iterator<Item = (usize, usize)>) -> impl Iterator<Item = Value> {
        let (mut started, mut ended, mut lost) = (0, 0, 0);
        walk.map_while(move |(input, output)| {
            let parts = parts(self.size, input, output)?;
            let (passed, arrived) = (
                &self.ends[started..input * self.blow_up],
                &self.starts[ended..output * self.blow_up],
            );
            lost -= passed.iter().filter(|&&end| (end as usize) < ended).count();
            (started, ended) = (started + passed.len(), ended + arrived.len());
            lost += arrived.iter().filter(|&&start| start as usize >= started).count();
            Some(self.value(parts, lost))
        })
    }

    /// The parts run from an input to an output, if they are in their strings.
    fn between(&self, [a, b]: [Range<usize>; 2]) -> Option<Value> {
        let [rows, columns] = self.size;
        let is_inside = a.start <= a.end && a.end <= rows && b.start <= b.end && b.end <= columns;
        is_inside.then(|| self.get(rows - a.start + b.start, rows - a.end + b.end))?
    }

    #[inline]
    fn value(&self, parts: [Range<usize>; 2], lost: usize) -> Value {
        let (gain, symbols) =
            (parts[1].len() * self.blow_up - lost, parts[0].len() + parts[1].len());
        let weight = i128::from(self.gaps.of(parts)) - i128::from(self.unit) * gain as i128;
        self.costs.value(weight, symbols as u128).expect("`new` has checked the largest value")
    }
}
