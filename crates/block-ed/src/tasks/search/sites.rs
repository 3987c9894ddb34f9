//! Thins the hits of one pattern to one for each occurrence, as they come.
//!
//! A hit comes with its last start. Earlier starts of the same weight may fit the pattern's length
//! better. Finding those takes another pass over the occurrence, so it waits until the hit is among
//! the lightest that are left.

use super::model::Cost;
use super::query::{Emit, Found, Halt};
use crate::terms::Error;

/// Given a text's number, a hit and a greater length, lists the earlier starts up to that length
/// which give the hit's weight too.
pub(super) type EarlierStarts<'e, W> =
    dyn FnMut(usize, Found<W>, u64) -> Result<Vec<u64>, Error> + 'e;

struct Candidate<W> {
    hit: Found<W>,
    /// Its other starts, once they have been looked for.
    earlier: Option<Vec<u64>>,
}

pub(super) struct Sites<'a, 'e, W> {
    pattern_len: u64,
    /// The heaviest weight that ties with one.
    tolerated: &'a dyn Fn(W) -> W,
    earlier_starts: &'a mut EarlierStarts<'e, W>,
    emit: &'a mut Emit<'e, W>,
    text: usize,
    /// The hits that are not settled, by their ends. Their starts never fall.
    pending: Vec<Candidate<W>>,
    /// The place of a lightest one. Nothing is settled until no later hit can overlap it.
    lightest: usize,
    /// Where the last site ends. No other may start before that.
    floor: u64,
}

/// Where a hit stops overlapping others. An empty hit stands for the symbol after it.
fn reach<W>(hit: &Found<W>) -> u64 {
    hit.end.max(hit.start + 1)
}

impl<'a, 'e, W: Cost> Sites<'a, 'e, W> {
    pub(super) fn new(
        pattern_len: u64,
        tolerated: &'a dyn Fn(W) -> W,
        earlier_starts: &'a mut EarlierStarts<'e, W>,
        emit: &'a mut Emit<'e, W>,
    ) -> Self {
        Self {
            pattern_len,
            tolerated,
            earlier_starts,
            emit,
            text: 0,
            pending: vec![],
            lightest: 0,
            floor: 0,
        }
    }

    pub(super) fn push(&mut self, text: usize, hit: Found<W>) -> Result<(), Halt> {
        if text != self.text {
            self.settle(u64::MAX)?;
            (self.text, self.floor) = (text, 0);
        }
        // An earlier start is taken only for a length below twice the pattern's.
        self.settle(hit.start.min(hit.end.saturating_sub(2 * self.pattern_len)))?;
        if hit.start >= self.floor {
            let heaviest = (self.tolerated)(hit.weight);
            if self.pending.get(self.lightest).is_none_or(|other| heaviest < other.hit.weight) {
                self.lightest = self.pending.len();
            }
            self.pending.push(Candidate { hit, earlier: None });
        }
        Ok(())
    }

    pub(super) fn finish(mut self) -> Result<(), Halt> {
        self.settle(u64::MAX)
    }

    /// Emits the sites that are certain, given that no later hit starts before `opposite`.
    fn settle(&mut self, opposite: u64) -> Result<(), Halt> {
        while self.pending.get(self.lightest).is_some_and(|own| reach(&own.hit) <= opposite) {
            let site;
            (self.lightest, site) = self.best_of(self.pending.len())?;
            if reach(&self.pending[self.lightest].hit) > opposite {
                break;
            }
            // Each site waits for the best of the hits that lie wholly before it.
            let mut waiting = vec![site];
            while let Some(&site) = waiting.last() {
                match self.pending.partition_point(|own| reach(&own.hit) <= site.start) {
                    0 => {
                        (self.emit)(self.text, site)?;
                        self.floor = reach(&site);
                        self.pending.retain(|own| own.hit.start >= self.floor);
                        waiting.pop();
                    }
                    before => waiting.push(self.best_of(before)?.1),
                }
            }
            self.lightest = self.lightest_of(self.pending.len());
        }
        Ok(())
    }

    /// The place of the first lightest among the first `count` hits.
    fn lightest_of(&self, count: usize) -> usize {
        let weight = |at: usize| self.pending[at].hit.weight;
        let beats = |at: usize, best: usize| (self.tolerated)(weight(at)) < weight(best);
        (0..count).fold(0, |best, at| if beats(at, best) { at } else { best })
    }

    /// The place of the best among the first `count` hits, and that hit with its best start.
    fn best_of(&mut self, count: usize) -> Result<(usize, Found<W>), Error> {
        let first = self.lightest_of(count);
        let mut best = (first, self.pending[first].hit);
        let heaviest = (self.tolerated)(best.1.weight);
        let misfit = |hit: &Found<W>| (hit.end - hit.start).abs_diff(self.pattern_len);
        for (at, Candidate { hit, earlier }) in self.pending[..count].iter_mut().enumerate() {
            if misfit(&best.1) == 0 {
                break;
            } else if hit.weight > heaviest {
                continue;
            }
            if earlier.is_none() && hit.end - hit.start < self.pattern_len && hit.start > self.floor
            {
                let longest = self.pattern_len + misfit(hit) - 1;
                *earlier = Some((self.earlier_starts)(self.text, *hit, longest.min(hit.end))?);
            }
            let starts = std::iter::once(&hit.start).chain(earlier.iter().flatten());
            for &start in starts.filter(|&&start| start >= self.floor) {
                let span = Found { start, ..*hit };
                if misfit(&span) < misfit(&best.1) {
                    best = (at, span);
                }
            }
        }
        Ok(best)
    }
}
