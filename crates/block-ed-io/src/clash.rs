//! Finds the strings whose comparison with the others would only mislead.

use block_ed::{Symbol, Unit};

use crate::content::Content;
use crate::error::{Cause, Error};
use crate::format::Format;
use crate::grammar::residues;
use crate::loaded::Loaded;
use crate::note::Note;

/// What the strings of one comparison hold.
pub(crate) struct Company {
    pub(crate) has_residues: bool,
    /// Whether a file's format says so. The symbols of a grammar only suggest it.
    pub(crate) has_sequence_file: bool,
    /// The first file of text, if some other holds NUL bytes.
    text_file: Option<String>,
}

impl Company {
    /// `has_unseen_residues` tells of a file of sequences that is not among the `strings`.
    pub(crate) fn of<'a>(
        strings: impl Iterator<Item = &'a Loaded> + Clone,
        has_unseen_residues: bool,
    ) -> Self {
        let mut residues = strings.clone().filter(|string| string.is_residues);
        let has_nul = strings.clone().any(holds_nul);
        let text = strings.take_while(|_| has_nul).find(|string| is_text(string));
        Self {
            has_residues: has_unseen_residues || residues.clone().next().is_some(),
            has_sequence_file: has_unseen_residues
                || residues.any(|string| !string.layout.is_grammar),
            text_file: text.map(|text| text.file.to_string()),
        }
    }

    /// Why `string` cannot be compared with the others, if it cannot.
    pub(crate) fn refusal(&self, string: &Loaded) -> Option<Cause> {
        if !(self.has_residues && string.is_detected) {
            let text = self.text_file.as_ref().filter(|_| holds_nul(string));
            return text.map(|text| Cause::NulBesideText { text: text.clone() });
        }
        let format = string.layout.content_format();
        match (string.notes.iter().find_map(Note::foreign), &string.content) {
            _ if string.is_residues || string.is_blank_line || string.content.is_empty() => None,
            (Some(kind), _) => Some(Cause::Foreign(kind)),
            _ if format.is_bytes() => Some(Cause::BinaryBesideSequences),
            (_, Content::Grammar(slp)) if format.is_grammar() => {
                let is_refused = self.has_sequence_file && !residues::could_be(slp);
                is_refused.then_some(Cause::TextBesideSequences)
            }
            _ => Some(Cause::TextBesideSequences),
        }
    }
}

fn holds_nul(string: &Loaded) -> bool {
    string.notes.contains(&Note::HoldsNul)
}

fn is_text(string: &Loaded) -> bool {
    let is_text = match (&string.content, string.layout.content_format()) {
        (_, Format::Text) => !holds_nul(string),
        (Content::Grammar(slp), format) if format.is_grammar() => match slp.alphabet().unit() {
            Some(Unit::Char) => slp.terminals().all(|symbol| symbol != Symbol(0)),
            unit => matches!(unit, Some(Unit::Word | Unit::Line)),
        },
        _ => false,
    };
    is_text && !string.is_verbatim && !string.content.is_empty()
}

/// Checks strings that were read one by one, as [`agree`](crate::agree()) checks those that it reads.
///
/// ```
/// use block_ed_io::{Cause, Options, Reader, check_comparable};
///
/// let gene = Reader::new("gene", &b">gene\nACGT\n"[..], &Options::new()).read()?;
/// let note = Reader::new("note", &b"Dear Ann,\n"[..], &Options::new()).read()?;
/// let error = check_comparable(&[&gene, &note]).unwrap_err();
/// assert!(matches!(error.cause, Cause::TextBesideSequences));
/// # Ok::<(), block_ed_io::Error>(())
/// ```
///
/// # Errors
/// If text or a binary file stands beside sequences, or a file with NUL bytes beside text, and no option gave
/// its format.
pub fn check_comparable(strings: &[&Loaded]) -> Result<(), Error> {
    let company = Company::of(strings.iter().copied(), false);
    let refused = |string: &&Loaded| {
        Some(Error { cause: company.refusal(string)?, file: string.file.to_string() })
    };
    strings.iter().find_map(refused).map_or(Ok(()), Err)
}
