//! The rules of the sweep, one by one and together, against the plain recurrence.

use std::num::NonZeroU64;

use block_ed_kernels::with_step;
use fastrand::Rng;
use rstest::rstest;

use super::super::backend::Overlap;
use super::super::backend::{Mark, Place};
use super::super::pruning::{Checkpoint, Checkpoints};
use super::*;
use crate::audit::{Case, Cell, Effort, FAR, Kind, Truth, Verdict, audit, search};
use crate::methods::bounds::{Route, Seeds};
use crate::methods::expanded::{Context, Plain};
use crate::methods::memo::Memoised;

/// The place after each prefix of A, and of B.
fn places(truth: &Truth<'_>) -> [Vec<Place>; 2] {
    let place = |(at, ceiling): (u64, i64)| Place { at, ceiling: ceiling.into() };
    truth.ceilings().map(|sums| (0..).zip(sums).map(place).collect())
}

fn checkpoints(case: &Case<'_>, guide: &Route) -> Vec<Checkpoint> {
    with_step!(case.exact.gains, |S| {
        guide.checkpoints(&Context::<S>::of(case.problem, case.budget, case.exact), case.strings)
    })
}

/// What seeds say of the paths that lose at most `loss`, or nothing.
fn losses(case: &Case<'_>, guide: &Route, loss: Gain) -> Vec<u64> {
    let seeds = Seeds::new(case.problem, case.exact, case.truth.end(), loss as u64);
    seeds.map_or_else(Vec::new, |seeds| seeds.losses(case.strings, guide, case.budget).unwrap())
}

#[test]
fn audit_ukkonens_band() {
    audit(Kind::ALL, |case, verdict| {
        let ([rows, columns], truth, rng) = (places(case.truth), case.truth, &mut case.rng());
        let floor = truth.best_gain() - rng.i64(0..10);
        let band = GainBand::new([rows[rows.len() - 1], columns[columns.len() - 1]], floor.into());
        for [i, j] in case.vertices() {
            let corner = [i - rng.usize(..=i.min(3)), j - rng.usize(..=j.min(3))];
            let (row, column) = (rows[corner[0]], columns[corner[1]]);
            let block = [(rows[i] - row).ceiling, (columns[j] - column).ceiling];
            if floor > 0 && band.overlap(column.ceiling - row.ceiling, block) == Overlap::Outside {
                verdict.at_most(truth.gain(truth.end(), truth.through([i, j])), floor - 1, [i, j]);
                verdict.saves(true);
            }
        }
    });
}

#[test]
fn audit_the_opposite_front() {
    audit(Kind::ALL, |case, verdict| {
        let (truth, rng, backwards) = (case.truth, &mut case.rng(), case.truth.reversed());
        let ([rows, columns], [up, left], peaks) =
            (places(truth), places(&backwards), backwards.peaks());
        let [height, width] = truth.end();
        let (row, first) = (rng.usize(..=height), rng.usize(..=width));
        let last = rng.usize(first..=width);
        let marked = (first..last).step_by(rng.usize(1..9)).chain([last]);
        let marks =
            Vec::from_iter(marked.map(|j| Mark { place: left[j], gain: peaks[row][j].into() }));
        let opposite = OppositeFront::facing([rows[height], columns[width]], up[row], &marks);
        // From the last corner, the losses of the paths that cross that front.
        let through = backwards.losses().fill(|[i, j], cell| match [i, j] {
            _ if i == row && j > last => Cell::NONE,
            [0, 0] => Cell::start(0),
            _ => cell,
        });
        let through = backwards.losses().fill(|[i, j], cell| match i {
            _ if i < row || i == row && j < first => Cell::NONE,
            _ if i == row && j <= last => through[i][j],
            _ => cell,
        });
        for [i, j] in case.vertices().filter(|&[i, _]| i <= height - row) {
            let (from_the_end, ceilings) =
                (through[height - i][width - j], [up[height - i], left[width - j]]);
            if from_the_end.best < FAR / 2 {
                let loss = from_the_end.best.div_euclid(truth.unit());
                let bound = opposite.rest([rows[i].ceiling, columns[j].ceiling]);
                verdict.at_most(
                    ceilings[0].ceiling + ceilings[1].ceiling - Gain::from(loss),
                    2 * bound,
                    [i, j],
                );
                verdict.saves(bound < ceilings[0].ceiling.min(ceilings[1].ceiling));
            }
        }
    });
}

/// Compares [`Checkpoints::rest`] with the best path that follows the guide from where it first meets it.
#[test]
fn audit_the_way_back_to_the_guide() {
    audit(Kind::ALL, |case, verdict| {
        let guide = Route::poor(case, &mut case.rng());
        let whole = case.problem.symbols() as Gain * Gain::from(case.exact.gains.largest());
        let (checkpoints, losses) = (checkpoints(case, &guide), losses(case, &guide, whole));
        let [height, width] = case.truth.end();
        let mirrored = |[i, j]: [usize; 2]| [height - i, width - j];
        let (on_the_guide, backwards) = (guide.vertices(), case.truth.reversed());
        for direction in Direction::BOTH.into_iter().filter(|_| !losses.is_empty()) {
            let is_down = direction == Direction::Down;
            let [ahead, behind] =
                if is_down { [case.truth, &backwards] } else { [&backwards, case.truth] };
            let is_on =
                |vertex| on_the_guide.contains(&if is_down { mirrored(vertex) } else { vertex });
            let along = behind.losses().fill(|vertex, cell| match vertex {
                [0, 0] => Cell::start(0),
                _ if is_on(vertex) => cell,
                _ => Cell::NONE,
            });
            // Cutting a corner of the guide is a better guide, which the bound knows nothing of.
            let shortcut = Gain::from(along[height][width].best / ahead.unit());
            let shortcut = checkpoints[checkpoints.len() - 1].loss() - shortcut;
            let rests =
                behind.losses().fill(|[i, j], cell| if is_on([i, j]) { along[i][j] } else { cell });
            let (bound, [rows, columns]) =
                (Checkpoints::new(&checkpoints, &losses, direction), places(ahead));
            for [i, j] in case.vertices() {
                let ceilings = [rows[height] - rows[i], columns[width] - columns[j]]
                    .map(|place| place.ceiling);
                let loss = Gain::from(rests[height - i][width - j].best / ahead.unit()) + shortcut;
                let most = bound.rest([i as u64; 2], [rows[i].ceiling, columns[j].ceiling]);
                // Going up, the checkpoints count a gap's opening at its other end.
                let doubt = Gain::from(case.exact.opening()) * Gain::from(!is_down);
                verdict.at_most(
                    (ceilings[0] + ceilings[1] - loss) / 2,
                    most + doubt,
                    (direction, [i, j]),
                );
                verdict.saves(most < ceilings[0].min(ceilings[1]));
            }
        }
    });
}

/// Sweeps a stripe at a time, with poor guides and a floor near the best gain. Each front must hold every
/// vertex of every best path on its row.
fn fronts_hold_every_best_path<T: Backend>(
    case: &Case<'_>,
    verdict: &mut Verdict,
    backend: &mut T,
    rng: &mut Rng,
) {
    let (truth, best) = (case.truth, Gain::from(case.truth.best_gain()));
    let least = case.exact.gain_of_gaps(case.problem.lengths());
    let floor = *rng.choice(&[least, least, best, best, best + 1]).unwrap();
    let [height, width] = truth.end().map(|len| len as u64);
    let mut sweep = Sweep::new(backend, floor).unwrap().two_ended();
    let mut guides = rng.usize(..3);
    let ending = loop {
        if guides > 0 && (sweep.schedule.is_none() || rng.u8(..8) == 0) {
            let guide = Route::poor(case, rng);
            let checkpoints = checkpoints(case, &guide);
            let end = checkpoints[checkpoints.len() - 1];
            let loss = (end.loss() - 2 * (floor - end.mark.gain).max(0)).max(0);
            let losses = if rng.u8(..4) > 0 { losses(case, &guide, loss) } else { Vec::new() };
            // Uneven paces send the passes this way and that.
            let paces = Vec::from_iter(checkpoints.iter().map(|_| rng.f32().powi(4)));
            sweep.follow(Arc::new(Schedule::new(&checkpoints, &losses, &paces)));
            guides -= 1;
        }
        match sweep.resume(backend, 1.0) {
            Ok(Some(ending)) => break ending,
            Ok(None) | Err(Stop::Paused) => {}
            Err(Stop::Full) => backend.make_room(sweep.fronts().collect(), 1.0).unwrap(),
            Err(Stop::Failed(error)) => panic!("{error}"),
        }
        sweep.known_gain().into_iter().for_each(|known| verdict.at_most(known, best, "a lead"));
        let closed = sweep.passes.iter().enumerate().filter(|(_, pass)| pass.opened_at.is_none());
        for (way, reach) in closed.map(|(way, pass)| (way, pass.reach())) {
            let row = reach.row.at;
            for column in (0..=width).filter(|_| row > 0 && floor <= best) {
                if !(reach.first.place.at..=reach.last.place.at).contains(&column) {
                    let vertex =
                        if way == 0 { [row, column] } else { [height - row, width - column] };
                    let through = truth.through(vertex.map(|at| at as usize));
                    verdict.at_most(truth.distance() + 1, through, ("dropped", way, vertex));
                    verdict.saves(true);
                }
            }
        }
    };
    let found = match ending {
        Ending::Missed => None,
        Ending::Found(meeting) => {
            let script = meeting.trace(backend, sweep.fronts()).unwrap();
            Some((meeting.gain, truth.replay(&script)))
        }
    };
    verdict.equal(found, (floor <= best).then_some((best, Some(truth.distance()))), floor);
}

#[rstest]
fn audit_sweeps_of_expanded_strings(#[values(1, 2)] threads: usize) {
    let outcome = search(Kind::ALL, Effort { threads, rounds: 1 }, |case, verdict| {
        with_step!(case.exact.gains, |S| {
            let context = &Context::<S>::of(case.problem, case.budget, case.exact);
            fronts_hold_every_best_path(
                case,
                verdict,
                &mut Plain::new(context, case.strings),
                &mut case.rng(),
            );
        });
    });
    outcome.unwrap_or_else(|fault| panic!("{fault}"));
}

#[test]
fn audit_sweeps_of_grammars() {
    audit(Kind::ALL, |case, verdict| {
        case.with_problem(false, |mut problem, budget| {
            let rng = &mut case.rng();
            problem.settings.block_size = NonZeroU64::new(rng.u64(1..5));
            problem.want_path();
            let backend = &mut Memoised::new(&problem, budget, case.exact, None).unwrap();
            fronts_hold_every_best_path(case, verdict, backend, rng);
        });
    });
}
