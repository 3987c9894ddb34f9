//! Getting the strings ready for sliding, in stages whose prices are known beforehand.

use slp_core::Recompression;

use super::slide::{self, Slider};
use crate::Error;
use crate::job::Job;
use crate::text::Text;

/// Rough nanoseconds to pack a symbol, to expand one from a grammar, and to compress one.
const PACK: f64 = 0.2;
const EXPAND: f64 = 3.0;
const COMPRESS: f64 = 100.0;
/// The same to load a rule, to take an item through a round, and for all the rounds of a rule.
const LOAD: f64 = 100.0;
const ROUND: f64 = 40.0;
const RECOMPRESS: f64 = 2000.0;

pub(super) enum Setup {
    Expand,
    Load,
    Recompress(Box<Recompression>),
    Done,
}

impl Setup {
    /// Expands the strings if they fit and that is cheaper than recompression.
    pub(super) fn new(job: &Job<'_>) -> Self {
        let bytes = job.symbols() * (4 + slide::width(job.letters()) as u128);
        let fits = bytes <= job.meter.memory().into();
        let cheaper = Self::Expand.price(job) <= Self::Load.work_left(job);
        let plain = is_at_hand(&job.a) && is_at_hand(&job.b);
        if plain || fits && cheaper { Self::Expand } else { Self::Load }
    }

    /// The work of the next stage.
    pub(super) fn price(&self, job: &Job<'_>) -> f64 {
        match self {
            Self::Expand => {
                let each = |text: &Text<'_>| if is_at_hand(text) { PACK } else { EXPAND };
                each(&job.a) * job.a.len() as f64 + each(&job.b) * job.b.len() as f64
            }
            Self::Load => both(job, LOAD, COMPRESS),
            Self::Recompress(recompression) => ROUND * recompression.size() as f64,
            Self::Done => 0.0,
        }
    }

    /// The work of all the stages that are left.
    pub(super) fn work_left(&self, job: &Job<'_>) -> f64 {
        match self {
            Self::Load => both(job, LOAD + RECOMPRESS, 2.0 * COMPRESS),
            Self::Recompress(recompression) => RECOMPRESS / 2.0 * recompression.size() as f64,
            _ => self.price(job),
        }
    }

    /// Does the next stage, and returns the slider after the last.
    pub(super) fn step(&mut self, job: &Job<'_>) -> Result<Option<Box<dyn Slider>>, Error> {
        job.meter.advance(0)?;
        match std::mem::replace(self, Self::Done) {
            Self::Expand => {
                let (a, b) = job.plain(slide::width(job.letters()) as u64)?;
                return Ok(Some(slide::plain(a, b, job.letters(), job.isa)));
            }
            Self::Load => {
                job.meter.reserve("parsing the grammars", both(job, 80.0, 40.0) as u128)?;
                let (a, b) = job.grammars()?;
                *self = Self::Recompress(Box::new(Recompression::new(&[a, b])?));
            }
            Self::Recompress(mut recompression) => {
                job.meter.reserve("parsing the grammars", recompression.bytes().into())?;
                if !recompression.round()? {
                    return Ok(Some(Box::new(recompression.into_extensions()?)));
                }
                *self = Self::Recompress(recompression);
            }
            Self::Done => {}
        }
        Ok(None)
    }
}

/// So much for each rule of a side that is a grammar, and for each symbol of one that is not.
fn both(job: &Job<'_>, rule: f64, symbol: f64) -> f64 {
    let of = |text: &Text<'_>| {
        text.rules().map_or(symbol * text.len() as f64, |rules| rule * rules as f64)
    };
    of(&job.a) + of(&job.b)
}

fn is_at_hand(text: &Text<'_>) -> bool {
    !text.is_compressed() || text.plain_if_ready().is_some()
}
