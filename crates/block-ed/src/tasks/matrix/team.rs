//! The workers that compute the pairs.
//!
//! Each takes the next pair, with an equal part of the memory. They run on rayon's pool, so threads
//! that have no pair left help with the others'.

use std::ops::Range;
use std::sync::Mutex;

use dist_tables::Letter;

use super::batch::Batch;
use super::distances::Distances;
use crate::budget::{Budget, lock};
use crate::engines::adaptive::{Forest, KeptMemo, Sharing};
use crate::kernel::Step;
use crate::kernel::{AnyKernel, Kernels, Speed, UnitCosts, with_step};
use crate::planner;
use crate::problem::{Exact, Problem, Settings, Text, Weights};
use crate::tasks::Options;
use crate::terms::{Engine, Error, Total};

/// A grid that takes fewer rough nanoseconds than this is filled whole, with no planning.
const SHORT: f64 = 60_000.0;

/// The most short pairs that a worker takes at once.
const RUN: f64 = 256.0;

/// Rough bytes for a symbol that is kept expanded and compressed.
const KEPT_BYTES: u64 = 12;

pub(super) struct Team<'a> {
    options: &'a Options,
    budget: &'a Budget,
    texts: &'a [Text<'a>],
    distances: &'a Distances,
    settings: Settings,
    /// For each text, whether its expansion and its grammar are kept from pair to pair.
    is_kept: Vec<bool>,
    /// For each text, whether the path down the diagonal of its own grid is free.
    is_free: Vec<bool>,
    /// For short pairs, where they may skip the planner.
    speed: Option<Speed>,
    batch: Option<Batch<'a>>,
    /// For each text, whether the batch has it.
    is_batched: Vec<bool>,
    forest: Forest<'a>,
    /// The memory budget of all workers together.
    room: u64,
    queue: Mutex<Queue>,
}

#[derive(Default)]
struct Queue {
    next: u64,
    /// Pairs that need more than a worker's part of the memory.
    put_off: Vec<u64>,
    failure: Option<Error>,
}

impl<'a> Team<'a> {
    pub(super) fn new(
        options: &'a Options,
        budget: &'a Budget,
        texts: &'a [Text<'a>],
        free_letters: &[bool],
        distances: &'a Distances,
    ) -> Result<Self, Error> {
        let (settings, room) = (options.settings()?, budget.room());
        let mut by_length: Vec<usize> = (0..texts.len()).collect();
        by_length.sort_by_key(|&input| texts[input].len());
        let (mut is_kept, mut kept_bytes) = (vec![false; texts.len()], 0);
        for input in by_length {
            let bytes = texts[input].len().saturating_mul(KEPT_BYTES).saturating_add(kept_bytes);
            if bytes <= room / 4 {
                (is_kept[input], kept_bytes) = (true, bytes);
            }
        }
        let is_free = |text: &Text<'_>| text.census().all(|(l, _)| free_letters[l.index()]);
        let speed = match &distances.weights {
            Weights::Exact(Exact { gains, .. }) if options.engine == Engine::Auto => {
                Some(Kernels { gains, letters: free_letters.len(), isa: settings.isa }.speed())
            }
            _ => None,
        };
        let has_grammar = |input: usize| is_kept[input] || texts[input].is_compressed();
        let members = (0..texts.len()).map(|input| has_grammar(input).then(|| &texts[input]));
        let batch = speed.and_then(|_| Batch::new(texts, &is_kept, distances, budget));
        let mut is_batched = vec![false; texts.len()];
        batch.iter().flat_map(Batch::inputs).for_each(|input| is_batched[input] = true);
        Ok(Self {
            batch,
            is_batched,
            forest: Forest::new(members.collect(), budget.part(options.engine, room / 4)),
            room: room - kept_bytes,
            is_free: texts.iter().map(is_free).collect(),
            queue: Mutex::default(),
            options,
            budget,
            texts,
            distances,
            settings,
            is_kept,
            speed,
        })
    }

    pub(super) fn run(&self) -> Result<(), Error> {
        self.batch
            .iter()
            .try_for_each(|batch| batch.run(self.distances, self.settings.isa, self.budget))?;
        let slots = if self.is_batched.contains(&false) { self.distances.order.slots() } else { 0 };
        self.budget.phase("pairs", slots);
        let workers = slots.min(rayon::current_num_threads() as u64);
        let work = || {
            if let Err(error) = self.work(self.room / workers) {
                lock(&self.queue).failure.get_or_insert(error);
            }
        };
        rayon::scope(|scope| (0..workers).for_each(|_| scope.spawn(|_| work())));
        let Queue { put_off, failure, .. } = std::mem::take(&mut *lock(&self.queue));
        failure.map_or(Ok(()), Err)?;
        put_off
            .into_iter()
            .try_for_each(|slot| self.solve(slot, self.room, &KeptMemo::default()))?;
        if self.options.engine == Engine::Auto {
            self.budget.chose(Engine::Auto, "it chose for each pair".into());
        }
        Ok(())
    }

    /// The price of a pair that is short enough to skip the planner.
    fn short_price(&self, pair: [usize; 2]) -> Option<f64> {
        let [rows, columns] = pair.map(|input| self.texts[input].len() as f64);
        let price = self.speed.map(|speed| speed.price(rows, columns));
        price.filter(|&price| price < SHORT && pair.iter().all(|&input| self.is_kept[input]))
    }

    fn take(&self) -> Option<Range<u64>> {
        let (order, mut queue) = (&self.distances.order, lock(&self.queue));
        let start = Some(queue.next).filter(|&at| at < order.slots() && queue.failure.is_none())?;
        let count = self.short_price(order.pair(start)).map_or(1.0, |p| (SHORT / p).min(RUN));
        queue.next = order.slots().min(start + count as u64);
        Some(start..queue.next)
    }

    fn work(&self, memory: u64) -> Result<(), Error> {
        let (kept, mut filler, mut filled) = (KeptMemo::default(), None, 0);
        while let Some(slots) = self.take() {
            for slot in slots.clone() {
                let pair = self.distances.order.pair(slot);
                let [a, b] = pair.map(|input| &self.texts[input]);
                match &self.distances.weights {
                    _ if pair.iter().all(|&input| self.is_batched[input]) => {}
                    // No weight is negative, so a free path is a best one. Slots start as zeros.
                    _ if pair[0] == pair[1] && self.is_free[pair[0]] => {}
                    Weights::Exact(exact) if self.short_price(pair).is_some() => {
                        let fill = filler.get_or_insert_with(|| self.filler(exact, a.letters()));
                        self.distances
                            .set(slot, fill(a.plain(self.budget)?, b.plain(self.budget)?));
                        filled += 1;
                    }
                    _ => match self.solve(slot, memory, &kept) {
                        Err(Error::Memory { .. }) if memory < self.room => {
                            lock(&self.queue).put_off.push(slot);
                        }
                        solved => solved?,
                    },
                }
            }
            self.budget.advance(slots.end - slots.start)?;
        }
        self.budget.add("short pairs filled whole", filled);
        Ok(())
    }

    fn solve(&self, slot: u64, memory: u64, kept: &KeptMemo) -> Result<(), Error> {
        let inputs = self.distances.order.pair(slot);
        let texts = inputs.map(|input| self.texts[input].share(self.is_kept[input]));
        // The rest is for what is kept between pairs.
        let budget = self.budget.part(self.options.engine, memory - memory / 4);
        let problem = Problem::new(texts, self.distances.weights.clone(), self.settings, &budget)?;
        let sharing = Sharing { forest: &self.forest, kept, inputs, room: memory / 8 };
        let total = planner::run(self.options.engine, &problem, &budget, Some(sharing))?.total;
        problem.value(total)?;
        self.distances.set(slot, total);

        let report = budget.finish();
        self.budget.add(counter_of(report.engine), 1);
        for name in
            ["cells", "blocks from the memo", "tables built", "tables applied", "counted work"]
        {
            report.figure(name).into_iter().for_each(|count| self.budget.add(name, count));
        }
        Ok(())
    }

    /// Fills whole grids with one kernel, and allocates only for a longer pair than any before.
    fn filler(&self, exact: &'a Exact, letters: usize) -> Filler<'a> {
        let kernels = Kernels { gains: &exact.gains, letters, isa: self.settings.isa };
        let one_word = UnitCosts::of(&exact.gains).filter(|_| letters <= 256);
        with_step!(exact.gains, |S| {
            let mut kernel: AnyKernel<'_, S> = kernels.make();
            let (mut steps, mut masks) = (Vec::new(), [0; 256]);
            let mut loaded: &[Letter] = &[];
            Box::new(move |a, b| {
                let gain = match one_word.filter(|_| a.len() <= 64) {
                    Some(costs) => costs.one_word_gain(&mut masks, a, b, |l| l.0 as u8).into(),
                    None if a.is_empty() || b.is_empty() => 0,
                    None => {
                        steps.clear();
                        steps.resize(a.len() + b.len(), S::default());
                        let (left, top) = steps.split_at_mut(a.len());
                        // Pairs come a row of the matrix at a time, so the stripe is seldom new.
                        if std::ptr::eq(a, loaded) {
                            kernel.sweep(b, left, top);
                        } else {
                            kernel.fill(a, b, left, top);
                            loaded = if a.len() <= kernel.height() { a } else { &[] };
                        }
                        left.iter().map(|step| u128::from(step.widen())).sum()
                    }
                };
                exact.total_from(exact.gaps(a, b), gain)
            })
        })
    }
}

type Filler<'a> = Box<dyn FnMut(&'a [Letter], &[Letter]) -> Total + 'a>;

fn counter_of(engine: Engine) -> &'static str {
    match engine {
        Engine::Adaptive => "pairs by adaptive",
        Engine::Diagonal => "pairs by diagonal",
        Engine::Direct => "pairs by direct",
        Engine::Reference => "pairs by reference",
        _ => "pairs by the block procedure",
    }
}
