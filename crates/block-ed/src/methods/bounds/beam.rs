//! Good paths from narrow passes. With two threads, one pass comes from each end.
//!
//! Such a pass is an adaptive band, as in Suzuki's libgaba. Keeping to the straight line where the lengths differ
//! widely makes a trace of `awk` 1.2 times faster.

use block_ed_kernels::Step;
use dist_tables::Letter;

use super::route::Route;
use crate::budget::side_by_side;
use crate::methods::band::{
    Backend, CHUNK, Checkpoint, Direction, Exit, Gain, Mark, Meeting, Place, Stop, StripeOrder,
    meet,
};
use crate::methods::expanded::{Context, Plain, PlainFront};
use crate::script::{Script, Trail};
use crate::terms::{Both, Error};

/// A rival may lose this share of what it can afford at once, and then go on at this many times an even pace.
const RIVAL_LOSS: (f64, f64) = (0.125, 1.5);

/// Two passes wait for each other after so many rows, so that neither goes on for long in vain.
const LEG: u64 = 1 << 15;

/// A pass up that has lost over this many times as much as the pass down may have been astray for a while. A
/// long gap at the end does that to it, and not to a pass down.
const UNEVEN: f64 = 1.25;

/// A good path through two strings that are not empty.
pub(crate) fn beam<S: Step>(
    context: &Context<'_, S>,
    strings: [&[Letter]; 2],
) -> Result<Route, Error> {
    let (route, _) = search(context, &mut Plain::new(context, strings), |_| true)?;
    Ok(route.expect("nothing stops this beam"))
}

/// The same, and the share of the rows that the beam crossed. It gives up once its pace will not lead to
/// `gain`, which happens soon after a long gap.
pub(crate) fn rival_beam<S: Step>(
    context: &Context<'_, S>,
    strings: [&[Letter]; 2],
    gain: Gain,
) -> Result<(Option<Route>, f64), Error> {
    let backend = &mut Plain::new(context, strings);
    let end = backend.end();
    let lead_over = |Checkpoint { row, mark }: Checkpoint| {
        (mark.gain + (end[0] - row).ceiling.min((end[1] - mark.place).ceiling) - gain) as f64
    };
    let (rows, at_first) = (end[0].at as f64, lead_over(Checkpoint::default()));
    search(context, backend, |seen| {
        let allowed = RIVAL_LOSS.0 + RIVAL_LOSS.1 * seen.row.at as f64 / rows;
        lead_over(seen) >= at_first * (1.0 - allowed).max(0.0)
    })
}

/// A path unless `goes_on` stops the pass down, and the share of the rows that were crossed.
fn search<S: Step>(
    context: &Context<'_, S>,
    backend: &mut Plain<'_, '_, S>,
    goes_on: impl Fn(Checkpoint) -> bool + Sync,
) -> Result<(Option<Route>, f64), Error> {
    let (down, rows) = (&mut backend.start(Direction::Down)?, backend.end()[0].at);
    // With affine gaps a narrow front may promise more than a path gains, so two cannot be joined.
    let outcome = match rayon::current_num_threads() > 1 && rows > LEG && !S::IS_AFFINE {
        true => from_both_ends(context, backend, down, &goes_on)?,
        false => Halfway::Alone,
    };
    if matches!(outcome, Halfway::Alone) {
        descend(context, backend, (down, rows), goes_on)?;
    }
    let script = match (outcome, down.as_ref().row.at) {
        (Halfway::Met(script), _) => script,
        (_, row) if row == rows => script_to(backend, down)?,
        (_, row) => return Ok((None, row as f64 / rows as f64)),
    };
    let mut route = Route::new(context.budget);
    route.follow(&script).map(|()| (Some(route), 1.0))
}

/// What has become of a pass down that had one coming towards it.
enum Halfway {
    Met(Script),
    Stopped,
    /// The other was stopped, or one of them is astray.
    Alone,
}

/// Takes `down` towards the middle, while a pass comes up on another thread.
fn from_both_ends<'g, 'a, S: Step>(
    context: &Context<'_, S>,
    backend: &mut Plain<'g, 'a, S>,
    down: &mut PlainFront<'g, 'a, S>,
    goes_on: &(impl Fn(Checkpoint) -> bool + Sync),
) -> Result<Halfway, Error> {
    let (up, [rows, columns]) =
        (&mut backend.start(Direction::Up)?, backend.end().both(|place| place.at));
    let middle = (rows / 2).next_multiple_of(CHUNK.get() as u64);
    for left in (0..middle.div_ceil(LEG)).rev().map(|legs| legs * LEG) {
        let (first, second) = side_by_side(
            || descend(context, backend, (&mut *down, middle - left), goes_on),
            || descend(context, backend, (&mut *up, (rows - middle).saturating_sub(left)), goes_on),
        );
        match (first?, second?) {
            (false, _) => return Ok(Halfway::Stopped),
            (true, false) => return Ok(Halfway::Alone),
            (true, true) => {}
        }
    }
    let may_overlap = down.as_ref().last.place.at + up.as_ref().last.place.at >= columns;
    let is_even = |meeting: &Meeting| {
        let [own, other] = [(&*down, 0), (&*up, 1)]
            .both(|(front, way)| (front.as_ref().row.ceiling - meeting.exits[way].gain) as f64);
        other <= UNEVEN * own
    };
    match meet(backend, [Some(down), Some(up)]).filter(|meeting| may_overlap && is_even(meeting)) {
        Some(meeting) => meeting.trace(backend, [down, up]).map(Halfway::Met),
        None => Ok(Halfway::Alone),
    }
}

/// The path to the end of a front in the last row, and along that row.
fn script_to<'g, 'a, S: Step>(
    backend: &mut Plain<'g, 'a, S>,
    front: &mut PlainFront<'g, 'a, S>,
) -> Result<Script, Error> {
    let last = front.as_ref().last;
    let mut script = Script::from(Trail::gaps([0, (backend.end()[1] - last.place).at]));
    let exit = Exit {
        column: last.place.at,
        gain: last.gain - 2 * Gain::from(backend.opening()),
        is_in_gap: false,
    };
    backend.trace((front, exit), None, &mut script).map(|()| script)
}

/// The gain of a beam's path, for a fraction of the work. The checkpoints before the last only show about
/// where it runs and what it loses there. It needs linear gaps.
pub(crate) fn score_beam<S: Step>(
    context: &Context<'_, S>,
    strings: [&[Letter]; 2],
) -> Result<Vec<Checkpoint>, Error> {
    let backend = &mut Plain::new(context, strings).without_paths();
    let (mut checkpoints, [row, place]) = (vec![Checkpoint::default()], backend.end());
    let mut front = backend.start(Direction::Down)?;
    descend(context, backend, (&mut front, row.at), |seen| {
        while let at = (checkpoints.len() * CHUNK.get()) as u64
            && at <= seen.row.at
            && at < row.at
        {
            checkpoints.push(Checkpoint { row: Place { at, ..seen.row }, ..seen });
        }
        true
    })?;
    checkpoints.push(Checkpoint { row, mark: Mark { place, gain: front.as_ref().last.gain } });
    Ok(checkpoints)
}

/// It keeps vertices that trail the most promising one by less than this many gaps. Where that is
/// unclear, as on repeats, it widens by itself.
const LAG: u64 = 64;

/// It reaches at most this far to each side.
const FURTHEST: u64 = 16 * LAG;

/// Where the lengths differ by more than it reaches, and by this share, it keeps to the straight line
/// between the corners. It would otherwise leave all those gaps for the end.
const LOPSIDED: u64 = 16;

/// It then takes at most so many rows at a time, which fills fewer cells.
const LOPSIDED_ROWS: u64 = 512;

/// Takes a front to `last_row`, and returns whether it got there. `goes_on` gets the best vertex each time that
/// the front is narrowed, and may stop it there.
pub(super) fn descend<'g, 'a, S: Step>(
    context: &Context<'_, S>,
    backend: &Plain<'g, 'a, S>,
    (front, last_row): (&mut PlainFront<'g, 'a, S>, u64),
    mut goes_on: impl FnMut(Checkpoint) -> bool,
) -> Result<bool, Error> {
    let [rows, columns] = backend.end().both(|place| place.at);
    let is_lopsided = rows.abs_diff(columns) > FURTHEST.max(rows.max(columns) / LOPSIDED);
    while front.as_ref().row.at < last_row {
        let mark = match is_lopsided {
            true => keep_to_the_line(backend, front, last_row)?,
            false => keep_to_the_best(context, backend, front, last_row)?,
        };
        if !goes_on(Checkpoint { row: front.as_ref().row, mark }) {
            return Ok(false);
        }
    }
    Ok(true)
}

/// Crosses a stripe that ends by the row `limit`. `more` gets the front with that stripe open, and gives the
/// columns to add.
fn cross_stripe<'g, 'a, S: Step>(
    backend: &Plain<'g, 'a, S>,
    front: &mut PlainFront<'g, 'a, S>,
    limit: u64,
    more: impl FnOnce(&PlainFront<'g, 'a, S>) -> u64,
) -> Result<(), Error> {
    let order =
        StripeOrder { limit, band: Default::default(), pause_at: f64::INFINITY, threads: 1 };
    backend.open(front, &order)?;
    backend.widen(front, more(front))?;
    if let Err(Stop::Failed(error)) = backend.cross(front, &order) {
        return Err(*error);
    }
    backend.close(front)
}

/// Goes some rows down, and keeps what is near the line between the corners. Returns the first of that.
fn keep_to_the_line<'g, 'a, S: Step>(
    backend: &Plain<'g, 'a, S>,
    front: &mut PlainFront<'g, 'a, S>,
    last_row: u64,
) -> Result<Mark, Error> {
    let [rows, columns] = backend.end().both(|place| place.at);
    let on_the_line = |row: u64| (row as f64 * columns as f64 / rows as f64) as u64;
    let limit = last_row.min(front.as_ref().row.at + LOPSIDED_ROWS);
    cross_stripe(backend, front, limit, |front| {
        (on_the_line(front.bottom()) + FURTHEST / 4).saturating_sub(front.as_ref().last.place.at)
    })?;
    let centre = on_the_line(front.as_ref().row.at);
    backend.trim(front, |[first, last]| {
        first.place.at <= centre + FURTHEST / 4 && last.place.at + FURTHEST / 4 >= centre
    });
    Ok(front.as_ref().first)
}

/// Goes some rows down, and keeps what is nearly as promising as the best vertex there. Returns that.
fn keep_to_the_best<'g, 'a, S: Step>(
    context: &Context<'_, S>,
    backend: &Plain<'g, 'a, S>,
    front: &mut PlainFront<'g, 'a, S>,
    last_row: u64,
) -> Result<Mark, Error> {
    let (end, width) = (backend.end(), front.as_ref().width());
    // It sees across gaps about as long as these rows, so they must not shrink with the vectors' width.
    let least = 1 << (context.kernels.speed().least_rows as u64).ilog2();
    let sight = if width < least { least } else { 2 * least };
    let goal = front.on_the_beat((front.as_ref().row.at + sight) as usize, sight as usize);
    let goal = last_row.min(goal as u64);
    cross_stripe(backend, front, last_row, |front| {
        width / 8 + goal.saturating_sub(front.bottom())
    })?;
    while front.as_ref().row.at < goal {
        cross_stripe(backend, front, goal, |_| 0)?;
    }
    // Half the cost of the gaps ahead: all of it would make spending them early look free, and
    // none would let the beam lag.
    let by_rows = (end[0] - front.as_ref().row).ceiling;
    let promise = |mark: &Mark| {
        let by_columns = (end[1] - mark.place).ceiling;
        4 * mark.gain + 2 * by_rows.min(by_columns) + by_rows + by_columns
    };
    let margin = 2 * Gain::from(LAG) * Gain::from(context.exact.gains.largest())
        + 8 * Gain::from(backend.opening());
    let best = backend.marks(front, 0).into_iter().max_by_key(promise).unwrap_or_default();
    if front.as_ref().row.at < end[0].at {
        backend.trim(front, |[first, last]| {
            first.place.at.abs_diff(best.place.at) <= FURTHEST
                && promise(&Mark { gain: last.gain, ..first }) >= promise(&best) - margin
        });
    }
    Ok(best)
}

#[cfg(test)]
mod tests {
    use dist_tables::CostModel;
    use fastrand::Rng;

    use super::*;
    use crate::methods::bounds::tests::{noise, on_strings};

    #[test]
    fn two_passes_meet_unless_the_second_is_astray() {
        let rng = &mut Rng::with_seed(0);
        let a = noise(rng, 70_000);
        let b = Vec::from_iter(a.iter().copied().filter(|_| rng.u8(..100) > 0));
        // Deleting is all that it takes, so each letter of B is matched.
        let most = 2 * b.len() as Gain;
        let with_tail = [&b[..], &noise(rng, 3_000)].concat();
        for (b, gain) in [(b, Some(most)), (with_tail, None)] {
            on_strings::<u8>([a.clone(), b], &CostModel::levenshtein(), |_, context, strings| {
                let backend = &mut Plain::new(context, strings);
                let down = &mut backend.start(Direction::Down).unwrap();
                let met = match from_both_ends(context, backend, down, &|_| true).unwrap() {
                    Halfway::Met(script) => {
                        let mut route = Route::new(context.budget);
                        route.follow(&script).unwrap();
                        Some(route.gain(context, strings))
                    }
                    Halfway::Alone => None,
                    Halfway::Stopped => panic!("nothing stops it"),
                };
                assert_eq!(met, gain);
            });
        }
    }
}
