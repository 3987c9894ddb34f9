//! Why a comparison gave no answer.

use super::engine::Engine;
use super::report::Bounds;
use crate::{CostError, Simd, Symbol, Unit};

/// Why a comparison gave no answer.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The costs are invalid, or do not cover the strings' symbols.
    #[error(transparent)]
    Costs(#[from] CostError),
    /// A grammar would pass a limit.
    #[error(transparent)]
    Grammar(#[from] slp_core::Error),
    /// A string could not be compressed.
    #[error(transparent)]
    Compress(#[from] slp_compress::Error),
    /// The two strings are made of different kinds of symbol.
    #[error("the symbols of A are {} and those of B are {}; read both in one unit", plural(*a), plural(*b))]
    Units {
        /// The unit of A, or `None` for bare numbers.
        a: Option<Unit>,
        /// The unit of B.
        b: Option<Unit>,
    },
    /// The strings are compared by their spelling, and one has a symbol that its alphabet lacks.
    #[error("symbol {} is not in the alphabet of its string", .0.0)]
    UnknownSymbol(Symbol),
    /// The engine that was asked for cannot do this job.
    #[error("the {engine} engine {reason}")]
    Refused {
        /// The engine.
        engine: Engine,
        /// Why, in words.
        reason: String,
    },
    /// A maximum that is negative or not finite, or one on similarity scores, or a share of N above 1.
    #[error(
        "a maximum must be finite and not negative, and applies to costs, not to scores; a share is at most 1"
    )]
    BadMax,
    /// A least score that is not finite, or one under costs.
    #[error("a least score must be finite, and applies to scores, not to costs")]
    BadMin,
    /// A local alignment was asked for under costs, where the empty one is always best.
    #[error("a local alignment needs scores, not costs")]
    LocalWithoutScores,
    /// Under costs, these free ends let an alignment leave out both strings, so every distance would be 0.
    #[error(
        "these free ends let an alignment leave out both strings for nothing, so they need scores, not costs"
    )]
    OverlapWithoutScores,
    /// A rotation was asked for beside free ends or a local alignment, or in a task on many strings.
    #[error("a circular comparison is of two whole strings, with no free ends")]
    Circular,
    /// Both strands were asked for in a task on many strings. A [`Search`](crate::Search) has its own option.
    #[error("both strands of B can be tried only for one pair of strings")]
    BothStrands,
    /// A normalised value was asked for with free ends, or of anything but a distance or a matrix.
    #[error("only distances and matrices of whole strings can be normalised")]
    Normalize,
    /// A search was asked for with free ends.
    #[error("a search has ends of its own: the pattern against any part of the text")]
    EndsInSearch,
    /// Both strands or IUPAC's codes were asked for, but a string has a symbol that is no base and no code for one.
    #[error("{0:?} is no base, and none of IUPAC's codes")]
    NotABase(String),
    /// The processor lacks the instructions that were asked for.
    #[error("this processor has no {0}")]
    SimdUnavailable(Simd),
    /// The threads could not be started.
    #[error("could not start the threads: {0}")]
    Threads(String),
    /// A total would not fit the arithmetic.
    #[error("with these costs and lengths a total would pass the limit of the arithmetic")]
    Overflow,
    /// The job does not fit the memory budget.
    #[error("{task} needs {needed} bytes, over the memory limit of {budget}{}", known(bounds))]
    #[non_exhaustive]
    Memory {
        /// What the memory was for.
        task: &'static str,
        /// The bytes that it needs.
        needed: u64,
        /// The budget, in bytes.
        budget: u64,
        /// What was known of the answer by then.
        bounds: Option<Box<Bounds>>,
    },
    /// The time budget ran out.
    #[error("the time limit was reached{}", known(bounds))]
    #[non_exhaustive]
    TimedOut {
        /// What was known of the answer by then.
        bounds: Option<Box<Bounds>>,
    },
    /// [`Monitor::cancel`](crate::Monitor::cancel) was called.
    #[error("the comparison was cancelled{}", known(bounds))]
    #[non_exhaustive]
    Cancelled {
        /// What was known of the answer by then.
        bounds: Option<Box<Bounds>>,
    },
}

impl Error {
    /// Adds what is known of the answer to the error of a budget.
    pub(crate) fn with_bounds(mut self, known: impl FnOnce() -> Option<Bounds>) -> Self {
        if let Self::Memory { bounds, .. }
        | Self::TimedOut { bounds }
        | Self::Cancelled { bounds } = &mut self
        {
            *bounds = known().map(Box::new);
        }
        self
    }

    /// Whether the job was well formed, but reached a limit or a budget.
    pub fn is_limit(&self) -> bool {
        match self {
            Self::Costs(error) => error.is_limit(),
            Self::Grammar(error) => error.is_limit(),
            Self::Compress(error) => error.is_limit(),
            Self::Overflow
            | Self::Memory { .. }
            | Self::TimedOut { .. }
            | Self::Cancelled { .. } => true,
            _ => false,
        }
    }
}

fn known(bounds: &Option<Box<Bounds>>) -> String {
    bounds.as_ref().map_or(String::new(), |bounds| format!("; the answer is {bounds}"))
}

fn plural(unit: Option<Unit>) -> String {
    unit.map_or("numbers".into(), |unit| format!("{unit}s"))
}
