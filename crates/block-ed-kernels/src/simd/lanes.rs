//! Vectors of unsigned integers, for kernels that keep a cell in each lane.

use std::array::from_fn;
use std::fmt::Debug;
use std::hint::select_unpredictable;

use super::Portable;

/// The most lanes in a vector.
pub(crate) const MOST_LANES: usize = 64;

/// The integer in a lane.
pub(crate) trait Lane: Copy + Debug + Default + Ord + Send + 'static {
    /// The most that a lane may hold. AVX2 compares 64-bit lanes as signed.
    const LIMIT: u64;

    fn cut(value: u64) -> Self;
    fn get(self) -> u64;
    /// Its bits, read with a sign.
    fn signed(self) -> i64;
}

macro_rules! lane {
    ($($kind:ty: $limit:expr),*) => {$(
        impl Lane for $kind {
            const LIMIT: u64 = $limit as u64;

            #[inline(always)]
            fn cut(value: u64) -> Self {
                value as Self
            }

            #[inline(always)]
            fn get(self) -> u64 {
                self.into() }

#[inline(always)]
            fn signed(self) -> i64 {
                self.cast_signed().into()
            }
        }
    )*};
}
lane!(u8: u8::MAX, u16: u16::MAX, u32: u32::MAX, u64: i64::MAX);

/// Vectors of `T`.
pub(crate) trait Lanes<T: Lane>: Copy + Send + 'static {
    type Vector: Copy + Send;
    const LANES: usize;

    /// Whether the kernels that shuffle are compiled for it.
    const HAS_SHUFFLE: bool = true;

    /// Runs `work` compiled for this instruction set. Mark it `#[inline(always)]`.
    fn enter<R>(self, work: impl FnOnce() -> R) -> R;

    fn splat(self, value: T) -> Self::Vector;
    /// Reads the first `LANES` values.
    fn load(self, values: &[T]) -> Self::Vector;
    /// Writes the first `LANES` values.
    fn store(self, vector: Self::Vector, values: &mut [T]);

    fn add(self, x: Self::Vector, y: Self::Vector) -> Self::Vector;
    fn sub(self, x: Self::Vector, y: Self::Vector) -> Self::Vector;
    fn max(self, x: Self::Vector, y: Self::Vector) -> Self::Vector;
    /// The same where lanes have a sign.
    fn signed_max(self, x: Self::Vector, y: Self::Vector) -> Self::Vector;
    fn and(self, x: Self::Vector, y: Self::Vector) -> Self::Vector;
    fn or(self, x: Self::Vector, y: Self::Vector) -> Self::Vector;
    /// `then` in the lanes where `x` equals `y`, and `otherwise` in the rest.
    fn if_equal(
        self,
        x: Self::Vector,
        y: Self::Vector,
        then: Self::Vector,
        otherwise: Self::Vector,
    ) -> Self::Vector;

    /// Moves each lane down by one. The first lane of `next` enters at the top.
    fn shift_down(self, x: Self::Vector, next: Self::Vector) -> Self::Vector;
    /// Moves each lane up by one. The last lane of `previous` enters at the bottom.
    fn shift_up(self, x: Self::Vector, previous: Self::Vector) -> Self::Vector;
    /// In each lane, the largest of that lane and those below it.
    fn prefix_max(self, x: Self::Vector) -> Self::Vector;
    /// The entry of `table` for each index below 16, and 0 for each from 128 to 255.
    fn look_up(self, table: &[u8; 16], indices: Self::Vector) -> Self::Vector;

    /// One lane, whose place should be a constant.
    #[inline(always)]
    fn lane(self, x: Self::Vector, at: usize) -> T {
        let mut values = [T::default(); MOST_LANES];
        self.store(x, &mut values);
        values[at]
    }

    #[inline(always)]
    fn last(self, x: Self::Vector) -> T {
        self.lane(x, Self::LANES - 1)
    }
}

macro_rules! lane_wise {
    ($($name:ident |$x:ident, $y:ident| $lane:expr;)*) => {$(
        #[inline(always)]
        fn $name(self, mut xs: [T; L], ys: [T; L]) -> [T; L] {
            for lane in 0..L {
                let ($x, $y) = (xs[lane], ys[lane]);
                xs[lane] = $lane;
            }
            xs
        }
    )*};
}

impl<T: Lane, const L: usize> Lanes<T> for Portable<L> {
    type Vector = [T; L];
    const LANES: usize = L;

    /// A shuffle in plain Rust is too slow to be chosen. Tests use it to check the kernels at every width.
    const HAS_SHUFFLE: bool = cfg!(test);

    #[inline(always)]
    fn enter<R>(self, work: impl FnOnce() -> R) -> R {
        work()
    }

    lane_wise! {
        add |x, y| T::cut(x.get().wrapping_add(y.get()));
        sub |x, y| T::cut(x.get().wrapping_sub(y.get()));
        max |x, y| select_unpredictable(x > y, x, y);
        signed_max |x, y| select_unpredictable(x.signed() > y.signed(), x, y);
        and |x, y| T::cut(x.get() & y.get());
        or |x, y| T::cut(x.get() | y.get());
    }

    #[inline(always)]
    fn splat(self, value: T) -> [T; L] {
        [value; L]
    }

    #[inline(always)]
    fn load(self, values: &[T]) -> [T; L] {
        let mut vector = [T::default(); L];
        vector.copy_from_slice(&values[..L]);
        vector
    }

    #[inline(always)]
    fn store(self, vector: [T; L], values: &mut [T]) {
        values[..L].copy_from_slice(&vector);
    }

    #[inline(always)]
    fn if_equal(self, x: [T; L], y: [T; L], then: [T; L], mut otherwise: [T; L]) -> [T; L] {
        for lane in 0..L {
            otherwise[lane] = select_unpredictable(x[lane] == y[lane], then[lane], otherwise[lane]);
        }
        otherwise
    }

    #[inline(always)]
    fn shift_down(self, x: [T; L], next: [T; L]) -> [T; L] {
        from_fn(|lane| if lane + 1 < L { x[lane + 1] } else { next[0] })
    }

    #[inline(always)]
    fn shift_up(self, x: [T; L], previous: [T; L]) -> [T; L] {
        from_fn(|lane| if lane > 0 { x[lane - 1] } else { previous[L - 1] })
    }

    #[inline(always)]
    fn prefix_max(self, mut x: [T; L]) -> [T; L] {
        for lane in 1..L {
            x[lane] = x[lane].max(x[lane - 1]);
        }
        x
    }

    #[inline(always)]
    fn look_up(self, table: &[u8; 16], indices: [T; L]) -> [T; L] {
        from_fn(|lane| T::cut(table.get(indices[lane].get() as usize).map_or(0, |&x| x.into())))
    }
}

/// The methods of [`Lanes`] that every x86 vector has in the same form.
#[cfg(target_arch = "x86_64")]
macro_rules! x86_memory {
    ($lane:ty, $vector:ty) => {
        type Vector = $vector;
        const LANES: usize = size_of::<$vector>() / size_of::<$lane>();

        #[inline(always)]
        fn enter<R>(self, work: impl FnOnce() -> R) -> R {
            super::Words::enter(self, work)
        }

        #[inline(always)]
        fn load(self, values: &[$lane]) -> $vector {
            let values = &values[..<Self as Lanes<$lane>>::LANES];
            // SAFETY: the slice is as long as the vector, and any bits make a vector.
            unsafe { values.as_ptr().cast::<$vector>().read_unaligned() }
        }

        #[inline(always)]
        fn store(self, vector: $vector, values: &mut [$lane]) {
            let values = &mut values[..<Self as Lanes<$lane>>::LANES];
            // SAFETY: the slice is as long as the vector, and any bits make integers.
            unsafe { values.as_mut_ptr().cast::<$vector>().write_unaligned(vector) }
        }
    };
}
#[cfg(target_arch = "x86_64")]
pub(super) use x86_memory;
