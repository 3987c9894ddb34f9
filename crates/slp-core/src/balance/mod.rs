//! Rebalancing in linear size (Ganardi, Jeż and Lohrey).
//!
//! An edge is heavy if parent and child agree in ⌊log₂ length⌋ and in ⌊log₂ occurrences⌋. Heavy
//! edges form disjoint paths, and a walk from the root takes at most 2 log₂ N other edges. A
//! variable on a path is the path's bottom, with some of what hangs off the path on either side.
//! Those flanks are rebuilt so that a part of length w lies O(1 + log(W / w)) deep in a flank of
//! length W. Along a walk the logarithms telescope.
//!
//! The recursive calls here each halve a length, so they nest at most 65 deep.

mod flank;
mod rebuilt;

use bitvec::bitvec;
use bitvec::vec::BitVec;

use crate::budget::{Footprint, Watch};
use crate::{Error, Rule, Slp, VarId};
use flank::Flank;
use rebuilt::Rebuilt;

/// The most bytes in the lists of a path, while they double, for each part that hangs off it and
/// for each entry on it.
const PART_BYTES: u64 = 20;
const ENTRY_BYTES: u64 = 128;

impl Slp {
    /// A grammar for the same string, of depth O(log N), in O(n log n) time at worst for n rules.
    ///
    /// It has at most 5n rules. Its depth is at most 17 ⌈log₂ N⌉, and never more than this
    /// grammar's. A grammar no deeper than 2 ⌈log₂ N⌉ is returned as it is.
    ///
    /// ```
    /// use slp_core::{Alphabet, Builder, Symbol};
    ///
    /// let mut builder = Builder::new();
    /// let mut chain = None;
    /// for symbol in 0..1000 {
    ///     let last = builder.terminal(Symbol(symbol));
    ///     chain = builder.join(chain, Some(last))?;
    /// }
    /// let deep = builder.finish(chain, Alphabet::ids());
    /// let shallow = deep.balanced()?;
    /// assert!(deep.depth() == 999 && shallow.depth() <= 20);
    /// assert!(shallow.symbols().eq(deep.symbols()));
    /// # Ok::<(), slp_core::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::TooManyRules`] if the new grammar passes the limit.
    pub fn balanced(&self) -> Result<Self, Error> {
        Watch::unheard(|watch| watch.balance(self))
    }
}

impl Watch<'_> {
    /// [`Slp::balanced`].
    pub fn balance(&mut self, slp: &Slp) -> Result<Slp, Error> {
        if slp.depth() <= 2 * ceil_log2(slp.len().max(1)) as usize {
            return Ok(slp.clone());
        }
        // A level and two bits for each rule; and first its occurrences, then a top being sorted.
        let rules = slp.rule_count() as u64;
        self.tell(10 * rules)?;
        let paths = Paths::new(slp, self)?;
        let tops = paths.tops(self)?;
        let mut builder = Rebuilt::new(slp.rule_count(), self.beside(6 * rules + tops.held()))?;
        let mut images = vec![VarId(0); slp.rule_count()];
        for top in tops {
            paths.rebuild(top, &mut images, &mut builder)?;
        }
        let balanced = builder.finish(images.pop(), slp.alphabet().clone())?;
        Ok(if balanced.depth() < slp.depth() { balanced } else { slp.clone() })
    }
}

struct Paths<'a> {
    slp: &'a Slp,
    /// ⌊log₂ length⌋ - ⌊log₂ occurrences⌋, which stays along a heavy edge and falls along others.
    levels: Vec<i8>,
    /// The variables that have a heavy parent.
    continues: BitVec,
    /// The root, and the variables that have a parent off their path. Only these need an image.
    entries: BitVec,
}

impl<'a> Paths<'a> {
    fn new(slp: &'a Slp, watch: &mut Watch<'_>) -> Result<Self, Error> {
        let count = slp.rule_count();
        let mut occurrences = vec![0_u64; count];
        occurrences[count - 1] = 1;
        let mut levels = vec![0; count];
        for variable in slp.variables().rev() {
            watch.step(variable.index())?;
            let own = occurrences[variable.index()];
            levels[variable.index()] = slp.len_of(variable).ilog2() as i8 - own.ilog2() as i8;
            if let Rule::Pair(left, right) = slp.rule(variable) {
                occurrences[left.index()] += own;
                occurrences[right.index()] += own;
            }
        }

        let (mut continues, mut entries) = (bitvec![0; count], bitvec![0; count]);
        entries.set(count - 1, true);
        for variable in slp.variables() {
            watch.step(variable.index())?;
            if let Rule::Pair(left, right) = slp.rule(variable) {
                for child in [left.index(), right.index()] {
                    let heavy = levels[child] == levels[variable.index()];
                    if heavy { &mut continues } else { &mut entries }.set(child, true);
                }
            }
        }
        Ok(Self { slp, levels, continues, entries })
    }

    /// The top of each path, after those of the paths that hang off it.
    fn tops(&self, watch: &mut Watch<'_>) -> Result<Vec<VarId>, Error> {
        let mut tops = Vec::with_capacity(self.continues.count_zeros());
        for top in self.slp.variables().filter(|top| !self.continues[top.index()]) {
            watch.step(tops.len())?;
            tops.push(top);
        }
        tops.sort_by_key(|top| self.levels[top.index()]);
        Ok(tops)
    }

    /// Gives an image to each entry on the path from `top`.
    fn rebuild(
        &self,
        top: VarId,
        images: &mut [VarId],
        builder: &mut Rebuilt<'_>,
    ) -> Result<(), Error> {
        let on_path = |child: VarId| self.levels[child.index()] == self.levels[top.index()];
        let (mut lefts, mut rights, mut entries) = (Vec::new(), Vec::new(), Vec::new());
        let mut variable = top;
        let bottom = loop {
            let parts = (lefts.len() + rights.len()) as u64;
            builder.allow(PART_BYTES * (parts + 1) + ENTRY_BYTES * (entries.len() as u64 + 1))?;
            if self.entries[variable.index()] {
                entries.push((variable, lefts.len(), rights.len()));
            }
            match self.slp.rule(variable) {
                Rule::Terminal(symbol) => break builder.terminal(symbol)?,
                Rule::Pair(left, right) if on_path(left) => {
                    rights.push(images[right.index()]);
                    variable = left;
                }
                Rule::Pair(left, right) if on_path(right) => {
                    lefts.push(images[left.index()]);
                    variable = right;
                }
                Rule::Pair(left, right) => {
                    break builder.pair(images[left.index()], images[right.index()])?;
                }
            }
        };

        let before = Flank { builder, on_left: true }
            .tails_from(&lefts, entries.iter().map(|entry| entry.1))?;
        let after = Flank { builder, on_left: false }
            .tails_from(&rights, entries.iter().map(|entry| entry.2))?;
        for (((entry, ..), before), after) in entries.into_iter().zip(before).zip(after) {
            let image = before.map_or(Ok(bottom), |before| builder.pair(before, bottom))?;
            images[entry.index()] = after.map_or(Ok(image), |after| builder.pair(image, after))?;
        }
        Ok(())
    }
}

fn ceil_log2(len: u64) -> u32 {
    len.next_power_of_two().ilog2()
}
