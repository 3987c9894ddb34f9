//! `Comparer::matrix` against the plain recurrence, its shards, and what its pairs share.

use crate::common::{Table, levels, mutated, random_text, text};
use block_ed::{Comparer, Engine, Error, Input, Scheme, Shard, compress};
use fastrand::Rng;
use rstest::rstest;

fn family(rng: &mut Rng, count: usize, most: usize) -> Vec<Vec<u8>> {
    let base = text(rng, most);
    let member = |_| {
        let (len, edits) = (rng.usize(..=most) >> rng.u8(..6), rng.usize(..20));
        if rng.bool() { text(rng, len) } else { mutated(rng, &base, edits) }
    };
    (0..count).map(member).collect()
}

#[rstest]
#[case(Engine::Auto, false, 150, 150)]
#[case(Engine::Auto, false, 2500, 6)]
#[case(Engine::Auto, true, 100, 30)]
#[case(Engine::Adaptive, false, 500, 40)]
#[case(Engine::Direct, false, 200, 30)]
#[case(Engine::Dense, false, 60, 20)]
fn every_entry_is_that_of_the_recurrence(
    #[case] engine: Engine,
    #[case] float: bool,
    #[case] most: usize,
    #[case] seeds: u64,
) {
    for seed in 0..seeds {
        let rng = &mut Rng::with_seed(seed);
        let (dearest, count) = ([3, 9, 100_000][rng.usize(..3)], rng.usize(..6));
        let (table, texts) = (Table::random(rng, dearest), family(rng, count, most));
        let comparer = Comparer::new().costs(table.model()).engine(engine).float(float);
        let comparer = comparer.block_size(rng.u64(..12)).threads(rng.usize(1..4));
        let matrix = comparer.matrix(&texts).unwrap().value;
        for (row, a) in texts.iter().enumerate() {
            for (column, b) in texts.iter().enumerate() {
                let wanted = Some(table.distance(a, b).into());
                assert_eq!(matrix.get(row, column), wanted, "seed {seed}, {row} to {column}");
            }
        }
        assert_eq!(matrix.get(count, 0), None);
    }
}

#[rstest]
fn shards_hold_each_entry_once_and_equal_work(
    #[values("1,1,1", "1,2,1")] costs: &str,
    #[values(2, 3, 7)] count: u32,
) {
    let texts = family(&mut Rng::with_seed(1), 40, 100);
    let comparer = Comparer::new().costs(costs.parse().unwrap());
    let whole = comparer.matrix(&texts).unwrap().value;
    assert_eq!(whole.entries().count(), if costs == "1,1,1" { 40 * 41 / 2 } else { 40 * 40 });
    let shard = |number| comparer.matrix_shard(&texts, Shard::new(number, count).unwrap());
    let shards: Vec<_> = (1..=count).map(|number| shard(number).unwrap().value).collect();
    for (row, column) in (0..40).flat_map(|row| (0..40).map(move |column| (row, column))) {
        let found: Vec<_> = shards.iter().filter_map(|shard| shard.get(row, column)).collect();
        assert_eq!(found, [whole.get(row, column).unwrap()]);
    }
    let cells = |(row, column, _): (usize, usize, _)| texts[row].len() * texts[column].len();
    let work = Vec::from_iter(shards.iter().map(|s| s.entries().map(cells).sum::<usize>()));
    assert!(10 * work.iter().max().unwrap() < 12 * work.iter().min().unwrap(), "{work:?}");
}

#[test]
fn pairs_share_their_memo() {
    let rng = &mut Rng::with_seed(2);
    let arrays = [171, 140].map(|len| random_text(rng, len, 4).repeat(600));
    let member = |number: usize| [arrays[number % 2].clone(), random_text(rng, 30, 4)].concat();
    let texts: Vec<Vec<u8>> = (0..6).map(member).collect();
    let comparer = Comparer::new().engine(Engine::Adaptive).threads(1);
    let together = comparer.matrix(&texts).unwrap();
    let mut apart = 0;
    for (row, column, value) in together.value.entries().filter(|entry| entry.0 != entry.1) {
        let alone = comparer.distance(&texts[row], &texts[column]).unwrap();
        assert_eq!(value, alone.value);
        apart += alone.report.figure("counted work").unwrap();
    }
    let shared = together.report.figure("counted work").unwrap();
    assert!(2 * shared < apart, "{shared} together, {apart} apart");
}

#[test]
fn a_pair_too_large_for_a_workers_memory_runs_alone() {
    let rng = &mut Rng::with_seed(3);
    let texts = [0; 3].map(|_| random_text(rng, 10_000, 4));
    let comparer = Comparer::new().engine(Engine::Direct).threads(16);
    let wanted = comparer.distance(&texts[0], &texts[1]).unwrap().value;
    assert_eq!(
        comparer.clone().memory(600_000).matrix(&texts).unwrap().value.get(0, 1),
        Some(wanted)
    );
    assert!(matches!(comparer.memory(10_000).matrix(&texts), Err(Error::Memory { .. })));
}

#[test]
fn the_fingerprint_follows_content_and_costs_alone() {
    let of = |costs: &str, inputs: [Input<'_>; 2]| {
        Comparer::new().costs(costs.parse().unwrap()).matrix(inputs).unwrap().value.fingerprint()
    };
    let (a, b, slp) = (b"abcabcabc", b"abc", compress(b"abcabcabc", Scheme::Lz78).unwrap());
    let first = of("1,1,1", [a.into(), b.into()]);
    assert_eq!(first, of("1,1,1", [(&slp).into(), b.into()]));
    assert_ne!(first, of("1,1,1", [b"abcabcacb".into(), b.into()]));
    assert_ne!(first, of("2,2,2", [a.into(), b.into()]));
    assert_ne!(first, of("1,1,2", [a.into(), b.into()]));
}

#[test]
fn many_short_inputs_share_the_vector_lanes() {
    for (seed, level) in (0..).zip(levels().into_iter().cycle().take(12)) {
        let rng = &mut Rng::with_seed(seed);
        let (insert, delete, replace) =
            [(1, 1, 1), (1, 1, 2), (3, 1, 2), (1, 2, 5)][seed as usize % 4];
        let table = Table::uniform(insert, delete, replace);
        let lengths =
            [0, 1, 63, 64, 65, 128, 150].into_iter().chain((0..30).map(|_| rng.usize(..100)));
        let lengths: Vec<usize> = lengths.chain((seed % 2 == 0).then_some(2100)).collect();
        let texts: Vec<Vec<u8>> =
            lengths.into_iter().map(|len| crate::common::text(rng, len)).collect();
        let found = Comparer::new().costs(table.model()).simd(level).matrix(&texts).unwrap();
        assert_eq!(found.report.figure("inputs in vector lanes"), Some(37));
        for (row, a) in texts.iter().enumerate() {
            for (column, b) in texts.iter().enumerate() {
                assert_eq!(
                    found.value.get(row, column),
                    Some(table.distance(a, b).into()),
                    "seed {seed}"
                );
            }
        }
    }
}
