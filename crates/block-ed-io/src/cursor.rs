//! Reads one side of an alignment, to show it.

use std::{fmt, io};

use block_ed::{Alphabet, Symbol};

use crate::bytes::stream::CHUNK;
use crate::content::Content;

/// A grammar is walked from its root again for a skip longer than this.
const LONG_SKIP: u64 = 1 << 10;

/// Reads a string from its start, and can skip any length of a grammar at once.
///
/// ```
/// let content = block_ed_io::Content::Chars("naïve".into());
/// let mut cursor = block_ed_io::Cursor::new(&content);
/// cursor.skip(2);
/// assert_eq!(cursor.spell(), "ï".as_bytes());
/// ```
pub struct Cursor<'a> {
    content: &'a Content,
    alphabet: Alphabet,
    symbols: Box<dyn Iterator<Item = Symbol> + 'a>,
    /// How many symbols it has passed.
    pub position: u64,
    spelling: Vec<u8>,
}

impl<'a> Cursor<'a> {
    /// At the start.
    pub fn new(content: &'a Content) -> Self {
        let (alphabet, symbols) = (content.alphabet(), Self::rest(content, 0));
        Self { content, alphabet, symbols, position: 0, spelling: Vec::new() }
    }

    fn rest(content: &'a Content, start: u64) -> Box<dyn Iterator<Item = Symbol> + 'a> {
        content.slice(start..content.len()).unwrap_or_else(|_| Box::new(std::iter::empty()))
    }

    /// Passes `count` symbols, and returns the new position.
    pub fn skip(&mut self, count: u64) -> u64 {
        self.position += count;
        if count > LONG_SKIP && matches!(self.content, Content::Grammar(_)) {
            self.symbols = Self::rest(self.content, self.position);
        } else if count > 0 {
            self.symbols.nth(count as usize - 1);
        }
        self.position
    }

    /// Goes to any position.
    pub(crate) fn seek(&mut self, position: u64) {
        match position.checked_sub(self.position) {
            Some(count) => _ = self.skip(count),
            None => (self.symbols, self.position) = (Self::rest(self.content, position), position),
        }
    }

    /// The next symbol's spelling, which is empty past the end.
    pub fn spell(&mut self) -> &[u8] {
        self.position += 1;
        let Some(symbol) = self.symbols.next() else { return &[] };
        // A word or a line may be too long to copy.
        self.alphabet.dictionary().and_then(|tokens| tokens.token(symbol)).unwrap_or_else(|| {
            self.spelling.clear();
            self.alphabet.spell(symbol, &mut self.spelling);
            &self.spelling
        })
    }

    /// The next symbol's spelling in parts, since a line of a grammar may be longer than memory.
    pub(crate) fn parts(
        &mut self,
        mut take: impl FnMut(&[u8]) -> io::Result<()>,
    ) -> io::Result<()> {
        self.position += 1;
        self.symbols.next().map_or(Ok(()), |symbol| in_parts(&self.alphabet, symbol, &mut take))
    }
}

/// Hands `take` the spelling of a symbol in parts, of which only the first may be empty.
///
/// ```
/// let mut text = Vec::new();
/// block_ed_io::in_parts(&block_ed::Alphabet::chars(), 'é'.into(), &mut |part| Ok(text.extend(part)))?;
/// assert_eq!(String::from_utf8(text).unwrap(), "é");
/// # Ok::<(), std::io::Error>(())
/// ```
///
/// # Errors
/// The first of `take`.
pub fn in_parts(
    alphabet: &Alphabet,
    symbol: Symbol,
    take: &mut dyn FnMut(&[u8]) -> io::Result<()>,
) -> io::Result<()> {
    let mut part = Vec::new();
    match alphabet.dictionary().map(|tokens| (tokens.token(symbol), tokens)) {
        Some((Some(token), _)) => take(token),
        Some((None, tokens)) => {
            let mut bytes = tokens.bytes_of(symbol).peekable();
            while bytes.peek().is_some() {
                part.clear();
                part.extend(bytes.by_ref().take(CHUNK));
                take(&part)?;
            }
            Ok(())
        }
        None => {
            alphabet.spell(symbol, &mut part);
            take(&part)
        }
    }
}

impl fmt::Debug for Cursor<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Cursor").field("position", &self.position).finish_non_exhaustive()
    }
}
