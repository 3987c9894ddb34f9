//! Cuts text anew, so that no letter is parted from its accents.

use unicode_normalization::char::canonical_combining_class;
use unicode_normalization::{IsNormalized, is_nfc_quick};

use crate::bytes::stream::CHUNK;
use crate::error::Result;

/// Turns chunks into segments, each of which can be normalised alone.
#[derive(Default)]
pub(crate) struct Segments {
    /// The last letter so far, with its accents.
    pub(super) pending: Vec<u8>,
}

impl Segments {
    pub(crate) fn push(
        &mut self,
        chunk: &[u8],
        mut take: impl FnMut(&[u8]) -> Result<()>,
    ) -> Result<()> {
        let mut starts = (0..chunk.len()).filter(|&at| starts_segment(&chunk[at..]));
        let Some(first) = starts.next() else {
            self.pending.extend_from_slice(chunk);
            // No text has this many accents on one letter, and memory must stay bounded.
            return if self.pending.len() > 2 * CHUNK { self.flush(take) } else { Ok(()) };
        };
        // Nothing combines with a line ending.
        let is_ended = matches!(chunk.last(), Some(b'\n' | b'\r'));
        let last = if is_ended { chunk.len() } else { starts.next_back().unwrap_or(first) };
        self.pending.extend_from_slice(&chunk[..first]);
        self.flush(&mut take)?;
        self.pending.extend_from_slice(&chunk[last..]);
        take(&chunk[first..last])
    }

    pub(crate) fn flush(&mut self, take: impl FnOnce(&[u8]) -> Result<()>) -> Result<()> {
        if !self.pending.is_empty() {
            take(&self.pending)?;
            self.pending.clear();
        }
        Ok(())
    }
}

/// Whether `text` starts with a whole character that is stable.
#[inline]
fn starts_segment(text: &[u8]) -> bool {
    let first = || text[..text.len().min(4)].utf8_chunks().next()?.valid().chars().next();
    text[0].is_ascii() || first().is_some_and(is_stable)
}

/// Whether a character never combines with one before it (UAX #15, section 9).
pub(crate) fn is_stable(character: char) -> bool {
    canonical_combining_class(character) == 0
        && is_nfc_quick(std::iter::once(character)) == IsNormalized::Yes
}
