//! Splits text into words or lines, and numbers them.

use block_ed::{Symbol, Unit};
use slp_core::budget::{Account, Charge};
use slp_core::{Dictionary, MAX_LINE};

use crate::error::{Cause, Result};
use crate::ignore::{Ignore, Keys};
use crate::memory;

const RECENT_SLOTS: usize = 1 << 14;

/// After a chunk in which most tokens were not recent ones, so many go without `recent`, and then twice as many.
const UNRECALLED_CHUNKS: u32 = 16;

/// Lines are guessed from the two before them while the dictionary has no more than so many.
const GUESS_SLOTS: usize = 1 << 16;

/// If nearly all of so many first tokens differ, the rest of the file is expected to be alike.
const TELLING_TOKENS: usize = 1 << 17;

pub(super) struct Tokens {
    pub(super) dictionary: Dictionary,
    /// The start of a token that the last chunk cut.
    pending: Vec<u8>,
    /// Short tokens seen of late, each packed in a number that is never 0.
    recent: Vec<(u128, Symbol)>,
    /// How many chunks are still to go without `recent`.
    unrecalled: u32,
    backoff: u32,
    /// By a hash of two lines, the line that last followed them. It makes versions of a file twice as fast to read.
    guesses: Vec<Symbol>,
    /// The bytes of the whole text if those are known, and the bytes and the tokens so far.
    pub(super) file_len: Option<u64>,
    bytes: u64,
    count: u64,
    /// Whether nothing will be looked up in the dictionary after this text.
    is_last: bool,
    /// If only what is compared of a token is kept.
    keys: Option<Keys>,
    for_dictionary: Charge,
    for_pending: Charge,
}

impl Tokens {
    pub(super) fn new(dropped: Option<&Ignore>, account: &Account) -> Self {
        let (dictionary, pending, recent) = Default::default();
        Self {
            dictionary,
            pending,
            recent,
            unrecalled: 0,
            backoff: UNRECALLED_CHUNKS,
            guesses: Vec::new(),
            file_len: None,
            bytes: 0,
            count: 0,
            is_last: false,
            keys: dropped.cloned().map(Keys::new),
            for_dictionary: account.open(),
            for_pending: account.open(),
        }
    }

    /// Goes on with the numbers of an earlier text.
    pub(super) fn follow(&mut self, dictionary: Dictionary) -> Result<()> {
        (self.dictionary, self.is_last) = (dictionary, true);
        Ok(self.for_dictionary.set(self.dictionary.bytes())?)
    }

    /// The dictionary, which is now added to `charge`.
    pub(super) fn into_dictionary(self, charge: &Charge) -> Result<Dictionary> {
        let Self { mut dictionary, for_dictionary, for_pending, pending, is_last, .. } = self;
        if is_last {
            dictionary.drop_index();
        }
        dictionary.shrink_to_fit();
        drop((pending, for_pending, for_dictionary));
        charge.add(dictionary.bytes())?;
        Ok(dictionary)
    }

    /// The most tokens that can end in `chunk`, or at the end of the text if it is empty.
    pub(super) fn most_in(&self, unit: Unit, chunk: &[u8]) -> usize {
        // White space beyond ASCII may split what is pending, into words of 3 bytes with their space.
        let may_split = unit == Unit::Word
            && (chunk.is_empty() || chunk.iter().any(|&byte| ends_word(byte)))
            && !self.pending.is_ascii();
        chunk.len() + 1 + if may_split { self.pending.len() / 3 } else { 0 }
    }

    /// Appends the tokens that end in `chunk`.
    pub(super) fn split(&mut self, unit: Unit, chunk: &[u8], out: &mut Vec<Symbol>) -> Result<()> {
        let before = out.len();
        match unit {
            Unit::Line => self.split_at(places(chunk, |byte| byte == b'\n'), unit, chunk, out),
            _ => self.split_at(places(chunk, ends_word), unit, chunk, out),
        }?;
        self.drop_masked_words(unit, before, out);
        (self.bytes, self.count) =
            (self.bytes + chunk.len() as u64, self.count + (out.len() - before) as u64);
        if let Some(file_len) = self.file_len.take_if(|_| self.dictionary.len() >= TELLING_TOKENS)
            && 8 * self.dictionary.len() as u64 > 7 * self.count
        {
            let more = (file_len.saturating_sub(self.bytes) as f64 * self.dictionary.len() as f64
                / self.bytes as f64) as u32;
            memory::expect_tokens(&mut self.dictionary, more / 8 * 7, &self.for_dictionary)?;
        }
        Ok(())
    }

    /// Appends one token as it stands.
    pub(super) fn push(&mut self, unit: Unit, token: &[u8], out: &mut Vec<Symbol>) -> Result<()> {
        out.push(self.intern(token)?);
        self.drop_masked_words(unit, out.len() - 1, out);
        Ok(())
    }

    fn drop_masked_words(&self, unit: Unit, first: usize, out: &mut Vec<Symbol>) {
        let may_be_masked = unit == Unit::Word && self.keys.is_some();
        if let Some(empty) = may_be_masked.then(|| self.dictionary.get(b"")).flatten() {
            out.extract_if(first.., |word| *word == empty).for_each(drop);
        }
    }

    /// Appends the whole lines of `chunk` from `start` on, and returns where they end. A right guess spares both the
    /// search for a line's end and its look-up.
    fn guess_lines(
        &mut self,
        chunk: &[u8],
        mut start: usize,
        out: &mut Vec<Symbol>,
    ) -> Result<usize> {
        self.guesses.resize(GUESS_SLOTS, Symbol(0));
        let (mut before, mut last) = (0_u32, 0);
        loop {
            let slot = before.wrapping_mul(0x9E37_79B9).wrapping_add(last) as usize % GUESS_SLOTS;
            let (guess, rest) = (self.guesses[slot], &chunk[start..]);
            let is_next =
                |line: &&[u8]| rest.get(line.len()) == Some(&b'\n') && rest.starts_with(line);
            // A line that another file lacked the end of holds a line feed.
            let (symbol, len) = match self
                .dictionary
                .token(guess)
                .filter(is_next)
                .filter(|line| !line.ends_with(b"\n"))
            {
                Some(line) => (guess, line.len()),
                None => {
                    let Some(len) = memchr::memchr(b'\n', rest) else { return Ok(start) };
                    self.guesses[slot] = self.intern(&rest[..len])?;
                    (self.guesses[slot], len)
                }
            };
            out.push(symbol);
            (before, last, start) = (last, symbol.0, start + len + 1);
        }
    }

    /// Appends the last token, where nothing ended it. If that `is_marked`, it gets the line feed that no
    /// other line has.
    pub(super) fn finish(
        &mut self,
        unit: Unit,
        is_marked: bool,
        out: &mut Vec<Symbol>,
    ) -> Result<()> {
        if is_marked && !self.pending.is_empty() {
            self.extend_pending(b"\n")?;
        }
        if self.pending.is_empty() { Ok(()) } else { self.split(unit, b"\n", out) }
    }

    fn split_at(
        &mut self,
        mut ends: impl Iterator<Item = usize>,
        unit: Unit,
        chunk: &[u8],
        out: &mut Vec<Symbol>,
    ) -> Result<()> {
        // A short record would not pay for the slots.
        if chunk.len() >= RECENT_SLOTS / 4 {
            self.recent.resize(RECENT_SLOTS, Default::default());
        }
        let mut start = 0;
        if !self.pending.is_empty()
            && let Some(end) = ends.next()
        {
            self.extend_pending(&chunk[..end])?;
            let token = std::mem::take(&mut self.pending);
            self.add(unit, &token, out)?;
            self.for_pending.set(0)?;
            start = end + 1;
        }
        if self.unrecalled > 0 && self.keys.is_none() && (unit == Unit::Line || chunk.is_ascii()) {
            self.unrecalled -= 1;
            if unit == Unit::Line && self.dictionary.len() < GUESS_SLOTS / 2 {
                start = self.guess_lines(chunk, start, out)?;
            } else {
                let tokens = ends.map(|end| &chunk[std::mem::replace(&mut start, end + 1)..end]);
                let tokens = tokens.filter(|token| unit == Unit::Line || !token.is_empty());
                memory::intern_all(&mut self.dictionary, tokens, out, &self.for_dictionary)?;
            }
            return self.keep_rest(unit, &chunk[start..]);
        }
        let (first, mut recalled) = (out.len(), 0);
        for end in ends {
            if let Some(key) =
                pack(&chunk[start..], end - start).filter(|_| !self.recent.is_empty())
            {
                let folded = (key as u64 ^ ((key >> 64) as u64).rotate_left(29)) as u128;
                let product = folded * 0x9E37_79B9_7F4A_7C15;
                let slot = (product ^ product >> 64) as usize % RECENT_SLOTS;
                if self.recent[slot].0 == key {
                    out.push(self.recent[slot].1);
                    recalled += 1;
                } else if let Some(symbol) = self.add(unit, &chunk[start..end], out)? {
                    self.recent[slot] = (key, symbol);
                }
            } else {
                self.add(unit, &chunk[start..end], out)?;
            }
            start = end + 1;
        }
        (self.unrecalled, self.backoff) =
            match recalled < (out.len() - first) / 2 && !self.recent.is_empty() {
                true => (self.backoff, self.backoff.saturating_mul(2)),
                false => (0, UNRECALLED_CHUNKS),
            };
        self.keep_rest(unit, &chunk[start..])
    }

    fn keep_rest(&mut self, unit: Unit, rest: &[u8]) -> Result<()> {
        if self.pending.len() + rest.len() > MAX_LINE {
            return Err(Cause::LongToken(unit));
        }
        self.extend_pending(rest)
    }

    fn extend_pending(&mut self, part: &[u8]) -> Result<()> {
        memory::reserve(&mut self.pending, part.len(), &self.for_pending)?;
        self.pending.extend_from_slice(part);
        Ok(())
    }

    /// Appends the tokens of `text`, and returns its symbol if it is one token as it stands.
    fn add(&mut self, unit: Unit, text: &[u8], out: &mut Vec<Symbol>) -> Result<Option<Symbol>> {
        if unit == Unit::Word && (text.is_empty() || !text.is_ascii()) {
            // White space beyond ASCII is still inside.
            let (mut start, mut at) = (0, 0);
            for chunk in text.utf8_chunks() {
                for (offset, space) in chunk.valid().match_indices(char::is_whitespace) {
                    if start < at + offset {
                        out.push(self.intern(&text[start..at + offset])?);
                    }
                    start = at + offset + space.len();
                }
                at += chunk.valid().len() + chunk.invalid().len();
            }
            if start < text.len() {
                out.push(self.intern(&text[start..])?);
            }
            return Ok(None);
        }
        let symbol = self.intern(text)?;
        out.push(symbol);
        Ok(Some(symbol))
    }

    fn intern(&mut self, token: &[u8]) -> Result<Symbol> {
        let token = self.keys.as_mut().map_or(token, |keys| keys.of(token));
        memory::intern(&mut self.dictionary, token, &self.for_dictionary)
    }
}

#[inline]
fn ends_word(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t'..=b'\r')
}

/// Where the bytes are that pass a test. It takes 64 at a time, since tokens are mostly too short to
/// repay a search each.
#[inline]
fn places(text: &[u8], passes: impl Fn(u8) -> bool) -> impl Iterator<Item = usize> {
    let (mut blocks, mut start, mut found) = (text.chunks(64).enumerate(), 0, 0_u64);
    std::iter::from_fn(
        #[inline(always)]
        move || {
            while found == 0 {
                let (number, block) = blocks.next()?;
                let mut flags = [0_u8; 64];
                match block.first_chunk::<64>() {
                    Some(whole) => flags = whole.map(|byte| passes(byte).into()),
                    None => flags
                        .iter_mut()
                        .zip(block)
                        .for_each(|(flag, &byte)| *flag = passes(byte).into()),
                }
                // The product moves the low bit of each byte into the top byte.
                let gather = |eight: &[u8; 8]| {
                    u64::from_le_bytes(*eight).wrapping_mul(0x0102_0408_1020_4080) >> 56
                };
                found =
                    flags.as_chunks().0.iter().rfold(0, |found, eight| found << 8 | gather(eight));
                start = 64 * number;
            }
            let at = start + found.trailing_zeros() as usize;
            found &= found - 1;
            Some(at)
        },
    )
}

/// The first `len` bytes of `text` under a leading 1, where one load can fetch them.
#[inline]
fn pack(text: &[u8], len: usize) -> Option<u128> {
    // A look-up is faster than a shift of this width.
    const TOPS: [u128; 16] = {
        let (mut tops, mut len) = ([1; 16], 0);
        while len < 16 {
            tops[len] <<= 8 * len;
            len += 1;
        }
        tops
    };
    let bytes = text.first_chunk::<16>().filter(|_| len < 16)?;
    let top = TOPS[len];
    Some(u128::from_le_bytes(*bytes) & (top - 1) | top)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_end_is_found_in_texts_of_any_length() {
        let mut rng = fastrand::Rng::with_seed(1);
        for len in 0..400 {
            let rarity = rng.u8(1..200);
            let text = Vec::from_iter((0..len).map(|_| b'\n' + rng.u8(..rarity)));
            let expected = Vec::from_iter((0..len).filter(|&at| text[at] == b'\n'));
            assert_eq!(Vec::from_iter(places(&text, |byte| byte == b'\n')), expected);
        }
    }
}
