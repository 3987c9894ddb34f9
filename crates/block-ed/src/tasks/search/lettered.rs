//! The search for any patterns and costs, one pattern at a time.

use std::ops::ControlFlow;

use dist_tables::Letter;

use super::columns::Columns;
use super::haystack::{Forwards, Haystack, TextPart};
use super::model::{
    Column, Cost, PricedPattern, Prices, float_weight_within, slack, weight_within,
};
use super::query::{Emit, Found, Halt, Hit, Search};
use super::scanner::{ScanCosts, boundaries, shortest_slice};
use super::sites::Sites;
use super::unknown::{MaxN, Unknown};
use super::windows::Windows;
use crate::budget::{Budget, Held};
use crate::methods::ends::Scoring;
use crate::problem::{Input, Problem, Text, Weights, longest};
use crate::tasks::options::Options;
use crate::terms::{Both, Engine, Error};

/// What a symbol of the pattern takes, in its costs, columns and kernels.
const BYTES_PER_ROW: u128 = 128;

/// What a letter takes, in its costs and in a kernel.
const BYTES_PER_LETTER: u128 = 48;

/// Patterns and texts over one alphabet, with their costs.
pub(super) struct Lettered<'a> {
    pub(super) options: &'a Options,
    pub(super) budget: &'a Budget,
    pub(super) patterns: Vec<Text<'a>>,
    pub(super) texts: Vec<Text<'a>>,
    /// Each text, whole.
    pub(super) wholes: Vec<TextPart>,
    /// The length of the longest text.
    pub(super) longest: u64,
    pub(super) arithmetic: Arithmetic,
    _held: Held,
}

pub(super) enum Arithmetic {
    Exact(Prices<i64>, Box<Scoring>),
    Float(Prices<f64>),
}

impl<'a> Lettered<'a> {
    pub(super) fn new(
        options: &'a Options,
        budget: &'a Budget,
        patterns: &[Input<'a>],
        texts: &[Input<'a>],
        max_n: Option<MaxN>,
    ) -> Result<Self, Error> {
        let (lettering, mut all) = options.letter(&[patterns, texts].concat(), budget)?;
        let texts = all.split_off(patterns.len());
        let unknown = max_n.and_then(|max| Unknown::new(max, &lettering, &texts));
        let (letters, held) = options.letters(&lettering, [&all, &texts], budget)?;
        let weights = Weights::bind(&options.costs, options.float, &letters)?;
        // Where the totals of a whole text leave too few digits, those of a window may leave enough.
        let [rows, columns] = [&all[..], &texts].both(longest);
        let lengths = [rows.saturating_add(columns), shortest_slice(rows.saturating_mul(2))];
        let weights = lengths.into_iter().fold(weights, |own, len| options.rounded(own, len));
        drop(letters);
        Self::bound(options, budget, [all, texts], (&weights, lettering.len(), held), unknown)
    }

    /// One string of a problem as the text, and the other as the pattern.
    pub(super) fn of_problem(
        options: &'a Options,
        budget: &'a Budget,
        problem: &Problem<'a>,
        text_axis: usize,
    ) -> Result<Self, Error> {
        let strings =
            [1 - text_axis, text_axis].both(|axis| vec![[&problem.a, &problem.b][axis].clone()]);
        let weights =
            if text_axis == 0 { problem.weights.transposed() } else { problem.weights.clone() };
        Self::bound(
            options,
            budget,
            strings,
            (&weights, problem.letters(), budget.open("the costs of the symbols")),
            None,
        )
    }

    fn bound(
        options: &'a Options,
        budget: &'a Budget,
        [patterns, texts]: [Vec<Text<'a>>; 2],
        (weights, letters, _held): (&Weights, usize, Held),
        unknown: Option<Unknown>,
    ) -> Result<Self, Error> {
        _held.add(_held.bytes() as u128 + BYTES_PER_LETTER * letters as u128)?;
        texts.iter().try_for_each(|text| text.prepare_parts(budget))?;
        let has = [&patterns, &texts].both(|strings| {
            let mut has = vec![false; letters];
            strings
                .iter()
                .flat_map(Text::histogram)
                .for_each(|(letter, _)| has[letter.index()] = true);
            has
        });
        let arithmetic = match weights {
            Weights::Float(costs) => {
                Arithmetic::Float(Prices::new(costs.clone(), &has[1], options.is_local, unknown))
            }
            Weights::Exact(exact) => {
                let present = |axis: usize| {
                    (0..letters as u32)
                        .map(Letter)
                        .filter(|letter| has[axis][letter.index()])
                        .collect()
                };
                let (ends, isa) =
                    (boundaries(options.is_local, false), options.settings_of_pair()?.isa);
                let scoring = Scoring::new(exact.costs.clone(), (letters, &present), ends, isa);
                Arithmetic::Exact(
                    Prices::new(exact.costs.clone(), &has[1], options.is_local, unknown),
                    Box::new(scoring),
                )
            }
        };
        let wholes = texts.iter().map(|text| 0..text.len()).enumerate().collect();
        Ok(Self {
            options,
            budget,
            patterns,
            longest: longest(&texts),
            texts,
            wholes,
            arithmetic,
            _held,
        })
    }

    /// The first hit of one pattern in some parts of the texts.
    pub(super) fn first(
        &self,
        pattern: usize,
        search: Search,
        is_backward: bool,
        parts: &[TextPart],
    ) -> Result<Option<Hit>, Error> {
        let mut first = None;
        self.search(pattern, search, is_backward, parts, &mut |hit| {
            first = Some(hit);
            ControlFlow::Break(())
        })?;
        Ok(first)
    }

    /// Hands `visit` the hits of one pattern in some parts of the texts, until it breaks. If `is_backward`, the
    /// pattern and the texts are read from their ends.
    pub(super) fn search(
        &self,
        pattern: usize,
        search: Search,
        is_backward: bool,
        parts: &[TextPart],
        visit: &mut dyn FnMut(Hit) -> ControlFlow<()>,
    ) -> Result<(), Error> {
        let (Self { options, budget, texts, .. }, pattern) = (self, &self.patterns[pattern]);
        if parts.is_empty() {
            return Ok(());
        }
        let _pattern = budget.hold("the pattern", BYTES_PER_ROW * u128::from(pattern.len()))?;
        let rows = pattern.plain(budget)?;
        let reversed = Vec::from_iter(rows.iter().rev().copied());
        let [rows, reversed] = if is_backward { [&reversed, rows] } else { [rows, &reversed] };
        let of_texts = parts.chunk_by(|x, y| x.0 == y.0).filter(|_| is_backward);
        let mirrored =
            Vec::from_iter(of_texts.flat_map(|parts| parts.iter().rev()).map(|(text, part)| {
                (*text, texts[*text].len() - part.end..texts[*text].len() - part.start)
            }));
        let parts = if is_backward { &mirrored } else { parts };
        let haystack =
            &Haystack { texts, parts, options, budget, is_prefix: search.is_prefix, is_backward };
        let (prices, scoring) = match &self.arithmetic {
            Arithmetic::Exact(prices, scoring) => (prices, scoring),
            Arithmetic::Float(prices) => {
                let model = &PricedPattern::new(prices, rows, search.top.is_some())?;
                let bound = search.max.map(|max| float_weight_within(model.costs, rows.len(), max));
                return PatternRun::new(model, haystack, search, bound)
                    .map_or(Ok(()), |run| run.by_columns(reversed, visit));
            }
        };
        let model = &PricedPattern::new(prices, rows, search.top.is_some())?;
        // A score's error is relative to the most that the pattern could score, and a least score may be far below that.
        let most =
            model.costs.score_per_symbol().filter(|_| search.is_min).map_or(0, |charge| 2 * charge);
        let error = slack(model.costs, most.saturating_mul(rows.len() as i64));
        let bound = search.max.map(|max| match weight_within(model.costs, rows.len(), max) {
            none @ ..0 => none,
            weight => weight + error,
        });
        let Some(run) = PatternRun::new(model, haystack, search, bound) else { return Ok(()) };
        let Some(plan) = ScanCosts::new(model, reversed, scoring, self.longest)
            .filter(|_| options.engine != Engine::Reference)
        else {
            return run.by_columns(reversed, visit);
        };
        let mut scanner = None;
        run.report(
            |emit| Windows::new(&plan, haystack).run(run.bound, emit),
            |letters, bound, weigh| {
                let ends = scanner
                    .get_or_insert_with(|| plan.scanner(budget))
                    .sweep_back(letters, bound)?;
                ends.into_iter().for_each(|(len, weight)| weigh(len, weight));
                Ok(())
            },
            visit,
        )
    }
}

/// The search for one pattern.
struct PatternRun<'a, W> {
    model: &'a PricedPattern<'a, W>,
    haystack: &'a Haystack<'a>,
    search: Search,
    bound: Option<W>,
}

impl<'a, W: Cost> PatternRun<'a, W> {
    /// `None` if no hit can be within the bound.
    fn new(
        model: &'a PricedPattern<'a, W>,
        haystack: &'a Haystack<'a>,
        search: Search,
        bound: Option<W>,
    ) -> Option<Self> {
        let bound = bound
            .map(|bound| if model.beats_empty { bound.lesser(model.loosest()) } else { bound });
        (bound.unwrap_or(model.loosest()) >= W::ZERO).then_some(Self {
            model,
            haystack,
            search,
            bound,
        })
    }

    /// Runs it with the plain recurrence. `reversed` is the pattern backwards.
    fn by_columns(
        &self,
        reversed: &'a [Letter],
        visit: &mut dyn FnMut(Hit) -> ControlFlow<()>,
    ) -> Result<(), Error> {
        let mut backwards = None;
        let sweep_back = |letters: &[Letter], bound: W, weigh: &mut dyn FnMut(usize, W)| {
            let model = backwards.get_or_insert_with(|| self.model.backwards(reversed));
            let mut column = Column::first(model, bound);
            for (len, &letter) in (1..).zip(letters) {
                column.advance(model, letter, None, bound);
                column.hit(model, bound).into_iter().for_each(|hit| weigh(len, hit.weight));
                if len % 256 == 0 {
                    self.haystack.budget.advance(0)?;
                }
            }
            Ok(())
        };
        self.report(
            |emit| Columns::new(self.model, self.haystack).run(self.bound, emit),
            sweep_back,
            visit,
        )
    }

    /// Runs `scan`, and restates what it finds in the user's terms.
    ///
    /// `sweep_back` takes the letters before an end, from the last one back, and a bound. It tells the
    /// length and the weight of at least those occurrences with that end which are within the bound.
    fn report(
        &self,
        scan: impl FnOnce(&mut Emit<'_, W>) -> Result<(), Halt>,
        mut sweep_back: impl FnMut(&[Letter], W, &mut dyn FnMut(usize, W)) -> Result<(), Error>,
        visit: &mut dyn FnMut(Hit) -> ControlFlow<()>,
    ) -> Result<(), Error> {
        let Self { model, haystack, search, .. } = *self;
        let mut restate = |text, Found { weight, start, end }| match visit(Hit::new(
            model.value(weight)?,
            text,
            start..end,
        )) {
            ControlFlow::Continue(()) => Ok(()),
            ControlFlow::Break(()) => Err(Halt::Enough),
        };
        let mut earlier_starts = |text: usize, hit: Found<W>, longest: u64| {
            let (mut letters, mut starts) = (Vec::new(), Vec::new());
            haystack.append(&haystack.texts[text], hit.end - longest..hit.end, &mut letters);
            letters.reverse();
            let bound = model.tolerated(hit.weight);
            sweep_back(&letters, bound, &mut |len, weight| {
                let allows = |n: Unknown| n.max.allows(n.count(&letters[..len]), len as u64);
                let start = hit.end - len as u64;
                if weight <= bound && start < hit.start && model.unknown.is_none_or(allows) {
                    starts.push(start);
                }
            })?;
            Ok(starts)
        };
        let run = || {
            let mut forwards = Forwards::new(haystack, search.wants_sites, &mut restate);
            let mut emit = |text, found| forwards.push(text, found);
            if search.wants_sites {
                let (rows, tolerated) = (model.pattern.len() as u64, |own| model.tolerated(own));
                let mut sites = Sites::new(rows, &tolerated, &mut earlier_starts, &mut emit);
                scan(&mut |text, found| sites.push(text, found))?;
                sites.finish()?;
            } else {
                scan(&mut emit)?;
            }
            forwards.flush()
        };
        Halt::outcome(run())
    }
}
