//! Thins the hits of one pattern in one text to one for each occurrence, as they come.

use std::cmp::Ordering;
use std::ops::ControlFlow;

use super::query::Hit;

pub(super) struct Sites {
    is_score: bool,
    /// The pattern's length.
    pub(super) len: u64,
    /// The hits that are not settled, by their ends. Their starts never fall.
    pending: Vec<Hit>,
    best: usize,
}

/// An empty hit stands for the symbol after it.
fn reach(hit: &Hit) -> u64 {
    hit.end.max(hit.start + 1)
}

impl Sites {
    pub(super) fn new(is_score: bool) -> Self {
        Self { is_score, len: 0, pending: Vec::new(), best: 0 }
    }

    /// Whether `hit` is of another text or pattern than those before it, which must be flushed first.
    pub(super) fn is_new(&self, hit: &Hit) -> bool {
        self.pending.last().is_none_or(|last| {
            (last.text, last.pattern, last.is_reverse) != (hit.text, hit.pattern, hit.is_reverse)
        })
    }

    pub(super) fn push(
        &mut self,
        hit: Hit,
        emit: &mut dyn FnMut(Hit) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        // No later hit overlaps the best one, so it is a site, whatever comes.
        while self.pending.get(self.best).is_some_and(|best| reach(best) <= hit.start) {
            self.settle_best(emit)?;
        }
        if self.pending.get(self.best).is_none_or(|best| self.compare(&hit, best).is_lt()) {
            self.best = self.pending.len();
        }
        self.pending.push(hit);
        ControlFlow::Continue(())
    }

    pub(super) fn flush(
        &mut self,
        emit: &mut dyn FnMut(Hit) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        while !self.pending.is_empty() {
            self.settle_best(emit)?;
        }
        ControlFlow::Continue(())
    }

    /// Emits the sites up to the best hit, and keeps the hits that lie wholly after it.
    fn settle_best(&mut self, emit: &mut dyn FnMut(Hit) -> ControlFlow<()>) -> ControlFlow<()> {
        let best = self.pending[self.best];
        let mut before = Vec::from_iter(
            self.pending[..self.best].iter().copied().filter(|hit| reach(hit) <= best.start),
        );
        self.pending.retain(|hit| hit.start >= reach(&best));
        self.best = (0..self.pending.len())
            .min_by(|&x, &y| self.compare(&self.pending[x], &self.pending[y]))
            .unwrap_or(0);
        before.sort_by(|x, y| self.compare(x, y));
        let mut sites: Vec<Hit> = Vec::new();
        for hit in before {
            if sites.iter().all(|site| reach(site) <= hit.start || reach(&hit) <= site.start) {
                sites.push(hit);
            }
        }
        sites.sort_by_key(|site| site.end);
        sites.into_iter().chain([best]).try_for_each(emit)
    }

    /// The better is less.
    fn compare(&self, x: &Hit, y: &Hit) -> Ordering {
        let by_value = x.value.partial_cmp(&y.value).unwrap_or(Ordering::Equal);
        let misfit = |hit: &Hit| (hit.end - hit.start).abs_diff(self.len);
        if self.is_score { by_value.reverse() } else { by_value }.then(misfit(x).cmp(&misfit(y)))
    }
}
