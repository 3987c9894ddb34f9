//! Exact costs, restated as what each diagonal step saves.

use num_integer::Integer;

use super::bound::Edges;
use super::{Costs, Letter};

/// What pairing two letters saves over deleting one and inserting the other.
///
/// The distance is the cost of deleting all of A and inserting all of B, less [`unit`](Self::unit)
/// times the largest total gain of a path. Gaps gain nothing, so that total never falls along a
/// row or a column of the grid, and rises by at most [`largest`](Self::largest), called ν, a step.
///
/// ```
/// use edit_costs::{CostModel, Gains, Letters};
///
/// let costs = CostModel::levenshtein().exact(&Letters::named(&["a", "b"]))?;
/// assert_eq!(Gains::new(&costs).uniform(), Some((2, 1)));
/// # Ok::<(), edit_costs::CostError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Gains {
    pairs: Pairs,
    unit: u64,
    largest: u64,
    /// The cost of opening a gap, and the gains with two of those added, where there is one.
    affine: Option<Box<(u64, Gains)>>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
enum Pairs {
    Uniform { equal: u64, unequal: u64 },
    Table { width: usize, gains: Vec<u64> },
}

impl Gains {
    /// The gains of these costs, scaled to coprime whole numbers.
    pub fn new(costs: &Costs<i64>) -> Self {
        let opening = costs.opening() as u64;
        if opening == 0 {
            return Self::with_bonus(costs, 0);
        }
        let raised = Self::with_bonus(costs, 2 * costs.opening()).measuring([opening]);
        let opening = opening / raised.unit;
        Self {
            affine: Some(Box::new((opening, raised.clone()))),
            ..raised.mapped(|gain| gain.saturating_sub(2 * opening))
        }
    }

    fn with_bonus(costs: &Costs<i64>, bonus: i64) -> Self {
        let saved = |a: Letter, b: Letter| -> u64 {
            (costs.delete(a) + costs.insert(b) - costs.replace(a, b) + bonus).max(0) as u64
        };
        let Edges::Table(table) = &costs.edges else {
            return Self::from_uniform(saved(Letter(0), Letter(0)), saved(Letter(0), Letter(1)));
        };
        let pairs = || table.in_a.iter().flat_map(|&a| table.in_b.iter().map(move |&b| (a, b)));
        let first = |same: bool| pairs().find(|(a, b)| (a == b) == same).map(|(a, b)| saved(a, b));
        let unequal = first(false).unwrap_or(0);
        let equal = first(true).unwrap_or(unequal);
        let fits = |(a, b): (Letter, Letter)| saved(a, b) == if a == b { equal } else { unequal };
        if equal >= unequal && pairs().all(fits) {
            return Self::from_uniform(equal, unequal);
        }
        let unit = pairs().fold(0, |all, (a, b)| saved(a, b).gcd(&all)).max(1);
        let width = table.insert.len();
        let mut gains = vec![0; width * width];
        for (a, b) in pairs() {
            gains[a.index() * width + b.index()] = saved(a, b) / unit;
        }
        let largest = gains.iter().copied().max().unwrap_or(0);
        Self { pairs: Pairs::Table { width, gains }, unit, largest, affine: None }
    }

    fn from_uniform(equal: u64, unequal: u64) -> Self {
        let unit = equal.gcd(&unequal).max(1);
        let (equal, unequal) = (equal / unit, unequal / unit);
        Self { pairs: Pairs::Uniform { equal, unequal }, unit, largest: equal, affine: None }
    }

    /// The same gains in the largest unit that also divides each of `weights`. They may then have
    /// a common factor.
    ///
    /// ```
    /// use edit_costs::{Costs, Gains};
    ///
    /// let gains = Gains::new(&Costs::whole([1, 1, 2, 0]));
    /// assert_eq!((gains.unit(), gains.measuring([1]).unit()), (2, 1));
    /// ```
    pub fn measuring(mut self, weights: impl IntoIterator<Item = u64>) -> Self {
        // Where nothing gains, the unit is arbitrary.
        let own = if self.largest == 0 && self.affine.is_none() { 0 } else { self.unit };
        let unit = weights.into_iter().fold(own, |unit, weight| unit.gcd(&weight)).max(1);
        let factor = self.unit / unit;
        let affine = self.affine.take().map(|affine| {
            Box::new((affine.0 * factor, Self { unit, ..affine.1.mapped(|gain| gain * factor) }))
        });
        Self { unit, affine, ..self.mapped(|gain| gain * factor) }
    }

    /// The same gains, with room for steps of this size. A free start has steps that no pair need gain.
    ///
    /// ```
    /// use edit_costs::{Costs, Gains};
    ///
    /// assert_eq!(Gains::new(&Costs::whole([1, 1, 1, 0])).with_room_for(3).largest(), 3);
    /// ```
    pub fn with_room_for(self, step: u64) -> Self {
        Self { largest: self.largest.max(step), ..self }
    }

    /// `map` must keep the order of gains.
    fn mapped(self, map: impl Fn(u64) -> u64) -> Self {
        let pairs = match self.pairs {
            Pairs::Uniform { equal, unequal } => {
                Pairs::Uniform { equal: map(equal), unequal: map(unequal) }
            }
            Pairs::Table { width, gains } => {
                Pairs::Table { width, gains: gains.into_iter().map(&map).collect() }
            }
        };
        Self { pairs, largest: map(self.largest), ..self }
    }

    /// What opening a gap takes off a path's gain. If that is anything, a pair may be worth having at a loss,
    /// and the other methods give only the part of each gain above zero.
    #[inline]
    pub fn opening(&self) -> u64 {
        self.affine.as_ref().map_or(0, |affine| affine.0)
    }

    /// What each pair saves over two gaps that are opened for it: its gain or loss, plus two openings.
    #[inline]
    pub fn raised(&self) -> &Self {
        self.affine.as_ref().map_or(self, |affine| &affine.1)
    }

    /// Whether it has gains for all these letters.
    pub fn covers(&self, letters: &[Letter]) -> bool {
        match self.pairs {
            Pairs::Uniform { .. } => true,
            Pairs::Table { width, .. } => letters.iter().all(|letter| letter.index() < width),
        }
    }

    /// The gain of pairing `a`, from A, with `b`, from B. Both must be letters of the alphabet that
    /// the costs were bound to: kernels call this for each cell, so it does not check.
    #[inline]
    pub fn gain(&self, a: Letter, b: Letter) -> u64 {
        match &self.pairs {
            Pairs::Uniform { equal, .. } if a == b => *equal,
            Pairs::Uniform { unequal, .. } => *unequal,
            Pairs::Table { width, gains } => gains[a.index() * width + b.index()],
        }
    }

    /// The weight that a gain of 1 saves.
    pub fn unit(&self) -> u64 {
        self.unit
    }

    /// The largest gain, ν.
    pub fn largest(&self) -> u64 {
        self.largest
    }

    /// The gain of equal letters and the gain, no larger, of unequal ones, if that is all that
    /// matters. Levenshtein costs give `(2, 1)`, and indel costs `(1, 0)`.
    pub fn uniform(&self) -> Option<(u64, u64)> {
        match self.pairs {
            Pairs::Uniform { equal, unequal } => Some((equal, unequal)),
            Pairs::Table { .. } => None,
        }
    }
}
