//! Gathers the crumbs of a long gap where that means moving a replacement.
//!
//! Past a replaced letter, the next few letters are also found, scattered, inside the gap. To join those
//! pieces a gap must cross the replacement at a cost, which it wins back further on.

use super::Edit;
use super::tape::{Tape, Way};
use crate::problem::Weights;
use crate::terms::Total;

/// Gaps with more pairs between them are no crumbs of one.
const NEAR: u64 = 24;

/// A gap gives up when it has spoilt so many more equal pairs than it has mended, or crossed so many pairs
/// without winning back their cost.
const MOST_SPOILT: i32 = 3;
const MOST_IN_DEBT: u64 = 1024;

/// Carries gaps of one script one way.
pub(super) struct Gatherer<'t, 'a> {
    pub(super) tapes: &'t mut [Tape<'a>; 2],
    pub(super) weights: &'t Weights,
    pub(super) way: Way,
}

/// A gap on its way: its length, the next run with how much of it is crossed, and the pairs left behind.
#[derive(Clone, Copy)]
struct Carried {
    len: u64,
    next: usize,
    crossed: u64,
    behind: usize,
}

impl Gatherer<'_, '_> {
    /// Takes runs in the order of the way, from the vertex `at`, and returns the vertex where they end.
    pub(super) fn gather(&mut self, runs: &mut Vec<(Edit, u64)>, mut at: [u64; 2]) -> [u64; 2] {
        let (mut gathered, mut behind, mut next) = (Vec::with_capacity(runs.len()), Vec::new(), 0);
        while let Some(&(edit, len)) = runs.get(next) {
            let mut gap = Carried { len, next: next + 1, crossed: 0, behind: 0 };
            if is_gap(edit) && has_neighbour(edit, &runs[next + 1..]) {
                gap = self.carry(edit, gap, runs, at, &mut behind);
            }
            let mut push = |edit: Edit, len: u64| {
                let span = edit.span(len);
                at = [self.beyond(at[0], span[0]), self.beyond(at[1], span[1])];
                match gathered.last_mut() {
                    Some((last, count)) if *last == edit => *count += len,
                    _ => gathered.push((edit, len)),
                }
            };
            behind[..gap.behind].iter().for_each(|&pair| push(pair, 1));
            behind.clear();
            push(edit, gap.len);
            next = gap.next;
            if gap.crossed > 0 {
                runs[next].1 -= gap.crossed;
            }
        }
        *runs = gathered;
        at
    }

    /// The furthest place at which the gap has taken in another, or won back a cost, and owes nothing.
    fn carry(
        &mut self,
        edit: Edit,
        mut gap: Carried,
        runs: &[(Edit, u64)],
        at: [u64; 2],
        behind: &mut Vec<Edit>,
    ) -> Carried {
        let (side, mut settled) = (usize::from(edit == Edit::Insert), gap);
        let (mut debt, mut spoilt, mut since_gap) = ((0, 0.0), 0, 0);
        while let Some(&(met, len)) = runs.get(gap.next) {
            let was_in_debt = debt != (0, 0.0);
            if met == edit {
                (gap.len, gap.crossed, since_gap) = (gap.len + len, len, 0);
            } else if is_gap(met)
                || since_gap == NEAR
                || spoilt > MOST_SPOILT
                || (gap.behind - settled.behind) as u64 == MOST_IN_DEBT
            {
                break;
            } else {
                let pairs = gap.behind as u64 + self.way as u64;
                let [kept, dropped, partner] =
                    [(side, 0, pairs), (side, 1, pairs + gap.len), (1 - side, 0, pairs)].map(
                        |(side, place, len)| {
                            let position = self.beyond(at[side], len);
                            self.tapes[side].at(place, position)
                        },
                    );
                match self.weights.of_swap(side, [kept, dropped], partner) {
                    Total::Exact(extra) => debt.0 += extra,
                    Total::Float(extra) => debt.1 += extra,
                }
                spoilt += i32::from(dropped == partner) - i32::from(kept == partner);
                behind.push(if kept == partner { Edit::Match } else { Edit::Replace });
                (gap.behind, gap.crossed, since_gap) =
                    (gap.behind + 1, gap.crossed + 1, since_gap + 1);
            }
            if gap.crossed == len {
                (gap.next, gap.crossed) = (gap.next + 1, 0);
            }
            if debt == (0, 0.0) && (was_in_debt || met == edit) {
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

fn is_gap(edit: Edit) -> bool {
    matches!(edit, Edit::Delete | Edit::Insert)
}

/// Whether the next gap is near, and of the same kind.
fn has_neighbour(edit: Edit, runs: &[(Edit, u64)]) -> bool {
    let mut pairs = 0;
    let stop = runs.iter().find(|&&(met, len)| {
        pairs += if is_gap(met) { 0 } else { len };
        is_gap(met) || pairs > NEAR
    });
    stop.is_some_and(|&(met, _)| met == edit)
}
