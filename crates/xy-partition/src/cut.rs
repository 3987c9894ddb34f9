//! Where the parse tree is cut, and the walk along that cut.

use std::iter::FusedIterator;

use slp_core::{Rule, Slp, VarId};

use crate::Method;

/// Decides whether a variable reached from the root is a piece, or is split further.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Cut {
    pub(crate) x: u64,
    pub(crate) method: Method,
}

impl Cut {
    /// The two halves of `variable`, or `None` if it is a piece.
    #[inline]
    pub(crate) fn split(self, slp: &Slp, variable: VarId) -> Option<(VarId, VarId)> {
        let Rule::Pair(left, right) = slp.rule(variable) else { return None };
        let too_long = match self.method {
            Method::KeyVertices => slp.len_of(left).max(slp.len_of(right)) > self.x,
            Method::Joined => slp.len_of(variable) > self.x.saturating_mul(2),
        };
        too_long.then_some((left, right))
    }
}

/// Streams the pieces from left to right. See [`Partition::pieces`](crate::Partition::pieces).
#[derive(Clone, Debug)]
pub struct Pieces<'a> {
    slp: &'a Slp,
    cut: Cut,
    /// The variables that spell what is still to come, the first on top.
    pending: Vec<VarId>,
    remaining: u64,
}

impl<'a> Pieces<'a> {
    pub(crate) fn new(slp: &'a Slp, cut: Cut, count: u64) -> Self {
        Self { slp, cut, pending: Vec::from_iter(slp.root()), remaining: count }
    }
}

impl Iterator for Pieces<'_> {
    type Item = VarId;

    fn next(&mut self) -> Option<VarId> {
        let mut variable = self.pending.pop()?;
        while let Some((left, right)) = self.cut.split(self.slp, variable) {
            self.pending.push(right);
            variable = left;
        }
        self.remaining -= 1;
        Some(variable)
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        let exact = usize::try_from(self.remaining).ok();
        (exact.unwrap_or(usize::MAX), exact)
    }
}

impl FusedIterator for Pieces<'_> {}
