//! Sizes that tests can shrink.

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
