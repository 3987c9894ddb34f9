//! RNA beside DNA, where U is the same base as T. In a protein, U is an amino acid of its own.

use block_ed::{Matrix, Symbol};

use crate::content::Content;
use crate::residues::is_base;

/// So many residues tell bases from amino acids.
const SAMPLE: usize = 1 << 12;

/// The amino acids that are no code for bases.
const ONLY_IN_PROTEINS: &[u8] = b"EFILPQZ";

#[derive(Clone, Copy, PartialEq)]
enum Polymer {
    Nucleic,
    Protein,
    /// It could be a short peptide, or a primer with many ambiguity codes.
    Unclear,
}

fn polymer(residues: &Content) -> Polymer {
    let sample = residues.head(SAMPLE);
    let letters = sample.iter().copied().filter(u8::is_ascii_alphabetic);
    if 10 * letters.clone().filter(|&letter| is_base(letter)).count() > 8 * letters.count() {
        Polymer::Nucleic
    } else if sample.iter().any(|letter| ONLY_IN_PROTEINS.contains(&letter.to_ascii_uppercase())) {
        Polymer::Protein
    } else {
        Polymer::Unclear
    }
}

/// Whether strings of residues are bases: at least one clearly is, and none is clearly a protein.
///
/// ```
/// use block_ed_io::{Content, are_nucleic};
///
/// let [rna, protein] = ["GCUG", "MPGCUG"].map(|residues| Content::Chars(residues.into()));
/// assert!(are_nucleic([&rna]) && !are_nucleic([&rna, &protein]));
/// ```
pub fn are_nucleic<'a>(strings: impl IntoIterator<Item = &'a Content>) -> bool {
    let polymers = Vec::from_iter(strings.into_iter().map(polymer));
    polymers.contains(&Polymer::Nucleic) && !polymers.contains(&Polymer::Protein)
}

/// Whether a matrix sets U against some base, so that U must [stay apart](crate::Options::keep_uracil) from T.
///
/// ```
/// use block_ed_io::prices_uracil;
///
/// assert!(prices_uracil(&"A T\nA 0 2\nU 2 1".parse()?));
/// assert!(!prices_uracil(&"A T\nA 0 2\nT 2 0".parse()?));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn prices_uracil(matrix: &Matrix) -> bool {
    let bases = ["A", "C", "G", "T", "U", "a", "c", "g", "t", "u"];
    let is_priced = |u, base| matrix.get(u, base).or(matrix.get(base, u)).is_some();
    bases.into_iter().any(|base| is_priced("U", base) || is_priced("u", base))
}

fn thymine_for_uracil(symbol: Symbol) -> Symbol {
    match u8::try_from(symbol.0) {
        Ok(b'U') => b'T'.into(),
        Ok(b'u') => b't'.into(),
        _ => symbol,
    }
}

impl Content {
    /// Whether these residues have a U, and are not clearly a protein.
    pub(crate) fn has_uracil(&self) -> bool {
        let has_u = match (self, self.as_bytes()) {
            (Self::Grammar(slp), _) => slp.terminals().any(|own| thymine_for_uracil(own) != own),
            (_, bytes) => bytes.is_some_and(|bytes| memchr::memchr2(b'U', b'u', bytes).is_some()),
        };
        has_u && polymer(self) != Polymer::Protein
    }

    /// These residues with T for each U, or `None` if they have no U or are a protein.
    ///
    /// ```
    /// use block_ed_io::Content;
    ///
    /// let dna = Content::Chars("GAUu".into()).as_dna();
    /// assert!(matches!(dna, Some(Content::Chars(bases)) if bases == "GATt"));
    /// ```
    pub fn as_dna(&self) -> Option<Self> {
        self.has_uracil().then(|| self.with_t_for_u())
    }

    /// Any bytes or characters, with T for each U.
    pub(crate) fn with_t_for_u(&self) -> Self {
        let bytes = |text: &[u8]| {
            Vec::from_iter(text.iter().map(|&byte| thymine_for_uracil(byte.into()).0 as u8))
        };
        match self {
            Self::Bytes(text) => Self::Bytes(bytes(text)),
            Self::Chars(text) => {
                Self::Chars(String::from_utf8(bytes(text.as_bytes())).expect("only ASCII changed"))
            }
            Self::Tokens(symbols, alphabet) => Self::Tokens(symbols.clone(), alphabet.clone()),
            Self::Grammar(slp) => {
                Self::Grammar(slp.map_symbols(thymine_for_uracil, slp.alphabet().clone()))
            }
        }
    }
}
