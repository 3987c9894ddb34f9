//! Finds the columns that may be within k edits of a row, in about constant time for a small k.
//!
//! This is PassJoin (Li, Deng, Wang and Feng, 2011), with several segments in a key. Cut a column into k + s segments.
//! Any k edits leave s of them intact, and those can be chosen so that each run of r other segments before, between or
//! after them holds at most r edits. So a column has a key for each choice of s segments, and a row looks up each
//! choice at the few shifts that this allows. A greater s gives more keys and fewer false candidates. A sample tells
//! which is best, and whether comparing all pairs is better still.

use std::ops::Range;

use block_ed_kernels::prefetch;
use dist_tables::{Costs, Letter, Weight};

use super::solver::PairSolver;
use crate::budget::Held;
use crate::problem::Weights;
use crate::terms::{Error, Total};

const MOST_EDITS: f64 = 1024.0;
const MOST_INTACT: usize = 5;

/// A longer string is compared with all, since the hashes of its prefixes would take too much memory.
const LONGEST: u64 = 1 << 22;

/// With fewer rows or columns, comparing all is as fast as making keys.
const FEWEST: usize = 8;

/// Rough nanoseconds to sort a key into the index, and to look one up.
const KEY_PRICE: f64 = 30.0;
const PROBE_PRICE: f64 = 20.0;

/// The sample has one column in so many, and at most so many rows.
const STRIDE: usize = 16;
const SAMPLED_ROWS: usize = 128;

const BASE: u64 = 0x9E37_79B9_7F4A_7C15;

pub(super) struct Join {
    edits: usize,
    intact: usize,
    /// The lengths of the columns, ascending.
    lengths: Vec<usize>,
    /// The powers of the base.
    powers: Vec<u64>,
    /// Each key above its input, ascending, and where those start that share their top bits.
    entries: Vec<u64>,
    starts: Vec<u32>,
    shift: u32,
    _held: Held,
}

#[derive(Default)]
pub(super) struct JoinScratch {
    /// The hash of each prefix of a string.
    prefixes: Vec<u64>,
    keys: Vec<u32>,
    /// For each row, where its keys end, and its candidates in ascending order.
    ends: Vec<usize>,
    pub(super) found: Vec<Vec<usize>>,
}

/// The letters of an input that can take part.
fn letters<'a>(solver: &PairSolver<'a>, input: usize) -> Option<&'a [Letter]> {
    (solver.len(input) <= LONGEST).then(|| solver.plain(input))?
}

/// The least weight of an edit that turns any of `a` into any of `b`.
fn lightest_edit<W: Weight + Into<Total>>(costs: &Costs<W>, [a, b]: &[Vec<Letter>; 2]) -> f64 {
    let any = [vec![Letter(0)], vec![Letter(1)]];
    let [a, b] = if costs.is_uniform() { [&any[0], &any[1]] } else { [a, b] };
    let gaps = a.iter().map(|&a| costs.delete(a)).chain(b.iter().map(|&b| costs.insert(b)));
    let pairs = a
        .iter()
        .flat_map(|&a| b.iter().filter(move |&&b| a != b).map(move |&b| costs.replace(a, b)));
    gaps.chain(pairs).map(|weight| weight.into().to_f64()).fold(f64::INFINITY, f64::min)
}

impl Join {
    /// The index of the `columns` for pairs that weigh up to `heaviest`, unless comparing all is faster. `sides` has
    /// the letters of the rows and of the columns. Vector lanes would make all pairs `speedup` times faster.
    pub(super) fn new(
        solver: &PairSolver<'_>,
        [rows, columns]: [&Range<usize>; 2],
        (heaviest, sides): (f64, &[Vec<Letter>; 2]),
        speedup: f64,
    ) -> Result<Option<Self>, Error> {
        let edits = heaviest
            / match solver.weights {
                Weights::Exact(exact) => lightest_edit(&exact.costs, sides),
                Weights::Float(costs) => lightest_edit(costs, sides),
            };
        let may_pay = edits <= MOST_EDITS && rows.len().min(columns.len()) >= FEWEST;
        if !may_pay || !solver.settings.is_global() || columns.end > u32::MAX as usize {
            return Ok(None);
        }
        let stride = STRIDE.min(columns.len().div_ceil(STRIDE * STRIDE));
        let sampled_rows = rows.clone().step_by(rows.len().div_ceil(SAMPLED_ROWS).max(STRIDE / 2));
        let sampled_rows =
            Vec::from_iter(sampled_rows.filter_map(|row| Some((row, letters(solver, row)?))));
        let scale = rows.len() as f64 / sampled_rows.len().max(1) as f64;
        let pair_price =
            |row: &[Letter]| 40.0 + (3 * row.len() * row.len().div_ceil(64).min(4)) as f64;
        let all_pairs = sampled_rows.iter().map(|row| pair_price(row.1)).sum::<f64>()
            * scale
            * columns.len() as f64;
        let (mut best, scratch, found) =
            ((all_pairs / speedup, None), &mut JoinScratch::default(), &mut Vec::new());
        let mut keys = 1.0;
        for intact in 1..=MOST_INTACT {
            keys *= (edits.floor() + intact as f64) / intact as f64;
            let mut fixed = KEY_PRICE * keys * columns.len() as f64;
            let sample = (fixed < best.0)
                .then(|| Self::index(solver, columns, stride, [edits as usize, intact]));
            let Some(sample) = sample.transpose()?.flatten() else { break };
            let mut checking = 0.0;
            for &(row, letters) in &sampled_rows {
                let most_keys = (best.0 - fixed - checking).max(0.0) / scale / PROBE_PRICE;
                scratch.keys.clear();
                sample.keys_of_row(letters, most_keys.min(1e7) as usize, scratch);
                fixed += scale * PROBE_PRICE * scratch.keys.len() as f64;
                if scratch.keys.len() > 1e7 as usize {
                    fixed = f64::INFINITY;
                }
                if fixed + checking >= best.0 {
                    break;
                }
                sample.look_up(&scratch.keys, 0, found);
                found.retain(|&column| column != row);
                checking += scale * (stride * found.len()) as f64 * pair_price(letters);
                solver.budget.advance(0)?;
            }
            if fixed + checking < best.0 {
                best = (fixed + checking, Some(intact));
            }
            if checking < fixed / 2.0 {
                break;
            }
        }
        best.1.map_or(Ok(None), |intact| Self::index(solver, columns, 1, [edits as usize, intact]))
    }

    /// That of one column in each `stride`, unless it does not fit.
    fn index(
        solver: &PairSolver<'_>,
        columns: &Range<usize>,
        stride: usize,
        [edits, intact]: [usize; 2],
    ) -> Result<Option<Self>, Error> {
        let mut is_length = Vec::new();
        for string in columns.clone().filter_map(|column| letters(solver, column)) {
            is_length.resize(is_length.len().max(string.len() + 1), false);
            is_length[string.len()] = true;
        }
        let keys = (1..=intact).fold(1, |all, count| all * (edits + count) / count);
        let count = keys.saturating_mul(columns.len().div_ceil(stride));
        let bytes =
            12 * count as u128 + (8 * is_length.len() * (rayon::current_num_threads() + 1)) as u128;
        let (Ok(_held), Ok(count)) = (solver.budget.hold("the index", bytes), u32::try_from(count))
        else {
            return Ok(None);
        };
        let powers = std::iter::successors(Some(1), |power: &u64| Some(power.wrapping_mul(BASE)));
        let mut join = Self {
            edits,
            intact,
            lengths: (0..is_length.len()).filter(|&len| is_length[len]).collect(),
            powers: powers.take(is_length.len() / (edits + intact) + 2).collect(),
            entries: Vec::with_capacity(count as usize),
            starts: Vec::new(),
            shift: 64 - count.max(2).ilog2(),
            _held,
        };
        let scratch = &mut JoinScratch::default();
        for (number, column) in columns.clone().step_by(stride).enumerate() {
            let Some(string) = letters(solver, column) else { continue };
            if number % 1024 == 0 || string.len() > 1 << 12 {
                solver.budget.advance(0)?;
            }
            scratch.keys.clear();
            scratch.load(string);
            let len = string.len();
            Chooser::new(&join, len, false, usize::MAX).go_on(scratch, [0, 0], 0, len as u64);
            join.entries
                .extend(scratch.keys.iter().map(|&key| u64::from(key) << 32 | column as u64));
        }
        join.entries.sort_unstable();
        join.starts = vec![0; (1 << (64 - join.shift)) + 1];
        join.entries.iter().for_each(|entry| join.starts[(entry >> join.shift) as usize + 1] += 1);
        (1..join.starts.len()).for_each(|bucket| join.starts[bucket] += join.starts[bucket - 1]);
        Ok(Some(join))
    }

    /// Whether an input is in the index, if it is a column, and can be looked up, if it is a row.
    pub(super) fn takes(solver: &PairSolver<'_>, input: usize) -> bool {
        letters(solver, input).is_some()
    }

    /// Finds the columns that may be close to each of a few rows, from each one's `first` on.
    ///
    /// The index and the columns are far larger than the cache. Each step is taken for all keys before the next, so
    /// that their loads overlap.
    pub(super) fn look_up_rows(
        &self,
        solver: &PairSolver<'_>,
        rows: &[usize],
        first: impl Fn(usize) -> usize,
        scratch: &mut JoinScratch,
    ) {
        scratch.keys.clear();
        scratch.ends.clear();
        for &row in rows {
            letters(solver, row)
                .into_iter()
                .for_each(|row| self.keys_of_row(row, usize::MAX, scratch));
            scratch.ends.push(scratch.keys.len());
        }
        let JoinScratch { keys, ends, found, .. } = scratch;
        keys.iter().for_each(|&key| prefetch(&self.starts[self.bucket(key)]));
        keys.iter()
            .flat_map(|&key| self.entries.get(self.starts[self.bucket(key)] as usize))
            .for_each(prefetch);
        found.resize_with(rows.len(), Vec::new);
        let mut start = 0;
        for ((&row, &end), found) in rows.iter().zip(&*ends).zip(&mut *found) {
            self.look_up(&keys[std::mem::replace(&mut start, end)..end], first(row), found);
            found.iter().for_each(|&column| solver.places.prefetch(column));
        }
        found
            .iter()
            .flatten()
            .flat_map(|&column| solver.places.get(column).ok()?.first())
            .for_each(prefetch);
    }

    fn bucket(&self, key: u32) -> usize {
        (u64::from(key) << 32 >> self.shift) as usize
    }

    /// It stops once it has more than `most_keys`.
    fn keys_of_row(&self, row: &[Letter], most_keys: usize, scratch: &mut JoinScratch) {
        let lengths =
            &self.lengths[self.lengths.partition_point(|&len| len + self.edits < row.len())..];
        scratch.load(if lengths.is_empty() { &[] } else { row });
        for &len in lengths.iter().take_while(|&&len| len <= row.len() + self.edits) {
            Chooser::new(self, len, true, most_keys).go_on(scratch, [0, 0], 0, len as u64);
        }
    }

    fn look_up(&self, keys: &[u32], first: usize, found: &mut Vec<usize>) {
        found.clear();
        for &key in keys {
            let bucket = self.bucket(key);
            let entries =
                &self.entries[self.starts[bucket] as usize..self.starts[bucket + 1] as usize];
            let own = entries.iter().filter(|&entry| (entry >> 32) as u32 == key);
            found.extend(own.map(|&entry| entry as u32 as usize).filter(|&column| column >= first));
        }
        found.sort_unstable();
        found.dedup();
    }
}

impl JoinScratch {
    fn load(&mut self, string: &[Letter]) {
        let mut hash = 0_u64;
        self.prefixes.clear();
        self.prefixes.push(hash);
        self.prefixes.extend(string.iter().map(|letter| {
            hash = hash.wrapping_mul(BASE).wrapping_add(letter.0.into());
            hash
        }));
    }
}

/// Goes through the choices of intact segments in a column of `len` symbols, and finds each in the loaded string.
struct Chooser<'a> {
    join: &'a Join,
    len: usize,
    /// In units of 2^-32, and rounded up, so that finding a segment takes no division.
    segment_len: u64,
    may_shift: bool,
    most_keys: usize,
}

impl<'a> Chooser<'a> {
    fn new(join: &'a Join, len: usize, may_shift: bool, most_keys: usize) -> Self {
        let segment_len = ((len as u64) << 32).div_ceil((join.edits + join.intact) as u64);
        Self { join, len, segment_len, may_shift, most_keys }
    }

    /// Adds the keys of all choices in which so many segments are `chosen` before the `next`. The last of those lies at
    /// `shift`, and they gave `hash`.
    fn go_on(
        &self,
        scratch: &mut JoinScratch,
        [next, chosen]: [usize; 2],
        shift: isize,
        hash: u64,
    ) {
        let (Join { edits, intact, powers, .. }, own_len) = (self.join, scratch.prefixes.len() - 1);
        let cut = |segment: usize| ((segment as u64 * self.segment_len) >> 32) as usize;
        let (last_shift, mut end) = (own_len as isize - self.len as isize, cut(next));
        for segment in next..=edits + chosen {
            let start = std::mem::replace(&mut end, cut(segment + 1));
            // The edits just before the segment, and all after it.
            let [before, after] = [segment - next, edits + chosen - segment]
                .map(|most| if self.may_shift { most as isize } else { 0 });
            let least = (shift - before).max(last_shift - after).max(-(start as isize));
            let most =
                (shift + before).min(last_shift + after).min(own_len as isize - end as isize);
            for shift in least..=most {
                let [head, whole] =
                    [start, end].map(|at| scratch.prefixes[at.wrapping_add_signed(shift)]);
                let content = whole.wrapping_sub(head.wrapping_mul(powers[end - start]));
                let salted = hash.wrapping_mul(BASE) ^ content ^ (segment as u64) << 48;
                let product = u128::from(salted) * 0xD6E8_FEB8_6659_FD93;
                let hash = (product ^ product >> 64) as u64;
                if scratch.keys.len() > self.most_keys {
                    return;
                } else if chosen + 1 == *intact {
                    scratch.keys.push((hash.wrapping_mul(BASE) >> 32) as u32);
                } else {
                    self.go_on(scratch, [segment + 1, chosen + 1], shift, hash);
                }
            }
        }
    }
}
