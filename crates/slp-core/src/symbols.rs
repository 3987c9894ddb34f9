use std::iter::FusedIterator;
use std::ops::Range;

use crate::rule::Node;
use crate::{Rule, Symbol, VarId};

/// Streams part of a grammar's string. See [`Slp::symbols`](crate::Slp::symbols).
#[derive(Clone, Debug)]
pub struct Symbols<'a> {
    nodes: &'a [Node],
    /// The variables that spell what is still to come, the first on top.
    pending: Vec<VarId>,
    remaining: u64,
}

impl<'a> Symbols<'a> {
    /// `range` lies within the string of `top`.
    pub(crate) fn new(nodes: &'a [Node], top: Option<VarId>, range: Range<u64>) -> Self {
        let mut pending = Vec::new();
        if let Some(mut variable) = top.filter(|_| !range.is_empty()) {
            let mut skip = range.start;
            while let Rule::Pair(left, right) = nodes[variable.index()].rule() {
                let left_len = nodes[left.index()].len;
                if skip < left_len {
                    pending.push(right);
                    variable = left;
                } else {
                    skip -= left_len;
                    variable = right;
                }
            }
            pending.push(variable);
        }
        Self { nodes, pending, remaining: range.end - range.start }
    }
}

impl Iterator for Symbols<'_> {
    type Item = Symbol;

    #[inline]
    fn next(&mut self) -> Option<Symbol> {
        self.remaining = self.remaining.checked_sub(1)?;
        let mut variable = self.pending.pop()?;
        loop {
            match self.nodes[variable.index()].rule() {
                Rule::Terminal(symbol) => return Some(symbol),
                Rule::Pair(left, right) => {
                    self.pending.push(right);
                    variable = left;
                }
            }
        }
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        let exact = usize::try_from(self.remaining).ok();
        (exact.unwrap_or(usize::MAX), exact)
    }
}

impl FusedIterator for Symbols<'_> {}
