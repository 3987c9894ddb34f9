//! The inner loop of the bit-parallel kernels.
//!
//! The words of a stripe are staggered: at time t, word w is at column t - w. What it needs from
//! the word above was computed one tick before, so all words advance at once.
//!
//! ```text
//!   word 0   . . . . t
//!   word 1   . . . t
//!   word 2   . . t
//! ```
//!
//! With `V` vectors, word w is lane w / V of vector w % V. Steps across then pass from one vector
//! to the next in their own lane, and only the last vector's have to change lanes. That is
//! slow, so in a lone vector each word is two columns behind the one above, and need not wait for it.
#![allow(unsafe_code)]

use dist_tables::Letter;

use super::cell::BitCell;
use super::match_masks::MatchMasks;
use crate::simd::Words;

/// The most words in a stripe.
pub(crate) const MOST_WORDS: usize = 32;

/// How many columns a word is behind the one above it, in a stripe of so many vectors.
pub(crate) const fn stagger(vectors: usize) -> usize {
    if vectors == 1 { 2 } else { 1 }
}

/// For each plane, the bit of a step across.
static ACROSS_BITS: [[u64; 4]; 2] = [[0, 1, 1, 0], [0, 0, 1, 0]];

/// A stripe's words, in the order of vectors and lanes.
#[derive(Default)]
pub(crate) struct StripeWords {
    /// The planes of the steps down.
    pub(crate) down: [[u64; MOST_WORDS]; 2],
    /// How many of each word's top bits hold no row.
    pub(crate) unused: [u64; MOST_WORDS],
    /// Each word's column at time 0, which wraps.
    pub(crate) first_column: [u64; MOST_WORDS],
}

struct Registers<W: Words, const V: usize> {
    down: [[W::Vector; 2]; V],
    /// What each vector takes from above at the next tick. The first's is a lane too low.
    across: [[W::Vector; 2]; V],
    /// What a lone vector takes at the tick after that.
    later: [W::Vector; 2],
    unused: [W::Vector; V],
}

/// Where the words find their matches.
///
/// Each lane of a vector is at another column, so eight lanes would take eight loads. But a load has
/// the matches of all lanes for one column, which later lanes need later. So two loads serve the first
/// two lanes, and the others take what those loads held some ticks before.
struct Matches<'m, W: Words, const V: usize> {
    masks: &'m [u64],
    /// By tick, vectors in which each two lanes are right for the first two, and each four for the first four.
    twos: [[W::Vector; V]; 8],
    fours: [[W::Vector; V]; 16],
}

impl<W: Words, const V: usize> Matches<'_, W, V> {
    /// Those of vector `v`. Every tick must ask, in turn. `window` holds the offsets of the words'
    /// letters, the last word's first.
    #[inline(always)]
    fn at<const PAIRS: bool>(
        &mut self,
        simd: W,
        time: usize,
        v: usize,
        window: &[u32],
    ) -> W::Vector {
        let masks = self.masks;
        let load = |lane: usize| {
            let at =
                window[stagger(V) * (V * W::LANES - 1 - (lane * V + v))] as usize + v * W::LANES;
            // SAFETY: every offset is 0 or from `MatchMasks`, so it starts a whole mask, and
            // `sweep` has checked that a mask has `V * LANES` words.
            simd.load(unsafe { masks.get_unchecked(at..at + W::LANES) })
        };
        if PAIRS || W::LANES != 8 || V == 1 {
            return simd.pick(
                #[inline(always)]
                |lane| load(if PAIRS { lane & !1 } else { lane }),
            );
        }
        let twos = simd.alternate::<1>(load(0), load(1));
        let fours = simd.alternate::<2>(twos, self.twos[time % 8][v]);
        let all = simd.alternate::<4>(fours, self.fours[time % 16][v]);
        self.twos[(time + 2 * V) % 8][v] = twos;
        self.fours[(time + 4 * V) % 16][v] = fours;
        all
    }
}

/// Crosses `columns` with a stripe of `V` vectors. `RAGGED` allows words of under 64 rows, and
/// `PAIRS` takes two lanes from each mask, which needs masks of pairs and an even number of lanes.
/// `keep` sees the planes of the steps down after each tick.
#[inline(always)]
pub(crate) fn sweep<W: Words, C: BitCell, const V: usize, const RAGGED: bool, const PAIRS: bool>(
    simd: W,
    matches: &MatchMasks,
    stripe: &mut StripeWords,
    columns: &[Letter],
    top: &mut [u8],
    offsets: &mut Vec<u32>,
    mut keep: impl FnMut(&[[W::Vector; 2]; V]),
) {
    let (width, lag) = (columns.len(), stagger(V) * (V * W::LANES - 1));
    assert!(matches.words() == V * W::LANES && top.len() == width);
    offsets.clear();
    offsets.resize(lag, 0);
    matches.append_offsets(columns, if PAIRS { stagger(V) * V } else { 0 }, offsets);
    offsets.resize(width + 2 * lag, 0);

    let vector = |words: &[u64; MOST_WORDS], v: usize| simd.load(&words[v * W::LANES..]);
    let mut registers = Registers::<W, V> {
        down: [[simd.splat(0); 2]; V],
        across: [[simd.splat(0); 2]; V],
        later: [simd.splat(0); 2],
        unused: [simd.splat(0); V],
    };
    for v in 0..V {
        registers.down[v] = [vector(&stripe.down[0], v), vector(&stripe.down[1], v)];
        registers.unused[v] = vector(&stripe.unused, v);
    }
    let none = [simd.splat(0); V];
    let matches = &mut Matches { masks: matches.masks(), twos: [none; 8], fours: [none; 16] };
    let offsets = offsets.as_slice();
    let mut time = 0;
    while time < width + lag {
        if time == lag {
            while time < width {
                // SAFETY: `lag <= time < width`, `top` has `width` steps, and `offsets` has more
                // than `width + lag`.
                let (window, top) = unsafe {
                    (
                        offsets.get_unchecked(time..=time + lag),
                        top.get_unchecked_mut(time - lag..=time),
                    )
                };
                top[0] = tick::<W, C, V, RAGGED, PAIRS>(
                    simd,
                    &mut registers,
                    matches,
                    (time, window),
                    top[lag],
                );
                keep(&registers.down);
                time += 1;
            }
            if lag == 0 {
                break;
            }
        }
        // On the ramps, words before the first column or past the last keep their state.
        let before = registers.down;
        let above = top.get(time).copied().unwrap_or(0);
        let window = &offsets[time..=time + lag];
        let below =
            tick::<W, C, V, RAGGED, PAIRS>(simd, &mut registers, matches, (time, window), above);
        keep(&registers.down);
        if time >= lag {
            top[time - lag] = below;
        }
        for (v, (down, before)) in registers.down.iter_mut().zip(before).enumerate() {
            let column = simd.add(vector(&stripe.first_column, v), simd.splat(time as u64));
            let past_end = simd.add(column, simd.splat((width as u64).wrapping_neg()));
            let inside = simd.top_bit(simd.without(past_end, column));
            let outside = simd.add(inside, simd.splat(u64::MAX));
            for plane in 0..C::PLANES {
                down[plane] =
                    simd.or(simd.and(before[plane], outside), simd.without(down[plane], outside));
            }
        }
        time += 1;
    }
    for v in 0..V {
        for plane in 0..C::PLANES {
            simd.store(registers.down[v][plane], &mut stripe.down[plane][v * W::LANES..]);
        }
    }
}

/// Advances every word by a column, and returns the step below the last word.
#[inline(always)]
fn tick<W: Words, C: BitCell, const V: usize, const RAGGED: bool, const PAIRS: bool>(
    simd: W,
    registers: &mut Registers<W, V>,
    matches: &mut Matches<'_, W, V>,
    (time, window): (usize, &[u32]),
    above: u8,
) -> u8 {
    let mut across = registers.across;
    for (plane, bits) in ACROSS_BITS.iter().enumerate().take(C::PLANES) {
        across[0][plane] = simd.shift_in(across[0][plane], bits[usize::from(above & 3)]);
    }
    for v in (0..V).rev() {
        let matches = matches.at::<PAIRS>(simd, time, v, window);
        let below = C::advance(simd, matches, &mut registers.down[v], across[v]);
        for (plane, &below) in below.iter().enumerate().take(C::PLANES) {
            let last_row = if RAGGED { simd.shift_left(below, registers.unused[v]) } else { below };
            registers.across[(v + 1) % V][plane] = simd.top_bit(last_row);
        }
    }
    let [some, two] = registers.across[0];
    if V == 1 {
        registers.across[0] = std::mem::replace(&mut registers.later, [some, two]);
    }
    simd.last_byte(if C::PLANES == 2 { simd.add(some, two) } else { some })
}
