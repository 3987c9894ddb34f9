//! The block procedure with succinct tables.

use crate::common::{Table, expanded, fibonacci, levels, pair, thue_morse};
use block_ed::{Comparer, Engine, Error, PartitionMethod, Scheme, Value};
use fastrand::Rng;
use rstest::rstest;

fn succinct() -> Comparer {
    Comparer::new().engine(Engine::Succinct)
}

#[rstest]
fn any_partition_of_any_grammars_gives_the_distance(#[values(0, 1, 9, 200, u64::MAX)] x: u64) {
    let levels = levels();
    for seed in 0..24 {
        let rng = &mut Rng::with_seed(seed);
        let (table, (a, b)) = (Table::random(rng, 3), pair(rng, if x == 1 { 150 } else { 1200 }));
        let comparer = succinct()
            .costs(table.model())
            .block_size(x)
            .schemes(*rng.choice(Scheme::ALL).unwrap(), *rng.choice(Scheme::ALL).unwrap())
            .partition(if rng.bool() {
                PartitionMethod::Joined
            } else {
                PartitionMethod::KeyVertices
            })
            .simd(*rng.choice(&levels).unwrap())
            .threads(rng.usize(1..4));
        let found = comparer.distance(&a, &b).unwrap().value;
        assert_eq!(found, Value::from(table.distance(&a, &b)), "seed {seed}");
    }
}

#[test]
fn merged_tables_serve_many_blocks_inside_the_budget() {
    let [a, b] = [&fibonacci(24), &thue_morse(16)].map(expanded);
    let expected = Comparer::new().engine(Engine::Direct).distance(&a, &b).unwrap().value;
    let roomy = succinct().threads(1).distance(&a, &b).unwrap();
    let tight = succinct().threads(1).memory(400_000).distance(&a, &b).unwrap();
    assert_eq!((roomy.value, tight.value), (expected, expected));
    let figure = |name| roomy.report.figure(name).unwrap();
    assert!(figure("tables applied") > figure("tables built"));
    assert!(
        figure("build operations") + figure("sweep operations") < (a.len() * b.len() / 15) as u64
    );
    assert!(tight.report.figure("block size").unwrap() < figure("block size"));
    assert!(matches!(succinct().memory(1000).distance(&a, &b), Err(Error::Memory { .. })));
}

#[rstest]
#[case(succinct().float(true))]
#[case(succinct().costs("100,1,7".parse().unwrap()))]
fn other_costs_are_refused(#[case] comparer: Comparer) {
    let error = comparer.distance("ab", "ba").unwrap_err();
    assert!(error.to_string().contains("needs small rational costs"), "{error}");
}

#[test]
fn a_large_block_is_combed_in_parts_so_that_budgets_can_stop_it() {
    let rng = &mut fastrand::Rng::with_seed(1);
    let [a, b] = [(); 2].map(|()| crate::common::random_text(rng, 30_000, 4));
    let comparer = Comparer::new().costs("indel".parse().unwrap()).block_size(30_000);
    let found = comparer.clone().engine(Engine::Succinct).distance(&a, &b).unwrap();
    assert_eq!(found.value, comparer.engine(Engine::Direct).distance(&a, &b).unwrap().value);
    assert_eq!(found.report.figure("tables applied"), Some(1));
    assert!(found.report.figure("tables built") > Some(1));
}
