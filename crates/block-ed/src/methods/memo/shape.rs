//! A string's parse tree, cut off at leaves that a kernel fills whole.
//!
//! Re-parsing by recompression (Jeż, 2015) pays where a grammar cuts equal substrings in many ways. Two periodic
//! strings of 10¹⁰ letters, each given as 1,600 random concatenations, take 15 ms with it and over 6 s without.

use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use dist_tables::Letter;
use hashbrown::HashTable;
use rustc_hash::FxHashMap;
use slp_core::budget::Watch;
use slp_core::{Rule, Slp, VarId};

use super::shared::hash_of;
use crate::budget::{Budget, Charged, Held, side_by_side};
use crate::methods::band::Place;
use crate::methods::tables::{GrammarProfile, scale_holding};
use crate::problem::{Exact, Problem, Speller, mirrored, shallow, watched};
use crate::terms::{Both, Error};

/// A distinct subtree. Children have smaller ids than their parents.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct NodeId(pub(super) u32);

impl NodeId {
    #[inline]
    pub(super) fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Debug)]
pub(super) struct Node {
    pub(super) len: u64,
    /// The same for prices, which every step of the recursion needs.
    pub(super) float_len: f64,
    pub(super) children: Option<[NodeId; 2]>,
    /// Where a leaf's letters are.
    letters: Range<usize>,
    /// The most that its letters can gain.
    pub(super) ceiling: i128,
    pub(super) occurrences: f32,
    /// The share of its length that is its own, if each leaf is shared among its occurrences. It is
    /// 1 where nothing repeats.
    pub(super) novelty: f32,
    pub(super) leaves: f32,
    pub(super) variable: VarId,
    /// Whether any of its blocks has a record. Most have none, and this saves looking.
    pub(super) has_record: AtomicBool,
}

impl Node {
    /// The place after it, if it starts a string.
    #[inline]
    pub(super) fn span(&self) -> Place {
        Place { at: self.len, ceiling: self.ceiling }
    }
}

pub(super) struct Shape {
    pub(super) slp: Charged<Slp>,
    pub(super) nodes: Vec<Node>,
    pub(super) root: NodeId,
    letters: Vec<Letter>,
    by_variable: Vec<Option<NodeId>>,
    /// The most that each letter can gain.
    pub(super) best: Vec<u64>,
    held: Held,
}

impl Shape {
    /// Cuts `slp`, which is not empty. Equal leaves are one node, however they were parsed. `best`
    /// has each letter's best gain.
    pub(super) fn new(
        slp: Charged<Slp>,
        leaf: u64,
        best: &[u64],
        budget: &Budget,
    ) -> Result<Self, Error> {
        let (needed, letters) = Self::survey(&slp, leaf);
        let nodes = needed.iter().filter(|&&is_needed| is_needed).count();
        let bytes = 3 * size_of::<Node>() * nodes
            + size_of::<Letter>() * letters
            + (size_of::<Option<NodeId>>() + 1) * slp.rule_count()
            + size_of_val(best);
        let held = budget
            .hold("expanding the leaves of the grammars", bytes as u128 + Speller::bytes(&slp))?;

        let by_variable = vec![None; slp.rule_count()];
        let (charged, slp) = {
            let rules = Slp::clone(&slp);
            (slp, rules)
        };
        let mut shape = Self {
            slp: charged,
            held,
            nodes: Vec::with_capacity(nodes),
            root: NodeId(0),
            letters: Vec::with_capacity(letters),
            by_variable,
            best: best.to_vec(),
        };
        let (mut speller, mut leaves) = (Speller::new(&slp), HashTable::<(u64, NodeId)>::new());
        let mut pairs: FxHashMap<[NodeId; 2], NodeId> = FxHashMap::default();
        for variable in slp.variables().filter(|variable| needed[variable.index()]) {
            let halves = match slp.rule(variable) {
                Rule::Pair(left, right) if slp.len_of(variable) > leaf => {
                    shape.node_of(left).zip(shape.node_of(right)).map(<[NodeId; 2]>::from)
                }
                _ => None,
            };
            shape.root = match halves {
                Some(halves) => *pairs.entry(halves).or_insert_with(|| {
                    let ceiling = halves.iter().map(|&half| shape.node(half).ceiling).sum();
                    shape.push(variable, Some(halves), 0..0, ceiling)
                }),
                None => {
                    let start = shape.letters.len();
                    speller.append(
                        variable,
                        |symbol| Letter(symbol.0),
                        &mut shape.letters,
                        budget,
                    )?;
                    shape.leaf_since(start, variable, &mut leaves)
                }
            };
            shape.by_variable[variable.index()] = Some(shape.root);
        }
        shape.count_sharing();
        shape.nodes.shrink_to_fit();
        shape.held.set(shape.bytes() as u128)?;
        Ok(shape)
    }

    /// Which variables are nodes, and how many letters their leaves have.
    fn survey(slp: &Slp, leaf: u64) -> (Vec<bool>, usize) {
        let (mut needed, mut letters) = (vec![false; slp.rule_count()], 0);
        needed[slp.rule_count() - 1] = true;
        for variable in slp.variables().rev() {
            match slp.rule(variable) {
                _ if !needed[variable.index()] => {}
                Rule::Pair(left, right) if slp.len_of(variable) > leaf => {
                    (needed[left.index()], needed[right.index()]) = (true, true);
                }
                _ => letters += slp.len_of(variable) as usize,
            }
        }
        (needed, letters)
    }

    /// The leaf with the letters from `start` on. `known` has the others, with their hashes. The letters stay
    /// even if it is one of those, since the speller may copy from them.
    fn leaf_since(
        &mut self,
        start: usize,
        variable: VarId,
        known: &mut HashTable<(u64, NodeId)>,
    ) -> NodeId {
        let letters = &self.letters[start..];
        let hash = hash_of(letters);
        if let Some(&(_, id)) =
            known.find(hash, |&(other, id)| other == hash && self.leaf(id) == letters)
        {
            return id;
        }
        let ceiling = letters.iter().map(|letter| i128::from(self.best[letter.index()])).sum();
        let id = self.push(variable, None, start..self.letters.len(), ceiling);
        known.insert_unique(hash, (hash, id), |entry| entry.0);
        id
    }

    fn push(
        &mut self,
        variable: VarId,
        children: Option<[NodeId; 2]>,
        letters: Range<usize>,
        ceiling: i128,
    ) -> NodeId {
        let len = self.slp.len_of(variable);
        self.nodes.push(Node {
            len,
            float_len: len as f64,
            children,
            letters,
            ceiling,
            occurrences: 0.0,
            novelty: 1.0,
            leaves: 1.0,
            variable,
            has_record: false.into(),
        });
        NodeId(self.nodes.len() as u32 - 1)
    }

    fn count_sharing(&mut self) {
        let nodes = &mut self.nodes;
        nodes[self.root.index()].occurrences = 1.0;
        for at in (0..nodes.len()).rev() {
            for child in nodes[at].children.into_iter().flatten() {
                nodes[child.index()].occurrences += nodes[at].occurrences;
            }
        }
        for at in 0..nodes.len() {
            (nodes[at].novelty, nodes[at].leaves) = match nodes[at].children {
                None => (1.0 / nodes[at].occurrences, 1.0),
                Some(halves) => {
                    let [left, right] = halves.both(|half| &nodes[half.index()]);
                    let own = left.novelty * left.len as f32 + right.novelty * right.len as f32;
                    (own / nodes[at].len as f32, left.leaves + right.leaves)
                }
            };
        }
    }

    #[inline]
    pub(super) fn node(&self, id: NodeId) -> &Node {
        &self.nodes[id.index()]
    }

    pub(super) fn node_of(&self, variable: VarId) -> Option<NodeId> {
        self.by_variable[variable.index()]
    }

    /// The letters of a leaf.
    #[inline]
    pub(super) fn leaf(&self, id: NodeId) -> &[Letter] {
        &self.letters[self.node(id).letters.clone()]
    }

    /// A node's letters, in `buffer` unless it is a leaf.
    pub(super) fn letters<'s>(&'s self, id: NodeId, buffer: &'s mut Vec<Letter>) -> &'s [Letter] {
        if self.node(id).children.is_none() {
            return self.leaf(id);
        }
        buffer.clear();
        self.append(id, buffer);
        buffer
    }

    pub(super) fn append(&self, id: NodeId, buffer: &mut Vec<Letter>) {
        match self.node(id).children {
            Some(halves) => halves.into_iter().for_each(|half| self.append(half, buffer)),
            None => buffer.extend_from_slice(self.leaf(id)),
        }
    }

    /// For each `chunk` of letters of `root`, the share that is in leaves which have not occurred within
    /// `memory` letters before.
    pub(super) fn fresh_shares(&self, root: NodeId, chunk: u64, memory: u64) -> Vec<f32> {
        let mut shares = vec![0.0; self.node(root).len.div_ceil(chunk) as usize];
        let (mut known_until, mut pending, mut at) = (vec![0; self.nodes.len()], vec![root], 0);
        while let Some(id) = pending.pop() {
            let node = self.node(id);
            if let Some([first, second]) = node.children {
                pending.extend([second, first]);
                continue;
            }
            if std::mem::replace(&mut known_until[id.index()], at + memory) <= at {
                shares[(at / chunk) as usize] += node.len as f32 / chunk as f32;
            }
            at += node.len;
        }
        shares
    }

    fn bytes(&self) -> usize {
        size_of_val(&*self.best)
            + size_of_val(&*self.nodes)
            + size_of_val(&*self.letters)
            + size_of_val(&*self.by_variable)
    }
}

/// Rough nanoseconds, and bytes, to re-parse a rule.
const PRICE: f64 = 2000.0;
const BYTES: u128 = 250;

/// The sweep gets this many times the price of re-parsing first.
const PATIENCE: f64 = 6.0;

/// A new grammar is taken if it has at most this share of the old one's variety.
const WORTHWHILE: f64 = 0.6;

/// How the two strings are cut into blocks.
pub(super) struct Parse<'a> {
    pub(super) problem: &'a Problem<'a>,
    pub(super) budget: &'a Budget,
    pub(super) exact: &'a Exact,
    /// The most letters in a leaf of each string.
    pub(super) leaves: [u64; 2],
    pub(super) given: [&'a Slp; 2],
    /// What replaces those, once they have been re-parsed.
    pub(super) better: Option<[Option<Charged<Slp>>; 2]>,
}

impl Parse<'_> {
    /// The shapes of the strings, or of both backwards.
    pub(super) fn shapes(&self, is_mirrored: bool) -> Result<[Arc<Shape>; 2], Error> {
        let (budget, best) = (self.budget, self.problem.best_gains(&self.exact.gains));
        let shape = |axis: usize| {
            let better = self.better.as_ref().and_then(|better| better[axis].as_deref());
            let mut slp = shallow(better.unwrap_or(self.given[axis]), budget)?;
            if is_mirrored {
                slp = mirrored(&slp, budget)?;
            }
            Shape::new(slp, self.leaves[axis], &best[axis], budget).map(Arc::new)
        };
        let (a, b) = side_by_side(|| shape(0), || shape(1));
        Ok([a?, b?])
    }

    /// Looks for better grammars, once, when `work` is enough to pay for that. Says if it found any.
    pub(super) fn improve(&mut self, work: f64) -> Result<bool, Error> {
        let (budget, [a, b]) = (self.budget, self.given);
        let rules = a.rule_count() + b.rule_count();
        if self.better.is_some()
            || work < PATIENCE * PRICE * rules as f64
            || budget.afford("re-parsing", 3 * BYTES * rules as u128).is_err()
        {
            return Ok(false);
        }
        budget.phase("re-parse", 0);
        let better = |slp: &Slp| match watched("re-parsing", budget, |listener| {
            Watch::run(listener, |watch| watch.reparse(slp))
        }) {
            Ok(new) => Ok((variety(&new) <= WORTHWHILE * variety(slp)).then_some(new)),
            Err(Error::Memory { .. }) => Ok(None),
            Err(error) => Err(error),
        };
        let (new_a, new_b) = side_by_side(|| better(a), || better(b));
        Ok(self.better.insert([new_a?, new_b?]).iter().any(Option::is_some))
    }
}

/// The number of distinct pieces, added up over the scales that the recursion works on.
fn variety(slp: &Slp) -> f64 {
    let scales = scale_holding(slp.len().min(128))..=scale_holding(slp.len());
    GrammarProfile::new(slp).cuts[scales].iter().map(|cut| cut.distinct).sum()
}
