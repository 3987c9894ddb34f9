//! Short strings and near copies, which take no planning.

use crate::common::{Table, mutated, pair, random_text, text};
use block_ed::{Comparer, CostModel, Engine, ShortComparer, Symbol};
use fastrand::Rng;
use rstest::rstest;

#[rstest]
#[case(ShortComparer::levenshtein(), Table::uniform(1, 1, 1))]
#[case(ShortComparer::indel(), Table::uniform(1, 1, 2))]
fn one_comparer_serves_pairs_of_any_length(
    #[case] mut comparer: ShortComparer,
    #[case] table: Table,
) {
    for seed in 0..600 {
        let rng = &mut Rng::with_seed(seed);
        let (a, b) = pair(rng, [8, 70, 140, 300, 600, 1300][seed as usize % 6]);
        let symbols = |text: &[u8]| {
            text.iter().map(|&byte| Symbol(u32::from(byte) << 24)).collect::<Vec<_>>()
        };
        let greek = |text: &[u8]| {
            text.iter()
                .map(|&byte| ['α', 'b', 'γ', '😀', 'e'][usize::from(byte - b'a')])
                .collect::<String>()
        };
        let found = [
            comparer.bytes(&a, &b),
            comparer.symbols(&symbols(&a), &symbols(&b)),
            comparer.chars(&greek(&a), &greek(&b)),
        ];
        assert_eq!(found, [table.distance(&a, &b) as u64; 3], "seed {seed}");
    }
}

#[test]
fn the_alphabet_may_be_as_large_as_the_strings() {
    let a: Vec<Symbol> = (0..3000).map(Symbol).collect();
    let b: Vec<Symbol> = (5..3009).map(Symbol).collect();
    let comparer = &mut ShortComparer::levenshtein();
    assert_eq!((comparer.symbols(&a[..100], &b[..100]), comparer.symbols(&a, &b)), (10, 14));
}

#[test]
fn one_call_serves_long_strings_too() {
    assert_eq!(block_ed::distance(&"abc".repeat(9000), &"bcé".repeat(9000)), 9001);
}

#[test]
fn near_copies_and_bands_have_the_distance_of_an_engine() {
    let mut unplanned = 0;
    for seed in 0..1500 {
        let rng = &mut Rng::with_seed(seed);
        let len = rng.usize(..[90, 400, 3000, 12_000][seed as usize % 4]);
        let a = if rng.bool() { text(rng, len) } else { random_text(rng, len, 4) };
        // Edits in only one part mislead every guess.
        let (cut, edits) = (if rng.bool() { 0 } else { rng.usize(..=len) }, len >> rng.u8(2..11));
        let b = [&a[..cut], &mutated(rng, &a[cut..], edits)].concat();
        let (a, b) = if rng.bool() { (a, b) } else { (b, a) };
        let comparer = Comparer::new().costs(if seed % 5 == 0 {
            CostModel::indel()
        } else {
            CostModel::levenshtein()
        });
        let expected = comparer.clone().engine(Engine::Direct).distance(&a, &b).unwrap().value;
        let found = comparer.distance(&a, &b).unwrap();
        unplanned += usize::from(found.report.figures.is_empty());
        assert_eq!(found.value, expected, "seed {seed}");
        for max in [-1.0, -0.5, 0.0, 9.0]
            .map(|more| (expected.to_f64() + more).max(0.0))
            .into_iter()
            .chain([expected.to_f64() / 3.0])
        {
            let within = comparer.distance_within(&a, &b, max).unwrap().value;
            assert_eq!(within, Some(expected).filter(|value| value.to_f64() <= max), "seed {seed}");
        }
    }
    assert_eq!(unplanned, 1500);
}

#[test]
fn long_near_copies_take_no_planning_for_thousands_of_edits() {
    let rng = &mut Rng::with_seed(0);
    let a = random_text(rng, 300_000, 4);
    let b = mutated(rng, &a, 5_000);
    let expected = Comparer::new().engine(Engine::Direct).distance(&a, &b).unwrap().value;
    for (more, within) in [(9000.0, Some(expected)), (0.0, Some(expected)), (-1.0, None)] {
        let found = Comparer::new().distance_within(&a, &b, expected.to_f64() + more).unwrap();
        assert_eq!(found.value, within);
        assert!(found.report.figures.is_empty() && expected.to_f64() > 3_000.0, "{expected}");
    }
}

#[test]
fn short_scripts_are_optimal() {
    for seed in 0..900 {
        let rng = &mut Rng::with_seed(seed);
        let ((a, b), replace) = (pair(rng, [9, 140, 700][seed as usize % 3]), rng.i64(1..=2));
        let (table, comparer) = (
            Table::uniform(1, 1, replace),
            Comparer::new().costs(CostModel::uniform(1, 1, replace).unwrap()),
        );
        let accented = [&a, &b].map(|text| String::from_utf8_lossy(text).replace('b', "é"));
        for found in
            [comparer.align(&a, &b).unwrap(), comparer.align(&accented[0], &accented[1]).unwrap()]
        {
            assert!(found.report.figures.is_empty());
            assert_eq!(
                [found.value.value(), table.replay(&found.value, &a, &b).into()],
                [table.distance(&a, &b).into(); 2],
                "seed {seed}"
            );
        }
    }
}

#[test]
fn tiny_strings_take_any_whole_costs() {
    for seed in 0..2000 {
        let rng = &mut Rng::with_seed(seed);
        let ((a, b), most) = (pair(rng, 50), [3, 65_535][seed as usize % 2]);
        let [insert, delete, replace, opening] = [(); 4].map(|()| rng.u32(..=most));
        let comparer = Comparer::new()
            .costs(CostModel::uniform(insert, delete, replace).unwrap().gap_open(opening).unwrap());
        let [found, expected] = [Engine::Auto, Engine::Reference]
            .map(|engine| comparer.clone().engine(engine).distance(&a, &b).unwrap().value);
        assert_eq!(found, expected, "seed {seed}");
    }
}

/// Some of these costs are unit ones in disguise, and the others take a kernel of their own.
#[test]
fn short_strings_take_small_costs_and_any_maximum_with_no_planning() {
    for seed in 0..900 {
        let rng = &mut Rng::with_seed(seed);
        let ((a, b), most) =
            (pair(rng, [20, 90, 350][seed as usize % 3]), [4, 127][seed as usize % 2]);
        let [insert, delete] = [(); 2].map(|()| rng.i64(0..=most));
        let replace = if rng.bool() { (insert + delete) / 2 } else { rng.i64(0..=2 * most) };
        let expected = Table::uniform(insert, delete, replace).distance(&a, &b);
        let comparer = Comparer::new().costs(CostModel::uniform(insert, delete, replace).unwrap());
        let accented = [&a, &b].map(|text| String::from_utf8_lossy(text).replace('b', "é"));
        for max in [expected / 3, (expected - 1).max(0), expected, i64::MAX] {
            for found in [
                comparer.distance_within(&a, &b, max),
                comparer.distance_within(&accented[0], &accented[1], max),
            ] {
                let found = found.unwrap();
                assert_eq!(
                    found.value,
                    (expected <= max).then_some(expected.into()),
                    "seed {seed}"
                );
                assert!(found.report.figures.is_empty(), "seed {seed}");
            }
        }
    }
}
