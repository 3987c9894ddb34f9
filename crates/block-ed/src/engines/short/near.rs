//! The Levenshtein distance of near copies, by furthest-reaching diagonals from both ends at once.

use crate::kernel::simd::Isa;
use crate::kernel::slide_points;
use crate::problem::{shared_byte_prefix, shared_byte_suffix};

/// It gives up past this distance, or this much work in rough nanoseconds.
const MOST_EDITS: usize = 3000;
const MOST_WORK: usize = 10_000_000;

/// Its pace counts once it has had this share of the other method's price.
const PATIENCE: usize = 24;

/// Rough nanoseconds for a level, and for every four diagonals in it.
const PER_LEVEL: usize = 12;
const PER_FOUR: usize = 5;

const UNREACHED: i32 = i32::MIN / 2;

pub(super) enum Nearness {
    /// The distance, or any that is past the maximum if that is.
    Known(u64),
    /// A guess at the distance, from the pace so far.
    About(usize),
}

/// For each end, the furthest row of each diagonal from the left, with two unreached ones at each side.
#[derive(Default)]
pub(super) struct Near {
    fronts: [Vec<i32>; 2],
    spare: Vec<i32>,
    isa: Isa,
}

impl Near {
    /// `a` is no longer than `b`, and they differ at both ends. `price` is what a distance would cost otherwise.
    pub(super) fn distance(
        &mut self,
        a: &[u8],
        b: &[u8],
        max: u64,
        price: impl Fn(usize) -> usize,
    ) -> Nearness {
        self.isa.enter(
            #[inline(always)]
            || self.search(a, b, max, price),
        )
    }

    #[inline(always)]
    fn search(&mut self, a: &[u8], b: &[u8], max: u64, price: impl Fn(usize) -> usize) -> Nearness {
        let (skew, mut work) = (b.len() - a.len(), 0);
        let own_price = |edits: usize| edits.saturating_mul(edits / 8 * PER_FOUR + PER_LEVEL);
        if skew as u64 > max || a.is_empty() {
            return Nearness::Known(skew as u64);
        } else if skew > MOST_EDITS
            || b.len() > i32::MAX as usize / 2
            || own_price(skew) > price(skew)
        {
            return Nearness::About(skew);
        }
        for front in &mut self.fronts {
            front.clear();
            front.extend([UNREACHED, UNREACHED, 0, UNREACHED, UNREACHED]);
        }
        let mut furthest = [0; 2];
        for edits in 1_usize.. {
            if edits as u64 > max {
                return Nearness::Known(edits as u64);
            }
            let (end, passed) = (edits % 2, furthest[0] + furthest[1] + 1);
            let guess =
                (edits.saturating_mul(a.len()) / passed).clamp(skew.max(edits), b.len().max(edits));
            let (needed, other) = (guess.min(max as usize), price(guess.min(max as usize)));
            let is_behind = PATIENCE * work > other.min(MOST_WORK / 8)
                && (needed > MOST_EDITS || own_price(needed) > other + own_price(edits));
            if is_behind || edits > MOST_EDITS.min(a.len()) || work > MOST_WORK.min(2 * other) {
                return Nearness::About(guess);
            }
            let (row, slid) =
                if end == 0 { self.step::<false>(a, b) } else { self.step::<true>(a, b) };
            (furthest[end], work) = (row, work + PER_LEVEL + PER_FOUR * edits / 4 + slid / 16);
            if furthest[0] + furthest[1] >= a.len() && self.have_met(a.len(), skew) {
                return Nearness::Known(edits as u64);
            }
        }
        unreachable!("the edits are bounded")
    }

    /// Allows one more edit from an end. Returns the furthest row, and the letters passed in long slides.
    #[inline(always)]
    fn step<const IS_BACKWARDS: bool>(&mut self, a: &[u8], b: &[u8]) -> (usize, usize) {
        let (front, next) = (&mut self.fronts[usize::from(IS_BACKWARDS)], &mut self.spare);
        let (level, mut slid) = (front.len() / 2 - 1, 0);
        next.resize(front.len() + 2, UNREACHED);
        let (sources, count) = (front.iter().zip(&front[1..]).zip(&front[2..]), front.len() - 2);
        next[..2].fill(UNREACHED);
        next[count + 2..].fill(UNREACHED);
        let rows = &mut next[2..count + 2];
        for (row, ((&left, &same), &right)) in rows.iter_mut().zip(sources) {
            *row = left.max(same.max(right) + 1);
        }
        slide_points::<_, 1, IS_BACKWARDS>([a, b], -(level as i32), rows, |index, row| {
            let (row, common) =
                slide_far::<IS_BACKWARDS>(a, b, index as isize - level as isize, row);
            slid += common;
            row
        });
        let furthest = rows.iter().fold(0, |most, &row| most.max(row));
        std::mem::swap(front, next);
        (furthest as usize, slid)
    }

    #[inline(always)]
    fn have_met(&self, rows: usize, skew: usize) -> bool {
        // Two places are one diagonal if they add up to this.
        let [forwards, backwards] = &self.fronts;
        let sum = skew + forwards.len() / 2 + backwards.len() / 2;
        let facing = forwards
            .iter()
            .skip(sum + 1 - backwards.len().min(sum + 1))
            .zip(backwards[..backwards.len().min(sum + 1)].iter().rev());
        facing.fold(false, |met, (&one, &other)| met | (one + other >= rows as i32))
    }
}

/// Brings a point back into the grid and slides it. Returns its row, and how far it slid.
#[cold]
#[inline(never)]
fn slide_far<const IS_BACKWARDS: bool>(
    a: &[u8],
    b: &[u8],
    diagonal: isize,
    row: i32,
) -> (i32, usize) {
    let i = (row as usize).min(a.len()).min(b.len().wrapping_add_signed(-diagonal));
    let j = i.wrapping_add_signed(diagonal);
    let common = if IS_BACKWARDS {
        shared_byte_suffix(&a[..a.len() - i], &b[..b.len() - j])
    } else {
        shared_byte_prefix(&a[i..], &b[j..])
    };
    ((i + common) as i32, common)
}
