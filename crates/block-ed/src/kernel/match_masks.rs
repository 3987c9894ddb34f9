//! For each letter of a stripe, the rows where it occurs.

use dist_tables::Letter;

/// Words in a cache line. Masks start on one, so that no vector load is split.
const LINE: usize = 8;

/// One mask for each distinct letter of the stripe, and a mask of zeros for all other letters.
/// Its size follows the stripe, not the alphabet.
pub(super) struct MatchMasks {
    /// Where each letter's mask starts. The mask of zeros is at 0.
    offsets: Vec<u32>,
    present: Vec<Letter>,
    storage: Vec<u64>,
    start: usize,
    words: usize,
}

impl MatchMasks {
    pub(super) fn new(letters: usize, most_words: usize) -> Self {
        let storage = vec![0; (letters.min(64 * most_words) + 1) * most_words + LINE];
        let start = storage.as_ptr().align_offset(LINE * size_of::<u64>()) % LINE;
        Self { offsets: vec![0; letters], present: Vec::new(), storage, start, words: 0 }
    }

    /// Forgets the stripe. The next has masks of this many words.
    pub(super) fn reset(&mut self, words: usize) {
        self.storage[self.start..][..(self.present.len() + 1) * self.words].fill(0);
        for letter in self.present.drain(..) {
            self.offsets[letter.index()] = 0;
        }
        self.words = words;
    }

    /// Enters up to 64 rows as one word of the masks.
    pub(super) fn set_word(&mut self, word: usize, rows: &[Letter]) {
        let masks = &mut self.storage[self.start + word..];
        for (bit, &letter) in rows.iter().enumerate() {
            let offset = &mut self.offsets[letter.index()];
            if *offset == 0 {
                self.present.push(letter);
                *offset = (self.present.len() * self.words) as u32;
            }
            masks[*offset as usize] |= 1 << bit;
        }
    }

    /// Where each letter's mask starts in [`Self::masks`], which holds all of its words.
    pub(super) fn offsets(&self) -> &[u32] {
        &self.offsets
    }

    pub(super) fn masks(&self) -> &[u64] {
        &self.storage[self.start..][..(self.present.len() + 1) * self.words]
    }

    pub(super) fn words(&self) -> usize {
        self.words
    }
}
