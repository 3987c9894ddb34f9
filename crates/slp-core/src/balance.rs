//! Rebalancing in linear size (Ganardi, Jeż and Lohrey).
//!
//! An edge is heavy if parent and child agree in ⌊log₂ length⌋ and in ⌊log₂ occurrences⌋. Heavy
//! edges form disjoint paths, and a walk from the root takes at most 2 log₂ N other edges. A
//! variable on a path is the path's bottom, with some of what hangs off the path on either side.
//! Those flanks are rebuilt so that a part of length w lies O(1 + log(W / w)) deep in a flank of
//! length W. Along a walk the logarithms telescope.
//!
//! The recursive calls here each halve a length, so they nest at most 65 deep.

use bitvec::bitvec;
use bitvec::vec::BitVec;

use crate::{Builder, Error, Rule, Slp, VarId};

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
        if self.depth() <= 2 * ceil_log2(self.len().max(1)) as usize {
            return Ok(self.clone());
        }
        let paths = Paths::new(self);
        let mut builder = Builder::with_capacity(self.rule_count());
        let mut images = vec![VarId(0); self.rule_count()];
        for top in paths.tops() {
            paths.rebuild(top, &mut images, &mut builder)?;
        }
        let balanced = builder.finish(images.pop(), self.alphabet().clone());
        Ok(if balanced.depth() < self.depth() { balanced } else { self.clone() })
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
    fn new(slp: &'a Slp) -> Self {
        let count = slp.rule_count();
        let mut occurrences = vec![0_u64; count];
        occurrences[count - 1] = 1;
        let mut levels = vec![0; count];
        for variable in slp.variables().rev() {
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
            if let Rule::Pair(left, right) = slp.rule(variable) {
                for child in [left.index(), right.index()] {
                    let heavy = levels[child] == levels[variable.index()];
                    if heavy { &mut continues } else { &mut entries }.set(child, true);
                }
            }
        }
        Self { slp, levels, continues, entries }
    }

    /// The top of each path, after those of the paths that hang off it.
    fn tops(&self) -> Vec<VarId> {
        let mut tops: Vec<_> =
            self.slp.variables().filter(|top| !self.continues[top.index()]).collect();
        tops.sort_by_key(|top| self.levels[top.index()]);
        tops
    }

    /// Gives an image to each entry on the path from `top`.
    fn rebuild(
        &self,
        top: VarId,
        images: &mut [VarId],
        builder: &mut Builder,
    ) -> Result<(), Error> {
        let on_path = |child: VarId| self.levels[child.index()] == self.levels[top.index()];
        let (mut lefts, mut rights, mut entries) = (Vec::new(), Vec::new(), Vec::new());
        let mut variable = top;
        let bottom = loop {
            if self.entries[variable.index()] {
                entries.push((variable, lefts.len(), rights.len()));
            }
            match self.slp.rule(variable) {
                Rule::Terminal(symbol) => break builder.terminal(symbol),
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

/// Joins the parts that hang off one side of a path. They are listed from the outside in.
struct Flank<'a> {
    builder: &'a mut Builder,
    on_left: bool,
}

impl Flank<'_> {
    /// A variable for `parts[start..]`, for each of the ascending `starts`.
    fn tails_from(
        &mut self,
        parts: &[VarId],
        starts: impl Iterator<Item = usize> + Clone,
    ) -> Result<Vec<Option<VarId>>, Error> {
        let mut cuts: Vec<usize> = starts.clone().chain([parts.len()]).collect();
        cuts.dedup();
        let groups = cuts.windows(2).map(|cut| self.tree(&parts[cut[0]..cut[1]]));
        let mut tails = groups.collect::<Result<Vec<_>, _>>()?;
        self.make_tails(&mut tails)?;
        Ok(starts
            .map(|start| tails.get(cuts.partition_point(|&cut| cut < start)).copied())
            .collect())
    }

    /// Replaces each of k parts by a variable for it and all that follow, in at most 3k rules.
    fn make_tails(&mut self, parts: &mut [VarId]) -> Result<(), Error> {
        if parts.len() < 2 {
            return Ok(());
        }
        // What lies before the pivot, and what lies after it, each fit in `half`.
        let total: u64 = parts.iter().map(|&part| self.builder.len_of(part)).sum();
        let half = total.next_power_of_two() / 2;
        let (mut pivot, mut len) = (parts.len(), 0);
        while len <= half {
            pivot -= 1;
            len += self.builder.len_of(parts[pivot]);
        }
        let (outer, inner) = parts.split_at_mut(pivot);
        self.make_tails(&mut inner[1..])?;
        if let [pivot, rest, ..] = inner {
            *pivot = self.pair(*pivot, *rest)?;
        }

        // Every tail of the outer parts costs a rule, so pairing them up keeps the total linear.
        let couples = outer.rchunks(2).rev().map(|couple| self.tree(couple));
        let mut couples = couples.collect::<Result<Vec<_>, _>>()?;
        self.make_tails(&mut couples)?;
        let mut following = inner[0];
        for (couple, &tail) in outer.rchunks_mut(2).zip(couples.iter().rev()) {
            if let [_, second] = couple {
                *second = self.pair(*second, following)?;
            }
            following = self.pair(tail, inner[0])?;
            couple[0] = following;
        }
        Ok(())
    }

    /// One or more `parts` under a tree in which long parts lie high.
    fn tree(&mut self, parts: &[VarId]) -> Result<VarId, Error> {
        match *parts {
            [only] => return Ok(only),
            [outer, inner] => return self.pair(outer, inner),
            _ => {}
        }
        let mut end = 0;
        let doubled_middle = |&part: &VarId| {
            let start = end;
            end += self.builder.len_of(part);
            start + end
        };
        let middles: Vec<u64> = parts.iter().map(doubled_middle).collect();
        self.trie(parts, &middles)
    }

    /// Splits `parts` at the highest bit in which their ascending `keys` differ.
    fn trie(&mut self, parts: &[VarId], keys: &[u64]) -> Result<VarId, Error> {
        let Some(bit) = (keys[0] ^ keys[keys.len() - 1]).checked_ilog2() else {
            return Ok(parts[0]);
        };
        let split = keys.partition_point(|key| key >> bit & 1 == 0);
        let outer = self.trie(&parts[..split], &keys[..split])?;
        let inner = self.trie(&parts[split..], &keys[split..])?;
        self.pair(outer, inner)
    }

    fn pair(&mut self, outer: VarId, inner: VarId) -> Result<VarId, Error> {
        if self.on_left { self.builder.pair(outer, inner) } else { self.builder.pair(inner, outer) }
    }
}

fn ceil_log2(len: u64) -> u32 {
    len.next_power_of_two().ilog2()
}
