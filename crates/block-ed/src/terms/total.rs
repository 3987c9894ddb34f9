//! The weight of a path, in either arithmetic.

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
