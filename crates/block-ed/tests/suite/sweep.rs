//! What the sweep saves, counted in cells and steps, and the methods beside it.

use std::time::Duration;

use crate::common::{Table, grammar, mutated, pair, random_text};
use block_ed::{Alphabet, Comparer, Engine, Error, Input, Outcome, Symbol, Value};
use fastrand::Rng;
use rstest::rstest;

fn cells<T>(outcome: &Outcome<T>) -> u64 {
    outcome.report.figure("cells").unwrap_or(0)
}

fn one_thread(engine: Engine) -> Comparer {
    Comparer::new().engine(engine).threads(1)
}

/// A copy with an edit in every 200 letters, and a gap of up to 2,000 in every 100,000.
fn haplotypes(rng: &mut Rng, len: usize) -> [Vec<u8>; 2] {
    let (a, mut b) = (random_text(rng, len, 4), Vec::new());
    for part in a.chunks(100_000) {
        let gap = rng.usize(1000..2000);
        let kept = if rng.bool() {
            &part[gap..]
        } else {
            b.extend(random_text(rng, gap, 4));
            part
        };
        kept.chunks(200)
            .for_each(|stretch| b.extend(stretch[1..].iter().chain(&random_text(rng, 1, 4))));
    }
    [a, b]
}

/// Loops whose bodies vary a little, and run for different numbers of rounds in the two strings.
fn traces(rng: &mut Rng, loops: usize) -> [Vec<u8>; 2] {
    let mut both = [Vec::new(), Vec::new()];
    for _ in 0..loops {
        let bodies = [30, 45, 7].map(|len| random_text(rng, len, 5));
        let rounds = Vec::from_iter(
            (0..3000).map(|round| usize::from(round % 10 == 0) + usize::from(round % 97 == 0)),
        );
        for trace in &mut both {
            trace.extend(rounds[..rng.usize(2000..3000)].iter().flat_map(|&body| &bodies[body]));
            trace.extend(random_text(rng, 20, 5));
        }
    }
    both
}

#[test]
fn long_gaps_take_cells_in_proportion_to_the_length() {
    let rng = &mut Rng::with_seed(1);
    let [short, long] = [500_000, 2_000_000].map(|len| {
        let [a, b] = haplotypes(rng, len);
        cells(&one_thread(Engine::Direct).distance(&a, &b).unwrap()) / len as u64
    });
    assert!(long < 2500 && 2 * long < 3 * short, "{short} and {long} cells a row");
}

#[rstest]
fn flat_blocks_are_skipped(#[values("levenshtein", "indel", "2,3,4")] costs: &str) {
    let [a, b] = traces(&mut Rng::with_seed(2), 3);
    let [plain, memoised] = [Engine::Direct, Engine::Adaptive]
        .map(|engine| one_thread(engine).costs(costs.parse().unwrap()).align(&a, &b).unwrap());
    let table = match costs {
        "levenshtein" => Table::uniform(1, 1, 1),
        "indel" => Table::uniform(1, 1, 2),
        _ => Table::uniform(2, 3, 4),
    };
    let distance = table.replay(&plain.value, &a, &b);
    assert_eq!(
        [plain.value.value(), memoised.value.value(), table.replay(&memoised.value, &a, &b).into()],
        [distance.into(); 3]
    );
    assert!(memoised.report.figure("blocks from the memo") > Some(0));

    // A loop that only runs for longer leaves all of the band flat but its middle.
    let [short, long] =
        [2000, 4000].map(|rounds| [b"e", &a[..30].repeat(rounds)[..], b"ee"].concat());
    let long = [b"d", &long[..], b"d"].concat();
    let found =
        one_thread(Engine::Direct).costs(costs.parse().unwrap()).distance(&short, &long).unwrap();
    assert!(cells(&found) < 60_000 * 60_000 / 5, "{}", cells(&found));
}

#[test]
fn knowing_the_distance_saves_little() {
    let rng = &mut Rng::with_seed(3);
    for [a, b] in [haplotypes(rng, 600_000), traces(rng, 6)] {
        let blind = one_thread(Engine::Direct).distance(&a, &b).unwrap();
        let told = one_thread(Engine::Direct).distance_within(&a, &b, blind.value).unwrap();
        assert_eq!(told.value, Some(blind.value));
        assert!(10 * cells(&blind) <= 13 * cells(&told), "{} and {}", cells(&blind), cells(&told));
    }
}

#[test]
fn a_small_maximum_buys_no_bounds() {
    let [a, b] = haplotypes(&mut Rng::with_seed(4), 400_000);
    let b = &b[..a.len().min(b.len())];
    let found = one_thread(Engine::Direct).distance_within(&a[..b.len()], b, 600).unwrap();
    assert_eq!(found.value, None);
    assert!(found.report.phases.iter().all(|phase| phase.0 != "bound"), "{:?}", found.report);
}

#[rstest]
#[case("indel", &[0, 2])]
#[case("levenshtein", &[0, 2])]
#[case("2,3,4", &[1])]
#[case("5,5,1", &[0, 1, 2])]
fn few_matches_are_chained(#[case] costs: &str, #[case] seeds: &[u64]) {
    let mut chained = 0;
    for &seed in seeds {
        let rng = &mut Rng::with_seed(seed);
        let a = Vec::from_iter((0..90_000).map(|_| Symbol(rng.u32(..400_000))));
        let mut b = a[..89_950].to_vec();
        let mut blocks = Vec::from_iter(b.chunks(1 << (seed % 3)).map(<[Symbol]>::to_vec));
        rng.shuffle(&mut blocks);
        b = blocks.concat();
        let [x, y] = [&a, &b].map(|symbols| Input::symbols(symbols, Alphabet::ids()));
        let comparer = Comparer::new().costs(costs.parse().unwrap());
        let found = comparer.align(x.clone(), y.clone()).unwrap();
        chained += usize::from(found.report.kernel.as_deref() == Some("chains of matches"));
        assert_eq!(
            found.value.value(),
            comparer.clone().engine(Engine::Direct).distance(x, y).unwrap().value
        );
        let each = |pair: [&str; 2]| {
            comparer.distance(pair[0], pair[1]).unwrap().value.as_integer().unwrap()
        };
        let prices = [each(["a", "b"]), each(["", "b"]), each(["a", ""])];
        let (mut cost, mut end) = (0, [0; 2]);
        for run in found.value.runs() {
            let mut pairs = run.a.clone().zip(run.b.clone());
            assert!(
                pairs.all(|(i, j)| (a[i as usize] == b[j as usize]) == (run.edit.cigar() == '='))
            );
            cost += "XID".find(run.edit.cigar()).map_or(0, |at| prices[at] * i128::from(run.count));
            end = [run.a.end as usize, run.b.end as usize];
        }
        assert_eq!((Some(cost), end), (found.value.value().as_integer(), [a.len(), b.len()]));
    }
    assert_eq!(chained, seeds.len());
}

#[test]
fn a_small_approximation_is_exact() {
    for seed in 0..40 {
        let rng = &mut Rng::with_seed(seed);
        let (table, (a, b)) = (Table::random(rng, 5), pair(rng, 900));
        let found =
            Comparer::new().costs(table.model()).approximate(true).distance(&a, &b).unwrap();
        let (bounds, distance) =
            (found.report.bounds.unwrap(), Value::from(table.distance(&a, &b)));
        assert_eq!([found.value, bounds.lower, bounds.upper], [distance; 3]);
        assert!(found.report.is_proven);
    }
}

/// At this length the sweep starts, and beats the guide, before it proves too slow.
#[test]
fn an_approximation_is_its_own_upper_bound_and_is_not_called_proven() {
    let [a, b] = [5, 6].map(|seed| crate::common::pinned_noise(seed, 215_000));
    let comparer = one_thread(Engine::Auto).simd(block_ed::Simd::Portable).approximate(true);
    let aligned = comparer.align(&a, &b).unwrap().map(|alignment| alignment.value());
    for found in [comparer.distance(&a, &b).unwrap(), aligned] {
        let bounds = found.report.bounds.unwrap();
        assert!(bounds.lower < found.value && !found.report.is_proven, "{bounds}");
        assert_eq!(found.value, bounds.upper);
    }
    assert!(!comparer.matrix([&a, &b]).unwrap().report.is_proven);
    let tallies = comparer.pairs([(&a[..], &b[..]), (&a[..9], &b[..9])]).unwrap();
    assert_eq!(
        [tallies.value[0].is_proven, tallies.value[1].is_proven, tallies.report.is_proven],
        [false, true, false]
    );
}

#[test]
fn an_approximation_keeps_to_gaps_where_those_are_cheaper() {
    let rng = &mut Rng::with_seed(6);
    let (shared, table) = (random_text(rng, 50_000, 4), Table::uniform(1, 1, 5));
    let [a, b] =
        [(); 2].map(|()| [mutated(rng, &shared, 300), random_text(rng, 700_000, 4)].concat());
    let rough = Comparer::new().costs(table.model()).approximate(true).align(&a, &b).unwrap();
    assert!(rough.report.bounds.is_some_and(|bounds| bounds.lower < bounds.upper));
    assert_eq!(rough.value.value(), table.replay(&rough.value, &a, &b).into());
}

/// Copies of the same origin lie far apart, and it is cheaper to pair others.
#[test]
fn an_approximation_of_satellite_arrays_is_not_misled_by_their_history() {
    let rng = &mut Rng::with_seed(4);
    let drifted = |rng: &mut Rng, text: &[u8], edits| {
        let mut copy = text.to_vec();
        (0..edits).for_each(|_| copy[rng.usize(..text.len())] = random_text(rng, 1, 4)[0]);
        copy
    };
    let unit = random_text(rng, 2000, 4);
    let copies = Vec::from_iter((0..700).map(|_| drifted(rng, &unit, 12)));
    let [a, b] = [0, 1].map(|_| {
        let mut kept = copies.clone();
        for _ in 0..12 {
            let at = rng.usize(..kept.len() - 10);
            let part = at..at + rng.usize(1..=10);
            let twice = [&kept[part.clone()]; 2].concat();
            kept.splice(part, if rng.bool() { twice } else { Vec::new() });
        }
        Vec::from_iter(kept.iter().flat_map(|copy| drifted(rng, copy, 6)))
    });
    // The exact engines take too long to find this in a test.
    let exact = 53_046.0;
    let rough = one_thread(Engine::Auto).approximate(true).distance(&a, &b).unwrap().value.to_f64();
    assert!((exact..1.08 * exact).contains(&rough), "{rough} for {exact}");
    // Each edit costs about 2,000, which takes a kernel too slow to find a second guide in time.
    let comparer = one_thread(Engine::Auto).costs(Table::uniform(2000, 2000, 2001).model());
    let rough = comparer.approximate(true).distance(&a, &b).unwrap().value.to_f64() / 2000.0;
    assert!((exact..1.08 * exact).contains(&rough), "{rough} for {exact}");
}

#[test]
fn a_large_approximation_is_a_real_script_and_a_time_out_knows_as_much() {
    let rng = &mut Rng::with_seed(5);
    let (shared, table) = (random_text(rng, 200_000, 4), Table::uniform(1, 1, 1));
    let [a, b] =
        [(); 2].map(|()| [mutated(rng, &shared, 300), random_text(rng, 500_000, 4)].concat());
    let rough = Comparer::new().approximate(true).align(&a, &b).unwrap();
    let (bounds, cost) = (rough.report.bounds.unwrap(), table.replay(&rough.value, &a, &b));
    assert_eq!([rough.value.value(), bounds.upper], [cost.into(); 2]);
    // Unrelated letters of four kinds are about 0.515 apart.
    assert!(bounds.lower < bounds.upper && (250_000..340_000).contains(&cost), "{bounds}");

    let monitor = block_ed::Monitor::new();
    let comparer =
        one_thread(Engine::Auto).monitor(monitor.clone()).timeout(Duration::from_secs(600));
    let error = std::thread::scope(|scope| {
        let run = scope.spawn(|| comparer.distance(&a, &b));
        let mut has_bounded = false;
        while !(run.is_finished() || has_bounded && monitor.progress().phase == "fill") {
            has_bounded |= monitor.progress().phase == "bound";
            std::thread::sleep(Duration::from_millis(1));
        }
        monitor.cancel();
        run.join().unwrap().unwrap_err()
    });
    let Error::Cancelled { bounds: Some(bounds), .. } = error else { panic!("{error}") };
    assert!(bounds.upper.to_f64() < 1.05 * cost as f64, "{bounds}");
}

fn with_point_edits(rng: &mut Rng, text: &[u8], edits: usize) -> Vec<u8> {
    let mut copy = text.to_vec();
    for _ in 0..edits {
        let (at, (cut, added)) =
            (rng.usize(..copy.len()), [(1, 0), (0, 1), (1, 1)][rng.usize(..3)]);
        copy.splice(at..at + cut, random_text(rng, added, 4));
    }
    copy
}

#[rstest]
#[case::even(180_000, 60, 0)]
#[case::denser_than_seeds(180_000, 105, 0)]
#[case::past_a_long_gap(180_000, 60, 5_000)]
fn seeds_narrow_the_band_where_edits_are_dense(
    #[case] len: usize,
    #[case] edits: usize,
    #[case] gap: usize,
) {
    let rng = &mut Rng::with_seed(8);
    let a = random_text(rng, len, 4);
    let mut b = Vec::from_iter(a.chunks(500).flat_map(|part| with_point_edits(rng, part, edits)));
    b.drain(len / 2..len / 2 + gap);
    let unseeded = one_thread(Engine::Adaptive).distance(&a, &b).unwrap();
    let found = one_thread(Engine::Direct).distance(&a, &b).unwrap();
    assert_eq!(found.value, unseeded.value);
    assert!(3 * cells(&found) < 2 * cells(&unseeded), "{} cells", cells(&found));
}

#[test]
fn a_sweep_that_speeds_up_is_not_raced_by_a_new_trial_band() {
    let rng = &mut Rng::with_seed(9);
    let [a, b] = [171, 200].map(|len| {
        let unit = String::from_utf8(random_text(rng, len, 4)).unwrap();
        grammar(&format!("S -> \"{unit}\"^{}", 1_000_000_000_000 / len))
    });
    let found = one_thread(Engine::Adaptive).distance(&a, &b).unwrap();
    assert_eq!(found.report.figure("bands tried"), Some(1));
    let bounded = one_thread(Engine::Adaptive).distance_within(&a, &b, found.value).unwrap();
    assert_eq!(bounded.value, Some(found.value));
}
