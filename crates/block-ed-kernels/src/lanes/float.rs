//! The kernel for `f64` costs. It only adds and compares, so no digits cancel.
//!
//! As in the striped kernel, each lane has a run of rows, and the *carry* (the least weight just
//! above a lane's first row) is applied as the next column reads. The vectors are plain arrays,
//! which the compiler maps to the registers of each instruction set.

use dist_tables::isa::Isa;
use dist_tables::{Costs, Letter, Weight};

use crate::simd::{Words, with_isa};

/// Enough to hide the latency of an addition and a minimum.
const LANES: usize = 8;

#[derive(Clone, Copy)]
#[repr(align(64))]
struct Vector([f64; LANES]);

impl Vector {
    #[inline(always)]
    fn splat(value: f64) -> Self {
        Self([value; LANES])
    }

    #[inline(always)]
    fn zip(mut self, other: Self, join: impl Fn(f64, f64) -> f64) -> Self {
        for lane in 0..LANES {
            self.0[lane] = join(self.0[lane], other.0[lane]);
        }
        self
    }

    #[inline(always)]
    fn plus(self, other: Self) -> Self {
        self.zip(other, |x, y| x + y)
    }

    #[inline(always)]
    fn lesser(self, other: Self) -> Self {
        self.zip(other, f64::lesser)
    }
}

/// One row of each lane.
#[derive(Clone, Copy)]
struct FloatRows {
    /// The weights in the last column, before the carry.
    weights: Vector,
    delete: Vector,
    /// The cost of deleting the lane's rows down to this one.
    descent: Vector,
}

/// A stripe of rows on its way across the grid.
pub struct FloatStripe<'a> {
    costs: &'a Costs<f64>,
    isa: Isa,
    letters: &'a [Letter],
    rows: Vec<FloatRows>,
    carry: Vector,
    /// For uniform costs the rows' letters, and then what a mismatch costs in each row. For a
    /// matrix, the costs of replacing the rows with each letter that a column has had.
    profile: Vec<Vector>,
    /// Where each letter starts in `profile`. Uniform costs need none.
    starts: Vec<Option<usize>>,
}

impl<'a> FloatStripe<'a> {
    /// The most rows in a stripe.
    pub const HEIGHT: usize = 256;

    /// A kernel for an alphabet of so many `letters`.
    pub fn new(costs: &'a Costs<f64>, letters: usize, isa: Isa) -> Self {
        let starts = vec![None; if costs.is_uniform() { 0 } else { letters }];
        let carry = Vector::splat(0.0);
        Self { costs, isa, letters: &[], rows: Vec::new(), carry, profile: Vec::new(), starts }
    }

    /// Starts a stripe of at least one row, below a vertex of the weight `corner`. Returns the
    /// weight at the foot of its left side.
    pub fn start(&mut self, letters: &'a [Letter], corner: f64) -> f64 {
        let costs = self.costs;
        self.letters = letters;
        self.rows.clear();
        let mut descent = Vector::splat(0.0);
        // Padding is free to delete and cannot be replaced, so it repeats the last row.
        for delete in deal(letters, 0.0, |a| costs.delete(a)) {
            descent = descent.plus(delete);
            self.rows.push(FloatRows { weights: Vector::splat(f64::INFINITY), delete, descent });
        }
        self.profile.clear();
        self.starts.fill(None);
        if costs.is_uniform() {
            self.profile.extend(deal(letters, -1.0, |a| a.0.into()));
            let mismatch = costs.replace(Letter(0), Letter(1));
            self.profile.extend(deal(letters, f64::INFINITY, |_| mismatch));
        }
        let foot;
        (self.carry, foot) = carries(corner, Vector::splat(f64::INFINITY), descent);
        foot
    }

    /// Starts a stripe from any left side, which has both of its corners.
    pub fn resume(&mut self, letters: &'a [Letter], side: &[f64]) {
        self.start(letters, side[0]);
        let depth = self.rows.len();
        let lanes = |at: usize| {
            Vector(std::array::from_fn(|lane| side[(lane * depth + at).min(letters.len())]))
        };
        self.carry = lanes(0);
        for (at, rows) in self.rows.iter_mut().enumerate() {
            rows.weights = lanes(at + 1);
        }
    }

    /// Crosses `columns`. `row` has the weight after each along the top, and gets the bottom's.
    pub fn sweep(&mut self, columns: &[Letter], row: &mut [f64]) {
        with_isa!(self.isa, |simd| simd.enter(
            #[inline(always)]
            || {
                let depth = self.rows.len();
                let (descent, mut carry) = (self.rows[depth - 1].descent, self.carry);
                for (&b, weight) in columns.iter().zip(row) {
                    let insert = self.costs.insert(b);
                    let feet = if self.starts.is_empty() {
                        let (codes, mismatches) = self.profile.split_at(depth);
                        let b = f64::from(b.0);
                        let replace = codes.iter().zip(mismatches).map(|(codes, &mismatch)| {
                            codes.zip(mismatch, |a, cost| if a == b { 0.0 } else { cost })
                        });
                        advance(&mut self.rows, replace, insert, carry)
                    } else {
                        let start = self.starts[b.index()].unwrap_or_else(|| self.add_letter(b));
                        let replace = self.profile[start..][..depth].iter().copied();
                        advance(&mut self.rows, replace, insert, carry)
                    };
                    (carry, *weight) = carries(*weight, feet, descent);
                }
                self.carry = carry;
            }
        ));
    }

    /// The weight at the top of the last column.
    pub fn top(&self) -> f64 {
        self.carry.0[0]
    }

    /// The weights down the last column, from the stripe's top, each with its depth in the stripe.
    pub fn side(&self) -> impl Iterator<Item = (usize, f64)> {
        let depth = self.rows.len();
        let below = self.rows.iter().enumerate().flat_map(move |(at, rows)| {
            let weights = rows.weights.lesser(self.carry.plus(rows.descent));
            (0..LANES).map(move |lane| (lane * depth + at + 1, weights.0[lane]))
        });
        [(0, self.top())].into_iter().chain(below).filter(|at| at.0 <= self.letters.len())
    }

    #[cold]
    fn add_letter(&mut self, b: Letter) -> usize {
        let (start, costs) = (self.profile.len(), self.costs);
        self.profile.extend(deal(self.letters, f64::INFINITY, |a| costs.replace(a, b)));
        self.starts[b.index()] = Some(start);
        start
    }
}

/// A value for each letter, with a run of letters in each lane.
fn deal(
    letters: &[Letter],
    padding: f64,
    value: impl Fn(Letter) -> f64,
) -> impl Iterator<Item = Vector> {
    let depth = letters.len().div_ceil(LANES);
    (0..depth).map(move |at| {
        let lane = |lane| letters.get(lane * depth + at).map_or(padding, |&a| value(a));
        Vector(std::array::from_fn(lane))
    })
}

/// Moves on by a column. Returns the weight at each lane's foot, by paths that enter on its left.
#[inline(always)]
fn advance(
    rows: &mut [FloatRows],
    replace: impl Iterator<Item = Vector>,
    insert: f64,
    carry: Vector,
) -> Vector {
    let insert = Vector::splat(insert);
    let (mut diagonal, mut above) = (carry, Vector::splat(f64::INFINITY));
    for (rows, replace) in rows.iter_mut().zip(replace) {
        let left = rows.weights.lesser(carry.plus(rows.descent));
        above = diagonal.plus(replace).lesser(left.plus(insert)).lesser(above.plus(rows.delete));
        (rows.weights, diagonal) = (above, left);
    }
    above
}

/// The weight above each lane, and below the last.
#[inline(always)]
fn carries(top: f64, feet: Vector, descent: Vector) -> (Vector, f64) {
    let (mut carry, mut weight) = (Vector::splat(0.0), top);
    for lane in 0..LANES {
        carry.0[lane] = weight;
        weight = feet.0[lane].lesser(weight + descent.0[lane]);
    }
    (carry, weight)
}
