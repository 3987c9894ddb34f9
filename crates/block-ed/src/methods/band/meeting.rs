//! The best way across the row that both fronts are on.

use block_ed_kernels::{AffineDifferences, PackedStep};

use super::backend::{Backend, Exit, Reach};
use super::marks::Gain;
use crate::script::{Script, Trail};
use crate::terms::{Both, Error};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Meeting {
    /// The gain of the whole path.
    pub(crate) gain: Gain,
    /// Where it leaves each front. Linear gaps may have an insertion between the two.
    pub(crate) exits: [Exit; 2],
}

impl Meeting {
    /// The path through it, from the front that came down and any that came up.
    pub(crate) fn trace<'f, T: Backend<Front: 'f>>(
        self,
        backend: &mut T,
        fronts: impl IntoIterator<Item = &'f mut T::Front>,
    ) -> Result<Script, Error> {
        let gap = backend.end()[1].at - self.exits[0].column - self.exits[1].column;
        let mut script = Script::from(Trail::gaps([0, gap]));
        let mut exits = fronts.into_iter().zip(self.exits);
        backend.trace(exits.next().expect("a pass came down"), exits.next(), &mut script)?;
        Ok(script)
    }
}

/// A vertex of a front: its column, its best gain, and the best from which a deletion can go on.
type Stance = (u64, [Gain; 2]);

/// A pass that has not begun has no front.
pub(crate) fn meet<T: Backend>(backend: &T, fronts: [Option<&T::Front>; 2]) -> Option<Meeting> {
    let (columns, opening) = (backend.end()[1].at, backend.opening());
    let reaches @ [down, up] =
        fronts.both(|front| front.map_or_else(Reach::default, |front| *front.as_ref()));
    let gains = move |peak: Gain, heights: [i64; 2]| {
        heights.both(|height| peak + Gain::from(height - opening))
    };
    let join = |stances: [Stance; 2]| {
        let [apart, joined] = [0, 1].both(|state| Meeting {
            gain: stances[0].1[state] + stances[1].1[state] - state as Gain * Gain::from(opening),
            exits: stances.both(|(column, gains)| Exit {
                column,
                gain: gains[state],
                is_in_gap: state == 1,
            }),
        });
        if joined.gain > apart.gain { joined } else { apart }
    };
    let reached = down.last.place.at + up.last.place.at;
    if reached <= columns {
        // An affine gap along the row would be on both fronts.
        return (reached == columns || opening == 0).then(|| {
            join([0, 1].both(|way| {
                let last = fronts[way]
                    .and_then(|front| backend.last_step(front))
                    .map(|step| step.unpack(opening));
                (
                    reaches[way].last.place.at,
                    gains(
                        reaches[way].last.gain,
                        last.map_or([opening; 2], |last| [last.after, last.gap]),
                    ),
                )
            }))
        });
    }
    let from = down.first.place.at.max(columns - up.last.place.at);
    let to = down.last.place.at.min(columns - up.first.place.at);
    let steps = fronts.both(|front| {
        front.filter(|_| from <= to).map_or_else(Vec::new, |front| backend.steps(front))
    });
    let differences = |way: usize, column: u64| {
        let at = (column - reaches[way].first.place.at) as usize;
        let first = || AffineDifferences {
            after: steps[way][0].unpack(opening).before,
            gap: opening,
            ..AffineDifferences::default()
        };
        at.checked_sub(1).map_or_else(first, |before| steps[way][before].unpack(opening))
    };
    let peak = |way: usize, column: u64| {
        reaches[way].first.gain
            + Gain::from(PackedStep::total(
                &steps[way][..(column - reaches[way].first.place.at) as usize],
            ))
    };
    let (mut peaks, mut best) =
        ((from <= to).then(|| [peak(0, from), peak(1, columns - from)])?, None::<Meeting>);
    for column in from..=to {
        let places = [column, columns - column];
        let both = [0, 1].both(|way| differences(way, places[way]));
        peaks[0] += if column > from { both[0].rise.into() } else { 0 };
        let here = join(
            [0, 1].both(|way| (places[way], gains(peaks[way], [both[way].after, both[way].gap]))),
        );
        best = best.filter(|best| best.gain >= here.gain).or(Some(here));
        peaks[1] -= Gain::from(both[1].rise);
    }
    best
}
