//! Weighs one pair of many strings, with what the pairs share.

use dist_tables::Letter;

use super::strings::Places;
use crate::budget::Budget;
use crate::methods::memo::{Forest, KeptMemo, Sharing};
use crate::methods::method::Solution;
use crate::methods::short::{Filler, filler};
use crate::problem::{Content, Problem, Settings, Text, Weights};
use crate::solve::WholeGrids;
use crate::tasks::options::Options;
use crate::terms::{Both, Engine, Error, Total, sort_by_number};
use crate::{Value, solve};

/// Rough bytes for a symbol that is kept expanded and compressed.
const KEPT_BYTES: u64 = 12;

pub(super) struct PairSolver<'a> {
    options: &'a Options,
    pub(super) budget: &'a Budget,
    pub(super) texts: &'a [Text<'a>],
    pub(super) places: &'a Places,
    pub(super) weights: &'a Weights,
    pub(super) settings: Settings,
    /// For each text, whether its expansion and its grammar are kept from pair to pair.
    is_kept: Vec<bool>,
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
        (texts, places): (&'a [Text<'a>], &'a Places),
        weights: &'a Weights,
    ) -> Result<Self, Error> {
        let (settings, room) = (options.settings()?, budget.room());
        let mut by_length: Vec<usize> = (0..texts.len()).collect();
        sort_by_number(&mut by_length, |&input| texts[input].len());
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
            places,
            weights,
            settings,
            is_kept,
            whole_grids,
            forest,
            room: room - kept_bytes,
        })
    }

    /// The size of the alphabet.
    pub(super) fn letters(&self) -> usize {
        self.texts.first().map_or(0, Text::letters)
    }

    /// The length of an input.
    #[inline]
    pub(super) fn len(&self, input: usize) -> u64 {
        self.places
            .get(input)
            .map_or_else(|text| self.texts[text].len(), |letters| letters.len() as u64)
    }

    /// The letters of an input, if they are kept from pair to pair.
    #[inline]
    pub(super) fn plain(&self, input: usize) -> Option<&'a [Letter]> {
        let own =
            |text: usize| self.is_kept[text].then(|| self.texts[text].plain(self.budget).ok())?;
        self.places.get(input).map_or_else(own, Some)
    }

    /// The price of a pair that is short enough to be filled whole.
    #[inline]
    pub(super) fn short_price(&self, pair: [usize; 2]) -> Option<f64> {
        let is_kept =
            |&input: &usize| self.places.get(input).err().is_none_or(|text| self.is_kept[text]);
        self.whole_grids?
            .price(pair.both(|input| self.len(input)))
            .filter(|_| pair.iter().all(is_kept))
    }

    /// The weight of such a pair.
    #[inline]
    pub(super) fn weigh_short(
        &self,
        scratch: &mut WorkerScratch<'a>,
        inputs: [usize; 2],
    ) -> Option<Total> {
        let (Weights::Exact(exact), Some(_)) = (self.weights, self.short_price(inputs)) else {
            return None;
        };
        let (a, b) = (self.plain(inputs[0])?, self.plain(inputs[1])?);
        scratch.filled += 1;
        Some(
            scratch.filler.get_or_insert_with(|| filler(exact, self.letters(), self.settings.isa))(
                a, b,
            ),
        )
    }

    /// The weight of any pair, within so much `memory`. If it is worse than `max`, it may be `None`.
    pub(super) fn weigh(
        &self,
        scratch: &mut WorkerScratch<'a>,
        inputs: [usize; 2],
        memory: u64,
        max: Option<Value>,
    ) -> Result<Option<Total>, Error> {
        if let Some(total) = self.weigh_short(scratch, inputs) {
            return Ok(Some(total));
        }
        let places = inputs.both(|input| self.places.get(input));
        let [a, b] = places.both(|place| match place {
            Ok(letters) => Text::of_letters(
                Content::Symbols(bytemuck::cast_slice(letters)),
                self.letters(),
                self.budget,
            ),
            Err(text) => Ok(self.texts[text].share(self.is_kept[text])),
        });
        let texts = [a?, b?];
        // The rest is for what is kept between pairs.
        let budget = self.budget.part(self.options.engine, memory - memory / 4);
        let mut problem = Problem::new(texts, self.weights.clone(), self.settings, &budget)?;
        max.into_iter().for_each(|max| problem.set_limit(max));
        let sharing = places[0].err().zip(places[1].err()).map(|texts| Sharing {
            forest: &self.forest,
            kept: &scratch.memo,
            inputs: texts.into(),
            room: memory / 8,
        });
        let Solution { total, is_approximate, .. } =
            solve::run(self.options.engine, &problem, &budget, sharing)?;
        if is_approximate {
            self.budget.approximated();
        }
        let within = Some(total).filter(|&total| !problem.is_over(total));
        within.map(|total| problem.value(total)).transpose()?;
        let report = budget.finish();
        self.budget.add(counter_of(report.engine), 1);
        for name in
            ["cells", "blocks from the memo", "tables built", "tables applied", "counted work"]
        {
            report.figure(name).into_iter().for_each(|count| self.budget.add(name, count));
        }
        Ok(within)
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
