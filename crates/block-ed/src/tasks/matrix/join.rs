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

/// A plan is kept for strings up to this length, if it has at most so many segments. It makes the keys of names 1.8 times faster.
const LONGEST_PLANNED: usize = 256;
const MOST_PLANNED: usize = 128;

/// So many entries are looked at together.
const WINDOW: usize = 4;

const BASE: u64 = 0x9E37_79B9_7F4A_7C15;

pub(super) struct Join {
    edits: usize,
    intact: usize,
    /// The lengths of the columns, ascending.
    lengths: Vec<usize>,
    /// The powers of the base, from the highest down. A letter is weighted by the one at its place.
    powers: Vec<u64>,
    /// Each key above its input, ascending and then padded, and where those start that share their top bits.
    entries: Vec<u64>,
    starts: Vec<u32>,
    shift: u32,
    _held: Held,
}

/// It serves one index, for its columns or for its rows.
#[derive(Default)]
pub(super) struct JoinScratch {
    /// The hash of each prefix of a string.
    prefixes: Vec<u64>,
    keys: Vec<u32>,
    /// By a string's length, the segments that make its keys, where those are known and few.
    plans: Vec<Vec<Segment>>,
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
        if !may_pay || !solver.settings.is_global() || columns.end >= u32::MAX as usize {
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
        let (mut best, found) = ((all_pairs / speedup, None), &mut Vec::new());
        let mut keys = 1.0;
        for intact in 1..=MOST_INTACT {
            keys *= (edits.floor() + intact as f64) / intact as f64;
            let mut fixed = KEY_PRICE * keys * columns.len() as f64;
            let sample = (fixed < best.0)
                .then(|| Self::index(solver, columns, stride, [edits as usize, intact]));
            let Some(sample) = sample.transpose()?.flatten() else { break };
            let (mut checking, scratch) = (0.0, &mut JoinScratch::default());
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
            12 * count as u128 + (8 * is_length.len() * (rayon::current_num_threads() + 2)) as u128;
        let (Ok(_held), Ok(count)) = (solver.budget.hold("the index", bytes), u32::try_from(count))
        else {
            return Ok(None);
        };
        let powers = std::iter::successors(Some(1), |power: &u64| Some(power.wrapping_mul(BASE)));
        let mut powers = Vec::from_iter(powers.take(is_length.len() + edits));
        powers.reverse();
        let mut join = Self {
            edits,
            intact,
            lengths: (0..is_length.len()).filter(|&len| is_length[len]).collect(),
            powers,
            entries: Vec::with_capacity(count as usize + WINDOW),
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
            join.add_keys(string, (&[string.len()], false), usize::MAX, scratch);
            join.entries
                .extend(scratch.keys.iter().map(|&key| u64::from(key) << 32 | column as u64));
        }
        join.entries.sort_unstable();
        join.starts = vec![0; (1 << (64 - join.shift)) + 1];
        join.entries.iter().for_each(|entry| join.starts[(entry >> join.shift) as usize + 1] += 1);
        join.entries.extend([u64::MAX; WINDOW]);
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
        for start in keys.iter().map(|&key| self.starts[self.bucket(key)] as usize) {
            [start, start + WINDOW - 1].iter().for_each(|&at| prefetch(&self.entries[at]));
        }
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
        let count = lengths.partition_point(|&len| len <= row.len() + self.edits);
        if count > 0 {
            self.add_keys(row, (&lengths[..count], true), most_keys, scratch);
        }
    }

    /// Adds the keys that a string would have as a column of each of these lengths.
    fn add_keys(
        &self,
        string: &[Letter],
        (lengths, may_shift): (&[usize], bool),
        most_keys: usize,
        scratch: &mut JoinScratch,
    ) {
        let (JoinScratch { prefixes, keys, plans, .. }, own_len, mut hash) =
            (scratch, string.len(), 0_u64);
        prefixes.clear();
        prefixes.push(hash);
        prefixes.extend(string.iter().zip(&self.powers).map(|(letter, power)| {
            hash = hash.wrapping_add(power.wrapping_mul(letter.0.into()));
            hash
        }));
        // The hash of the first so many segments of the current choice.
        let mut hashes = [0_u64; MOST_INTACT + 1];
        let mut hash = |Segment { place: [start, end], power, salt, chosen }: Segment| {
            let content =
                prefixes[end as usize].wrapping_sub(prefixes[start as usize]).wrapping_mul(power);
            let product = u128::from(hashes[chosen].wrapping_mul(BASE) ^ content ^ salt)
                * 0xD6E8_FEB8_6659_FD93;
            hashes[chosen + 1] = (product ^ product >> 64) as u64;
            (hashes[chosen + 1].wrapping_mul(BASE) >> 32) as u32
        };
        if let Some(plan) = plans.get(own_len).filter(|plan| !plan.is_empty()) {
            let mut count = keys.len();
            keys.resize(count + plan.len(), 0);
            for &segment in plan {
                keys[count] = hash(segment);
                count += usize::from(segment.chosen + 1 == self.intact);
            }
            return keys.truncate(count);
        }
        let mut plan = Vec::new();
        let mut visit = |segment: Segment| {
            plan.extend((plan.len() <= MOST_PLANNED).then_some(segment));
            keys.extend(Some(hash(segment)).filter(|_| segment.chosen + 1 == self.intact));
            keys.len() <= most_keys
        };
        let is_whole = lengths
            .iter()
            .all(|&len| Chooser::new(self, [own_len, len], may_shift).go_on([0, 0], 0, &mut visit));
        if is_whole && own_len <= LONGEST_PLANNED && plan.len() <= MOST_PLANNED {
            plans.resize_with(plans.len().max(own_len + 1), Vec::new);
            plans[own_len] = plan;
        }
    }

    fn look_up(&self, keys: &[u32], first: usize, found: &mut Vec<usize>) {
        found.clear();
        for &key in keys {
            let (least, most) = (
                u64::from(key) << 32 | first as u64,
                u64::from(key) << 32 | u64::from(u32::MAX - 1),
            );
            // Most keys match nothing, which a whole window shows with no branch on the bucket's size.
            for window in
                self.entries[self.starts[self.bucket(key)] as usize..].as_chunks::<WINDOW>().0
            {
                let matches = |entry: &&u64| (least..=most).contains(entry);
                if window.iter().filter(matches).count() > 0 {
                    found.extend(window.iter().filter(matches).map(|&entry| entry as u32 as usize));
                }
                if window[WINDOW - 1] > most {
                    break;
                }
            }
        }
        found.sort_unstable();
        found.dedup();
    }
}

/// An intact segment, where it lies in a string.
#[derive(Clone, Copy)]
struct Segment {
    place: [u32; 2],
    /// The base to the power of its start, which makes its hash the same in every place.
    power: u64,
    /// Tells it from the same letters in another segment, or in a column of another length.
    salt: u64,
    /// How many come before it in its choice. Those are the last ones with each lower number.
    chosen: usize,
}

/// Goes through the choices of intact segments in a column of `len` symbols, and finds each in a string of `own_len`.
struct Chooser<'a> {
    join: &'a Join,
    own_len: usize,
    len: usize,
    /// In units of 2^-32, and rounded up, so that finding a segment takes no division.
    segment_len: u64,
    may_shift: bool,
}

impl<'a> Chooser<'a> {
    fn new(join: &'a Join, [own_len, len]: [usize; 2], may_shift: bool) -> Self {
        let segment_len = ((len as u64) << 32).div_ceil((join.edits + join.intact) as u64);
        Self { join, own_len, len, segment_len, may_shift }
    }

    /// Visits the rest of all choices in which so many segments are `chosen` before the `next`. The last of those lies at
    /// `shift`. It stops, and returns false, if `visit` does.
    fn go_on(
        &self,
        [next, chosen]: [usize; 2],
        shift: isize,
        visit: &mut impl FnMut(Segment) -> bool,
    ) -> bool {
        let (Join { edits, intact, powers, .. }, own_len) = (self.join, self.own_len as isize);
        let cut = |segment: usize| ((segment as u64 * self.segment_len) >> 32) as isize;
        let (last_shift, mut end) = (own_len - self.len as isize, cut(next));
        (next..=edits + chosen).all(|segment| {
            let start = std::mem::replace(&mut end, cut(segment + 1));
            // The edits just before the segment, and all after it.
            let [before, after] = [segment - next, edits + chosen - segment]
                .map(|most| if self.may_shift { most as isize } else { 0 });
            let least = (shift - before).max(last_shift - after).max(-start);
            let most = (shift + before).min(last_shift + after).min(own_len - end);
            let salt = (self.len as u64).wrapping_mul(BASE) ^ (segment as u64) << 48;
            (least..=most).all(|shift| {
                visit(Segment {
                    place: [start, end].map(|at| (at + shift) as u32),
                    power: powers[powers.len() - 1 - (start + shift) as usize],
                    salt,
                    chosen,
                }) && (chosen + 1 == *intact || self.go_on([segment + 1, chosen + 1], shift, visit))
            })
        })
    }
}
