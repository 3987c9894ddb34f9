//! The workers that compute the pairs.
//!
//! Each takes the next pair, with an equal part of the memory. They run on rayon's pool, so threads
//! that have no pair left help with the others'.

use std::ops::Range;
use std::sync::Mutex;

use super::distances::Distances;
use super::lanes::Batch;
use super::solver::{PairSolver, WorkerScratch};
use crate::budget::lock;
use crate::problem::Text;
use crate::solve::WholeGrids;
use crate::terms::Error;

/// The most short pairs that a worker takes at once.
const RUN: f64 = 256.0;

/// Each shard would compute all pairs in the lanes, so those pay only where there are few.
const MOST_SHARDS: u32 = 4;

pub(super) struct Workers<'a> {
    solver: PairSolver<'a>,
    distances: &'a Distances,
    /// For each text, whether the path down the diagonal of its own grid is free.
    is_free: Vec<bool>,
    /// For each text, whether the lanes have had it.
    is_done: Vec<bool>,
    queue: Mutex<Queue>,
}

#[derive(Default)]
struct Queue {
    next: u64,
    /// Pairs that need more than a worker's part of the memory.
    put_off: Vec<u64>,
    failure: Option<Error>,
}

impl<'a> Workers<'a> {
    pub(super) fn run(
        solver: PairSolver<'a>,
        free_letters: &[bool],
        distances: &'a Distances,
    ) -> Result<(), Error> {
        let (budget, texts) = (solver.budget, solver.texts);
        let is_free = |text: &Text<'_>| text.histogram().all(|(l, _)| free_letters[l.index()]);
        let mut is_done = vec![false; texts.len()];
        let inputs = distances
            .order
            .ranked
            .iter()
            .copied()
            .filter(|_| distances.order.shard.count() <= MOST_SHARDS);
        if let Some(lanes) = Batch::new(&solver, inputs, true) {
            lanes.fill(distances, budget)?;
            lanes.inputs().for_each(|input| is_done[input] = true);
        }
        let slots = if is_done.contains(&false) { distances.order.slots() } else { 0 };
        let workers = Self {
            solver,
            distances,
            is_free: texts.iter().map(is_free).collect(),
            is_done,
            queue: Mutex::default(),
        };
        budget.phase("pairs", slots);
        let count = slots.min(rayon::current_num_threads() as u64);
        let work = || {
            if let Err(error) = workers.work(workers.solver.room / count) {
                lock(&workers.queue).failure.get_or_insert(error);
            }
        };
        rayon::scope(|scope| (0..count).for_each(|_| scope.spawn(|_| work())));
        let Queue { put_off, failure, .. } = std::mem::take(&mut *lock(&workers.queue));
        failure.map_or(Ok(()), Err)?;
        put_off.into_iter().try_for_each(|slot| {
            workers.solve(&mut WorkerScratch::default(), slot, workers.solver.room)
        })
    }

    fn take(&self) -> Option<Range<u64>> {
        let (order, mut queue) = (&self.distances.order, lock(&self.queue));
        let start = Some(queue.next).filter(|&at| at < order.slots() && queue.failure.is_none())?;
        let count = self
            .solver
            .short_price(order.pair(start))
            .map_or(1.0, |p| (WholeGrids::MOST_WORK / p).min(RUN));
        queue.next = order.slots().min(start + count as u64);
        Some(start..queue.next)
    }

    fn work(&self, memory: u64) -> Result<(), Error> {
        let scratch = &mut WorkerScratch::default();
        while let Some(slots) = self.take() {
            for slot in slots.clone() {
                match self.solve(scratch, slot, memory) {
                    Err(Error::Memory { .. }) if memory < self.solver.room => {
                        lock(&self.queue).put_off.push(slot)
                    }
                    solved => solved?,
                }
            }
            self.solver.budget.advance(slots.end - slots.start)?;
        }
        self.solver.budget.add("short pairs filled whole", scratch.filled);
        Ok(())
    }

    fn solve(&self, scratch: &mut WorkerScratch<'a>, slot: u64, memory: u64) -> Result<(), Error> {
        let pair = self.distances.order.pair(slot);
        // No weight is negative, so a free path is a best one. Slots start as zeros.
        if !(pair.iter().all(|&input| self.is_done[input])
            || pair[0] == pair[1] && self.is_free[pair[0]])
        {
            let total = self.solver.weigh(scratch, pair, memory, None)?;
            total.into_iter().for_each(|total| self.distances.set(slot, total));
        }
        Ok(())
    }
}
