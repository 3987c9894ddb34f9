//! A narrow pass that keeps the most promising vertices of each row.

use dist_tables::Letter;

use super::route::Route;
use crate::engines::direct::{Ground, Plain};
use crate::engines::sweep::{
    CHUNK, Direction, Exit, Gain, Mark, Order, Place, Reach, Station, Stop, Terrain,
};
use crate::kernel::Step;
use crate::path::{Script, Trail};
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

/// A rival may lose this share of what it can afford at once, and then go on at this many times an even pace.
const RIVAL_LOSS: (f64, f64) = (0.125, 1.5);

/// A good path through two strings that are not empty.
pub(crate) fn beam<S: Step>(
    ground: &Ground<'_, S>,
    strings: [&[Letter]; 2],
) -> Result<Route, Error> {
    let terrain = &mut Plain::new(ground, strings);
    let front = &mut descend(ground, terrain, |_| true)?;
    route_to(ground, terrain, front)
}

/// The same, and the share of the rows that the beam crossed. It gives up once its pace will not lead to
/// `gain`, which happens soon after a long gap.
pub(crate) fn rival_beam<S: Step>(
    ground: &Ground<'_, S>,
    strings: [&[Letter]; 2],
    gain: Gain,
) -> Result<(Option<Route>, f64), Error> {
    let terrain = &mut Plain::new(ground, strings);
    let end = terrain.end();
    let lead_over = |Station { row, mark }: Station| {
        (mark.gain + (end[0] - row).ceiling.min((end[1] - mark.place).ceiling) - gain) as f64
    };
    let (rows, at_first) = (end[0].at, lead_over(Station::default()));
    let front = &mut descend(ground, terrain, |seen| {
        let allowed = RIVAL_LOSS.0 + RIVAL_LOSS.1 * seen.row.at as f64 / rows as f64;
        lead_over(seen) >= at_first * (1.0 - allowed).max(0.0)
    })?;
    let row = front.as_ref().row.at;
    let route = (row == rows).then(|| route_to(ground, terrain, front)).transpose()?;
    Ok((route, row as f64 / rows as f64))
}

/// The path to the end of a front in the last row, and along that row.
fn route_to<T: Terrain>(
    ground: &Ground<'_, T::Step>,
    terrain: &mut T,
    front: &mut T::Front,
) -> Result<Route, Error> {
    let last = front.as_ref().last;
    let mut script = Script::from(Trail::gaps([0, (terrain.end()[1] - last.place).at]));
    let exit = Exit {
        column: last.place.at,
        gain: last.gain - 2 * Gain::from(terrain.opening()),
        is_in_gap: false,
    };
    terrain.trace(front, exit, &mut script)?;
    let mut route = Route::new(ground.budget);
    route.follow(&script).map(|()| route)
}

/// The gain of that path, for a fraction of the work. The stations before the last only show about
/// where it runs and what it loses there. It needs linear gaps.
pub(crate) fn glimpse<S: Step>(
    ground: &Ground<'_, S>,
    strings: [&[Letter]; 2],
) -> Result<Vec<Station>, Error> {
    let terrain = &mut Plain::new(ground, strings).without_paths();
    let (mut stations, [row, place]) = (vec![Station::default()], terrain.end());
    let front = descend(ground, terrain, |seen| {
        while let at = (stations.len() * CHUNK) as u64
            && at <= seen.row.at
            && at < row.at
        {
            stations.push(Station { row: Place { at, ..seen.row }, ..seen });
        }
        true
    })?;
    stations.push(Station { row, mark: Mark { place, gain: front.as_ref().last.gain } });
    Ok(stations)
}

/// Takes a front to the last row. `goes_on` gets the best vertex each time that it is narrowed, and may stop
/// it there.
fn descend<T: Terrain>(
    ground: &Ground<'_, T::Step>,
    terrain: &mut T,
    mut goes_on: impl FnMut(Station) -> bool,
) -> Result<T::Front, Error> {
    let mut front = terrain.start(Direction::Down)?;
    let [rows, columns] = terrain.end().map(|place| place.at);
    let is_lopsided = rows.abs_diff(columns) > FURTHEST.max(rows.max(columns) / LOPSIDED);
    while front.as_ref().row.at < rows {
        let mark = match is_lopsided {
            true => keep_to_the_line(terrain, &mut front)?,
            false => keep_to_the_best(ground, terrain, &mut front)?,
        };
        if !goes_on(Station { row: front.as_ref().row, mark }) {
            break;
        }
    }
    Ok(front)
}

/// Crosses a stripe that ends by the row `limit`. `more` gets its last row, and gives the columns to add.
fn cross_stripe<T: Terrain>(
    terrain: &T,
    front: &mut T::Front,
    limit: u64,
    more: impl FnOnce(u64, &Reach) -> u64,
) -> Result<(), Error> {
    let order = Order { limit, band: Default::default(), pause_at: f64::INFINITY, threads: 1 };
    terrain.open(front, &order)?;
    let bottom = terrain.side(front).last().unwrap_or_default().place.at;
    terrain.widen(front, more(bottom, front.as_ref()))?;
    if let Err(Stop::Failed(error)) = terrain.cross(front, &order) {
        return Err(*error);
    }
    terrain.close(front)
}

/// Goes some rows down, and keeps what is near the line between the corners. Returns the first of that.
fn keep_to_the_line<T: Terrain>(terrain: &mut T, front: &mut T::Front) -> Result<Mark, Error> {
    let [rows, columns] = terrain.end().map(|place| place.at);
    let on_the_line = |row: u64| (row as f64 * columns as f64 / rows as f64) as u64;
    let limit = rows.min(front.as_ref().row.at + LOPSIDED_ROWS);
    cross_stripe(terrain, front, limit, |bottom, reach| {
        (on_the_line(bottom) + FURTHEST / 4).saturating_sub(reach.last.place.at)
    })?;
    let centre = on_the_line(front.as_ref().row.at);
    terrain.trim(front, |[first, last]| {
        first.place.at <= centre + FURTHEST / 4 && last.place.at + FURTHEST / 4 >= centre
    });
    Ok(front.as_ref().first)
}

/// Goes some rows down, and keeps what is nearly as promising as the best vertex there. Returns that.
fn keep_to_the_best<T: Terrain>(
    ground: &Ground<'_, T::Step>,
    terrain: &mut T,
    front: &mut T::Front,
) -> Result<Mark, Error> {
    let (end, width) = (terrain.end(), front.as_ref().width());
    // It sees across gaps about as long as these rows, so they must not shrink with the vectors' width.
    let least = 1 << (ground.kernels.speed().least_rows as u64).ilog2();
    let sight = if width < least { least } else { 2 * least };
    let goal = (front.as_ref().row.at + 1).next_multiple_of(sight).min(end[0].at);
    cross_stripe(terrain, front, end[0].at, |bottom, _| width / 8 + goal.saturating_sub(bottom))?;
    while front.as_ref().row.at < goal {
        cross_stripe(terrain, front, goal, |_, _| 0)?;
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
