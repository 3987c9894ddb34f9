//! The pairs among many short strings, under unit costs, a group of strings at a time.

use dist_tables::Letter;
use rayon::prelude::*;

use super::distances::Distances;
use crate::budget::Budget;
use crate::kernel::simd::Isa;
use crate::kernel::{PairLanes, UnitCosts};
use crate::problem::{Exact, Text, Weights};
use crate::terms::Error;

/// Past this length a band may beat the whole grid, and past this alphabet masks leave the cache.
const LONGEST: u64 = 2048;
const MOST_LETTERS: usize = 256;

/// Each shard would compute all of these pairs, so it pays only where there are few.
const MOST_SHARDS: u32 = 4;

pub(super) struct Batch<'a> {
    exact: &'a Exact,
    costs: UnitCosts,
    letters: usize,
    /// The inputs, from the shortest up, with the weights of deleting and of inserting each.
    members: Vec<(usize, &'a [Letter], [i128; 2])>,
}

impl<'a> Batch<'a> {
    /// The batch of those `texts` that are kept expanded, if there are enough to fill the lanes.
    pub(super) fn new(
        texts: &'a [Text<'a>],
        is_kept: &[bool],
        distances: &'a Distances,
        budget: &Budget,
    ) -> Option<Self> {
        let Weights::Exact(exact) = &distances.weights else { return None };
        let (costs, letters) = (UnitCosts::of(&exact.gains)?, texts.first()?.letters());
        let mut short: Vec<usize> =
            (0..texts.len()).filter(|&at| is_kept[at] && texts[at].len() <= LONGEST).collect();
        short.sort_by_key(|&input| texts[input].len());
        let pays = 2 * short.len() >= PairLanes::STRINGS && letters <= MOST_LETTERS;
        let member = |input: usize| {
            let text = texts[input].plain(budget).ok()?;
            Some((input, text, [exact.gaps(text, &[]), exact.gaps(&[], text)]))
        };
        if !pays || distances.order.shard.count() > MOST_SHARDS {
            return None;
        }
        Some(Self {
            exact,
            costs,
            letters,
            members: short.into_iter().map(member).collect::<Option<_>>()?,
        })
    }

    pub(super) fn inputs(&self) -> impl Iterator<Item = usize> {
        self.members.iter().map(|member| member.0)
    }

    pub(super) fn run(
        &self,
        distances: &Distances,
        isa: Isa,
        budget: &Budget,
    ) -> Result<(), Error> {
        let count = self.members.len();
        budget.phase("short pairs", (count * count / PairLanes::STRINGS / 2) as u64);
        budget.count("inputs in vector lanes", count as u64);
        self.members.par_chunks(PairLanes::STRINGS).enumerate().try_for_each(|(number, group)| {
            let rows: Vec<&[Letter]> = group.iter().map(|member| member.1).collect();
            let mut lanes = PairLanes::new(&rows, self.letters, self.costs, isa);
            for &(other, columns, [delete, insert]) in &self.members[number * PairLanes::STRINGS..]
            {
                for (&(own, _, gaps), gain) in group.iter().zip(lanes.gains(columns)) {
                    let set = |row: usize, column: usize, gaps: i128| {
                        if let Some(slot) = distances.order.slot(row, column) {
                            distances.set(slot, self.exact.total_from(gaps, gain.into()));
                        }
                    };
                    set(own, other, gaps[0] + insert);
                    // Unit gains are the same both ways, though the gaps may not be.
                    if !distances.order.is_symmetric {
                        set(other, own, delete + gaps[1]);
                    }
                }
                budget.advance(1)?;
            }
            Ok(())
        })
    }
}
