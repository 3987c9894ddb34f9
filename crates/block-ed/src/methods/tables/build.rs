//! Builds the tables of pairs of variables from those of their children (the paper's section 5).
//!
//! The pairs form a DAG. A table is built as soon as its two halves are, on any free thread, and is
//! dropped when the last table that needs it is done.

use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::{AcqRel, Relaxed};
use std::sync::{Arc, Mutex, OnceLock};

use dist_tables::{Gains, Letter, SuccinctTable, SuccinctWorkspace};
use rayon::Scope;
use rustc_hash::FxHashMap;
use slp_core::{Rule, Slp, VarId};

use super::price::Prices;
use crate::budget::{Budget, Held, Pool, lock};
use crate::terms::{Both, Error};

/// A variable of A and one of B.
pub(crate) type Pair = (VarId, VarId);

pub(crate) type OnBuilt<'a> = dyn Fn(Pair, &Arc<SuccinctTable>) + Sync + 'a;

/// What a node of the DAG takes, with its entry in the index.
const NODE_BYTES: u64 = 200;

pub(crate) struct TableBuilder<'a> {
    /// Grammars whose symbols are letters' numbers.
    pub(crate) a: &'a Slp,
    pub(crate) b: &'a Slp,
    pub(crate) gains: &'a Gains,
    pub(crate) prices: Prices,
    /// Blocks with no side above this are combed.
    pub(crate) comb_side: u64,
    pub(crate) workspaces: &'a Pool<'a, SuccinctWorkspace>,
    pub(crate) budget: &'a Budget,
    /// The most of the budget that it may take, if not all.
    pub(crate) most_bytes: Option<u64>,
}

#[derive(Clone, Copy)]
enum Recipe<T> {
    Known,
    Comb,
    Stack([T; 2]),
    SideBySide([T; 2]),
}

struct PlannedTable {
    pair: Pair,
    recipe: Recipe<usize>,
    parents: Vec<usize>,
    /// Halves that are not built yet.
    waiting: AtomicU32,
    /// Parents, and requests from the caller, that have yet to take the table.
    users: AtomicU32,
    table: Mutex<Option<Arc<SuccinctTable>>>,
}

/// Rough nanoseconds. A more expensive block is split, as no budget is looked at while one is combed.
const MOST_COMB_WORK: f64 = 3e7;

/// The DAG of the tables to build.
pub(crate) struct BuildOrder {
    nodes: Vec<PlannedTable>,
    roots: Vec<usize>,
    pub(crate) price: f64,
    held: Held,
}

struct Building<'a> {
    nodes: Vec<PlannedTable>,
    held: Held,
    failure: OnceLock<Error>,
    builder: &'a TableBuilder<'a>,
    on_built: &'a OnBuilt<'a>,
}

impl TableBuilder<'_> {
    /// The tables that the plan was made for, in order, with their charge. The budget hears of its price
    /// as it is paid. `on_built` sees every table on the way.
    pub(crate) fn build(
        &self,
        BuildOrder { nodes, roots, held, .. }: BuildOrder,
        on_built: &OnBuilt<'_>,
    ) -> Result<(Vec<Arc<SuccinctTable>>, Held), Error> {
        self.count(&nodes);

        let run = Building { nodes, held, failure: OnceLock::new(), builder: self, on_built };
        let ready: Vec<usize> =
            (0..run.nodes.len()).filter(|&at| run.nodes[at].waiting.load(Relaxed) == 0).collect();
        rayon::scope(|scope| run.start_all(&ready, scope));
        let tables =
            roots.iter().filter_map(|&root| lock(&run.nodes[root].table).clone()).collect();
        run.held.release(NODE_BYTES * run.nodes.len() as u64);
        run.failure.into_inner().map_or(Ok((tables, run.held)), Err)
    }

    /// How to get the tables of `wanted` from those that are `known`, unless it costs over `most`.
    pub(crate) fn plan(
        &self,
        wanted: &[Pair],
        known: impl Fn(Pair) -> Option<Arc<SuccinctTable>>,
        most: f64,
    ) -> Result<Option<BuildOrder>, Error> {
        let mut nodes: Vec<PlannedTable> = Vec::new();
        let mut index: FxHashMap<Pair, usize> = FxHashMap::default();
        let mut request =
            |nodes: &mut Vec<PlannedTable>, pair: Pair, parent: Option<usize>| -> usize {
                let at = *index.entry(pair).or_insert_with(|| {
                    let (waiting, users, table) = (0.into(), 0.into(), Mutex::new(known(pair)));
                    nodes.push(PlannedTable {
                        pair,
                        recipe: Recipe::Known,
                        parents: Vec::new(),
                        waiting,
                        users,
                        table,
                    });
                    nodes.len() - 1
                });
                *nodes[at].users.get_mut() += 1;
                nodes[at].parents.extend(parent);
                at
            };
        let roots = wanted.iter().map(|&pair| request(&mut nodes, pair, None)).collect();
        let (mut at, mut price) = (0, 0.0);
        let held = self.budget.open_up_to("building the tables", self.most_bytes);
        while at < nodes.len() {
            if at % 4096 == 0 {
                held.set((NODE_BYTES * nodes.len() as u64).into())?;
                self.budget.advance(0)?;
            }
            if lock(&nodes[at].table).is_none() {
                let recipe = self.recipe(nodes[at].pair);
                let mut halves = |pairs: [Pair; 2]| {
                    *nodes[at].waiting.get_mut() = 2;
                    pairs.both(|pair| request(&mut nodes, pair, Some(at)))
                };
                nodes[at].recipe = match recipe {
                    Recipe::Stack(pairs) => Recipe::Stack(halves(pairs)),
                    Recipe::SideBySide(pairs) => Recipe::SideBySide(halves(pairs)),
                    _ => Recipe::Comb,
                };
            }
            price += self.price(&nodes[at]) as f64;
            if price > most {
                return Ok(None);
            }
            at += 1;
        }
        held.set((NODE_BYTES * nodes.len() as u64).into())?;
        Ok(Some(BuildOrder { nodes, roots, price, held }))
    }

    /// Splits the longer variable, unless the block is small or so thin that combing is cheaper
    /// than the merge alone.
    fn recipe(&self, (x, y): Pair) -> Recipe<Pair> {
        let (rows, columns) = (self.a.len_of(x), self.b.len_of(y));
        let (m, n) = (rows as f64, columns as f64);
        let comb = self.prices.comb(m, n);
        if comb <= MOST_COMB_WORK
            && (rows.max(columns) <= self.comb_side || comb <= self.prices.merge(m.min(n), m, n))
        {
            return Recipe::Comb;
        }
        match (self.a.rule(x), self.b.rule(y)) {
            (Rule::Pair(top, bottom), _) if rows >= columns => {
                Recipe::Stack([(top, y), (bottom, y)])
            }
            (_, Rule::Pair(left, right)) => Recipe::SideBySide([(x, left), (x, right)]),
            _ => Recipe::Comb,
        }
    }

    fn sides(&self, (x, y): Pair) -> (f64, f64) {
        (self.a.len_of(x) as f64, self.b.len_of(y) as f64)
    }

    fn price(&self, node: &PlannedTable) -> u64 {
        let (rows, columns) = self.sides(node.pair);
        match node.recipe {
            Recipe::Known => 0,
            Recipe::Comb => self.prices.comb(rows, columns) as u64,
            _ => self.prices.merge(rows.min(columns), rows, columns) as u64,
        }
    }

    /// An operation is a cell combed, or a seaweed at one level of a product.
    fn count(&self, nodes: &[PlannedTable]) {
        let (mut tables, mut operations) = (0, 0.0);
        for node in nodes.iter().filter(|node| !matches!(node.recipe, Recipe::Known)) {
            let (rows, columns) = self.sides(node.pair);
            let crossing = rows.min(columns) * self.gains.largest().max(1) as f64;
            tables += 1;
            operations += match node.recipe {
                Recipe::Comb => rows * columns,
                _ => rows + columns + crossing * crossing.log2(),
            };
        }
        self.budget.add("tables built", tables);
        self.budget.add("build operations", operations as u64);
    }
}

impl Building<'_> {
    fn start_all<'s>(&'s self, ready: &'s [usize], scope: &Scope<'s>) {
        let mut rest = ready;
        while rest.len() > 1 {
            let later;
            (rest, later) = rest.split_at(rest.len() / 2);
            scope.spawn(move |scope| self.start_all(later, scope));
        }
        rest.iter().for_each(|&at| self.start(at, scope));
    }

    fn start<'s>(&'s self, at: usize, scope: &Scope<'s>) {
        if self.failure.get().is_some() {
            return;
        }
        if let Err(error) = self.make(&self.nodes[at]) {
            self.failure.get_or_init(|| error);
            return;
        }
        for &parent in &self.nodes[at].parents {
            if self.nodes[parent].waiting.fetch_sub(1, AcqRel) == 1 {
                scope.spawn(move |scope| self.start(parent, scope));
            }
        }
    }

    fn make(&self, node: &PlannedTable) -> Result<(), Error> {
        let builder = self.builder;
        self.held.add(self.size(node).into())?;
        let workspace = &mut *builder.workspaces.take();
        let table = match node.recipe {
            Recipe::Known => return Ok(()),
            Recipe::Comb => {
                let letters = |slp: &Slp, variable: VarId| -> Vec<Letter> {
                    slp.symbols_of(variable).map(|symbol| Letter(symbol.0)).collect()
                };
                let (a, b) = (letters(builder.a, node.pair.0), letters(builder.b, node.pair.1));
                SuccinctTable::build(&a, &b, builder.gains, workspace)
                    .map_err(|_| Error::Overflow)?
            }
            Recipe::Stack([top, bottom]) => {
                self.take(top).merge_vertical(&self.take(bottom), workspace)
            }
            Recipe::SideBySide([left, right]) => {
                self.take(left).merge_horizontal(&self.take(right), workspace)
            }
        };
        let table = Arc::new(table);
        (self.on_built)(node.pair, &table);
        *lock(&node.table) = Some(table);
        builder.budget.advance(builder.price(node))
    }

    fn take(&self, at: usize) -> Arc<SuccinctTable> {
        let node = &self.nodes[at];
        let mut slot = lock(&node.table);
        let table = if node.users.fetch_sub(1, AcqRel) == 1 {
            self.held.release(self.size(node));
            slot.take()
        } else {
            slot.clone()
        };
        table.expect("a table is built before its parents, and kept until the last has taken it")
    }

    fn size(&self, node: &PlannedTable) -> u64 {
        let (rows, columns) = self.builder.sides(node.pair);
        if matches!(node.recipe, Recipe::Known) {
            0
        } else {
            self.builder.prices.bytes(rows, columns) as u64
        }
    }
}
