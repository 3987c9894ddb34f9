//! Best paths through small parts of the grid.

use dist_tables::Letter;
use rayon::prelude::*;

use super::route::Route;
use crate::budget::Budget;
use crate::methods::band::{Ending, Gain, GainBand, Sweep, Terrain};
use crate::methods::expanded::{Ground, Plain};
use crate::terms::Error;
use block_ed_kernels::Step;

/// The first band that is tried has this slack, in columns.
const FIRST_SLACK: Gain = 128;

/// The next has this much more than the rows so far suggest, within these multiples of the last.
const MARGIN: f64 = 1.2;
const GROWTH: [f64; 2] = [2.0, 8.0];

/// The shares of the parts that each thread gets, which evens out their costs.
const SHARES_PER_THREAD: usize = 16;

/// Appends a best path, from a traceback through the whole block.
pub(super) fn trace<S: Step>(
    ground: &Ground<'_, S>,
    strings: [&[Letter]; 2],
    route: &mut Route,
) -> Result<(), Error> {
    ground.with_tracer(|tracer| {
        tracer.trace_grid(strings)?;
        route.extend(tracer.trail.drain().map(|(edit, count)| (edit, count as usize)))
    })
}

/// Appends a best path if it reaches the floor. If not, returns the share of the rows that it took to
/// see that. Neither string is empty.
pub(super) fn sweep<S: Step>(
    terrain: &mut Plain<'_, '_, S>,
    floor: Gain,
    route: &mut Route,
) -> Result<Option<f64>, Error> {
    let mut sweep = Sweep::new(terrain, floor)?.two_ended();
    match sweep.finish(terrain)? {
        Ending::Missed => Ok(Some(sweep.losses_passed(terrain))),
        Ending::Found(meeting) => {
            route.follow(&meeting.trace(terrain, sweep.fronts())?).map(|()| None)
        }
    }
}

/// A best path, from ever wider bands, unless it seems to need more than `widest` columns.
pub(super) fn best_within<S: Step>(
    ground: &Ground<'_, S>,
    strings: [&[Letter]; 2],
    widest: f64,
) -> Result<Option<Route>, Error> {
    let terrain = &mut Plain::new(ground, strings);
    let (end, mut route) = (terrain.end(), Route::new(ground.budget));
    let ceiling = end[0].ceiling.min(end[1].ceiling);
    let least = FIRST_SLACK * Gain::from(ground.exact.gains.largest());
    let mut slack = least.max(GainBand::new(end, ceiling).width() / 8);
    while GainBand::new(end, ceiling - slack).columns(end) <= widest {
        let Some(share) = sweep(terrain, (ceiling - slack).max(0), &mut route)? else {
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
    let routes: Vec<Route> =
        parts.par_chunks(share).map(solve_all).collect::<Result<_, Error>>()?;
    routes.into_iter().try_for_each(|own| route.extend(own.runs()))
}
