//! Gathers the crumbs of a long gap where that means moving a replacement.
//!
//! Past a replaced letter, the next few letters are also found, scattered, inside the gap. To join those
//! pieces a gap must cross the replacement at a cost, which it wins back further on.

use super::edit::{Edit, push};
use super::tape::{Sides, Way};

/// Gaps with more pairs between them are no crumbs of one.
const NEAR: u64 = 24;

/// A gap gives up when it has spoilt so many more equal pairs than it has mended, or crossed so many pairs
/// without winning back their cost.
const MOST_SPOILT: i32 = 3;
const MOST_IN_REGRET: u64 = 1024;

/// Carries gaps of one script one way.
pub(super) struct Gatherer<'g, S> {
    pub(super) sides: &'g mut S,
    pub(super) way: Way,
    /// The pairs that a gap has left behind.
    pub(super) behind: &'g mut Vec<Edit>,
}

/// A gap on its way: its length, the next run with how much of it is crossed, and the pairs left behind.
#[derive(Clone, Copy)]
struct Carried {
    len: u64,
    next: usize,
    crossed: u64,
    behind: usize,
}

impl<S: Sides> Gatherer<'_, S> {
    /// Takes runs in the order of the way, from the vertex `at`, and returns the vertex where they end.
    #[inline(always)]
    pub(super) fn gather(
        &mut self,
        runs: &mut Vec<(Edit, u64)>,
        gathered: &mut Vec<(Edit, u64)>,
        mut at: [u64; 2],
    ) -> [u64; 2] {
        // Few gaps move, so runs are copied only up to one that does.
        let (mut next, mut copied) = (0, 0);
        gathered.clear();
        while let Some(&(edit, mut len)) = runs.get(next) {
            let mut after = next + 1;
            if is_gap(edit) && has_neighbour(edit, &runs[after..]) {
                let gap =
                    self.carry(edit, Carried { len, next: after, crossed: 0, behind: 0 }, runs, at);
                if gap.next > after || gap.crossed > 0 {
                    let left = self.behind[..gap.behind].iter().map(|&pair| (pair, 1));
                    for run in
                        runs[copied..next].iter().copied().chain(left).chain([(edit, gap.len)])
                    {
                        push(gathered, run);
                    }
                    at = [
                        self.beyond(at[0], gap.behind as u64),
                        self.beyond(at[1], gap.behind as u64),
                    ];
                    (len, after, copied) = (gap.len, gap.next, gap.next);
                    if gap.crossed > 0 {
                        runs[after].1 -= gap.crossed;
                    }
                }
            }
            let span = edit.span(len);
            (at, next) = ([self.beyond(at[0], span[0]), self.beyond(at[1], span[1])], after);
        }
        if copied > 0 {
            runs[copied..].iter().for_each(|&run| push(gathered, run));
            std::mem::swap(runs, gathered);
        }
        at
    }

    /// The furthest place at which the gap has taken in another, or won back a cost, and owes nothing.
    #[inline(always)]
    fn carry(
        &mut self,
        edit: Edit,
        mut gap: Carried,
        runs: &[(Edit, u64)],
        at: [u64; 2],
    ) -> Carried {
        self.behind.clear();
        let (side, mut settled) = (usize::from(edit == Edit::Insert), gap);
        let none = S::Extra::default();
        let (mut regret, mut spoilt, mut since_gap) = (none, 0, 0);
        while let Some(&(met, len)) = runs.get(gap.next) {
            let was_in_regret = regret != none;
            if met == edit {
                (gap.len, gap.crossed, since_gap) = (gap.len + len, len, 0);
            } else if is_gap(met)
                || since_gap == NEAR
                || spoilt > MOST_SPOILT
                || (gap.behind - settled.behind) as u64 == MOST_IN_REGRET
            {
                break;
            } else {
                let pairs = gap.behind as u64 + self.way as u64;
                let kept = self.sides.at(side, 0, self.beyond(at[side], pairs));
                let dropped = self.sides.at(side, 1, self.beyond(at[side], pairs + gap.len));
                let partner = self.sides.at(1 - side, 0, self.beyond(at[1 - side], pairs));
                regret = regret + self.sides.of_swap(side, [kept, dropped], partner);
                spoilt += i32::from(dropped == partner) - i32::from(kept == partner);
                self.behind.push(if kept == partner { Edit::Match } else { Edit::Replace });
                (gap.behind, gap.crossed, since_gap) =
                    (gap.behind + 1, gap.crossed + 1, since_gap + 1);
            }
            if gap.crossed == len {
                (gap.next, gap.crossed) = (gap.next + 1, 0);
            }
            if regret == none && (was_in_regret || met == edit) {
                (settled, spoilt) = (gap, 0);
            }
        }
        settled
    }

    #[inline(always)]
    fn beyond(&self, position: u64, len: u64) -> u64 {
        if self.way == Way::Forwards { position + len } else { position - len }
    }
}

#[inline]
pub(super) fn is_gap(edit: Edit) -> bool {
    matches!(edit, Edit::Delete | Edit::Insert)
}

/// Whether the next gap is near, and of the same kind.
#[inline]
fn has_neighbour(edit: Edit, runs: &[(Edit, u64)]) -> bool {
    let mut pairs = 0;
    let stop = runs.iter().find(|&&(met, len)| {
        pairs += if is_gap(met) { 0 } else { len };
        is_gap(met) || pairs > NEAR
    });
    stop.is_some_and(|&(met, _)| met == edit)
}
