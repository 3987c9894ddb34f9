//! A maximum changes no answer within it, and saves work, on strings long enough for many tiles.

use crate::common::{Table, may_refuse, mutated, random_text, text};
use block_ed::{Comparer, Engine, Error};
use fastrand::Rng;
use rstest::rstest;

/// Checks the maxima around the distance, and one far below it.
fn check(table: &Table, a: &[u8], b: &[u8], seed: u64) {
    let distance = table.distance(a, b);
    for (&engine, float) in Engine::ALL.iter().flat_map(|engine| [(engine, false), (engine, true)])
    {
        let comparer = Comparer::new().engine(engine).costs(table.model()).float(float);
        let comparer = match engine {
            Engine::Dense | Engine::Succinct => comparer.block_size(1 + seed % 3 * 4),
            _ => comparer,
        };
        for max in [distance / 2, (distance - 1).max(0), distance, distance + 1] {
            let found = match comparer.distance_within(a, b, max) {
                Err(Error::Refused { .. }) if may_refuse(engine, float) => continue,
                found => found.unwrap().value,
            };
            let expected = (distance <= max).then(|| distance.into());
            assert_eq!(found, expected, "{engine}, float {float}, seed {seed}, max {max}");
        }
    }
}

#[rstest]
#[case::unit(|_: &mut Rng| Table::uniform(1, 1, 1))]
#[case::dear_deletions(|_: &mut Rng| Table::uniform(1, 5, 3))]
#[case::free_insertions(|_: &mut Rng| Table::uniform(0, 2, 1))]
#[case::free_gaps(|_: &mut Rng| Table::uniform(0, 0, 1))]
#[case::free_replacements(|_: &mut Rng| Table::uniform(2, 1, 0))]
#[case::matrix(|rng: &mut Rng| Table(std::array::from_fn(|a| {
    std::array::from_fn(|b| if a == b { 0 } else { rng.i64(1..5) })
})))]
#[case::any(|rng: &mut Rng| Table::random(rng, 4))]
fn every_engine_is_exact_around_the_distance(#[case] costs: fn(&mut Rng) -> Table) {
    for seed in 0..6 {
        let rng = &mut Rng::with_seed(seed);
        let (table, len) = (costs(rng), rng.usize(400..700));
        let a = text(rng, len);
        let b = mutated(rng, &a, 12);
        let (a, b) = if seed % 2 == 0 { (a, b) } else { (b, a) };
        check(&table, &a, &b, seed);
    }
}

/// With one symbol to a piece, tiles end after 64 symbols, and a shift takes the only light path
/// along the band's outermost diagonal.
#[rstest]
fn a_path_may_run_along_the_edge_of_the_band(#[values(1, 63, 64, 65)] shift: usize) {
    let shared = random_text(&mut Rng::with_seed(1), 330, 4);
    let padding = vec![b'e'; shift];
    let (early, late) = ([&shared[..], &padding].concat(), [&padding[..], &shared].concat());
    check(&Table::uniform(1, 2, 3), &early, &late, 0);
    check(&Table::uniform(1, 2, 3), &late, &early, 0);
}

#[rstest]
#[case(Engine::Dense, false, "tables applied")]
#[case(Engine::Dense, true, "tables applied")]
#[case(Engine::Succinct, false, "tables applied")]
#[case(Engine::FourRussians, false, "tables applied")]
#[case(Engine::MasekPaterson, false, "tables applied")]
#[case(Engine::Direct, true, "cells")]
#[case(Engine::Reference, false, "cells")]
fn a_small_maximum_saves_work(#[case] engine: Engine, #[case] float: bool, #[case] work: &str) {
    // The same letters in another order, so that their counts settle nothing.
    let rng = &mut Rng::with_seed(2);
    let a = random_text(rng, 3000, 4);
    let mut b = a.clone();
    rng.shuffle(&mut b);
    let comparer = Comparer::new().engine(engine).float(float).block_size(2);
    let whole = comparer.distance(&a, &b).unwrap().report.figure(work).unwrap();
    let limited = comparer.distance_within(&a, &b, 10).unwrap();
    assert_eq!(limited.value, None);
    let part = limited.report.figure(work).unwrap();
    assert!(part < whole / 5, "{part} of {whole}");
}
