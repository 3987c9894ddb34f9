//! A walk that goes up at the starts of seaweeds and down at the 1s of a boundary, a word at a time.

/// The first position at which a walk is at its lowest. `heights` is a buffer.
#[inline(always)]
pub(super) fn lowest(walk: &[Stride], heights: &mut Vec<[i32; 2]>) -> usize {
    let (mut height, mut least) = (0, 0);
    heights.resize(walk.len().max(heights.len()), [0; 2]);
    for (heights, stride) in heights.iter_mut().zip(walk) {
        *heights = [height, height - stride.downs.count_ones() as i32];
        height = heights[1] + stride.ups.count_ones() as i32;
        least = least.min(height);
    }
    // Only strides that could reach the lowest of those heights are looked into.
    let (mut best, mut least) = (0, least + 1);
    for (at, &[height, floor]) in heights[..walk.len()].iter().enumerate() {
        if floor < least {
            let reached = height - walk[at].depth() as i32;
            (least, best) = (least, best).min((reached, at));
        }
    }
    64 * best + 64 - walk[best].unmatched().leading_zeros() as usize
}

/// 64 steps of a walk. None goes both ways.
#[derive(Clone, Copy, Debug)]
pub(super) struct Stride {
    ups: u64,
    downs: u64,
}

/// For four steps up and four down, how far they go down at most, and how far up from there.
static NIBBLES: [[u8; 2]; 256] = {
    let (mut all, mut at) = ([[0; 2]; 256], 0);
    while at < 256 {
        let (mut bit, [depth, rise]) = (0, &mut all[at]);
        while bit < 4 {
            *rise += (at >> bit & 1) as u8;
            if at >> (bit + 4) & 1 == 1 {
                if *rise > 0 { *rise -= 1 } else { *depth += 1 }
            }
            bit += 1;
        }
        at += 1;
    }
    all
};

impl Stride {
    #[inline(always)]
    pub(super) fn new(starts: u64, ones: u64) -> Self {
        Self { ups: starts & !ones, downs: ones & !starts }
    }

    #[inline(always)]
    pub(super) fn keep(&mut self, steps: u64) {
        (self.ups, self.downs) = (self.ups & steps, self.downs & steps);
    }

    /// How far it gets below its start.
    #[inline(always)]
    fn depth(self) -> u32 {
        const LOW: u64 = 0x0f0f_0f0f_0f0f_0f0f;
        let even = self.ups & LOW | (self.downs & LOW) << 4;
        let odd = self.ups >> 4 & LOW | self.downs & !LOW;
        let nibbles = even.to_le_bytes().into_iter().zip(odd.to_le_bytes());
        let before = |later: u32, nibble: u8| {
            let [depth, rise] = NIBBLES[usize::from(nibble)].map(u32::from);
            depth + later.saturating_sub(rise)
        };
        nibbles.rfold(0, |later, (even, odd)| before(before(later, odd), even))
    }

    /// The steps down that reach a new low.
    #[inline(always)]
    fn unmatched(self) -> u64 {
        let Self { mut ups, mut downs } = self;
        // A carry takes the first step up before each step down to that. The others wait a round.
        while ups != 0 && downs > ups & ups.wrapping_neg() {
            let sum = (!downs).wrapping_add(ups);
            (ups, downs) = (ups & sum, downs & !sum);
        }
        downs
    }

    /// Its 1s that are left once those `waiting` before it, and its own seaweeds, have taken theirs.
    #[inline(always)]
    pub(super) fn serve(self, waiting: &mut u32) -> u64 {
        let downs = self.downs.count_ones();
        let mut left = if *waiting >= downs { 0 } else { self.unmatched() };
        for _ in 0..left.count_ones().min(*waiting) {
            left &= left - 1;
        }
        *waiting = *waiting + self.ups.count_ones() + left.count_ones() - downs;
        left
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn words_give_what_single_steps_do() {
        let rng = &mut fastrand::Rng::with_seed(1);
        for _ in 0..2000 {
            let mut word = || match rng.u8(..5) {
                0 => rng.u64(..) & rng.u64(..) & rng.u64(..),
                1 => u64::MAX << rng.u32(..64),
                2 => u64::MAX >> rng.u32(..64),
                _ => rng.u64(..),
            };
            let walk = [(); 5].map(|()| Stride::new(word(), word()));
            let (mut height, mut least, mut point, mut waiting) = (0, 0, 0, 0);
            for (at, stride) in walk.iter().enumerate() {
                let mut new_lows = 0;
                for bit in 0..64 {
                    height += (stride.ups >> bit & 1) as i32 - (stride.downs >> bit & 1) as i32;
                    if height < least {
                        (least, point, new_lows) = (height, 64 * at + bit + 1, new_lows | 1 << bit);
                    }
                }
                assert_eq!(stride.serve(&mut waiting), new_lows);
                assert_eq!(waiting as i32, height - least);
            }
            assert_eq!(lowest(&walk, &mut Vec::new()), point);
        }
    }
}
