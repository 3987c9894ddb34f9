//! Good paths from narrow passes. With two threads, one pass comes from each end.

use dist_tables::Letter;

use super::narrow::descend;
use super::route::Route;
use crate::engines::direct::{Ground, Plain, PlainFront};
use crate::engines::sweep::{
    CHUNK, Direction, Exit, Gain, Mark, Meeting, Place, Station, Terrain, meet,
};
use crate::kernel::Step;
use crate::path::{Script, Trail};
use crate::terms::Error;

/// A rival may lose this share of what it can afford at once, and then go on at this many times an even pace.
const RIVAL_LOSS: (f64, f64) = (0.125, 1.5);

/// Two passes wait for each other after so many rows, so that neither goes on for long in vain.
const LEG: u64 = 1 << 15;

/// A pass up that has lost over this many times as much as the pass down may have been astray for a while. A
/// long gap at the end does that to it, and not to a pass down.
const UNEVEN: f64 = 1.25;

/// A good path through two strings that are not empty.
pub(crate) fn beam<S: Step>(
    ground: &Ground<'_, S>,
    strings: [&[Letter]; 2],
) -> Result<Route, Error> {
    let (route, _) = search(ground, &mut Plain::new(ground, strings), |_| true)?;
    Ok(route.expect("nothing stops this beam"))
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
    let (rows, at_first) = (end[0].at as f64, lead_over(Station::default()));
    search(ground, terrain, |seen| {
        let allowed = RIVAL_LOSS.0 + RIVAL_LOSS.1 * seen.row.at as f64 / rows;
        lead_over(seen) >= at_first * (1.0 - allowed).max(0.0)
    })
}

/// A path unless `goes_on` stops the pass down, and the share of the rows that were crossed.
fn search<S: Step>(
    ground: &Ground<'_, S>,
    terrain: &mut Plain<'_, '_, S>,
    goes_on: impl Fn(Station) -> bool + Sync,
) -> Result<(Option<Route>, f64), Error> {
    let (down, rows) = (&mut terrain.start(Direction::Down)?, terrain.end()[0].at);
    // With affine gaps a narrow front may promise more than a path gains, so two cannot be joined.
    let outcome = match rayon::current_num_threads() > 1 && rows > LEG && !S::IS_AFFINE {
        true => from_both_ends(ground, terrain, down, &goes_on)?,
        false => Halfway::Alone,
    };
    if matches!(outcome, Halfway::Alone) {
        descend(ground, terrain, (down, rows), goes_on)?;
    }
    let script = match (outcome, down.as_ref().row.at) {
        (Halfway::Met(script), _) => script,
        (_, row) if row == rows => script_to(terrain, down)?,
        (_, row) => return Ok((None, row as f64 / rows as f64)),
    };
    let mut route = Route::new(ground.budget);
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
    ground: &Ground<'_, S>,
    terrain: &mut Plain<'g, 'a, S>,
    down: &mut PlainFront<'g, 'a, S>,
    goes_on: &(impl Fn(Station) -> bool + Sync),
) -> Result<Halfway, Error> {
    let (up, [rows, columns]) =
        (&mut terrain.start(Direction::Up)?, terrain.end().map(|place| place.at));
    let middle = (rows / 2).next_multiple_of(CHUNK.get() as u64);
    for left in (0..middle.div_ceil(LEG)).rev().map(|legs| legs * LEG) {
        let (first, second) = rayon::join(
            || descend(ground, terrain, (&mut *down, middle - left), goes_on),
            || descend(ground, terrain, (&mut *up, (rows - middle).saturating_sub(left)), goes_on),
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
            .map(|(front, way)| (front.as_ref().row.ceiling - meeting.exits[way].gain) as f64);
        other <= UNEVEN * own
    };
    match meet(terrain, [Some(down), Some(up)]).filter(|meeting| may_overlap && is_even(meeting)) {
        Some(meeting) => meeting.trace(terrain, [down, up]).map(Halfway::Met),
        None => Ok(Halfway::Alone),
    }
}

/// The path to the end of a front in the last row, and along that row.
fn script_to<'g, 'a, S: Step>(
    terrain: &mut Plain<'g, 'a, S>,
    front: &mut PlainFront<'g, 'a, S>,
) -> Result<Script, Error> {
    let last = front.as_ref().last;
    let mut script = Script::from(Trail::gaps([0, (terrain.end()[1] - last.place).at]));
    let exit = Exit {
        column: last.place.at,
        gain: last.gain - 2 * Gain::from(terrain.opening()),
        is_in_gap: false,
    };
    terrain.trace((front, exit), None, &mut script).map(|()| script)
}

/// The gain of a beam's path, for a fraction of the work. The stations before the last only show about
/// where it runs and what it loses there. It needs linear gaps.
pub(crate) fn glimpse<S: Step>(
    ground: &Ground<'_, S>,
    strings: [&[Letter]; 2],
) -> Result<Vec<Station>, Error> {
    let terrain = &mut Plain::new(ground, strings).without_paths();
    let (mut stations, [row, place]) = (vec![Station::default()], terrain.end());
    let mut front = terrain.start(Direction::Down)?;
    descend(ground, terrain, (&mut front, row.at), |seen| {
        while let at = (stations.len() * CHUNK.get()) as u64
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

#[cfg(test)]
mod tests {
    use dist_tables::CostModel;
    use fastrand::Rng;

    use super::super::tests::{noise, on_strings};
    use super::*;

    #[test]
    fn two_passes_meet_unless_the_second_is_astray() {
        let rng = &mut Rng::with_seed(0);
        let a = noise(rng, 70_000);
        let b = Vec::from_iter(a.iter().copied().filter(|_| rng.u8(..100) > 0));
        // Deleting is all that it takes, so each letter of B is matched.
        let most = 2 * b.len() as Gain;
        let with_tail = [&b[..], &noise(rng, 3_000)].concat();
        for (b, gain) in [(b, Some(most)), (with_tail, None)] {
            on_strings::<u8>([a.clone(), b], &CostModel::levenshtein(), |_, ground, strings| {
                let terrain = &mut Plain::new(ground, strings);
                let down = &mut terrain.start(Direction::Down).unwrap();
                let met = match from_both_ends(ground, terrain, down, &|_| true).unwrap() {
                    Halfway::Met(script) => {
                        let mut route = Route::new(ground.budget);
                        route.follow(&script).unwrap();
                        Some(route.gain(ground, strings))
                    }
                    Halfway::Alone => None,
                    Halfway::Stopped => panic!("nothing stops it"),
                };
                assert_eq!(met, gain);
            });
        }
    }
}
