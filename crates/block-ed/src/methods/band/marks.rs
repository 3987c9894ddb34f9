//! Positions in the grid, and gains there.

use std::ops::{Add, Sub};

/// A total of gains or of ceilings, at any length of string.
pub(crate) type Gain = i128;

/// A pass from the end works on both strings backwards, and counts everything from there.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Direction {
    Down,
    Up,
}

impl Direction {
    pub(crate) const BOTH: [Self; 2] = [Self::Down, Self::Up];

    pub(crate) fn index(self) -> usize {
        self as usize
    }
}

/// A place between two letters of a string.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Place {
    pub(crate) at: u64,
    /// The most that the letters before it can gain.
    pub(crate) ceiling: Gain,
}

impl Add for Place {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self { at: self.at + other.at, ceiling: self.ceiling + other.ceiling }
    }
}

impl Sub for Place {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self { at: self.at - other.at, ceiling: self.ceiling - other.ceiling }
    }
}

/// A vertex of a row or of a column, and the gain there.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Mark {
    pub(crate) place: Place,
    pub(crate) gain: Gain,
}

impl Add for Mark {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self { place: self.place + other.place, gain: self.gain + other.gain }
    }
}

impl Sub for Mark {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self { place: self.place - other.place, gain: self.gain - other.gain }
    }
}
