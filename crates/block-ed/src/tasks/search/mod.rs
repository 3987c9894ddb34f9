//! Approximate occurrences of a pattern.
//!
//! Each position of the text has a weight: that of the lightest occurrence which ends there. Where
//! insertions have a price, that depends only on a window before the position, and `windows.rs`
//! scans windows with vector kernels. `columns.rs` takes all other costs.

mod column;
mod columns;
mod found;
mod haystack;
mod model;
mod query;
mod scanner;
mod seams;
mod summaries;
mod windows;

use std::ops::ControlFlow;

use crate::budget::Budget;
use crate::kernel::simd::Isa;
use crate::problem::{Input, Lettering};
use crate::tasks::Options;
use crate::terms::{Engine, Error, FLOAT_TOLERANCE, Outcome};
use columns::Columns;
use found::{Emit, Found, Halt};
use haystack::Haystack;
use model::{Cost, PricedPattern};
pub use query::{Hit, Search};
use scanner::ScanCosts;
use windows::Windows;

/// What a symbol of the pattern takes, in its costs, columns and kernels.
const BYTES_PER_ROW: u128 = 128;

/// What a letter takes, in its costs and in a kernel.
const BYTES_PER_LETTER: u128 = 32;

/// Hands `visit` the hits of the first input in the others, and counts them.
pub(crate) fn run(
    options: &Options,
    inputs: &[Input<'_>],
    search: Search,
    mut visit: impl FnMut(Hit) -> ControlFlow<()> + Send,
) -> Result<Outcome<u64>, Error> {
    let budget = options.budget();
    check(options, search, &budget)?;
    let isa = options.settings()?.isa;
    let (lettering, texts) = Lettering::new(inputs, &budget)?;
    let (pattern, texts) = texts.split_at(1);
    let _pattern = budget.hold("the pattern", BYTES_PER_ROW * u128::from(pattern[0].len()))?;
    let rows = pattern[0].plain(&budget)?;
    texts.iter().try_for_each(|text| text.prepare_parts(&budget))?;
    let _letters =
        budget.hold("the costs of the symbols", BYTES_PER_LETTER * lettering.len() as u128)?;
    budget.count("length of the pattern", pattern[0].len());
    texts.iter().for_each(|text| budget.add("length of the texts", text.len()));

    let haystack = Haystack { texts, options, budget: &budget, is_prefix: search.is_prefix };
    let mut count = 0;
    let mut visit = |hit: Hit| {
        count += 1;
        visit(hit)
    };
    options.on_threads(|| {
        let (letters, _costs) = options.letters(&lettering, [pattern, texts], &budget)?;
        if options.float {
            let model =
                PricedPattern::new(options.costs.float(&letters)?, rows, lettering.len(), texts)?;
            let bound = search.max.map(|max| max.to_f64() * (1.0 + FLOAT_TOLERANCE));
            report(&model, &mut visit, |emit| Columns::new(&model, &haystack).run(bound, emit))
        } else {
            let model =
                PricedPattern::new(options.costs.exact(&letters)?, rows, lettering.len(), texts)?;
            report(&model, &mut visit, |emit| exact(&model, &haystack, isa, search, emit))
        }
    })?;
    Ok(Outcome { value: count, report: budget.finish() })
}

fn check(options: &Options, search: Search, budget: &Budget) -> Result<(), Error> {
    search.max.map_or(Ok(()), |max| options.check_max(max))?;
    match options.engine {
        Engine::Auto => budget.chose(Engine::Direct, "the texts were scanned in full".into()),
        Engine::Adaptive | Engine::Direct | Engine::Reference => {}
        engine => {
            let reason = "cannot search; adaptive, direct and reference can".into();
            return Err(Error::Refused { engine, reason });
        }
    }
    budget.advance(0)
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
    let ended = run(&mut |text, Found { weight, start, end }| match visit(Hit {
        value: model.value(weight)?,
        text,
        start,
        end,
    }) {
        ControlFlow::Continue(()) => Ok(()),
        ControlFlow::Break(()) => Err(Halt::Enough),
    });
    match ended {
        Err(Halt::Failed(error)) => Err(error),
        Ok(()) | Err(Halt::Enough) => Ok(()),
    }
}
