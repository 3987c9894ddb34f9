//! Combs the seaweeds of a small block (Tiskin 2008), in a wavefront of vector lanes.
//!
//! Each lane has a run of rows, and is one column behind the lane above it. So the seaweeds of the columns stay in
//! registers down a whole run, and those of the rows never move in memory.
//! Seaweeds are named by their starts: two have crossed if the one from the left has the larger.

use std::array::from_fn;

use crate::{Gains, Letter, SuccinctTable};

/// Two of the widest vectors: each step of one waits for its last, and the other fills that time.
const LANES: usize = 64;

/// Names are `i16`, and the largest is kept for padding.
pub(super) const MOST_SEAWEEDS: usize = i16::MAX as usize;

/// The small rows that are combed together, so that they stay in the nearest cache.
const STRIP: usize = 4096;

/// The codes of rows and of columns outside the block. They gain nothing and their seaweeds are in order, so
/// they change nothing.
const PADDING: [i16; 2] = [-1, -2];

#[derive(Clone, Copy, Debug)]
#[repr(align(64))]
struct Lanes([i16; LANES]);

#[derive(Debug, Default)]
pub(super) struct Comb {
    /// For each row of a run, from the top: its letter's code, and then the seaweed in each of its small rows.
    /// The lowest run is in the first lane.
    strip: Vec<Lanes>,
    /// The code of each column, with a vector of padding on either side.
    codes: Vec<i16>,
    /// Likewise the seaweed in the first small column of each, then in the second, and so on.
    in_columns: Vec<i16>,
    /// The distinct letters in order, where some are too large to be their own codes.
    alphabet: Vec<Letter>,
    /// The seaweeds of the rows that are still to come start below this.
    next_start: usize,
}

impl Comb {
    #[inline(always)]
    pub(super) fn starts(
        &mut self,
        a: &[Letter],
        b: &[Letter],
        gains: &Gains,
        blow_up: usize,
    ) -> Vec<u32> {
        self.enter_columns(a, b, blow_up);
        let mut starts = vec![0; (a.len() + b.len()) * blow_up];
        let (bottom, right) = starts.split_at_mut(b.len() * blow_up);
        let height = (STRIP / blow_up).next_multiple_of(LANES);
        for (rows, ends) in a.chunks(height).zip(right.rchunks_mut(height * blow_up)) {
            self.enter_strip(rows, blow_up);
            let Self { strip, codes, in_columns, alphabet, .. } = self;
            const MOST: usize = SuccinctTable::MAX_BLOW_UP as usize;
            // Indel and Levenshtein costs get loops that keep a whole cell in registers.
            match gains.uniform() {
                Some((1, 0)) => comb::<1>(strip, codes, in_columns, 1, by_equality(1, 0)),
                Some((2, 1)) => comb::<2>(strip, codes, in_columns, 2, by_equality(2, 1)),
                Some((equal, unequal)) => {
                    let gain = by_equality(equal as i16, unequal as i16);
                    comb::<MOST>(strip, codes, in_columns, blow_up, gain);
                }
                None => {
                    let letter =
                        |code| alphabet.get(code as usize).copied().unwrap_or(Letter(code as u32));
                    let gain =
                        |a, b| if a | b < 0 { 0 } else { gains.gain(letter(a), letter(b)) as i16 };
                    comb::<MOST>(strip, codes, in_columns, blow_up, gain);
                }
            }
            for ([at, lane], ends) in
                places(rows.len(), blow_up).zip(ends.rchunks_exact_mut(blow_up))
            {
                for (end, small_row) in ends.iter_mut().rev().zip(&self.strip[at + 1..]) {
                    *end = small_row.0[lane] as u32;
                }
            }
        }
        for (l, seaweeds) in self.in_columns.chunks(self.codes.len()).enumerate() {
            for (cell, &start) in bottom.chunks_exact_mut(blow_up).zip(&seaweeds[LANES..]) {
                cell[l] = start as u32;
            }
        }
        starts
    }

    fn enter_columns(&mut self, a: &[Letter], b: &[Letter], blow_up: usize) {
        let Self { codes, in_columns, alphabet, .. } = self;
        alphabet.clear();
        if a.iter().chain(b).fold(0, |bits, letter| bits | letter.0) > i16::MAX as u32 {
            alphabet.extend(a.iter().chain(b));
            alphabet.sort_unstable();
            alphabet.dedup();
        }
        let padded = |list: &mut Vec<i16>, padding, inside: &mut dyn Iterator<Item = i16>| {
            list.extend([padding; LANES].into_iter().chain(inside).chain([padding; LANES]));
        };
        codes.clear();
        padded(codes, PADDING[1], &mut b.iter().map(|letter| code(alphabet, letter)));
        in_columns.clear();
        for l in 0..blow_up {
            let mut starts = (a.len()..a.len() + b.len()).map(|at| (at * blow_up + l) as i16);
            padded(in_columns, i16::MAX, &mut starts);
        }
        self.next_start = a.len() * blow_up;
    }

    fn enter_strip(&mut self, rows: &[Letter], blow_up: usize) {
        self.strip.clear();
        self.strip.resize(rows.len().div_ceil(LANES) * (blow_up + 1), Lanes([PADDING[0]; LANES]));
        for ([at, lane], letter) in places(rows.len(), blow_up).zip(rows) {
            self.strip[at].0[lane] = code(&self.alphabet, letter);
            for small_row in &mut self.strip[at + 1..][..blow_up] {
                self.next_start -= 1;
                small_row.0[lane] = self.next_start as i16;
            }
        }
    }
}

#[inline]
fn code(alphabet: &[Letter], letter: &Letter) -> i16 {
    alphabet.binary_search(letter).unwrap_or(letter.index()) as i16
}

/// The first vector and the lane of each row of a strip, from the top.
#[inline]
fn places(rows: usize, blow_up: usize) -> impl Iterator<Item = [usize; 2]> {
    let run = rows.div_ceil(LANES);
    (0..LANES).rev().flat_map(move |lane| (0..run).map(move |row| [row * (blow_up + 1), lane]))
}

#[inline(always)]
fn by_equality(equal: i16, unequal: i16) -> impl Fn(i16, i16) -> i16 {
    move |a, b| match (a == b, a | b < 0) {
        (true, _) => equal,
        (_, true) => 0,
        _ => unequal,
    }
}

/// Passes a strip along all columns. `blow_up` is at most `MOST`.
#[inline(always)]
fn comb<const MOST: usize>(
    strip: &mut [Lanes],
    codes: &[i16],
    in_columns: &mut [i16],
    blow_up: usize,
    gain: impl Fn(i16, i16) -> i16,
) {
    let tops = &mut [[0; LANES]; MOST][..blow_up];
    let load =
        |list: &[i16], at: usize| *list[at..].first_chunk::<LANES>().expect("lists are padded");
    for column in 1..codes.len() - LANES {
        let b = load(codes, column);
        for (l, top) in tops.iter_mut().enumerate() {
            *top = load(in_columns, l * codes.len() + column);
        }
        for row in strip.chunks_exact_mut(blow_up + 1) {
            let a = row[0].0;
            let gains: [i16; LANES] = from_fn(|lane| gain(a[lane], b[lane]));
            for (k, small_row) in row[1..].iter_mut().enumerate() {
                let mut left = small_row.0;
                for (l, top) in tops.iter_mut().enumerate() {
                    let level = if k == l { k as i16 } else { i16::MAX };
                    // Seaweeds cross at most once, and never in a match.
                    for lane in 0..LANES {
                        let (x, y) = (left[lane], top[lane]);
                        let is_match = gains[lane] > level;
                        left[lane] = if is_match { y } else { x.min(y) };
                        top[lane] = if is_match { x } else { x.max(y) };
                    }
                }
                small_row.0 = left;
            }
        }
        for (l, top) in tops.iter().enumerate() {
            in_columns[l * codes.len() + column..][..LANES].copy_from_slice(top);
        }
    }
}
