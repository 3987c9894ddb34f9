//! Near copies, straight from their bytes. A distance at unit costs comes from both ends at once, which halves
//! the points (Myers, 1986). Where the points would be many, it tries a [`Pruned`] wavefront.

use dist_tables::isa::Isa;

use super::fronts::Wavefronts;
use super::model::Penalties;
use super::pruned::{ByteStrings, MOST_BYTES, Pruned};
use crate::script::Trail;

/// The most work, in rough nanoseconds. It looks at no clock. Without pruning it takes half as much.
const MOST_WORK: usize = 10_000_000;

/// From this level on, its pace says whether pruning would be faster.
const LEVEL_FOR_PRUNING: usize = 32;

/// Pruning may take so many times its price, since a gap or a burst of edits widens it for a while.
const OVERRUN: usize = 8;

/// It does not give up on its pace until it has done the other method's work divided by this.
const PATIENCE: usize = 24;

pub(crate) enum Nearness {
    /// The level of a best path, or any that is past the maximum if that is.
    Known(usize),
    /// A guess at that level, from the pace so far.
    About(usize),
}

/// What is asked of two strings.
pub(crate) struct Question<'q> {
    pub(crate) strings: [&'q [u8]; 2],
    pub(crate) penalties: Penalties,
    /// The highest level that matters.
    pub(crate) max: usize,
    /// The work of the other method, if the best path has this level.
    pub(crate) other_price: &'q dyn Fn(usize) -> usize,
}

pub(crate) struct NearCopies {
    forwards: Wavefronts<i32>,
    backwards: Wavefronts<i32>,
    pruned: Pruned,
    isa: Isa,
}

impl NearCopies {
    pub(crate) fn new(isa: Isa) -> Self {
        let (forwards, backwards, pruned) = Default::default();
        Self { forwards, backwards, pruned, isa }
    }

    /// If it finds a path within the maximum, it puts that before any `trail`.
    #[inline(never)]
    pub(crate) fn solve(&mut self, question: &Question<'_>, trail: Option<&mut Trail>) -> Nearness {
        self.isa.enter(
            #[inline(always)]
            || self.search(question, trail),
        )
    }

    #[inline(always)]
    fn search(&mut self, question: &Question<'_>, mut trail: Option<&mut Trail>) -> Nearness {
        let Question { strings: strings @ [a, b], penalties, max, other_price } = *question;
        let gaps = a.len().abs_diff(b.len());
        let least = if gaps > 0 { penalties.opening + gaps * penalties.extension } else { 0 };
        let is_two_ended = trail.is_none() && penalties.are_unit();
        let own_price = |level: usize| {
            let points = level.saturating_mul(penalties.gaps_within(level) as usize);
            penalties.price(level, points >> u32::from(is_two_ended))
        };
        if least > max {
            return Nearness::Known(least);
        } else if a.len().max(b.len()) > i32::MAX as usize / 2
            || gaps > 8 && own_price(least) > other_price(least).min(MOST_WORK / 2)
        {
            return Nearness::About(least);
        }
        let (mut ahead, mut behind) =
            (ByteStrings::<false>::new(strings), ByteStrings::<true>::new(strings));
        self.forwards.start(penalties, ahead.lengths(), &mut ahead);
        if is_two_ended {
            self.backwards.start(penalties, ahead.lengths(), &mut behind);
        }
        let (mut level, mut points, mut next_look, mut has_pruned) = (0, 0, 0, false);
        while !(if is_two_ended {
            self.have_met(a.len() as i64)
        } else {
            self.forwards.has_arrived()
        }) {
            level += 1;
            if level > max {
                return Nearness::Known(level);
            }
            let work = penalties.price(level, points) + (ahead.compared + behind.compared) / 16;
            if work > next_look && level > 2 * penalties.reach() {
                next_look = work + work / 4;
                let passed = self.forwards.furthest()
                    + if is_two_ended { self.backwards.furthest() } else { 0 };
                let highest = penalties.reach() * a.len().max(b.len());
                let guess = ((level + 1 - penalties.reach()).saturating_mul(a.len())
                    / (passed as usize + 1))
                    .min(highest)
                    .max(least)
                    .max(level);
                let (needed, other) = (guess.min(max), other_price(guess.min(max)));
                let rival = other.min(own_price(needed).saturating_sub(own_price(level)));
                if level >= LEVEL_FOR_PRUNING
                    && !has_pruned
                    && let Some(price) = Pruned::price(strings, penalties, needed)
                    && price < MOST_WORK.min(rival / 3 * 2)
                {
                    has_pruned = true;
                    let limit = (OVERRUN * price).min(2 * rival).min(MOST_WORK);
                    let found =
                        self.pruned.solve(strings, penalties, [max, limit], trail.as_deref_mut());
                    self.pruned.shrink();
                    if let Some(level) = found {
                        return Nearness::Known(level);
                    }
                }
                // The pace of few edits is uncertain, so its standard error counts in the wavefront's favour.
                let hopeful = own_price(needed - needed / level.isqrt().max(2));
                let is_behind = PATIENCE * work > other.min(MOST_WORK / 8)
                    && hopeful > (other + own_price(level)).min(MOST_WORK / 2);
                if is_behind
                    || work > (MOST_WORK / 2).min(2 * other)
                    || self.forwards.bytes_in_use() > MOST_BYTES
                {
                    return Nearness::About(guess);
                }
            }
            let cone =
                |fronts: &Wavefronts<i32>| penalties.cone(fronts.goal(), max - fronts.level() - 1);
            let more = if is_two_ended && level % 2 == 0 {
                self.backwards.forget_before(self.backwards.level());
                self.backwards.advance(cone(&self.backwards), &mut behind)
            } else {
                if trail.is_none() {
                    self.forwards.forget_before(self.forwards.level());
                }
                self.forwards.advance(cone(&self.forwards), &mut ahead)
            };
            if more == 0 {
                return Nearness::Known(max + 1);
            }
            points += more;
        }
        if let Some(trail) = trail {
            self.forwards.trace(&mut ahead, trail);
        }
        Nearness::Known(level)
    }

    /// Whether the two ends together have passed all `rows` on some diagonal.
    #[inline(always)]
    fn have_met(&self, rows: i64) -> bool {
        if self.forwards.furthest() + self.backwards.furthest() < rows {
            return false;
        }
        let ((first, forwards), (other_first, backwards)) =
            (self.forwards.rows(), self.backwards.rows());
        // Two places are one diagonal if they add up to this.
        let Ok(sum) = usize::try_from(self.forwards.goal() - first - other_first) else {
            return false;
        };
        let facing = backwards.len().min(sum + 1);
        let pairs = forwards.iter().skip(sum + 1 - facing).zip(backwards[..facing].iter().rev());
        pairs.fold(false, |met, (&one, &other)| met | (one + other >= rows as i32))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::audit::audit;
    use crate::methods::wavefront::model::tests::{KINDS, penalties_of};

    #[test]
    fn audit_near_copies() {
        audit(KINDS, |case, verdict| {
            let Some((penalties, level)) = penalties_of(case) else { return };
            let (near, rng) = (&mut NearCopies::new(Isa::best()), &mut case.rng());
            for max in [usize::MAX, level, level.saturating_sub(rng.usize(1..4))] {
                let question = Question {
                    strings: case.bytes(),
                    penalties,
                    max,
                    other_price: &|_| usize::MAX / 4,
                };
                let mut trail = Trail::default();
                for trail in [None, Some(&mut trail)] {
                    let Nearness::Known(found) = near.solve(&question, trail) else { return };
                    verdict.equal(
                        (found <= max).then_some(found),
                        (level <= max).then_some(level),
                        max,
                    );
                }
                if level <= max {
                    verdict.equal(
                        case.truth.replay(&trail.into()),
                        Some(case.truth.distance()),
                        max,
                    );
                    verdict.saves(true);
                }
            }
        });
    }
}
