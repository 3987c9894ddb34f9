//! Settles most seaweeds of an application with operations on whole words.
//!
//! Take the seaweeds that end at or after e, and a walk along the boundary that goes up at each of
//! their starts and down at each 1. Those that start before the walk's lowest point all find a 1, and
//! the others use up the 1s past it. That point moves back as e falls, so halving the ends finds it for
//! every *group* of ends. Only seaweeds that start between the two points of their group stay in doubt.
//!
//! ```text
//!   end ^  find a 1         [__]
//!       |              [___]
//!       |         [___]
//!       |  [_____]        find none
//!       +-------------------------> start
//! ```

use std::ops::Range;

use super::planes::{Groups, Planes};
use super::walk::{Stride, lowest};

/// The result of narrowing, and its buffers.
#[derive(Debug, Default)]
pub(super) struct Corridor {
    /// Group i is in doubt from `points[i]` to `points[i + 1]`.
    pub(super) points: Vec<u32>,
    /// By start, the seaweeds that are sure to find a 1, and those that may.
    sure: Vec<u64>,
    hopeful: Vec<u64>,
    walk: Vec<Stride>,
    /// The height before each stride, and the least that it could reach.
    heights: Vec<[i32; 2]>,
}

impl Corridor {
    /// Finds the points, and takes from `ones` those that the sure seaweeds find.
    #[inline(always)]
    pub(super) fn narrow(&mut self, groups: Groups, planes: &Planes, ones: &mut [u64]) {
        let (words, count) = (groups.words(), 1 << groups.levels);
        // While the input opens with 1s, no walk goes up.
        let opening = 64 * ones.iter().take_while(|&&word| word == u64::MAX).count();
        self.points.clear();
        self.points.resize(count, opening as u32);
        self.points.push(groups.seaweeds as u32);
        if groups.levels == 0 {
            return;
        }
        for (seaweeds, word) in [(&mut self.sure, 0), (&mut self.hopeful, u64::MAX)] {
            seaweeds.clear();
            seaweeds.resize(words, word);
        }
        for (level, plane) in planes.0.chunks_exact(words).enumerate() {
            let step = count >> level;
            for first in (0..count).step_by(step) {
                let range = self.points[first] as usize..self.points[first + step] as usize;
                self.points[first + step / 2] = self.halve(range, plane, ones) as u32;
            }
        }
        let mut waiting = 0;
        for (ones, &sure) in ones.iter_mut().zip(&self.sure) {
            *ones = Stride::new(sure, *ones).serve(&mut waiting);
        }
    }

    /// The lowest point in `range` of the walk for the later half of the ends that are in doubt there.
    #[inline(always)]
    fn halve(&mut self, range: Range<usize>, plane: &[u64], ones: &[u64]) -> usize {
        if range.is_empty() {
            return range.start;
        }
        let words = range.start / 64..range.end / 64 + 1;
        let (sure, hopeful) = (&mut self.sure[words.clone()], &mut self.hopeful[words.clone()]);
        let (plane, base) = (&plane[words.clone()], 64 * words.start);
        let later = sure.iter().zip(&*hopeful).zip(plane).map(|((s, h), p)| s | h & p);
        self.walk.clear();
        self.walk.extend(later.zip(&ones[words]).map(|(starts, &ones)| Stride::new(starts, ones)));
        let (from, to) = (range.start - base, range.end - base);
        self.walk[0].keep(!below(from));
        self.walk[to / 64].keep(below(to));
        let point = lowest(&self.walk, &mut self.heights).max(from);

        // Before it, the later half is sure. From it on, the earlier half has no hope.
        within(from..point, |at, bits| sure[at] |= hopeful[at] & plane[at] & bits);
        within(point..to, |at, bits| hopeful[at] &= sure[at] | plane[at] | !bits);
        base + point
    }
}

/// The bits of a word that lie before a position.
#[inline(always)]
fn below(position: usize) -> u64 {
    (1 << (position % 64)) - 1
}

/// Visits the words of a range of positions, each with its bits in that range.
#[inline(always)]
fn within(range: Range<usize>, mut visit: impl FnMut(usize, u64)) {
    let (first, last) = (range.start / 64, range.end / 64);
    if first == last {
        return visit(first, below(range.end) & !below(range.start));
    }
    visit(first, !below(range.start));
    (first + 1..last).for_each(|at| visit(at, u64::MAX));
    visit(last, below(range.end));
}
