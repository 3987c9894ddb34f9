//! What is known of the answer before it is found.

use std::fmt;

use crate::Value;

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
