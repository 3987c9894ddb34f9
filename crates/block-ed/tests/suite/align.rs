//! Every script is replayed, and must cost what the plain recurrence gives.

use crate::common::{Table, grammar, levels, mutated, pair, random_text, text};
use block_ed::{Comparer, CostModel, Edit, Engine, Error, Matrix};
use fastrand::Rng;
use rstest::rstest;

fn check(comparer: Comparer, table: &Table, (a, b): (&[u8], &[u8]), case: &str) {
    let alignment = match comparer.costs(table.model()).align(a, b) {
        // Its own tests check which costs it may refuse.
        Err(Error::Refused { engine: Engine::Diagonal, .. }) if case.contains("diagonal") => return,
        outcome => outcome.unwrap().value,
    };
    let expected = table.distance(a, b);
    assert_eq!(alignment.value(), expected.into(), "{case}");
    assert_eq!(table.replay(&alignment, a, b), expected, "{case}");
}

#[rstest]
#[case("", "", "")]
#[case("", "abc", "3I")]
#[case("abc", "", "3D")]
#[case("kitten", "sitting", "1X3=1X1=1I")]
#[case("a😀b", "ab", "1=1D1=")]
fn named_cases(#[case] a: &str, #[case] b: &str, #[case] cigar: &str) {
    for &engine in Engine::ALL {
        let found = Comparer::new().engine(engine).align(a, b).unwrap().value;
        assert_eq!(found.to_string(), cigar, "{engine}");
    }
}

#[test]
fn any_costs_on_short_strings() {
    for seed in 0..500 {
        let rng = &mut Rng::with_seed(seed);
        let (table, (a, b)) = (Table::random(rng, 5), pair(rng, 120));
        for &engine in Engine::ALL {
            let largest = if engine == Engine::MasekPaterson { 2 } else { 4 };
            let comparer = Comparer::new().engine(engine).block_size(rng.u64(..=largest));
            check(comparer, &table, (&a, &b), &format!("{engine}, seed {seed}"));
        }
    }
}

#[rstest]
fn direct_at_every_level(#[values(3, 400, 1 << 40)] most_cost: i64) {
    for seed in 0..25 {
        let rng = &mut Rng::with_seed(seed + most_cost as u64);
        let (table, (a, b)) = (Table::random(rng, most_cost), pair(rng, 5000));
        for level in levels() {
            let comparer = Comparer::new().engine(Engine::Direct).simd(level);
            check(comparer, &table, (&a, &b), &format!("{level}, seed {seed}"));
        }
    }
}

#[test]
fn diagonal_through_many_levels() {
    for seed in 0..40 {
        let rng = &mut Rng::with_seed(seed);
        let table = Table::uniform(rng.i64(1..4), rng.i64(1..4), rng.i64(1..7));
        let (a, b) = pair(rng, 1500);
        check(Comparer::new().engine(Engine::Diagonal), &table, (&a, &b), &format!("seed {seed}"));
    }
}

#[test]
fn adaptive_through_deep_recursions() {
    for seed in 0..24 {
        let rng = &mut Rng::with_seed(seed);
        let (table, (a, b)) = (Table::random(rng, 3), pair(rng, 2500));
        let comparer = Comparer::new().engine(Engine::Adaptive).block_size(4);
        check(comparer.threads(rng.usize(1..4)), &table, (&a, &b), &format!("seed {seed}"));
    }
}

#[test]
fn passes_that_meet_give_one_path() {
    let rng = &mut Rng::with_seed(1);
    let start = random_text(rng, 200_000, 4);
    let a = [start.clone(), random_text(rng, 20_000, 4)].concat();
    let b = [mutated(rng, &start[..199_990], 1), random_text(rng, 20_000, 4)].concat();
    let (a, b) = ([b"a", &a[..]].concat(), [b"b", &b[..]].concat());
    let found = Comparer::new().engine(Engine::Direct).align(&a, &b).unwrap();
    assert!(found.report.figure("meeting row").is_some());
    let cost = Table::uniform(1, 1, 1).replay(&found.value, &a, &b);
    assert_eq!(found.value.value(), cost.into());
    assert_eq!(found.value.value(), Comparer::new().distance(&a, &b).unwrap().value);
}

#[test]
fn a_long_gap_stays_whole() {
    let a = random_text(&mut Rng::with_seed(2), 900, 4);
    let (a, b) = ([b"a", &a[..], b"a"].concat(), [b"e", &a[..300], &a[500..], b"e"].concat());
    let found = Comparer::new().align(&a, &b).unwrap().value;
    let gaps: Vec<_> = found.runs().filter(|run| run.edit == Edit::Delete).collect();
    assert_eq!(gaps.iter().map(|run| run.count).collect::<Vec<_>>(), [200]);
}

#[rstest]
fn huge_grammars_are_not_expanded(
    #[values(Engine::Auto, Engine::Adaptive, Engine::Diagonal)] engine: Engine,
) {
    let a = grammar("U -> \"abcde\"\nS -> U^2000000000000");
    let b = grammar("U -> \"abcde\"\nS -> U^1000000000000 \"abxde\" U^999999999999");
    let found = Comparer::new().engine(engine).memory(64 << 20).align(&a, &b).unwrap().value;
    assert_eq!(found.to_string(), "5000000000002=1X4999999999997=");
}

#[test]
fn a_script_that_repeats_streams_from_little_memory() {
    let a = grammar("S -> \"abc\"^1000000000000");
    let b = grammar("S -> \"abd\"^1000000000000");
    let found = Comparer::new().memory(64 << 20).align(&a, &b).unwrap().value;
    assert_eq!(found.value().as_integer(), Some(1_000_000_000_000));
    let runs: Vec<_> = found.runs().take(4).map(|run| (run.count, run.edit.cigar())).collect();
    assert_eq!(runs, [(2, '='), (1, 'X'), (2, '='), (1, 'X')]);
}

#[test]
fn similarities_align_to_the_best_score() {
    let matrix: Matrix = "a b\na 3 -2\nb -1 0.5".parse().unwrap();
    let comparer = Comparer::new().costs(CostModel::from_scores(matrix, 1).unwrap());
    let found = comparer.align("abab", "aab").unwrap().value;
    assert_eq!((found.value(), found.to_string().as_str()), (5.5.into(), "1=1D2="));
}

#[test]
fn a_maximum_gives_a_script_only_within_it() {
    for seed in 0..60 {
        let rng = &mut Rng::with_seed(seed);
        let (table, a, b) = (Table::uniform(2, 1, 2), text(rng, 700), text(rng, 650));
        let distance = table.distance(&a, &b);
        let comparer = Comparer::new()
            .engine(Engine::ALL[rng.usize(..Engine::ALL.len())])
            .costs(table.model());
        let found = comparer.align_within(&a, &b, distance).unwrap().value.unwrap();
        assert_eq!(table.replay(&found, &a, &b), distance, "seed {seed}");
        assert!(comparer.align_within(&a, &b, distance - 1).unwrap().value.is_none());
    }
}

#[test]
fn symbols_that_gain_nothing_are_two_gaps() {
    let (a, b) =
        (grammar("S -> \"x\" \"a\"^1000000000000"), grammar("S -> \"x\" \"b\"^1000000000000"));
    let found = Comparer::new().costs(CostModel::indel()).align(&a, &b).unwrap().value;
    assert_eq!(found.runs().take(10).count(), 3);
}
