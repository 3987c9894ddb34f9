//! The name of a side in its store.

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct SideId(pub(super) u32);

impl SideId {
    /// Every step is 0, along any variable.
    pub(super) const ZERO: Self = Self(1);
    /// Every step is at its letter's ceiling, along any variable.
    pub(super) const FULL: Self = Self(2);

    #[inline]
    pub(super) fn is_level(self) -> bool {
        self.0 <= Self::FULL.0
    }
}
