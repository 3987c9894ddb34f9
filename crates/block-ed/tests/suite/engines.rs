//! Every engine against the plain recurrence.

use crate::common::{Table, assert_close, levels, may_refuse, pair};
use block_ed::{Comparer, CostModel, Engine, Error, Matrix, Value};
use fastrand::Rng;
use rstest::rstest;

#[rstest]
#[case("kitten", "sitting", "levenshtein", "3")]
#[case("", "", "levenshtein", "0")]
#[case("", "ACG", "2,5,1", "6")]
#[case("ACG", "", "2,5,1", "15")]
#[case("naïve", "naive", "indel", "2")]
#[case("ab", "ba", "0,0,1", "0")]
#[case("abc", "xyzw", "1,1,0", "1")]
#[case("flaw", "lawn", "0.25,0.5,1", "0.75")]
#[case("ab", "cbd", "1/3,1,1/5", "8/15")]
fn named_cases(#[case] a: &str, #[case] b: &str, #[case] costs: &str, #[case] expected: &str) {
    for &engine in Engine::ALL {
        let comparer = Comparer::new().engine(engine).costs(costs.parse().unwrap());
        assert_eq!(comparer.distance(a, b).unwrap().value.to_string(), expected, "{engine}");
    }
}

#[test]
fn similarities_give_the_best_score() {
    let matrix: Matrix = "a b\na 3 -2\nb -1 0.5".parse().unwrap();
    let model = CostModel::from_scores(matrix, 1).unwrap();
    for &engine in Engine::ALL {
        let comparer = Comparer::new().engine(engine).costs(model.clone());
        assert_eq!(comparer.distance("abab", "aab").unwrap().value, Value::from(5.5), "{engine}");
    }
}

#[test]
fn any_costs_on_short_strings() {
    for seed in 0..300 {
        let rng = &mut Rng::with_seed(seed);
        let (table, (a, b)) = (Table::random(rng, 5), pair(rng, 90));
        for &engine in Engine::ALL {
            let comparer = Comparer::new().engine(engine).costs(table.model());
            let found = match comparer.distance(&a, &b) {
                // Its own tests check which costs it may refuse.
                Err(Error::Refused { engine: Engine::Diagonal, .. }) if engine != Engine::Auto => {
                    continue;
                }
                outcome => outcome.unwrap().value,
            };
            assert_eq!(found, table.distance(&a, &b).into(), "{engine}, seed {seed}");
        }
    }
}

#[test]
fn floats_stay_close_or_are_refused() {
    for seed in 0..100 {
        let rng = &mut Rng::with_seed(seed);
        let (table, (a, b)) = (Table::random(rng, 1000), pair(rng, 200));
        let model = table.model_with(|cost| cost as f64 * std::f64::consts::PI);
        for &engine in Engine::ALL {
            match Comparer::new().engine(engine).costs(model.clone()).float(true).distance(&a, &b) {
                Ok(found) => {
                    assert_close(found.value, table.distance(&a, &b) as f64 * std::f64::consts::PI)
                }
                Err(error) => {
                    assert!(
                        matches!(error, Error::Refused { .. }) && may_refuse(engine, true),
                        "{error}"
                    );
                }
            }
        }
    }
}

#[rstest]
fn the_band_keeps_the_best_path(#[values(3, 400, 1 << 40)] most_cost: i64) {
    for seed in 0..40 {
        let rng = &mut Rng::with_seed(seed + most_cost as u64);
        let (table, (a, b)) = (Table::random(rng, most_cost), pair(rng, 4500));
        let expected = Value::from(table.distance(&a, &b));
        for level in levels() {
            let comparer = Comparer::new().engine(Engine::Direct).simd(level).costs(table.model());
            assert_eq!(comparer.distance(&a, &b).unwrap().value, expected, "{level}, seed {seed}");
        }
    }
}

#[test]
fn a_maximum_is_exact_at_the_distance() {
    for seed in 0..120 {
        let rng = &mut Rng::with_seed(seed);
        let is_long = seed % 4 == 0;
        let (table, (a, b)) = (Table::random(rng, 5), pair(rng, if is_long { 2500 } else { 90 }));
        let distance = table.distance(&a, &b);
        let fast = [Engine::Auto, Engine::Adaptive, Engine::Direct];
        for &engine in if is_long { &fast[..] } else { Engine::ALL } {
            let float = seed % 5 == 0;
            let comparer = Comparer::new().engine(engine).costs(table.model()).float(float);
            for max in [distance, (distance - 1).max(0), rng.i64(0..=2 * distance)] {
                match comparer.distance_within(&a, &b, max) {
                    Err(Error::Refused { .. }) => assert!(may_refuse(engine, float), "{engine}"),
                    found => {
                        let expected = (distance <= max).then(|| distance.into());
                        assert_eq!(
                            found.unwrap().value,
                            expected,
                            "{engine}, seed {seed}, max {max}"
                        );
                    }
                }
            }
        }
    }
}
