//! The positions of the hits on the opposite strand.

use super::haystack::Haystack;
use super::query::{Emit, Found, Halt};
use crate::budget::Held;

/// At most this many sites of one text wait to be put in order. A grammar may have 10¹² of them.
const MOST_WAITING: usize = 1 << 20;

/// Restates the hits of texts that are read backwards in the positions and the order of the given strand.
pub(super) struct Forwards<'a, 'e, W> {
    haystack: &'a Haystack<'a>,
    emit: &'a mut Emit<'e, W>,
    are_sites: bool,
    text: usize,
    /// That text's sites so far, from its end.
    waiting: Vec<Found<W>>,
    /// Whether there were too many of those, so that they are emitted as they are found.
    is_overfull: bool,
    held: Held,
}

impl<'a, 'e, W> Forwards<'a, 'e, W> {
    /// Hits that are not sites are prefixes. Those all have one end, and keep their order.
    pub(super) fn new(
        haystack: &'a Haystack<'a>,
        are_sites: bool,
        emit: &'a mut Emit<'e, W>,
    ) -> Self {
        let held = haystack.budget.open("putting the hits in order");
        Self { haystack, emit, are_sites, text: 0, waiting: Vec::new(), is_overfull: false, held }
    }

    pub(super) fn push(&mut self, text: usize, found: Found<W>) -> Result<(), Halt> {
        if !self.haystack.is_backward {
            return (self.emit)(text, found);
        } else if text != self.text {
            self.flush()?;
            (self.text, self.is_overfull) = (text, false);
        }
        let found = found.mirrored(self.haystack.texts[text].len());
        if self.are_sites && !self.is_overfull {
            if self.has_room() {
                self.waiting.push(found);
                return Ok(());
            }
            self.is_overfull = true;
            self.waiting.reverse();
            self.flush()?;
        }
        (self.emit)(text, found)
    }

    pub(super) fn flush(&mut self) -> Result<(), Halt> {
        self.waiting.drain(..).rev().try_for_each(|found| (self.emit)(self.text, found))
    }

    fn has_room(&self) -> bool {
        // The list doubles, and is copied once. Half of the budget stays free for the scan.
        let bytes = 3 * (self.waiting.len().max(4) * size_of::<Found<W>>()) as u64;
        self.waiting.len() < self.waiting.capacity()
            || self.waiting.len() < MOST_WAITING
                && bytes <= self.held.most() / 2
                && self.held.set(bytes.into()).is_ok()
    }
}
