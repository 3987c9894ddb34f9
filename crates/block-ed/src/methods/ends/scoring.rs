//! Costs as scores, and the most that each letter can add to a path.
//!
//! Give each row letter a a value u and each column letter b a value v, so that u + v is at least what the pair gains,
//! and each is at least what its letter can gain alone: 0 in a gap, and what it spares if it may be left out. No path
//! then gains more than the values of the letters that it has yet to pass. There are two such *potentials*. The first
//! gives the columns their least values, and the second the rows.

use std::ops::{Add, Sub};

use block_ed_kernels::{Kernels, LocalLanes, TextLanes, UnitCosts};
use dist_tables::isa::Isa;
use dist_tables::{Costs, Gains, Letter};

use crate::terms::{Both, FreeEnd};

/// Scores stay below this, with room to add a few.
const MOST_TOTAL: f64 = (1_u64 << 58) as f64;

/// A tile of the local kernel has at most so many steps.
const TILE_STEPS: f64 = 4096.0;

/// What some letters of one string spare, and their values in the two potentials.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Sums {
    pub(super) spare: i64,
    pub(super) values: [i64; 2],
}

impl Add for Sums {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        Self {
            spare: self.spare + other.spare,
            values: [0, 1].both(|k| self.values[k] + other.values[k]),
        }
    }
}

impl Sub for Sums {
    type Output = Self;

    #[inline]
    fn sub(self, other: Self) -> Self {
        Self {
            spare: self.spare - other.spare,
            values: [0, 1].both(|k| self.values[k] - other.values[k]),
        }
    }
}

/// The costs of patterns against texts, whose letters may be left out at one end at least.
pub(crate) struct Scoring {
    pub(crate) costs: Costs<i64>,
    pub(crate) gains: Gains,
    pub(crate) letters: usize,
    pub(crate) isa: Isa,
    /// Whether the pattern's letters may be left out too, at either end.
    pub(super) are_rows_free: bool,
    /// For the rows and for the columns, the sums of each letter. Uniform costs have one entry for all.
    each: [Vec<Sums>; 2],
    pub(super) spares: [Vec<i64>; 2],
    /// The least of each figure among the letters that occur.
    pub(super) least: [Sums; 2],
    /// For each row letter, the least that it loses beside another letter.
    mismatches: Vec<i64>,
    present: [Vec<Letter>; 2],
    /// That of a search under Levenshtein's costs, unless these are as fast.
    pub(super) at_unit_costs: Option<Box<Self>>,
}

impl Scoring {
    /// `present` lists the letters of the patterns, and those of the texts.
    pub(crate) fn new(
        costs: Costs<i64>,
        (letters, present): (usize, &dyn Fn(usize) -> Vec<Letter>),
        ends: [FreeEnd; 2],
        isa: Isa,
    ) -> Self {
        let (are_rows_free, charge) =
            (ends.iter().any(|end| end.frees(0)), costs.score_per_symbol().unwrap_or(0));
        // Two letters show all that uniform costs do.
        let present = [0, 1].both(|axis| {
            if costs.is_uniform() { vec![Letter(0), Letter(1)] } else { present(axis) }
        });
        let gap = |axis: usize, letter: Letter| {
            [Costs::delete, Costs::insert][axis](&costs, letter) - charge
        };
        let gaps = || {
            (0..2)
                .flat_map(|axis| present[axis].iter().map(move |&letter| gap(axis, letter) as u64))
        };
        let gains = Gains::new(&costs).measuring(gaps());
        let spare = |axis: usize, letter: Letter| gap(axis, letter) / gains.unit() as i64;
        let alone = |axis: usize, letter: Letter| {
            if axis == 1 || are_rows_free { spare(axis, letter) } else { 0 }
        };
        let sums = |axis: usize, own: Letter| {
            let beside = |&other: &Letter| {
                let [a, b] = if axis == 0 { [own, other] } else { [other, own] };
                gains.gain(a, b) as i64 - alone(1 - axis, other)
            };
            let most = present[1 - axis].iter().map(beside).fold(alone(axis, own), i64::max);
            Sums {
                spare: spare(axis, own),
                values: [0, 1].both(|k| if k == axis { most } else { alone(axis, own) }),
            }
        };
        let width = if costs.is_uniform() { 1 } else { letters.max(1) };
        let (mut each, mut mismatches) =
            ([0, 1].both(|_| vec![Sums::default(); width]), vec![0; width]);
        for axis in 0..2 {
            for &letter in &present[axis] {
                each[axis][letter.index().min(width - 1)] = sums(axis, letter);
            }
        }
        for &a in &present[0] {
            let (at, opening) = (a.index().min(width - 1), gains.opening() as i64);
            let loss = |&b: &Letter| {
                each[0][at].values[0] + spare(1, b) - gains.raised().gain(a, b) as i64 + 2 * opening
            };
            mismatches[at] =
                present[1].iter().filter(|&&b| b != a).map(loss).min().unwrap_or(i64::MAX);
        }
        let least = [0, 1].both(|axis| {
            let least = |figure: &dyn Fn(Sums) -> i64| {
                present[axis]
                    .iter()
                    .map(|letter| figure(each[axis][letter.index().min(width - 1)]))
                    .min()
                    .unwrap_or(0)
            };
            Sums {
                spare: least(&|sums| sums.spare),
                values: [0, 1].both(|k| least(&|sums| sums.values[k])),
            }
        });
        let spares =
            each.each_ref().both(|each| Vec::from_iter(each.iter().map(|sums| sums.spare)));
        let steepest =
            spares[usize::from(!are_rows_free)..].iter().flatten().copied().max().unwrap_or(0);
        let gains = gains.with_room_for(steepest as u64);
        let mut this = Self {
            costs,
            gains,
            letters,
            isa,
            are_rows_free,
            each,
            spares,
            least,
            mismatches,
            present,
            at_unit_costs: None,
        };
        if !this.is_levenshtein() {
            let (costs, ends) = (Costs::whole([1, 1, 1, 0]), [FreeEnd::Edges([false, true]); 2]);
            this.at_unit_costs =
                Some(Self::new(costs, (letters, &|_| Vec::new()), ends, isa).into());
        }
        this
    }

    /// Whether the totals of a pair with so many symbols fit the arithmetic.
    pub(crate) fn fits(&self, symbols: u64) -> bool {
        symbols < self.most_symbols()
    }

    /// Fewer symbols than this [fit](Self::fits).
    pub(crate) fn most_symbols(&self) -> u64 {
        let swing = 2.0 * (self.costs.largest() + self.costs.opening()) as f64;
        (MOST_TOTAL / swing - TILE_STEPS) as u64
    }

    pub(crate) fn kernels(&self) -> Kernels<'_> {
        Kernels { gains: &self.gains, letters: self.letters, isa: self.isa }
    }

    /// Whether its gains and steps are those of Levenshtein's costs.
    pub(super) fn is_levenshtein(&self) -> bool {
        matches!(UnitCosts::of(&self.gains), Some(UnitCosts::Levenshtein))
            && self.least[1].spare == 1
            && self.spares[1].iter().all(|&spare| spare <= 1)
    }

    /// Rough nanoseconds to sweep a column of a text, for a pattern of so many rows with a tenth of them edited.
    pub(crate) fn column_price(&self, rows: usize) -> f64 {
        const COLUMNS: usize = 1 << 20;
        let by_stripes = self.kernels().speed().price(rows as f64, COLUMNS as f64);
        let by_lanes =
            self.is_levenshtein().then(|| TextLanes::price(rows, COLUMNS, rows / 10, self.isa));
        by_lanes.map_or(by_stripes, |price| price.min(by_stripes)) / COLUMNS as f64
    }

    pub(super) fn opening(&self) -> i64 {
        self.gains.opening() as i64
    }

    #[inline]
    pub(super) fn of(&self, axis: usize, letter: Letter) -> Sums {
        self.each[axis][letter.index().min(self.each[axis].len() - 1)]
    }

    #[inline]
    pub(super) fn sum(&self, axis: usize, letters: &[Letter]) -> Sums {
        match (&self.each[axis][..], letters.len() as i64) {
            ([all], count) => {
                Sums { spare: count * all.spare, values: all.values.both(|value| count * value) }
            }
            (each, _) => {
                letters.iter().fold(Sums::default(), |sum, letter| sum + each[letter.index()])
            }
        }
    }

    /// The most that a pattern can score.
    pub(crate) fn ceiling(&self, pattern: &[Letter]) -> i64 {
        let sums = self.sum(0, pattern);
        sums.values[0] - sums.spare
    }

    /// How many of these pairs, from the first on, score most.
    pub(crate) fn best_prefix(&self, pairs: &mut dyn Iterator<Item = (&Letter, &Letter)>) -> usize {
        let (mut score, mut best) = (0, (0, 0));
        for (count, (&a, &b)) in (1..).zip(pairs) {
            score += self.gain(a, b) - self.of(0, a).spare - self.of(1, b).spare;
            best = if score > best.0 { (score, count) } else { best };
        }
        best.1
    }

    pub(super) fn gain(&self, a: Letter, b: Letter) -> i64 {
        self.gains.raised().gain(a, b) as i64 - 2 * self.opening()
    }

    /// The score of a pattern that is paired with nothing.
    pub(crate) fn of_nothing(&self, pattern: &[Letter], is_local: bool) -> i64 {
        if is_local || pattern.is_empty() {
            0
        } else {
            -self.sum(0, pattern).spare - self.opening()
        }
    }

    /// The most letters of a text that a path with this score can cover, unless insertions are free.
    pub(crate) fn reach(&self, pattern: &[Letter], score: i64) -> Option<usize> {
        let inserted = (self.ceiling(pattern) - score).max(0).checked_div(self.least[1].spare)?;
        Some(pattern.len().saturating_add(inserted as usize))
    }

    /// The most that leaving out letters of a pattern could add to its ceiling.
    pub(crate) fn overhang_bonus(&self, pattern: &[Letter]) -> i64 {
        pattern.iter().map(|&letter| (-self.ceiling(&[letter])).max(0)).sum()
    }

    /// The weight of the cheapest insertion.
    pub(crate) fn cheapest_insertion(&self) -> i64 {
        self.least[1].spare * self.gains.unit() as i64
    }

    /// A floor that allows fewer edits than this saves no rows: those of a word, or of a stripe.
    pub(crate) fn fewest_edits_to_try(&self) -> i64 {
        if self.is_levenshtein() { 20 } else { 80 }
    }

    /// The most gap letters on a path with this loss, unless some are free.
    pub(super) fn most_gaps(&self, loss: i64) -> Option<usize> {
        loss.max(0)
            .checked_div(self.least[1].spare.min(self.least[0].values[0]))
            .map(|gaps| gaps as usize)
    }

    /// The least that a path loses in the rows of a seed, unless it pairs them with an exact copy.
    ///
    /// A replacement, and an insertion between two of its rows, spoil one seed. A deletion spoils at most two in part,
    /// and each of those takes one letter and half of the opening. Other seeds are deleted or left out whole. Only
    /// the two seeds in which a path starts and ends may lose less.
    pub(super) fn least_loss(&self, seed: &[Letter]) -> i64 {
        let [row, column] = self.least;
        let whole =
            if self.are_rows_free { self.ceiling(seed) } else { self.sum(0, seed).values[0] };
        let by_gap = (column.spare + self.opening()).min(row.values[0] + self.opening() / 2);
        by_gap.min(whole).min(self.least_mismatch(seed))
    }

    /// The least that a path loses by a replacement, by a letter in a gap, and by a row that it leaves out.
    pub(super) fn least_loss_of_an_edit(&self, pattern: &[Letter]) -> i64 {
        let left_out = |letter: &Letter| self.of(0, *letter).values[0] - self.of(0, *letter).spare;
        let rows = if self.costs.is_uniform() { &self.present[0] } else { pattern };
        let by_gap = self.least[1].spare.min(self.least[0].values[0]);
        let free = rows.iter().take(if self.are_rows_free { usize::MAX } else { 0 });
        free.map(left_out).fold(by_gap, i64::min).min(self.least_mismatch(rows))
    }

    fn least_mismatch(&self, rows: &[Letter]) -> i64 {
        match &self.mismatches[..] {
            [all] => *all,
            each => rows.iter().map(|letter| each[letter.index()]).min().unwrap_or(i64::MAX),
        }
    }

    /// The kernel for local scores with the strings of `axis` in its lanes, if all gaps cost the same.
    pub(crate) fn local_lanes(&self, axis: usize) -> Option<LocalLanes> {
        let (gap, unit) = (self.least[1].spare, self.gains.unit() as i64);
        let charge = 2 * self.costs.score_per_symbol()?;
        let mut letters = (0..2)
            .flat_map(|axis| self.present[axis].iter().map(move |&letter| self.of(axis, letter)));
        // A pair that loses more than two gaps is never taken.
        let lowest = -2 * (gap + self.opening());
        let score = |own: Letter, shared: Letter| {
            let [a, b] = if axis == 0 { [own, shared] } else { [shared, own] };
            let occur = self.costs.is_uniform()
                || self.present[0].contains(&a) && self.present[1].contains(&b);
            if occur { ((charge - self.costs.replace(a, b)) / unit).max(lowest) } else { 0 }
        };
        letters
            .all(|sums| sums.spare == gap)
            .then(|| LocalLanes::new(self.letters, score, [gap, self.opening()], self.isa))?
    }
}
