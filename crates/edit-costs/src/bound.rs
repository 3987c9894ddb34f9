//! The weights of the grid's edges.

use std::fmt::Debug;
use std::ops::{Add, Sub};

use num_rational::Ratio;
use num_traits::{CheckedMul, ToPrimitive};

use super::{CostError, Rational, Value};

/// A symbol's number in an alphabet that is numbered from zero without holes.
#[derive(
    Clone,
    Copy,
    Debug,
    Default,
    PartialEq,
    Eq,
    PartialOrd,
    Ord,
    Hash,
    bytemuck::Pod,
    bytemuck::Zeroable,
)]
#[repr(transparent)]
pub struct Letter(pub u32);

impl Letter {
    /// The number, for indexing.
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

mod sealed {
    pub trait Sealed: Sized {
        /// Whether a sum that is too large becomes infinity by itself.
        const SATURATES: bool;

        /// Whether any three of them can be added or subtracted without reaching infinity.
        fn are_moderate(weights: &[Self]) -> bool;

        /// The weight in 16 bits, if it is exact and below `u16::MAX`.
        fn narrowed(self) -> Option<u16> {
            None
        }
    }

    impl Sealed for i64 {
        const SATURATES: bool = false;

        #[inline]
        fn are_moderate(weights: &[Self]) -> bool {
            weights.iter().fold(0, |bits, weight| bits | weight.wrapping_add(1 << 60)) >> 61 == 0
        }

        #[inline]
        fn narrowed(self) -> Option<u16> {
            u16::try_from(self).ok().filter(|&narrow| narrow < u16::MAX)
        }
    }

    impl Sealed for f64 {
        const SATURATES: bool = true;

        #[inline]
        fn are_moderate(weights: &[Self]) -> bool {
            weights.iter().fold(true, |all, weight| all & (weight.abs() < Self::MAX / 4.0))
        }
    }
}

/// The arithmetic of paths: `i64` for exact costs, and `f64` for arbitrary ones.
pub trait Weight:
    sealed::Sealed
    + Copy
    + Debug
    + Default
    + From<u16>
    + PartialOrd
    + Add<Output = Self>
    + Sub<Output = Self>
    + Send
    + Sync
    + 'static
{
    /// The weight of the empty path.
    const ZERO: Self;
    /// Above the weight of any path, and safe to add to itself or to a path.
    const INFINITY: Self;

    /// The smaller of the two.
    ///
    /// ```
    /// assert_eq!(edit_costs::Weight::lesser(0.5, 0.25), 0.25);
    /// ```
    #[inline]
    fn lesser(self, other: Self) -> Self {
        if other < self { other } else { self }
    }

    /// The nearest `f64`.
    fn to_f64(self) -> f64;
}

impl Weight for i64 {
    const ZERO: Self = 0;
    const INFINITY: Self = i64::MAX / 2;

    fn to_f64(self) -> f64 {
        self as f64
    }
}

impl Weight for f64 {
    const ZERO: Self = 0.0;
    const INFINITY: Self = f64::INFINITY;

    fn to_f64(self) -> f64 {
        self
    }
}

/// A cost model bound to an alphabet: a weight, never negative, for each edge of the grid.
///
/// Exact costs are scaled to coprime whole numbers, and similarities are turned into costs.
/// `value` turns the weight of a path back into what the model meant.
///
/// ```
/// use edit_costs::{CostModel, Letter, Letters};
///
/// let model: CostModel = "0.5,0.5,0.75".parse()?;
/// let costs = model.exact(&Letters::named(&["a", "b"]))?;
/// assert_eq!(costs.replace(Letter(0), Letter(1)), 3);
/// assert_eq!(costs.value(3, 2)?.to_string(), "0.75");
/// # Ok::<(), edit_costs::CostError>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Costs<W> {
    pub(super) edges: Edges<W>,
    pub(super) opening: W,
    /// What a weight of 1 stands for.
    pub(super) unit: Ratio<i128>,
    /// For similarities: a path scores this for each symbol of either string, less its weight.
    pub(super) score_per_symbol: Option<W>,
    /// Whether its values are `f64`.
    pub(super) gives_floats: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Edges<W> {
    Uniform { insert: W, delete: W, replace: W },
    Table(EdgeTable<W>),
}

/// Entries for a letter on a side where it does not occur are zero.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct EdgeTable<W> {
    pub(super) insert: Vec<W>,
    pub(super) delete: Vec<W>,
    pub(super) replace: Vec<W>,
    pub(super) in_a: Vec<Letter>,
    pub(super) in_b: Vec<Letter>,
}

impl<W: Weight> Costs<W> {
    /// The cost of inserting `b`.
    ///
    /// # Panics
    /// Here and in the other look-ups, if a matrix was bound to an alphabet without the letter.
    #[inline]
    pub fn insert(&self, b: Letter) -> W {
        match &self.edges {
            Edges::Uniform { insert, .. } => *insert,
            Edges::Table(table) => table.insert[b.index()],
        }
    }

    /// The cost of deleting `a`.
    #[inline]
    pub fn delete(&self, a: Letter) -> W {
        match &self.edges {
            Edges::Uniform { delete, .. } => *delete,
            Edges::Table(table) => table.delete[a.index()],
        }
    }

    /// The cost of replacing `a` with `b`. It need not be zero where they are equal.
    #[inline]
    pub fn replace(&self, a: Letter, b: Letter) -> W {
        match &self.edges {
            Edges::Uniform { .. } if a == b => W::ZERO,
            Edges::Uniform { replace, .. } => *replace,
            Edges::Table(table) => {
                assert!(b.index() < table.insert.len(), "the costs lack this letter");
                table.replace[a.index() * table.insert.len() + b.index()]
            }
        }
    }

    /// What each run of insertions, and each run of deletions, weighs on top of its edges.
    #[inline]
    pub fn opening(&self) -> W {
        self.opening
    }

    /// Whether the model has one cost for each kind of edit, and no matrix.
    pub fn is_uniform(&self) -> bool {
        matches!(self.edges, Edges::Uniform { .. })
    }

    /// For similarities, what a path scores for each symbol of either string, before its weight
    /// is taken off.
    pub fn score_per_symbol(&self) -> Option<W> {
        self.score_per_symbol
    }

    /// The costs of the opposite direction, in which A and B change places.
    ///
    /// ```
    /// use edit_costs::Costs;
    ///
    /// assert_eq!(Costs::whole([1, 2, 3, 0]).transposed(), Costs::whole([2, 1, 3, 0]));
    /// ```
    pub fn transposed(&self) -> Self {
        let edges = match self.edges.clone() {
            Edges::Uniform { insert, delete, replace } => {
                Edges::Uniform { insert: delete, delete: insert, replace }
            }
            Edges::Table(EdgeTable { insert, delete, replace, in_a, in_b }) => {
                let width = insert.len();
                let replace =
                    (0..replace.len()).map(|at| replace[at % width * width + at / width]).collect();
                Edges::Table(EdgeTable {
                    insert: delete,
                    delete: insert,
                    replace,
                    in_a: in_b,
                    in_b: in_a,
                })
            }
        };
        Self { edges, ..*self }
    }

    /// The largest weight of an edge. A path of k edges weighs at most k times this.
    pub fn largest(&self) -> W {
        let greater = |most: W, next: &W| if *next > most { *next } else { most };
        match &self.edges {
            Edges::Uniform { insert, delete, replace } => {
                [insert, delete, replace].into_iter().fold(W::ZERO, greater)
            }
            Edges::Table(table) => table
                .insert
                .iter()
                .chain(&table.delete)
                .chain(&table.replace)
                .fold(W::ZERO, greater),
        }
    }
}

impl Costs<i64> {
    /// The costs of an insertion, a deletion, a replacement and an opening, each as its own weight.
    ///
    /// ```
    /// assert_eq!(edit_costs::Costs::whole([1, 1, 2, 5]).opening(), 5);
    /// ```
    #[inline]
    pub fn whole(costs: [u16; 4]) -> Self {
        let [insert, delete, replace, opening] = costs.map(i64::from);
        let edges = Edges::Uniform { insert, delete, replace };
        Self {
            edges,
            opening,
            unit: Ratio::new_raw(1, 1),
            score_per_symbol: None,
            gives_floats: false,
        }
    }

    /// Whether it was [rounded](Costs::rounded), so that its values are `f64`.
    pub fn gives_floats(&self) -> bool {
        self.gives_floats
    }

    /// The distance or score of a path of this `weight`, between strings of `symbols` in all.
    #[inline]
    pub fn value(&self, weight: i128, symbols: u128) -> Result<Value, CostError> {
        let units = match self.score_per_symbol {
            None => Some(weight),
            Some(score) => {
                symbols.to_i128().and_then(|all| all.checked_mul(score.into())?.checked_sub(weight))
            }
        };
        // A product of fractions looks for common factors, which takes longer than a short comparison.
        let exact = units.and_then(|units| match self.unit.denom() {
            1 => i128::checked_mul(units, *self.unit.numer()).map(Ratio::from_integer),
            _ => self.unit.checked_mul(&Ratio::from_integer(units)),
        });
        let value = exact.and_then(Rational::of_ratio).map(Value::Exact).ok_or(CostError::Limit)?;
        Ok(if self.gives_floats { Value::Float(value.to_f64()) } else { value })
    }
}

impl Costs<f64> {
    /// The distance or score of a path of this `weight`, between strings of `symbols` in all.
    pub fn value(&self, weight: f64, symbols: u128) -> Result<Value, CostError> {
        let float = self.score_per_symbol.map_or(weight, |score| score * symbols as f64 - weight);
        if float.is_finite() { Ok(Value::Float(float)) } else { Err(CostError::FloatLimit) }
    }
}
