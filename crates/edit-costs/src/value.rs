//! Numbers as users write and read them.

use std::cmp::Ordering;
use std::fmt;
use std::str::FromStr;

use num_rational::Ratio;
use num_traits::{CheckedAdd, CheckedDiv};

/// An exact fraction in lowest terms.
///
/// It prints as a whole number, else as a finite decimal, else as a fraction. With a precision, as in
/// `{:.2}`, it prints as the nearest `f64` does.
///
/// ```
/// use edit_costs::Rational;
///
/// assert_eq!(Rational::new(39381, 10).unwrap().to_string(), "3938.1");
/// assert_eq!(Rational::new(20, 42).unwrap().to_string(), "10/21");
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Rational(pub(super) Ratio<i128>);

impl Rational {
    /// The fraction, or `None` if the denominator is zero or either part is `i128::MIN`.
    pub fn new(numerator: i128, denominator: i128) -> Option<Self> {
        (denominator != 0 && numerator != i128::MIN && denominator != i128::MIN)
            .then(|| Self(Ratio::new(numerator, denominator)))
    }

    /// The same for a fraction in lowest terms. `i128::MIN` has no negative, so it is kept out.
    #[inline]
    pub(super) fn of_ratio(ratio: Ratio<i128>) -> Option<Self> {
        (*ratio.numer() != i128::MIN).then_some(Self(ratio))
    }

    /// The numerator, which carries the sign.
    #[inline]
    pub fn numerator(self) -> i128 {
        *self.0.numer()
    }

    /// The denominator, which is positive.
    #[inline]
    pub fn denominator(self) -> i128 {
        *self.0.denom()
    }

    fn is_finite_decimal(self) -> bool {
        let mut rest = self.denominator() >> self.denominator().trailing_zeros();
        while rest % 5 == 0 {
            rest /= 5;
        }
        rest == 1
    }
}

impl fmt::Display for Rational {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (numerator, denominator) = (self.numerator(), self.denominator());
        if f.precision().is_some() {
            return Value::Exact(*self).to_f64().fmt(f);
        }
        if let (Ok(whole), 1, None) = (i64::try_from(numerator), denominator, f.width()) {
            return write!(f, "{whole}");
        }
        if !self.is_finite_decimal() || denominator > i128::MAX / 10 {
            return f.pad(&format!("{numerator}/{denominator}"));
        }
        let sign = if numerator < 0 { "-" } else { "" };
        let mut text = format!("{sign}{}", numerator.abs() / denominator);
        let mut rest = numerator.abs() % denominator;
        if rest != 0 {
            text.push('.');
        }
        while rest != 0 {
            text.push(char::from(b'0' + (rest * 10 / denominator) as u8));
            rest = rest * 10 % denominator;
        }
        f.pad(&text)
    }
}

/// A cost, a score or a distance.
///
/// Text such as `3`, `0.7`, `1/3` or `2e-3` parses exactly, and an `f64` converts to the decimal
/// that it prints as. Only a number with too many digits for that stays a float.
///
/// ```
/// use edit_costs::Value;
///
/// assert_eq!("1/4".parse::<Value>()?, Value::from(0.25));
/// assert_eq!("6/2".parse::<Value>()?.as_integer(), Some(3));
/// # Ok::<(), edit_costs::ParseValueError>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub enum Value {
    /// An exact number.
    Exact(Rational),
    /// A floating-point number.
    Float(f64),
}

impl Value {
    /// The value as an `f64`.
    pub fn to_f64(self) -> f64 {
        match self {
            Self::Exact(exact) => exact.numerator() as f64 / exact.denominator() as f64,
            Self::Float(float) => float,
        }
    }

    /// The sum, unless it passes the limit of the arithmetic. It is exact if both are.
    pub fn checked_add(self, other: Self) -> Option<Self> {
        match (self, other) {
            (Self::Exact(left), Self::Exact(right)) => {
                // Whole numbers need no common denominator.
                let sum = match (left.denominator(), right.denominator()) {
                    (1, 1) => {
                        left.numerator().checked_add(right.numerator()).map(Ratio::from_integer)
                    }
                    _ => left.0.checked_add(&right.0),
                };
                sum.and_then(Rational::of_ratio).map(Self::Exact)
            }
            _ => {
                Some(self.to_f64() + other.to_f64()).filter(|sum| sum.is_finite()).map(Self::Float)
            }
        }
    }

    /// The product, in the same way.
    ///
    /// ```
    /// assert_eq!(edit_costs::Value::from(0.5).checked_mul(6.into()), Some(3.into()));
    /// ```
    pub fn checked_mul(self, other: Self) -> Option<Self> {
        match (self, other) {
            (Self::Exact(left), Self::Exact(right)) => {
                // A product of fractions looks for common factors, which whole numbers have no need of.
                let product = match (left.denominator(), right.denominator()) {
                    (1, 1) => {
                        left.numerator().checked_mul(right.numerator()).map(Ratio::from_integer)
                    }
                    _ => num_traits::CheckedMul::checked_mul(&left.0, &right.0),
                };
                product.and_then(Rational::of_ratio).map(Self::Exact)
            }
            _ => {
                Some(self.to_f64() * other.to_f64()).filter(|all| all.is_finite()).map(Self::Float)
            }
        }
    }

    /// The quotient by a positive number, in the same way.
    pub(super) fn checked_div(self, other: Self) -> Option<Self> {
        match (self, other) {
            (Self::Exact(_), Self::Exact(right)) => {
                self.checked_mul(Self::Exact(Rational(right.0.recip())))
            }
            _ => Some(Self::Float(self.to_f64() / other.to_f64())),
        }
    }

    pub(super) fn negated(self) -> Self {
        match self {
            Self::Exact(exact) => Self::Exact(Rational(-exact.0)),
            Self::Float(float) => Self::Float(-float),
        }
    }

    /// The value, if it is exact and whole.
    pub fn as_integer(self) -> Option<i128> {
        match self {
            Self::Exact(exact) if exact.denominator() == 1 => Some(exact.numerator()),
            _ => None,
        }
    }
}

impl PartialEq for Value {
    fn eq(&self, other: &Self) -> bool {
        self.partial_cmp(other) == Some(Ordering::Equal)
    }
}

impl PartialOrd for Value {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        match (self, other) {
            (Self::Exact(left), Self::Exact(right)) => Some(left.cmp(right)),
            _ => self.to_f64().partial_cmp(&other.to_f64()),
        }
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Exact(exact) => exact.fmt(f),
            Self::Float(float) => float.fmt(f),
        }
    }
}

impl From<Rational> for Value {
    fn from(exact: Rational) -> Self {
        Self::Exact(exact)
    }
}

macro_rules! value_from_integers {
    ($($integer:ty),*) => {$(
        impl From<$integer> for Value {
            fn from(whole: $integer) -> Self {
                Self::Exact(Rational(Ratio::from_integer(whole.into())))
            }
        }
    )*};
}
value_from_integers!(i32, i64, u32, u64);

impl From<f64> for Value {
    fn from(float: f64) -> Self {
        exact_decimal(&format!("{float:e}"))
            .map_or(Self::Float(float), |exact| Self::Exact(Rational(exact)))
    }
}

/// Text that is not a finite number.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{text:?} is not a finite number; write one such as 2, 0.7 or 1/3")]
pub struct ParseValueError {
    text: String,
}

impl FromStr for Value {
    type Err = ParseValueError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let error = || ParseValueError { text: text.to_owned() };
        // Typeset tables use U+2212 for their minus.
        let plain = text.replace('\u{2212}', "-");
        let (above, below) = plain.split_once('/').unwrap_or((&plain, "1"));
        let (above, below) = (above.trim(), below.trim());
        let float = |part: &str| part.parse::<f64>().ok().filter(|float| float.is_finite());
        let quotient = float(above).ok_or_else(error)? / float(below).ok_or_else(error)?;
        if !quotient.is_finite() {
            return Err(error());
        }
        let exact = exact_decimal(above).zip(exact_decimal(below));
        let exact = exact.and_then(|(above, below)| Rational::of_ratio(above.checked_div(&below)?));
        Ok(exact.map_or(Self::Float(quotient), Self::Exact))
    }
}

/// Reads text that is known to be a valid float, unless its digits overflow.
fn exact_decimal(text: &str) -> Option<Ratio<i128>> {
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let digits: i128 = format!("{whole}{fraction}").parse().ok()?;
    let exponent = exponent.parse::<i32>().ok()?.checked_sub(fraction.len().try_into().ok()?)?;
    let power = 10_i128.checked_pow(exponent.unsigned_abs())?;
    let (above, below) =
        if exponent < 0 { (digits, power) } else { (digits.checked_mul(power)?, 1) };
    Rational::new(above, below).map(|exact| exact.0)
}
