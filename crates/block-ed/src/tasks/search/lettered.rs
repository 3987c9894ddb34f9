//! The search for any patterns and costs, one pattern at a time.

use std::ops::ControlFlow;

use dist_tables::Letter;

use super::columns::Columns;
use super::haystack::Haystack;
use super::model::{Column, Cost, PricedPattern};
use super::query::{Emit, Found, Halt, Hit, Search};
use super::scanner::ScanCosts;
use super::sites::Sites;
use super::strands::Forwards;
use super::unknown::{MaxN, Unknown};
use super::windows::Windows;
use crate::budget::{Budget, Held};
use crate::problem::{Input, Lettering, Text};
use crate::tasks::options::Options;
use crate::terms::{Engine, Error, FLOAT_TOLERANCE};

/// What a symbol of the pattern takes, in its costs, columns and kernels.
const BYTES_PER_ROW: u128 = 128;

/// What a letter takes, in its costs and in a kernel.
const BYTES_PER_LETTER: u128 = 32;

/// Patterns and texts over one alphabet.
pub(super) struct Lettered<'a> {
    options: &'a Options,
    budget: &'a Budget,
    lettering: Lettering,
    patterns: Vec<Text<'a>>,
    texts: Vec<Text<'a>>,
    unknown: Option<Unknown>,
    _held: Held,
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
        texts.iter().try_for_each(|text| text.prepare_parts(budget))?;
        let _held =
            budget.hold("the costs of the symbols", BYTES_PER_LETTER * lettering.len() as u128)?;
        let unknown = max_n.and_then(|max| Unknown::new(max, &lettering, &texts));
        Ok(Self { options, budget, lettering, patterns: all, texts, unknown, _held })
    }

    /// Hands `visit` the hits of one pattern, until it breaks. If `is_backward`, the pattern and the
    /// texts are read from their ends.
    pub(super) fn search(
        &self,
        pattern: usize,
        search: Search,
        is_backward: bool,
        visit: &mut dyn FnMut(Hit) -> ControlFlow<()>,
    ) -> Result<(), Error> {
        let (Self { options, budget, lettering, texts, unknown, .. }, pattern) =
            (self, &self.patterns[pattern..=pattern]);
        let _pattern = budget.hold("the pattern", BYTES_PER_ROW * u128::from(pattern[0].len()))?;
        let rows = pattern[0].plain(budget)?;
        let reversed = Vec::from_iter(rows.iter().rev().copied());
        let [rows, reversed] = if is_backward { [&reversed, rows] } else { [rows, &reversed] };
        let haystack =
            Haystack { texts, options, budget, is_prefix: search.is_prefix, is_backward };
        let (letters, _costs) = options.letters(lettering, [pattern, texts], budget)?;
        let count = lettering.len();
        if options.float {
            let costs = options.costs.float(&letters)?;
            let model = PricedPattern::new(costs, rows, count, texts, *unknown)?;
            let bound = search.max.map(|max| max.to_f64() * (1.0 + FLOAT_TOLERANCE));
            return PatternRun { model: &model, haystack: &haystack, search }
                .by_columns(reversed, bound, visit);
        }
        let costs = options.costs.exact(&letters)?;
        let model = PricedPattern::new(costs, rows, count, texts, *unknown)?;
        let bound = search.max.map(|max| model.weight_within(max));
        let run = PatternRun { model: &model, haystack: &haystack, search };
        let plan = ScanCosts::new(&model, options.settings()?.isa);
        let Some(plan) = plan.filter(|_| options.engine != Engine::Reference) else {
            return run.by_columns(reversed, bound, visit);
        };
        let mut scanner = None;
        run.report(
            |emit| Windows::new(&plan, &haystack).run(bound, emit),
            |letters, _, weigh| {
                scanner.get_or_insert_with(|| plan.scanner(budget)).sweep_back(letters, weigh)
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
}

impl<W: Cost> PatternRun<'_, W> {
    /// Runs it with the plain recurrence. `reversed` is the pattern backwards.
    fn by_columns(
        &self,
        reversed: &[Letter],
        bound: Option<W>,
        visit: &mut dyn FnMut(Hit) -> ControlFlow<()>,
    ) -> Result<(), Error> {
        let mut backwards = None;
        let sweep_back = |letters: &[Letter], bound: W, weigh: &mut dyn FnMut(usize, W)| {
            let model = backwards.get_or_insert_with(|| self.model.backwards(reversed));
            let mut column = Column::first(model, bound);
            for (len, &letter) in (1..).zip(letters) {
                column.advance(model, letter, None, bound);
                column.hit(model).into_iter().for_each(|hit| weigh(len, hit.weight));
                if len % 256 == 0 {
                    self.haystack.budget.advance(0)?;
                }
            }
            Ok(())
        };
        self.report(
            |emit| Columns::new(self.model, self.haystack).run(bound, emit),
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
        let Self { model, haystack, search } = *self;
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
            let bound = hit.weight.tolerated();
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
                let mut sites =
                    Sites::new(model.pattern.len() as u64, &mut earlier_starts, &mut emit);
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
