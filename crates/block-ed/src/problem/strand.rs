//! The opposite strand of DNA or RNA.

use edit_costs::bases::complement;
use rustc_hash::FxHashSet;
use slp_core::{Slp, Symbol, Unit};

use super::input::{Content, Input};
use crate::terms::{Both, Error};

/// Strands are judged by the stretches of this many bases that they share.
const STRETCH: u64 = 16;

/// Only so many first bases are looked at, and among those about the second number of stretches.
const MOST_LOOKED_AT: u64 = 1 << 23;
const SAMPLED: u64 = 1 << 14;

/// The other strand looks far closer if it shares this many times as many stretches, and so many more.
const FAR_CLOSER: usize = 3;

/// The symbols that occur.
fn symbols_in(input: &Input<'_>) -> Vec<Symbol> {
    match input.content {
        Content::Bytes(bytes) => {
            let mut has = [false; 256];
            bytes.iter().for_each(|&byte| has[usize::from(byte)] = true);
            (0..=u8::MAX).filter(|&byte| has[usize::from(byte)]).map(Symbol::from).collect()
        }
        Content::Grammar(slp) => slp.symbol_counts().into_iter().map(|own| own.0).collect(),
        content => content.part(0..content.len()),
    }
}

/// Checks that each letter is one of IUPAC's codes. Other symbols may be anything.
///
/// ```
/// assert!(block_ed::check_codes("ACGTN-ry").is_ok() && block_ed::check_codes("ACGTX").is_err());
/// ```
///
/// # Errors
/// [`Error::NotABase`], with a letter that is not.
pub fn check_codes<'a>(input: impl Into<Input<'a>>) -> Result<(), Error> {
    let input = &input.into();
    if !matches!(input.alphabet.unit(), Some(Unit::Byte | Unit::Char)) {
        return Ok(());
    }
    let is_code = |letter: char| u8::try_from(letter).ok().and_then(complement).is_some();
    let mut letters = symbols_in(input).into_iter().filter_map(|symbol| char::from_u32(symbol.0));
    match letters.find(|&letter| letter.is_alphabetic() && !is_code(letter)) {
        Some(letter) => Err(Error::NotABase(letter.into())),
        None => Ok(()),
    }
}

/// Each symbol's complement. That has U for T if the string does.
fn complements(input: &Input<'_>) -> Result<[u8; 128], Error> {
    let (symbols, mut table) = (symbols_in(input), [0; 128]);
    let has = |base: u8| symbols.iter().any(|symbol| symbol.0 | 0x20 == u32::from(base));
    let is_rna = has(b'u') && !has(b't');
    for &symbol in &symbols {
        let is_letter = matches!(input.alphabet.unit(), Some(Unit::Byte | Unit::Char));
        let Some(base) = u8::try_from(symbol.0).ok().filter(|_| is_letter).and_then(complement)
        else {
            let mut spelling = Vec::new();
            input.alphabet.spell(symbol, &mut spelling);
            return Err(Error::NotABase(String::from_utf8_lossy(&spelling).into_owned()));
        };
        table[symbol.0 as usize] = base + u8::from(is_rna && base.eq_ignore_ascii_case(&b'T'));
    }
    Ok(table)
}

/// The reverse complement, expanded.
pub(crate) fn opposite(input: &Input<'_>) -> Result<Vec<u8>, Error> {
    let table = complements(input)?;
    Ok(match input.content {
        Content::Bytes(bytes) => {
            bytes.iter().rev().map(|&byte| table[usize::from(byte & 0x7f)]).collect()
        }
        content => content
            .part(0..content.len())
            .iter()
            .rev()
            .map(|symbol| table[symbol.0 as usize])
            .collect(),
    })
}

/// The opposite strand of a string.
#[derive(Clone, Debug)]
pub enum Strand {
    /// Its bases, one byte each.
    Bases(Vec<u8>),
    /// That of a grammar, which is as small.
    Grammar(Slp),
}

/// The opposite strand of DNA or RNA, with IUPAC's codes and in either case.
///
/// ```
/// let strand = block_ed::reverse_complement("AACgn")?;
/// assert!(matches!(strand, block_ed::Strand::Bases(bases) if bases == b"ncGTT"));
/// # Ok::<(), block_ed::Error>(())
/// ```
///
/// # Errors
/// If a symbol is none of those codes.
pub fn reverse_complement<'a>(input: impl Into<Input<'a>>) -> Result<Strand, Error> {
    let input = &input.into();
    let Content::Grammar(slp) = input.content else { return opposite(input).map(Strand::Bases) };
    let table = complements(input)?;
    Ok(Strand::Grammar(
        slp.reversed()
            .map_symbols(|symbol| table[symbol.0 as usize].into(), input.alphabet.clone()),
    ))
}

/// Whether `a` seems far closer to the opposite strand of `b` than to `b`, by a sample of their stretches of 16 bases.
///
/// ```
/// let a = "GATTACAGGCTTAACCGGTATCGA";
/// assert!(block_ed::looks_reversed(a, "TCGATACCGGTTAAGCCTGTAATC"));
/// assert!(!block_ed::looks_reversed(a, a));
/// ```
pub fn looks_reversed<'a>(a: impl Into<Input<'a>>, b: impl Into<Input<'a>>) -> bool {
    let contents = [a.into().content, b.into().content];
    let lengths = contents.both(|content| content.len().min(MOST_LOOKED_AT));
    let rate = (lengths[0].min(lengths[1]) / SAMPLED).next_power_of_two() as u32;
    // Tells `visit` the sampled stretches, each with its strand. The end of a long B holds the start of its opposite.
    let sample = |side: usize, from_end: bool, visit: &mut dyn FnMut(usize, u32)| {
        let (start, mut codes, mut run) =
            (if from_end { contents[side].len() - lengths[side] } else { 0 }, [0_u32; 2], 0);
        for first in (start..start + lengths[side]).step_by(1 << 16) {
            for Symbol(symbol) in
                contents[side].part(first..(start + lengths[side]).min(first + (1 << 16)))
            {
                // These bits tell A, C, T or U, and G apart, and the higher one flips in the complement.
                let (base, letter) = (symbol >> 1 & 3, (symbol | 0x20).wrapping_sub(b'a'.into()));
                run = if 0x18_0045_u32.unbounded_shr(letter) & 1 != 0 { run + 1 } else { 0 };
                codes = [codes[0] << 2 | base, codes[1] >> 2 | (base ^ 2) << 30];
                for strand in (0..2).filter(|&strand| {
                    codes[strand].wrapping_mul(0x9e37_79b9) >> 16 & (rate - 1) == 0
                        && run >= STRETCH
                }) {
                    visit(strand, codes[strand]);
                }
            }
        }
    };
    let (mut in_a, mut shared) = (FxHashSet::default(), [0; 2]);
    sample(0, false, &mut |strand, code| in_a.extend((strand == 0).then_some(code)));
    for from_end in [false, true].into_iter().take(1 + usize::from(contents[1].len() > lengths[1]))
    {
        sample(1, from_end, &mut |strand, code| {
            shared[strand] += usize::from(in_a.contains(&code))
        });
    }
    shared[1] >= FAR_CLOSER * (shared[0] + 1)
}
