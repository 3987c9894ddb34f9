//! The memoised recursion, and the planner that chooses it.

use std::time::Duration;

use crate::common::{Table, expanded, fibonacci, grammar, mutated, pair, random_text, thue_morse};
use block_ed::{
    Comparer, CostModel, Edit, Engine, Error, Monitor, Outcome, Run, Scheme, Slp, Value,
};
use fastrand::Rng;
use rstest::rstest;

fn adaptive() -> Comparer {
    Comparer::new().engine(Engine::Adaptive)
}

fn figure(outcome: &Outcome<Value>, name: &str) -> u64 {
    outcome.report.figure(name).unwrap_or(0)
}

fn by_tables(a: &Slp, b: &Slp) -> Value {
    Comparer::new().engine(Engine::Succinct).distance(a, b).unwrap().value
}

#[rstest]
fn any_leaves_grammars_and_costs_give_the_distance(#[values(1, 3, 20, 0)] x: u64) {
    for seed in 0..60 {
        let rng = &mut Rng::with_seed(seed + 100 * x);
        let most_cost = [3, 3, 500, 1 << 40][rng.usize(..4)];
        let (table, (a, b)) =
            (Table::random(rng, most_cost), pair(rng, if x == 1 { 250 } else { 1800 }));
        let comparer = adaptive()
            .costs(table.model())
            .block_size(x)
            .schemes(*rng.choice(Scheme::ALL).unwrap(), *rng.choice(Scheme::ALL).unwrap())
            .threads(rng.usize(1..4));
        assert_eq!(
            comparer.distance(&a, &b).unwrap().value,
            table.distance(&a, &b).into(),
            "seed {seed}"
        );
    }
}

#[rstest]
fn long_edited_repeats_agree_with_direct(#[values(1, 3)] threads: usize) {
    for seed in 0..12 {
        let rng = &mut Rng::with_seed(seed);
        let mut array = || {
            let (period, len) = (rng.usize(1..60), rng.usize(20_000..40_000));
            let repeats: Vec<u8> =
                random_text(rng, period, 4).into_iter().cycle().take(len).collect();
            mutated(rng, &repeats, 8)
        };
        let (a, other) = (array(), array());
        let b = if seed % 2 == 0 { other } else { mutated(rng, &a, 4 << seed) };
        let comparer = Comparer::new()
            .costs(if seed % 3 == 0 { "indel" } else { "levenshtein" }.parse().unwrap());
        let [expected, found, chosen] =
            [Engine::Direct, Engine::Adaptive, Engine::Auto].map(|engine| {
                comparer.clone().engine(engine).threads(threads).distance(&a, &b).unwrap().value
            });
        assert_eq!([found, chosen], [expected; 2], "seed {seed}");
    }
}

/// Loops that come in a random order repeat, while the sides of their blocks do not.
#[rstest]
fn stripes_that_are_filled_whole_give_the_best_script(
    #[values("levenshtein", "indel", "3,2,4", "300,200,401")] costs: &str,
    #[values(0, 5)] opening: u64,
) {
    let mut filled = 0;
    let tight = if costs.starts_with("300") && opening > 0 { 6 << 20 } else { 3 << 20 };
    for seed in 0..6 {
        let rng = &mut Rng::with_seed(seed);
        let loops: Vec<_> = (0..6).map(|body| random_text(rng, 20 + 30 * body, 4)).collect();
        let mut trace = |bodies| -> Vec<u8> {
            (0..bodies).flat_map(|_| rng.choice(&loops).unwrap().clone()).collect()
        };
        let (a, gap, other) = (trace(90), trace(25), trace(70));
        let b = match seed % 3 {
            0 => other,
            1 => [&a[..2000], &gap, &mutated(rng, &a[2000..], 600)].concat(),
            _ => mutated(rng, &a[3000..], 900),
        };
        let model = costs.parse::<CostModel>().unwrap().gap_open(opening).unwrap();
        let comparer = Comparer::new().costs(model).threads(1 + seed as usize % 2);
        let expected = comparer.clone().engine(Engine::Reference).distance(&a, &b).unwrap().value;
        let comparer = comparer.engine(Engine::Adaptive).block_size([8, 64][seed as usize / 3]);
        let outcome =
            comparer.memory(if seed == 0 { tight } else { 1 << 30 }).align(&a, &b).unwrap();
        let prices: Vec<i64> = match costs {
            "levenshtein" => vec![1, 1, 1],
            "indel" => vec![1, 1, 2],
            _ => costs.split(',').map(|cost| cost.parse().unwrap()).collect(),
        };
        let is_gap = |run: &Run| matches!(run.edit, Edit::Insert | Edit::Delete);
        let cost = Table::uniform(prices[0], prices[1], prices[2]).replay(&outcome.value, &a, &b)
            + opening as i64 * outcome.value.runs().filter(is_gap).count() as i64;
        assert_eq!(Value::from(cost), expected, "seed {seed}");
        filled += outcome.report.figure("stripes filled whole").unwrap_or(0);
    }
    assert!(filled > 20, "{filled} stripes");
}

#[rstest]
#[case(r#"S -> "ab"^500000000000"#, r#"S -> "abb"^500000000000"#, 500_000_000_000)]
#[case(
    r#"S -> "a"^700000000000 "b"^700000000000"#,
    r#"S -> "b"^700000000000 "a"^700000000000"#,
    1_400_000_000_000
)]
#[case(r#"S -> "abc"^400000000000"#, r#"S -> "bca"^100000000000 "x" "bca"^300000000000"#, 3)]
#[case(r#"S -> "ab"^4000000000000000000"#, r#"S -> "ba""#, 7_999_999_999_999_999_998)]
fn work_follows_the_grammars(#[case] a: &str, #[case] b: &str, #[case] expected: u64) {
    let (a, b) = (grammar(a), grammar(b));
    let outcome = adaptive().distance(&a, &b).unwrap();
    assert_eq!(outcome.value, expected.into());
    assert!(figure(&outcome, "blocks split") < 100_000);
    assert_eq!(Comparer::new().distance(&a, &b).unwrap().value, expected.into());
}

#[test]
fn blocks_that_keep_missing_earn_tables_and_one_thread_repeats() {
    let (a, b) = (fibonacci(30), thue_morse(20));
    let [first, second] = [(); 2].map(|()| adaptive().threads(1).distance(&a, &b).unwrap());
    assert_eq!(first.value, by_tables(&a, &b));
    assert!(figure(&first, "tables applied") > 0);
    assert_eq!(first.report.figures, second.report.figures);
}

#[test]
fn the_largest_budget_has_room_for_tables() {
    let (a, b) = (fibonacci(30), thue_morse(20));
    let outcome = adaptive().threads(1).memory(u64::MAX).distance(&a, &b).unwrap();
    assert!(figure(&outcome, "tables applied") > 0);
}

#[rstest]
fn evicting_changes_no_answer(#[values(1, 3)] threads: usize) {
    let (a, b) = (fibonacci(25), thue_morse(16));
    let outcome =
        adaptive().block_size(64).memory(3 << 19).threads(threads).distance(&a, &b).unwrap();
    assert_eq!(outcome.value, by_tables(&a, &b));
    assert!(figure(&outcome, "evictions") > 0);
}

#[test]
fn a_hopeless_job_ends_with_bounds() {
    let (a, b) = (fibonacci(60), thue_morse(40));
    let ends =
        [Comparer::new().timeout(Duration::from_millis(30)), Comparer::new().memory(1 << 20)];
    for comparer in ends {
        let error = comparer.distance(&a, &b).unwrap_err();
        let (Error::TimedOut { bounds, .. } | Error::Memory { bounds, .. }) = &error else {
            panic!("{error}")
        };
        let bounds = bounds.as_ref().unwrap();
        assert!(Value::from(a.len() - b.len()) <= bounds.lower && bounds.lower < bounds.upper);
        assert!(bounds.upper <= Value::from(a.len()));
    }
}

#[test]
fn every_engine_shows_its_phase_and_stops_when_cancelled() {
    let (a, b) = (fibonacci(33), thue_morse(22));
    for &engine in Engine::ALL {
        let monitor = Monitor::new();
        let comparer = Comparer::new().engine(engine).threads(1).monitor(monitor.clone());
        std::thread::scope(|scope| {
            let run = scope.spawn(|| comparer.distance(&a, &b));
            while monitor.progress().fraction.is_none() && !run.is_finished() {
                std::thread::sleep(Duration::from_millis(1));
            }
            monitor.cancel();
            assert!(matches!(run.join().unwrap(), Err(Error::Cancelled { .. })), "{engine}");
        });
    }
}

#[test]
fn auto_follows_the_input() {
    let rng = &mut Rng::with_seed(0);
    let chosen = |outcome: Result<Outcome<Value>, Error>| outcome.unwrap().report.engine;
    let (a, b) = (random_text(rng, 30_000, 4), random_text(rng, 30_000, 4));
    assert_eq!(chosen(Comparer::new().distance(&a, &b)), Engine::Direct);
    let (a, b) = (a[..50].repeat(8000), b[..61].repeat(8000));
    assert_eq!(chosen(Comparer::new().distance(&a, &b)), Engine::Adaptive);
    let real = Comparer::new().costs("0.9189,0.7853,1.4142".parse().unwrap()).float(true);
    assert_eq!(chosen(real.distance(&fibonacci(25), &thue_morse(16))), Engine::Dense);
}

#[rstest]
#[case(30, 20, 0, 1 << 30, "tables applied")]
#[case(25, 16, 64, 3 << 19, "evictions")]
fn a_path_is_traced_through_tables_and_evictions(
    #[case] order_a: u32,
    #[case] order_b: u32,
    #[case] x: u64,
    #[case] memory: u64,
    #[case] work: &str,
    #[values(1, 3)] threads: usize,
) {
    let (a, b) = (fibonacci(order_a), thue_morse(order_b));
    // Beside the slowest kernel, tables pay however the threads take turns.
    let comparer =
        adaptive().simd(block_ed::Simd::Portable).block_size(x).memory(memory).threads(threads);
    let found = comparer.align(&a, &b).unwrap();
    let [plain_a, plain_b] = [&a, &b].map(expanded);
    let cost = Table::uniform(1, 1, 1).replay(&found.value, &plain_a, &plain_b);
    assert_eq!(by_tables(&a, &b), cost.into());
    assert!(found.report.figure(work) > Some(0));
}
