//! Solves a block that has missed the memo: by the kernel, by a table, or by splitting it.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use dist_tables::SuccinctTable;

use super::grid::Grid;
use super::ledger::{FILL_TOLERANCE, Ledger, TABLE_TOLERANCE};
use super::memo::{Block, Boundary};
use super::task::{Axis, Task};
use super::worker::{Stop, Worker};
use crate::budget::Region;
use crate::engines::tables::{Pair, Prices, TableBuilder};
use crate::kernel::Step;
use crate::terms::Error;

/// The dearest block that the kernel takes whole. Splitting a larger one adds next to nothing, and
/// lets budgets be checked and threads share it.
const DEAREST_FILL: f64 = 4e6;

/// The longest side of a table, which keeps its seaweeds within their limit.
const LONGEST_TABLE: f64 = (1 << 23) as f64;

/// A block goes straight to the kernel if more than this share of its leaves' cells occur nowhere else.
const NOVEL: f32 = 0.4;

/// Solving a block was chaotic if it made more new sides than this for each of its leaves.
const CHAOS: f32 = 0.9;

/// Counted work to read a leaf of a side, and to find the id of another.
const PER_LEAF: f64 = 250.0;

/// A table may cost this many times what it would have saved so far, and this share of all work.
const FORESIGHT: f64 = 8.0;
const LARGEST_BET: f64 = 0.3;

#[derive(Clone, Copy, PartialEq)]
enum Way {
    Split,
    Fill,
    Table,
}

/// What solving a block whole costs, its sides' hashing included.
#[derive(Clone, Copy)]
struct Quote {
    fill: f64,
    /// Where a table would beat the kernel.
    apply: Option<f64>,
}

impl<'a, S: Step> Grid<'a, S> {
    pub(super) fn solve_anew(
        &self,
        worker: &mut Worker<'a, S>,
        task: &Task,
        split: impl FnOnce(&mut Worker<'a, S>, Axis) -> Result<Boundary, Stop>,
    ) -> Result<Boundary, Stop> {
        let (block, quote) = (task.call.block, self.quote(task.call.block));
        let can_fill = quote.fill <= DEAREST_FILL;
        let [x, y] = [0, 1].map(|axis| self.shapes[axis].node(block[axis]));
        let Some(axis) = self.axis(block).filter(|_| !(can_fill && self.is_novel(block))) else {
            return Ok(self.solve_whole(worker, task, None, quote.fill));
        };

        if let Some(apply) = quote.apply.filter(|_| self.is_tracing)
            && let Some(table) = self.table(block)
        {
            return Ok(self.solve_whole(worker, task, Some(&table), apply));
        }

        let may_have_ledger = x.has_ledger.load(Relaxed) && y.has_ledger.load(Relaxed);
        let verdict = may_have_ledger
            .then(|| {
                self.memo.ledgers.visit(block, |ledger| {
                    let (way, price, tolerance) = match quote.apply {
                        Some(apply) if ledger.has_table => (Way::Table, apply, TABLE_TOLERANCE),
                        _ if can_fill && ledger.is_informed() => {
                            (Way::Fill, quote.fill, FILL_TOLERANCE)
                        }
                        _ => return None,
                    };
                    Some(if ledger.should_split((price / quote.fill) as f32, tolerance) {
                        Way::Split
                    } else {
                        way
                    })
                })
            })
            .flatten();
        // A block with no record of its own is judged by others of its size.
        let peers =
            (verdict.flatten().is_none() && can_fill).then(|| (quote.fill as u32).ilog2() as usize);
        let way = match peers {
            Some(peers) if !worker.by_size[peers].should_split(1.0, FILL_TOLERANCE) => Way::Fill,
            _ => verdict.flatten().unwrap_or(Way::Split),
        };

        let (work, sides) = (worker.work, worker.cursor.used);
        let outputs = if way == Way::Split {
            worker.counts.splits += 1;
            split(worker, axis)?
        } else {
            let table = (way == Way::Table).then(|| self.table(block)).flatten();
            let price = quote.apply.filter(|_| table.is_some()).unwrap_or(quote.fill);
            self.solve_whole(worker, task, table.as_deref(), price)
        };
        let cost = worker.work - work;
        // Sides made of known parts mean that the memo will serve, at a cost that does not grow with
        // the block. A table would stop it from learning that.
        let is_chaotic = (worker.cursor.used - sides) as f32 > CHAOS * (x.leaves + y.leaves);
        let note = |ledger: &mut Ledger| match way {
            Way::Split => ledger.note_split((cost / quote.fill) as f32),
            _ => ledger.note_whole((cost / quote.fill) as f32, is_chaotic),
        };
        if let Some(peers) = peers {
            note(&mut worker.by_size[peers]);
        }
        let cheapest = quote.apply.or(can_fill.then_some(quote.fill));
        let is_dear = is_chaotic
            && cheapest.is_some_and(|price| cost > price)
            && x.occurrences * y.occurrences > 2.0;
        if verdict.is_some() || is_dear {
            x.has_ledger.store(true, Relaxed);
            y.has_ledger.store(true, Relaxed);
            let due = self.memo.ledgers.upsert(block, Ledger::default, |ledger| {
                note(ledger);
                ledger.misses += 1.0;
                let apply = quote.apply.filter(|_| !ledger.has_table && ledger.misses > 1.0)?;
                let saving = if is_chaotic { cost - apply } else { (cost - apply).min(0.0) };
                ledger.regret = (ledger.regret + saving as f32).max(0.0);
                (ledger.regret > ledger.patience).then(|| {
                    ledger.patience = 1.5 * ledger.regret;
                    *ledger
                })
            });
            if let Some((ledger, prices)) = due.zip(self.prices).filter(|_| !self.is_tracing) {
                self.consider_table(block, ledger, prices)?;
            }
        }
        Ok(outputs)
    }

    #[inline]
    fn is_novel(&self, [x, y]: Block) -> bool {
        self.shapes[0].node(x).novelty * self.shapes[1].node(y).novelty > NOVEL
    }

    /// Whether splitting the block would not pay, since its parts would hardly repeat. Inside a block
    /// that earned a table it is their sides that do not.
    pub(super) fn is_for_the_kernel(&self, block: Block, is_in_table: bool) -> bool {
        let quote = self.quote(block);
        quote.fill <= DEAREST_FILL && (self.is_novel(block) || is_in_table && quote.apply.is_none())
    }

    #[inline]
    fn quote(&self, block: Block) -> Quote {
        let [rows, columns] = self.lengths(block);
        let leaves = self.shapes[0].node(block[0]).leaves + self.shapes[1].node(block[1]).leaves;
        let sides = PER_LEAF * f64::from(leaves) + 0.5 * (rows + columns) * size_of::<S>() as f64;
        let fill = sides + self.speed.price(rows, columns);
        let apply = self.prices.map(|prices| sides + prices.apply(rows, columns));
        Quote {
            fill,
            apply: apply.filter(|&apply| apply < 0.7 * fill && rows.max(columns) <= LONGEST_TABLE),
        }
    }

    fn solve_whole(
        &self,
        worker: &mut Worker<'a, S>,
        task: &Task,
        table: Option<&SuccinctTable>,
        price: f64,
    ) -> Boundary {
        let (call, sides) = (task.call, &self.memo.sides);
        self.paint(task, if table.is_some() { Region::Table } else { Region::Kernel });
        self.flatten(call.inputs, &mut worker.steps);
        let [left, top] = &mut worker.steps;
        if let Some((table, (left, top))) = table.zip(S::as_bytes(left).zip(S::as_bytes(top))) {
            table.apply(left, top, &mut self.workspaces.take());
            worker.counts.applied += 1;
        } else {
            let [rows, columns] = &mut worker.letters;
            let rows = self.shapes[0].letters(call.block[0], rows);
            worker.kernel.fill(rows, self.shapes[1].letters(call.block[1], columns), left, top);
            worker.counts.filled += 1;
            worker.counts.cells += (left.len() * top.len()) as u64;
        }
        worker.work += price;
        let Worker { steps, cursor, .. } = worker;
        [0, 1].map(|axis| sides.intern(&self.shapes[axis], call.block[axis], &steps[axis], cursor))
    }

    pub(super) fn table(&self, block: Block) -> Option<Arc<SuccinctTable>> {
        self.memo.tables.visit(block, |table| Arc::clone(table))
    }

    /// Builds the block's table if it has earned its price. The further calls that the grammars
    /// promise count too, but only up to a few times those so far: they may yet hit the memo.
    #[cold]
    fn consider_table(&self, block: Block, ledger: Ledger, prices: Prices) -> Result<(), Error> {
        let [rows, columns] = self.lengths(block);
        let [x, y] = [0, 1].map(|axis| self.shapes[axis].node(block[axis]));
        let ahead =
            f64::from(x.occurrences * y.occurrences / ledger.misses) * self.band_share - 1.0;
        let worth = (f64::from(ledger.regret) * ahead.min(FORESIGHT))
            .min(self.work.load(Relaxed) as f64 * LARGEST_BET);
        let needed = 4.0 * prices.bytes(rows, columns) + prices.scratch(rows.min(columns));
        let is_unpaid =
            worth < prices.merge(rows.min(columns), rows, columns) && self.table(block).is_none();
        if is_unpaid || needed > (self.room() / 4 / rayon::current_num_threads()) as f64 {
            return Ok(());
        }
        let builder = TableBuilder {
            a: &self.shapes[0].slp,
            b: &self.shapes[1].slp,
            gains: self.gains,
            prices,
            comb_side: prices.comb_side(),
            workspaces: &self.workspaces,
            budget: self.budget,
            most_bytes: Some(self.budget.room() / 2),
        };
        let block_of =
            |(x, y): Pair| Some([self.shapes[0].node_of(x)?, self.shapes[1].node_of(y)?]);
        // The tables on the way are kept too: the next block's will be merged from them.
        let keep = |pair: Pair, table: &Arc<SuccinctTable>| {
            if let Some(block) = block_of(pair).filter(|_| self.bytes() < self.room() / 5 * 2) {
                self.memo.keep_table(block, Arc::clone(table));
                _ = self.charge();
            }
        };
        let plan = builder.plan(
            &[(x.variable, y.variable)],
            |pair| self.table(block_of(pair)?),
            worth.max(0.0),
        );
        let built = plan.and_then(|plan| {
            // A table serves later calls, so the blocks above this one are not charged for it.
            self.work
                .fetch_add(plan.as_ref().map_or(worth / 50.0, |plan| plan.price) as u64, Relaxed);
            plan.map(|plan| builder.build(plan, &keep)).transpose()
        });
        match built {
            Ok(None) => Ok(()),
            Ok(Some((tables, _held))) => {
                for table in tables {
                    self.memo.keep_table(block, table);
                    self.memo.ledgers.visit(block, |ledger| ledger.has_table = true);
                }
                Ok(())
            }
            Err(Error::Memory { .. }) => Ok(()),
            Err(error) => Err(error),
        }
    }
}
