//! The steps along leaves, each stored once. Threads read and add without locks.
//!
//! Steps of two bits, as the bit-parallel kernels have them, are kept four to a byte. A leaf of theirs is
//! then a cache line or two.

use std::ops::Range;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use block_ed_kernels::{Step, prefetch};
use bytemuck::{bytes_of_mut, cast_slice, cast_slice_mut};

use super::notes::Overflow;
use super::shared::{Arena, Claim, hash_of};

const WORDS: usize = 8;
type Line = [u64; WORDS];
const LINE: usize = size_of::<Line>();

/// A packed line has a bit pair of each byte for each of this many plain ones.
const PACKED: usize = 4;
const LOW_PAIRS: u64 = 0x0303_0303_0303_0303;

#[derive(Default)]
#[repr(align(64))]
struct SharedLine([AtomicU64; WORDS]);

/// Where a leaf's steps are. They are packed if plain ones would take more lines.
#[derive(Clone, Copy)]
pub(super) struct Stored {
    pub(super) first: u32,
    pub(super) lines: u32,
}

impl Stored {
    #[inline]
    fn is_packed(self, bytes: usize) -> bool {
        (self.lines as usize) < bytes.div_ceil(LINE)
    }
}

/// A leaf in its stored form, which may be new.
pub(super) struct Draft {
    lines: Range<usize>,
    tag: u32,
    /// More of its hash, and its number of lines.
    key: u32,
}

/// One thread's drafts. Several are looked for at once, so that their waits for memory overlap.
#[derive(Default)]
pub(super) struct Drafts {
    lines: Vec<Line>,
    claim: Claim,
}

impl Drafts {
    pub(super) fn clear(&mut self) {
        self.lines.clear();
    }

    #[inline]
    pub(super) fn add<S: Step>(&mut self, steps: &[S]) -> Draft {
        let (start, bytes) = (self.lines.len(), cast_slice::<S, u8>(steps));
        if bytes.len() > LINE && bytes.iter().fold(0, |seen, byte| seen | byte) < 4 {
            self.lines.extend(bytes.chunks(PACKED * LINE).map(pack));
        } else {
            self.lines.resize(start + bytes.len().div_ceil(LINE), Line::default());
            cast_slice_mut(&mut self.lines[start..])[..bytes.len()].copy_from_slice(bytes);
        }
        self.since(start)
    }

    #[inline]
    fn since(&self, start: usize) -> Draft {
        let lines = start..self.lines.len();
        let hash = hash_of(cast_slice::<Line, u8>(&self.lines[start..]));
        Draft {
            tag: (hash >> 34).max(1) as u32,
            key: (hash as u32) << 16 | lines.len() as u32,
            lines,
        }
    }
}

#[inline]
fn pack(bytes: &[u8]) -> Line {
    let mut plain = [Line::default(); PACKED];
    bytes_of_mut(&mut plain)[..bytes.len()].copy_from_slice(bytes);
    std::array::from_fn(|at| plain.iter().rfold(0, |word, line| word << 2 | line[at]))
}

#[inline]
fn unpack(line: Line) -> [Line; PACKED] {
    std::array::from_fn(|pair| line.map(|word| word >> (2 * pair) & LOW_PAIRS))
}

#[derive(Default)]
pub(super) struct Leaves {
    lines: Arena<SharedLine>,
    /// From a draft's tag and key to a side and a first line.
    pub(super) index: Overflow<1, 3>,
}

impl Leaves {
    #[inline(always)]
    fn line(&self, at: u32) -> Line {
        self.lines.get(at).0.each_ref().map(|word| word.load(Relaxed))
    }

    /// Starts fetching the steps of a leaf.
    #[inline]
    pub(super) fn warm(&self, Stored { first, lines }: Stored) {
        prefetch(self.lines.get(first));
        prefetch(self.lines.get(first + lines - 1));
    }

    /// Starts fetching a draft's entry in the index.
    #[inline]
    pub(super) fn warm_entry(&self, draft: &Draft) {
        self.index.warm(draft.tag, [draft.key]);
    }

    /// The side and the place of the leaf with a draft's hash.
    #[inline]
    pub(super) fn candidate(&self, draft: &Draft) -> Option<(SideId, Stored)> {
        let [_, side, first] = self.index.find(draft.tag, [draft.key])?;
        Some((SideId(side), Stored { first, lines: draft.lines.len() as u32 }))
    }

    /// The side of a draft's leaf. If that is new, it is stored, and `make` makes the side.
    #[inline]
    pub(super) fn side(
        &self,
        draft: &Draft,
        drafts: &mut Drafts,
        is_shared: bool,
        make: impl FnOnce(Stored) -> SideId,
    ) -> SideId {
        let lines = &drafts.lines[draft.lines.clone()];
        if let Some((side, Stored { first, .. })) = self.candidate(draft)
            && lines.iter().zip(first..).all(|(line, at)| *line == self.line(at))
        {
            return side;
        }
        let first = self.lines.claim(lines.len() as u32, &mut drafts.claim);
        for (line, at) in lines.iter().zip(first..) {
            self.lines.get(at).0.iter().zip(line).for_each(|(own, &word)| own.store(word, Relaxed));
        }
        let side = make(Stored { first, lines: lines.len() as u32 });
        self.index.add(draft.tag, [draft.key, side.0, first], is_shared);
        side
    }

    /// Drafts a copy of a leaf, for another store.
    pub(super) fn copy(&self, Stored { first, lines }: Stored, drafts: &mut Drafts) -> Draft {
        drafts.clear();
        drafts.lines.extend((first..first + lines).map(|at| self.line(at)));
        drafts.since(0)
    }

    /// Writes out all the steps of a leaf.
    #[inline]
    pub(super) fn read<S: Step>(&self, stored @ Stored { first, .. }: Stored, steps: &mut [S]) {
        let bytes = cast_slice_mut::<S, u8>(steps);
        if stored.is_packed(bytes.len()) {
            for (part, at) in bytes.chunks_mut(PACKED * LINE).zip(first..) {
                part.copy_from_slice(&cast_slice(&unpack(self.line(at)))[..part.len()]);
            }
        } else {
            for (part, at) in bytes.chunks_mut(LINE).zip(first..) {
                part.copy_from_slice(&cast_slice(&self.line(at))[..part.len()]);
            }
        }
    }

    /// The sum of the `len` steps of a leaf. Its last line ends in zeros.
    #[inline]
    pub(super) fn total<S: Step>(&self, stored: Stored, len: usize) -> i128 {
        let lines = (stored.first..stored.first + stored.lines).map(|at| self.line(at));
        if stored.is_packed(len * size_of::<S>()) {
            lines.map(|line| S::wide_total(cast_slice(&unpack(line)))).sum()
        } else {
            lines.map(|line| S::wide_total(cast_slice(&line))).sum()
        }
    }

    pub(super) fn bytes(&self) -> usize {
        self.lines.len() as usize * LINE + self.index.bytes()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct SideId(pub(super) u32);

impl SideId {
    /// Every step is 0, along any variable.
    pub(super) const ZERO: Self = Self(1);
    /// Every step is at its letter's ceiling, along any variable.
    pub(super) const FULL: Self = Self(2);

    #[inline]
    pub(super) fn is_level(self) -> bool {
        self.0 <= Self::FULL.0
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn store(leaves: &Leaves, drafts: &mut Drafts, steps: &[u8], id: u32) -> u32 {
        let draft = drafts.add(steps);
        leaves.side(&draft, drafts, false, |_| SideId(id)).0
    }

    #[test]
    fn steps_of_any_length_and_size_come_back_and_are_stored_once() {
        let (mut rng, mut drafts) = (fastrand::Rng::with_seed(1), Drafts::default());
        for (len, largest) in
            (1..600).chain([5000]).flat_map(|len| [(len, 3), (len, 4), (len, 255)])
        {
            let (leaves, mut read) = (Leaves::default(), vec![9; len]);
            let mut steps = Vec::from_iter((0..len).map(|_| rng.u8(..=3)));
            steps[rng.usize(..len)] = largest;
            assert_eq!([7, 8].map(|id| store(&leaves, &mut drafts, &steps, id)), [7, 7]);
            let (_, stored) = leaves.candidate(&drafts.add(&steps)).unwrap();
            assert_eq!(stored.lines as usize, len.div_ceil(if largest == 3 { 256 } else { 64 }));
            leaves.read(stored, &mut read);
            assert_eq!(read, steps);
            assert_eq!(
                leaves.total::<u8>(stored, len),
                steps.iter().map(|&step| i128::from(step)).sum()
            );
            drafts = Drafts::default();
        }
    }

    #[test]
    fn leaves_with_equal_hashes_keep_their_own_sides() {
        let (leaves, mut drafts) = (Leaves::default(), Drafts::default());
        let one = drafts.add(&[1_u8; 100]);
        let other = Draft { lines: drafts.add(&[2_u8; 100]).lines, ..one };
        assert_eq!(leaves.side(&one, &mut drafts, false, |_| SideId(7)), SideId(7));
        assert_eq!(leaves.side(&other, &mut drafts, false, |_| SideId(8)), SideId(8));
    }
}
