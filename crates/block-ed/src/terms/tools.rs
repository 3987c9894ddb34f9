//! Small tools of every layer: sizes that tests can shrink, and forms of `map` and `sort` that compile to less.

/// A size that affects speed and never an answer. Audits shrink it, so that a rule which starts at
/// thousands of symbols runs on a few dozen.
#[derive(Clone, Copy)]
pub(crate) struct Size {
    usual: usize,
    /// One for each scale of an audit.
    #[cfg_attr(not(test), expect(dead_code))]
    shrunk: [usize; 3],
}

impl Size {
    pub(crate) const fn new(usual: usize, shrunk: [usize; 3]) -> Self {
        Self { usual, shrunk }
    }

    /// Outside tests this is a constant.
    #[inline(always)]
    pub(crate) fn get(self) -> usize {
        #[cfg(test)]
        if let Some(scale) = SCALE.get() {
            return self.shrunk[scale];
        }
        self.usual
    }
}

#[cfg(test)]
thread_local! {
    /// Which of the shrunk sizes this thread uses.
    pub(crate) static SCALE: std::cell::Cell<Option<usize>> = const { std::cell::Cell::new(None) };
}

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

/// A stable sort. It sorts pairs of numbers whatever the items are, where the standard one takes 8 kB of code at each call.
pub(crate) fn sort_by_number<T>(items: &mut [T], number: impl FnMut(&T) -> u64) {
    items.sort_by_cached_key(number);
}
