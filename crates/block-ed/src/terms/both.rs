//! Does the same to the two strings, axes or directions.

/// `map` for an array of two. The standard one expands to six functions at each call, which made this crate
/// a fifth slower to compile.
pub(crate) trait Both<T> {
    fn both<U>(self, f: impl FnMut(T) -> U) -> [U; 2];
}

impl<T> Both<T> for [T; 2] {
    #[inline(always)]
    fn both<U>(self, mut f: impl FnMut(T) -> U) -> [U; 2] {
        let [first, second] = self;
        [f(first), f(second)]
    }
}
