//! Succinct tables against dense ones, and the sticky product against its definition.

use dist_tables::{
    BlowUpError, CostModel, Costs, DenseTable, Gains, Letter, Letters, Matrix, Permutation,
    PermutationError, Simd, SuccinctTable, SuccinctWorkspace,
};
use fastrand::Rng;

fn workspaces() -> Vec<SuccinctWorkspace> {
    Simd::ALL.iter().filter_map(|&level| SuccinctWorkspace::with_simd(level)).collect()
}

pub(crate) fn costs(rng: &mut Rng) -> Costs<i64> {
    let most = [1, 3, 9, 32][rng.usize(..4)];
    let labels = ["a", "b", "c", "-"];
    let model = match rng.u8(..5) {
        0 => CostModel::levenshtein(),
        1 => CostModel::indel(),
        2 => CostModel::uniform(rng.i64(0..=most), rng.i64(0..=most), rng.i64(0..=most)).unwrap(),
        _ => {
            let matrix = Matrix::new(labels, labels, (0..16).map(|_| rng.i64(0..=most))).unwrap();
            CostModel::from_costs(matrix, None).unwrap()
        }
    };
    model.exact(&Letters::named(&labels[..3])).unwrap()
}

pub(crate) fn text(rng: &mut Rng, most: usize) -> Vec<Letter> {
    (0..rng.usize(..=most)).map(|_| Letter(rng.u32(..3))).collect()
}

fn fill(gains: &Gains, a: &[Letter], b: &[Letter], left: &mut [u8], top: &mut [u8]) {
    for (&a, down) in a.iter().zip(left) {
        for (&b, across) in b.iter().zip(top.iter_mut()) {
            let best = (gains.gain(a, b) as u8).max(*down).max(*across);
            (*down, *across) = (best - *across, best - *down);
        }
    }
}

#[test]
fn entries_equal_those_of_the_dense_table() {
    for seed in 0..200 {
        let rng = &mut Rng::with_seed(seed);
        let (costs, a, b) = (costs(rng), text(rng, 40), text(rng, 40));
        let (gains, dense) = (Gains::new(&costs), DenseTable::build(&a, &b, &costs));
        for workspace in &mut workspaces() {
            let table = SuccinctTable::build(&a, &b, &gains, workspace).unwrap();
            assert_eq!(table.to_dense(&a, &b, &costs), dense, "seed {seed}");
            assert!(
                table.seaweeds().ends().len()
                    <= (a.len() + b.len()) * gains.largest().max(1) as usize
            );
            for _ in 0..20 {
                let (input, output) =
                    (rng.usize(..=dense.vertices()), rng.usize(..=dense.vertices()));
                let expected = dense.get(input, output).map(|cost| {
                    let rows =
                        &a[a.len().saturating_sub(input)..a.len() - output.saturating_sub(b.len())];
                    let columns = &b[input.saturating_sub(a.len())..output.min(b.len())];
                    let gaps = rows
                        .iter()
                        .map(|&a| costs.delete(a))
                        .chain(columns.iter().map(|&b| costs.insert(b)));
                    (gaps.sum::<i64>() - cost) as u64 / gains.unit()
                });
                assert_eq!(table.gain(input, output), expected, "seed {seed}");
            }
        }
    }
}

#[test]
fn merging_equals_combing() {
    for seed in 0..80 {
        let rng = &mut Rng::with_seed(seed);
        let gains = Gains::new(&costs(rng));
        let most = 2500 / gains.largest().max(1) as usize;
        let (a, b) = (text(rng, most), text(rng, most));
        let ((top, bottom), (left, right)) =
            (a.split_at(rng.usize(..=a.len())), b.split_at(rng.usize(..=b.len())));
        for workspace in &mut workspaces() {
            let [whole, top, bottom, left, right] =
                [(&a[..], &b[..]), (top, &b), (bottom, &b), (&a, left), (&a, right)]
                    .map(|(a, b)| SuccinctTable::build(a, b, &gains, workspace).unwrap());
            assert_eq!(top.merge_vertical(&bottom, workspace), whole, "seed {seed}");
            assert_eq!(left.merge_horizontal(&right, workspace), whole, "seed {seed}");
        }
    }
}

#[test]
fn merging_on_two_threads_equals_combing() {
    let (rng, workspace) = (&mut Rng::with_seed(0), &mut SuccinctWorkspace::new().on_two_threads());
    for len in [8_200, 20_001, 9_000] {
        let gains = Gains::new(&costs(rng));
        let len = len / gains.largest().max(1) as usize + 1;
        let a = Vec::from_iter(std::iter::repeat_with(|| text(rng, 50)).flatten().take(3 * len));
        let (a, b) = a.split_at(2 * len);
        let [whole, top, bottom] = [a, &a[..len], &a[len..]]
            .map(|a| SuccinctTable::build(a, b, &gains, workspace).unwrap());
        assert_eq!(top.merge_vertical(&bottom, workspace), whole, "{len}");
    }
}

#[test]
fn applying_equals_the_recurrence_from_any_sides() {
    for seed in 0..300 {
        let rng = &mut Rng::with_seed(seed);
        let gains = Gains::new(&costs(rng));
        // A few blocks are too long for one comb, and for one group of words.
        let long = 600_000 / gains.largest().max(1) as usize;
        let (a, b) = match seed {
            0..4 => (text(rng, long), text(rng, 6)),
            4..8 => (text(rng, 6), text(rng, long)),
            _ => (text(rng, 70), text(rng, 70)),
        };
        let [left, top] = [&a, &b]
            .map(|side| side.iter().map(|_| rng.u8(..=gains.largest() as u8)).collect::<Vec<_>>());
        let mut expected = (left.clone(), top.clone());
        fill(&gains, &a, &b, &mut expected.0, &mut expected.1);
        for workspace in &mut workspaces() {
            let mut found = (left.clone(), top.clone());
            SuccinctTable::build(&a, &b, &gains, workspace).unwrap().apply(
                &mut found.0,
                &mut found.1,
                workspace,
            );
            assert!(found == expected, "seed {seed}");
        }
    }
}

/// Repeats have long stretches of equally good inputs, and sides that tables have made have level parts.
#[test]
fn a_large_table_gives_the_recurrence_on_its_own_outputs() {
    for seed in 0..40 {
        let rng = &mut Rng::with_seed(seed);
        let gains = Gains::new(&costs(rng));
        let [a, b] = [(); 2].map(|()| {
            let len = rng.usize(300..3000) / gains.largest().max(1) as usize;
            let most = 1 << rng.u32(..10);
            let unit = [text(rng, most), vec![Letter(0)]].concat();
            Vec::from_iter(unit.into_iter().cycle().take(len))
        });
        let workspaces = &mut workspaces();
        let table = SuccinctTable::build(&a, &b, &gains, &mut workspaces[0]).unwrap();
        let (unused, mut tops) = (table.clone(), vec![vec![0; b.len()]; 3]);
        for _ in 0..3 {
            let mut left = vec![0; a.len()];
            for top in &mut tops {
                let inputs = (left.clone(), top.clone());
                fill(&gains, &a, &b, &mut left, top);
                for workspace in &mut *workspaces {
                    let mut found = inputs.clone();
                    table.apply(&mut found.0, &mut found.1, workspace);
                    assert!(found.0 == left && found.1 == *top, "seed {seed}");
                }
            }
        }
        assert!(table == unused && table.bytes() == unused.bytes());
    }
}

/// How many seaweeds start at or after each i and end before each j.
fn distribution(permutation: &Permutation) -> Vec<Vec<u32>> {
    let mut rows = vec![vec![0; permutation.ends().len() + 1]];
    for &end in permutation.ends().iter().rev() {
        let row = (0..).zip(&rows[rows.len() - 1]).map(|(j, count)| count + u32::from(end < j));
        rows.push(row.collect());
    }
    rows.reverse();
    rows
}

#[test]
fn the_sticky_product_is_the_min_plus_product() {
    let rng = &mut Rng::with_seed(1);
    for (len, window) in
        [(0, 1), (1, 1), (7, 7), (255, 40), (256, 256), (257, 257), (520, 300), (600, 600)]
    {
        let [first, second] = [0, window / 2].map(|skip| {
            let mut ends: Vec<u32> = (0..len).collect();
            ends[skip..].chunks_mut(window).for_each(|part| rng.shuffle(part));
            Permutation::new(ends).unwrap()
        });
        let (p, q) = (distribution(&first), distribution(&second));
        let product = distribution(&first.sticky_product(&second).unwrap());
        for (i, row) in product.iter().enumerate() {
            let mut least = vec![u32::MAX; row.len()];
            for (through, onward) in p[i].iter().zip(&q) {
                least
                    .iter_mut()
                    .zip(onward)
                    .for_each(|(least, q)| *least = (*least).min(through + q));
            }
            assert_eq!(*row, least, "length {len}, row {i}");
        }
    }
}

#[test]
fn bad_permutations_and_large_costs_are_refused() {
    assert_eq!(Permutation::new(vec![0, 0]), Err(PermutationError::BadEnd(0)));
    assert_eq!(Permutation::new(vec![2, 0]), Err(PermutationError::BadEnd(2)));
    let [one, two] = [vec![0], vec![0, 1]].map(|ends| Permutation::new(ends).unwrap());
    assert_eq!(one.sticky_product(&two), Err(PermutationError::Lengths(1, 2)));
    let costs = CostModel::uniform(33, 32, 1).unwrap().exact(&Letters::named(&[])).unwrap();
    assert_eq!(SuccinctTable::blow_up_of(&Gains::new(&costs)), Err(BlowUpError::Costs(65)));
}

#[test]
fn a_grown_table_equals_a_combed_one() {
    for seed in 0..100 {
        let rng = &mut Rng::with_seed(seed);
        let (gains, workspace) = (Gains::new(&costs(rng)), &mut SuccinctWorkspace::new());
        let (mut a, mut b) = (text(rng, 3), text(rng, 3));
        let mut table = SuccinctTable::build(&a, &b, &gains, workspace).unwrap();
        for _ in 0..20 {
            let letter = Letter(rng.u32(..3));
            if rng.bool() {
                table.push_column(&a, letter, &gains).unwrap();
                b.push(letter);
            } else {
                table.push_row(letter, &b, &gains).unwrap();
                a.push(letter);
            }
            assert_eq!(table, SuccinctTable::build(&a, &b, &gains, workspace).unwrap());
            let mut sides = (vec![0; a.len()], vec![0; b.len()]);
            let mut expected = sides.clone();
            table.apply(&mut sides.0, &mut sides.1, workspace);
            fill(&gains, &a, &b, &mut expected.0, &mut expected.1);
            assert_eq!(sides, expected, "seed {seed}");
        }
    }
}

/// Growing combs a cell at a time, with no strips and no codes for letters.
#[test]
fn tall_blocks_and_large_letters_are_combed_as_small_ones() {
    let rng = &mut Rng::with_seed(3);
    for (costs, rows) in [([1, 1, 2, 0], 4200), ([1, 1, 1, 0], 2100), ([2, 3, 4, 0], 900)] {
        for step in [1, 30_000, 1 << 16] {
            let gains = Gains::new(&Costs::whole(costs));
            let [a, b] =
                [rows, 70].map(|len| Vec::from_iter((0..len).map(|_| Letter(step * rng.u32(..3)))));
            let mut grown = SuccinctTable::build(&a, &[], &gains, &mut workspaces()[0]).unwrap();
            b.iter().for_each(|&letter| grown.push_column(&a, letter, &gains).unwrap());
            for workspace in &mut workspaces() {
                assert_eq!(SuccinctTable::build(&a, &b, &gains, workspace).unwrap(), grown);
            }
        }
    }
}

#[test]
fn only_the_seaweeds_of_a_block_make_a_table() {
    let (rng, mut accepted) = (&mut Rng::with_seed(4), 0);
    for _ in 0..3000 {
        let [rows, columns, blow_up] = [rng.usize(..4), rng.usize(..4), rng.usize(1..3)];
        let mut ends = Vec::from_iter(0..((rows + columns) * blow_up) as u32);
        rng.shuffle(&mut ends);
        let seaweeds = Permutation::new(ends).unwrap();
        let longer = SuccinctTable::from_seaweeds(rows + 1, columns, blow_up, &seaweeds);
        assert_eq!(longer, Err(PermutationError::NoBlock));
        let Ok(table) = SuccinctTable::from_seaweeds(rows, columns, blow_up, &seaweeds) else {
            continue;
        };
        accepted += 1;
        assert_eq!(table.seaweeds(), seaweeds);
        // A path along a side gains nothing, and none gains more than ν a row.
        assert_eq!([table.gain(0, columns), table.gain(rows, 0)], [Some(0); 2]);
        assert_eq!(table.gain(rows, rows + columns), Some(0));
        assert!(table.gain(rows, columns).unwrap() <= (rows.min(columns) * blow_up) as u64);
    }
    assert!((500..2500).contains(&accepted), "{accepted}");
    let none = Permutation::new(Vec::new()).unwrap();
    assert!(SuccinctTable::from_seaweeds(usize::MAX, 1, 0, &none).is_err());
}
