//! Sliding over equal letters, in expanded strings or in grammars.

use dist_tables::Letter;
use slp_core::Extensions;

use crate::kernel::simd::{Isa, Words, with_isa};

/// Two strings. Positions are at most their lengths.
pub(super) trait Slider {
    /// How far A from `i` on agrees with B from `j` on.
    fn common(&mut self, i: u64, j: u64) -> u64;

    /// The letters at two positions before the ends.
    fn letters(&mut self, i: u64, j: u64) -> [Letter; 2];

    /// The work so far that depended on the strings, in rough nanoseconds.
    fn work(&self) -> f64;

    /// Whether slides have been so long that grammars would make them faster.
    fn is_slow(&self) -> bool {
        false
    }

    /// Slides a point on each diagonal from `first` up. `rows` are their positions in A.
    fn slide_all(&mut self, first: i64, rows: &mut [i64]) {
        for (diagonal, row) in (first..).zip(rows) {
            *row += self.common(*row as u64, (*row + diagonal) as u64) as i64;
        }
    }
}

impl Slider for Extensions {
    fn common(&mut self, i: u64, j: u64) -> u64 {
        Extensions::common(self, i, j)
    }

    fn letters(&mut self, i: u64, j: u64) -> [Letter; 2] {
        self.symbols(i, j).map(|symbol| Letter(symbol.expect("a position before the end").0))
    }

    fn work(&self) -> f64 {
        6.0 * self.steps() as f64
    }
}

/// The bytes compared at once in a long slide, and the padding that makes room for that.
const BLOCK: usize = 64;

/// The bytes for a letter, leaving two values free for the paddings.
pub(super) fn width(letters: usize) -> usize {
    match letters {
        ..=0xfe => 1,
        0xff..=0xfffe => 2,
        _ => 4,
    }
}

pub(super) fn plain(a: &[Letter], b: &[Letter], letters: usize, isa: Isa) -> Box<dyn Slider> {
    match width(letters) {
        1 => Box::new(Packed::<1>::new(a, b, isa)),
        2 => Box::new(Packed::<2>::new(a, b, isa)),
        _ => Box::new(Packed::<4>::new(a, b, isa)),
    }
}

/// Letters of `WIDTH` bytes. Each string ends in padding that equals nothing in the other.
struct Packed<const WIDTH: usize> {
    a: Vec<u8>,
    b: Vec<u8>,
    isa: Isa,
    long_slides: u64,
    bytes_slid: u64,
}

impl<const WIDTH: usize> Packed<WIDTH> {
    fn new(a: &[Letter], b: &[Letter], isa: Isa) -> Self {
        let pack = |letters: &[Letter], padding: u8| {
            let mut bytes = vec![padding; letters.len() * WIDTH + BLOCK];
            for (slot, letter) in bytes.chunks_exact_mut(WIDTH).zip(letters) {
                slot.copy_from_slice(&letter.0.to_le_bytes()[..WIDTH]);
            }
            bytes
        };
        Self { a: pack(a, 0xff), b: pack(b, 0xfe), isa, long_slides: 0, bytes_slid: 0 }
    }

    #[inline(never)]
    fn long_slide(&mut self, i: usize, j: usize) -> usize {
        let (a, b) = (&self.a[i * WIDTH..], &self.b[j * WIDTH..]);
        let bytes = with_isa!(self.isa, |simd| simd.enter(
            #[inline(always)]
            || common_bytes(a, b)
        ));
        self.long_slides += 1;
        self.bytes_slid += bytes as u64;
        bytes / WIDTH
    }
}

#[inline(always)]
fn word(bytes: &[u8], at: usize) -> u64 {
    u64::from_le_bytes(bytes[at..at + 8].try_into().expect("eight bytes"))
}

#[inline(always)]
fn common_bytes(a: &[u8], b: &[u8]) -> usize {
    let same = |(x, y): &(&[u8; BLOCK], &[u8; BLOCK])| {
        x.iter().zip(*y).fold(0, |bits, (x, y)| bits | (x ^ y)) == 0
    };
    let mut at = BLOCK * a.as_chunks().0.iter().zip(b.as_chunks().0).take_while(same).count();
    loop {
        match word(a, at) ^ word(b, at) {
            0 => at += 8,
            differences => return at + differences.trailing_zeros() as usize / 8,
        }
    }
}

impl<const WIDTH: usize> Slider for Packed<WIDTH> {
    fn common(&mut self, i: u64, j: u64) -> u64 {
        let (i, j) = (i as usize, j as usize);
        match word(&self.a, i * WIDTH) ^ word(&self.b, j * WIDTH) {
            0 => self.long_slide(i, j) as u64,
            differences => u64::from(differences.trailing_zeros()) / (8 * WIDTH as u64),
        }
    }

    fn letters(&mut self, i: u64, j: u64) -> [Letter; 2] {
        let mask = u32::MAX >> (32 - 8 * WIDTH);
        [(&self.a, i), (&self.b, j)]
            .map(|(bytes, at)| Letter(word(bytes, at as usize * WIDTH) as u32 & mask))
    }

    fn work(&self) -> f64 {
        20.0 * self.long_slides as f64 + self.bytes_slid as f64 / 20.0
    }

    fn is_slow(&self) -> bool {
        self.bytes_slid > 4096 * self.long_slides
    }

    fn slide_all(&mut self, first: i64, rows: &mut [i64]) {
        let mut done = 0;
        loop {
            done += short_slides::<WIDTH>(&self.a, &self.b, first + done as i64, &mut rows[done..]);
            let Some(row) = rows.get_mut(done) else { return };
            *row += self.long_slide(*row as usize, (*row + first + done as i64) as usize) as i64;
            done += 1;
        }
    }
}

/// Slides points until one agrees for a whole word, and returns how many it slid.
#[inline(always)]
fn short_slides<const WIDTH: usize>(a: &[u8], b: &[u8], first: i64, rows: &mut [i64]) -> usize {
    // One comparison with these replaces the two that slicing would make.
    let (Some(last_a), Some(last_b)) = (a.len().checked_sub(8), b.len().checked_sub(8)) else {
        return 0;
    };
    for (index, row) in rows.iter_mut().enumerate() {
        let (i, j) = (*row as usize * WIDTH, (*row + first + index as i64) as usize * WIDTH);
        if i > last_a || j > last_b {
            return index;
        }
        match word(a, i) ^ word(b, j) {
            0 => return index,
            differences => *row += i64::from(differences.trailing_zeros()) / (8 * WIDTH as i64),
        }
    }
    rows.len()
}
