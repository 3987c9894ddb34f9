//! The search for any patterns and costs, one pattern at a time.

use std::ops::ControlFlow;

use super::columns::Columns;
use super::found::{Emit, Found, Halt};
use super::haystack::Haystack;
use super::model::{Cost, PricedPattern};
use super::query::{Hit, Search};
use super::scanner::ScanCosts;
use super::windows::Windows;
use crate::budget::{Budget, Held};
use crate::kernel::simd::Isa;
use crate::problem::{Input, Lettering, Text};
use crate::tasks::Options;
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
    _held: Held,
}

impl<'a> Lettered<'a> {
    pub(super) fn new(
        options: &'a Options,
        budget: &'a Budget,
        patterns: &[Input<'a>],
        texts: &[Input<'a>],
    ) -> Result<Self, Error> {
        let (lettering, mut all) = options.letter(&[patterns, texts].concat(), budget)?;
        let texts = all.split_off(patterns.len());
        texts.iter().try_for_each(|text| text.prepare_parts(budget))?;
        let _held =
            budget.hold("the costs of the symbols", BYTES_PER_LETTER * lettering.len() as u128)?;
        Ok(Self { options, budget, lettering, patterns: all, texts, _held })
    }

    /// Hands `visit` the hits of one pattern, until it breaks.
    pub(super) fn search(
        &self,
        pattern: usize,
        search: Search,
        visit: &mut dyn FnMut(Hit) -> ControlFlow<()>,
    ) -> Result<(), Error> {
        let (Self { options, budget, lettering, texts, .. }, pattern) =
            (self, &self.patterns[pattern..=pattern]);
        let _pattern = budget.hold("the pattern", BYTES_PER_ROW * u128::from(pattern[0].len()))?;
        let (rows, haystack) = (
            pattern[0].plain(budget)?,
            Haystack { texts, options, budget, is_prefix: search.is_prefix },
        );
        let (letters, _costs) = options.letters(lettering, [pattern, texts], budget)?;
        if options.float {
            let model =
                PricedPattern::new(options.costs.float(&letters)?, rows, lettering.len(), texts)?;
            let bound = search.max.map(|max| max.to_f64() * (1.0 + FLOAT_TOLERANCE));
            report(&model, visit, |emit| Columns::new(&model, &haystack).run(bound, emit))
        } else {
            let model =
                PricedPattern::new(options.costs.exact(&letters)?, rows, lettering.len(), texts)?;
            let isa = options.settings()?.isa;
            report(&model, visit, |emit| exact(&model, &haystack, isa, search, emit))
        }
    }
}

fn exact(
    model: &PricedPattern<'_, i64>,
    haystack: &Haystack<'_>,
    isa: Isa,
    search: Search,
    emit: &mut Emit<'_, i64>,
) -> Result<(), Halt> {
    let bound = search.max.map(|max| model.weight_within(max));
    match ScanCosts::new(model, isa).filter(|_| haystack.options.engine != Engine::Reference) {
        Some(plan) => Windows::new(&plan, haystack).run(bound, emit),
        None => Columns::new(model, haystack).run(bound, emit),
    }
}

/// Runs a search, and restates what it finds in the user's terms.
fn report<W: Cost>(
    model: &PricedPattern<'_, W>,
    visit: &mut dyn FnMut(Hit) -> ControlFlow<()>,
    run: impl FnOnce(&mut Emit<'_, W>) -> Result<(), Halt>,
) -> Result<(), Error> {
    let ended = run(&mut |text, Found { weight, start, end }| match visit(Hit::new(
        model.value(weight)?,
        text,
        start..end,
    )) {
        ControlFlow::Continue(()) => Ok(()),
        ControlFlow::Break(()) => Err(Halt::Enough),
    });
    match ended {
        Err(Halt::Failed(error)) => Err(error),
        Ok(()) | Err(Halt::Enough) => Ok(()),
    }
}
