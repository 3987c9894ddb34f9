//! The exact pass, from one end of the grid or from both.
//!
//! A band narrows as its pass learns what the path has lost. So the end with the most loss should go
//! first: what it finds narrows the band from the other end, which meets it on a row.

use dist_tables::Gains;

use super::ceiling::{Ceilings, GRAIN};
use super::front::Front;
use super::pass::{Beam, StripePass};
use super::route::Route;
use super::strings::Strings;
use crate::budget::Budget;
use crate::kernel::Step;
use crate::problem::Problem;
use crate::terms::Error;

/// A pass from the bottom must promise to save this share of the area.
const LEAST_SAVING: f64 = 0.15;

/// The row where the passes should meet, if the beam's losses are spread so that this pays.
pub(super) fn meeting_row(beam: &Beam, ceiling: u64) -> Option<usize> {
    // With P the loss so far, the band from the bottom is P wide. The one from the top is as wide
    // as the loss from there to the meeting row.
    let rows = beam.prospects.last()?.0;
    let (mut before, mut above, mut best) = (0, 0.0, (f64::INFINITY, 0));
    for &(row, prospect) in &beam.prospects {
        let lost = (ceiling - prospect) as f64;
        above += lost * (row - std::mem::replace(&mut before, row)) as f64;
        if lost * row as f64 - 2.0 * above < best.0 {
            best = (lost * row as f64 - 2.0 * above, row);
        }
    }
    let one_way = (ceiling - beam.gain) as f64 * rows as f64 - above;
    (best.0 + above < (1.0 - LEAST_SAVING) * one_way).then_some(best.1)
}

/// The best route if it gains at least `floor`, from passes that meet on `row`, which is on the grain.
pub(super) fn best_route<S: Step>(
    strings: &Strings<'_>,
    ceilings: &Ceilings,
    row: usize,
    floor: u64,
    (problem, budget, gains): (&Problem<'_>, &Budget, &Gains),
) -> Result<Option<Route<S>>, Error> {
    debug_assert!(row.is_multiple_of(GRAIN));
    let backwards = strings.reversed(row);
    let mut upwards = Ceilings::new(&backwards);
    let (whole, below) = (ceilings.sides(0, 0), ceilings.sides(row, 0).0);
    upwards.continue_with(whole.0 - below, [0; 3]);
    let mut bottom = StripePass::<S>::new(&backwards, &upwards, problem, budget, gains);
    if !bottom.descend(backwards.a.len(), floor)? {
        return Ok(None);
    }

    let mut least = [u64::MAX; 3];
    let mut spanned: u64 =
        backwards.b[..bottom.front.window.start].iter().map(|b| strings.best[1][b.index()]).sum();
    for (column, gain) in vertices(&bottom.front) {
        let losses = [below - gain, spanned - gain, below + spanned - 2 * gain];
        least = std::array::from_fn(|kind| least[kind].min(losses[kind]));
        spanned += backwards.b.get(column).map_or(0, |b| strings.best[1][b.index()]);
    }
    let upper = Strings { a: strings.a[..row].into(), b: strings.b[..].into(), ..*strings };
    let mut downwards = Ceilings::new(&upper);
    downwards.continue_with(below, least);
    let mut top = StripePass::<S>::new(&upper, &downwards, problem, budget, gains);
    if !top.descend(row, floor)? {
        return Ok(None);
    }

    let onward: Vec<u64> = vertices(&bottom.front).map(|vertex| vertex.1).collect();
    let through = vertices(&top.front).filter_map(|(column, gain)| {
        let rest = strings.b.len() - column;
        Some((column, gain, rest, *onward.get(rest.checked_sub(bottom.front.window.start)?)?))
    });
    let best = through.max_by_key(|&(_, gain, _, onward)| gain + onward);
    let route = best.map(|(column, gain, rest, onward)| Route {
        top: top.into_leg(column, gain),
        bottom: Some(bottom.into_leg(rest, onward)),
    });
    Ok(route.filter(|route| route.gain() >= floor))
}

fn vertices<S: Step>(front: &Front<S>) -> impl Iterator<Item = (usize, u64)> {
    let rises =
        [0].into_iter().chain(front.steps[front.window.clone()].iter().map(|step| step.widen()));
    (front.window.start..).zip(rises.scan(front.first, |gain, rise| {
        *gain += rise;
        Some(*gain)
    }))
}
