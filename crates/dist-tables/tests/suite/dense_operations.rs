//! The operations that dense tables count, and how they grow.

use std::cell::Cell;

use dist_tables::{CostModel, DenseTable, DenseWorkspace, Letter, Letters};
use fastrand::Rng;

/// The operations of building a table of random strings, and of applying it once.
fn operations(side: usize, seed: u64) -> [u64; 2] {
    let costs = CostModel::levenshtein().exact(&Letters::named(&["a", "b", "c"])).unwrap();
    let mut rng = Rng::with_seed(seed);
    let [a, b] = [(); 2].map(|()| (0..side).map(|_| Letter(rng.u32(..3))).collect::<Vec<_>>());
    let built = Cell::new(0);
    let count = |operations| {
        built.set(built.get() + operations);
        Ok::<(), ()>(())
    };
    let table = DenseTable::try_build(&a, &b, &costs, count).unwrap();
    let mut boundary: Vec<i64> = (0..=2 * side).map(|_| rng.i64(0..100)).collect();
    let mut workspace = DenseWorkspace::new();
    table.apply(&mut boundary, &mut workspace);
    let applied = workspace.take_operations();
    assert_eq!(workspace.take_operations(), 0);
    [built.get(), applied]
}

#[test]
fn one_cell_is_counted_in_full() {
    // 9 entries are cleared, 5 paths run along the inputs, and 3 reach the far corner.
    assert_eq!(operations(1, 0), [9 + 5 + 3, 9]);
}

#[test]
fn counts_depend_on_the_strings() {
    let counts = [1, 2, 3, 4].map(|seed| operations(300, seed));
    for stage in 0..2 {
        assert!(counts.iter().any(|count| count[stage] != counts[0][stage]), "{counts:?}");
    }
}

#[test]
fn counts_keep_to_the_papers_bounds() {
    for side in [96, 192, 384, 768] {
        let ([built, applied], vertices) = (operations(side, 1), 2 * side as u64 + 1);
        let unit = vertices.pow(2) * u64::from(vertices.ilog2());
        assert!((unit..8 * unit).contains(&built), "{built} operations at side {side}");
        assert!((8 * vertices..24 * vertices).contains(&applied), "{applied} at side {side}");
    }
}
