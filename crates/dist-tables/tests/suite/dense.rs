//! Dense tables against the plain recurrence, run from each input in turn.

use dist_tables::{
    CostModel, Costs, DenseTable, DenseWorkspace, Letter, Letters, Matrix, Rational, Value, Weight,
};
use fastrand::Rng;

const NAMES: [&str; 3] = ["a", "b", "c"];

/// Asymmetric and not a metric, with zeros off the diagonal and none promised on it.
fn model(rng: &mut Rng) -> CostModel {
    let (labels, limit) = (["a", "b", "c", "-"], [2, 5, 1000][rng.usize(..3)]);
    let values = (0..16).map(|_| Value::Exact(Rational::new(rng.i128(0..limit), 7).unwrap()));
    CostModel::from_costs(Matrix::new(labels, labels, values).unwrap(), None).unwrap()
}

fn string(rng: &mut Rng) -> Vec<Letter> {
    let longest = [2, 12, 30, 130][rng.usize(..4)];
    (0..rng.usize(..longest)).map(|_| Letter(rng.u32(..3))).collect()
}

fn paths_from<W: Weight>(
    input: usize,
    a: &[Letter],
    b: &[Letter],
    costs: &Costs<W>,
) -> Vec<Option<W>> {
    let (top, left) = (a.len().saturating_sub(input), input.saturating_sub(a.len()));
    let mut grid = vec![vec![None; b.len() + 1]; a.len() + 1];
    for r in top..=a.len() {
        for c in left..=b.len() {
            let steps = [
                (r > top).then(|| grid[r - 1][c].unwrap() + costs.delete(a[r - 1])),
                (c > left).then(|| grid[r][c - 1].unwrap() + costs.insert(b[c - 1])),
                (r > top && c > left)
                    .then(|| grid[r - 1][c - 1].unwrap() + costs.replace(a[r - 1], b[c - 1])),
            ];
            grid[r][c] = Some(steps.into_iter().flatten().reduce(W::lesser).unwrap_or(W::ZERO));
        }
    }
    let right = grid.iter().rev().skip(1).map(|row| row[b.len()]);
    grid[a.len()].iter().copied().chain(right).collect()
}

fn check<W: Weight>(rng: &mut Rng, costs: &Costs<W>, tolerance: f64, weight: impl Fn(i32) -> W) {
    let close = |found: Option<W>, expected: Option<W>| match (found, expected) {
        (Some(x), Some(y)) => (x - y).to_f64().abs() <= tolerance * y.to_f64(),
        _ => found == expected,
    };
    let (a, b) = (string(rng), string(rng));
    let build = |a, b| DenseTable::build(a, b, costs);
    let ((top, bottom), (left, right)) =
        (a.split_at(rng.usize(..=a.len())), b.split_at(rng.usize(..=b.len())));
    let tables = [
        build(&a, &b),
        build(top, &b).merge_vertical(&build(bottom, &b)),
        build(&a, left).merge_horizontal(&build(&a, right)),
    ];
    let vertices = a.len() + b.len() + 1;
    let expected: Vec<_> = (0..vertices).map(|input| paths_from(input, &a, &b, costs)).collect();
    let mut workspace = DenseWorkspace::new();
    for table in tables {
        let spread = [2, 50, 100_000][rng.usize(..3)];
        let inputs: Vec<_> = (0..vertices).map(|_| weight(rng.i32(1..=spread))).collect();
        let mut outputs = inputs.clone();
        table.apply(&mut outputs, &mut workspace);
        for (j, &output) in outputs.iter().enumerate() {
            for (i, paths) in expected.iter().enumerate() {
                assert!(close(table.get(i, j), paths[j]), "entry {i}, {j} of {a:?} by {b:?}");
            }
            let totals =
                inputs.iter().zip(&expected).filter_map(|(&input, paths)| Some(input + paths[j]?));
            assert!(close(Some(output), totals.reduce(W::lesser)), "output {j} of {a:?} by {b:?}");
        }
        assert_eq!((table.get(vertices, 0), table.get(0, vertices)), (None, None));
    }
}

#[test]
fn exact_tables_match_the_recurrence() {
    let mut rng = Rng::with_seed(1);
    for _ in 0..400 {
        let costs = model(&mut rng).exact(&Letters::named(&NAMES)).unwrap();
        check(&mut rng, &costs, 0.0, i64::from);
    }
}

#[test]
fn float_tables_match_the_recurrence() {
    let mut rng = Rng::with_seed(2);
    for _ in 0..400 {
        let costs = model(&mut rng).float(&Letters::named(&NAMES)).unwrap();
        check(&mut rng, &costs, 1e-10, f64::from);
    }
}

#[test]
fn blocks_with_unequal_sides_do_not_merge() {
    let costs = CostModel::levenshtein().exact(&Letters::named(&NAMES)).unwrap();
    let [small, large] =
        [1, 2].map(|side| vec![Letter(0); side]).map(|s| DenseTable::build(&s, &s, &costs));
    assert!(std::panic::catch_unwind(|| small.merge_horizontal(&large)).is_err());
    assert!(std::panic::catch_unwind(|| small.merge_vertical(&large)).is_err());
}
