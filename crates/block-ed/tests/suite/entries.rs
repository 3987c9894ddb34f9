//! `Comparer::entries` against the plain recurrence.

use std::ops::ControlFlow;

use block_ed::{Comparer, CostModel, Selection, Shard};
use fastrand::Rng;

use crate::common::{Table, levels, mutated, text};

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
    let barcodes = Vec::from_iter((0..6000).map(|_| crate::common::random_text(rng, 12, 4)));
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
