//! Infinite inputs, and numbers at the limits of the arithmetic: each result is right or refused.

use std::panic::{AssertUnwindSafe, catch_unwind};

use dist_tables::{
    CostError, CostModel, Costs, DenseError, DenseTable, DenseWorkspace, Gains, Letter, Letters,
    Matrix, Rational, SuccinctTable, SuccinctWorkspace, Value, Weight,
};
use fastrand::Rng;

const INFINITY: i128 = <i64 as Weight>::INFINITY as i128;

fn letters() -> Letters<'static> {
    Letters::named(&["a", "b"])
}

fn string(rng: &mut Rng, longest: usize) -> Vec<Letter> {
    (0..rng.usize(..=longest)).map(|_| Letter(rng.u32(..2))).collect()
}

fn panics<T>(work: impl FnOnce() -> T) -> bool {
    catch_unwind(AssertUnwindSafe(work)).is_err()
}

/// The recurrence, in numbers that cannot overflow.
fn distance(a: &[Letter], b: &[Letter], costs: &Costs<i64>) -> i128 {
    let [insert, delete] = [costs.insert(Letter(0)), costs.delete(Letter(0))].map(i128::from);
    let mut row: Vec<i128> = (0..=b.len() as i128).map(|column| column * insert).collect();
    for &a in a {
        let above = row.clone();
        row[0] += delete;
        for (at, &b) in b.iter().enumerate() {
            let replaced = above[at] + i128::from(costs.replace(a, b));
            row[at + 1] = replaced.min(above[at + 1] + delete).min(row[at] + insert);
        }
    }
    row[b.len()]
}

#[test]
fn heavy_blocks_are_right_or_refused() {
    let (rng, mut refused) = (&mut Rng::with_seed(1), 0);
    for _ in 0..300 {
        let most = 1 << rng.u32(54..=60);
        let model = CostModel::uniform(rng.i64(1..most), rng.i64(1..most), rng.i64(1..most));
        let costs = model.unwrap().exact(&letters()).unwrap();
        let (a, b) = (string(rng, 70), string(rng, 70));
        let fits = distance(&a, &[], &costs) + distance(&[], &b, &costs) < INFINITY;
        let expected = fits.then(|| distance(&a, &b, &costs)).ok_or(DenseError::Overflow);
        let build = |a, b| DenseTable::checked_build(a, b, &costs);
        let ((top, bottom), (left, right)) = (a.split_at(a.len() / 2), b.split_at(b.len() / 2));
        for table in [
            build(&a, &b),
            build(top, &b).and_then(|top| top.checked_merge_vertical(&build(bottom, &b)?)),
            build(&a, left).and_then(|left| left.checked_merge_horizontal(&build(&a, right)?)),
        ] {
            assert_eq!(table.map(|table| table.get(a.len(), b.len()).unwrap().into()), expected);
        }
        refused += usize::from(!fits);
    }
    assert!((50..250).contains(&refused));
}

#[test]
fn the_plain_forms_panic_with_the_cause() {
    let costs = CostModel::uniform(1, 1, 1.0 / 3.0).unwrap().exact(&letters()).unwrap();
    let (short, long) = ([Letter(0)], [Letter(1); 300]);
    let [wide, tall] =
        [[&short[..], &long], [&long, &short]].map(|[a, b]| DenseTable::build(a, b, &costs));
    let calls: [&dyn Fn(); 4] = [
        &|| _ = DenseTable::build(&short, &[Letter(1); 1000], &costs),
        &|| _ = wide.merge_horizontal(&wide),
        &|| _ = tall.merge_vertical(&tall),
        &|| wide.apply(&mut [i64::INFINITY - 1; 302], &mut DenseWorkspace::new()),
    ];
    for call in calls {
        let message = catch_unwind(AssertUnwindSafe(call)).unwrap_err();
        assert_eq!(message.downcast_ref(), Some(&DenseError::Overflow.to_string()));
    }
}

#[test]
fn floats_and_affine_costs_are_refused_too() {
    let huge = CostModel::uniform(1e308, 1e308, 1).unwrap().float(&letters()).unwrap();
    assert_eq!(DenseTable::checked_build(&[], &[Letter(0); 2], &huge), Err(DenseError::Overflow));
    let affine = CostModel::indel().gap_open(1).unwrap().exact(&letters()).unwrap();
    assert_eq!(DenseTable::checked_build(&[], &[], &affine), Err(DenseError::Affine));
}

#[test]
fn inputs_may_be_infinite_or_extreme() {
    let rng = &mut Rng::with_seed(2);
    let model = CostModel::uniform(2, 3, 4).unwrap();
    let (exact, float) = (model.exact(&letters()).unwrap(), model.float(&letters()).unwrap());
    let extremes = [i64::MAX, i64::INFINITY, i64::INFINITY - 9, i64::MIN, 1 << 60, -(1 << 60)];
    for round in 0..600 {
        let (a, b) = (string(rng, 5 + round % 2 * 60), string(rng, 5 + round % 2 * 60));
        let table = DenseTable::build(&a, &b, &exact);
        let (kinds, share) = (rng.usize(1..=extremes.len()), [0.1, 0.9, 1.0][rng.usize(..3)]);
        let mut input =
            || if rng.f64() < share { extremes[rng.usize(..kinds)] } else { rng.i64(-9..99) };
        let inputs: Vec<i64> = (0..table.vertices()).map(|_| input()).collect();
        let least = |output| {
            let finite = inputs.iter().enumerate().filter(|input| *input.1 < i64::INFINITY);
            finite
                .filter_map(|(at, &input)| {
                    Some(i128::from(input) + i128::from(table.get(at, output)?))
                })
                .min()
        };
        let expected: Vec<_> = (0..table.vertices()).map(least).collect();

        let mut boundary = inputs.clone();
        let applied = table.checked_apply(&mut boundary, &mut DenseWorkspace::new());
        if expected.iter().flatten().any(|&least| least >= INFINITY) {
            assert_eq!((applied, &boundary), (Err(DenseError::Overflow), &inputs));
        } else {
            let outputs = expected.iter().map(|least| least.unwrap_or(INFINITY) as i64);
            assert_eq!((applied, boundary), (Ok(()), outputs.collect()));
        }
        if kinds <= 2 {
            let to_float =
                |value: i128| if value < INFINITY { value as f64 } else { f64::INFINITY };
            let mut boundary: Vec<_> = inputs.iter().map(|&input| to_float(input.into())).collect();
            DenseTable::build(&a, &b, &float).apply(&mut boundary, &mut DenseWorkspace::new());
            assert!(
                boundary
                    .into_iter()
                    .eq(expected.iter().map(|least| to_float(least.unwrap_or(INFINITY))))
            );
        }
    }
}

#[test]
fn a_succinct_table_with_heavy_gaps_has_no_dense_form() {
    let gap = 1_i64 << 58;
    let matrix = Matrix::new(["a"], ["a"], [2 * gap - 1]).unwrap();
    let model = CostModel::from_costs(matrix, Some(gap.into())).unwrap();
    let costs = model.exact(&Letters::named(&["a"])).unwrap();
    let dense = |side: &[Letter]| {
        let table =
            SuccinctTable::build(side, side, &Gains::new(&costs), &mut SuccinctWorkspace::new());
        table.unwrap().to_dense(side, side, &costs)
    };
    assert_eq!(dense(&[Letter(0); 7]).get(7, 7), Some(7 * (2 * gap - 1)));
    assert!(panics(|| dense(&[Letter(0); 8])));
}

#[test]
fn a_letter_outside_the_matrix_never_gets_the_cost_of_another() {
    let model = CostModel::from_costs("a b\na 0 1\nb 2 0".parse().unwrap(), Some(2.into()));
    let costs = model.unwrap().exact(&letters()).unwrap();
    assert!(panics(|| costs.replace(Letter(0), Letter(2))));
    let (gains, workspace) = (Gains::new(&costs), &mut SuccinctWorkspace::new());
    assert!(panics(|| SuccinctTable::build(&[Letter(0)], &[Letter(2)], &gains, workspace)));
}

#[test]
fn numbers_at_the_limits_do_not_wrap() {
    let low = Rational::new(-(1 << 126), 1).unwrap();
    let model = CostModel::uniform_scores(1, low, 1).unwrap();
    assert_eq!(model.exact(&letters()), Err(CostError::Limit));

    let doubled: Value = format!("{low}/0.5").parse().unwrap();
    assert!(matches!(doubled, Value::Float(float) if float == -(2_f64.powi(127))));
    let costs = CostModel::uniform(2, 2, 2).unwrap().exact(&letters()).unwrap();
    assert_eq!(costs.value(low.numerator(), 0), Err(CostError::Limit));

    let apart = CostModel::uniform_scores(1e308, -1e308, 1).unwrap();
    assert_eq!(apart.float(&letters()), Err(CostError::FloatLimit));
}
