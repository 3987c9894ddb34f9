//! Local scores of one string against many, with one of those in each 8-bit lane (Rognes, 2011).

use std::ops::Range;

use dist_tables::Letter;
use dist_tables::isa::Isa;

use crate::simd::{Lanes, MOST_LANES, with_lanes};
use crate::tiles::{Advance, Stopped};

/// Letters of the shared string that go down the rows together, to hide the latency of a gap.
const COLUMNS: usize = 4;

/// Ends are told to within so many letters of the shared string.
const BLOCK: usize = 64;

/// A profile takes a look-up for every 16 letters.
const MOST_LETTERS: usize = 64;

/// The best local alignments of one pair.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct LocalBest {
    /// Their score, unless that is too high for a lane.
    pub score: Option<u8>,
    /// Letters of the shared string, among which is the last letter of each.
    pub last_letters: Range<usize>,
}

/// Scores and affine gaps that fit a byte.
pub struct LocalLanes {
    isa: Isa,
    /// For each letter of the shared string, its scores less the lowest, 16 to a table.
    tables: Vec<[u8; 16]>,
    letters: usize,
    lowest: u8,
    /// What a gap costs for each letter, and to open.
    gap: u8,
    opening: u8,
    /// What a lane holds for a score of 0. Nothing wraps round below it.
    zero: u8,
    /// From this on, the next pair might wrap round.
    full: u8,
}

impl LocalLanes {
    /// What it is, for reports.
    pub const NAME: &str = "local scores, with a string in each lane";

    /// `score` takes a letter of a lane's string, and one of the shared string. `None` if they leave too little of a byte.
    pub fn new(
        letters: usize,
        score: impl Fn(Letter, Letter) -> i64,
        [gap, opening]: [i64; 2],
        isa: Isa,
    ) -> Option<Self> {
        let all = || (0..letters as u32).map(Letter);
        let scores = Vec::from_iter(
            all()
                .filter(|_| letters <= MOST_LETTERS)
                .flat_map(|shared| all().map(move |own| (own, shared)))
                .map(|(own, shared)| score(own, shared)),
        );
        let (lowest, highest) = (*scores.iter().min()?.min(&-1), *scores.iter().max()?.max(&0));
        let zero = opening.saturating_add(2 * gap).max(-lowest);
        if zero.saturating_add(highest) > 128 {
            return None;
        }
        let table = |scores: &[i64]| {
            std::array::from_fn(|at| scores.get(at).map_or(0, |score| (score - lowest) as u8))
        };
        let tables = scores.chunks(letters).flat_map(|row| row.chunks(16).map(table)).collect();
        let [lowest, gap, opening, zero, full] =
            [lowest, gap, opening, zero, 256 - highest.max(1)].map(|value| value as u8);
        Some(Self { isa, tables, letters, lowest, gap, opening, zero, full })
    }

    /// The most strings in a group.
    pub fn lanes(&self) -> usize {
        fn lanes<W: Lanes<u8>>(_: W) -> usize {
            W::LANES
        }
        with_lanes!(self.isa, |simd| lanes(simd.0))
    }

    /// The memory for a group whose longest string has so many letters.
    pub fn bytes(&self, longest: usize) -> usize {
        (self.letters + 4) * longest * self.lanes()
    }

    /// The best of each string of `group` against each of `shared`, by shared string and then by lane.
    pub fn best(
        &self,
        group: &[&[Letter]],
        shared: &[&[Letter]],
        advance: Advance<'_>,
    ) -> Result<Vec<LocalBest>, Stopped> {
        with_lanes!(self.isa, |simd| Lanes::<u8>::enter(
            simd.0,
            #[inline(always)]
            || self.best_with(simd.0, group, shared, advance)
        ))
    }

    #[inline(always)]
    fn best_with<W: Lanes<u8>>(
        &self,
        simd: W,
        group: &[&[Letter]],
        shared: &[&[Letter]],
        advance: Advance<'_>,
    ) -> Result<Vec<LocalBest>, Stopped> {
        let rows = group.iter().map(|string| string.len()).max().unwrap_or(0);
        let (profile, zero) = (self.profile(simd, group, rows), simd.splat(self.zero));
        let (mut found, mut cells) = (Vec::with_capacity(group.len() * shared.len()), Vec::new());
        for string in shared {
            cells.clear();
            cells.resize(rows, [zero; 2]);
            let (mut best, mut spans) = ([self.zero; MOST_LANES], [[0; 2]; MOST_LANES]);
            for (number, block) in string.chunks(BLOCK).enumerate() {
                let mut most = zero;
                for letters in block.chunks(COLUMNS) {
                    let mut scores = [&profile[self.letters * rows..]; COLUMNS];
                    for (scores, letter) in scores.iter_mut().zip(letters) {
                        *scores = &profile[letter.index() * rows..];
                    }
                    most = self.cross(simd, scores, &mut cells, most);
                }
                let mut here = [0; MOST_LANES];
                simd.store(most, &mut here);
                for ((best, span), &here) in
                    best.iter_mut().zip(&mut spans).zip(&here[..group.len()])
                {
                    span[0] = if here > *best { number } else { span[0] };
                    span[1] = if here >= *best { number + 1 } else { span[1] };
                    *best = here.max(*best);
                }
                if number % 64 == 63 {
                    advance(0)?;
                }
            }
            found.extend(best.iter().zip(spans).take(group.len()).map(|(&best, [first, last])| {
                LocalBest {
                    score: (best < self.full).then_some(best - self.zero),
                    last_letters: first * BLOCK..string.len().min(last * BLOCK),
                }
            }));
            advance(0)?;
        }
        Ok(found)
    }

    /// For each letter of the shared string, and for one that pads it, the scores of each row. A row past the end
    /// of its string has the lowest.
    #[inline(always)]
    fn profile<W: Lanes<u8>>(&self, simd: W, group: &[&[Letter]], rows: usize) -> Vec<W::Vector> {
        let (mut letters, each) = (vec![u8::MAX; rows * W::LANES], self.letters.div_ceil(16));
        for (lane, string) in group.iter().enumerate() {
            for (row, letter) in letters.chunks_exact_mut(W::LANES).zip(*string) {
                row[lane] = letter.0 as u8;
            }
        }
        let mut profile = vec![simd.splat(self.lowest); (self.letters + 1) * rows];
        for (row, letters) in letters.chunks_exact(W::LANES).enumerate() {
            let letters = simd.load(letters);
            let [high, low] =
                [simd.and(letters, simd.splat(0xf0)), simd.and(letters, simd.splat(0x0f))];
            for table in 0..each {
                let indices =
                    simd.if_equal(high, simd.splat(16 * table as u8), low, simd.splat(0x80));
                for letter in 0..self.letters {
                    let scores = &mut profile[letter * rows + row];
                    *scores = simd
                        .add(*scores, simd.look_up(&self.tables[letter * each + table], indices));
                }
            }
        }
        profile
    }

    /// Crosses some columns. Each row has its best score, and what a gap along it brings to the next column.
    #[inline(always)]
    fn cross<W: Lanes<u8>>(
        &self,
        simd: W,
        [first, second, third, fourth]: [&[W::Vector]; COLUMNS],
        cells: &mut [[W::Vector; 2]],
        mut most: W::Vector,
    ) -> W::Vector {
        let (zero, gap, opened) =
            (simd.splat(self.zero), simd.splat(self.gap), simd.splat(self.gap + self.opening));
        let (mut diagonals, mut downs) = ([zero; COLUMNS], [zero; COLUMNS]);
        let rows = first.iter().zip(second).zip(third.iter().zip(fourth));
        for (cell, ((&first, &second), (&third, &fourth))) in cells.iter_mut().zip(rows) {
            let ([mut best, mut along], scores) = (*cell, [first, second, third, fourth]);
            for column in 0..COLUMNS {
                let paired =
                    simd.add(std::mem::replace(&mut diagonals[column], best), scores[column]);
                best = simd.max(simd.max(simd.max(paired, zero), downs[column]), along);
                most = simd.max(most, best);
                let opened = simd.sub(best, opened);
                along = simd.max(simd.sub(along, gap), opened);
                downs[column] = simd.max(simd.sub(downs[column], gap), opened);
            }
            *cell = [best, along];
        }
        most
    }
}
