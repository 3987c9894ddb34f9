//! Rytter's AVL grammars: the heights of a rule's two halves differ by at most 1.
//!
//! Joining two variables adds rules in proportion to the difference of their heights, and cutting
//! out a substring is a series of joins whose costs telescope to O(log N). Calls nest no deeper
//! than a variable is high, which is at most 90 for 2^63 symbols.

use std::ops::Range;

use slp_core::budget::{Footprint, Watch};
use slp_core::{Alphabet, Builder, Error, Rule, Slp, Symbol, VarId};

/// A string that grows at its end.
#[derive(Clone, Debug, Default)]
pub(crate) struct AvlString {
    builder: Builder,
    heights: Vec<u8>,
    /// The string, as trees of falling height. One tree would have its spine rebuilt at each push.
    trees: Vec<VarId>,
    len: u64,
}

impl AvlString {
    pub(crate) fn len(&self) -> u64 {
        self.len
    }

    pub(crate) fn push_symbol(&mut self, symbol: Symbol) -> Result<(), Error> {
        let terminal = self.builder.terminal(symbol);
        self.note_height(terminal, 0);
        self.push(terminal)
    }

    /// Appends `len` symbols read from `start` on, which lies inside the string.
    pub(crate) fn push_copy(&mut self, start: u64, len: u64) -> Result<(), Error> {
        let period = len.min(self.len - start);
        let Some(mut copy) = self.substring(start..start + period)? else { return Ok(()) };
        // A copy that overlaps itself is periodic, so it continues with its own prefix.
        while self.builder.len_of(copy) < len {
            let done = self.builder.len_of(copy);
            let more = self.cut(copy, 0..done.min(len - done))?;
            copy = self.join(copy, more)?;
        }
        self.push(copy)
    }

    pub(crate) fn finish(
        mut self,
        alphabet: Alphabet,
        watch: &mut Watch<'_>,
    ) -> Result<Slp, Error> {
        let root = self.substring(0..self.len)?;
        drop(self.heights);
        watch.finish(self.builder, root, alphabet)
    }

    /// The most rules that a push or the finish adds to a string that ends up `len` long.
    ///
    /// A push is at most seven series of joins. In each, the number of joins and the sum of their
    /// differences in height are within 1.45 log₂ `len` and twice that, and each costs three rules.
    pub(crate) fn rules_a_push(len: usize) -> usize {
        96 * (len.max(1).ilog2() as usize + 1)
    }

    pub(crate) fn rule_count(&self) -> usize {
        self.heights.len()
    }

    /// Makes room for `rules` more rules, and tells what is held until they are made.
    pub(crate) fn make_room(&mut self, rules: usize, watch: &mut Watch<'_>) -> Result<(), Error> {
        self.builder.make_room(rules, self.heights.peak(rules), watch)
    }

    fn push(&mut self, mut tree: VarId) -> Result<(), Error> {
        let len = self.builder.len_of(tree);
        while let Some(mut lower) = self.pop_up_to(self.height(tree)) {
            // The low trees are joined to each other first, so that the costs telescope.
            while let Some(before) = self.pop_up_to(self.height(tree)) {
                lower = self.join(before, lower)?;
            }
            tree = self.join(lower, tree)?;
        }
        self.trees.push(tree);
        self.len += len;
        Ok(())
    }

    fn pop_up_to(&mut self, height: u8) -> Option<VarId> {
        self.trees.pop_if(|last| self.heights[last.index()] <= height)
    }

    fn substring(&mut self, range: Range<u64>) -> Result<Option<VarId>, Error> {
        let (mut tail, mut end) = (None, self.len);
        for index in (0..self.trees.len()).rev() {
            let tree = self.trees[index];
            let start = end - self.builder.len_of(tree);
            let (from, to) = (range.start.max(start), range.end.min(end));
            if from < to {
                let part = self.cut(tree, from - start..to - start)?;
                tail = Some(tail.map_or(Ok(part), |tail| self.join(part, tail))?);
            }
            end = start;
        }
        Ok(tail)
    }

    /// The variable for a non-empty `range` of `tree`'s string.
    fn cut(&mut self, tree: VarId, Range { start, end }: Range<u64>) -> Result<VarId, Error> {
        if end - start == self.builder.len_of(tree) {
            return Ok(tree);
        }
        let (left, right) = self.halves(tree);
        let middle = self.builder.len_of(left);
        if end <= middle {
            self.cut(left, start..end)
        } else if start >= middle {
            self.cut(right, start - middle..end - middle)
        } else {
            let suffix = self.cut(left, start..middle)?;
            let prefix = self.cut(right, 0..end - middle)?;
            self.join(suffix, prefix)
        }
    }

    fn join(&mut self, left: VarId, right: VarId) -> Result<VarId, Error> {
        if self.height(left) > self.height(right) + 1 {
            let (outer, inner) = self.halves(left);
            let joined = self.join(inner, right)?;
            self.rotate(outer, joined)
        } else if self.height(right) > self.height(left) + 1 {
            let (inner, outer) = self.halves(right);
            let joined = self.join(left, inner)?;
            self.rotate(joined, outer)
        } else {
            self.pair(left, right)
        }
    }

    /// Joins two trees whose heights differ by at most 2.
    fn rotate(&mut self, left: VarId, right: VarId) -> Result<VarId, Error> {
        let (left, right) = if self.height(left) > self.height(right) + 1 {
            let (outer, inner) = self.halves(left);
            if self.height(outer) >= self.height(inner) {
                (outer, self.pair(inner, right)?)
            } else {
                let (first, second) = self.halves(inner);
                (self.pair(outer, first)?, self.pair(second, right)?)
            }
        } else if self.height(right) > self.height(left) + 1 {
            let (inner, outer) = self.halves(right);
            if self.height(outer) >= self.height(inner) {
                (self.pair(left, inner)?, outer)
            } else {
                let (first, second) = self.halves(inner);
                (self.pair(left, first)?, self.pair(second, outer)?)
            }
        } else {
            (left, right)
        };
        self.pair(left, right)
    }

    fn pair(&mut self, left: VarId, right: VarId) -> Result<VarId, Error> {
        let variable = self.builder.pair(left, right)?;
        self.note_height(variable, 1 + self.height(left).max(self.height(right)));
        Ok(variable)
    }

    fn note_height(&mut self, variable: VarId, height: u8) {
        if variable.index() == self.heights.len() {
            self.heights.push(height);
        }
    }

    fn height(&self, variable: VarId) -> u8 {
        self.heights[variable.index()]
    }

    fn halves(&self, variable: VarId) -> (VarId, VarId) {
        match self.builder.rule(variable) {
            Rule::Pair(left, right) => (left, right),
            Rule::Terminal(_) => unreachable!("only a tree of two or more symbols is opened"),
        }
    }
}
