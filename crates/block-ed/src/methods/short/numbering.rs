//! Prepares short strings: numbers their symbols as bytes, and strips the ends that they share.

use block_ed_kernels::{shared_byte_prefix, shared_byte_suffix};
use dist_tables::Letter;
use rustc_hash::FxHashMap;
use slp_core::Symbol;

use crate::problem::Content;

/// Symbols below this are looked up with no hash: most characters, and the numbers of tokens.
const DIRECT: usize = 1 << 16;

/// Two strings in which a letter of the rows equals one of the columns where their symbols do.
pub(crate) enum Numbered<'n> {
    Bytes([&'n [u8]; 2]),
    /// With the size of the alphabet.
    Letters(&'n [Vec<Letter>; 2], usize),
}

/// The letter 0 stands for every symbol that the rows lack. Both tables are empty between calls.
#[derive(Default)]
pub(crate) struct Numbering {
    direct: Vec<u32>,
    hashed: FxHashMap<Symbol, Letter>,
    /// The symbols of the rows, by their letter less 1.
    seen: Vec<Symbol>,
    letters: [Vec<Letter>; 2],
    bytes: [Vec<u8>; 2],
}

impl Numbering {
    /// It is `None` for a grammar, or for other strings than bytes that are stored as more than `longest` units.
    #[inline(always)]
    pub(crate) fn number<'n>(
        &'n mut self,
        contents: [Content<'n>; 2],
        longest: usize,
    ) -> Option<Numbered<'n>> {
        match contents {
            [Content::Bytes(a), Content::Bytes(b)] => Some(Numbered::Bytes([a, b])),
            [a, b] if a.size().max(b.size()) > longest as u64 => None,
            _ => self.renumber(contents),
        }
    }

    /// Numbers the bytes that occur from 0 up, since a kernel is faster on few letters. Returns their count too.
    pub(crate) fn compact<'l>(
        strings: [&[u8]; 2],
        letters: &'l mut [Vec<Letter>; 2],
    ) -> (&'l [Vec<Letter>; 2], usize) {
        let (mut is_used, mut table, mut alphabet) = ([false; 256], [Letter(0); 256], 0);
        for bytes in strings {
            bytes.iter().for_each(|&byte| is_used[usize::from(byte)] = true);
        }
        for (letter, is_used) in table.iter_mut().zip(is_used) {
            (*letter, alphabet) = (Letter(alphabet), alphabet + u32::from(is_used));
        }
        for (letters, bytes) in letters.iter_mut().zip(strings) {
            letters.clear();
            letters.extend(bytes.iter().map(|&byte| table[usize::from(byte)]));
        }
        (letters, alphabet as usize)
    }

    #[inline(never)]
    fn renumber(&mut self, contents: [Content<'_>; 2]) -> Option<Numbered<'_>> {
        let bits = |symbols: &[Symbol]| symbols.iter().fold(0, |bits, symbol| bits | symbol.0);
        match contents {
            [Content::Grammar(_), _] | [_, Content::Grammar(_)] => return None,
            [Content::Symbols(a), Content::Symbols(b)] if bits(a) | bits(b) < 256 => {
                return Some(narrowed(&mut self.bytes, [a, b], |symbol| symbol.0 as u8));
            }
            _ => {}
        }
        if self.direct.is_empty() {
            self.direct = vec![0; DIRECT];
        }
        let Self { direct, hashed, seen, letters: [rows, columns], .. } = self;
        let (direct, mut count) = (&mut direct[..DIRECT], 0);
        seen.resize(seen.len().max(contents[0].size() as usize), Symbol(0));
        let seen = &mut seen[..];
        // Whether a symbol is new is hard to predict, so nothing branches on it.
        translate(contents[0], rows, |symbol| {
            let known = match direct.get_mut(symbol.0 as usize) {
                Some(known) => known,
                None => &mut hashed.entry(symbol).or_default().0,
            };
            let is_new = *known == 0;
            seen[count as usize] = symbol;
            count += u32::from(is_new);
            *known = std::hint::select_unpredictable(is_new, count, *known);
            Letter(*known)
        });
        translate(contents[1], columns, |symbol| match direct.get(symbol.0 as usize) {
            Some(&known) => Letter(known),
            None => hashed.get(&symbol).copied().unwrap_or_default(),
        });
        for symbol in &seen[..count as usize] {
            match direct.get_mut(symbol.0 as usize) {
                Some(known) => *known = 0,
                None => _ = hashed.remove(symbol),
            }
        }
        Some(match count {
            ..256 => narrowed(&mut self.bytes, [rows, columns], |letter| letter.0 as u8),
            _ => Numbered::Letters(&self.letters, count as usize + 1),
        })
    }
}

#[inline(always)]
fn translate(
    content: Content<'_>,
    letters: &mut Vec<Letter>,
    mut letter: impl FnMut(Symbol) -> Letter,
) {
    letters.clear();
    match content {
        Content::Bytes(bytes) => letters.extend(bytes.iter().map(|&byte| letter(byte.into()))),
        Content::Chars(text) => {
            letters.resize(text.len(), Letter(0));
            let slots = letters.iter_mut().zip(text.chars());
            let len = slots.map(|(slot, own)| *slot = letter(own.into())).count();
            letters.truncate(len);
        }
        Content::Symbols(symbols) => letters.extend(symbols.iter().copied().map(letter)),
        Content::Grammar(_) => {}
    }
}

#[inline]
fn narrowed<'n, T: Copy>(
    bytes: &'n mut [Vec<u8>; 2],
    strings: [&[T]; 2],
    byte: impl Fn(T) -> u8,
) -> Numbered<'n> {
    for (bytes, string) in bytes.iter_mut().zip(strings) {
        bytes.clear();
        bytes.extend(string.iter().copied().map(&byte));
    }
    Numbered::Bytes([&bytes[0], &bytes[1]])
}

/// The length of the common start, and what lies between that and the common end.
#[inline(always)]
pub(crate) fn middles([a, b]: [&[u8]; 2]) -> (usize, [&[u8]; 2]) {
    let prefix = shared_byte_prefix(a, b);
    let suffix = shared_byte_suffix(&a[prefix..], &b[prefix..]);
    (prefix, [&a[prefix..a.len() - suffix], &b[prefix..b.len() - suffix]])
}

/// The same middles of UTF-8, in which characters stay whole.
#[inline]
pub(crate) fn middles_of_text<'t>(a: &'t str, b: &'t str) -> [&'t str; 2] {
    let (mut prefix, [inner, _]) = middles([a.as_bytes(), b.as_bytes()]);
    let mut suffix = a.len() - prefix - inner.len();
    while !a.is_char_boundary(prefix) {
        prefix -= 1;
    }
    while !a.is_char_boundary(a.len() - suffix) {
        suffix -= 1;
    }
    [&a[prefix..a.len() - suffix], &b[prefix..b.len() - suffix]]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn symbols_keep_their_letters_and_lose_them_at_the_next_pair() {
        let mut numbering = Numbering::default();
        for (count, stride) in [(5000, 20), (256, 1 << 20), (300, 20), (256, 1)] {
            let rows = Vec::from_iter((1..=count).rev().map(|number| Symbol(number * stride)));
            let columns = [rows[2], Symbol(4000 * 20), rows[0]];
            let contents = [Content::Symbols(&rows), Content::Symbols(&columns)];
            let Some(Numbered::Letters([a, b], alphabet)) = numbering.number(contents, 5000) else {
                panic!("{count} letters are no bytes")
            };
            assert_eq!(*a, Vec::from_iter((1..=count).map(Letter)));
            assert_eq!(*b, [3, if count == 5000 { 1001 } else { 0 }, 1].map(Letter));
            assert_eq!(alphabet, count as usize + 1);
        }
    }

    #[test]
    fn characters_that_share_bytes_stay_whole() {
        assert_eq!(middles_of_text("aéxéb", "aèxũb"), ["éxé", "èxũ"]);
        assert_eq!(middles_of_text("éé", "é"), ["é", ""]);
        assert_eq!(middles_of_text("é", "Ã©"), ["é", "Ã©"]);
        assert_eq!(middles_of_text("€", "₫¬"), ["€", "₫¬"]);
    }
}
