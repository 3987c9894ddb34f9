//! Gathers the notes on strings that are compared with one another.

use std::collections::HashSet;
use std::mem::{Discriminant, discriminant};
use std::sync::Arc;

use crate::loaded::Loaded;
use crate::note::Note;

/// Sees each string of a comparison, and gives each note on a file once.
///
/// ```
/// use block_ed_io::{Note, Notes, Options, Reader};
///
/// let binary = Reader::new("binary", &b"\0\x01"[..], &Options::new()).read()?;
/// let mut notes = Notes::new();
/// assert_eq!(notes.about(&binary), [("binary".into(), Note::HoldsNul)]);
/// assert_eq!(notes.about(&binary), []);
/// # Ok::<(), block_ed_io::Error>(())
/// ```
#[derive(Debug, Default)]
pub struct Notes {
    said: HashSet<(Arc<str>, Discriminant<Note>)>,
}

impl Notes {
    /// Nothing has been seen.
    pub fn new() -> Self {
        Self::default()
    }

    /// The notes that are new with this string, each with the name of its file.
    pub fn about(&mut self, string: &Loaded) -> Vec<(Arc<str>, Note)> {
        let is_new = |note: &&Note| self.said.insert((string.file.clone(), discriminant(*note)));
        string.notes.iter().filter(is_new).map(|note| (string.file.clone(), note.clone())).collect()
    }
}
