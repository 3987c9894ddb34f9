use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use crate::budget::{Footprint, Watch, table_bytes, table_capacity};
use crate::prune::keep_reachable;
use crate::rule::Node;
use crate::{Alphabet, Error, MAX_LEN, MAX_RULES, Rule, Slp, Symbol, VarId};

/// What a rule takes beside the index.
const BYTES_PER_RULE: u64 = (size_of::<Node>() + size_of::<u32>()) as u64;

/// Makes an [`Slp`] from the bottom up. Asking twice for one rule gives the same variable.
///
/// A rule can name only variables that exist, so there are no cycles. No variable generates the
/// empty string: where it can arise, it is `None`.
///
/// ```
/// use slp_core::{Alphabet, Builder};
///
/// let mut builder = Builder::new();
/// let [a, b] = [b'a', b'b'].map(|byte| builder.terminal(byte.into()));
/// let ab = builder.pair(a, b)?;
/// assert_eq!(builder.concat(&[a, b])?, Some(ab));
///
/// let root = builder.power(ab, 1 << 40)?;
/// let slp = builder.finish(root, Alphabet::bytes());
/// assert_eq!((slp.len(), slp.rule_count()), (1 << 41, 43));
/// # Ok::<(), slp_core::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Builder {
    nodes: Vec<Node>,
    /// For each variable, the first pair of it with an older one or itself, or 0. Most rules are found here, beside
    /// what was made last, and only the others are in `index`. That makes building a third faster.
    first_pairs: Vec<u32>,
    index: HashTable<VarId>,
}

impl Builder {
    /// A builder with no rules.
    pub fn new() -> Self {
        Self::default()
    }

    /// A builder with room for `rules` rules, which saves rehashing them as it grows.
    pub fn with_capacity(rules: usize) -> Self {
        Self {
            nodes: Vec::with_capacity(rules),
            first_pairs: Vec::with_capacity(rules),
            index: HashTable::with_capacity(rules),
        }
    }

    /// The variable that generates `symbol`.
    ///
    /// # Panics
    /// If ids run out, which takes over 2^31 distinct symbols.
    pub fn terminal(&mut self, symbol: Symbol) -> VarId {
        let node = Node::terminal(symbol);
        self.find(node).unwrap_or_else(|| self.push_indexed(node))
    }

    /// The variable that generates `left`'s string, then `right`'s.
    ///
    /// # Errors
    /// If a limit on length or rules is passed, or a variable is not one of this builder's.
    #[inline]
    pub fn pair(&mut self, left: VarId, right: VarId) -> Result<VarId, Error> {
        let len = self.checked_len(left)?.checked_add(self.checked_len(right)?);
        let len = len.filter(|&len| len <= MAX_LEN).ok_or(Error::TooLong)?;
        let node = Node::pair(left, right, len);
        let (newer, is_full) = (left.max(right).index(), self.nodes.len() >= MAX_RULES);
        match self.first_pairs[newer] {
            0 if is_full => Err(Error::TooManyRules),
            0 => {
                self.first_pairs[newer] = self.nodes.len() as u32;
                Ok(self.push(node))
            }
            first if self.nodes[first as usize] == node => Ok(VarId(first)),
            _ => match self.find(node) {
                Some(known) => Ok(known),
                None if is_full => Err(Error::TooManyRules),
                None => Ok(self.push_indexed(node)),
            },
        }
    }

    /// [`pair`](Self::pair), where either side may be the empty string.
    ///
    /// # Errors
    /// As for [`pair`](Self::pair).
    #[inline]
    pub fn join(
        &mut self,
        left: Option<VarId>,
        right: Option<VarId>,
    ) -> Result<Option<VarId>, Error> {
        match (left, right) {
            (Some(left), Some(right)) => self.pair(left, right).map(Some),
            _ => Ok(left.or(right)),
        }
    }

    /// The strings of k `parts` in order, under a tree of height ⌈log₂ k⌉. `None` for no parts.
    ///
    /// # Errors
    /// As for [`pair`](Self::pair).
    pub fn concat(&mut self, parts: &[VarId]) -> Result<Option<VarId>, Error> {
        self.concat_with(parts, |_, _| Ok(()))
    }

    /// [`concat`](Self::concat), which calls `before` with the index of each part.
    fn concat_with(
        &mut self,
        parts: &[VarId],
        mut before: impl FnMut(&mut Self, usize) -> Result<(), Error>,
    ) -> Result<Option<VarId>, Error> {
        // A binary counter: the stack holds one complete tree for each 1 in the count so far.
        let mut trees: Vec<VarId> = Vec::new();
        for (count, &part) in parts.iter().enumerate() {
            before(self, count)?;
            self.checked_len(part)?;
            let carried = trees.len() - count.trailing_ones() as usize;
            let tree =
                trees.drain(carried..).try_rfold(part, |tree, left| self.pair(left, tree))?;
            trees.push(tree);
        }
        trees.into_iter().try_rfold(None, |tail, tree| self.join(Some(tree), tail))
    }

    /// `base`'s string `count` times over, in at most 2 log₂ `count` rules. `None` for 0 times.
    ///
    /// # Errors
    /// As for [`pair`](Self::pair).
    pub fn power(&mut self, base: VarId, count: u64) -> Result<Option<VarId>, Error> {
        self.checked_len(base)?;
        // All powers of one base share its squares.
        let (mut square, mut product, mut bits) = (base, None, count);
        while bits != 0 {
            if bits & 1 == 1 {
                product = self.join(Some(square), product)?;
            }
            bits >>= 1;
            if bits != 0 {
                square = self.pair(square, square)?;
            }
        }
        Ok(product)
    }

    /// The rule of `variable`.
    ///
    /// # Panics
    /// If this builder has no such variable.
    #[inline]
    pub fn rule(&self, variable: VarId) -> Rule {
        self.nodes[variable.index()].rule()
    }

    /// The length of the string that `variable` generates.
    ///
    /// # Panics
    /// If this builder has no such variable.
    #[inline]
    pub fn len_of(&self, variable: VarId) -> u64 {
        self.nodes[variable.index()].len
    }

    /// The grammar of `root`'s string, or of the empty string for `None`.
    ///
    /// Rules that `root` does not reach are dropped and the rest renumbered, so this builder's
    /// ids are not the grammar's.
    ///
    /// # Panics
    /// If this builder has no variable `root`.
    pub fn finish(self, root: Option<VarId>, alphabet: Alphabet) -> Slp {
        Watch::unheard(|watch| watch.finish(self, root, alphabet)).expect("nobody stops it")
    }

    #[inline]
    fn checked_len(&self, variable: VarId) -> Result<u64, Error> {
        let node = self.nodes.get(variable.index()).ok_or(Error::UnknownVariable(variable))?;
        Ok(node.len)
    }

    #[inline]
    fn find(&self, node: Node) -> Option<VarId> {
        self.index.find(hash(node), |known| self.nodes[known.index()] == node).copied()
    }

    #[inline]
    fn push(&mut self, node: Node) -> VarId {
        let variable = VarId(u32::try_from(self.nodes.len()).expect("under 2^32 variables"));
        self.nodes.push(node);
        self.first_pairs.push(0);
        variable
    }

    fn push_indexed(&mut self, node: Node) -> VarId {
        let variable = self.push(node);
        self.index.insert_unique(hash(node), variable, |known| hash(self.nodes[known.index()]));
        variable
    }
}

/// For work under a [`Watch`]. `beside` is the bytes that the work holds apart from the builder.
///
/// ```
/// use slp_core::budget::Watch;
/// use slp_core::{Alphabet, Builder};
///
/// let slp = Watch::unheard(|watch| {
///     let mut builder = Builder::new();
///     builder.make_room(2, 0, watch)?;
///     let parts = ['a', 'b'].map(|letter| builder.terminal(letter.into()));
///     let root = watch.concat(&mut builder, &parts, 0)?;
///     watch.finish(builder, root, Alphabet::chars())
/// })?;
/// assert_eq!(slp.len(), 2);
/// # Ok::<(), slp_core::Error>(())
/// ```
impl Builder {
    /// The number of rules so far.
    #[inline]
    pub fn rule_count(&self) -> usize {
        self.nodes.len()
    }

    /// The heap bytes that it holds.
    pub fn bytes(&self) -> u64 {
        self.nodes.held() + self.first_pairs.held() + self.index.allocation_size() as u64
    }

    /// Makes room for `rules` more rules, and tells what is held then.
    pub fn make_room(
        &mut self,
        rules: usize,
        beside: u64,
        watch: &mut Watch<'_>,
    ) -> Result<(), Error> {
        if self.room() < rules {
            self.grow(rules, beside, watch)?;
        }
        watch.tell(beside + self.bytes())
    }

    /// [`make_room`](Self::make_room) for inner loops, which only ticks while there is room.
    #[inline]
    pub fn keep_room(
        &mut self,
        rules: usize,
        beside: u64,
        watch: &mut Watch<'_>,
    ) -> Result<(), Error> {
        if self.room() < rules { self.make_room(rules, beside, watch) } else { watch.tick() }
    }

    #[inline]
    fn room(&self) -> usize {
        let rules = self.nodes.capacity().min(self.first_pairs.capacity()) - self.nodes.len();
        rules.min(self.index.capacity() - self.index.len())
    }

    /// The index is dropped and made anew, which holds less than moving it and can be stopped.
    /// A builder that was stopped here still works, but may make a rule twice.
    #[cold]
    fn grow(&mut self, rules: usize, beside: u64, watch: &mut Watch<'_>) -> Result<(), Error> {
        let Self { nodes, first_pairs, index } = self;
        let capacity = table_capacity(nodes.len() + rules).max(nodes.capacity());
        let node_bytes = capacity as u64 * BYTES_PER_RULE;
        watch.tell(beside + node_bytes + nodes.held().max(table_bytes::<VarId>(capacity)))?;
        *index = HashTable::new();
        nodes.reserve_exact(capacity - nodes.len());
        first_pairs.reserve_exact(capacity - nodes.len());
        *index = HashTable::with_capacity(capacity);
        for (at, &node) in nodes.iter().enumerate() {
            watch.step(at)?;
            if !matches!(node.rule(), Rule::Pair(left, right) if first_pairs[left.max(right).index()] as usize == at)
            {
                index.insert_unique(hash(node), VarId(at as u32), |known| {
                    hash(nodes[known.index()])
                });
            }
        }
        Ok(())
    }
}

impl Watch<'_> {
    /// [`Builder::with_capacity`].
    pub fn builder(&mut self, rules: usize) -> Result<Builder, Error> {
        self.tell(bytes_with_capacity(rules))?;
        Ok(Builder::with_capacity(rules))
    }

    /// [`Builder::concat`], where the work holds `beside` bytes apart from the builder.
    pub fn concat(
        &mut self,
        builder: &mut Builder,
        parts: &[VarId],
        beside: u64,
    ) -> Result<Option<VarId>, Error> {
        builder.concat_with(parts, |builder, count| match count % Watch::STRIDE {
            // Each part costs a rule, and so does each tree that waits on the stack.
            0 => {
                let rules = Watch::STRIDE.min(parts.len() - count) + count.count_ones() as usize;
                builder.make_room(rules, beside, self)
            }
            _ => Ok(()),
        })
    }

    /// [`Builder::finish`].
    pub fn finish(
        &mut self,
        builder: Builder,
        root: Option<VarId>,
        alphabet: Alphabet,
    ) -> Result<Slp, Error> {
        let Builder { mut nodes, first_pairs, index } = builder;
        drop((first_pairs, index));
        match root {
            Some(root) => keep_reachable(&mut nodes, root, self)?,
            None => nodes.clear(),
        }
        Slp::from_nodes(nodes, alphabet, self)
    }
}

/// The heap bytes of [`Builder::with_capacity`].
pub(crate) fn bytes_with_capacity(rules: usize) -> u64 {
    rules as u64 * BYTES_PER_RULE + table_bytes::<VarId>(rules)
}

#[inline]
fn hash(node: Node) -> u64 {
    // Both operands often rise in step; folding keeps such keys from crowding a few buckets.
    let mixed = FxBuildHasher.hash_one(node.key());
    FxBuildHasher.hash_one(mixed ^ mixed >> 32)
}
