//! Gathers the notes on strings that are compared with one another.

use std::collections::HashSet;
use std::mem::{Discriminant, discriminant};
use std::sync::Arc;

use crate::content::Content;
use crate::loaded::Loaded;
use crate::note::Note;
use crate::residues::is_base;
use crate::terminals::terminals;

/// So many residues tell RNA from DNA.
const SAMPLE: usize = 1 << 12;

/// Sees each string of a comparison, and gives each note on a file once.
///
/// ```
/// use block_ed_io::{Note, Notes, Options, Reader};
///
/// let (mut notes, mut all) = (Notes::new(), Vec::new());
/// for record in Reader::new("genes", &b">a\nAC-GU\n>b\nAC-GT\n"[..], &Options::new()).records()? {
///     all.extend(notes.about(&record?).into_iter().map(|(_file, note)| note));
/// }
/// assert_eq!(all, [Note::Gaps, Note::Rna]);
/// # Ok::<(), block_ed_io::Error>(())
/// ```
#[derive(Debug, Default)]
pub struct Notes {
    said: HashSet<(Arc<str>, Discriminant<Note>)>,
    /// The first file with RNA, and whether any has had DNA.
    rna: Option<Arc<str>>,
    has_dna: bool,
}

impl Notes {
    /// Nothing has been seen.
    pub fn new() -> Self {
        Self::default()
    }

    /// The notes that are new with this string, each with the name of its file.
    pub fn about(&mut self, string: &Loaded) -> Vec<(Arc<str>, Note)> {
        let mut news = Vec::new();
        let gaps = (string.is_residues && has_gaps(&string.content)).then_some(&Note::Gaps);
        for note in string.notes.iter().chain(gaps) {
            if self.said.insert((string.file.clone(), discriminant(note))) {
                news.push((string.file.clone(), note.clone()));
            }
        }
        if string.is_residues && !(self.has_dna && self.rna.is_some()) {
            let lacking = match (&self.rna, self.has_dna) {
                (None, true) => &b"U"[..],
                (Some(_), _) => b"T",
                (None, false) => b"TU",
            };
            match lacking.iter().find(|&&base| is_nucleic_with(base, &string.content)) {
                Some(b'T') => self.has_dna = true,
                Some(_) => self.rna = Some(string.file.clone()),
                None => {}
            }
            news.extend(self.rna.clone().filter(|_| self.has_dna).map(|file| (file, Note::Rna)));
        }
        news
    }
}

fn has_gaps(content: &Content) -> bool {
    match content {
        Content::Grammar(slp) => {
            terminals(slp).any(|symbol| [b'-', b'.'].map(u32::from).contains(&symbol.0))
        }
        _ => content.as_bytes().is_some_and(|bytes| memchr::memchr2(b'-', b'.', bytes).is_some()),
    }
}

/// Whether it is bases, among which `base`, T or U, is the more common of those two.
fn is_nucleic_with(base: u8, content: &Content) -> bool {
    let sample = content.head(SAMPLE);
    let count = |base: u8| memchr::memchr2_iter(base, base.to_ascii_lowercase(), &sample).count();
    let letters = sample.iter().filter(|byte| byte.is_ascii_alphabetic());
    memchr::memchr2(base, base.to_ascii_lowercase(), &sample).is_some()
        && 2 * count(base) > count(b'T') + count(b'U')
        && 10 * letters.clone().filter(|&&byte| is_base(byte)).count() > 8 * letters.count()
}
