//! Approximate occurrences of a pattern.
//!
//! Each position of the text has a weight: that of the lightest occurrence which ends there. Where
//! insertions have a price, that depends only on a window before the position, and `windows.rs`
//! scans windows with vector kernels. `columns.rs` takes all other costs.

mod column;
mod columns;
mod model;
mod scanner;
mod seams;
mod summaries;
mod windows;

use std::ops::ControlFlow;

use crate::job::FLOAT_TOLERANCE;
use crate::kernel::simd::Isa;
use crate::meter::Meter;
use crate::text::Text;
use crate::{Comparer, Engine, Error, Input, Outcome, Value};
use columns::Columns;
use model::{Cost, Model};
use scanner::Plan;
use windows::Windows;

/// Which occurrences [`Comparer::search`] reports. By default, the best ones, anywhere.
#[derive(Clone, Copy, Debug, Default)]
#[must_use]
pub struct Search {
    max: Option<Value>,
    is_prefix: bool,
}

impl Search {
    /// The occurrences with the least distance, or the best score, over all the texts.
    pub fn best() -> Self {
        Self::default()
    }

    /// All occurrences with a distance of at most `max`.
    pub fn within(max: impl Into<Value>) -> Self {
        Self { max: Some(max.into()), is_prefix: false }
    }

    /// Whether occurrences must begin at the start of their text.
    pub fn prefix(self, is_prefix: bool) -> Self {
        Self { is_prefix, ..self }
    }
}

/// The best occurrence of the pattern that ends at one position of a text.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Hit {
    /// The cost of turning the pattern into the occurrence or, with similarities, their score.
    pub value: Value,
    /// The text's place among the texts, from 0.
    pub text: usize,
    /// Where the occurrence starts, from 0. Of several starts with this value it is the last.
    pub start: u64,
    /// The position after its last symbol.
    pub end: u64,
}

/// A hit in the terms of one text and of the model.
#[derive(Clone, Copy, Debug)]
struct Found<W> {
    weight: W,
    start: u64,
    end: u64,
}

impl<W> Found<W> {
    fn moved(self, by: u64) -> Self {
        Self { start: self.start + by, end: self.end + by, ..self }
    }
}

/// Why hits stopped coming.
enum Halt {
    Enough,
    Failed(Error),
}

impl From<Error> for Halt {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}

/// Takes a hit, with the number of its text.
type Emit<'e, W> = dyn FnMut(usize, Found<W>) -> Result<(), Halt> + 'e;

/// The texts of one search, and its budgets.
struct Haystack<'a> {
    texts: &'a [Text<'a>],
    options: &'a Comparer,
    meter: &'a Meter,
    is_prefix: bool,
}

impl Haystack<'_> {
    /// Whether to work on the rules of `text`, where each costs as much as `price` symbols.
    fn goes_by_rules(&self, text: &Text<'_>, price: u64) -> bool {
        let pays = |rules: usize| (rules as u64).saturating_mul(price) < text.len();
        let by_rules = match self.options.engine {
            Engine::Auto => text.rules().is_some_and(pays),
            engine => engine == Engine::Adaptive && text.len() > 0,
        };
        if by_rules && self.options.engine == Engine::Auto {
            let reason = "a text has so few rules that they were searched in its place";
            self.meter.chose(Engine::Adaptive, reason.into());
        }
        by_rules
    }
}

impl Comparer {
    /// Hands `visit` the occurrences of `pattern` in `texts`, in the order of texts and then of
    /// ends, until it breaks. Returns how many it was given.
    ///
    /// Each end has at most one hit, so hits may overlap. The pattern is A to the costs, and the
    /// text is B. The engines are `Auto`, `Adaptive` (by the rules of a grammar), `Direct` (by the
    /// symbols) and `Reference`.
    ///
    /// ```
    /// use std::ops::ControlFlow;
    /// use block_ed::{Comparer, Search};
    ///
    /// let mut spans = Vec::new();
    /// Comparer::new().search("needle", ["hay", "a nedle"], Search::best(), |hit| {
    ///     spans.push((hit.value.to_string(), hit.text, hit.start..hit.end));
    ///     ControlFlow::Continue(())
    /// })?;
    /// assert_eq!(spans, [("1".into(), 1, 2..7)]);
    /// # Ok::<(), block_ed::Error>(())
    /// ```
    pub fn search<'a>(
        &self,
        pattern: impl Into<Input<'a>>,
        texts: impl IntoIterator<Item = impl Into<Input<'a>>>,
        search: Search,
        mut visit: impl FnMut(Hit) -> ControlFlow<()> + Send,
    ) -> Result<Outcome<u64>, Error> {
        let meter = Meter::new(self);
        self.check_search(search, &meter)?;
        let isa = self.isa()?;
        let inputs = std::iter::once(pattern.into()).chain(texts.into_iter().map(Into::into));
        let (lettering, texts) = Text::all(&inputs.collect::<Vec<Input<'_>>>())?;
        let (pattern, texts) = (&texts[0], &texts[1..]);
        meter.reserve("the pattern", 128 * u128::from(pattern.len()))?;
        meter.reserve("expanding the texts", texts.iter().map(Text::bytes_to_slice).sum())?;
        meter.count("length of the pattern", pattern.len());
        texts.iter().for_each(|text| meter.add("length of the texts", text.len()));

        let haystack =
            Haystack { texts, options: self, meter: &meter, is_prefix: search.is_prefix };
        let mut count = 0;
        let mut visit = |hit: Hit| {
            count += 1;
            visit(hit)
        };
        self.on_threads(|| {
            let letters = lettering.between(std::slice::from_ref(pattern), texts);
            if self.float {
                let model = Model::new(self.costs.float(&letters)?, pattern, texts)?;
                let bound = search.max.map(|max| max.to_f64() * (1.0 + FLOAT_TOLERANCE));
                report(&model, &mut visit, |emit| Columns::new(&model, &haystack).run(bound, emit))
            } else {
                let model = Model::new(self.costs.exact(&letters)?, pattern, texts)?;
                report(&model, &mut visit, |emit| exact(&model, &haystack, isa, search, emit))
            }
        })?;
        Ok(Outcome { value: count, report: meter.finish() })
    }

    fn check_search(&self, search: Search, meter: &Meter) -> Result<(), Error> {
        search.max.map_or(Ok(()), |max| self.check_max(max))?;
        match self.engine {
            Engine::Auto => meter.chose(Engine::Direct, "the texts were scanned in full".into()),
            Engine::Adaptive | Engine::Direct | Engine::Reference => {}
            engine => {
                let reason = "cannot search; adaptive, direct and reference can".into();
                return Err(Error::Refused { engine, reason });
            }
        }
        meter.advance(0)
    }
}

fn exact(
    model: &Model<'_, i64>,
    haystack: &Haystack<'_>,
    isa: Isa,
    search: Search,
    emit: &mut Emit<'_, i64>,
) -> Result<(), Halt> {
    let bound = search.max.map(|max| model.weight_within(max));
    match Plan::new(model, isa).filter(|_| haystack.options.engine != Engine::Reference) {
        Some(plan) => Windows::new(&plan, haystack).run(bound, emit),
        None => Columns::new(model, haystack).run(bound, emit),
    }
}

/// Runs a search, and restates what it finds in the user's terms.
fn report<W: Cost>(
    model: &Model<'_, W>,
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
