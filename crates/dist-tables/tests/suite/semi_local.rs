//! Semi-local answers and argmins against the plain recurrence.

use dist_tables::{
    BlowUpError, CostModel, Costs, DenseTable, DenseWorkspace, Gains, Letter, Letters, SemiLocal,
    SemiLocalError, Simd, SuccinctTable, SuccinctWorkspace, Value, Weight,
};
use fastrand::Rng;

use crate::succinct::{costs, text};

fn plain(a: &[Letter], b: &[Letter], costs: &Costs<i64>) -> Value {
    let mut row = vec![0];
    b.iter().for_each(|&b| row.push(row[row.len() - 1] + costs.insert(b)));
    for &a in a {
        let mut corner = row[0];
        row[0] += costs.delete(a);
        for (at, &b) in b.iter().enumerate() {
            let gaps = (row[at] + costs.insert(b)).min(row[at + 1] + costs.delete(a));
            (corner, row[at + 1]) = (row[at + 1], gaps.min(corner + costs.replace(a, b)));
        }
    }
    costs.value(row[b.len()].into(), (a.len() + b.len()) as u128).unwrap()
}

fn any_costs(rng: &mut Rng) -> Costs<i64> {
    let letters = Letters::named(&["a", "b", "c"]);
    match rng.u8(..4) {
        0 => CostModel::uniform_scores(2, -3, 2).unwrap().exact(&letters).unwrap(),
        1 => "0.5,0.25,0.6".parse::<CostModel>().unwrap().exact(&letters).unwrap(),
        _ => costs(rng),
    }
}

#[test]
fn semi_local_answers_equal_the_recurrence() {
    for seed in 0..200 {
        let rng = &mut Rng::with_seed(seed);
        let (costs, a, b) = (any_costs(rng), text(rng, 40), text(rng, 70));
        let all = SemiLocal::build(&a, &b, &costs).unwrap();
        let expect = |a: Option<&[Letter]>, b: Option<&[Letter]>| Some(plain(a?, b?, &costs));
        for _ in 0..20 {
            let [i, k] = [(); 2].map(|()| rng.usize(..a.len() + 2));
            let [j, l] = [(); 2].map(|()| rng.usize(..b.len() + 2));
            assert_eq!(all.string_substring(j..l), expect(Some(&a), b.get(j..l)));
            assert_eq!(all.substring_string(i..k), expect(a.get(i..k), Some(&b)));
            assert_eq!(all.prefix_suffix(i, j), expect(a.get(..i), b.get(j..)));
            assert_eq!(all.suffix_prefix(i, j), expect(a.get(i..), b.get(..j)));
        }
        let width = rng.usize(..b.len() + 2);
        let windows = (width..=b.len()).map(|end| plain(&a, &b[end - width..end], &costs));
        assert!(all.windows(width).eq(windows), "seed {seed}");

        let vertices = || (0..a.len() + b.len() + 3).chain([usize::MAX]);
        for one in vertices() {
            let row = vertices().filter_map(|output| Some((output, all.get(one, output)?)));
            let column = vertices().filter_map(|input| Some((input, all.get(input, one)?)));
            assert!(all.row(one).eq(row) && all.column(one).eq(column), "seed {seed}");
        }
    }
}

#[test]
fn a_table_of_other_strings_or_costs_is_refused() {
    let (a, unit) = ([Letter(0); 3], Costs::whole([1, 1, 1, 0]));
    let table = SuccinctTable::build(&a, &a, &Gains::new(&unit), &mut SuccinctWorkspace::new());
    let refusal = |b, costs| SemiLocal::new(table.as_ref().unwrap(), &a, b, &costs).unwrap_err();
    assert_eq!(refusal(&a[1..], unit), SemiLocalError::Mismatch);
    assert_eq!(refusal(&a, Costs::whole([1, 1, 2, 0])), SemiLocalError::Mismatch);
    assert_eq!(refusal(&a, Costs::whole([1, 1, 1, 1])), BlowUpError::Affine.into());
}

#[test]
fn argmins_are_the_first_best_inputs() {
    for seed in 0..200 {
        let rng = &mut Rng::with_seed(seed);
        let table = DenseTable::build(&text(rng, 60), &text(rng, 60), &costs(rng));
        let missing = [0, 0, 3, 10][rng.usize(..4)];
        let mut input = || if rng.u8(..10) < missing { i64::INFINITY } else { rng.i64(-9..40) };
        let inputs = Vec::from_iter((0..table.vertices()).map(|_| input()));
        let best = |output| {
            let live = (0..inputs.len()).filter(|&at| inputs[at] < i64::INFINITY);
            let best = live.filter_map(|at| Some((inputs[at] + table.get(at, output)?, at))).min();
            (best.map_or(i64::INFINITY, |best| best.0), best.map(|best| best.1))
        };
        let (outputs, argmins): (Vec<_>, Vec<_>) = (0..inputs.len()).map(best).unzip();
        for mut workspace in Simd::ALL.iter().filter_map(|&level| DenseWorkspace::with_simd(level))
        {
            let [mut with, mut without] = [inputs.clone(), inputs.clone()];
            assert_eq!(table.apply_with_argmins(&mut with, &mut workspace).unwrap(), argmins);
            assert!(missing > 0 || workspace.take_operations() <= 10 * inputs.len() as u64);
            table.apply(&mut without, &mut workspace);
            assert_eq!([&with, &without], [&outputs; 2], "seed {seed}");
        }
    }
}
