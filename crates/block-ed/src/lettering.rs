//! Numbers the symbols of the inputs from zero, so that equal symbols get one letter.

use dist_tables::{Letter, Letters, Side};
use rustc_hash::FxHashMap;
use slp_core::{Alphabet, Dictionary, Symbol, Unit};

use crate::Error;
use crate::input::{Content, Input};
use crate::text::Text;

/// Symbols below this are looked up in a table, and the others in a hash map.
const TABLE_LIMIT: usize = 1 << 24;

/// A value for each symbol, where most symbols are small numbers.
#[derive(Debug, Default)]
pub(crate) struct SymbolMap<T> {
    small: Vec<T>,
    large: FxHashMap<Symbol, T>,
}

impl<T: Copy + Default> SymbolMap<T> {
    #[inline]
    fn entry(&mut self, symbol: Symbol) -> &mut T {
        let index = symbol.0 as usize;
        if index >= self.small.len() {
            if index >= TABLE_LIMIT {
                return self.large.entry(symbol).or_default();
            }
            self.small.resize(index + 1, T::default());
        }
        &mut self.small[index]
    }

    #[inline]
    pub(crate) fn get(&self, symbol: Symbol) -> T {
        let found = self.small.get(symbol.0 as usize).or_else(|| self.large.get(&symbol));
        found.copied().unwrap_or_default()
    }
}

/// The letters of some inputs.
#[derive(Debug, Default)]
pub(crate) struct Lettering {
    /// For each letter, the first input that has it, and its symbol there.
    origins: Vec<(usize, Symbol)>,
    alphabets: Vec<Alphabet>,
}

/// How one input's symbols become letters.
#[derive(Debug, Default)]
pub(crate) struct Translation {
    pub(crate) letters: SymbolMap<Letter>,
    /// How often each letter occurs.
    pub(crate) counts: Vec<u64>,
}

impl Lettering {
    pub(crate) fn new(inputs: &[Input<'_>]) -> Result<(Self, Vec<Translation>), Error> {
        let censuses: Vec<Vec<(Symbol, u64)>> = inputs.iter().map(|i| census(i.content)).collect();
        check_units(inputs, &censuses)?;
        let alphabets = inputs.iter().map(|input| input.alphabet.clone()).collect();
        let mut lettering = Self { origins: Vec::new(), alphabets };
        let dictionary = |input: &Input<'_>| input.alphabet.dictionary().map(std::ptr::from_ref);
        let by_spelling = inputs.windows(2).any(|two| dictionary(&two[0]) != dictionary(&two[1]));
        let (mut spellings, mut spelling) = (Dictionary::new(), Vec::new());
        let mut shared: SymbolMap<Option<Letter>> = SymbolMap::default();
        let mut translations: Vec<Translation> = Vec::new();
        for (number, (input, census)) in inputs.iter().zip(&censuses).enumerate() {
            let mut translation = Translation::default();
            for &(symbol, count) in census {
                let key = if !by_spelling {
                    symbol
                } else if input.alphabet.contains(symbol) {
                    spelling.clear();
                    input.alphabet.spell(symbol, &mut spelling);
                    spellings.intern(&spelling)?
                } else {
                    return Err(Error::UnknownSymbol(symbol));
                };
                let letter = *shared.entry(key).get_or_insert_with(|| {
                    lettering.origins.push((number, symbol));
                    Letter(lettering.origins.len() as u32 - 1)
                });
                *translation.letters.entry(symbol) = letter;
                translation.counts.resize(lettering.len(), 0);
                translation.counts[letter.index()] += count;
            }
            translations.push(translation);
        }
        for translation in &mut translations {
            translation.counts.resize(lettering.len(), 0);
        }
        Ok((lettering, translations))
    }

    pub(crate) fn len(&self) -> usize {
        self.origins.len()
    }

    /// The alphabet to bind costs to, where any of `a` may be turned into any of `b`.
    pub(crate) fn between<'l>(&'l self, a: &'l [Text<'_>], b: &'l [Text<'_>]) -> Letters<'l> {
        Letters::new(self.len() as u32, move |letter, side| {
            let texts = if side == Side::A { a } else { b };
            texts.iter().any(|text| text.counts()[letter.index()] > 0).then(|| self.label(letter))
        })
    }

    /// The letter as a matrix would label it.
    pub(crate) fn label(&self, letter: Letter) -> String {
        let (input, symbol) = self.origins[letter.index()];
        let alphabet = &self.alphabets[input];
        match alphabet.unit() {
            None => symbol.0.to_string(),
            Some(Unit::Byte) if symbol.0 > 0x7f => format!("\\x{:02x}", symbol.0),
            Some(_) => {
                let mut spelling = Vec::new();
                alphabet.spell(symbol, &mut spelling);
                String::from_utf8_lossy(&spelling).into_owned()
            }
        }
    }
}

/// The symbols that occur, in order, and how often.
fn census(content: Content<'_>) -> Vec<(Symbol, u64)> {
    let mut counts: SymbolMap<u64> = SymbolMap::default();
    match content {
        Content::Grammar(slp) => return slp.symbol_counts(),
        Content::Bytes(bytes) => counts.small = byte_counts(bytes),
        Content::Chars(text) => text.chars().for_each(|c| *counts.entry(c.into()) += 1),
        Content::Symbols(symbols) => symbols.iter().for_each(|&s| *counts.entry(s) += 1),
    }
    let small = (0..).map(Symbol).zip(counts.small).filter(|&(_, count)| count > 0);
    let mut all: Vec<(Symbol, u64)> = small.chain(counts.large).collect();
    all.sort_unstable();
    all
}

fn byte_counts(bytes: &[u8]) -> Vec<u64> {
    // Four tables, so that equal neighbours do not wait for one counter.
    let mut tables = [[0_u64; 256]; 4];
    let (quads, rest) = bytes.as_chunks::<4>();
    for quad in quads {
        for (table, &byte) in tables.iter_mut().zip(quad) {
            table[usize::from(byte)] += 1;
        }
    }
    rest.iter().for_each(|&byte| tables[0][usize::from(byte)] += 1);
    (0..256).map(|byte| tables.iter().map(|table| table[byte]).sum()).collect()
}

fn check_units(inputs: &[Input<'_>], censuses: &[Vec<(Symbol, u64)>]) -> Result<(), Error> {
    let is_textual = |unit: Option<Unit>| matches!(unit, Some(Unit::Byte | Unit::Char));
    let mut strictest: Option<(Option<Unit>, bool)> = None;
    for (input, census) in inputs.iter().zip(censuses).filter(|(_, census)| !census.is_empty()) {
        let unit = input.alphabet.unit();
        let is_ascii = is_textual(unit) && census.iter().all(|(symbol, _)| symbol.0 < 0x80);
        let (known, known_ascii) = *strictest.get_or_insert((unit, is_ascii));
        let agree = is_textual(known) && is_textual(unit) && (known_ascii || is_ascii);
        if known != unit && !agree {
            return Err(Error::Units { a: known, b: unit });
        }
        if !is_ascii {
            strictest = Some((unit, false));
        }
    }
    Ok(())
}
