//! Puts text in Unicode's Normalization Form C, in which accents are joined to their letters.

use std::borrow::Cow;

use unicode_normalization::{UnicodeNormalization, is_nfc};

use super::segments::Segments;
use crate::error::Result;
use crate::sink::Sink;

/// The first byte of U+0300. Text of lower characters is always in NFC.
const FIRST_ACCENT: u8 = 0xCC;

/// The text in NFC, borrowed if it is so already. Bytes that are not UTF-8 stay as they are.
pub(crate) fn composed(text: &[u8]) -> Cow<'_, [u8]> {
    // Without an early exit, the check is vectorised.
    if text.iter().fold(0, |most, &byte| byte.max(most)) < FIRST_ACCENT
        || text.utf8_chunks().all(|part| is_nfc(part.valid()))
    {
        return text.into();
    }
    let mut out = Vec::with_capacity(text.len());
    for part in text.utf8_chunks() {
        out.extend(String::from_iter(part.valid().nfc()).bytes());
        out.extend(part.invalid());
    }
    out.into()
}

pub(crate) struct Nfc<S> {
    segments: Segments,
    pub(crate) next: S,
}

impl<S: Sink> Nfc<S> {
    pub(crate) fn new(next: S) -> Self {
        Self { segments: Segments::default(), next }
    }

    /// Whether it has passed on all that it was given.
    pub(crate) fn is_drained(&self) -> bool {
        self.segments.pending.is_empty()
    }
}

impl<S: Sink> Sink for Nfc<S> {
    fn push(&mut self, chunk: &[u8]) -> Result<()> {
        self.segments.push(chunk, |segment| self.next.push(&composed(segment)))
    }

    fn finish(&mut self) -> Result<()> {
        self.segments.flush(|segment| self.next.push(&composed(segment)))?;
        self.next.finish()
    }
}
