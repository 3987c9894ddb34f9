//! Tiskin's steady ant: the sticky product in O(n log n).
//!
//! The seaweeds are split by their position between the two factors into a low and a high half,
//! and each half is multiplied by itself. Seen as points (start, end), the low half's are right
//! towards the corner (0, 0), and the high half's towards (n, n). An ant walks the border between
//! the two regions, and replaces the points on the wrong side with points on the border.

use super::network;
use crate::isa::Isa;

/// Marks a point of the low half. It also flips the sign of a difference of positions.
const LOW: u32 = 1 << 31;

/// The halves of a shorter product are done before a thread has woken.
const WORTH_A_THREAD: usize = 1 << 13;

/// The scratch arena of products.
#[derive(Debug, Default)]
pub(crate) struct Multiplier {
    pub(crate) simd: Isa,
    /// Whether the halves of a long product may run side by side.
    pub(crate) takes_threads: bool,
    arena: Vec<u32>,
}

impl Multiplier {
    /// `first` takes starts to middles, and `second_inverse` ends to middles. Leaves the product in
    /// `first`, and scraps in `second_inverse`.
    pub(crate) fn multiply(&mut self, first: &mut [u32], second_inverse: &mut [u32]) {
        let len = first.len();
        let is_shared = self.takes_threads && len >= WORTH_A_THREAD;
        let needed = room_for(len) + if is_shared { room_for(low_half(len)) } else { 0 };
        if self.arena.len() < needed {
            self.arena = vec![0; needed];
        }
        multiply(self.simd, first, second_inverse, &mut self.arena[..needed], is_shared);
    }
}

/// The arena that a product takes on one thread.
fn room_for(len: usize) -> usize {
    if len > network::LONGEST { 4 * len + room_for(low_half(len)) } else { 0 }
}

/// At least half, in whole networks.
fn low_half(len: usize) -> usize {
    len.div_ceil(2).next_multiple_of(network::LONGEST)
}

fn multiply(simd: Isa, first: &mut [u32], second: &mut [u32], arena: &mut [u32], is_shared: bool) {
    let len = first.len();
    if len <= network::LONGEST {
        return simd.enter(
            #[inline(always)]
            || network::multiply(first, second),
        );
    }
    let half = low_half(len);
    let (firsts, arena) = arena.split_at_mut(len);
    let (seconds, arena) = arena.split_at_mut(len);
    let (starts, arena) = arena.split_at_mut(len);
    let (ends, arena) = arena.split_at_mut(len);
    simd.enter(
        #[inline(always)]
        || {
            split(first, half, firsts, starts);
            split(second, half, seconds, ends);
        },
    );
    let solve = |ranks: &mut [u32], seconds: &mut [u32], ends: &[u32], arena: &mut [u32]| {
        multiply(simd, ranks, seconds, arena, false);
        ranks.iter_mut().for_each(|rank| *rank = ends[*rank as usize]);
    };
    let ((low_firsts, high_firsts), (low_seconds, high_seconds)) =
        (firsts.split_at_mut(half), seconds.split_at_mut(half));
    if is_shared {
        let (own, other) = arena.split_at_mut(arena.len() / 2);
        rayon::join(
            || solve(low_firsts, low_seconds, &ends[..half], own),
            || solve(high_firsts, high_seconds, &ends[half..], other),
        );
    } else {
        solve(low_firsts, low_seconds, &ends[..half], arena);
        solve(high_firsts, high_seconds, &ends[half..], arena);
    }
    for (part, flag) in [(0..half, LOW), (half..len, 0)] {
        for_each_pair(&starts[part.clone()], &firsts[part], |start, end| {
            first[start as usize] = end | flag;
            second[end as usize] = start | flag;
        });
    }
    simd.enter(
        #[inline(always)]
        || walk(first, second, firsts),
    );
}

/// Loads several pairs before it visits any. Where stores are not bypassed speculatively, a load
/// waits for the address of every store before it.
#[inline(always)]
fn for_each_pair(xs: &[u32], ys: &[u32], mut visit: impl FnMut(u32, u32)) {
    let ((xs, last_xs), (ys, last_ys)) = (xs.as_chunks::<4>(), ys.as_chunks::<4>());
    for (&xs, &ys) in xs.iter().zip(ys) {
        xs.into_iter().zip(ys).for_each(|(x, y)| visit(x, y));
    }
    last_xs.iter().zip(last_ys).for_each(|(&x, &y)| visit(x, y));
}

/// Writes the low half and then the high half, each in order and renumbered, and where each seaweed
/// came from.
#[inline(always)]
fn split(middles: &[u32], half: usize, halves: &mut [u32], origins: &mut [u32]) {
    let mut next = [0, half];
    for (batch, middles) in middles.chunks(64).enumerate() {
        let mut high = 0_u64;
        for (at, &middle) in middles.iter().enumerate() {
            high |= u64::from(middle >= half as u32) << at;
        }
        let low = !high & (u64::MAX >> (64 - middles.len()));
        for ((mut members, base), next) in
            [(low, 0), (high, half as u32)].into_iter().zip(&mut next)
        {
            let places = *next..*next + members.count_ones() as usize;
            *next = places.end;
            for (middle, origin) in halves[places.clone()].iter_mut().zip(&mut origins[places]) {
                let at = members.trailing_zeros() as usize;
                (*middle, *origin) = (middles[at] - base, (batch * 64 + at) as u32);
                members &= members - 1;
            }
        }
    }
}

/// Mends the points `by_start`, given also `by_end`.
#[inline(always)]
fn walk(by_start: &mut [u32], by_end: &[u32], mended: &mut [u32]) {
    let len = by_start.len();
    let (by_end, mended) = (&by_end[..len], &mut mended[..len]);
    let (mut start, mut end) = (len.wrapping_sub(1), 0);
    while start < len && end < len {
        // Is the next point in each direction on the wrong side of the ant? If just one is, the ant
        // steps the other way. If both are, it puts a point here and steps past both.
        let point = by_start[start];
        let wrong_up = point.wrapping_sub(end as u32) >> 31;
        let wrong_right = by_end[end].wrapping_sub(start as u32 + 1) >> 31;
        mended[start] = std::hint::select_unpredictable(wrong_up == 1, end as u32, point);
        start = (start + (wrong_up & !wrong_right) as usize).wrapping_sub(1);
        end = end + 1 - (wrong_right & !wrong_up) as usize;
    }
    let (unvisited, visited) = by_start.split_at_mut(start.wrapping_add(1));
    for (point, &new) in visited.iter_mut().zip(&mended[unvisited.len()..]) {
        *point = new & !LOW;
    }
    unvisited.iter_mut().for_each(|point| *point &= !LOW);
}
