//! Weighs one pair of many strings, with what the pairs share.

use crate::budget::Budget;
use crate::methods::memo::{Forest, KeptMemo, Sharing};
use crate::methods::method::Solution;
use crate::methods::short::{Filler, filler};
use crate::problem::{Problem, Settings, Text, Weights};
use crate::solve::WholeGrids;
use crate::tasks::options::Options;
use crate::terms::{Both, Engine, Error, Total};
use crate::{Value, solve};

/// Rough bytes for a symbol that is kept expanded and compressed.
const KEPT_BYTES: u64 = 12;

pub(super) struct PairSolver<'a> {
    options: &'a Options,
    pub(super) budget: &'a Budget,
    pub(super) texts: &'a [Text<'a>],
    pub(super) weights: &'a Weights,
    pub(super) settings: Settings,
    /// For each text, whether its expansion and its grammar are kept from pair to pair.
    pub(super) is_kept: Vec<bool>,
    pub(super) whole_grids: Option<WholeGrids>,
    forest: Forest<'a>,
    /// The memory budget of all workers together.
    pub(super) room: u64,
}

/// What one worker keeps from pair to pair.
#[derive(Default)]
pub(super) struct WorkerScratch<'a> {
    memo: KeptMemo,
    filler: Option<Filler<'a>>,
    pub(super) filled: u64,
}

impl<'a> PairSolver<'a> {
    pub(super) fn new(
        options: &'a Options,
        budget: &'a Budget,
        texts: &'a [Text<'a>],
        weights: &'a Weights,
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

        let whole_grids = texts
            .first()
            .and_then(|text| WholeGrids::new(options.engine, weights, text.letters(), settings));
        let has_grammar = |input: usize| is_kept[input] || texts[input].is_compressed();
        let members = (0..texts.len()).map(|input| has_grammar(input).then(|| &texts[input]));
        let forest = Forest::new(members.collect(), budget.part(options.engine, room / 4));
        if options.engine == Engine::Auto {
            budget.chose(Engine::Auto, "it chose for each pair".into());
        }
        Ok(Self {
            options,
            budget,
            texts,
            weights,
            settings,
            is_kept,
            whole_grids,
            forest,
            room: room - kept_bytes,
        })
    }

    /// The price of a pair that is short enough to be filled whole.
    pub(super) fn short_price(&self, pair: [usize; 2]) -> Option<f64> {
        let price = self.whole_grids?.price(pair.both(|input| self.texts[input].len()));
        price.filter(|_| pair.iter().all(|&input| self.is_kept[input]))
    }

    /// The weight of a pair, within so much `memory`. Past `max`, it may be any that is past it too.
    pub(super) fn weigh(
        &self,
        scratch: &mut WorkerScratch<'a>,
        inputs: [usize; 2],
        memory: u64,
        max: Option<Value>,
    ) -> Result<Total, Error> {
        if let Weights::Exact(exact) = self.weights
            && self.short_price(inputs).is_some()
        {
            let [a, b] = inputs.both(|input| &self.texts[input]);
            scratch.filled += 1;
            return Ok(scratch
                .filler
                .get_or_insert_with(|| filler(exact, a.letters(), self.settings.isa))(
                a.plain(self.budget)?,
                b.plain(self.budget)?,
            ));
        }
        let texts = inputs.both(|input| self.texts[input].share(self.is_kept[input]));
        // The rest is for what is kept between pairs.
        let budget = self.budget.part(self.options.engine, memory - memory / 4);
        let mut problem = Problem::new(texts, self.weights.clone(), self.settings, &budget)?;
        max.into_iter().for_each(|max| problem.set_limit(max));
        let sharing =
            Sharing { forest: &self.forest, kept: &scratch.memo, inputs, room: memory / 8 };
        let Solution { total, is_approximate, .. } =
            solve::run(self.options.engine, &problem, &budget, Some(sharing))?;
        if is_approximate {
            self.budget.approximated();
        }
        problem.value(total)?;
        let report = budget.finish();
        self.budget.add(counter_of(report.engine), 1);
        for name in
            ["cells", "blocks from the memo", "tables built", "tables applied", "counted work"]
        {
            report.figure(name).into_iter().for_each(|count| self.budget.add(name, count));
        }
        Ok(total)
    }
}

fn counter_of(engine: Engine) -> &'static str {
    match engine {
        Engine::Adaptive => "pairs by adaptive",
        Engine::Diagonal => "pairs by diagonal",
        Engine::Direct => "pairs by direct",
        Engine::Reference => "pairs by reference",
        _ => "pairs by the block procedure",
    }
}
