//! Rules out texts without looking at most of their symbols.
//!
//! An occurrence with k edits leaves one of k + 1 pieces of its pattern intact (Wu and Manber, 1992).

use aho_corasick::{AhoCorasick, MatchKind};
use block_ed_kernels::end_distances;
use slp_core::Unit;

use crate::problem::Input;

/// With more patterns, trying each on a text takes as long as the search.
const MOST_TRIED: usize = 8;

/// Only so many first symbols of a pattern are tried. They fill a word.
const ROWS: usize = 64;

/// Patterns with more symbols in all get no sieve.
const MOST_SYMBOLS: u64 = 1 << 16;

/// Tells quickly, from UTF-8 or bytes, where a [`Searcher`](crate::Searcher) can have no hit.
///
/// ```
/// let comparer = block_ed::Comparer::new();
/// let sieve = comparer.searcher(["disk full"], block_ed::Search::within(1))?.sieve().unwrap();
/// assert_eq!(sieve.find(b"all is well"), None);
/// assert!(sieve.find(b"disk is empty").is_some() && !sieve.passes(b"disk is empty"));
/// assert!(sieve.passes(b"the disc full of logs"));
/// # Ok::<(), block_ed::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Sieve {
    pieces: AhoCorasick,
    /// It is empty if there are too many patterns.
    prefixes: Vec<Prefix>,
    is_chars: bool,
}

/// The start of a pattern. Symbols are told apart by their low bytes, which can only let more texts pass.
#[derive(Clone, Debug)]
struct Prefix {
    rows_of: Box<[u64; 256]>,
    len: usize,
    edits: usize,
}

impl Sieve {
    /// For patterns with the most edits that each may have. `None` if one may lose all of its symbols.
    pub(super) fn new(patterns: &[(Input<'_>, usize)]) -> Option<Self> {
        let unit = patterns
            .first()?
            .0
            .alphabet
            .unit()
            .filter(|unit| matches!(unit, Unit::Byte | Unit::Char));
        let (mut pieces, mut prefixes, mut room) = (Vec::new(), Vec::new(), MOST_SYMBOLS);
        for (pattern, edits) in patterns {
            let len = pattern.content.len();
            room = room.checked_sub(len).filter(|_| (*edits as u64) < len)?;
            unit.filter(|_| pattern.alphabet.unit() == unit)?;
            let (symbols, count) = (pattern.content.part(0..len), edits + 1);
            for piece in 0..count {
                let mut bytes = Vec::new();
                let own =
                    &symbols[piece * symbols.len() / count..(piece + 1) * symbols.len() / count];
                own.iter().for_each(|&symbol| pattern.alphabet.spell(symbol, &mut bytes));
                pieces.push(bytes);
            }
            if patterns.len() <= MOST_TRIED {
                let mut rows_of = Box::new([0; 256]);
                (0..ROWS)
                    .zip(&symbols)
                    .for_each(|(row, symbol)| rows_of[symbol.0 as usize & 0xFF] |= 1 << row);
                prefixes.push(Prefix { rows_of, len: symbols.len().min(ROWS), edits: *edits });
            }
        }
        let pieces =
            AhoCorasick::builder().match_kind(MatchKind::LeftmostFirst).build(pieces).ok()?;
        Some(Self { pieces, prefixes, is_chars: unit == Some(Unit::Char) })
    }

    /// Where the first piece of a pattern starts in `text`. Each hit holds such a piece.
    pub fn find(&self, text: &[u8]) -> Option<usize> {
        self.pieces.find(text).map(|found| found.start())
    }

    /// Whether a short text may hold a hit. It is slower than [`find`](Self::find), and rules out more.
    pub fn passes(&self, text: &[u8]) -> bool {
        let chars = (self.is_chars && !text.is_ascii()).then(|| String::from_utf8_lossy(text));
        let low_bytes = chars.map(|chars| Vec::from_iter(chars.chars().map(|own| own as u8)));
        let is_near = |Prefix { rows_of, len, edits }: &Prefix| {
            let matches =
                low_bytes.as_deref().unwrap_or(text).iter().map(|&byte| rows_of[usize::from(byte)]);
            edits >= len || end_distances(*len, false, matches).any(|distance| distance <= *edits)
        };
        self.prefixes.is_empty() || self.prefixes.iter().any(is_near)
    }
}
