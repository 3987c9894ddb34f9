//! Grammars that were made of residues. Their files do not say so, but their symbols show it.

use block_ed::{Slp, Unit};

use crate::content::filtered;
use crate::error::Result;
use crate::residues::{is_base, is_gap, is_residue};

/// Fewer capitals that are not bases are more likely the letters of an exercise.
const FEWEST_AMINO_ACIDS: usize = 5;

/// The distinct symbols, in which ASCII is itself.
fn bytes(slp: &Slp) -> impl Iterator<Item = u8> {
    slp.terminals().map(|symbol| symbol.0.min(0xFF) as u8)
}

/// Whether each of its symbols could be a residue, in either case.
pub(crate) fn could_be(slp: &Slp) -> bool {
    matches!(slp.alphabet().unit(), Some(Unit::Byte | Unit::Char)) && bytes(slp).all(is_residue)
}

/// Whether all of its symbols are residues in upper case.
pub(crate) fn are_all(slp: &Slp) -> bool {
    if !could_be(slp) {
        return false;
    }
    let letters = Vec::from_iter(bytes(slp).filter(u8::is_ascii_alphabetic));
    !letters.is_empty()
        && letters.iter().all(u8::is_ascii_uppercase)
        && (letters.iter().all(|&letter| is_base(letter)) || letters.len() >= FEWEST_AMINO_ACIDS)
}

/// Whether it holds only residues and white space.
pub(crate) fn are_bare(slp: &Slp) -> bool {
    bytes(slp).all(|byte| is_residue(byte) || byte.is_ascii_whitespace())
}

pub(crate) fn has_gaps(slp: &Slp) -> bool {
    bytes(slp).any(is_gap)
}

/// The same residues without white space, and perhaps in upper case and without gaps.
pub(crate) fn tidied(slp: &Slp, is_folded: bool, ungap: bool) -> Result<Slp> {
    filtered(slp, &|symbol| match symbol.0 as u8 {
        byte if byte.is_ascii_whitespace() || ungap && is_gap(byte) => None,
        byte if is_folded => Some(byte.to_ascii_uppercase().into()),
        _ => Some(symbol),
    })
}
