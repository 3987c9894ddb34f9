//! Tells residues from words. Amino acids spell most words, and bases spell a few.

use super::lines::{filled, is_number, words};
use crate::residues::{is_base, is_residue};

/// A run of this many letters is no word.
const LONGER_THAN_WORDS: usize = 30;

/// Nor is a run of this many bases, or of this many capitals among the usual amino acids.
const SURE_BASES: usize = 12;
const SURE_AMINO_ACIDS: usize = 14;

/// Residues are printed in groups of at least this many.
const GROUP: usize = 10;

#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(super) enum Likeness {
    Words,
    /// Capitals that could be a peptide, or `PASS`.
    Capitals,
    /// Only bases, but so few that they could be `cat`.
    FewBases,
    Sure,
}

/// How much these lines, which are not blank, look like residues.
pub(super) fn likeness<'a>(lines: impl Iterator<Item = &'a [u8]> + Clone) -> Likeness {
    let groups = |line: &'a [u8]| words(line).filter(|word| !is_number(word));
    let letters =
        move |line: &'a [u8]| groups(line).flatten().copied().filter(u8::is_ascii_alphabetic);
    let all = lines.clone().flat_map(letters);
    let (count, bases) = (all.clone().count(), all.clone().filter(|&byte| is_base(byte)).count());
    let is_even = |least: usize| {
        lines.clone().all(|line| {
            let mut lengths = groups(line).map(<[u8]>::len).rev();
            let (last, usual) = (lengths.next().unwrap_or(0), lengths.clone().next());
            lengths.all(|len| Some(len) == usual && len >= last.max(least))
        })
    };
    let is_protein = |line: &'a [u8]| {
        let is_usual = |byte: u8| byte.is_ascii_uppercase() && !b"BJOUZ".contains(&byte);
        let is_printed = |group: &[u8]| group.iter().all(|&byte| is_residue(byte));
        let count = letters(line).count();
        groups(line).all(is_printed)
            && (count >= LONGER_THAN_WORDS
                || count >= SURE_AMINO_ACIDS && letters(line).all(is_usual))
    };
    // The lines that are surely residues must outweigh the others, or a log could hide among them.
    let in_proteins: usize =
        lines.clone().filter(|line| is_protein(line)).map(|line| letters(line).count()).sum();
    if count >= SURE_BASES && 10 * bases > 8 * count || 2 * in_proteins > count && is_even(GROUP) {
        Likeness::Sure
    } else if count > 0 && bases == count {
        Likeness::FewBases
    } else if count > 0 && is_even(3) && all.clone().all(|byte| byte.is_ascii_uppercase()) {
        Likeness::Capitals
    } else {
        Likeness::Words
    }
}

/// Whether text that is compared with residues holds only residues itself.
pub(crate) fn is_bare_sequence(head: &[u8]) -> bool {
    let is_printed = |word: &[u8]| is_number(word) || word.iter().all(|&byte| is_residue(byte));
    let lines = filled(head);
    let is_one_word = words(head).count() == 1 && !words(head).any(is_number);
    // A list of words has lines of uneven lengths, where a sequence is wrapped at one width.
    let lengths = Vec::from_iter(lines.clone().map(<[u8]>::len));
    let is_wrapped = lengths.split_last().is_some_and(|(last, others)| {
        others.iter().all(|len| *len == lengths[0] && len >= last.max(&GROUP))
            && words(head).count() == lengths.len()
    });
    let is_plausible = match likeness(lines) {
        Likeness::Sure | Likeness::FewBases => true,
        Likeness::Capitals => is_one_word || lengths.len() == 1 || is_wrapped,
        Likeness::Words => is_one_word || is_wrapped && head.iter().any(u8::is_ascii_alphabetic),
    };
    words(head).all(is_printed) && is_plausible
}
