//! The two strings, less the ends that they share.

use std::borrow::Cow;

use dist_tables::{Gains, Letter};

/// What is left to compare, and what each letter can gain at best.
pub(super) struct Strings<'a> {
    pub(super) a: Cow<'a, [Letter]>,
    pub(super) b: Cow<'a, [Letter]>,
    /// The length of the common prefix that was stripped.
    pub(super) prefix: usize,
    pub(super) best: &'a [Vec<u64>; 2],
}

impl<'a> Strings<'a> {
    /// Strips the common prefix and suffix, and returns their gain too. Pairing two equal letters at
    /// an end is safe only where neither has a better partner.
    pub(super) fn stripped(
        a: &'a [Letter],
        b: &'a [Letter],
        gains: &Gains,
        best: &'a [Vec<u64>; 2],
    ) -> (Self, u64) {
        let mut gain = 0;
        let mut is_safe = |&(&a, &b): &(&Letter, &Letter)| {
            let is_safe = a == b && best.iter().all(|best| best[a.index()] == gains.gain(a, a));
            gain += if is_safe { gains.gain(a, a) } else { 0 };
            is_safe
        };
        let prefix = a.iter().zip(b).take_while(&mut is_safe).count();
        let (a, b) = (&a[prefix..], &b[prefix..]);
        let suffix = a.iter().rev().zip(b.iter().rev()).take_while(&mut is_safe).count();
        (
            Self { a: a[..a.len() - suffix].into(), b: b[..b.len() - suffix].into(), prefix, best },
            gain,
        )
    }

    /// The rows from `first_row` on and all columns, both backwards.
    pub(super) fn reversed(&self, first_row: usize) -> Self {
        let backwards = |letters: &[Letter]| letters.iter().rev().copied().collect();
        Self { a: backwards(&self.a[first_row..]), b: backwards(&self.b), ..*self }
    }
}
