//! A narrow pass that keeps the most promising vertices of each row.

use crate::engines::direct::{Ground, Plain, PlainFront};
use crate::engines::sweep::{Gain, Mark, Order, Station, Stop, Terrain};
use crate::kernel::Step;
use crate::terms::Error;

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
    ground: &Ground<'_, S>,
    terrain: &Plain<'g, 'a, S>,
    (front, last_row): (&mut PlainFront<'g, 'a, S>, u64),
    mut goes_on: impl FnMut(Station) -> bool,
) -> Result<bool, Error> {
    let [rows, columns] = terrain.end().map(|place| place.at);
    let is_lopsided = rows.abs_diff(columns) > FURTHEST.max(rows.max(columns) / LOPSIDED);
    while front.as_ref().row.at < last_row {
        let mark = match is_lopsided {
            true => keep_to_the_line(terrain, front, last_row)?,
            false => keep_to_the_best(ground, terrain, front, last_row)?,
        };
        if !goes_on(Station { row: front.as_ref().row, mark }) {
            return Ok(false);
        }
    }
    Ok(true)
}

/// Crosses a stripe that ends by the row `limit`. `more` gets the front with that stripe open, and gives the
/// columns to add.
fn cross_stripe<'g, 'a, S: Step>(
    terrain: &Plain<'g, 'a, S>,
    front: &mut PlainFront<'g, 'a, S>,
    limit: u64,
    more: impl FnOnce(&PlainFront<'g, 'a, S>) -> u64,
) -> Result<(), Error> {
    let order = Order { limit, band: Default::default(), pause_at: f64::INFINITY, threads: 1 };
    terrain.open(front, &order)?;
    terrain.widen(front, more(front))?;
    if let Err(Stop::Failed(error)) = terrain.cross(front, &order) {
        return Err(*error);
    }
    terrain.close(front)
}

/// Goes some rows down, and keeps what is near the line between the corners. Returns the first of that.
fn keep_to_the_line<'g, 'a, S: Step>(
    terrain: &Plain<'g, 'a, S>,
    front: &mut PlainFront<'g, 'a, S>,
    last_row: u64,
) -> Result<Mark, Error> {
    let [rows, columns] = terrain.end().map(|place| place.at);
    let on_the_line = |row: u64| (row as f64 * columns as f64 / rows as f64) as u64;
    let limit = last_row.min(front.as_ref().row.at + LOPSIDED_ROWS);
    cross_stripe(terrain, front, limit, |front| {
        (on_the_line(front.bottom()) + FURTHEST / 4).saturating_sub(front.as_ref().last.place.at)
    })?;
    let centre = on_the_line(front.as_ref().row.at);
    terrain.trim(front, |[first, last]| {
        first.place.at <= centre + FURTHEST / 4 && last.place.at + FURTHEST / 4 >= centre
    });
    Ok(front.as_ref().first)
}

/// Goes some rows down, and keeps what is nearly as promising as the best vertex there. Returns that.
fn keep_to_the_best<'g, 'a, S: Step>(
    ground: &Ground<'_, S>,
    terrain: &Plain<'g, 'a, S>,
    front: &mut PlainFront<'g, 'a, S>,
    last_row: u64,
) -> Result<Mark, Error> {
    let (end, width) = (terrain.end(), front.as_ref().width());
    // It sees across gaps about as long as these rows, so they must not shrink with the vectors' width.
    let least = 1 << (ground.kernels.speed().least_rows as u64).ilog2();
    let sight = if width < least { least } else { 2 * least };
    let goal = front.on_the_beat((front.as_ref().row.at + sight) as usize, sight as usize);
    let goal = last_row.min(goal as u64);
    cross_stripe(terrain, front, last_row, |front| {
        width / 8 + goal.saturating_sub(front.bottom())
    })?;
    while front.as_ref().row.at < goal {
        cross_stripe(terrain, front, goal, |_| 0)?;
    }
    // Half the cost of the gaps ahead: all of it would make spending them early look free, and
    // none would let the beam lag.
    let by_rows = (end[0] - front.as_ref().row).ceiling;
    let promise = |mark: &Mark| {
        let by_columns = (end[1] - mark.place).ceiling;
        4 * mark.gain + 2 * by_rows.min(by_columns) + by_rows + by_columns
    };
    let margin = 2 * Gain::from(LAG) * Gain::from(ground.exact.gains.largest())
        + 8 * Gain::from(terrain.opening());
    let best = terrain.marks(front, 0).into_iter().max_by_key(promise).unwrap_or_default();
    if front.as_ref().row.at < end[0].at {
        terrain.trim(front, |[first, last]| {
            first.place.at.abs_diff(best.place.at) <= FURTHEST
                && promise(&Mark { gain: last.gain, ..first }) >= promise(&best) - margin
        });
    }
    Ok(best)
}
