//! Vectors as plain arrays.

use std::array::from_fn;

use super::Words;

/// `L` lanes in plain Rust. One lane is the fallback; tests use more, to run the lane logic of
/// instruction sets that the processor lacks.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Portable<const L: usize>;

macro_rules! lane_wise {
    ($($name:ident |$x:ident, $y:ident| $lane:expr;)*) => {$(
        #[inline(always)]
        fn $name(self, xs: [u64; L], ys: [u64; L]) -> [u64; L] {
            from_fn(|lane| {
                let ($x, $y) = (xs[lane], ys[lane]);
                $lane
            })
        }
    )*};
}

impl<const L: usize> Words for Portable<L> {
    type Vector = [u64; L];
    const LANES: usize = L;
    type Narrow = Self;

    #[inline(always)]
    fn narrow(self) -> Self {
        self
    }

    #[inline(always)]
    fn enter<R>(self, work: impl FnOnce() -> R) -> R {
        work()
    }

    lane_wise! {
        and |x, y| x & y;
        or |x, y| x | y;
        xor |x, y| x ^ y;
        without |x, y| x & !y;
        add |x, y| x.wrapping_add(y);
        sub |x, y| x.wrapping_sub(y);
        shift_left |x, count| x << count;
        shift_right |x, count| x >> count;
    }

    #[inline(always)]
    fn splat(self, word: u64) -> [u64; L] {
        [word; L]
    }

    #[inline(always)]
    fn load(self, words: &[u64]) -> [u64; L] {
        from_fn(|lane| words[lane])
    }

    #[inline(always)]
    fn store(self, vector: [u64; L], words: &mut [u64]) {
        words[..L].copy_from_slice(&vector);
    }

    #[inline(always)]
    fn pick(self, source: impl Fn(usize) -> [u64; L]) -> [u64; L] {
        from_fn(|lane| source(lane)[lane])
    }

    #[inline(always)]
    fn top_bit(self, x: [u64; L]) -> [u64; L] {
        from_fn(|lane| x[lane] >> 63)
    }

    #[inline(always)]
    fn shift_in(self, x: [u64; L], word: u64) -> [u64; L] {
        from_fn(|lane| if lane == 0 { word } else { x[lane - 1] })
    }

    #[inline(always)]
    fn last_byte(self, x: [u64; L]) -> u8 {
        x[L - 1] as u8
    }
}
