//! For each letter of a stripe, the rows where it occurs.

use std::hint::select_unpredictable;

use dist_tables::Letter;

use super::planes::bit_plane;

/// Words in a cache line. Masks start on one, so that no vector load is split.
const LINE: usize = 8;

/// An alphabet up to this size has a mask for each pair of letters.
const FEW: usize = 6;

/// On a large alphabet: one mask for each distinct letter of the stripe, and a mask of zeros for all
/// others, so that its size follows the stripe.
///
/// On a small one: a mask for each two letters, which has the first's bits in its even words and the
/// second's in its odd ones. One load then serves two lanes.
pub(crate) struct MatchMasks {
    letters: usize,
    /// On a large alphabet, where each letter's mask starts. The mask of zeros is at 0.
    offsets: Vec<u32>,
    present: Vec<Letter>,
    storage: Vec<u64>,
    start: usize,
    words: usize,
}

impl MatchMasks {
    pub(crate) fn new(letters: usize, most_words: usize) -> Self {
        let masks = if letters <= FEW { letters * letters } else { letters.min(64 * most_words) };
        let storage = vec![0; (masks + 1) * most_words + LINE];
        let start = storage.as_ptr().align_offset(LINE * size_of::<u64>()) % LINE;
        Self { letters, offsets: vec![0; letters], present: Vec::new(), storage, start, words: 0 }
    }

    pub(crate) fn has_pairs(&self) -> bool {
        self.letters <= FEW
    }

    /// Forgets the stripe. The next has masks of this many words.
    pub(crate) fn reset(&mut self, words: usize) {
        self.storage[self.start..][..(self.present.len() + 1) * self.words].fill(0);
        for letter in self.present.drain(..) {
            self.offsets[letter.index()] = 0;
        }
        self.words = words;
    }

    /// Enters up to 64 rows as one word of the masks.
    #[inline(always)]
    pub(crate) fn set_word(&mut self, word: usize, rows: &[Letter]) {
        if self.has_pairs() {
            return self.set_word_of_pairs(word, rows);
        }
        let (masks, offsets) =
            (&mut self.storage[self.start + word..], self.offsets.as_mut_slice());
        let (mut fresh, mut count) = ([Letter(0); 64], 0);
        let mut next = ((self.present.len() + 1) * self.words) as u32;
        // Whether a letter is new is a coin toss, so there is no branch on it.
        for (bit, &letter) in rows.iter().enumerate() {
            let offset = &mut offsets[letter.index()];
            let is_new = *offset == 0;
            *offset = select_unpredictable(is_new, next, *offset);
            fresh[count % 64] = letter;
            count += usize::from(is_new);
            next += select_unpredictable(is_new, self.words as u32, 0);
            masks[*offset as usize] |= 1 << bit;
        }
        self.present.extend_from_slice(&fresh[..count]);
    }

    /// Bits past the last row are arbitrary, which is harmless: no carry runs downwards.
    #[inline(always)]
    fn set_word_of_pairs(&mut self, word: usize, rows: &[Letter]) {
        let mut bytes = [0; 64];
        bytes.iter_mut().zip(rows).for_each(|(byte, letter)| *byte = letter.0 as u8);
        let planes = [
            bit_plane(&bytes, 0),
            bit_plane(&bytes, 1),
            if self.letters > 4 { bit_plane(&bytes, 2) } else { 0 },
        ];
        let (own, other) =
            if word.is_multiple_of(2) { (self.letters, 1) } else { (1, self.letters) };
        for letter in 0..self.letters {
            let agrees = |bit: usize| planes[bit] ^ (letter as u64 >> bit & 1).wrapping_sub(1);
            let mask = agrees(0) & agrees(1) & agrees(2);
            for partner in 0..self.letters {
                self.storage[self.start + (letter * own + partner * other) * self.words + word] =
                    mask;
            }
        }
    }

    /// Appends where the mask of each column starts in [`Self::masks`], which holds all of its words.
    ///
    /// With pairs, odd words get the column that lies `delay` before, and `delay` more offsets follow
    /// for them.
    #[inline(always)]
    pub(crate) fn append_offsets(&self, columns: &[Letter], delay: usize, offsets: &mut Vec<u32>) {
        let first = offsets.len();
        if !self.has_pairs() {
            let (known, last) = (self.offsets.as_slice(), self.offsets.len() - 1);
            return offsets.extend(columns.iter().map(|letter| known[letter.index().min(last)]));
        }
        let (last, words) = (self.letters.saturating_sub(1) as u32, self.words as u32);
        offsets.resize(first + columns.len() + delay, 0);
        for (offset, letter) in offsets[first..].iter_mut().zip(columns) {
            *offset = letter.0.min(last) * (last + 1) * words;
        }
        for (offset, letter) in offsets[first + delay..].iter_mut().zip(columns) {
            *offset += letter.0.min(last) * words;
        }
    }

    pub(crate) fn masks(&self) -> &[u64] {
        &self.storage[self.start..]
    }

    /// Those that it has from the start.
    pub(crate) fn bytes(&self) -> usize {
        size_of_val(&*self.offsets) + size_of_val(&*self.storage)
    }

    pub(crate) fn words(&self) -> usize {
        self.words
    }
}
