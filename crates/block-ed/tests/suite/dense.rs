//! The block procedure: block sizes, tiles, sharing, budgets and precision.

use crate::common::{Table, assert_close, huge_gaps, mutated, pair, random_text};
use block_ed::{Comparer, Engine, Error};
use fastrand::Rng;
use rstest::rstest;

fn dense() -> Comparer {
    Comparer::new().engine(Engine::Dense)
}

#[rstest]
fn any_block_size_gives_the_distance(#[values(0, 1, 2, 5, 17, 60, u64::MAX)] x: u64) {
    for seed in 0..12 {
        let rng = &mut Rng::with_seed(seed ^ x);
        let (table, (a, b)) = (Table::random(rng, 50), pair(rng, 400));
        let comparer = dense().costs(table.model()).block_size(x).threads(rng.usize(1..4));
        let expected = table.distance(&a, &b);
        assert_eq!(comparer.distance(&a, &b).unwrap().value, expected.into(), "seed {seed}");
        assert_close(comparer.float(true).distance(&a, &b).unwrap().value, expected as f64);
    }
}

#[rstest]
fn repeats_share_tables_across_many_tiles(#[values(1, 3)] threads: usize) {
    let rng = &mut Rng::with_seed(1);
    let (table, unit) = (Table::uniform(2, 3, 4), random_text(rng, 23, 4));
    let (a, b) = (unit.repeat(200), mutated(rng, &unit, 3).repeat(130));
    let found = dense().costs(table.model()).threads(threads).distance(&a, &b).unwrap();
    assert_eq!(found.value, table.distance(&a, &b).into());
    let figure = |name| found.report.figure(name).unwrap();
    assert!(figure("block size") > 10);
    assert!(figure("tables applied") > 100 * figure("tables built"));
}

#[test]
fn the_memory_budget_bounds_the_tables() {
    let (a, b) = (b"abc".repeat(1500), b"abd".repeat(1500));
    let bytes = |comparer: Comparer| {
        let found = comparer.threads(1).distance(&a, &b).unwrap();
        assert_eq!(found.value, 1500.into());
        found.report.figure("bytes of tables").unwrap()
    };
    assert!(bytes(dense()) > 200_000 && bytes(dense().memory(200_000)) < 200_000);
    for comparer in [dense().memory(200_000).block_size(500), dense().memory(1000)] {
        assert!(matches!(comparer.distance(&a, &b), Err(Error::Memory { .. })));
    }
}

#[test]
fn huge_gap_costs_do_not_swamp_a_small_distance() {
    let (comparer, a, b) =
        (dense().costs(huge_gaps()).float(true), b"aab".repeat(600), b"abb".repeat(600));
    assert_close(comparer.distance(&a, &b).unwrap().value, 150.0);
    assert!(matches!(comparer.block_size(40).distance(&a, &b), Err(Error::Refused { .. })));
}

#[test]
fn large_tables_are_merged_over_pairs_of_variables() {
    let (a, b) = (crate::common::fibonacci(16), crate::common::thue_morse(10));
    let [plain_a, plain_b] = [&a, &b].map(crate::common::expanded);
    for seed in 0..4 {
        let costs = crate::common::Table::random(
            &mut fastrand::Rng::with_seed(seed),
            [3, 9000][seed as usize % 2],
        );
        let comparer = Comparer::new().costs(costs.model()).engine(Engine::Dense).block_size(100);
        let expected = costs.distance(&plain_a, &plain_b);
        let found = comparer.align(&a, &b).unwrap();
        assert_eq!(costs.replay(&found.value, &plain_a, &plain_b), expected);
        let figure = |name| found.report.figure(name).unwrap();
        assert!(
            figure("tables built")
                > figure("distinct pieces of A") * figure("distinct pieces of B")
        );
        crate::common::assert_close(
            comparer.float(true).distance(&a, &b).unwrap().value,
            expected as f64,
        );
    }
}
