//! Splits text into words or lines, and numbers them.

use block_ed::{Symbol, Unit};
use slp_core::{Dictionary, MAX_LINE};

use crate::failure::{Failure, Result};

/// What a dictionary spends on a token beside its bytes.
const TOKEN_OVERHEAD: usize = 20;
const RECENT_SLOTS: usize = 1 << 14;

#[derive(Default)]
pub(super) struct Tokens {
    pub(super) dictionary: Dictionary,
    /// The start of a token that the last chunk cut.
    pending: Vec<u8>,
    /// Short tokens seen of late, each packed in a number that is never 0.
    recent: Vec<(u128, Symbol)>,
    dictionary_bytes: usize,
}

impl Tokens {
    /// Appends the tokens that end in `chunk`.
    pub(super) fn split(&mut self, unit: Unit, chunk: &[u8], out: &mut Vec<Symbol>) -> Result<()> {
        if unit == Unit::Line {
            self.split_at(memchr::memchr_iter(b'\n', chunk), unit, chunk, out)
        } else {
            let ends = (0..chunk.len()).filter(|&at| matches!(chunk[at], b' ' | b'\t'..=b'\r'));
            self.split_at(ends, unit, chunk, out)
        }
    }

    /// Appends the last token, where nothing ended it.
    pub(super) fn finish(&mut self, unit: Unit, out: &mut Vec<Symbol>) -> Result<()> {
        if self.pending.is_empty() { Ok(()) } else { self.split(unit, b"\n", out) }
    }

    pub(super) fn memory(&self) -> usize {
        self.dictionary_bytes + self.pending.len()
    }

    fn split_at(
        &mut self,
        ends: impl Iterator<Item = usize>,
        unit: Unit,
        chunk: &[u8],
        out: &mut Vec<Symbol>,
    ) -> Result<()> {
        self.recent.resize(RECENT_SLOTS, Default::default());
        let mut start = 0;
        for end in ends {
            if start == 0 && !self.pending.is_empty() {
                let mut token = std::mem::take(&mut self.pending);
                token.extend_from_slice(&chunk[..end]);
                self.add(unit, &token, out)?;
            } else if let Some(key) = pack(&chunk[start..], end - start) {
                let folded = (key as u64 ^ ((key >> 64) as u64).rotate_left(29)) as u128;
                let product = folded * 0x9E37_79B9_7F4A_7C15;
                let slot = (product ^ product >> 64) as usize % RECENT_SLOTS;
                if self.recent[slot].0 == key {
                    out.push(self.recent[slot].1);
                } else if let Some(symbol) = self.add(unit, &chunk[start..end], out)? {
                    self.recent[slot] = (key, symbol);
                }
            } else {
                self.add(unit, &chunk[start..end], out)?;
            }
            start = end + 1;
        }
        self.pending.extend_from_slice(&chunk[start..]);
        if self.pending.len() > MAX_LINE {
            let message = format!("a {unit} is longer than the limit of 2^28 bytes");
            return Err(Failure::limit_if(true, message).hint("use --unit char or --unit byte"));
        }
        Ok(())
    }

    /// Appends the tokens of `text`, and returns its symbol if it is one token as it stands.
    fn add(&mut self, unit: Unit, text: &[u8], out: &mut Vec<Symbol>) -> Result<Option<Symbol>> {
        if unit == Unit::Word && (text.is_empty() || !text.is_ascii()) {
            // White space beyond ASCII is still inside.
            if let Ok(text) = str::from_utf8(text) {
                for word in text.split_whitespace() {
                    out.push(self.intern(word.as_bytes())?);
                }
                return Ok(None);
            }
        }
        let symbol = self.intern(text)?;
        out.push(symbol);
        Ok(Some(symbol))
    }

    fn intern(&mut self, token: &[u8]) -> Result<Symbol> {
        let known = self.dictionary.len();
        let symbol = self.dictionary.intern(token).map_err(|e| Failure::limit_if(true, e))?;
        if self.dictionary.len() > known {
            self.dictionary_bytes += token.len() + TOKEN_OVERHEAD;
        }
        Ok(symbol)
    }
}

/// The first `len` bytes of `text` under a leading 1, where one load can fetch them.
#[inline]
fn pack(text: &[u8], len: usize) -> Option<u128> {
    let bytes = text.first_chunk::<16>().filter(|_| len < 16)?;
    let top = 1_u128 << (8 * len);
    Some(u128::from_le_bytes(*bytes) & (top - 1) | top)
}
