//! The passes from the two ends, from their start to the best way across the row where they meet.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use block_ed_kernels::AffineDifferences;

use super::backend::{Backend, Direction, Exit, FrontSteps, Gain, GainBand, Reach, Stop};
use super::pass::{Pass, PassParameters};
use super::pruning::OppositeFront;
use super::schedule::Schedule;
use crate::budget::side_by_side;
use crate::script::{Script, Trail};
use crate::terms::{Both, Error, Size};

/// A pass sees the opposite front at about this many vertices.
const OPPOSITE_MARKS: Size = Size::new(256, [256, 2, 5]);

/// Passes run at once only while there are so many clearances between them.
const LEAST_APART: Size = Size::new(8, [3; 3]);

/// The schedule is asked again after this share of the rows between the fronts, but at least so many.
const LEG_SHARE: u64 = 32;
const LEAST_LEG: Size = Size::new(1 << 12, [2, 5, 16]);

/// Passes that run at once wait up to a stripe for each other after a leg, so it is worth at least so many.
const STRIPES_PER_LEG: f64 = 8.0;

/// The favoured pass waits for no stripe that is more expensive than its own last leg, and than this share of all work.
const BEARABLE_WAIT: f64 = 1.0 / 32.0;

/// A search for the best path among those that reach a floor. It can be paused and taken up again.
pub(crate) struct Sweep<T: Backend> {
    /// Down, and then up once that has begun.
    passes: Vec<Pass<T>>,
    floor: Gain,
    schedule: Option<Arc<Schedule>>,
    /// The direction that was last favoured.
    last_way: Option<usize>,
    /// Whether both ends may go at once though there is no schedule.
    is_two_ended: bool,
}

/// How a sweep ended.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Ending {
    /// No path reaches the floor.
    Missed,
    Found(Meeting),
}

impl<T: Backend> Sweep<T> {
    pub(crate) fn new(backend: &mut T, floor: Gain) -> Result<Self, Error> {
        Ok(Self {
            passes: vec![Pass::new(backend, Direction::Down)?],
            floor,
            schedule: None,
            last_way: None,
            is_two_ended: false,
        })
    }

    /// Lets it go from both ends without a guide, where threads would be idle.
    pub(crate) fn two_ended(self) -> Self {
        Self { is_two_ended: true, ..self }
    }

    /// Goes on with a new guide.
    pub(crate) fn follow(&mut self, schedule: Arc<Schedule>) {
        self.floor = self.floor().max(schedule.gain());
        self.passes.iter_mut().for_each(|pass| (pass.lead, pass.goal) = (0, 0));
        self.schedule = Some(schedule);
    }

    /// No path that gains less matters.
    pub(crate) fn floor(&self) -> Gain {
        self.known_gain().map_or(self.floor, |known| known.max(self.floor))
    }

    /// A gain that some path has: the guide's, and what the passes have beaten it by.
    pub(crate) fn known_gain(&self) -> Option<Gain> {
        Some(
            self.schedule.as_ref()?.gain() + self.passes.iter().map(|pass| pass.lead).sum::<Gain>(),
        )
    }

    pub(crate) fn work(&self) -> f64 {
        self.passes.iter().map(|pass| pass.reach().work).sum()
    }

    pub(crate) fn fronts(&mut self) -> impl Iterator<Item = &mut T::Front> {
        self.passes.iter_mut().map(|pass| &mut pass.front)
    }

    /// The rows of the two fronts, both counted from the top.
    fn rows(&self, backend: &T) -> [u64; 2] {
        let row = |way: usize| self.passes.get(way).map_or(0, |pass| pass.reach().row.at);
        [row(0), backend.end()[0].at - row(1)]
    }

    /// The share of its cells that it has crossed, and about how many there are.
    pub(crate) fn progress(&self, backend: &T) -> (f64, f64) {
        let (end, rows) = (backend.end(), backend.end()[0].at as f64);
        let done =
            |way: usize| self.passes.get(way).map_or(0.0, |pass| backend.rows_done(&pass.front));
        let band = GainBand::new(end, self.floor()).columns(end).max(1.0);
        let area = |rows: [f64; 2]| {
            let most = band * (rows[1] - rows[0]);
            self.schedule.as_ref().map_or(most, |schedule| schedule.area_between(rows).min(most))
        };
        let crossed = area([0.0, done(0)]) + area([rows - done(1), rows]);
        let cells = crossed + area([done(0), rows - done(1)]);
        (crossed / cells.max(1.0), cells)
    }

    /// The share of its losses that a path can be expected to have had so far.
    pub(crate) fn losses_passed(&self, backend: &T) -> f64 {
        let rows = self.rows(backend);
        let by_rows = 1.0 - (rows[1] - rows[0]) as f64 / backend.end()[0].at as f64;
        self.schedule.as_ref().map_or(by_rows, |schedule| schedule.shortfall_outside(rows))
    }

    /// The best gain, if the whole grid is like the rows so far. It needs this `share` of them, and a
    /// front that is not in a stripe.
    pub(crate) fn extrapolated_gain(&self, backend: &T, share: f64) -> Option<Gain> {
        let (pass, end) = (&self.passes[0], backend.end());
        let done = pass.reach().row.at as f64 / end[0].at as f64;
        let column = (done * end[1].at as f64) as u64;
        (done >= share && pass.opened_at.is_none() && column >= pass.reach().first.place.at)
            .then(|| (backend.gain_at(&pass.front, column) as f64 / done) as Gain)
    }

    /// Does about so much more work on each pass that is under way.
    pub(crate) fn resume(&mut self, backend: &mut T, work: f64) -> Result<Option<Ending>, Stop> {
        let until = self.work() + work;
        while self.work() < until {
            if !self.passes.iter().any(Pass::is_under_way) {
                let [top, bottom] = self.rows(backend);
                if top == bottom {
                    let fronts = [0, 1].both(|way| self.passes.get(way).map(|pass| &pass.front));
                    let meeting =
                        meet(backend, fronts).filter(|meeting| meeting.gain >= self.floor());
                    return Ok(Some(meeting.map_or(Ending::Missed, Ending::Found)));
                }
                self.set_goals(backend)?;
            }
            match self.run(backend, until - self.work()) {
                Ok(true) => {}
                Ok(false) => return Ok(Some(Ending::Missed)),
                Err(Stop::Paused) => break,
                Err(stop) => return Err(stop),
            }
        }
        Ok(None)
    }

    /// Sweeps to the end, on a back end that never fills up.
    pub(crate) fn finish(&mut self, backend: &mut T) -> Result<Ending, Error> {
        loop {
            match self.resume(backend, f64::INFINITY) {
                Ok(Some(ending)) => return Ok(ending),
                Ok(None) | Err(Stop::Paused) => {}
                Err(Stop::Full) => backend.make_room(self.fronts().collect(), 1.0)?,
                Err(Stop::Failed(error)) => return Err(*error),
            }
        }
    }

    fn set_goals(&mut self, backend: &mut T) -> Result<(), Error> {
        let (rows @ [top, bottom], end) = (self.rows(backend), backend.end());
        let between = bottom - top;
        for (way, pass) in self.passes.iter_mut().enumerate() {
            let rows = [pass.leg_start.row, pass.reach().row].both(|row| row.at as f64);
            let rows =
                if way == 0 { rows } else { [rows[1], rows[0]].both(|row| end[0].at as f64 - row) };
            let effort =
                self.schedule.as_ref().map_or(0.0, |schedule| schedule.effort_between(way, rows));
            pass.end_leg(effort * backend.cell_price());
        }
        let slowdown = [0, 1].both(|way| self.passes.get(way).map_or(1.0, Pass::slowdown));
        let next = self
            .schedule
            .as_ref()
            .map_or(0, |schedule| schedule.way(rows, slowdown, self.last_way));
        let is_abreast = between > LEAST_APART.get() as u64 * T::clearance()
            && self.has_threads_to_spare(backend, next);
        self.last_way = Some(next);
        let stride = if self.schedule.is_some() || is_abreast || self.passes.len() > 1 {
            (between / LEG_SHARE).max(LEAST_LEG.get() as u64).min(between)
        } else {
            between
        };
        let strides = [0, 1].both(|way| if is_abreast || way == next { stride } else { 0 });
        if strides[1] > 0 && self.passes.len() == 1 {
            self.passes.push(Pass::new(backend, Direction::Up)?);
        }
        for way in (0..self.passes.len()).filter(|&way| strides[way] > 0) {
            let is_new =
                |other: &&Pass<T>| end[0] - other.reach().row != self.passes[way].opposite.row;
            if let Some(other) = self.passes.get(1 - way).filter(is_new) {
                let marks = backend
                    .marks(&other.front, other.reach().width() / OPPOSITE_MARKS.get() as u64);
                self.passes[way].opposite = OppositeFront::facing(end, other.reach().row, &marks);
            }
            let pass = &mut self.passes[way];
            let row = pass.reach().row.at;
            pass.limit = row + if is_abreast { between / 2 - T::clearance() } else { between };
            pass.goal = pass.limit.min(row + strides[way]);
        }
        Ok(())
    }

    /// Whether the other pass should go beside the `favoured` one. It fills more cells in vain than that
    /// would, so it gets only threads that are worth more there, and must not keep the favoured one waiting.
    fn has_threads_to_spare(&self, backend: &T, favoured: usize) -> bool {
        let threads = rayon::current_num_threads();
        let Some(schedule) = self.schedule.as_ref().filter(|_| threads > 1) else {
            return threads > 1 && self.is_two_ended;
        };
        let wait = self.passes.get(1 - favoured).map_or(0.0, |other| other.stripe_work);
        self.passes.get(favoured).is_some_and(|pass| {
            wait < pass.leg_work.max(BEARABLE_WAIT * self.work())
                && match backend.worth_of_sharing(&pass.front, threads) {
                    0.0 => true,
                    1.0 => false,
                    worth => worth < schedule.worth_of_both_ends(self.rows(backend)),
                }
        })
    }

    /// Moves the passes towards their goals. Returns false if no path reaches the floor.
    fn run(&mut self, backend: &T, work: f64) -> Result<bool, Stop> {
        let leads = [0, 1].both(|way| self.passes.get(way).map_or(0, |pass| pass.lead));
        let (floor, schedule) = (self.floor, self.schedule.as_deref());
        let running = self.passes.iter().filter(|pass| pass.is_under_way()).count();
        let threads = rayon::current_num_threads().div_ceil(running.max(1));
        let wait = self.passes.iter().map(|pass| pass.stripe_work).fold(0.0, f64::max);
        // Once one pass has arrived or paused, the other does too, so that no thread waits.
        let [is_over, has_paused] = [false; 2].map(AtomicBool::new);
        let run = |way: usize, pass: &mut Pass<T>| {
            let checkpoints = schedule
                .filter(|schedule| schedule.is_a_path)
                .map(|schedule| &schedule.checkpoints[way]);
            let pause_at = pass.reach().work + work;
            let parameters = PassParameters {
                floor,
                checkpoints,
                other_lead: leads[1 - way],
                pause_at,
                threads,
            };
            while pass.is_under_way() && !has_paused.load(Relaxed) {
                let was_paused = pass.opened_at.is_some();
                match pass.descend(backend, parameters) {
                    Ok(true) => {}
                    // It has only taken back a stripe, which is no reason to stop the other.
                    Err(Stop::Paused) if running > 1 && pass.reach().work < pause_at => continue,
                    outcome => {
                        has_paused.fetch_or(outcome.is_err(), Relaxed);
                        return outcome;
                    }
                }
                // Where every turn ends in a stripe, the caller would never see a whole front.
                if was_paused && schedule.is_none() {
                    return Err(Stop::Paused);
                }
                // Without a guide it keeps to its goal, so that its path does not depend on timing.
                if schedule.is_some() && running > 1 {
                    pass.stretch_leg(STRIPES_PER_LEG * wait);
                    if is_over.fetch_or(!pass.is_under_way(), Relaxed) {
                        pass.goal = 0;
                    }
                }
                has_paused.fetch_or(pass.reach().work >= pause_at, Relaxed);
            }
            Ok(true)
        };
        match &mut self.passes[..] {
            [down, up] if down.is_under_way() && up.is_under_way() => {
                match side_by_side(|| run(0, down), || run(1, up)) {
                    (Ok(false), _) | (_, Ok(false)) => Ok(false),
                    (Ok(true) | Err(Stop::Paused), Err(stop)) | (Err(stop), _) => Err(stop),
                    (Ok(true), Ok(true)) => Ok(true),
                }
            }
            [_, up] if up.is_under_way() => run(1, up),
            passes => run(0, &mut passes[0]),
        }
    }

    /// The row where the passes met, if there were two.
    pub(crate) fn meeting_row(&self) -> Option<u64> {
        self.passes.get(1).map(|_| self.passes[0].reach().row.at)
    }
}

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
    meet_at(
        (backend.end()[1].at, backend.opening()),
        fronts.both(|front| front.map_or_else(Reach::default, |front| *front.as_ref())),
        &|way| backend.last_step(fronts[way]?),
        &|way| {
            fronts[way].map_or_else(|| Box::<Vec<u8>>::default() as _, |front| backend.steps(front))
        },
    )
}

/// The part of [`meet`] that is the same for every back end. The closures take a direction.
fn meet_at(
    (columns, opening): (u64, i64),
    reaches @ [down, up]: [Reach; 2],
    last_step: &dyn Fn(usize) -> Option<AffineDifferences>,
    steps: &dyn Fn(usize) -> Box<dyn FrontSteps>,
) -> Option<Meeting> {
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
                let last = last_step(way);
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
    let steps = (from <= to).then(|| [0, 1].both(steps))?;
    let differences = |way: usize, column: u64| {
        let at = (column - reaches[way].first.place.at) as usize;
        let first = || AffineDifferences {
            after: steps[way].at(0, opening).before,
            gap: opening,
            ..AffineDifferences::default()
        };
        at.checked_sub(1).map_or_else(first, |before| steps[way].at(before, opening))
    };
    let peak = |way: usize, column: u64| {
        reaches[way].first.gain
            + Gain::from(steps[way].total((column - reaches[way].first.place.at) as usize))
    };
    let (mut peaks, mut best) = ([peak(0, from), peak(1, columns - from)], None::<Meeting>);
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

#[cfg(test)]
#[path = "audit.rs"]
mod audit;
