//! Chooses how to solve a block that has missed the memo, learns from the cost, and builds the tables that blocks earn.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use dist_tables::SuccinctTable;

use super::cache::{Block, BlockStatistics, FILL_TOLERANCE, TABLE_TOLERANCE};
use super::grid::Grid;
use super::worker::{WorkDone, Worker};
use crate::methods::tables::{Combing, Pair, Prices, TableBuilder};
use crate::terms::{Both, Error};

/// The most expensive block that the kernel takes whole. Splitting a larger one adds next to nothing, and
/// lets budgets be checked and threads share it.
const MOST_FILL_WORK: f64 = 4e6;

/// The longest side of a table, which keeps its seaweeds within their limit.
const LONGEST_TABLE: f64 = (1 << 23) as f64;

/// A table is of use if applying it costs under this share of filling.
const TABLE_ADVANTAGE: f64 = 0.7;

/// A block goes straight to the kernel if more than this share of its leaves' cells occur nowhere else.
const NOVEL: f32 = 0.4;

/// Solving a block was chaotic if it made more new sides than this for each of its leaves.
const CHAOS: f32 = 0.3;

/// Counted work to read a leaf of a side and to find the id of another, and to copy a byte of steps.
const PER_LEAF: f64 = 250.0;
const PER_BYTE: f64 = 0.5;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Way {
    Split,
    Fill,
    Table,
}

/// What solving a block whole costs, its sides' hashing included.
#[derive(Clone, Copy)]
pub(super) struct Quote {
    pub(super) fill: f64,
    /// Where a table would beat the kernel.
    pub(super) apply: Option<f64>,
}

#[derive(Clone, Copy)]
pub(super) struct Choice {
    pub(super) way: Way,
    pub(super) quote: Quote,
    /// Whether there was a choice, and so something to learn.
    is_open: bool,
    pub(super) has_record: bool,
    /// The record of its size, if that made the choice.
    peers: Option<usize>,
}

impl<'a> Grid<'a> {
    #[inline(always)]
    pub(super) fn choose(&self, worker: &mut Worker, block: Block) -> Choice {
        let quote = self.quote(block);
        let can_fill = quote.fill <= MOST_FILL_WORK;
        let forced = |way| Choice { way, quote, is_open: false, has_record: false, peers: None };
        if self.axis(block).is_none() || can_fill && self.is_novel(block) {
            return forced(Way::Fill);
        }
        if !can_fill && quote.apply.is_none() {
            return forced(Way::Split);
        }
        if self.is_tracing && quote.apply.is_some() && self.table(block).is_some() {
            return forced(Way::Table);
        }
        let verdict = self.verdict(block, quote);
        // A block with no record of its own is judged by others of its size.
        let peers =
            (verdict.flatten().is_none() && can_fill).then(|| (quote.fill as u32).ilog2() as usize);
        let way = match peers {
            Some(peers) if !worker.by_size[peers].should_split(1.0, FILL_TOLERANCE) => Way::Fill,
            _ => verdict.flatten().unwrap_or(Way::Split),
        };
        Choice { way, quote, is_open: true, has_record: verdict.is_some(), peers }
    }

    /// What the block's record says, if it has one, and if that has seen enough.
    #[inline(always)]
    fn verdict(&self, block: Block, quote: Quote) -> Option<Option<Way>> {
        if self.may_have_record(block) { self.read_record(block, quote) } else { None }
    }

    #[inline(always)]
    pub(super) fn may_have_record(&self, block: Block) -> bool {
        let [x, y] = self.nodes(block);
        x.has_record.load(Relaxed) && y.has_record.load(Relaxed)
    }

    #[inline(never)]
    fn read_record(&self, block: Block, quote: Quote) -> Option<Option<Way>> {
        self.memo.statistics.visit(block, |record| {
            let (way, price, tolerance) = match quote.apply {
                Some(apply) if record.has_table => (Way::Table, apply, TABLE_TOLERANCE),
                _ if quote.fill <= MOST_FILL_WORK && record.is_informed() => {
                    (Way::Fill, quote.fill, FILL_TOLERANCE)
                }
                _ => return None,
            };
            let should_split = record.should_split((price / quote.fill) as f32, tolerance);
            Some(if should_split { Way::Split } else { way })
        })
    }

    /// Enters the work done in the statistics. Returns the block's own if a table for it is worth a look.
    #[inline(always)]
    pub(super) fn learn(
        &self,
        worker: &mut Worker,
        block: Block,
        choice @ Choice { quote, .. }: Choice,
        WorkDone { work, new_sides }: WorkDone,
    ) -> Option<BlockStatistics> {
        if !choice.is_open {
            return None;
        }
        let [x, y] = self.nodes(block);
        // Sides made of known parts mean that the memo will serve, at a cost that does not grow with
        // the block. A table would stop it from learning that.
        let is_chaotic = new_sides as f32 > CHAOS * (x.leaves + y.leaves);
        let note = |record: &mut BlockStatistics| match choice.way {
            Way::Split => record.note_split((work / quote.fill) as f32),
            _ => record.note_whole((work / quote.fill) as f32, is_chaotic),
        };
        if let Some(peers) = choice.peers {
            note(&mut worker.by_size[peers]);
        }
        let cheapest = quote.apply.or((quote.fill <= MOST_FILL_WORK).then_some(quote.fill));
        let may_recur = x.occurrences * y.occurrences > 2.0;
        if !(choice.has_record
            || is_chaotic && may_recur && cheapest.is_some_and(|price| work > price))
        {
            return None;
        }
        x.has_record.store(true, Relaxed);
        y.has_record.store(true, Relaxed);
        let saving = quote
            .apply
            .map(|apply| if is_chaotic { work - apply } else { (work - apply).min(0.0) });
        self.memo.statistics.upsert(block, BlockStatistics::default, |record| {
            note(record);
            record.note_miss(saving).then_some(*record)
        })
    }

    #[inline(always)]
    fn is_novel(&self, [x, y]: Block) -> bool {
        self.shapes[0].node(x).novelty * self.shapes[1].node(y).novelty > NOVEL
    }

    /// Whether splitting the block would not pay, since its parts would hardly repeat. Inside a block
    /// that earned a table it is their sides that do not.
    pub(super) fn is_for_the_kernel(&self, block: Block, is_in_table: bool) -> bool {
        let quote = self.quote(block);
        quote.fill <= MOST_FILL_WORK
            && (self.is_novel(block) || is_in_table && quote.apply.is_none())
    }

    #[inline(always)]
    fn quote(&self, block: Block) -> Quote {
        let [rows, columns] = self.lengths(block);
        let leaves = self.shapes[0].node(block[0]).leaves + self.shapes[1].node(block[1]).leaves;
        let sides =
            PER_LEAF * f64::from(leaves) + PER_BYTE * (rows + columns) * self.step_bytes as f64;
        let fill = sides + self.speed.price(rows, columns);
        let apply = self.prices.map(|prices| sides + prices.apply_in_memo(rows, columns));
        let is_of_use =
            |&apply: &f64| apply < TABLE_ADVANTAGE * fill && rows.max(columns) <= LONGEST_TABLE;
        Quote { fill, apply: apply.filter(is_of_use) }
    }
}

/// A table may cost this many times what it would have saved so far, and this share of all work.
const FORESIGHT: f64 = 8.0;
const LARGEST_BET: f64 = 0.3;

impl Grid<'_> {
    pub(super) fn table(&self, block: Block) -> Option<Arc<SuccinctTable>> {
        self.memo.tables.visit(block, |table| Arc::clone(table))
    }

    /// Builds the block's table if it has earned its price. The further calls that the grammars
    /// promise count too, but only up to a few times those so far: they may yet hit the memo. The
    /// band covers `band_share` of the grid.
    #[cold]
    pub(super) fn consider_table(
        &self,
        block: Block,
        record: BlockStatistics,
        prices: Prices,
        band_share: f64,
    ) -> Result<(), Error> {
        let [rows, columns] = self.lengths(block);
        let [x, y] = [0, 1].both(|axis| self.shapes[axis].node(block[axis]));
        let ahead = f64::from(x.occurrences * y.occurrences / record.misses) * band_share - 1.0;
        let worth = (f64::from(record.forgone) * ahead.min(FORESIGHT))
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
            maker: &Combing { gains: &self.exact.gains, workspaces: &self.workspaces },
            prices,
            whole_side: prices.whole_side(),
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
                    self.memo.statistics.visit(block, |record| record.has_table = true);
                }
                Ok(())
            }
            Err(Error::Memory { .. }) => Ok(()),
            Err(error) => Err(error),
        }
    }
}
