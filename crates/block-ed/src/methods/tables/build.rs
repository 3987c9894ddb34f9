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

pub(crate) type OnBuilt<'a, T> = dyn Fn(Pair, &Arc<T>) + Sync + 'a;

/// Makes one kind of table.
pub(crate) trait Maker<T>: Sync {
    /// The table of a block, from its letters.
    fn whole(&self, a: &[Letter], b: &[Letter]) -> Result<T, Error>;
    /// That of two blocks, with the second below the first or else to its right.
    fn merge(&self, halves: [&T; 2], is_stacked: bool) -> T;
}

/// Makes succinct tables.
pub(crate) struct Combing<'a> {
    pub(crate) gains: &'a Gains,
    pub(crate) workspaces: &'a Pool<'a, SuccinctWorkspace>,
}

impl Maker<SuccinctTable> for Combing<'_> {
    fn whole(&self, a: &[Letter], b: &[Letter]) -> Result<SuccinctTable, Error> {
        SuccinctTable::build(a, b, self.gains, &mut self.workspaces.take())
            .map_err(|_| Error::Overflow)
    }

    fn merge(&self, [first, second]: [&SuccinctTable; 2], is_stacked: bool) -> SuccinctTable {
        let merge = if is_stacked {
            SuccinctTable::merge_vertical
        } else {
            SuccinctTable::merge_horizontal
        };
        merge(first, second, &mut self.workspaces.take())
    }
}

/// What a node of the DAG takes, with its entry in the index.
const NODE_BYTES: u64 = 200;

pub(crate) struct TableBuilder<'a, T> {
    /// Grammars whose symbols are letters' numbers.
    pub(crate) a: &'a Slp,
    pub(crate) b: &'a Slp,
    pub(crate) maker: &'a dyn Maker<T>,
    pub(crate) prices: Prices,
    /// Blocks with no side above this are built from their letters.
    pub(crate) whole_side: u64,
    pub(crate) budget: &'a Budget,
    /// The most of the budget that it may take, if not all.
    pub(crate) most_bytes: Option<u64>,
}

#[derive(Clone, Copy)]
enum Recipe<T> {
    Known,
    Whole,
    Stack([T; 2]),
    SideBySide([T; 2]),
}

struct PlannedTable<T> {
    pair: Pair,
    recipe: Recipe<usize>,
    parents: Vec<usize>,
    /// Halves that are not built yet.
    waiting: AtomicU32,
    /// Parents, and requests from the caller, that have yet to take the table.
    users: AtomicU32,
    table: Mutex<Option<Arc<T>>>,
}

/// Rough nanoseconds. A more expensive block is split, as no budget is looked at while one is combed.
const MOST_WHOLE_WORK: f64 = 3e7;

/// The DAG of the tables to build.
pub(crate) struct BuildOrder<T> {
    nodes: Vec<PlannedTable<T>>,
    roots: Vec<usize>,
    pub(crate) price: f64,
    held: Held,
}

struct Building<'a, T> {
    nodes: Vec<PlannedTable<T>>,
    held: Held,
    failure: OnceLock<Error>,
    builder: &'a TableBuilder<'a, T>,
    on_built: &'a OnBuilt<'a, T>,
}

impl<T: Send + Sync> TableBuilder<'_, T> {
    /// The tables that the plan was made for, in order, with their charge. The budget hears of its price
    /// as it is paid. `on_built` sees every table on the way.
    pub(crate) fn build(
        &self,
        BuildOrder { nodes, roots, held, .. }: BuildOrder<T>,
        on_built: &OnBuilt<'_, T>,
    ) -> Result<(Vec<Arc<T>>, Held), Error> {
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
        known: impl Fn(Pair) -> Option<Arc<T>>,
        most: f64,
    ) -> Result<Option<BuildOrder<T>>, Error> {
        let mut nodes: Vec<PlannedTable<T>> = Vec::new();
        let mut index: FxHashMap<Pair, usize> = FxHashMap::default();
        let mut request =
            |nodes: &mut Vec<PlannedTable<T>>, pair: Pair, parent: Option<usize>| -> usize {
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
                    _ => Recipe::Whole,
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

    /// Splits the longer variable, unless the block is small or so thin that building it whole is cheaper
    /// than the merge alone.
    fn recipe(&self, (x, y): Pair) -> Recipe<Pair> {
        let (rows, columns) = (self.a.len_of(x), self.b.len_of(y));
        let (m, n) = (rows as f64, columns as f64);
        let whole = self.prices.whole(m, n);
        if whole <= MOST_WHOLE_WORK
            && (rows.max(columns) <= self.whole_side || whole <= self.prices.merge(m.min(n), m, n))
        {
            return Recipe::Whole;
        }
        match (self.a.rule(x), self.b.rule(y)) {
            (Rule::Pair(top, bottom), _) if rows >= columns => {
                Recipe::Stack([(top, y), (bottom, y)])
            }
            (_, Rule::Pair(left, right)) => Recipe::SideBySide([(x, left), (x, right)]),
            _ => Recipe::Whole,
        }
    }

    fn sides(&self, (x, y): Pair) -> (f64, f64) {
        (self.a.len_of(x) as f64, self.b.len_of(y) as f64)
    }

    fn price(&self, node: &PlannedTable<T>) -> u64 {
        let (rows, columns) = self.sides(node.pair);
        match node.recipe {
            Recipe::Known => 0,
            Recipe::Whole => self.prices.whole(rows, columns) as u64,
            _ => self.prices.merge(rows.min(columns), rows, columns) as u64,
        }
    }

    fn count(&self, nodes: &[PlannedTable<T>]) {
        let (mut tables, mut operations) = (0, 0.0);
        for node in nodes.iter().filter(|node| !matches!(node.recipe, Recipe::Known)) {
            let (rows, columns) = self.sides(node.pair);
            tables += 1;
            operations +=
                self.prices.operations(rows, columns, matches!(node.recipe, Recipe::Whole));
        }
        self.budget.add("tables built", tables);
        self.budget.add("build operations", operations as u64);
    }
}

impl<T: Send + Sync> Building<'_, T> {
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

    fn make(&self, node: &PlannedTable<T>) -> Result<(), Error> {
        let builder = self.builder;
        self.held.add(self.size(node).into())?;
        let table = match node.recipe {
            Recipe::Known => return Ok(()),
            Recipe::Whole => {
                let letters = |slp: &Slp, variable: VarId| -> Vec<Letter> {
                    slp.symbols_of(variable).map(|symbol| Letter(symbol.0)).collect()
                };
                let (a, b) = (letters(builder.a, node.pair.0), letters(builder.b, node.pair.1));
                builder.maker.whole(&a, &b)?
            }
            Recipe::Stack([first, second]) | Recipe::SideBySide([first, second]) => {
                let is_stacked = matches!(node.recipe, Recipe::Stack(_));
                builder.maker.merge([&self.take(first), &self.take(second)], is_stacked)
            }
        };
        let table = Arc::new(table);
        (self.on_built)(node.pair, &table);
        *lock(&node.table) = Some(table);
        builder.budget.advance(builder.price(node))
    }

    fn take(&self, at: usize) -> Arc<T> {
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

    fn size(&self, node: &PlannedTable<T>) -> u64 {
        let (rows, columns) = self.builder.sides(node.pair);
        if matches!(node.recipe, Recipe::Known) {
            0
        } else {
            self.builder.prices.bytes(rows, columns) as u64
        }
    }
}
