//! A string's parse tree, cut off at leaves that a kernel fills whole.

use std::ops::Range;
use std::sync::atomic::AtomicBool;

use dist_tables::Letter;
use hashbrown::HashTable;
use rustc_hash::FxHashMap;
use slp_core::{Rule, Slp, VarId};

use super::locks::hash_of;
use crate::budget::{Budget, Charged, Held};
use crate::methods::band::Place;
use crate::problem::Speller;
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
