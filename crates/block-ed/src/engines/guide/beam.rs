//! A narrow pass that keeps the most promising vertices of each row.

use dist_tables::Letter;

use super::route::Route;
use crate::engines::direct::{Ground, Plain};
use crate::engines::sweep::{
    CHUNK, Direction, Exit, Gain, Mark, Order, Place, Station, Stop, Terrain,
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

/// It then takes at most so many rows at a time, which fills fewer cells. Other beams need tall stripes
/// to see across gaps.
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

/// Takes a front to the last row. `goes_on` gets the best vertex after each stripe, and may stop it there.
fn descend<T: Terrain>(
    ground: &Ground<'_, T::Step>,
    terrain: &mut T,
    mut goes_on: impl FnMut(Station) -> bool,
) -> Result<T::Front, Error> {
    let (mut whole, end) = (terrain.start(Direction::Down)?, terrain.end());
    let front = &mut whole;
    let margin = 2 * Gain::from(LAG) * Gain::from(ground.exact.gains.largest())
        + 8 * Gain::from(terrain.opening());
    let [rows, columns] = end.map(|place| place.at);
    let is_lopsided = rows.abs_diff(columns) > FURTHEST.max(rows.max(columns) / LOPSIDED);
    let on_the_line = |row: u64| (row as f64 * columns as f64 / rows as f64) as u64;
    let mut is_going = true;
    while is_going && front.as_ref().row.at < rows {
        let limit =
            if is_lopsided { rows.min(front.as_ref().row.at + LOPSIDED_ROWS) } else { rows };
        let order = Order { limit, band: Default::default(), pause_at: f64::INFINITY, threads: 1 };
        let mut more = front.as_ref().width() / 8;
        terrain.open(front, &order)?;
        if is_lopsided {
            let bottom = terrain.side(front).last().unwrap_or_default().place.at;
            more =
                (on_the_line(bottom) + FURTHEST / 4).saturating_sub(front.as_ref().last.place.at);
        }
        terrain.widen(front, more)?;
        if let Err(Stop::Failed(error)) = terrain.cross(front, &order) {
            return Err(*error);
        }
        terrain.close(front)?;
        if is_lopsided {
            let centre = on_the_line(front.as_ref().row.at);
            terrain.trim(front, |[first, last]| {
                first.place.at <= centre + FURTHEST / 4 && last.place.at + FURTHEST / 4 >= centre
            });
            is_going = goes_on(Station { row: front.as_ref().row, mark: front.as_ref().first });
            continue;
        }
        // Half the cost of the gaps ahead: all of it would make spending them early look free, and
        // none would let the beam lag.
        let by_rows = (end[0] - front.as_ref().row).ceiling;
        let promise = |mark: &Mark| {
            let by_columns = (end[1] - mark.place).ceiling;
            4 * mark.gain + 2 * by_rows.min(by_columns) + by_rows + by_columns
        };
        let best = terrain.marks(front, 0).into_iter().max_by_key(promise).unwrap_or_default();
        is_going = goes_on(Station { row: front.as_ref().row, mark: best });
        if front.as_ref().row.at < rows {
            terrain.trim(front, |[first, last]| {
                first.place.at.abs_diff(best.place.at) <= FURTHEST
                    && promise(&Mark { gain: last.gain, ..first }) >= promise(&best) - margin
            });
        }
    }
    Ok(whole)
}
