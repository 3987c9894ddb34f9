//! Chooses x for dense tables, by pricing the partitions that the grammars really give.
//!
//! Larger blocks make the sweep cheaper and each table more expensive. How many tables there are depends on
//! the grammars in ways that no formula in n and N predicts.

use slp_core::Slp;
use xy_partition::Method;

use super::pieces::Inventory;
use super::repository::miss_share;
use crate::budget::{Budget, side_by_side};
use crate::methods::tables::{GrammarProfile, Prices, scale_holding};
use crate::terms::{Both, Error};

/// The nanoseconds that each doubling of the repository past the processor's caches adds to a block, and to each
/// of its vertices.
const CACHE_MISS: [f64; 2] = [30.0, 2.5];

/// Both strings cut with one x, and what that will cost.
pub(super) struct DensePlan {
    pub(super) x: u64,
    pub(super) a: Inventory,
    pub(super) b: Inventory,
    /// The size of the repository.
    pub(super) table_bytes: u128,
    pub(super) peak_bytes: u128,
    /// The side above which tables are merged over pairs of variables, if that pays.
    pub(super) merges_above: Option<u64>,
    build: f64,
    pub(super) time: f64,
}

/// The search for x.
pub(super) struct Chooser<'a> {
    pub(super) a: &'a Slp,
    pub(super) b: &'a Slp,
    pub(super) method: Method,
    pub(super) budget: &'a Budget,
    /// The memory that the sweep needs beside the tables.
    pub(super) other_bytes: u128,
    pub(super) prices: Prices,
}

impl Chooser<'_> {
    /// The plan for a given x, if it fits the memory budget.
    pub(super) fn exactly(&self, x: u64) -> Result<DensePlan, Error> {
        let plan = self.plan(x)?;
        self.budget.afford("building the tables of this block size", plan.peak_bytes)?;
        Ok(plan)
    }

    /// The fastest plan that fits the memory budget, with x up to `largest`.
    pub(super) fn best(&self, largest: u64) -> Result<DensePlan, Error> {
        let room = u128::from(self.budget.room());
        let (mut best, mut least_bytes) = (None::<DensePlan>, u128::MAX);
        let largest = largest.min(self.a.len().max(self.b.len())).max(1);
        for x in
            std::iter::successors(Some(1), |x| Some(x + 1 + x / 4)).take_while(|&x| x <= largest)
        {
            let plan = self.plan(x)?;
            least_bytes = least_bytes.min(plan.peak_bytes);
            // Tables grow with x, though not steadily, so stop only when they are far too expensive.
            let best_time = best.as_ref().map_or(f64::INFINITY, |best| best.time);
            if plan.build > 4.0 * best_time || plan.peak_bytes > 8 * room.max(least_bytes) {
                break;
            }
            if plan.peak_bytes <= room && plan.time < best_time {
                best = Some(plan);
            }
        }
        let task = "building even the smallest tables";
        best.ok_or_else(|| self.budget.open(task).refusal(least_bytes))
    }

    fn plan(&self, x: u64) -> Result<DensePlan, Error> {
        self.budget.advance(0)?;
        let method = self.method;
        let cut = |slp: &Slp| Inventory::new(slp, x, method, self.budget);
        let (a, b) = side_by_side(|| cut(self.a), || cut(self.b));
        let (a, b) = (a?, b?);
        let prices = self.prices;
        let [mut build, mut sweep, mut misses, mut tables, mut bytes, mut scratch] = [0.0_f64; 6];
        for (&rows, down) in &a.by_length {
            for (&columns, across) in &b.by_length {
                let (rows, columns) = (rows as f64, columns as f64);
                let distinct = down.distinct as f64 * across.distinct as f64;
                let uses = down.occurrences as f64 * across.occurrences as f64;
                build += distinct * prices.whole(rows, columns);
                sweep += uses * prices.apply(rows, columns);
                misses += uses * (CACHE_MISS[0] + CACHE_MISS[1] * (rows + columns));
                tables += distinct;
                bytes += distinct * prices.bytes(rows, columns);
                scratch = scratch.max(prices.scratch(rows.midpoint(columns).ceil()));
            }
        }
        let builders = tables.min(rayon::current_num_threads() as f64);
        let peak_bytes = self.other_bytes.saturating_add((bytes + builders * scratch) as u128);

        let sides = [&a, &b].both(|cut| cut.by_length.keys().last().map_or(0, |&len| len as u64));
        let mut merges_above = None;
        if !sides.contains(&0) {
            let [down, across] = [&a, &b].both(|cut| GrammarProfile::new(cut.slp()));
            let merged = prices.estimates(&down, &across)[scale_holding(sides[0].max(sides[1]))];
            let fits = peak_bytes.saturating_add(merged.bytes as u128) <= self.budget.room().into();
            if fits && merged.build < build && merged.whole_side < sides[0].max(sides[1]) {
                (build, merges_above) = (merged.build, Some(merged.whole_side));
            }
        }
        let time = build + sweep + misses * -(1.0 - miss_share(bytes)).log2();
        Ok(DensePlan { x, a, b, table_bytes: bytes as u128, peak_bytes, merges_above, build, time })
    }
}
