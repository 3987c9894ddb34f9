//! Getting the strings ready for sliding, in stages whose prices are known beforehand.

use slp_core::Recompression;

use super::slide::{self, Slider};
use crate::budget::{Budget, Held};
use crate::problem::{Problem, Text};
use crate::terms::Error;

/// A slider, and the charge for its memory.
type HeldSlider = (Box<dyn Slider>, Held);

/// Rough nanoseconds to pack a symbol, to expand one from a grammar, and to compress one.
const PACK: f64 = 0.2;
const EXPAND: f64 = 3.0;
const COMPRESS: f64 = 100.0;
/// The same to load a rule, to take an item through a round, and for all the rounds of a rule.
const LOAD: f64 = 100.0;
const ROUND: f64 = 40.0;
const RECOMPRESS: f64 = 2000.0;

/// The bytes that loading a rule takes.
const BYTES_TO_LOAD: u128 = 80;

pub(super) enum Setup {
    Expand,
    Load,
    Recompress(Box<Recompression>, Held),
    Done,
}

impl Setup {
    /// Expands the strings if they fit and that is cheaper than recompression.
    pub(super) fn new(problem: &Problem<'_>, budget: &Budget) -> Self {
        let fits = problem.afford_plain(slide::width(problem.letters()) as u64, budget).is_ok();
        let cheaper = Self::Expand.price(problem) <= Self::Load.work_left(problem);
        let plain = is_at_hand(&problem.a) && is_at_hand(&problem.b);
        if plain || fits && cheaper { Self::Expand } else { Self::Load }
    }

    /// The work of the next stage.
    pub(super) fn price(&self, problem: &Problem<'_>) -> f64 {
        match self {
            Self::Expand => {
                let each = |text: &Text<'_>| if is_at_hand(text) { PACK } else { EXPAND };
                each(&problem.a) * problem.a.len() as f64
                    + each(&problem.b) * problem.b.len() as f64
            }
            Self::Load => both(problem, LOAD, COMPRESS),
            Self::Recompress(recompression, _) => ROUND * recompression.size() as f64,
            Self::Done => 0.0,
        }
    }

    /// The work of all the stages that are left.
    pub(super) fn work_left(&self, problem: &Problem<'_>) -> f64 {
        match self {
            Self::Load => both(problem, LOAD + RECOMPRESS, 2.0 * COMPRESS),
            Self::Recompress(recompression, _) => RECOMPRESS / 2.0 * recompression.size() as f64,
            _ => self.price(problem),
        }
    }

    /// Does the next stage, and returns the slider after the last.
    pub(super) fn step(
        &mut self,
        problem: &Problem<'_>,
        budget: &Budget,
    ) -> Result<Option<HeldSlider>, Error> {
        budget.advance(0)?;
        match std::mem::replace(self, Self::Done) {
            Self::Expand => {
                let (a, b, held) = problem.plain(slide::width(problem.letters()) as u64, budget)?;
                return Ok(Some((
                    slide::plain(a, b, problem.letters(), problem.settings.isa),
                    held,
                )));
            }
            Self::Load => {
                let (a, b) = problem.grammars(budget)?;
                let rules = (a.rule_count() + b.rule_count()) as u128;
                let held = budget.hold("parsing the grammars", BYTES_TO_LOAD * rules)?;
                *self = Self::Recompress(Box::new(Recompression::new(&[a, b])?), held);
            }
            Self::Recompress(mut recompression, held) => {
                held.set(recompression.bytes().into())?;
                if !recompression.round()? {
                    let extensions = recompression.into_extensions()?;
                    held.set(extensions.bytes() as u128)?;
                    return Ok(Some((Box::new(extensions), held)));
                }
                *self = Self::Recompress(recompression, held);
            }
            Self::Done => {}
        }
        Ok(None)
    }
}

/// So much for each rule of a side that is a grammar, and for each symbol of one that is not.
fn both(problem: &Problem<'_>, rule: f64, symbol: f64) -> f64 {
    let of = |text: &Text<'_>| {
        text.rules().map_or(symbol * text.len() as f64, |rules| rule * rules as f64)
    };
    of(&problem.a) + of(&problem.b)
}

fn is_at_hand(text: &Text<'_>) -> bool {
    !text.is_compressed() || text.plain_if_ready().is_some()
}
