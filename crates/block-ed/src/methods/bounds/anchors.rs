//! A path from an exact alignment of phrases. With phrases of n letters that has 1/n² of the cells.
//!
//! Phrases are cut at places that depend on the letters nearby, so that copies are soon cut alike.

use std::ops::Range;

use block_ed_kernels::{Step, shared_prefix, shared_suffix};
use dist_tables::Letter;
use dist_tables::isa::Isa;

use super::beam::beam;
use super::follow::follow;
use super::route::{Route, after};
use crate::budget::{Budget, Held, map_in_parallel, side_by_side};
use crate::methods::band::{Backend, Ending, Gain, GainBand, Sweep};
use crate::methods::expanded::{Context, Plain};
use crate::script::Edit;
use crate::terms::{Both, Error};

/// The length of the first phrases, and of the shortest. Shorter ones match by chance.
const FIRST_LEN: usize = 32;
const LEAST_LEN: usize = 16;

/// Phrases are made longer until aligning them takes at most this many cells for each letter.
const CELLS_PER_LETTER: f64 = 1500.0;

/// A block is solved exactly if that takes at most these rough nanoseconds for each of its letters.
const EXACT_NS_PER_LETTER: f64 = 5.0;

/// A block is followed if it has more than so many rows, and so many more for each gap that it needs.
const LEAST_FOLLOWED: usize = 256;
const FOLLOWED_PER_GAP: usize = 16;

/// Phrases that leave this share of both strings in one block have as good as not matched.
const NO_HEADWAY: f64 = 0.995;

/// Two blocks are joined if they shift the path opposite ways by at least so many letters, within [`SHIFTS_APART`] rows.
const LEAST_SHIFT: isize = 8;
const SHIFTS_APART: usize = 1300;

/// A good path, unless no phrases match.
pub(crate) fn through_anchors<S: Step>(
    context: &Context<'_, S>,
    strings: [&[Letter]; 2],
) -> Result<Option<Route>, Error> {
    let mut route = Route::new(context.budget);
    let has_matched = context.with_unit_costs(NAMES, |of_phrases| {
        Anchoring { context, of_phrases }.by_phrases(strings, usize::MAX, &mut route)
    })?;
    Ok(has_matched.then_some(route))
}

struct Anchoring<'g, 'a, 'p, S> {
    context: &'g Context<'a, S>,
    of_phrases: &'g Context<'p, u8>,
}

/// A block to fill in, and how many equal letters follow it.
struct Between {
    block: [Range<usize>; 2],
    equal: usize,
}

impl Between {
    fn shift(&self) -> isize {
        self.block[1].len() as isize - self.block[0].len() as isize
    }

    fn is_most_of(&self, strings: [&[Letter]; 2]) -> bool {
        (0..2).all(|axis| self.block[axis].len() as f64 >= NO_HEADWAY * strings[axis].len() as f64)
    }

    /// Appends itself. If it undoes the shift of one shortly before, the phrases between have most likely
    /// matched the wrong copies of a repeat, and all that becomes one block. On DNA with tandem repeats and long gaps,
    /// this halves what the path loses.
    fn join(mut self, gaps: &mut Vec<Self>) {
        let is_near = |earlier: &&Self| self.block[0].end - earlier.block[0].start <= SHIFTS_APART;
        let undoes = |earlier: &Self| {
            earlier.shift().min(self.shift()) <= -LEAST_SHIFT
                && earlier.shift().max(self.shift()) >= LEAST_SHIFT
        };
        let near = gaps
            .iter()
            .rev()
            .take_while(|earlier| self.shift().abs() >= LEAST_SHIFT && is_near(earlier));
        if let Some((back, earlier)) =
            near.enumerate().filter(|(_, earlier)| undoes(earlier)).last()
        {
            self.block = [0, 1].both(|axis| earlier.block[axis].start..self.block[axis].end);
            gaps.truncate(gaps.len() - back - 1);
        }
        gaps.push(self);
    }
}

impl<S: Step> Anchoring<'_, '_, '_, S> {
    /// Appends a path through a block in which phrases of `tried` letters did not match.
    fn fill_in(
        &self,
        [a, b]: [&[Letter]; 2],
        tried: usize,
        route: &mut Route,
    ) -> Result<(), Error> {
        let prefix = shared_prefix(a, b);
        let (a, b) = (&a[prefix..], &b[prefix..]);
        let suffix = shared_suffix(a, b);
        let inner @ [a, b] = [a, b].both(|letters| &letters[..letters.len() - suffix]);
        route.push(Edit::Match, prefix)?;
        let cells = a.len() as f64 * b.len() as f64;
        if a.is_empty() || b.is_empty() {
            route.extend([(Edit::Delete, a.len()), (Edit::Insert, b.len())].into_iter())?;
        } else if a.len() > LEAST_FOLLOWED + FOLLOWED_PER_GAP * a.len().abs_diff(b.len())
            && let Some(followed) = follow(inner, self.context.budget)?
        {
            route.extend(followed.runs())?;
        } else if self.context.kernels.speed().per_cell * cells
            <= EXACT_NS_PER_LETTER * (a.len() + b.len()) as f64
        {
            trace(self.context, inner, route)?;
        } else if !self.by_phrases(inner, tried, route)? {
            route.extend(beam(self.context, inner)?.runs())?;
        }
        route.push(Edit::Match, suffix)
    }

    /// Appends a path by phrases that are shorter than those `tried`, and returns whether any
    /// matched. If none did, it appends nothing.
    fn by_phrases(
        &self,
        strings: [&[Letter]; 2],
        tried: usize,
        route: &mut Route,
    ) -> Result<bool, Error> {
        let mut len = if tried == usize::MAX { FIRST_LEN } else { (tried / 4).max(LEAST_LEN) };
        // No band is narrower than the difference of the lengths.
        while (strings[0].len().abs_diff(strings[1].len()) / len) as f64
            > CELLS_PER_LETTER * len as f64
        {
            len *= 2;
        }
        while len < tried {
            match self.gaps(strings, len)? {
                None => len *= 2,
                Some(gaps) if gaps.iter().any(|gap| gap.is_most_of(strings)) => {
                    return if len <= FIRST_LEN {
                        self.by_phrases(strings, len, route)
                    } else {
                        Ok(false)
                    };
                }
                Some(gaps) => {
                    in_turn(
                        &gaps,
                        self.context.budget,
                        route,
                        |Between { block, equal }, route| {
                            self.fill_in(
                                [0, 1].both(|axis| &strings[axis][block[axis].clone()]),
                                len,
                                route,
                            )?;
                            route.push(Edit::Match, *equal)
                        },
                    )?;
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }

    /// The blocks between the phrases that a best alignment of them matches, if that is cheap to find.
    fn gaps(&self, [a, b]: [&[Letter]; 2], len: usize) -> Result<Option<Vec<Between>>, Error> {
        let cut =
            |letters| Phrases::new(letters, len, self.context.kernels.isa, self.context.budget);
        let (of_a, of_b) = side_by_side(|| cut(a), || cut(b));
        let phrases = [of_a?, of_b?];
        let names = phrases.each_ref().both(|phrases| &phrases.names[..]);
        let Some(coarse) = best_within(self.of_phrases, names, CELLS_PER_LETTER * len as f64)?
        else {
            return Ok(None);
        };
        let (mut gaps, mut at, mut done) = (Vec::new(), [0; 2], [0; 2]);
        for run in coarse.runs() {
            let [start, end] =
                [at, after(at, run)].both(|at| [0, 1].both(|axis| phrases[axis].cuts[at[axis]]));
            at = after(at, run);
            if run.0 == Edit::Match {
                // Names collide, so only the letters can say.
                let equal = shared_prefix(&a[start[0]..end[0]], &b[start[1]..end[1]]);
                if equal >= len / 2 {
                    Between { block: [0, 1].both(|axis| done[axis]..start[axis]), equal }
                        .join(&mut gaps);
                    done = start.both(|start| start + equal);
                }
            }
        }
        gaps.push(Between { block: [done[0]..a.len(), done[1]..b.len()], equal: 0 });
        Ok(Some(gaps))
    }
}

/// The first band that is tried has this slack, in columns.
const FIRST_SLACK: Gain = 128;

/// The next has this much more than the rows so far suggest, within these multiples of the last.
const MARGIN: f64 = 1.2;
const GROWTH: [f64; 2] = [2.0, 8.0];

/// The shares of the parts that each thread gets, which evens out their costs.
const SHARES_PER_THREAD: usize = 16;

/// Appends a best path, from a traceback through the whole block.
pub(super) fn trace<S: Step>(
    context: &Context<'_, S>,
    strings: [&[Letter]; 2],
    route: &mut Route,
) -> Result<(), Error> {
    context.with_tracer(|tracer| {
        tracer.trace_grid(strings)?;
        route.extend(tracer.trail.drain().map(|(edit, count)| (edit, count as usize)))
    })
}

/// Appends a best path if it reaches the floor. If not, returns the share of the rows that it took to
/// see that. Neither string is empty.
pub(super) fn sweep<S: Step>(
    backend: &mut Plain<'_, '_, S>,
    floor: Gain,
    route: &mut Route,
) -> Result<Option<f64>, Error> {
    let mut sweep = Sweep::new(backend, floor)?.two_ended();
    match sweep.finish(backend)? {
        Ending::Missed => Ok(Some(sweep.losses_passed(backend))),
        Ending::Found(meeting) => {
            route.follow(&meeting.trace(backend, sweep.fronts())?).map(|()| None)
        }
    }
}

/// A best path, from ever wider bands, unless it seems to need more than `widest` columns.
pub(super) fn best_within<S: Step>(
    context: &Context<'_, S>,
    strings: [&[Letter]; 2],
    widest: f64,
) -> Result<Option<Route>, Error> {
    let backend = &mut Plain::new(context, strings);
    let (end, mut route) = (backend.end(), Route::new(context.budget));
    let ceiling = end[0].ceiling.min(end[1].ceiling);
    let least = FIRST_SLACK * Gain::from(context.exact.gains.largest());
    let mut slack = least.max(GainBand::new(end, ceiling).width() / 8);
    while GainBand::new(end, ceiling - slack).columns(end) <= widest {
        let Some(share) = sweep(backend, (ceiling - slack).max(0), &mut route)? else {
            return Ok(Some(route));
        };
        slack = (slack as f64 * (MARGIN / share).clamp(GROWTH[0], GROWTH[1])) as Gain;
    }
    Ok(None)
}

/// Appends what `solve` appends for each of `parts` in turn, but on all threads.
pub(super) fn in_turn<P: Sync>(
    parts: &[P],
    budget: &Budget,
    route: &mut Route,
    solve: impl Fn(&P, &mut Route) -> Result<(), Error> + Sync,
) -> Result<(), Error> {
    let threads = rayon::current_num_threads();
    if threads == 1 {
        return parts.iter().try_for_each(|part| solve(part, route));
    }
    let share = parts.len().div_ceil(SHARES_PER_THREAD * threads).max(1);
    let solve_all = |parts: &[P]| {
        let mut own = Route::new(budget);
        parts.iter().try_for_each(|part| solve(part, &mut own)).map(|()| own)
    };
    let routes = map_in_parallel(&Vec::from_iter(parts.chunks(share)), |parts| solve_all(parts))?;
    routes.into_iter().try_for_each(|own| route.extend(own.runs()))
}

/// Phrases are hashed into an alphabet of this size. Two that collide only mislead a little.
pub(super) const NAMES: usize = 1 << 16;

/// The letters in the hash of a place. A power of two.
const CONTEXT: usize = 8;

/// Places are hashed about this many at a time, to stay in the cache.
const BATCH: usize = 1 << 11;

const MULTIPLIER: u32 = 0x9e37_79b1;

pub(super) struct Phrases {
    pub(super) names: Vec<Letter>,
    /// Where each starts, and where the last ends.
    pub(super) cuts: Vec<usize>,
    _held: Held,
}

impl Phrases {
    /// Phrases of half to twice `len` letters. That is a power of two, at least twice the context.
    pub(super) fn new(
        letters: &[Letter],
        len: usize,
        isa: Isa,
        budget: &Budget,
    ) -> Result<Self, Error> {
        let most = 2 * letters.len() / len + 2;
        let _held = budget
            .hold("finding anchors", (most * (size_of::<Letter>() + size_of::<usize>())) as u128)?;
        let mut phrases =
            Self { names: Vec::with_capacity(most), cuts: Vec::with_capacity(most), _held };
        let (mut start, mut hashes) = (0, [Vec::new(), Vec::new()]);
        while letters.len() - start >= 2 * len + CONTEXT {
            let batch = &letters[start..letters.len().min(start + BATCH + 8 * len)];
            start += isa.enter(
                #[inline(always)]
                || phrases.cut(batch, start, len, &mut hashes),
            );
            budget.advance(0)?;
        }
        phrases.names.push(Letter(0));
        phrases.cuts.extend([start, letters.len()]);
        Ok(phrases)
    }

    /// Cuts `batch`, which lies at `origin`, as far as it can see. Returns how far that is.
    #[inline(always)]
    fn cut(
        &mut self,
        batch: &[Letter],
        origin: usize,
        len: usize,
        [hashes, scratch]: &mut [Vec<u32>; 2],
    ) -> usize {
        hashes.resize(batch.len(), 0);
        hashes.iter_mut().zip(batch).for_each(|(hash, letter)| *hash = letter.0.wrapping_add(1));
        for level in 0..CONTEXT.ilog2() {
            scratch.resize(hashes.len() - (1 << level), 0);
            for ((both, first), second) in
                scratch.iter_mut().zip(&*hashes).zip(&hashes[1 << level..])
            {
                *both = (first.wrapping_mul(MULTIPLIER).rotate_left(13) ^ second)
                    .wrapping_mul(MULTIPLIER);
            }
            std::mem::swap(hashes, scratch);
        }
        // The low bits make way for the place, so that one minimum finds both.
        let (mut start, low) = (0, 2 * len as u32 - 1);
        while let Some(ahead) = hashes.get(start..start + 2 * len) {
            let mut least = u32::MAX;
            for (at, hash) in ahead[len / 2..].iter().enumerate() {
                least = least.min(hash & !low | at as u32);
            }
            let own = len / 2 + (least & low) as usize;
            let name =
                ahead[..=own - CONTEXT].iter().fold(0_u32, |sum, &hash| sum.wrapping_add(hash));
            self.names.push(Letter(name >> (32 - NAMES.ilog2())));
            self.cuts.push(origin + start);
            start += own;
        }
        start
    }
}
