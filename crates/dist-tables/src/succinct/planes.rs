//! The ends of a table's seaweeds, in the form in which a [`Corridor`](super::corridor::Corridor) halves them.

use super::spelling::lowest_bits;

/// A group has at least this many ends, as a power of two,
const LEAST_GROUP: u32 = 8;
/// and there are at most so many halvings. Each takes a bit for each seaweed, and a group's number fits a byte.
const MOST_LEVELS: u32 = 8;
/// Fewer would leave too many seaweeds in doubt to pay.
const LEAST_LEVELS: u32 = 2;

/// The top bits of each seaweed's end, by its start: a plane for each halving, the highest first.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Planes(pub(super) Box<[u64]>);

/// How the ends of so many seaweeds fall into groups.
#[derive(Clone, Copy)]
pub(super) struct Groups {
    pub(super) seaweeds: usize,
    pub(super) levels: u32,
    /// A group has 2 to this power of ends.
    pub(super) shift: u32,
}

impl Groups {
    pub(super) fn of(seaweeds: usize) -> Self {
        let bits = seaweeds.next_power_of_two().ilog2();
        let levels = bits.saturating_sub(LEAST_GROUP).min(MOST_LEVELS);
        let levels = if levels < LEAST_LEVELS { 0 } else { levels };
        Self { seaweeds, levels, shift: bits - levels }
    }

    /// The words of a plane. There is one for the position past the last seaweed.
    pub(super) fn words(self) -> usize {
        self.seaweeds / 64 + 1
    }

    pub(super) fn bytes_of_planes(self) -> usize {
        self.levels as usize * self.words() * size_of::<u64>()
    }
}

impl Planes {
    pub(super) fn new(starts: &[u32]) -> Self {
        let groups = Groups::of(starts.len());
        if groups.levels == 0 {
            return Self(Box::default());
        }
        let mut by_start = vec![0_u8; 64 * groups.words()];
        for (group, starts) in (0..=u8::MAX).zip(starts.chunks(1 << groups.shift)) {
            starts.iter().for_each(|&start| by_start[start as usize] = group);
        }
        let words = by_start.as_chunks::<64>().0;
        let mut planes = Vec::with_capacity(groups.levels as usize * words.len());
        for bit in (0..groups.levels).rev() {
            planes.extend(words.iter().map(|groups| bit_plane(groups, bit)));
        }
        Self(planes.into())
    }
}

/// One bit of each byte.
fn bit_plane(bytes: &[u8; 64], bit: u32) -> u64 {
    bytes
        .as_chunks::<8>()
        .0
        .iter()
        .rfold(0, |word, &eight| word << 8 | lowest_bits(u64::from_le_bytes(eight) >> bit))
}
