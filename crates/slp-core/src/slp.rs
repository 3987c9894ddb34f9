use std::fmt;
use std::ops::{Bound, RangeBounds};
use std::sync::Arc;

use crate::budget::{Footprint, Watch};
use crate::rule::Node;
use crate::{Alphabet, Error, Rule, Symbol, Symbols, VarId};

/// A grammar that generates one string. Made by a [`Builder`](crate::Builder); immutable, and cheap to clone.
///
/// Every rule is reachable from the root, no two rules are equal, and children have smaller ids
/// than their parent. Methods that take a [`VarId`] panic if the grammar has no such variable.
///
/// ```
/// let slp = slp_core::text::read(r#"S -> "ab"^1000000000000 "c""#.as_bytes())?;
/// assert_eq!(slp.get(slp.len() - 1), Some('c'.into()));
/// assert!(slp.slice(1_999_999_999_998..)?.eq("abc".chars().map(Into::into)));
/// assert_eq!(slp.symbol_counts()[0], ('a'.into(), 1_000_000_000_000));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Slp {
    // Not `Arc<[Node]>`, which would copy the builder's rules and so double the peak memory.
    nodes: Arc<Vec<Node>>,
    depth: u32,
    alphabet: Alphabet,
    is_file_copy: bool,
}

impl Slp {
    /// The last of `nodes` is the root, and reaches all the others.
    pub(crate) fn from_nodes(
        mut nodes: Vec<Node>,
        alphabet: Alphabet,
        watch: &mut Watch<'_>,
    ) -> Result<Self, Error> {
        if nodes.len() < nodes.capacity() {
            // An allocator may shrink a block by copying it.
            watch.tell(nodes.held() + size_of_val(&nodes[..]) as u64)?;
            nodes.shrink_to_fit();
        }
        let held = nodes.held();
        Self::from_shared(Arc::new(nodes), alphabet, &mut watch.beside(held))
    }

    pub(crate) fn from_shared(
        nodes: Arc<Vec<Node>>,
        alphabet: Alphabet,
        watch: &mut Watch<'_>,
    ) -> Result<Self, Error> {
        watch.tell(4 * nodes.len() as u64)?;
        let mut depths: Vec<u32> = Vec::with_capacity(nodes.len());
        for node in nodes.iter() {
            watch.step(depths.len())?;
            depths.push(match node.rule() {
                Rule::Terminal(_) => 0,
                Rule::Pair(left, right) => 1 + depths[left.index()].max(depths[right.index()]),
            });
        }
        let depth = depths.pop().unwrap_or(0);
        Ok(Self { nodes, depth, alphabet, is_file_copy: false })
    }

    pub(crate) fn nodes(&self) -> &Arc<Vec<Node>> {
        &self.nodes
    }

    /// The variable that generates the whole string, or `None` if that is empty.
    pub fn root(&self) -> Option<VarId> {
        self.variables().next_back()
    }

    /// The rule of `variable`.
    #[inline]
    pub fn rule(&self, variable: VarId) -> Rule {
        self.nodes[variable.index()].rule()
    }

    /// The length of the string, at most [`MAX_LEN`](crate::MAX_LEN).
    pub fn len(&self) -> u64 {
        self.nodes.last().map_or(0, |root| root.len)
    }

    /// Whether the string is empty.
    pub fn is_empty(&self) -> bool {
        self.nodes.is_empty()
    }

    /// The length of the string that `variable` generates.
    #[inline]
    pub fn len_of(&self, variable: VarId) -> u64 {
        self.nodes[variable.index()].len
    }

    /// The number of rules, terminals included.
    pub fn rule_count(&self) -> usize {
        self.nodes.len()
    }

    /// The heap bytes of the rules, which clones share. The alphabet's dictionary is not counted.
    ///
    /// ```
    /// let slp = slp_core::text::read(r#"S -> "ab"^1000000000000"#.as_bytes())?;
    /// assert!(slp.bytes() < 1000);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn bytes(&self) -> u64 {
        self.nodes.held() + size_of::<([usize; 2], Vec<Node>)>() as u64
    }

    /// The most pairs on a path from the root to a symbol: 0 for strings of under two symbols.
    pub fn depth(&self) -> usize {
        self.depth as usize
    }

    /// All variables in ascending order, which puts children before their parents.
    pub fn variables(
        &self,
    ) -> impl DoubleEndedIterator<Item = VarId> + ExactSizeIterator + Clone + use<> {
        (0..self.nodes.len()).map(|index| VarId(index as u32))
    }

    /// What the symbols mean.
    pub fn alphabet(&self) -> &Alphabet {
        &self.alphabet
    }

    /// The same rules over another alphabet. It shares them, and has no mark of a copy.
    ///
    /// ```
    /// use slp_core::{Alphabet, Unit};
    ///
    /// let ascii = slp_core::text::read(r#"S -> "ab"^1000"#.as_bytes())?;
    /// assert_eq!(ascii.with_alphabet(Alphabet::bytes()).alphabet().unit(), Some(Unit::Byte));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    #[must_use]
    pub fn with_alphabet(&self, alphabet: Alphabet) -> Self {
        Self { nodes: self.nodes.clone(), depth: self.depth, alphabet, is_file_copy: false }
    }

    /// A grammar of the same shape.
    pub(crate) fn with_nodes(&self, nodes: Vec<Node>, alphabet: Alphabet) -> Self {
        Self { nodes: Arc::new(nodes), ..self.with_alphabet(alphabet) }
    }

    /// The distinct symbols, in the order of their rules.
    ///
    /// ```
    /// assert_eq!(slp_core::text::read(r#"S -> "abba"^1000"#.as_bytes())?.terminals().count(), 2);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn terminals(&self) -> impl Iterator<Item = Symbol> + Clone {
        self.nodes.iter().filter_map(|node| match node.rule() {
            Rule::Terminal(symbol) => Some(symbol),
            Rule::Pair(..) => None,
        })
    }

    /// Whether the string is an exact copy of a file, so that a reader should treat it as that file.
    pub fn is_file_copy(&self) -> bool {
        self.is_file_copy
    }

    /// Marks a grammar over bytes or characters as the exact copy of a file. Other grammars stay unmarked.
    ///
    /// Both file formats store the mark, and a grammar that is built anew from this one lacks it. Characters
    /// promise that the file is UTF-8 in NFC, with no byte-order mark, NUL or CRLF.
    ///
    /// ```
    /// use slp_core::{binary, text};
    ///
    /// let mut file = Vec::new();
    /// binary::write(&text::read(r#"S -> "one\n""#.as_bytes())?.into_file_copy(), &mut file)?;
    /// assert!(binary::is_file_copy(&file) && binary::read(&file[..])?.is_file_copy());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    #[must_use]
    pub fn into_file_copy(self) -> Self {
        let is_file_copy = [Alphabet::bytes(), Alphabet::chars()].contains(&self.alphabet);
        Self { is_file_copy, ..self }
    }

    /// Streams the string, in O(depth) memory.
    pub fn symbols(&self) -> Symbols<'_> {
        Symbols::new(&self.nodes, self.root(), 0..self.len())
    }

    /// Streams the string that `variable` generates.
    pub fn symbols_of(&self, variable: VarId) -> Symbols<'_> {
        Symbols::new(&self.nodes, Some(variable), 0..self.len_of(variable))
    }

    /// The symbol at `position`, counted from 0, in O(depth) time. `None` past the end.
    pub fn get(&self, mut position: u64) -> Option<Symbol> {
        let mut variable = self.root().filter(|_| position < self.len())?;
        loop {
            match self.rule(variable) {
                Rule::Terminal(symbol) => return Some(symbol),
                Rule::Pair(left, _) if position < self.len_of(left) => variable = left,
                Rule::Pair(left, right) => {
                    position -= self.len_of(left);
                    variable = right;
                }
            }
        }
    }

    /// Streams the symbols in `range`, in time O(depth) plus their number.
    ///
    /// # Errors
    /// [`Error::BadRange`] if the range is reversed or ends past the string.
    pub fn slice(&self, range: impl RangeBounds<u64>) -> Result<Symbols<'_>, Error> {
        let len = self.len();
        let start = match range.start_bound() {
            Bound::Included(&start) => start,
            Bound::Excluded(&before) => before.saturating_add(1),
            Bound::Unbounded => 0,
        };
        let end = match range.end_bound() {
            Bound::Included(&last) => last.saturating_add(1),
            Bound::Excluded(&end) => end,
            Bound::Unbounded => len,
        };
        if start > end || end > len {
            return Err(Error::BadRange { start, end, len });
        }
        Ok(Symbols::new(&self.nodes, self.root(), start..end))
    }

    /// Each symbol of the string and how often it occurs, in ascending order of symbol.
    ///
    /// It takes one pass over the rules, whatever the length.
    pub fn symbol_counts(&self) -> Vec<(Symbol, u64)> {
        let mut uses = vec![0_u64; self.rule_count()];
        if let Some(root) = uses.last_mut() {
            *root = 1;
        }
        let mut counts = Vec::new();
        for variable in self.variables().rev() {
            let count = uses[variable.index()];
            match self.rule(variable) {
                Rule::Terminal(symbol) => counts.push((symbol, count)),
                Rule::Pair(left, right) => {
                    uses[left.index()] += count;
                    uses[right.index()] += count;
                }
            }
        }
        counts.sort_unstable();
        counts
    }
}

impl fmt::Debug for Slp {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Slp")
            .field("len", &self.len())
            .field("rules", &self.rule_count())
            .field("depth", &self.depth)
            .field("alphabet", &self.alphabet)
            .finish()
    }
}
