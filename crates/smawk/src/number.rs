//! Entries that can be added: numbers, and numbers that may be forbidden.

use core::ops::Add;

/// A number, or an entry that no solution may use.
///
/// `Forbidden` is above every number, and a sum with it is forbidden. It is what infinity is to a float, for
/// any type. [The crate's documentation](crate#forbidden-entries) says where it may stand.
///
/// ```
/// use smawk::Cost::{self, Finite, Forbidden};
///
/// assert!(Finite(u8::MAX) < Forbidden);
/// assert_eq!(Finite(1) + Cost::from(Some(2)), Finite(3));
/// assert_eq!((Finite(1) + Forbidden).finite(), None);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Cost<T> {
    /// An entry that may be used.
    Finite(T),
    /// One that may not.
    Forbidden,
}

impl<T> Cost<T> {
    /// The number, unless it is forbidden.
    pub fn finite(self) -> Option<T> {
        match self {
            Self::Finite(value) => Some(value),
            Self::Forbidden => None,
        }
    }
}

impl<T> From<Option<T>> for Cost<T> {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::Forbidden, Self::Finite)
    }
}

impl<T: Add<Output = T>> Add for Cost<T> {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        self.finite().zip(other.finite()).map(|(a, b)| a + b).into()
    }
}

impl<T: Number> Number for Cost<T> {}

impl<T: Number> sealed::Sealed for Cost<T> {
    const ZERO: Self = Self::Finite(T::ZERO);
    const FORBIDDEN: Option<Self> = Some(Self::Forbidden);

    #[inline]
    fn is_forbidden(self) -> bool {
        self.finite().is_none_or(T::is_forbidden)
    }

    #[inline]
    fn checked_sum(self, other: Self) -> Option<Self> {
        match (self, other) {
            (Self::Finite(a), Self::Finite(b)) => a.checked_sum(b).map(Self::Finite),
            _ => Some(Self::Forbidden),
        }
    }

    fn sum_at_most(ab: [Self; 2], cd: [Self; 2]) -> bool {
        matches!((ab, cd), ([Self::Finite(a), Self::Finite(b)], [Self::Finite(c), Self::Finite(d)])
            if T::sum_at_most([a, b], [c, d]))
    }
}

pub(crate) mod sealed {
    pub trait Sealed: Copy + PartialEq {
        const ZERO: Self;
        /// The value above all others, if the type has one.
        const FORBIDDEN: Option<Self> = None;

        #[inline]
        fn is_forbidden(self) -> bool {
            Some(self) == Self::FORBIDDEN
        }

        /// The sum, unless it overflows, or is NaN or minus infinity.
        fn checked_sum(self, other: Self) -> Option<Self>;

        /// Whether `a + b <= c + d`, as if with unlimited range and precision. False if any of them
        /// is not finite.
        fn sum_at_most(ab: [Self; 2], cd: [Self; 2]) -> bool;
    }
}

/// A primitive integer or float, or a [`Cost`] of one. Its sums can be checked and compared exactly. The trait is
/// sealed. Searching for minima needs only [`PartialOrd`].
pub trait Number: sealed::Sealed + Copy + PartialOrd {}

macro_rules! integers {
    ($($integer:ty)*) => {$(
        impl Number for $integer {}

        impl sealed::Sealed for $integer {
            const ZERO: Self = 0;

            #[inline]
            fn checked_sum(self, other: Self) -> Option<Self> {
                self.checked_add(other)
            }

            #[inline]
            fn sum_at_most([a, b]: [Self; 2], [c, d]: [Self; 2]) -> bool {
                match (a <= c, b <= d) {
                    (true, true) => true,
                    (false, false) => false,
                    (true, false) => b.abs_diff(d) <= c.abs_diff(a),
                    (false, true) => a.abs_diff(c) <= d.abs_diff(b),
                }
            }
        }
    )*};
}
integers!(i8 i16 i32 i64 i128 isize u8 u16 u32 u64 u128 usize);

macro_rules! floats {
    ($($float:ty)*) => {$(
        impl Number for $float {}

        impl sealed::Sealed for $float {
            const ZERO: Self = 0.0;
            const FORBIDDEN: Option<Self> = Some(Self::INFINITY);

            #[inline]
            fn checked_sum(self, other: Self) -> Option<Self> {
                let is_exact = |sum: Self| sum == Self::INFINITY && self.max(other) == sum;
                Some(self + other).filter(|&sum| sum.is_finite() || is_exact(sum))
            }

            fn sum_at_most([a, b]: [Self; 2], [c, d]: [Self; 2]) -> bool {
                if ![a, b, c, d].iter().all(|value| value.is_finite()) {
                    return false;
                }
                // Dekker's sum: the rounded value, and exactly what rounding lost.
                let exact = |x: Self, y: Self| {
                    let (large, small) = if x.abs() >= y.abs() { (x, y) } else { (y, x) };
                    (large + small, small - ((large + small) - large))
                };
                if (a + b).is_infinite() && (c + d).is_infinite() {
                    // All four are huge, so halving them is exact.
                    return exact(a / 2.0, b / 2.0) <= exact(c / 2.0, d / 2.0);
                }
                exact(a, b) <= exact(c, d)
            }
        }
    )*};
}
floats!(f32 f64);
