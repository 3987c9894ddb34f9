//! Python's numbers as exact values, and back.

use block_ed::{Bounds, Rational, Value};
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::types::PyFloat;

/// A float with a larger denominator is computed with as a float.
const FINEST: i128 = 1_000_000;

/// The type of the costs, which results take. A later one wins over an earlier.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Kind {
    #[default]
    Whole,
    Fraction,
    /// Floats that are short decimals, and so exact.
    Decimal,
    Float,
}

type Object<'py> = Bound<'py, PyAny>;

impl Kind {
    /// Reads a number, and becomes its kind if that wins.
    pub(crate) fn read(&mut self, number: &Object<'_>) -> PyResult<Value> {
        let py = number.py();
        let (kind, value) = if let Ok(whole) = number.extract::<i64>() {
            (Self::Whole, whole.into())
        } else if number.hasattr(intern!(py, "denominator"))? {
            let part = |name| {
                number
                    .getattr(name)?
                    .extract::<i128>()
                    .map_err(|_| PyValueError::new_err(format!("{number} has too many digits")))
            };
            let ratio = Rational::new(part("numerator")?, part("denominator")?)
                .ok_or_else(|| PyValueError::new_err("a fraction has no denominator"))?;
            (
                if ratio.denominator() == 1 && number.hasattr("__index__")? {
                    Self::Whole
                } else {
                    Self::Fraction
                },
                ratio.into(),
            )
        } else {
            let float: f64 = number
                .extract()
                .map_err(|_| PyTypeError::new_err(format!("{number:?} is not a number")))?;
            match float.into() {
                Value::Exact(exact) if exact.denominator() <= FINEST && float.abs() < 1e12 => {
                    (Self::Decimal, exact.into())
                }
                _ => (Self::Float, Value::Float(float)),
            }
        };
        *self = kind.max(*self);
        Ok(value)
    }

    /// What [`Self::write`] turns into `number`.
    pub(crate) fn of_written(number: &Object<'_>) -> PyResult<(Self, Value)> {
        if let Ok(float) = number.cast::<PyFloat>() {
            return Ok((Self::Float, Value::Float(float.value())));
        }
        let mut kind = Self::default();
        kind.read(number).map(|value| (kind, value))
    }

    #[inline]
    pub(crate) fn write(self, py: Python<'_>, value: Value) -> PyResult<Object<'_>> {
        match value {
            Value::Exact(exact) if self == Self::Whole && exact.denominator() == 1 => {
                match i64::try_from(exact.numerator()) {
                    Ok(small) => small.into_bound_py_any(py),
                    Err(_) => exact.numerator().into_bound_py_any(py),
                }
            }
            Value::Exact(exact) if self <= Self::Fraction => py
                .import("fractions")?
                .getattr("Fraction")?
                .call1((exact.numerator(), exact.denominator())),
            _ => value.to_f64().into_bound_py_any(py),
        }
    }

    pub(crate) fn bounds(
        self,
        py: Python<'_>,
        bounds: Bounds,
    ) -> PyResult<(Object<'_>, Object<'_>)> {
        Ok((self.write(py, bounds.lower)?, self.write(py, bounds.upper)?))
    }
}
