//! Searches a grammar by its rules.
//!
//! An end that is more than one reach into a variable has a weight that depends on the variable
//! alone. Such an end is as far into one of the two children, or else lies just after their seam:
//!
//! ```text
//!   |----------- left -----------|----------- right -----------|
//!   |  reach  |   left's ends    | the seam's |  right's ends  |
//!                      |........ window ......|
//! ```
//!
//! So one window for each rule shows which variables hold hits, and listing enters only those.

use std::ops::Range;

use dist_tables::Letter;
use rustc_hash::FxHashMap;
use slp_core::{Rule, Slp, VarId};

use super::query::{Found, Halt};
use super::scanner::{Goal, Scanner};
use crate::budget::{Budget, Charged, Held, Pool, each_in_parallel};
use crate::terms::{Both, Error};

/// Windows are scanned end to end, about this many symbols at a time, to fill the lanes.
const BATCH: u64 = 1 << 15;

const BYTES_PER_RULE: u128 = 64;

pub(super) struct Seams {
    slp: Charged<Slp>,
    reach: u64,
    /// For each variable, the lowest on its left edge and on its right that spans a reach.
    edges: Vec<[VarId; 2]>,
    /// For each variable, the least weight in its window.
    own: Vec<i64>,
    /// The least weight within the first reach of the text.
    head: i64,
    _held: Held,
}

/// What listing has yet to do.
enum RuleVisit {
    Variable(VarId),
    Window(VarId),
}

impl Seams {
    pub(super) fn new(
        slp: Charged<Slp>,
        reach: u64,
        goal: Goal,
        scanners: &Pool<'_, Scanner<'_>>,
        budget: &Budget,
    ) -> Result<Self, Error> {
        let _held =
            budget.hold("searching the grammar", BYTES_PER_RULE * slp.rule_count() as u128)?;
        budget.add("rules searched", slp.rule_count() as u64);
        let mut edges: Vec<[VarId; 2]> = Vec::with_capacity(slp.rule_count());
        for variable in slp.variables() {
            edges.push([0, 1].both(|side| match slp.rule(variable) {
                Rule::Pair(left, right) if slp.len_of([left, right][side]) >= reach => {
                    edges[[left, right][side].index()][side]
                }
                _ => variable,
            }));
        }
        let mut seams = Self { slp, reach, edges, own: Vec::new(), head: i64::MAX, _held };
        let goal = Goal { is_best: false, ..goal };
        let head = scanners.take().ends(&seams.head(), 0, goal)?;
        seams.head = head.iter().map(|end| end.1).min().unwrap_or(i64::MAX);

        let (variables, mut own) = (Vec::from_iter(seams.slp.variables()), Vec::new());
        own.resize(variables.len(), i64::MAX);
        let count = (BATCH / reach).max(8) as usize;
        each_in_parallel(
            variables.chunks(count).zip(own.chunks_mut(count)),
            |(variables, own)| seams.weigh_windows(variables, own, goal, &mut scanners.take()),
        )?;
        Ok(Self { own, ..seams })
    }

    fn weigh_windows(
        &self,
        variables: &[VarId],
        least: &mut [i64],
        goal: Goal,
        scanner: &mut Scanner<'_>,
    ) -> Result<(), Error> {
        let mut letters = Vec::new();
        let window = |&variable: &VarId| {
            let start = letters.len();
            self.append_window(variable, &mut letters);
            start..letters.len()
        };
        let windows: Vec<Range<usize>> = variables.iter().map(window).collect();
        let mut at = 0;
        for (end, weight) in scanner.ends(&letters, 0, goal)? {
            at += windows[at..].iter().take_while(|window| window.end < end).count();
            if end > windows[at].start + self.reach as usize {
                least[at] = least[at].min(weight);
            }
        }
        Ok(())
    }

    /// The least weight of a hit.
    pub(super) fn least(&self) -> i64 {
        self.own.iter().copied().fold(self.head, i64::min)
    }

    fn head(&self) -> Vec<Letter> {
        self.slp.symbols().take(self.reach as usize).map(|symbol| Letter(symbol.0)).collect()
    }

    /// Appends the variable's window, if it has ends of its own, and returns where that starts.
    fn append_window(&self, variable: VarId, letters: &mut Vec<Letter>) -> u64 {
        match self.slp.rule(variable) {
            Rule::Pair(left, right) if self.slp.len_of(variable) > self.reach => {
                let start = letters.len();
                self.append_edge(left, 1, letters);
                letters[start..].reverse();
                self.append_edge(right, 0, letters);
                self.slp.len_of(left).saturating_sub(self.reach)
            }
            _ => 0,
        }
    }

    /// Appends up to a reach of letters, from one side of the variable inwards.
    fn append_edge(&self, variable: VarId, side: usize, letters: &mut Vec<Letter>) {
        let full = letters.len() + self.reach as usize;
        let mut pending = vec![variable];
        while let Some(next) = pending.pop().filter(|_| letters.len() < full) {
            let mut next = self.edges[next.index()][side];
            loop {
                match self.slp.rule(next) {
                    Rule::Terminal(symbol) => break letters.push(Letter(symbol.0)),
                    Rule::Pair(left, right) => {
                        pending.push([right, left][side]);
                        next = [left, right][side];
                    }
                }
            }
        }
    }

    /// For each variable that has hits, the lowest variable that has them all, and its offset.
    /// Listing then takes a few steps a hit, however deep the grammar is.
    fn holders(&self, bound: i64) -> Vec<Option<(VarId, u64)>> {
        let mut holders: Vec<Option<(VarId, u64)>> = Vec::with_capacity(self.own.len());
        for variable in self.slp.variables() {
            holders.push(match self.slp.rule(variable) {
                _ if self.own[variable.index()] <= bound => Some((variable, 0)),
                Rule::Terminal(_) => None,
                Rule::Pair(left, right) => match (holders[left.index()], holders[right.index()]) {
                    (Some(_), Some(_)) => Some((variable, 0)),
                    (None, Some((holder, at))) => Some((holder, self.slp.len_of(left) + at)),
                    (in_left, None) => in_left,
                },
            });
        }
        holders
    }

    /// Emits the hits in order. The goal's bound is at most the one that the windows were weighed by.
    pub(super) fn list(
        &self,
        goal: Goal,
        scanner: &mut Scanner<'_>,
        budget: &Budget,
        emit: &mut dyn FnMut(Found<i64>) -> Result<(), Halt>,
    ) -> Result<(), Halt> {
        let mut hits_in = |letters: &[Letter], context: u64| {
            let ends = scanner.ends(letters, context as usize, goal)?;
            scanner.starts(letters, &ends)
        };
        hits_in(&self.head(), 0)?.into_iter().try_for_each(&mut *emit)?;

        let holders = self.holders(goal.bound);
        let mut known: FxHashMap<VarId, Vec<Found<i64>>> = FxHashMap::default();
        let held = budget.open("remembering hits");
        let mut pending =
            Vec::from_iter(self.slp.root().map(|root| (RuleVisit::Variable(root), 0)));
        while let Some((visit, at)) = pending.pop() {
            match visit {
                RuleVisit::Variable(variable) => {
                    if let Some((holder, offset)) = holders[variable.index()]
                        && let Rule::Pair(left, right) = self.slp.rule(holder)
                    {
                        let at = at + offset;
                        pending.push((RuleVisit::Variable(right), at + self.slp.len_of(left)));
                        pending.extend([
                            (RuleVisit::Window(holder), at),
                            (RuleVisit::Variable(left), at),
                        ]);
                    }
                }
                RuleVisit::Window(variable) if self.own[variable.index()] <= goal.bound => {
                    if !known.contains_key(&variable) {
                        if held.bytes() > held.most() / 4 {
                            known = FxHashMap::default();
                            held.set(0)?;
                        }
                        let mut letters = Vec::new();
                        let from = self.append_window(variable, &mut letters);
                        let hits = hits_in(&letters, self.reach)?;
                        held.add(size_of_val(&*hits) as u128 + 64)?;
                        known.insert(variable, hits.iter().map(|hit| hit.moved(from)).collect());
                    }
                    known[&variable].iter().try_for_each(|hit| emit(hit.moved(at)))?;
                    budget.advance(0)?;
                }
                RuleVisit::Window(_) => {}
            }
        }
        Ok(())
    }
}
