//! The tables that blocks have earned.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use dist_tables::SuccinctTable;

use super::grid::Grid;
use super::ledger::Ledger;
use super::memo::Block;
use crate::engines::tables::{Pair, Prices, TableBuilder};
use crate::kernel::Step;
use crate::terms::Error;

/// A table may cost this many times what it would have saved so far, and this share of all work.
const FORESIGHT: f64 = 8.0;
const LARGEST_BET: f64 = 0.3;

impl<S: Step> Grid<'_, S> {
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
        ledger: Ledger,
        prices: Prices,
        band_share: f64,
    ) -> Result<(), Error> {
        let [rows, columns] = self.lengths(block);
        let [x, y] = [0, 1].map(|axis| self.shapes[axis].node(block[axis]));
        let ahead = f64::from(x.occurrences * y.occurrences / ledger.misses) * band_share - 1.0;
        let worth = (f64::from(ledger.forgone) * ahead.min(FORESIGHT))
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
            gains: &self.ground.exact.gains,
            prices,
            comb_side: prices.comb_side(),
            workspaces: &self.workspaces,
            budget: self.ground.budget,
            most_bytes: Some(self.ground.budget.room() / 2),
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
