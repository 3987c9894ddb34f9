//! Finds where a short pattern may occur, by fingerprints of the text's words of eight bytes.

use std::ops::{ControlFlow, Range};

const WORD: usize = size_of::<u64>();

/// The shortest pattern that holds a whole word of the text wherever it occurs.
pub const PATTERN: usize = 2 * WORD - 1;

/// Fingerprints of the words of one text.
#[derive(Default)]
pub struct Words {
    /// Those of the text's first words.
    prints: Vec<u16>,
    /// For each word of a search, 1 if the pattern has its print.
    flags: Vec<u8>,
}

#[inline(always)]
fn print(word: [u8; WORD]) -> u16 {
    (u64::from_le_bytes(word).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 48) as u16
}

impl Words {
    /// Forgets the text, so that the next search may be in another.
    pub fn clear(&mut self) {
        self.prints.clear();
    }

    /// Calls `hit` with a place in `pattern` and one in `text`, which most likely start equal words. Each
    /// occurrence within `range` gets one that lines up with it.
    #[inline(always)]
    pub fn search(
        &mut self,
        pattern: &[u8; PATTERN],
        (text, range): (&[u8], Range<usize>),
        mut hit: impl FnMut([usize; 2]) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let [first, end] = [range.start.div_ceil(WORD), range.end / WORD];
        if self.prints.len() < end {
            let words = text.as_chunks().0;
            let more = &words[self.prints.len()..words.len().min(2 * end)];
            self.prints.extend(more.iter().map(|&word| print(word)));
        }
        let wanted: [u16; WORD] =
            std::array::from_fn(|at| print(std::array::from_fn(|byte| pattern[at + byte])));
        let prints = &self.prints[first.min(end)..end];
        // Writing flags and reading them back is what the compiler puts into vector lanes.
        self.flags.resize(prints.len().next_multiple_of(size_of::<u128>()), 0);
        self.flags[prints.len()..].fill(0);
        for (flag, &print) in self.flags.iter_mut().zip(prints) {
            *flag = wanted.iter().fold(0, |flag, &other| flag | u16::from(print == other)) as u8;
        }
        for (number, &group) in self.flags.as_chunks().0.iter().enumerate() {
            let mut flags = u128::from_le_bytes(group);
            while flags != 0 {
                let word = number * group.len() + flags.trailing_zeros() as usize / 8;
                let mut places = (0..WORD)
                    .fold(0_u8, |set, at| set | u8::from(wanted[at] == prints[word]) << at);
                while places != 0 {
                    hit([places.trailing_zeros() as usize, (first + word) * WORD])?;
                    places &= places - 1;
                }
                flags &= flags - 1;
            }
        }
        ControlFlow::Continue(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_occurrence_has_a_hit_and_few_hits_are_false() {
        let (rng, words) = (&mut fastrand::Rng::with_seed(1), &mut Words::default());
        let mut false_hits = 0;
        for _ in 0..200 {
            let text = Vec::from_iter((0..rng.usize(PATTERN..2000)).map(|_| rng.u8(..3)));
            words.clear();
            for _ in 0..5 {
                let (start, mut starts) = (rng.usize(..=text.len() - PATTERN), Vec::new());
                let range = rng.usize(..=start)..rng.usize(start + PATTERN..=text.len());
                let pattern = text[start..].first_chunk().unwrap();
                _ = words.search(pattern, (&text, range.clone()), |[own, other]| {
                    assert!(range.start <= other && other + WORD <= range.end);
                    false_hits += u32::from(pattern[own..][..WORD] != text[other..][..WORD]);
                    starts.push(other.wrapping_sub(own));
                    ControlFlow::Continue(())
                });
                assert!(starts.contains(&start));
            }
        }
        assert!(false_hits < 50, "{false_hits}");
    }
}
