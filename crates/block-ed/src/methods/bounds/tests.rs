//! The bounds that rest on a guide, against the plain recurrence.

use std::sync::Arc;

use block_ed_kernels::{Kernels, Step};
use dist_tables::isa::Isa;
use dist_tables::{CostModel, Gains, Letter, Simd};
use fastrand::Rng;
use rstest::rstest;

use super::anchors;
use super::anchors::through_anchors;
use super::beam::{beam, rival_beam};
use super::detours::Detours;
use super::route::{Route, after};
use super::seeds::Seeds;
use crate::audit::with_problem;
use crate::methods::band::{Backend, Checkpoints, Direction, Ending, Gain, Schedule, Sweep};
use crate::methods::expanded::{Context, Plain};
use crate::methods::memo::Memoised;
use crate::problem::{Problem, Weights};
use crate::script::{Edit, Script};

pub(super) fn noise(rng: &mut Rng, len: usize) -> Vec<u8> {
    (0..len).map(|_| rng.u8(b'a'..b'e')).collect()
}

/// Unique stretches, copies and tandem repeats, against the same with point edits and long gaps.
fn pair(rng: &mut Rng, len: usize) -> [Vec<u8>; 2] {
    let mut a = noise(rng, 500);
    while a.len() < len {
        let (more, from) = (rng.usize(50..900), rng.usize(..a.len()));
        match rng.u8(..5) {
            0 => (from..from + more).for_each(|at| a.push(a[at])),
            1 => a.extend(noise(rng, 1 + more % 40).iter().cycle().take(more)),
            _ => a.extend(noise(rng, more)),
        }
    }
    let mut b = a.clone();
    for edit in 0..rng.usize(3..len / 25) {
        let (at, most) = (rng.usize(..b.len()), if edit < 3 { 400 } else { 1 });
        let (cut, added) = (rng.usize(..=most), rng.usize(..=most));
        b.splice(at..b.len().min(at + cut), noise(rng, added));
    }
    [a, b]
}

fn pool(threads: usize) -> rayon::ThreadPool {
    rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap()
}

fn on_pair(
    seed: u64,
    len: usize,
    test: impl FnOnce(&Problem<'_>, &Context<'_, u8>, [&[Letter]; 2], &mut Rng),
) {
    let rng = &mut Rng::with_seed(seed);
    let costs: CostModel =
        ["levenshtein", "indel", "2,2,3", "3,2,2"][seed as usize % 4].parse().unwrap();
    on_strings(pair(rng, len), &costs, |problem, context, strings| {
        test(problem, context, strings, rng)
    });
}

pub(super) fn on_strings<S: Step>(
    [a, b]: [Vec<u8>; 2],
    costs: &CostModel,
    test: impl FnOnce(&Problem<'_>, &Context<'_, S>, [&[Letter]; 2]),
) {
    with_problem([&a, &b], costs, false, |mut problem, budget| {
        problem.want_path();
        let Weights::Exact(exact) = &problem.weights else { panic!() };
        let (a, b, _) = problem.plain(0, budget).unwrap();
        test(&problem, &Context::of(&problem, budget, exact), [a, b]);
    });
}

/// The best gain to each vertex.
fn recurrence(gains: &Gains, [a, b]: [&[Letter]; 2]) -> Vec<Vec<u16>> {
    let mut rows = vec![vec![0; b.len() + 1]];
    for &x in a {
        let (above, mut row) = (&rows[rows.len() - 1], vec![0]);
        for (at, &y) in b.iter().enumerate() {
            row.push((above[at] + gains.gain(x, y) as u16).max(above[at + 1]).max(row[at]));
        }
        rows.push(row);
    }
    rows
}

fn best(context: &Context<'_, u8>, strings: [&[Letter]; 2]) -> Route {
    let mut route = Route::new(context.budget);
    anchors::trace(context, strings, &mut route).unwrap();
    route
}

/// A path that is forced through a few vertices near the main diagonal.
fn spoilt(context: &Context<'_, u8>, strings: [&[Letter]; 2], rng: &mut Rng) -> Route {
    let (mut route, mut rest) = (Route::new(context.budget), strings);
    for left in (0..rng.usize(2..6)).rev() {
        let halves = rest.map(|letters| {
            letters.split_at(letters.len() / (left + 1) - left.min(1) * rng.usize(..60))
        });
        route.extend(best(context, halves.map(|half| half.0)).runs()).unwrap();
        rest = halves.map(|half| half.1);
    }
    route
}

fn losses(
    problem: &Problem<'_>,
    context: &Context<'_, u8>,
    strings: [&[Letter]; 2],
    route: &Route,
    loss: Gain,
) -> Vec<u64> {
    let seeds =
        Seeds::new(problem, context.exact, strings.map(<[Letter]>::len), loss as u64).unwrap();
    seeds.losses(strings, route, context.budget).unwrap()
}

/// Checks that it goes from corner to corner, and tells equal letters from unequal ones.
fn gain(gains: &Gains, [a, b]: [&[Letter]; 2], script: &Script) -> Gain {
    let (mut at, mut gain) = ([0; 2], 0);
    for edit in script.stretches().flat_map(|(edit, count)| (0..count).map(move |_| edit)) {
        if matches!(edit, Edit::Match | Edit::Replace) {
            assert_eq!(edit == Edit::Match, a[at[0]] == b[at[1]]);
            gain += Gain::from(gains.gain(a[at[0]], b[at[1]]));
        }
        at = after(at, (edit, 1));
    }
    assert_eq!(at, [a.len(), b.len()]);
    gain
}

#[test]
fn the_bound_by_seeds_is_admissible_from_both_ends() {
    let (mut vertices, mut beyond_lengths) = (0, 0);
    for seed in 0..8 {
        on_pair(seed, 4500, |problem, context, strings, _| {
            let route = best(context, strings);
            let checkpoints = route.checkpoints(context, strings);
            let whole = problem.symbols() as Gain * Gain::from(context.exact.gains.largest());
            let losses = losses(problem, context, strings, &route, whole);
            let backwards = strings.map(|letters| Vec::from_iter(letters.iter().rev().copied()));
            let ways = [backwards.each_ref().map(Vec::as_slice), strings];
            let largest = Gain::from(context.exact.gains.largest());
            for (direction, from_the_end) in Direction::BOTH.into_iter().zip(ways) {
                let (bound, rests) = (
                    Checkpoints::new(&checkpoints, &losses, direction),
                    recurrence(&context.exact.gains, from_the_end),
                );
                for (row, rests) in rests
                    .iter()
                    .rev()
                    .enumerate()
                    .filter(|(row, _)| row % 7 == 0 || row % 1024 == 0)
                {
                    for (column, &rest) in rests.iter().rev().enumerate().step_by(5) {
                        let most = bound
                            .rest([row as u64; 2], [row, column].map(|at| at as Gain * largest));
                        assert!(
                            most >= rest.into(),
                            "seed {seed}, {direction:?}, at {row} and {column}"
                        );
                        let by_lengths = (strings[0].len() - row).min(strings[1].len() - column)
                            as Gain
                            * largest;
                        (vertices, beyond_lengths) =
                            (vertices + 1, beyond_lengths + usize::from(most < by_lengths));
                    }
                }
            }
        });
    }
    assert!(
        100 * beyond_lengths > vertices,
        "it beat the lengths at {beyond_lengths} of {vertices}"
    );
}

fn sweep<T: Backend>(
    backend: &mut T,
    schedule: &Arc<Schedule>,
    floor: Gain,
) -> Option<(Gain, Script, bool)> {
    let mut sweep = Sweep::new(backend, floor).unwrap();
    sweep.follow(schedule.clone());
    let Ending::Found(meeting) = sweep.finish(backend).unwrap() else { return None };
    Some((
        meeting.gain,
        meeting.trace(backend, sweep.fronts()).unwrap(),
        sweep.meeting_row().is_some(),
    ))
}

#[rstest]
fn a_bad_guide_loses_no_best_path(#[values(1, 3)] threads: usize) {
    let pool = pool(threads);
    let mut met = 0;
    for seed in 0..24 {
        let len = if seed == 5 || seed == 8 { 80_000 } else { 14_000 };
        pool.install(|| {
            on_pair(seed, len, |problem, context, strings, rng| {
                let gains = &context.exact.gains;
                let most = best(context, strings).gain(context, strings);
                let route = spoilt(context, strings, rng);
                let checkpoints = route.checkpoints(context, strings);
                let losses =
                    losses(problem, context, strings, &route, checkpoints.last().unwrap().loss());
                // Uneven paces send the passes this way and that.
                let paces = Vec::from_iter(losses.iter().map(|_| rng.f32().powi(4)));
                for losses in [&losses[..], &[]] {
                    let schedule = &Arc::new(Schedule::new(&checkpoints, losses, &paces));
                    let plain = &mut Plain::new(context, strings);
                    let memoised =
                        &mut Memoised::new(problem, context.budget, context.exact, None).unwrap();
                    for floor in [0, most, most + 1] {
                        for found in
                            [sweep(plain, schedule, floor), sweep(memoised, schedule, floor)]
                        {
                            met += usize::from(found.as_ref().is_some_and(|found| found.2));
                            let found = found
                                .map(|(total, script, _)| [total, gain(gains, strings, &script)]);
                            assert_eq!(found, (floor <= most).then_some([most; 2]), "seed {seed}");
                        }
                    }
                }
            })
        });
    }
    assert!(met > 40, "only {met} sweeps came from both ends");
}

#[test]
fn two_threads_sweep_from_both_ends_without_a_guide() {
    let pool = pool(2);
    for seed in 0..8 {
        pool.install(|| {
            on_pair(seed, 20_000, |_, context, strings, _| {
                let most = best(context, strings).gain(context, strings);
                let backend = &mut Plain::new(context, strings);
                for floor in [most / 2, most, most + 1] {
                    let mut sweep = Sweep::new(backend, floor).unwrap().two_ended();
                    let found = match sweep.finish(backend).unwrap() {
                        Ending::Found(meeting) => meeting.trace(backend, sweep.fronts()).ok(),
                        Ending::Missed => None,
                    };
                    let found = found.map(|script| gain(&context.exact.gains, strings, &script));
                    assert_eq!(found, (floor <= most).then_some(most), "seed {seed}");
                    assert!(sweep.meeting_row().is_some());
                }
            })
        });
    }
}

/// A long gap at the end sends the pass from there astray, and the other must then go all the way.
#[rstest]
fn a_beam_is_as_good_on_two_threads(#[values(0, 3_000)] tail: usize, #[values(0, 1)] seed: u64) {
    let rng = &mut Rng::with_seed(seed);
    let a = noise(rng, 70_000);
    let mut b = Vec::from_iter(a.iter().copied().filter(|_| rng.u8(..50) > 0));
    b.extend(noise(rng, tail));
    (0..700).for_each(|_| b.insert(rng.usize(..68_000), b'a'));
    let [one, two] = [1, 2].map(|threads| {
        let mut gains = [0; 2];
        pool(threads).install(|| {
            on_strings::<u8>(
                [a.clone(), b.clone()],
                &CostModel::levenshtein(),
                |_, context, strings| {
                    let replayed = |route: Route| {
                        gain(&context.exact.gains, strings, &route.script(strings, context.exact))
                    };
                    let own = replayed(beam(context, strings).unwrap());
                    gains = [
                        own,
                        replayed(rival_beam(context, strings, own - 1500).unwrap().0.unwrap()),
                    ];
                    let (route, share) = rival_beam(context, strings, 4 * own).unwrap();
                    assert!(route.is_none() && share < 0.1, "{share}");
                },
            )
        });
        gains
    });
    assert_eq!(two, one);
}

#[test]
fn guides_are_real_paths_and_nearly_the_best() {
    let mut losses = [0; 3];
    for seed in 0..12 {
        on_pair(seed, 20_000, |_, context, strings, rng| {
            let loss = |route: &Route| {
                let end = *route.checkpoints(context, strings).last().unwrap();
                assert_eq!(
                    end.mark.gain,
                    gain(&context.exact.gains, strings, &route.script(strings, context.exact))
                );
                (end.loss(), end.mark.gain)
            };
            loss(&beam(context, strings).unwrap());
            let bad = spoilt(context, strings, rng);
            let routes =
                [best(context, strings), through_anchors(context, strings).unwrap().unwrap(), bad];
            losses.iter_mut().zip(&routes).for_each(|(sum, route)| *sum += loss(route).0);
        });
    }
    let [least, anchored, bad] = losses;
    assert!(100 * anchored < 112 * least && anchored < bad, "{losses:?}");
}

#[test]
fn a_rival_beam_goes_on_only_while_it_could_win() {
    on_pair(0, 20_000, |_, context, strings, _| {
        let gain = |route: Route| route.gain(context, strings);
        let own = gain(beam(context, strings).unwrap());
        let (route, share) = rival_beam(context, strings, own / 2).unwrap();
        assert_eq!((route.map(gain), share), (Some(own), 1.0));
        let (route, share) = rival_beam(context, strings, 4 * own).unwrap();
        assert!(route.is_none() && share < 0.5, "{share}");
    });
}

#[rstest]
fn a_beam_sees_across_gaps_at_every_level(#[values(0, 1, 2)] seed: u64) {
    let rng = &mut Rng::with_seed(seed);
    let a = Vec::from_iter((0..40_000).map(|_| rng.u8(..200)));
    let mut b = a.clone();
    for at in [4_000, 22_000] {
        let at = at + rng.usize(..2_000);
        b.splice(at..at, noise(rng, 400));
        b.drain(at + 9_000..at + 9_400);
    }
    on_strings::<u8>([a, b], &CostModel::levenshtein(), |_, context, strings| {
        let most = best(context, strings).gain(context, strings);
        for isa in Simd::ALL.iter().copied().filter_map(Isa::new) {
            let kernels = Kernels { isa, ..context.kernels };
            let context =
                &Context::<u8>::new(context.exact, kernels, context.ceilings, context.budget);
            let route = pool(1).install(|| beam(context, strings)).unwrap();
            assert_eq!(route.gain(context, strings), most, "{isa:?}");
            // What it misses depends on its direction, and a second thread comes from the other end.
            let route = pool(2).install(|| beam(context, strings)).unwrap();
            assert!(route.gain(context, strings) > most - 400, "{isa:?}");
        }
    });
}

/// Copies of a unit, where each string has lost some that the other has.
fn arrays(rng: &mut Rng) -> [Vec<u8>; 2] {
    let unit = noise(rng, 300);
    let copies = Vec::from_iter((0..160).map(|_| {
        let mut copy = unit.clone();
        (0..4).for_each(|_| copy[rng.usize(..300)] = rng.u8(b'a'..b'e'));
        copy
    }));
    [[20..30, 100..112], [45..58, 130..138]].map(|lost: [_; 2]| {
        let kept = (0..160).filter(|number| !lost.iter().any(|range| range.contains(number)));
        kept.flat_map(|number: usize| copies[number].clone()).collect()
    })
}

#[rstest]
fn cutting_across_detours_leaves_a_real_path_near_the_best(#[values(0, 1, 2)] seed: u64) {
    on_strings::<u8>(
        arrays(&mut Rng::with_seed(seed)),
        &CostModel::levenshtein(),
        |_, context, strings| {
            let mut route = Route::new(context.budget);
            let runs =
                [(Edit::Match, 20), (Edit::Insert, 10), (Edit::Match, 15), (Edit::Delete, 13)];
            let more =
                [(Edit::Match, 42), (Edit::Insert, 12), (Edit::Match, 18), (Edit::Delete, 8)];
            let all = runs.into_iter().chain(more).chain([(Edit::Match, 22)]);
            route.extend(all.map(|(edit, copies)| (edit, 300 * copies))).unwrap();
            let loss = |route: &Route| route.checkpoints(context, strings).last().unwrap().loss();
            let checkpoints = route.checkpoints(context, strings);
            let cut = Detours::of(&checkpoints)
                .unwrap()
                .cut(context, strings, (&route, &checkpoints))
                .unwrap()
                .0;
            let script = cut.script(strings, context.exact);
            assert_eq!(cut.gain(context, strings), gain(&context.exact.gains, strings, &script));
            let [before, after, least] = [&route, &cut, &best(context, strings)].map(loss);
            assert!(3 * (after - least) < before - least, "{before}, {after}, {least}");
        },
    );
}
