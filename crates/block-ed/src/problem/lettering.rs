//! Numbers the symbols of the inputs from zero, so that equal symbols get one letter.

use std::hash::BuildHasher;

use dist_tables::{Letter, Letters, Side};
use hashbrown::HashTable;
use rayon::prelude::*;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use slp_core::budget::Watch;
use slp_core::{Alphabet, Dictionary, Symbol, Unit};

use super::histogram::{Histogram, STRIDE, SymbolMap, histogram};
use super::input::{Content, Input};
use super::text::{Text, Translation};
use crate::budget::{Budget, Held};
use crate::terms::{Error, Size};

const TASK: &str = "numbering the symbols";

/// What is kept for an input, whatever its length: its alphabet, its text and their allocations.
const BYTES_PER_INPUT: u128 = 512;

/// So many inputs are counted between looks at the clock.
const INPUTS_A_LOOK: usize = 256;

/// The first input's tokens keep their numbers if it has at least so many.
const MANY_TOKENS: Size = Size::new(1 << 12, [1; 3]);

/// The label of a token that stays rules has so many of its bytes.
const LONGEST_LABEL: usize = 64;

/// An input's number, and a symbol of it.
type Origin = (u32, Symbol);

/// The letters of some inputs.
#[derive(Debug)]
pub(crate) struct Lettering {
    /// So many first letters are the symbols of the first input's dictionary.
    kept: usize,
    /// For each later letter, the first input that has it, and its symbol there.
    origins: Vec<Origin>,
    alphabets: Vec<Alphabet>,
    held: Held,
}

/// Finds the letter that a symbol has had in an earlier input.
enum Known {
    /// The inputs number their symbols alike.
    ByNumber(SymbolMap<Option<Letter>>),
    BySpelling(Spellings),
}

#[derive(Default)]
struct Spellings {
    /// Each letter that is not kept, with half the hash of its spelling.
    letters: HashTable<(Letter, u32)>,
    buffers: [Vec<u8>; 2],
    /// The kept letter after the last that was found. Two versions of a file have most lines in one order.
    expected: u32,
    /// For each token that stays rules and equals no spelled one, the first that it equals, and that one's letter.
    firsts: FxHashMap<Origin, Origin>,
    long: FxHashMap<Origin, Letter>,
}

impl Lettering {
    /// The inputs over one alphabet. It counts their symbols on rayon's current pool if it `takes_threads`.
    pub(crate) fn new<'a>(
        inputs: &[Input<'a>],
        takes_threads: bool,
        budget: &Budget,
    ) -> Result<(Self, Vec<Text<'a>>), Error> {
        let held = budget.hold(TASK, BYTES_PER_INPUT * inputs.len().saturating_sub(2) as u128)?;
        let uses = inputs.iter().map(|input| input.content.size()).fold(0, u64::saturating_add);
        let dictionary = |input: &Input<'_>| input.alphabet.dictionary().map(std::ptr::from_ref);
        let first_tokens = inputs.first().and_then(|first| first.alphabet.dictionary());
        let kept = first_tokens
            .filter(|tokens| tokens.long_tokens().next().is_none())
            .map(Dictionary::len)
            .filter(|&len| len >= MANY_TOKENS.get() && len as u64 <= uses)
            .unwrap_or(0);
        let count = |(number, input): (usize, &Input<'_>)| {
            if number % INPUTS_A_LOOK == INPUTS_A_LOOK - 1 {
                budget.advance(0)?;
            }
            let (held, is_kept) =
                (budget.open(TASK), kept > 0 && dictionary(input) == dictionary(&inputs[0]));
            let counts = match input.content {
                Content::Symbols(own)
                    if is_kept && (kept / 4..u32::MAX as usize).contains(&own.len()) =>
                {
                    Histogram::table(own, kept, &held, budget)?
                }
                content => {
                    let counts = histogram(content, &held, budget.open(TASK), budget)?.into_iter();
                    Histogram::Listed(
                        counts.map(|(symbol, count)| (Letter(symbol.0), count)).collect(),
                    )
                }
            };
            Ok((counts, held))
        };
        // Until they are translated, these count symbols.
        let histograms: Vec<_> = match takes_threads {
            true => inputs.par_iter().enumerate().map(count).collect::<Result<_, Error>>(),
            false => inputs.iter().enumerate().map(count).collect(),
        }?;
        check_units(inputs, histograms.iter().map(|(histogram, _)| histogram))?;

        let mut known = if kept > 0
            || inputs.windows(2).any(|two| dictionary(&two[0]) != dictionary(&two[1]))
        {
            Known::BySpelling(Spellings {
                firsts: equal_long_tokens(inputs, budget)?,
                ..Spellings::default()
            })
        } else {
            Known::ByNumber(SymbolMap::for_uses(uses))
        };
        let alphabets = inputs.iter().map(|input| input.alphabet.clone()).collect();
        let (mut lettering, scratch) =
            (Self { kept, origins: Vec::new(), alphabets, held }, budget.open(TASK));
        let (mut translations, mut numbered) = (Vec::with_capacity(inputs.len()), 0_usize);
        for ((number, input), (histogram, held)) in (0..).zip(inputs).zip(histograms) {
            let Histogram::Listed(mut counts) = histogram else {
                translations.push(held.by(Translation { letters: None, histogram }));
                continue;
            };
            let mut letters = SymbolMap::for_uses(input.content.size());
            for (letter, _) in &mut counts {
                numbered += 1;
                if numbered.is_multiple_of(STRIDE) {
                    budget.advance(0)?;
                }
                let symbol = Symbol(letter.0);
                *letter = lettering.letter_of((number, symbol), &mut known, &scratch)?;
                *letters.entry(symbol, &held)? = *letter;
            }
            counts.sort_unstable();
            translations.push(
                held.by(Translation {
                    letters: Some(letters),
                    histogram: Histogram::Listed(counts),
                }),
            );
        }
        let texts = inputs.iter().zip(translations);
        let texts =
            texts.map(|(input, known)| Text::new(input.content, known, lettering.len())).collect();
        Ok((lettering, texts))
    }

    /// The letter of an input's symbol, which is new unless it is `known`.
    fn letter_of(
        &mut self,
        origin: Origin,
        known: &mut Known,
        scratch: &Held,
    ) -> Result<Letter, Error> {
        let fresh = Letter(u32::try_from(self.len()).map_err(|_| slp_core::Error::TooManyTokens)?);
        let letter = match known {
            Known::ByNumber(letters) => *letters.entry(origin.1, scratch)?.get_or_insert(fresh),
            Known::BySpelling(spellings) => self.by_spelling(origin, fresh, spellings, scratch)?,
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

    fn by_spelling(
        &self,
        origin @ (input, symbol): Origin,
        fresh: Letter,
        Spellings { letters, buffers: [own, other], expected, firsts, long }: &mut Spellings,
        scratch: &Held,
    ) -> Result<Letter, Error> {
        if !self.alphabets[input as usize].contains(symbol) {
            return Err(Error::UnknownSymbol(symbol));
        } else if let Some(&first) = firsts.get(&origin) {
            return Ok(*long.entry(first).or_insert(fresh));
        }
        let spelling = self.spelling(origin, own);
        if let Some(tokens) = self.alphabets[0].dictionary().filter(|_| self.kept > 0) {
            let guess =
                Some(Symbol(*expected)).filter(|&guess| tokens.token(guess) == Some(spelling));
            if let Some(Symbol(number)) = guess.or_else(|| tokens.get(spelling)) {
                *expected = number.wrapping_add(1);
                return Ok(Letter(number));
            }
        }
        if letters.len() == letters.capacity() {
            scratch.set(3 * letters.allocation_size() as u128)?;
        }
        let tag = FxBuildHasher.hash_one(spelling) as u32;
        let spread = |tag: u32| u64::from(tag) << 32 | u64::from(tag);
        let same = |&(letter, its_tag): &(Letter, u32)| {
            its_tag == tag && self.spelling(self.origin(letter), other) == spelling
        };
        Ok(letters
            .entry(spread(tag), same, |entry| spread(entry.1))
            .or_insert((fresh, tag))
            .get()
            .0)
    }

    fn origin(&self, letter: Letter) -> Origin {
        letter.index().checked_sub(self.kept).map_or((0, Symbol(letter.0)), |at| self.origins[at])
    }

    fn spelling<'s>(&'s self, (input, symbol): Origin, buffer: &'s mut Vec<u8>) -> &'s [u8] {
        let alphabet = &self.alphabets[input as usize];
        buffer.clear();
        match alphabet.dictionary().map(|tokens| (tokens.token(symbol), tokens)) {
            Some((Some(token), _)) => return token,
            Some((None, tokens)) => buffer.extend(tokens.bytes_of(symbol)),
            None => alphabet.spell(symbol, buffer),
        }
        buffer
    }

    pub(crate) fn len(&self) -> usize {
        self.kept + self.origins.len()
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
        let origin @ (input, symbol) = self.origin(letter);
        let alphabet = &self.alphabets[input as usize];
        match alphabet.unit() {
            _ if alphabet.dictionary().is_some_and(|tokens| tokens.token(symbol).is_none()) => {
                let start =
                    alphabet.dictionary().into_iter().flat_map(|tokens| tokens.bytes_of(symbol));
                String::from_utf8_lossy(&Vec::from_iter(start.take(LONGEST_LABEL))).into_owned()
                    + "..."
            }
            Some(Unit::Byte) if symbol.0 > 0x7f => format!("\\x{:02x}", symbol.0),
            _ => String::from_utf8_lossy(self.spelling(origin, &mut Vec::new())).into_owned(),
        }
    }
}

/// For each token that stays rules, the first such token with its text. One that is as long as a spelled token is left
/// out, to be spelled too.
fn equal_long_tokens(
    inputs: &[Input<'_>],
    budget: &Budget,
) -> Result<FxHashMap<Origin, Origin>, Error> {
    let dictionaries = || {
        (0..).zip(inputs).filter_map(|(number, input)| Some((number, input.alphabet.dictionary()?)))
    };
    if dictionaries().all(|(_, tokens)| tokens.long_tokens().next().is_none()) {
        return Ok(FxHashMap::default());
    }
    let mut spelled = FxHashSet::default();
    for (_, tokens) in dictionaries() {
        let all = (0..tokens.len()).filter_map(|number| tokens.token(Symbol(number as u32)));
        spelled.extend(all.map(|token| Some(token.len() as u64)));
    }
    let (mut origins, mut long) = (Vec::new(), Vec::new());
    for (number, tokens) in dictionaries() {
        for symbol in
            tokens.long_tokens().filter(|&symbol| !spelled.contains(&tokens.token_len(symbol)))
        {
            origins.push((number, symbol));
            long.push((tokens, symbol));
        }
    }
    let held = budget.open("comparing long lines");
    let listener = &mut |bytes: u64| held.set(bytes.into()).and_then(|()| budget.advance(0));
    let firsts = Watch::run(listener, |watch| watch.equal_tokens(&long))?;
    Ok(origins.iter().zip(firsts).map(|(&own, first)| (own, origins[first])).collect())
}

fn check_units<'c>(
    inputs: &[Input<'_>],
    histograms: impl Iterator<Item = &'c Histogram>,
) -> Result<(), Error> {
    let is_textual = |unit: Option<Unit>| matches!(unit, Some(Unit::Byte | Unit::Char));
    let mut strictest: Option<(Option<Unit>, bool)> = None;
    for (input, histogram) in
        inputs.iter().zip(histograms).filter(|(_, histogram)| histogram.iter().next().is_some())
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
