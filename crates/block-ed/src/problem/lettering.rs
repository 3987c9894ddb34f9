//! Numbers the symbols of the inputs from zero, so that equal symbols get one letter.

use std::hash::BuildHasher;

use dist_tables::{Letter, Letters, Side};
use hashbrown::HashTable;
use rayon::prelude::*;
use rustc_hash::FxBuildHasher;
use slp_core::{Alphabet, Symbol, Unit};

use super::histogram::{STRIDE, SymbolMap, histogram};
use super::input::Input;
use super::text::{Text, Translation};
use crate::budget::{Budget, Held};
use crate::terms::Error;

const TASK: &str = "numbering the symbols";

/// What is kept for an input, whatever its length: its alphabet, its text and their allocations.
const BYTES_PER_INPUT: u128 = 512;

/// So many inputs are counted between looks at the clock.
const INPUTS_A_LOOK: usize = 256;

/// The letters of some inputs.
#[derive(Debug)]
pub(crate) struct Lettering {
    /// For each letter, the first input that has it, and its symbol there.
    origins: Vec<(u32, Symbol)>,
    alphabets: Vec<Alphabet>,
    held: Held,
}

/// Finds the letter that a symbol has had in an earlier input.
enum Known {
    /// The inputs number their symbols alike.
    ByNumber(SymbolMap<Option<Letter>>),
    /// Each letter with half the hash of its spelling.
    BySpelling(HashTable<(Letter, u32)>, [Vec<u8>; 2]),
}

impl Lettering {
    /// The inputs over one alphabet. It counts their symbols on rayon's current pool if it `takes_threads`.
    pub(crate) fn new<'a>(
        inputs: &[Input<'a>],
        takes_threads: bool,
        budget: &Budget,
    ) -> Result<(Self, Vec<Text<'a>>), Error> {
        let held = budget.hold(TASK, BYTES_PER_INPUT * inputs.len().saturating_sub(2) as u128)?;
        let count = |(number, input): (usize, &Input<'_>)| {
            if number % INPUTS_A_LOOK == INPUTS_A_LOOK - 1 {
                budget.advance(0)?;
            }
            let kept = budget.open(TASK);
            Ok((histogram(input.content, &kept, budget.open(TASK), budget)?, kept))
        };
        let histograms: Vec<_> = match takes_threads {
            true => inputs.par_iter().enumerate().map(count).collect::<Result<_, Error>>(),
            false => inputs.iter().enumerate().map(count).collect(),
        }?;
        check_units(inputs, histograms.iter().map(|(histogram, _)| &histogram[..]))?;

        let dictionary = |input: &Input<'_>| input.alphabet.dictionary().map(std::ptr::from_ref);
        let mut known = if inputs.windows(2).any(|two| dictionary(&two[0]) != dictionary(&two[1])) {
            Known::BySpelling(HashTable::new(), Default::default())
        } else {
            let uses = inputs.iter().map(|input| input.content.size());
            Known::ByNumber(SymbolMap::for_uses(uses.fold(0, u64::saturating_add)))
        };
        let alphabets = inputs.iter().map(|input| input.alphabet.clone()).collect();
        let (mut lettering, scratch) =
            (Self { origins: Vec::new(), alphabets, held }, budget.open(TASK));
        let (mut translations, mut numbered) = (Vec::with_capacity(inputs.len()), 0_usize);
        for ((number, input), (histogram, kept)) in (0..).zip(inputs).zip(histograms) {
            let mut letters = SymbolMap::for_uses(input.content.size());
            let translate = |(symbol, count): (Symbol, u64)| {
                numbered += 1;
                if numbered.is_multiple_of(STRIDE) {
                    budget.advance(0)?;
                }
                let letter = lettering.letter_of((number, symbol), &mut known, &scratch)?;
                *letters.entry(symbol, &kept)? = letter;
                Ok((letter, count))
            };
            let mut histogram: Vec<_> =
                histogram.into_iter().map(translate).collect::<Result<_, Error>>()?;
            histogram.sort_unstable();
            translations.push(kept.by(Translation { letters, histogram }));
        }
        let texts = inputs.iter().zip(translations);
        let texts =
            texts.map(|(input, known)| Text::new(input.content, known, lettering.len())).collect();
        Ok((lettering, texts))
    }

    /// The letter of an input's symbol, which is new unless it is `known`.
    fn letter_of(
        &mut self,
        origin @ (input, symbol): (u32, Symbol),
        known: &mut Known,
        scratch: &Held,
    ) -> Result<Letter, Error> {
        let fresh = Letter(u32::try_from(self.len()).map_err(|_| slp_core::Error::TooManyTokens)?);
        let letter = match known {
            Known::ByNumber(letters) => *letters.entry(symbol, scratch)?.get_or_insert(fresh),
            Known::BySpelling(..) if !self.alphabets[input as usize].contains(symbol) => {
                return Err(Error::UnknownSymbol(symbol));
            }
            Known::BySpelling(letters, [own, other]) => {
                if letters.len() == letters.capacity() {
                    scratch.set(3 * letters.allocation_size() as u128)?;
                }
                let spelling = self.spelling(origin, own);
                let tag = FxBuildHasher.hash_one(spelling) as u32;
                let spread = |tag: u32| u64::from(tag) << 32 | u64::from(tag);
                let same = |&(letter, its_tag): &(Letter, u32)| {
                    its_tag == tag && self.spelling(self.origins[letter.index()], other) == spelling
                };
                letters
                    .entry(spread(tag), same, |entry| spread(entry.1))
                    .or_insert((fresh, tag))
                    .get()
                    .0
            }
        };
        if letter == fresh {
            if self.origins.len() == self.origins.capacity() {
                let more = self.origins.len() / 2 + 16;
                self.held.add((more * size_of_val(&origin)) as u128)?;
                self.origins.reserve_exact(more);
            }
            self.origins.push(origin);
        }
        Ok(letter)
    }

    fn spelling<'s>(&'s self, (input, symbol): (u32, Symbol), buffer: &'s mut Vec<u8>) -> &'s [u8] {
        let alphabet = &self.alphabets[input as usize];
        alphabet.dictionary().and_then(|tokens| tokens.token(symbol)).unwrap_or_else(|| {
            buffer.clear();
            alphabet.spell(symbol, buffer);
            buffer
        })
    }

    pub(crate) fn len(&self) -> usize {
        self.origins.len()
    }

    /// The alphabet to bind costs to, where any of `a` may be turned into any of `b`.
    pub(crate) fn between<'l>(&'l self, a: &'l [Text<'_>], b: &'l [Text<'_>]) -> Letters<'l> {
        Letters::new(self.len() as u32, move |letter, side| {
            let texts = if side == Side::A { a } else { b };
            texts.iter().any(|text| text.has(letter)).then(|| self.label(letter))
        })
    }

    /// The letter as a matrix would label it.
    pub(crate) fn label(&self, letter: Letter) -> String {
        let origin @ (input, symbol) = self.origins[letter.index()];
        match self.alphabets[input as usize].unit() {
            Some(Unit::Byte) if symbol.0 > 0x7f => format!("\\x{:02x}", symbol.0),
            _ => String::from_utf8_lossy(self.spelling(origin, &mut Vec::new())).into_owned(),
        }
    }
}

fn check_units<'c>(
    inputs: &[Input<'_>],
    histograms: impl Iterator<Item = &'c [(Symbol, u64)]>,
) -> Result<(), Error> {
    let is_textual = |unit: Option<Unit>| matches!(unit, Some(Unit::Byte | Unit::Char));
    let mut strictest: Option<(Option<Unit>, bool)> = None;
    for (input, histogram) in
        inputs.iter().zip(histograms).filter(|(_, histogram)| !histogram.is_empty())
    {
        let unit = input.alphabet.unit();
        let is_ascii = is_textual(unit) && histogram.iter().all(|(symbol, _)| symbol.0 < 0x80);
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
