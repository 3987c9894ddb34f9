//! How the staggered kernel finds the gains of a vector of cells, each with its own two letters.
//!
//! Beside the striped kernel, a shuffle of bytes is 2.7 times faster on DNA under a matrix, and 1.8 times with affine
//! gaps. A comparison in lanes of 32 bits is 1.7 times faster under large uniform costs.

use dist_tables::{Gains, Letter};

use crate::simd::{Lane, Lanes};

/// Turns letters into codes that fit a lane, and pairs of codes into gains.
pub(crate) trait Pairing<T: Lane>: Send {
    const NAME: &'static str;
    /// What [`Self::gains`] needs, small enough for registers.
    type Rule: Copy;

    fn rule(&self) -> Self::Rule;

    /// The most rows that it can tell apart.
    fn most_rows(&self) -> usize {
        usize::MAX
    }

    /// Starts a stripe.
    fn load(&mut self, _rows: &[Letter]) {}

    fn code_rows(&self, rows: &[Letter], codes: &mut [T]);
    fn code_columns(&self, columns: &[Letter], codes: &mut [T]);

    /// The least that a row gains. Padding has a floor of 0 and a code of all ones, and gains 0.
    fn floor(&self) -> T;

    fn gains<W: Lanes<T>>(
        simd: W,
        rule: &Self::Rule,
        rows: W::Vector,
        floors: W::Vector,
        columns: W::Vector,
    ) -> W::Vector;
}

/// Uniform gains, by comparing codes.
pub(crate) struct Compare<T> {
    equal: T,
    unequal: T,
    /// Where the alphabet does not fit a lane: for each letter its last row in the stripe,
    /// counted from 1, or else 0.
    last_rows: Vec<u8>,
    loaded: Vec<Letter>,
}

impl<T: Lane> Compare<T> {
    pub(crate) fn new((equal, unequal): (u64, u64), letters: usize) -> Self {
        let last_rows = vec![0; if letters as u64 > T::LIMIT { letters } else { 0 }];
        Self { equal: T::cut(equal), unequal: T::cut(unequal), last_rows, loaded: Vec::new() }
    }
}

impl<T: Lane> Pairing<T> for Compare<T> {
    const NAME: &'static str = "staggered uniform";
    type Rule = T;

    fn rule(&self) -> T {
        self.equal
    }

    fn most_rows(&self) -> usize {
        if self.last_rows.is_empty() { usize::MAX } else { 192 }
    }

    fn load(&mut self, rows: &[Letter]) {
        if !self.last_rows.is_empty() {
            for letter in &self.loaded {
                self.last_rows[letter.index()] = 0;
            }
            rows.clone_into(&mut self.loaded);
            for (letter, row) in rows.iter().zip(1..) {
                self.last_rows[letter.index()] = row;
            }
        }
    }

    #[inline(always)]
    fn code_rows(&self, rows: &[Letter], codes: &mut [T]) {
        self.code_columns(rows, codes);
    }

    #[inline(always)]
    fn code_columns(&self, columns: &[Letter], codes: &mut [T]) {
        let pairs = codes.iter_mut().zip(columns);
        if self.last_rows.is_empty() {
            for (code, letter) in pairs {
                *code = T::cut(letter.0.into());
            }
        } else {
            for (code, letter) in pairs {
                *code = T::cut(self.last_rows[letter.index()].into());
            }
        }
    }

    fn floor(&self) -> T {
        self.unequal
    }

    #[inline(always)]
    fn gains<W: Lanes<T>>(
        simd: W,
        &equal: &T,
        rows: W::Vector,
        floors: W::Vector,
        columns: W::Vector,
    ) -> W::Vector {
        simd.if_equal(rows, columns, simd.splat(equal), floors)
    }
}

/// A matrix of bytes on up to four letters, by a byte shuffle.
pub(crate) struct Shuffle([u8; 16]);

impl Shuffle {
    pub(crate) const MOST_LETTERS: usize = 4;

    pub(crate) fn new(gains: &Gains, letters: usize) -> Self {
        let mut table = [0; 16];
        for a in 0..letters as u32 {
            for b in 0..letters as u32 {
                table[(4 * a + b) as usize] =
                    gains.raised().gain(Letter(a), Letter(b)).wrapping_sub(2 * gains.opening())
                        as u8;
            }
        }
        Self(table)
    }
}

impl Pairing<u8> for Shuffle {
    const NAME: &'static str = "staggered matrix";
    type Rule = [u8; 16];

    fn rule(&self) -> [u8; 16] {
        self.0
    }

    #[inline(always)]
    fn code_rows(&self, rows: &[Letter], codes: &mut [u8]) {
        for (code, letter) in codes.iter_mut().zip(rows) {
            *code = 4 * letter.0 as u8;
        }
    }

    #[inline(always)]
    fn code_columns(&self, columns: &[Letter], codes: &mut [u8]) {
        for (code, letter) in codes.iter_mut().zip(columns) {
            *code = letter.0 as u8;
        }
    }

    fn floor(&self) -> u8 {
        0
    }

    #[inline(always)]
    fn gains<W: Lanes<u8>>(
        simd: W,
        table: &[u8; 16],
        rows: W::Vector,
        _: W::Vector,
        columns: W::Vector,
    ) -> W::Vector {
        simd.look_up(table, simd.or(rows, columns))
    }
}
