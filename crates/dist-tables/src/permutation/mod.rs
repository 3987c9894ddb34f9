//! Permutations as sticky braids, and their product.

mod network;
mod steady_ant;

pub(crate) use steady_ant::Multiplier;

/// A permutation of `0..n`, seen as n seaweeds, each from a start to an end.
///
/// Two seaweeds cross once if their order changes, and otherwise not at all.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Permutation {
    ends: Vec<u32>,
}

/// Numbers that are no permutation, or permutations that have no product.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum PermutationError {
    /// An end that is repeated, or not below the length.
    #[error("the end {0} is repeated or out of range")]
    BadEnd(u32),
    /// More than 2^31 - 1 seaweeds.
    #[error("the permutation is longer than the limit of 2^31 - 1")]
    TooLong,
    /// The factors of a product differ in length.
    #[error("permutations of lengths {0} and {1} have no product")]
    Lengths(usize, usize),
    /// No block of the given size has these seaweeds.
    #[error("the permutation is not that of a block of this size")]
    NoBlock,
}

/// The product keeps a flag in the top bit of each position.
pub(crate) const MOST_SEAWEEDS: usize = i32::MAX as usize;

impl Permutation {
    /// The permutation that takes `i` to `ends[i]`.
    pub fn new(ends: Vec<u32>) -> Result<Self, PermutationError> {
        if ends.len() > MOST_SEAWEEDS {
            return Err(PermutationError::TooLong);
        }
        let mut taken = vec![false; ends.len()];
        for &end in &ends {
            match taken.get_mut(end as usize) {
                Some(taken) if !*taken => *taken = true,
                _ => return Err(PermutationError::BadEnd(end)),
            }
        }
        Ok(Self { ends })
    }

    /// `starts` is known to be a permutation.
    pub(crate) fn inverse_of(starts: &[u32]) -> Self {
        let mut ends = vec![0; starts.len()];
        for (end, &start) in (0..).zip(starts) {
            ends[start as usize] = end;
        }
        Self { ends }
    }

    /// The end of each seaweed, by its start.
    pub fn ends(&self) -> &[u32] {
        &self.ends
    }

    pub(crate) fn into_ends(self) -> Vec<u32> {
        self.ends
    }

    /// The sticky product: this braid, then `next`, where seaweeds that have crossed once do not
    /// cross again. It takes O(n log n) time, by Tiskin's steady ant.
    ///
    /// It is also the Demazure product, and the min-plus product of unit-Monge matrices: with
    /// P(i, j) the number of seaweeds that start at or after i and end before j, the product R of P
    /// and Q has R(i, k) = min over j of P(i, j) + Q(j, k).
    ///
    /// ```
    /// use dist_tables::Permutation;
    ///
    /// let (first, second) = (Permutation::new(vec![1, 0, 2])?, Permutation::new(vec![0, 2, 1])?);
    /// assert_eq!(first.sticky_product(&second)?.ends(), [2, 0, 1]);
    /// assert_eq!(first.sticky_product(&first)?, first);
    /// # Ok::<(), dist_tables::PermutationError>(())
    /// ```
    pub fn sticky_product(&self, next: &Self) -> Result<Self, PermutationError> {
        if self.ends.len() != next.ends.len() {
            return Err(PermutationError::Lengths(self.ends.len(), next.ends.len()));
        }
        let mut starts = Self::inverse_of(&next.ends).ends;
        let mut ends = self.ends.clone();
        Multiplier::default().multiply(&mut ends, &mut starts);
        Ok(Self { ends })
    }
}
