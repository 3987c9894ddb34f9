//! The gains of a stripe's rows against each letter, laid out for the striped kernel.

use dist_tables::{Gains, Letter};

use crate::simd::{Lane, Lanes};

/// The most letters for which byte shuffles beat looking gains up one by one.
const SHUFFLED_LETTERS: usize = 96;

/// Lane l of a letter's vector v holds its gain with row l × depth + v, or 0 past the last row.
///
/// A letter's vectors are made when a column first has it, so a narrow block pays for few.
pub(crate) struct Profile<'a, T: Lane, W: Lanes<T>> {
    gains: &'a Gains,
    /// What those were raised by. A loss wraps round.
    bonus: T,
    /// Where gains are bytes: for each letter of B, its gains with A's letters, 16 to a table.
    tables: Vec<[u8; 16]>,
    depth: usize,
    /// The rows' letters, in the order of vectors and lanes.
    rows: Vec<Letter>,
    /// For each table of a letter, the rows' indices in it.
    indices: Vec<W::Vector>,
    scratch: Vec<T>,
    /// Where each letter's vectors start.
    starts: Vec<usize>,
    made: Vec<Letter>,
    vectors: Vec<W::Vector>,
}

const PADDING: Letter = Letter(u32::MAX);
const NOT_MADE: usize = usize::MAX;

impl<'a, T: Lane, W: Lanes<T>> Profile<'a, T, W> {
    pub(crate) fn new(gains: &'a Gains, letters: usize) -> Self {
        let (bonus, gains, mut tables) = (T::cut(2 * gains.opening()), gains.raised(), Vec::new());
        if gains.largest() <= 0xff && letters <= SHUFFLED_LETTERS {
            let each = letters.div_ceil(16);
            tables.resize(letters * each, [0; 16]);
            for (a, b) in (0..letters).flat_map(|a| (0..letters).map(move |b| (a, b))) {
                let gain = gains.gain(Letter(a as u32), Letter(b as u32));
                tables[b * each + a / 16][a % 16] = gain as u8;
            }
        }
        Self {
            gains,
            bonus,
            tables,
            depth: 0,
            rows: Vec::new(),
            indices: Vec::new(),
            scratch: Vec::new(),
            starts: vec![NOT_MADE; letters],
            made: Vec::new(),
            vectors: Vec::new(),
        }
    }

    /// The rows in each lane.
    pub(crate) fn depth(&self) -> usize {
        self.depth
    }

    #[inline(always)]
    pub(crate) fn load(&mut self, simd: W, rows: &[Letter]) {
        for letter in self.made.drain(..) {
            self.starts[letter.index()] = NOT_MADE;
        }
        self.vectors.clear();
        self.depth = rows.len().div_ceil(W::LANES);
        self.rows.clear();
        self.rows.resize(self.depth * W::LANES, PADDING);
        self.scratch.resize(self.rows.len(), T::default());
        for (lane, run) in rows.chunks(self.depth).enumerate() {
            for (vector, &letter) in self.rows.chunks_exact_mut(W::LANES).zip(run) {
                vector[lane] = letter;
            }
        }
        self.indices.clear();
        for table in 0..(self.tables.len() / self.starts.len()) as u32 {
            for (index, letter) in self.scratch.iter_mut().zip(&self.rows) {
                *index = T::cut(if letter.0 / 16 == table { letter.0 % 16 } else { 0x80 }.into());
            }
            for indices in self.scratch.chunks_exact(W::LANES) {
                self.indices.push(simd.load(indices));
            }
        }
    }

    /// The vectors of `letter`.
    #[inline(always)]
    pub(crate) fn of(&mut self, simd: W, letter: Letter) -> &[W::Vector] {
        if self.starts[letter.index()] == NOT_MADE {
            self.make(simd, letter);
        }
        &self.vectors[self.starts[letter.index()]..][..self.depth]
    }

    #[cold]
    #[inline(never)]
    fn make(&mut self, simd: W, b: Letter) {
        let start = self.vectors.len();
        self.starts[b.index()] = start;
        self.made.push(b);
        simd.enter(
            #[inline(always)]
            || {
                self.vectors.resize(start + self.depth, simd.splat(T::default()));
                let vectors = &mut self.vectors[start..];
                if self.tables.is_empty() {
                    for (gain, &a) in self.scratch.iter_mut().zip(&self.rows) {
                        *gain = T::cut(if a == PADDING { 0 } else { self.gains.gain(a, b) });
                    }
                    for (vector, gains) in vectors.iter_mut().zip(self.scratch.chunks(W::LANES)) {
                        *vector = simd.load(gains);
                    }
                } else {
                    let tables = &self.tables[b.index() * self.starts.len().div_ceil(16)..];
                    for (&table, indices) in tables.iter().zip(self.indices.chunks(self.depth)) {
                        for (vector, &indices) in vectors.iter_mut().zip(indices) {
                            *vector = simd.or(*vector, simd.look_up(&table, indices));
                        }
                    }
                }
                for vector in vectors {
                    *vector = simd.sub(*vector, simd.splat(self.bonus));
                }
            },
        );
    }
}
