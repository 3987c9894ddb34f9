//! The two engines that cut strings evenly: block sizes, sharing, budgets and refusals.

use crate::common::{Table, assert_close, huge_gaps, levels, pair, random_text};
use block_ed::{Comparer, Engine, Error};
use fastrand::Rng;
use rstest::rstest;

fn four_russians() -> Comparer {
    Comparer::new().engine(Engine::FourRussians)
}

fn masek_paterson() -> Comparer {
    Comparer::new().engine(Engine::MasekPaterson)
}

#[rstest]
fn small_tables_give_the_distance_under_any_costs(
    #[values(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 30, u64::MAX)] x: u64,
) {
    for (seed, most_cost) in (0..12).zip([5, 1 << 17, 1 << 30, 1 << 50].into_iter().cycle()) {
        let rng = &mut Rng::with_seed(seed ^ x.rotate_left(8));
        let (table, (a, b)) = (Table::random(rng, most_cost), pair(rng, 200));
        let expected = table.distance(&a, &b);
        for level in levels() {
            let comparer = four_russians().costs(table.model()).block_size(x).simd(level);
            assert_eq!(comparer.distance(&a, &b).unwrap().value, expected.into(), "seed {seed}");
            assert_close(comparer.float(true).distance(&a, &b).unwrap().value, expected as f64);
        }
    }
}

#[rstest]
#[case(2, 1024, 5)]
#[case(2, 1023, 4)]
#[case(4, 1500, 2)]
#[case(5, 600, 1)]
fn random_strings_need_at_most_n_tables(
    #[case] letters: usize,
    #[case] len: usize,
    #[case] x: u64,
) {
    let rng = &mut Rng::with_seed(1);
    let (a, b) = (random_text(rng, len, letters), random_text(rng, len, letters));
    let found = four_russians().threads(3).distance(&a, &b).unwrap();
    assert_eq!(found.value, Table::uniform(1, 1, 1).distance(&a, &b).into());
    let figure = |name| found.report.figure(name).unwrap();
    assert_eq!(figure("block size"), x);
    // A shorter last piece is one more on each side.
    assert!(figure("tables built") <= (len as u64).isqrt().pow(2) + 2 * (len as u64).isqrt() + 1);
    let sides = || a.chunks(x as usize).map(|piece| piece.len() as u64);
    let entries = sides().flat_map(|rows| sides().map(move |columns| (rows + columns + 1).pow(2)));
    assert_eq!(figure("sweep operations"), entries.sum());
}

#[rstest]
fn look_ups_give_the_distance(#[values(0, 1, 2, 3)] x: u64) {
    for seed in 0..20 {
        let rng = &mut Rng::with_seed(seed + 100 * x);
        let (table, (a, b)) = (Table::random(rng, if x < 3 { 4 } else { 1 }), pair(rng, 400));
        let comparer = masek_paterson().costs(table.model()).block_size(x).threads(rng.usize(1..4));
        let found = comparer.distance(&a, &b).unwrap().value;
        assert_eq!(found, table.distance(&a, &b).into(), "seed {seed}");
    }
}

#[rstest]
fn blocks_shrink_to_fit_the_budget(
    #[values(four_russians(), masek_paterson())] comparer: Comparer,
) {
    let rng = &mut Rng::with_seed(2);
    let (a, b) = (random_text(rng, 2000, 2), random_text(rng, 2000, 2));
    let expected = Table::uniform(1, 1, 1).distance(&a, &b);
    let x = |comparer: Comparer| {
        let found = comparer.threads(1).distance(&a, &b).unwrap();
        assert_eq!(found.value, expected.into());
        found.report.figure("block size").unwrap()
    };
    let tight = comparer.clone().memory(80_000);
    assert!(x(tight.clone()) < x(comparer));
    assert!(matches!(tight.block_size(5).distance(&a, &b), Err(Error::Memory { .. })));
}

#[rstest]
#[case(masek_paterson().float(true), "small rational costs")]
#[case(masek_paterson().costs("1,1,0.0001".parse().unwrap()), "small rational costs")]
#[case(masek_paterson().block_size(8), "block sizes up to 7")]
fn look_ups_refuse_what_they_cannot_list(#[case] comparer: Comparer, #[case] reason: &str) {
    let error = comparer.distance("abcabcabc", "cab").unwrap_err();
    assert!(
        matches!(error, Error::Refused { .. }) && error.to_string().contains(reason),
        "{error}"
    );
}

#[test]
fn small_tables_keep_a_small_distance_beside_huge_gap_costs() {
    let comparer = four_russians().costs(huge_gaps()).float(true);
    let (a, b) = (b"aab".repeat(600), b"abb".repeat(600));
    assert_close(comparer.distance(&a, &b).unwrap().value, 150.0);
    assert!(matches!(comparer.block_size(40).distance(&a, &b), Err(Error::Refused { .. })));
}
