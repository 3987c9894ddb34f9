//! What the pairs of a matrix share: one shape for all the strings, and a memo for each worker.
//!
//! A memo's keys are nodes. In the shape of a joint grammar, a node means the same letters in every
//! pair, so answers, statistics and tables stay true from one pair to the next.
//!
//! It makes a matrix of eight related tandem arrays 1.6 times faster.

use std::sync::{Arc, Mutex, OnceLock};

use dist_tables::{Gains, Letter};
use slp_core::{Alphabet, Builder, Rule, VarId};

use super::cache::{Block, Memo};
use super::shape::{NodeId, Shape};
use crate::budget::{Budget, Held, lock};
use crate::problem::{Problem, Text, shallow};
use crate::terms::Error;

/// Rough bytes for a rule of the joint grammar, while it is built.
const BYTES_PER_RULE: usize = 64;

/// It grows when a pair first needs it.
pub(crate) struct Forest<'a> {
    /// The texts that may be in it.
    texts: Vec<Option<&'a Text<'a>>>,
    budget: Budget,
    /// `None` inside if it would pass a limit. Each pair then works by itself.
    grown: OnceLock<Option<Grown>>,
}

struct Grown {
    shapes: [Arc<Shape>; 2],
    roots: Vec<Option<NodeId>>,
}

/// A worker's memo, between two of its pairs.
#[derive(Default)]
pub(crate) struct KeptMemo(Mutex<Option<(Memo, Held)>>);

/// A pair's place in a matrix.
#[derive(Clone, Copy)]
pub(crate) struct Sharing<'a> {
    pub(crate) forest: &'a Forest<'a>,
    pub(crate) kept: &'a KeptMemo,
    pub(crate) inputs: [usize; 2],
    /// The most bytes of memo to keep for the next pair.
    pub(crate) room: u64,
}

impl Sharing<'_> {
    /// The joint shapes and the pair's nodes there, if it has both.
    pub(super) fn shapes(
        &self,
        problem: &Problem<'_>,
        gains: &Gains,
        leaf: u64,
    ) -> Option<([Arc<Shape>; 2], Block)> {
        let grown =
            self.forest.grown.get_or_init(|| self.forest.grow(problem, gains, leaf).ok()?);
        let (Grown { shapes, roots }, [a, b]) = (grown.as_ref()?, self.inputs);
        Some((shapes.clone(), [roots[a]?, roots[b]?]))
    }

    pub(super) fn take_memo(&self) -> Option<Memo> {
        Some(lock(&self.kept.0).take()?.0)
    }

    pub(super) fn keep_memo(&self, mut memo: Memo, budget: &Budget) {
        if memo.bytes() as u64 > self.room {
            memo.evict(std::iter::empty(), self.room as usize / 4);
        }
        let held = budget.hold("the memo", memo.bytes() as u128);
        *lock(&self.kept.0) = held.ok().map(|held| (memo, held));
    }
}

impl<'a> Forest<'a> {
    pub(crate) fn new(texts: Vec<Option<&'a Text<'a>>>, budget: Budget) -> Self {
        Self { texts, budget, grown: OnceLock::new() }
    }

    /// Other workers wait for this, so it must not wait for rayon.
    fn grow(
        &self,
        problem: &Problem<'_>,
        gains: &Gains,
        leaf: u64,
    ) -> Result<Option<Grown>, Error> {
        let budget = &self.budget;
        let held = budget.open("a joint grammar");
        let (mut builder, mut roots, mut rules) = (Builder::new(), Vec::new(), 0);
        for text in &self.texts {
            let mut images: Vec<VarId> = Vec::new();
            if let Some(text) = text.filter(|text| text.len() > leaf) {
                let slp = shallow(text.grammar(problem.settings.schemes[0], budget)?, budget)?;
                held.set((BYTES_PER_RULE * (rules + slp.rule_count())) as u128)?;
                budget.advance(0)?;
                for variable in slp.variables() {
                    let image = match slp.rule(variable) {
                        Rule::Terminal(symbol) => builder.terminal(symbol),
                        Rule::Pair(l, r) => builder.pair(images[l.index()], images[r.index()])?,
                    };
                    rules = rules.max(image.index());
                    images.push(image);
                }
            }
            roots.push(images.pop());
        }
        // The top reaches every rule, so none is renumbered.
        let Some(top) = builder.concat(&Vec::from_iter(roots.iter().flatten().copied()))? else {
            return Ok(None);
        };
        let slp = builder.finish(Some(top), Alphabet::ids());

        held.set(slp.bytes() as u128)?;

        let letters = || (0..problem.letters() as u32).map(Letter);
        let best = |gain: &dyn Fn(Letter, Letter) -> u64| -> Vec<u64> {
            let most = |own: Letter| letters().map(|other| gain(own, other)).max().unwrap_or(0);
            letters().map(|own| gains.uniform().map_or_else(|| most(own), |pair| pair.0)).collect()
        };
        let (best_a, best_b) = (best(&|a, b| gains.gain(a, b)), best(&|b, a| gains.gain(a, b)));
        let a = Arc::new(Shape::new(held.by(slp.clone()), leaf, &best_a, budget)?);
        let b = if best_a == best_b {
            Arc::clone(&a)
        } else {
            Arc::new(Shape::new(budget.open("a joint grammar").by(slp), leaf, &best_b, budget)?)
        };
        let roots = roots.into_iter().map(|root| a.node_of(root?)).collect();
        Ok(Some(Grown { shapes: [a, b], roots }))
    }
}
