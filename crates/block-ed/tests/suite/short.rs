//! Short strings and near copies, which take no planning.

use std::ops::ControlFlow;

use crate::common::{Table, mutated, pair, random_text, text};
use block_ed::dist_tables::{Letter, Letters};
use block_ed::{
    Alignment, Comparer, CostModel, Edit, Engine, FreeEnds, Matrix, Rational, Search,
    ShortComparer, Symbol, Value,
};
use edit_costs::bases::may_be_equal;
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

/// The best path goes out to the edge of the narrowest band that holds it, and comes back.
#[test]
fn a_band_narrows_around_gaps_that_undo_one_another() {
    for seed in 0..60 {
        let rng = &mut Rng::with_seed(seed);
        let (len, edits) = (rng.usize(1500..3000), rng.usize(..60));
        let a = random_text(rng, len, 4);
        let mut b = mutated(rng, &a, edits);
        for _ in 0..rng.usize(1..4) {
            let (gap, [from, to]) =
                (rng.usize(..300), [(); 2].map(|()| rng.usize(..b.len() - 300)));
            b.drain(from..from + gap);
            b.splice(to..to, random_text(rng, gap, 4));
        }
        b.drain(..rng.usize(..900) * usize::from(seed % 3 == 0));
        let ((a, b), replace) = (if rng.bool() { (a, b) } else { (b, a) }, rng.i64(1..=2));
        let expected = Table::uniform(1, 1, replace).distance(&a, &b);
        let comparer = Comparer::new().costs(CostModel::uniform(1, 1, replace).unwrap());
        for max in [(expected - 1).max(0), expected, i64::MAX] {
            let found = comparer.distance_within(&a, &b, max).unwrap().value;
            assert_eq!(found, (expected <= max).then_some(expected.into()), "seed {seed}");
        }
    }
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
            (pair(rng, [20, 90, 270][seed as usize % 3]), [4, 127][seed as usize % 2]);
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

/// Each side of where one method hands over to the next.
#[test]
fn every_low_maximum_is_exact() {
    for seed in 0..1200 {
        let rng = &mut Rng::with_seed(seed);
        let len = rng.usize(..[12, 70, 200, 700][seed as usize % 4]);
        let (a, edits) = (text(rng, len), rng.usize(..70) >> rng.u8(..5));
        let (b, replace) = (mutated(rng, &a, edits), rng.i64(1..=2));
        let (a, b) = if rng.bool() { (a, b) } else { (b, a) };
        let expected = Table::uniform(1, 1, replace).distance(&a, &b);
        let comparer = Comparer::new().costs(CostModel::uniform(1, 1, replace).unwrap());
        for max in 0..66 {
            let found = comparer.distance_within(&a, &b, max).unwrap().value;
            assert_eq!(found, (expected <= max).then_some(expected.into()), "seed {seed}");
        }
    }
}

fn any_model(rng: &mut Rng) -> CostModel {
    let most = *rng.choice(&[3, 12, 3000, 1 << 20]).unwrap();
    let [x, y, z] = [(); 3].map(|()| rng.i64(0..=most));
    let third = |cost: i64| Rational::new(cost.into(), 3).unwrap();
    let model = match rng.u8(..8) {
        0 => CostModel::uniform(x, y, z),
        1 => CostModel::uniform(x, y, Rational::new((x + y).into(), 2).unwrap()),
        2 => CostModel::uniform(third(x), third(y), third(z)),
        3 => CostModel::uniform_scores(x, x - y, third(z)),
        4 => CostModel::uniform(x, y, z).and_then(CostModel::iupac),
        5 => {
            let (labels, scores) =
                (["a", "b", "c", "d", "e"], (0..25).map(|_| rng.i64(-most..=most)));
            CostModel::from_scores(Matrix::new(labels, labels, scores).unwrap(), x)
        }
        _ => Ok(Table::random(rng, most).model()),
    };
    model.unwrap().gap_open(if rng.bool() { 0 } else { rng.i64(0..=most) }).unwrap()
}

/// What a script costs or scores.
fn value_of(model: &CostModel, alignment: &Alignment, [a, b]: [&[u8]; 2]) -> Value {
    let costs = model.exact(&Letters::named(&["a", "b", "c", "d", "e"])).unwrap();
    let (mut weight, mut symbols) = (0, 0);
    for run in alignment.runs() {
        let [x, y] = [(a, run.a), (b, run.b)].map(|(string, part)| {
            Vec::from_iter(part.map(|at| Letter((string[at as usize] - b'a').into())))
        });
        symbols += x.len() + y.len();
        weight += match run.edit {
            Edit::Delete => costs.opening() + x.iter().map(|&x| costs.delete(x)).sum::<i64>(),
            Edit::Insert => costs.opening() + y.iter().map(|&y| costs.insert(y)).sum::<i64>(),
            edit => {
                let is_equal = |x: Letter, y: Letter| {
                    x == y || model.is_iupac() && may_be_equal(b'a' + x.0 as u8, b'a' + y.0 as u8)
                };
                assert!(x.iter().zip(&y).all(|(&x, &y)| is_equal(x, y) == (edit == Edit::Match)));
                x.iter().zip(&y).map(|(&x, &y)| costs.replace(x, y)).sum()
            }
        };
    }
    costs.value(weight.into(), symbols as u128).unwrap()
}

#[test]
fn every_model_and_mode_takes_no_planning_and_agrees_with_the_reference() {
    let mut models = Vec::new();
    for seed in 0..3000 {
        let rng = &mut Rng::with_seed(seed);
        // Some models come again, a few calls later.
        models.insert(
            0,
            if seed % 3 == 2 { rng.choice(&models).cloned().unwrap() } else { any_model(rng) },
        );
        models.truncate(6);
        let (model, (mut a, mut b)) = (&models[0], pair(rng, [6, 40, 130][seed as usize / 3 % 3]));
        if model.is_iupac() {
            // It is no ambiguity code.
            [&mut a, &mut b].into_iter().for_each(|string| string.retain(|&byte| byte != b'e'));
        }
        let ends = ["a-start", "a-end", "b-start", "b-end"]
            .into_iter()
            .filter(|_| rng.bool())
            .collect::<Vec<_>>();
        // Under costs, the start of one string and the end of the other cannot both be free.
        let side = *rng.choice(&["a-", "b-", "start", "end"]).unwrap();
        let ends = ends.into_iter().filter(|end| model.is_score() || end.contains(side));
        let ends = Vec::from_iter(ends).join(",").parse().unwrap_or(FreeEnds::NONE);
        let comparer = match rng.u8(..4) {
            0 => Comparer::new().free_ends(ends),
            1 => Comparer::new().local(model.is_score()),
            _ => Comparer::new(),
        };
        let comparer = comparer.costs(model.clone());
        let expected = comparer.clone().engine(Engine::Reference).align(&a, &b).unwrap().value;
        let (distance, found) =
            (comparer.distance(&a, &b).unwrap(), comparer.align(&a, &b).unwrap());
        assert!(
            distance.report.figures.is_empty() && found.report.figures.is_empty(),
            "seed {seed}"
        );
        let values = [distance.value, found.value.value(), value_of(model, &found.value, [&a, &b])];
        assert_eq!(
            (values, found.value.ranges()),
            ([expected.value(); 3], expected.ranges()),
            "seed {seed}"
        );
        if !model.is_score() {
            let below = expected.value().checked_add(Rational::new(-1, 6).unwrap().into()).unwrap();
            for max in [expected.value(), below].into_iter().filter(|max| max.to_f64() >= 0.0) {
                let found = comparer.align_within(&a, &b, max).unwrap();
                assert!(found.report.figures.is_empty(), "seed {seed}");
                assert_eq!(
                    found.value.map(|found| found.value()),
                    Some(max).filter(|&max| max != below)
                );
            }
        }
    }
}

#[test]
fn kept_costs_hide_no_error() {
    let matrix = Comparer::new().costs(Table::uniform(1, 1, 3).model());
    assert_eq!(matrix.distance("ab", "ae").unwrap().value, 2.into());
    assert!(matrix.distance("ab", "az").is_err() && matrix.align("a-", "ab").is_err());
    let half = |half: Value| Comparer::new().costs(CostModel::uniform(half, 1, 1).unwrap());
    assert_eq!(half(0.5.into()).distance("a", "ab").unwrap().value, 0.5.into());
    assert!(half(Value::Float(0.5)).distance("a", "ab").is_err());
    assert!(Comparer::new().local(true).distance("a", "ab").is_err());
}

#[test]
fn long_near_copies_are_aligned_with_no_planning() {
    let rng = &mut Rng::with_seed(0);
    let a = random_text(rng, 30_000, 4);
    let mut b = a.clone();
    (0..50).for_each(|edit| _ = b.remove(edit * 500));
    let found = Comparer::new().align(&a, &b).unwrap();
    assert_eq!(Table::uniform(1, 1, 1).replay(&found.value, &a, &b), 50);
    assert!(found.report.figures.is_empty());
}

#[test]
fn a_short_search_takes_no_planning_and_has_the_hits_of_the_reference() {
    for seed in 0..1500 {
        let rng = &mut Rng::with_seed(seed);
        let (len, margin) = (rng.usize(1..=[4, 20, 64][seed as usize % 3]), rng.usize(..150));
        let (pattern, edits) = (text(rng, len), rng.usize(..4));
        let copy = if rng.bool() { mutated(rng, &pattern, edits) } else { Vec::new() };
        let hay = [text(rng, margin / 5 * 2), copy, text(rng, margin % 5 * 70)].concat();
        let max = rng.usize(..=2 * len + 2) as f64 / 2.0;
        let search =
            if rng.bool() { Search::best() } else { Search::within(max) }.prefix(rng.bool());
        let limit = if rng.bool() { 2 } else { usize::MAX };
        let [found, expected] = [Engine::Auto, Engine::Reference].map(|engine| {
            let mut hits = Vec::new();
            let outcome = Comparer::new().engine(engine).search(&pattern, [&hay], search, |hit| {
                hits.push(hit);
                if hits.len() < limit { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
            });
            let outcome = outcome.unwrap();
            assert_eq!(outcome.report.figures.is_empty(), engine == Engine::Auto);
            (outcome.value, hits)
        });
        assert_eq!(found, expected, "seed {seed}");
    }
}
