//! Reads one side of an alignment from start to end.

use block_ed::{Alphabet, Symbol};
use block_ed_io::Content;

use crate::visible::Visible;

/// A grammar is walked from its root again for a skip longer than this.
const LONG_SKIP: u64 = 1 << 10;

pub(super) struct Cursor<'a> {
    content: &'a Content,
    alphabet: Alphabet,
    symbols: Box<dyn Iterator<Item = Symbol> + 'a>,
    /// How many symbols it has passed.
    pub(super) position: u64,
    spelling: Vec<u8>,
}

impl<'a> Cursor<'a> {
    pub(super) fn new(content: &'a Content) -> Self {
        let (alphabet, symbols) = (content.alphabet(), Self::rest(content, 0));
        Self { content, alphabet, symbols, position: 0, spelling: Vec::new() }
    }

    fn rest(content: &'a Content, start: u64) -> Box<dyn Iterator<Item = Symbol> + 'a> {
        content.slice(start..content.len()).expect("an alignment stays within its strings")
    }

    /// Passes `count` symbols, and returns the new position.
    pub(super) fn skip(&mut self, count: u64) -> u64 {
        self.position += count;
        if count > LONG_SKIP && matches!(self.content, Content::Grammar(_)) {
            self.symbols = Self::rest(self.content, self.position);
        } else if count > 0 {
            self.symbols.nth(count as usize - 1);
        }
        self.position
    }

    /// The next symbol, safe to print.
    pub(super) fn spell(&mut self) -> Visible<'_> {
        self.position += 1;
        let Some(symbol) = self.symbols.next() else { return Visible(&[]) };
        // A word or a line may be too long to copy.
        Visible(self.alphabet.dictionary().and_then(|tokens| tokens.token(symbol)).unwrap_or_else(
            || {
                self.spelling.clear();
                self.alphabet.spell(symbol, &mut self.spelling);
                &self.spelling
            },
        ))
    }
}
