//! Sliding over equal letters, in expanded strings or in grammars.

use dist_tables::Letter;
use slp_core::Extensions;

use crate::budget::for_both;
use crate::kernel::simd::Isa;
use crate::kernel::slide_points;
use crate::problem::shared_byte_prefix;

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
    long: LongSlides,
}

/// Slides that pass a whole word, with their number and their bytes so far.
struct LongSlides {
    isa: Isa,
    count: u64,
    bytes: u64,
}

impl LongSlides {
    /// How many bytes agree.
    #[inline(never)]
    fn slide(&mut self, a: &[u8], b: &[u8]) -> usize {
        let bytes = self.isa.enter(
            #[inline(always)]
            || long_slide(a, b),
        );
        self.count += 1;
        self.bytes += bytes as u64;
        bytes
    }
}

impl<const WIDTH: usize> Packed<WIDTH> {
    fn new(a: &[Letter], b: &[Letter], isa: Isa) -> Self {
        let pack = |(letters, padding): (&[Letter], u8)| {
            let mut bytes = vec![padding; letters.len() * WIDTH + BLOCK];
            for (slot, letter) in bytes.chunks_exact_mut(WIDTH).zip(letters) {
                slot.copy_from_slice(&letter.0.to_le_bytes()[..WIDTH]);
            }
            bytes
        };
        let [a, b] = for_both([(a, 0xff), (b, 0xfe)], (a.len() + b.len()) as u128, pack);
        Self { a, b, long: LongSlides { isa, count: 0, bytes: 0 } }
    }
}

#[inline(always)]
fn word(bytes: &[u8], at: usize) -> u64 {
    u64::from_le_bytes(bytes[at..at + 8].try_into().expect("eight bytes"))
}

#[inline(always)]
fn long_slide(a: &[u8], b: &[u8]) -> usize {
    let same = |(x, y): &(&[u8; BLOCK], &[u8; BLOCK])| {
        x.iter().zip(*y).fold(0, |bits, (x, y)| bits | (x ^ y)) == 0
    };
    let at = BLOCK * a.as_chunks().0.iter().zip(b.as_chunks().0).take_while(same).count();
    at + shared_byte_prefix(&a[at..], &b[at..])
}

impl<const WIDTH: usize> Slider for Packed<WIDTH> {
    fn common(&mut self, i: u64, j: u64) -> u64 {
        let (i, j) = (i as usize, j as usize);
        match word(&self.a, i * WIDTH) ^ word(&self.b, j * WIDTH) {
            0 => (self.long.slide(&self.a[i * WIDTH..], &self.b[j * WIDTH..]) / WIDTH) as u64,
            differences => u64::from(differences.trailing_zeros()) / (8 * WIDTH as u64),
        }
    }

    fn letters(&mut self, i: u64, j: u64) -> [Letter; 2] {
        let mask = u32::MAX >> (32 - 8 * WIDTH);
        [(&self.a, i), (&self.b, j)]
            .map(|(bytes, at)| Letter(word(bytes, at as usize * WIDTH) as u32 & mask))
    }

    fn work(&self) -> f64 {
        20.0 * self.long.count as f64 + self.long.bytes as f64 / 20.0
    }

    fn is_slow(&self) -> bool {
        self.long.bytes > 4096 * self.long.count
    }

    fn slide_all(&mut self, first: i64, rows: &mut [i64]) {
        let Self { a, b, long } = self;
        long.isa.enter(
            #[inline(always)]
            || {
                slide_points::<_, WIDTH, false>([a, b], first, rows, |index, row| {
                    let (i, j) = (row as usize, (row + first + index as i64) as usize);
                    row + (long.slide(&a[i * WIDTH..], &b[j * WIDTH..]) / WIDTH) as i64
                })
            },
        );
    }
}
