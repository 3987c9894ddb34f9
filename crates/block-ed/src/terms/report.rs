//! What a comparison returns, and what is known of an answer before it is found.

use std::fmt;
use std::time::Duration;

use super::engine::Engine;
use crate::Value;

/// An answer, and how it was found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Outcome<T> {
    /// The answer.
    pub value: T,
    /// How it was found.
    pub report: Report,
}

impl<T> Outcome<T> {
    /// Converts the answer, and keeps the report.
    pub fn map<U>(self, convert: impl FnOnce(T) -> U) -> Outcome<U> {
        Outcome { value: convert(self.value), report: self.report }
    }
}

/// The engine that ran, why, and what it did. It is meant for people: which figures and phases
/// there are depends on the engine, and may change.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Report {
    /// The engine that gave the answer.
    pub engine: Engine,
    /// Why it ran, in words. It may be empty where the strings were too short for a choice.
    pub reason: String,
    /// What the solver decided on its way, in order and in words.
    pub decisions: Vec<String>,
    /// The kernel that filled cells, if one did.
    pub kernel: Option<String>,
    /// Sizes and counts of work, by name.
    pub figures: Vec<(&'static str, u64)>,
    /// The time of each phase, in the order of their first start.
    pub phases: Vec<(&'static str, Duration)>,
    /// Where the exact answer is proven to lie, if an [approximate](crate::Comparer::approximate) one
    /// for two strings was asked for and given.
    pub bounds: Option<Bounds>,
    /// Whether each value of the answer is proven to be the best. Only an
    /// [approximate](crate::Comparer::approximate) answer may not be.
    pub is_proven: bool,
    /// In a [circular](crate::Comparer::circular) comparison, how many symbols of B were moved from its start
    /// to its end. Where no rotation is within a maximum, it says nothing.
    pub rotation: Option<u64>,
    /// Where [both strands](crate::Comparer::both_strands) were tried, whether the answer is for the reverse
    /// complement of B. Positions, and a rotation, then count along that strand.
    pub is_reverse: Option<bool>,
}

/// The report on strings that were too short for a choice.
impl Default for Report {
    #[inline]
    fn default() -> Self {
        Self::new(Engine::Direct, String::new())
    }
}

impl Report {
    #[inline]
    pub(crate) fn new(engine: Engine, reason: String) -> Self {
        Self {
            engine,
            reason,
            decisions: Vec::new(),
            kernel: None,
            figures: Vec::new(),
            phases: Vec::new(),
            bounds: None,
            is_proven: true,
            rotation: None,
            is_reverse: None,
        }
    }

    /// The figure of this name, if the engine gave it.
    pub fn figure(&self, name: &str) -> Option<u64> {
        self.figures.iter().find(|figure| figure.0 == name).map(|figure| figure.1)
    }

    pub(crate) fn figure_mut(&mut self, name: &'static str) -> &mut u64 {
        let at = self.figures.iter().position(|figure| figure.0 == name).unwrap_or_else(|| {
            self.figures.push((name, 0));
            self.figures.len() - 1
        });
        &mut self.figures[at].1
    }
}

/// The range in which the distance, or the score, is known to lie.
///
/// The error of a spent budget carries it:
///
/// ```
/// use std::time::Duration;
/// use block_ed::{Comparer, Error};
///
/// let outcome = Comparer::new().timeout(Duration::ZERO).distance("kitten", "sitting");
/// let Err(Error::TimedOut { bounds: Some(bounds), .. }) = outcome else { panic!() };
/// assert!(bounds.lower <= 3.into() && bounds.upper >= 3.into());
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Bounds {
    /// It is at least this.
    pub lower: Value,
    /// It is at most this.
    pub upper: Value,
}

impl fmt::Display for Bounds {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "between {} and {}", self.lower, self.upper)
    }
}

/// The relative error that `f64` results stay under.
pub(crate) const FLOAT_TOLERANCE: f64 = 1e-9;

/// A factor on a limit that is far more than rounding can put between two sums of one path.
pub(crate) const ROUNDING_MARGIN: f64 = 1.0 + 1e-6;

/// The weight of a path across the whole grid.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub(crate) enum Total {
    Exact(i128),
    Float(f64),
}

impl Total {
    /// The nearest `f64`.
    pub(crate) fn to_f64(self) -> f64 {
        match self {
            Self::Exact(weight) => weight as f64,
            Self::Float(weight) => weight,
        }
    }
}

impl From<i64> for Total {
    fn from(weight: i64) -> Self {
        Self::Exact(weight.into())
    }
}

impl From<f64> for Total {
    fn from(weight: f64) -> Self {
        Self::Float(weight)
    }
}
