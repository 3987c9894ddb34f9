//! Where leaves end: at each place whose hash is the least of those nearby.
//!
//! Ties all count, so text of a short period is cut once a period, and at the same phase wherever
//! it began. Each step is a pass over 16-bit lanes, which the compiler vectorises.

use slp_core::Symbol;

/// A place's hash covers this many symbols, half on each side. A power of two.
const WINDOW: usize = 8;
/// A place competes with this many on each side. A power of two.
const RADIUS: usize = 16;
/// The symbols that decide one cut, half on each side.
pub(super) const CONTEXT: usize = WINDOW + 2 * RADIUS;

#[derive(Debug, Default)]
pub(super) struct Cuts {
    /// For each place of the text, 1 if a leaf ends before it. It ends where context runs out.
    flags: Vec<u8>,
    hashes: Vec<i16>,
    minima: Vec<i16>,
    scratch: Vec<i16>,
}

impl Cuts {
    pub(super) fn find(&mut self, marks: &[i16]) {
        let Self { flags, hashes, minima, scratch } = self;
        flags.clear();
        if marks.len() < CONTEXT {
            return;
        }
        combine(marks, 1, hashes, mix);
        for level in 1..WINDOW.ilog2() {
            combine(hashes, 1 << level, scratch, mix);
            std::mem::swap(hashes, scratch);
        }
        combine(hashes, 1, minima, i16::min);
        for level in 1..=RADIUS.ilog2() {
            combine(minima, 1 << level, scratch, i16::min);
            std::mem::swap(minima, scratch);
        }
        flags.resize(CONTEXT / 2, 0);
        let places = hashes[RADIUS..].iter().zip(minima.iter().zip(&minima[1..]));
        flags.extend(places.map(|(&hash, (&left, &right))| u8::from(hash == left.min(right))));
    }

    /// The first cut past `place`.
    #[inline]
    pub(super) fn after(&self, place: usize) -> Option<usize> {
        let (groups, rest) = self.flags.get(place + 1..)?.as_chunks::<16>();
        for (number, &group) in groups.iter().enumerate() {
            let bits = u128::from_le_bytes(group);
            if bits != 0 {
                return Some(place + 1 + 16 * number + bits.trailing_zeros() as usize / 8);
            }
        }
        rest.iter().position(|&flag| flag != 0).map(|at| self.flags.len() - rest.len() + at)
    }

    /// How many copies of the leaf `start..end` follow it, each a leaf too.
    pub(super) fn repeats(&self, text: &[Symbol], start: usize, end: usize) -> usize {
        let same_cuts = common_prefix(&self.flags[start + 1..], &self.flags[end + 1..]);
        common_prefix(&text[start..], &text[end..end + same_cuts]) / (end - start)
    }
}

fn combine(from: &[i16], gap: usize, to: &mut Vec<i16>, join: impl Fn(i16, i16) -> i16) {
    to.clear();
    to.extend(from.iter().zip(&from[gap..]).map(|(&left, &right)| join(left, right)));
}

fn mix(left: i16, right: i16) -> i16 {
    (left.rotate_left(7).wrapping_add(0x3C6F) ^ right).wrapping_mul(0x6A09)
}

fn common_prefix<T: Eq>(a: &[T], b: &[T]) -> usize {
    const GROUP: usize = 16;
    let groups = a.as_chunks::<GROUP>().0.iter().zip(b.as_chunks::<GROUP>().0);
    let differs = |a: &[T; GROUP], b| a.iter().zip(b).fold(false, |any, (a, b)| any | (a != b));
    let whole = GROUP * groups.take_while(|&(a, b)| !differs(a, b)).count();
    whole + a[whole..].iter().zip(&b[whole..]).take_while(|(a, b)| a == b).count()
}
