//! The bounds that narrow the band: none may change an answer.

use crate::common::{Table, mutated, random_text, text};
use block_ed::{Comparer, Engine, Outcome, Value};
use fastrand::Rng;
use rstest::rstest;

/// `adaptive` with the largest leaves shares only the kernel with `direct`, and none of its bounds.
fn other_engine(a: &[u8], b: &[u8], table: &Table) -> Value {
    Comparer::new()
        .engine(Engine::Adaptive)
        .block_size(4096)
        .costs(table.model())
        .distance(a, b)
        .unwrap()
        .value
}

fn direct(a: &[u8], b: &[u8], table: &Table, threads: usize) -> Outcome<Value> {
    Comparer::new()
        .engine(Engine::Direct)
        .threads(threads)
        .costs(table.model())
        .distance(a, b)
        .unwrap()
}

fn point_edits(rng: &mut Rng, text: &[u8], one_in: usize) -> Vec<u8> {
    let mut edit = |&letter: &u8| match rng.usize(..3 * one_in) {
        0 => vec![],
        1 => random_text(rng, 1, 4),
        2 => [vec![letter], random_text(rng, 1, 4)].concat(),
        _ => vec![letter],
    };
    text.iter().flat_map(&mut edit).collect()
}

#[test]
fn seeds_keep_the_best_path() {
    let mut seeded = 0;
    // A shorter pair would get no seeds.
    for seed in 0..4 {
        let rng = &mut Rng::with_seed(seed);
        let table = [
            Table::uniform(1, 1, 1),
            Table::uniform(1, 1, 2),
            Table::uniform(2, 2, 3),
            Table::uniform(3, 2, 2),
        ][seed as usize % 4]
            .clone();
        // Unique stretches, with copies of some and a few repeats between them.
        let mut a = random_text(rng, 180_000, 4);
        for _ in 0..6 {
            let (from, at) = (rng.usize(..40_000), rng.usize(..a.len()));
            let extra = if rng.bool() { a[from..from + 2000].to_vec() } else { text(rng, 700) };
            a.splice(at..at, extra);
        }
        let b = point_edits(rng, &a, 16 + 4 * seed as usize);
        let outcome = direct(&a, &b, &table, 1 + seed as usize % 3);
        assert_eq!(outcome.value, other_engine(&a, &b, &table), "seed {seed}");
        seeded += outcome.report.phases.iter().filter(|phase| phase.0 == "seeds").count();
    }
    assert!(seeded >= 2, "only {seeded} runs used seeds");
}

#[test]
fn passes_meet_where_the_ends_differ_most() {
    let mut met = 0;
    for seed in 0..16 {
        let rng = &mut Rng::with_seed(seed);
        let (table, shared) = (Table::random(rng, 4), random_text(rng, 20_000, 4));
        let [a, b] = [(); 2].map(|()| {
            let (head, tail) = (rng.usize(..1500), rng.usize(6000..8000));
            [
                random_text(rng, head, 4),
                mutated(rng, &shared[..500], 9),
                point_edits(rng, &shared, 200),
                random_text(rng, tail, 4),
            ]
            .concat()
        });
        let outcome = direct(&a, &b, &table, 1);
        assert_eq!(outcome.value, other_engine(&a, &b, &table), "seed {seed}");
        met += usize::from(outcome.report.figure("meeting row").is_some());
    }
    assert!(met >= 4, "only {met} runs met in the middle");
}

#[rstest]
#[case(Table::uniform(1, 1, 1), 100_000)]
#[case(Table::uniform(2, 2, 3), 40_000)]
fn threads_share_a_wide_band(#[case] table: Table, #[case] len: usize) {
    let rng = &mut Rng::with_seed(1);
    let (a, b) = (random_text(rng, len, 4), random_text(rng, len + len / 2, 4));
    let [alone, together] = [1, 3].map(|threads| direct(&a, &b, &table, threads));
    assert_eq!(alone.value, together.value);
    // Threads take taller stripes, which cover more cells.
    assert!(together.report.figure("cells") > alone.report.figure("cells"));
}

#[test]
fn a_small_maximum_saves_work() {
    let rng = &mut Rng::with_seed(2);
    let (a, b) = (random_text(rng, 40_000, 4), random_text(rng, 40_000, 4));
    let comparer = Comparer::new().engine(Engine::Direct);
    let (all, bounded) =
        (comparer.distance(&a, &b).unwrap(), comparer.distance_within(&a, &b, 1000).unwrap());
    assert_eq!(bounded.value, None);
    assert!(20 * bounded.report.figure("cells").unwrap_or(0) < all.report.figure("cells").unwrap());
}
