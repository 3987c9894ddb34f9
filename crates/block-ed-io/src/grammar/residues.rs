//! Grammars that were made of residues. Their files do not say so, but their symbols show it.

use block_ed::{Slp, Unit};
use slp_core::{Builder, Rule, VarId};

use crate::error::{Cause, Result};
use crate::residues::{is_base, is_residue};
use crate::terminals::terminals;

/// Fewer capitals that are not bases are more likely the letters of an exercise.
const FEWEST_AMINO_ACIDS: usize = 5;

/// Whether all of its symbols are residues in upper case.
pub(crate) fn are_all(slp: &Slp) -> bool {
    let bytes = || terminals(slp).map(|symbol| symbol.0.min(0xFF) as u8);
    let letters = || bytes().filter(u8::is_ascii_alphabetic);
    matches!(slp.alphabet().unit(), Some(Unit::Byte | Unit::Char))
        && bytes().all(|byte| is_residue(byte) && !byte.is_ascii_lowercase())
        && letters().next().is_some()
        && (letters().all(is_base) || letters().count() >= FEWEST_AMINO_ACIDS)
}

/// The same without `-` and `.`.
pub(crate) fn ungapped(slp: &Slp) -> Result<Slp> {
    let mut builder = Builder::with_capacity(slp.rule_count());
    let mut images: Vec<Option<VarId>> = Vec::with_capacity(slp.rule_count());
    for variable in slp.variables() {
        images.push(match slp.rule(variable) {
            Rule::Terminal(symbol) if [b'-', b'.'].map(u32::from).contains(&symbol.0) => None,
            Rule::Terminal(symbol) => Some(builder.terminal(symbol)),
            Rule::Pair(left, right) => builder
                .join(images[left.index()], images[right.index()])
                .map_err(|error| Cause::Build(error.into()))?,
        });
    }
    Ok(builder.finish(images.pop().flatten(), slp.alphabet().clone()))
}
