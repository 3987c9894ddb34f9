//! Grammars that were made of residues. Their files do not say so, but their symbols show it.

use block_ed::{Slp, Unit};
use slp_core::{Builder, Rule, VarId};

use crate::error::{Cause, Result};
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
    let mut builder = Builder::with_capacity(slp.rule_count());
    let mut images: Vec<Option<VarId>> = Vec::with_capacity(slp.rule_count());
    for variable in slp.variables() {
        images.push(match slp.rule(variable) {
            Rule::Terminal(symbol) if (symbol.0 as u8).is_ascii_whitespace() => None,
            Rule::Terminal(symbol) if ungap && is_gap(symbol.0 as u8) => None,
            Rule::Terminal(symbol) if is_folded => {
                Some(builder.terminal((symbol.0 as u8).to_ascii_uppercase().into()))
            }
            Rule::Terminal(symbol) => Some(builder.terminal(symbol)),
            Rule::Pair(left, right) => builder
                .join(images[left.index()], images[right.index()])
                .map_err(|error| Cause::Build(error.into()))?,
        });
    }
    Ok(builder.finish(images.pop().flatten(), slp.alphabet().clone()))
}
