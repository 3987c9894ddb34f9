//! `Comparer::entries` against the plain recurrence.

use std::ops::ControlFlow;

use block_ed::{Comparer, CostModel, Error, Rational, Selection, Shard, Value};
use fastrand::Rng;

use crate::common::{Table, levels, mutated, random_text, text};

#[test]
fn the_selected_entries_come_in_order_and_once() {
    for seed in 0..60 {
        let rng = &mut Rng::with_seed(seed);
        let (table, costs) = match seed % 4 {
            0 => {
                let table = Table::random(rng, 4);
                (table.clone(), table.model())
            }
            1 => (Table::uniform(1, 1, 2), CostModel::indel()),
            _ => (Table::uniform(1, 1, 1), CostModel::levenshtein()),
        };
        let (len, count) = [(12, 150), (19, 40), (50, 40), (70, 25), (3000, 4)][rng.usize(..5)];
        let base = text(rng, len);
        let mut inputs = Vec::from_iter((0..count).map(|_| {
            let edits = rng.usize(..8);
            mutated(rng, &base, edits)
        }));
        let odd = [0, 100, 2100][rng.usize(..3)];
        inputs[rng.usize(..count)] = text(rng, odd);
        let (max, split) =
            (rng.bool().then(|| rng.i64(0..9)), rng.bool().then(|| rng.usize(..=count / 2)));
        let (rows, columns) =
            split.map_or((&inputs[..], &inputs[..]), |split| inputs.split_at(split));
        let comparer = Comparer::new().costs(costs).simd(*rng.choice(&levels()).unwrap());
        let is_triangle = split.is_none()
            && comparer
                .matrix_shard(rows, Shard::new(1, 100_000).unwrap())
                .unwrap()
                .value
                .is_symmetric();
        let pairs =
            (0..rows.len()).flat_map(|row| (0..columns.len()).map(move |column| (row, column)));
        let pairs = pairs.filter(|(row, column)| {
            split.is_some() || if is_triangle { row < column } else { row != column }
        });
        let expected =
            pairs.map(|(row, column)| (row, column, table.distance(&rows[row], &columns[column])));
        let expected =
            Vec::from_iter(expected.filter(|entry| max.is_none_or(|max| entry.2 <= max)));

        let (shards, mut found) = (rng.u32(1..4), Vec::new());
        for number in 1..=shards {
            let selection = split.map_or_else(Selection::all, |_| Selection::against(columns));
            let selection = max
                .into_iter()
                .fold(selection, Selection::within)
                .shard(Shard::new(number, shards).unwrap());
            let before = found.len();
            let listed = comparer.entries(rows, selection, |entry| {
                found.push((entry.row, entry.column, entry.value.to_f64() as i64));
                ControlFlow::Continue(())
            });
            assert!(
                found[before..].is_sorted()
                    && listed.unwrap().value.entries as usize == found.len() - before
            );
        }
        found.sort_unstable();
        assert!(found == expected, "seed {seed}");
    }
}

#[test]
fn close_pairs_take_linear_memory() {
    let rng = &mut Rng::with_seed(1);
    let barcodes = Vec::from_iter((0..6000).map(|_| random_text(rng, 12, 4)));
    let comparer = Comparer::new().memory(12 << 20);
    assert!(comparer.matrix(&barcodes).is_err());
    assert!(
        comparer
            .entries(&barcodes, Selection::all().within(1), |_| ControlFlow::Continue(()))
            .unwrap()
            .value
            .entries
            > 10
    );
}

/// Families of strings that lie a few edits apart, so that an index pays.
fn families(rng: &mut Rng, count: usize, longest: usize) -> Vec<Vec<u8>> {
    let mut all = Vec::<Vec<u8>>::new();
    while all.len() < count {
        let (len, edits) = (rng.usize(longest / 2..=longest), rng.usize(..6));
        all.push(match rng.usize(..40) {
            0 => random_text(rng, edits, 4),
            1..16 if !all.is_empty() => {
                mutated(&mut rng.fork(), &all[rng.usize(..all.len())], edits)
            }
            _ => random_text(rng, len, 4),
        });
    }
    all
}

type Triple = (usize, usize, Value);

fn listed(comparer: &Comparer, rows: &[Vec<u8>], selection: Selection<'_>) -> (Vec<Triple>, bool) {
    let mut found = Vec::new();
    let listed = comparer.entries(rows, selection, |entry| {
        found.push((entry.row, entry.column, entry.value));
        ControlFlow::Continue(())
    });
    (found, listed.unwrap().report.figure("inputs in the index").is_some())
}

#[test]
fn the_join_misses_no_pair() {
    let mut joined = 0;
    for seed in 0..48 {
        let rng = &mut Rng::with_seed(seed);
        let table = [Table::uniform(1, 1, 1), Table::uniform(2, 3, 2), Table::uniform(3, 2, 4)]
            [seed as usize % 3]
            .clone();
        let (longest, max) = ([8, 14, 24, 50][rng.usize(..4)], rng.i64(0..9));
        let mut inputs = families(rng, 260, longest);
        inputs[0] = random_text(rng, 2049, 4);
        inputs[200] = inputs[0][1..].to_vec();
        let (rows, columns) = inputs.split_at(100);
        let comparer = Comparer::new().costs(table.model()).float(seed % 8 == 7);
        let (found, is_joined) = listed(&comparer, rows, Selection::against(columns).within(max));
        let pairs =
            (0..rows.len()).flat_map(|row| (0..columns.len()).map(move |column| (row, column)));
        let near = pairs
            .filter(|&(row, column)| rows[row].len().abs_diff(columns[column].len()) as i64 <= max);
        let all =
            near.map(|(row, column)| (row, column, table.distance(&rows[row], &columns[column])));
        let found =
            found.into_iter().map(|(row, column, value)| (row, column, value.to_f64() as i64));
        assert!(found.eq(all.filter(|entry| entry.2 <= max)), "seed {seed}");
        joined += usize::from(is_joined);
    }
    assert!(joined >= 24, "only {joined} lists took the index");
}

#[test]
fn many_tags_are_joined_on_keys_of_several_segments() {
    let rng = &mut Rng::with_seed(5);
    let tags = families(rng, 12_000, 13);
    let (found, is_joined) = listed(&Comparer::new(), &tags, Selection::all().within(2));
    let table = Table::uniform(1, 1, 1);
    for row in (0..tags.len()).step_by(97) {
        let all = (row + 1..tags.len())
            .map(|column| (row, column, table.distance(&tags[row], &tags[column]).into()));
        let own = found.iter().copied().filter(|entry| entry.0 == row);
        assert!(own.eq(all.filter(|entry: &Triple| entry.2 <= 2.into())), "row {row}");
    }
    assert!(is_joined);
}

#[test]
fn the_nearest_come_best_first_and_then_in_order() {
    for seed in 0..60 {
        let rng = &mut Rng::with_seed(seed);
        let [insert, delete, replace] =
            [[1, 1, 1], [1, 1, 2], [2, 3, 4], [1, 4, 2]][seed as usize % 4];
        let (table, costs) = (
            Table::uniform(insert, delete, replace),
            CostModel::uniform(insert, delete, replace).unwrap(),
        );
        let (longest, count) = [(10, 900), (64, 300), (90, 60), (300, 20)][rng.usize(..4)];
        let (inputs, top, normalizes) = (families(rng, count, longest), rng.usize(..6), rng.bool());
        let max = rng
            .bool()
            .then(|| if normalizes { Value::from(0.4) } else { rng.i64(..20).max(3).into() });
        let comparer = Comparer::new()
            .costs(costs)
            .normalize(normalizes)
            .simd(*rng.choice(&levels()).unwrap());
        let (rows, columns) = inputs.split_at(4);
        let mut expected = Vec::new();
        for (row, a) in rows.iter().enumerate() {
            let value = |b: &Vec<u8>| {
                let greatest = if normalizes {
                    table.distance(&vec![b'a'; a.len()], &vec![b'b'; b.len()])
                } else {
                    1
                };
                Value::from(
                    Rational::new(table.distance(a, b).into(), greatest.max(1).into()).unwrap(),
                )
            };
            let mut all = Vec::from_iter(
                columns.iter().enumerate().map(|(column, b)| (row, column, value(b))),
            );
            all.retain(|entry| max.is_none_or(|max| entry.2 <= max));
            all.sort_by(|one, other| one.2.partial_cmp(&other.2).unwrap());
            all.truncate(top);
            let nearest = comparer.nearest(a, columns, top, max).unwrap().value;
            assert_eq!(
                Vec::from_iter(nearest.iter().map(|entry| (row, entry.column, entry.value))),
                all,
                "seed {seed}"
            );
            for &(_, column, value) in &all {
                assert_eq!(
                    comparer.distance_within(a, &columns[column], value).unwrap().value,
                    Some(value)
                );
            }
            expected.extend(all);
        }
        let selection =
            max.into_iter().fold(Selection::against(columns).top(top), Selection::within);
        assert_eq!(listed(&comparer, rows, selection).0, expected, "seed {seed}");
    }
}

#[test]
fn the_best_scores_are_the_highest() {
    let comparer = Comparer::new().costs(CostModel::uniform_scores(2, -1, 1).unwrap());
    let found =
        comparer.nearest("abcd", ["ab", "xxabcdxx", "abcd", "abcx"], 3, None).unwrap().value;
    let found = Vec::from_iter(found.iter().map(|entry| (entry.column, entry.value.to_f64())));
    assert_eq!(found, [(2, 8.0), (3, 5.0), (1, 4.0)]);
}

#[test]
fn a_shard_of_a_list_has_the_fingerprint_of_its_matrix() {
    let rng = &mut Rng::with_seed(2);
    let inputs = [b"zy".to_vec(), b"xaz".to_vec(), random_text(rng, 3000, 3), b"qd".to_vec()];
    let selection = Selection::all().shard(Shard::new(1, 2).unwrap());
    let listed = Comparer::new().entries(&inputs, selection, |_| ControlFlow::Continue(()));
    assert_eq!(
        listed.unwrap().value.fingerprint,
        Comparer::new().matrix(&inputs).unwrap().value.fingerprint()
    );
}

#[test]
fn only_distances_under_uniform_costs_are_normalised() {
    let comparer = Comparer::new().normalize(true);
    assert!(matches!(comparer.align("a", "b"), Err(Error::Normalize)));
    assert!(matches!(comparer.pairs([("a", "b")]), Err(Error::Normalize)));
    assert!(
        comparer
            .search("a", ["b"], block_ed::Search::best(), |_| ControlFlow::Continue(()))
            .is_err()
    );
    assert!(comparer.costs(CostModel::indel().gap_open(1).unwrap()).distance("a", "b").is_err());
}

#[test]
fn a_few_long_rows_list_their_close_pairs_in_order() {
    let rng = &mut fastrand::Rng::with_seed(5);
    let stem = String::from_iter((0..90).map(|_| rng.lowercase()));
    let mut near = |_| {
        let mut own = stem.clone();
        for _ in 0..rng.usize(..3) {
            let at = rng.usize(..own.len());
            own.replace_range(at..=at, ["", "x", "yz"][rng.usize(..3)]);
        }
        own + ["", "", "é"][rng.usize(..3)]
    };
    // The second list has too many close pairs to hold.
    for (rows, columns) in [(3, 200), (32, 6000)] {
        let [rows, columns] =
            [rows, columns].map(|count| Vec::from_iter((0..count).map(&mut near)));
        let mut found = Vec::new();
        let visit = |entry: block_ed::Entry| {
            found.push((entry.row, entry.column, entry.value));
            std::ops::ControlFlow::Continue(())
        };
        let selection = block_ed::Selection::against(&columns).within(3);
        let listed = Comparer::new().entries(&rows, selection, visit).unwrap().value;
        let all =
            (0..rows.len()).flat_map(|row| (0..columns.len()).map(move |column| (row, column)));
        let all = all
            .map(|(row, column)| (row, column, block_ed::distance(&rows[row], &columns[column])));
        let expected =
            Vec::from_iter(all.filter(|own| own.2 <= 3).map(|own| (own.0, own.1, own.2.into())));
        assert_eq!((listed.entries, &found), (expected.len() as u64, &expected));
        assert_eq!(found.len() > 1 << 16, rows.len() == 32);
    }
}
