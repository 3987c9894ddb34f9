//! The Levenshtein distance of near copies, by furthest-reaching diagonals from both ends at once.
//! Where those would be many, it tries a [`Vanguard`].

use dist_tables::isa::Isa;

use super::level;
use super::level::{UNREACHED, advance};
use super::vanguard::Vanguard;

/// It gives up past this distance, or this much work in rough nanoseconds. A vanguard may go on to the second
/// distance.
const MOST_EDITS: [usize; 2] = [3000, 15_000];
const MOST_WORK: usize = 10_000_000;

/// After each so many edits it asks whether a vanguard would be faster. That may take so many times its price.
const EDITS_APART: usize = 32;
const OVERRUN: usize = 8;

/// Its pace counts once it has had this share of the other method's price.
const PATIENCE: usize = 24;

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
    vanguard: Vanguard,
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
        if skew as u64 > max || a.is_empty() {
            return Nearness::Known(skew as u64);
        } else if skew > MOST_EDITS[0]
            || b.len() > i32::MAX as usize / 2
            || own_price(skew) > price(skew)
        {
            return Nearness::About(skew);
        }
        for front in &mut self.fronts {
            front.clear();
            front.extend([UNREACHED, UNREACHED, 0, UNREACHED, UNREACHED]);
        }
        let (mut furthest, mut has_tried) = ([0; 2], false);
        for edits in 1_usize.. {
            if edits as u64 > max {
                return Nearness::Known(edits as u64);
            }
            let (end, passed) = (edits % 2, furthest[0] + furthest[1] + 1);
            let guess =
                (edits.saturating_mul(a.len()) / passed).clamp(skew.max(edits), b.len().max(edits));
            let (needed, other) = (guess.min(max as usize), price(guess.min(max as usize)));
            if edits.is_multiple_of(EDITS_APART) && !has_tried && needed <= MOST_EDITS[1] {
                let most = MOST_EDITS[1].min(a.len()).min(max as usize);
                let rival = other.min(own_price(needed) - own_price(edits));
                let limit = vanguard_limit(a.len() / guess * needed, skew, needed, rival);
                has_tried = limit.is_some();
                if let Some(edits) =
                    limit.and_then(|limit| self.vanguard.distance([a, b], most, limit))
                    && (edits <= most || most as u64 == max)
                {
                    return Nearness::Known(edits as u64);
                }
            }
            let is_behind = PATIENCE * work > other.min(MOST_WORK / 8)
                && (needed > MOST_EDITS[0]
                    || own_price(at_least(needed, edits)) > other + own_price(edits));
            if is_behind || edits > MOST_EDITS[0].min(a.len()) || work > MOST_WORK.min(2 * other) {
                return Nearness::About(guess);
            }
            let (row, more) =
                if end == 0 { self.step::<false>(a, b) } else { self.step::<true>(a, b) };
            (furthest[end], work) = (row, work + more);
            if furthest[0] + furthest[1] >= a.len() && self.have_met(a.len(), skew) {
                return Nearness::Known(edits as u64);
            }
        }
        unreachable!("the edits are bounded")
    }

    /// Allows one more edit from an end. Returns the furthest row, and the work.
    #[inline(always)]
    fn step<const IS_BACKWARDS: bool>(&mut self, a: &[u8], b: &[u8]) -> (usize, usize) {
        let (front, next) = (&mut self.fronts[usize::from(IS_BACKWARDS)], &mut self.spare);
        let (level, count) = (front.len() / 2 - 1, front.len() - 2);
        next.resize(front.len() + 2, UNREACHED);
        next[..2].fill(UNREACHED);
        next[count + 2..].fill(UNREACHED);
        let (furthest, work) =
            advance::<IS_BACKWARDS>([a, b], -(level as i32), front, &mut next[2..count + 2]);
        std::mem::swap(front, next);
        (furthest as usize, work)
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

/// A guess from the pace of so many edits, less its standard error.
fn at_least(guess: usize, edits: usize) -> usize {
    guess - guess / edits.isqrt().max(2)
}

/// The price of so many edits from both ends.
fn own_price(edits: usize) -> usize {
    level::price(edits, edits.saturating_mul(edits) / 2)
}

/// The work that a vanguard may take, if it promises to be well under the price of its `rival`.
fn vanguard_limit(rows: usize, skew: usize, edits: usize, rival: usize) -> Option<usize> {
    let price = Vanguard::price(rows, skew, edits)?;
    (price < MOST_WORK && 3 * price < 2 * rival)
        .then(|| (OVERRUN * price).min(2 * rival).min(MOST_WORK))
}
