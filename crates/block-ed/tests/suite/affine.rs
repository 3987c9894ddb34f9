//! Gaps that cost something to open, free ends and local alignment, against a recurrence of their own.

use std::ops::ControlFlow;

use block_ed::{
    Alignment, Comparer, CostError, CostModel, Edit, Engine, Error, FreeEnds, Matrix, Rational,
    Scheme, Search, Value, compress,
};
use fastrand::Rng;
use rstest::rstest;

use crate::common::{
    Table, assert_close, fibonacci, grammar, levels, mutated, pair, pinned_noise, random_text, text,
};

const FAR: i128 = i128::MAX / 4;

#[derive(Clone, Debug)]
struct Costs {
    table: Table,
    opening: i64,
}

impl Costs {
    fn random(rng: &mut Rng) -> Self {
        let most = *rng.choice(&[3, 3, 12, 40, 3000, 1 << 24, 1 << 40]).unwrap();
        let table = if rng.u8(..3) == 0 {
            Table::uniform(2, 2, rng.i64(1..30))
        } else {
            Table::random(rng, most)
        };
        let dearest = *rng.choice(&[2, 8, most, 10 * most]).unwrap();
        Self { table, opening: rng.i64(1..=dearest) }
    }

    fn model(&self) -> CostModel {
        self.table.model().gap_open(self.opening).unwrap()
    }

    /// The least cost to each vertex, from those that `starts` accepts.
    fn grid(&self, a: &[u8], b: &[u8], starts: impl Fn(usize, usize) -> bool) -> Vec<Vec<i128>> {
        let (cost, opening) = (|x, y| i128::from(self.table.cost(x, y)), i128::from(self.opening));
        let (mut rows, mut deleted) = (Vec::<Vec<i128>>::new(), vec![FAR; b.len() + 1]);
        for i in 0..=a.len() {
            let (mut row, mut inserted) = (Vec::<i128>::new(), FAR);
            for j in 0..=b.len() {
                let mut best = if starts(i, j) { 0 } else { FAR };
                if i > 0 {
                    deleted[j] =
                        deleted[j].min(rows[i - 1][j] + opening) + cost(Some(a[i - 1]), None);
                }
                if j > 0 {
                    inserted = inserted.min(row[j - 1] + opening) + cost(None, Some(b[j - 1]));
                }
                if i > 0 && j > 0 {
                    best = best.min(rows[i - 1][j - 1] + cost(Some(a[i - 1]), Some(b[j - 1])));
                }
                row.push(best.min(inserted).min(deleted[j]));
            }
            rows.push(row);
        }
        rows
    }

    /// Whether each letter of both strings saves something by pairing with itself, and no less than with another.
    fn allow_sliding(&self, a: &[u8], b: &[u8]) -> bool {
        let cost = |x, y| self.table.cost(x, y);
        let saved =
            |x: u8, y: u8| cost(Some(x), None) + cost(None, Some(y)) - cost(Some(x), Some(y));
        a.iter().filter(|letter| b.contains(letter)).all(|&own| {
            let others = b.iter().map(|&y| saved(own, y)).chain(a.iter().map(|&x| saved(x, own)));
            saved(own, own) >= others.fold(0, i64::max)
        })
    }

    fn distance(&self, a: &[u8], b: &[u8]) -> i64 {
        self.grid(a, b, |i, j| i + j == 0)[a.len()][b.len()] as i64
    }

    fn replay(&self, alignment: &Alignment, a: &[u8], b: &[u8]) -> i64 {
        let gaps = alignment.runs().filter(|run| matches!(run.edit, Edit::Insert | Edit::Delete));
        self.table.replay(alignment, a, b) + self.opening * gaps.count() as i64
    }
}

/// Returns whether the engine took the costs.
fn check(comparer: &Comparer, costs: &Costs, [a, b]: [&[u8]; 2], expected: i64, seed: u64) -> bool {
    let alignment = match comparer.align(a, b) {
        Err(Error::Refused { engine: Engine::Diagonal, .. }) if !costs.allow_sliding(a, b) => {
            return false;
        }
        found => found.unwrap().value,
    };
    assert_eq!(
        (alignment.value(), costs.replay(&alignment, a, b)),
        (expected.into(), expected),
        "seed {seed}: {costs:?}"
    );
    assert_eq!(
        comparer.distance_within(a, b, expected).unwrap().value,
        Some(expected.into()),
        "seed {seed}"
    );
    if expected > 0 {
        assert_eq!(
            comparer.distance_within(a, b, expected - 1).unwrap().value,
            None,
            "seed {seed}"
        );
    }
    true
}

#[rstest]
#[case(Engine::Reference, 150, 300)]
#[case(Engine::Diagonal, 90, 900)]
#[case(Engine::Auto, 300, 300)]
#[case(Engine::Direct, 40, 600)]
#[case(Engine::Direct, 2600, 90)]
#[case(Engine::Adaptive, 200, 400)]
#[case(Engine::Adaptive, 2000, 60)]
fn every_engine_and_level_finds_the_cheapest_script(
    #[case] engine: Engine,
    #[case] most: usize,
    #[case] cases: u64,
) {
    let mut answered = 0;
    for seed in 0..cases {
        let rng = &mut Rng::with_seed(seed);
        let (costs, (a, b), level) =
            (Costs::random(rng), pair(rng, most), rng.choice(levels()).unwrap());
        let comparer = Comparer::new()
            .costs(costs.model())
            .engine(engine)
            .simd(level)
            .block_size(rng.u64(..3) * 4);
        answered += u64::from(check(&comparer, &costs, [&a, &b], costs.distance(&a, &b), seed));
    }
    assert!(3 * answered > 2 * cases, "{answered} of {cases}");
}

/// These are long enough for guides, seeds and passes from both ends.
#[test]
fn long_gaps_span_stripes_and_meeting_rows() {
    let mut met = 0;
    for seed in 0..16 {
        let rng = &mut Rng::with_seed(seed);
        let costs = Costs {
            table: Table::uniform(2, 2, 4 + seed as i64 % 3),
            opening: [6, 1, 40, 300][seed as usize % 4],
        };
        let a = if seed % 5 == 4 { text(rng, 50_000) } else { random_text(rng, 50_000, 4) };
        let tail = mutated(rng, &a[40_000..], 2500);
        let (cut, len) = (rng.usize(20_000..33_000), rng.usize(..7000));
        let b = [&mutated(rng, &a[..cut], 60), &a[cut + len..40_000], &tail].concat();
        let comparer = Comparer::new().costs(costs.model()).threads(1 + seed as usize % 2);
        let whole = comparer.clone().engine(Engine::Adaptive).distance(&a, &b).unwrap().value;
        let found = comparer.engine(Engine::Direct).align(&a, &b).unwrap();
        met += usize::from(found.report.figure("meeting row").is_some());
        assert_eq!(
            [found.value.value(), costs.replay(&found.value, &a, &b).into()],
            [whole; 2],
            "seed {seed}"
        );
    }
    assert!(met >= 4, "{met}");
}

/// The guide pairs two copies of `decoy`. The best path pairs those of `zigzag`, across two long gaps.
#[test]
fn seeds_charge_a_long_gap_no_more_than_it_costs() {
    let spoilt = |text: &[u8], period: usize| {
        let mut copy = text.to_vec();
        copy.iter_mut()
            .skip(period / 2)
            .step_by(period)
            .for_each(|x| *x = b'a' + (*x - b'a' + 1) % 20);
        copy
    };
    let [zigzag, decoy, tail, added] =
        [(1, 2048), (2, 2048), (3, 8192), (4, 400)].map(|(seed, len)| pinned_noise(seed, len));
    let a = [&zigzag[..], &decoy, &tail].concat();
    let b = [
        &spoilt(&decoy, 10),
        &zigzag[..512],
        &added,
        &zigzag[512..1336],
        &zigzag[1736..],
        &spoilt(&tail, 200),
    ]
    .concat();
    let comparer =
        Comparer::new().costs(CostModel::uniform(1, 1, 4).unwrap().gap_open(6).unwrap()).threads(1);
    let by_levels =
        levels().into_iter().map(|level| comparer.clone().engine(Engine::Direct).simd(level));
    for comparer in by_levels.chain([comparer.clone().engine(Engine::Reference)]) {
        assert_eq!(comparer.distance(&a, &b).unwrap().value, 5084.into(), "{comparer:?}");
    }
}

#[test]
fn fractions_floats_and_matrices_agree() {
    for seed in 0..120 {
        let rng = &mut Rng::with_seed(seed);
        let (costs, (a, b)) = (Costs::random(rng), pair(rng, 120));
        let (expected, seventh) = (costs.distance(&a, &b), |cost: i64| {
            Value::from(Rational::new(cost.into(), 7).unwrap())
        });
        let comparer = Comparer::new()
            .costs(costs.table.model_with(seventh).gap_open(seventh(costs.opening)).unwrap());
        assert_eq!(comparer.distance(&a, &b).unwrap().value, seventh(expected));
        assert_eq!(comparer.matrix([&a, &b]).unwrap().value.get(0, 1), Some(seventh(expected)));
        assert_eq!(comparer.pairs([(&a, &b)]).unwrap().value[0].value, seventh(expected));
        for engine in [Engine::Auto, Engine::Reference] {
            let alignment =
                comparer.clone().float(true).engine(engine).align(&a, &b).unwrap().value;
            assert_close(alignment.value(), expected as f64 / 7.0);
            assert_close(Value::Float(costs.replay(&alignment, &a, &b) as f64), expected as f64);
        }
    }
}

#[test]
fn an_approximate_script_costs_what_it_says() {
    let rng = &mut Rng::with_seed(1);
    let (costs, a) =
        (Costs { table: Table::uniform(1, 1, 30), opening: 4 }, random_text(rng, 400_000, 4));
    let b = mutated(rng, &a, 60_000);
    let alignment =
        Comparer::new().costs(costs.model()).approximate(true).align(&a, &b).unwrap().value;
    assert_eq!(alignment.value(), costs.replay(&alignment, &a, &b).into());
}

#[test]
fn giant_strings_take_their_gaps_whole() {
    let comparer = Comparer::new().costs(CostModel::uniform(2, 2, 4).unwrap().gap_open(6).unwrap());
    let [a, b] =
        ["GATTACA", "GATCA"].map(|unit| grammar(&format!(r#"S -> "<{unit}>"^100000000000"#)));
    let alignment = comparer.align(&a, &b).unwrap().value;
    assert_eq!(
        (alignment.value(), alignment.counts().deleted),
        (1_000_000_000_000_i64.into(), 200_000_000_000)
    );
    // The word before is a prefix.
    let [a, b] = [9, 8].map(|order| fibonacci(order + 10));
    for engine in [Engine::Adaptive, Engine::Diagonal] {
        assert_eq!(
            comparer.clone().engine(engine).distance(&a, &b).unwrap().value,
            (6 + 2 * (a.len() - b.len())).into()
        );
    }
}

#[test]
fn free_ends_and_local_alignments_cover_the_best_parts() {
    for seed in 0..500 {
        let rng = &mut Rng::with_seed(seed);
        let (mut costs, (a, mut b)) =
            (Costs::random(rng), pair(rng, if seed % 25 == 0 { 1300 } else { 70 }));
        if seed % 100 == 0 {
            b.splice(..0, random_text(rng, 8000, 4));
        }
        costs.opening *= rng.i64(0..2);
        let (is_local, free) = (rng.u8(..3) == 0, [(); 4].map(|()| rng.bool()));
        let is_score = is_local || free[0] && free[3] || free[1] && free[2] || rng.bool();
        let mut model = costs.model();
        if is_score {
            let bonus = 1 + costs.table.0[0][1] / 2;
            costs.table.0[..5]
                .iter_mut()
                .for_each(|row| row[..5].iter_mut().for_each(|cost| *cost -= bonus));
            let labels = ["a", "b", "c", "d", "e", "-"];
            let scores =
                Matrix::new(labels, labels, costs.table.0.concat().into_iter().map(|cost| -cost))
                    .unwrap();
            model =
                CostModel::from_scores_with_gaps(scores).unwrap().gap_open(costs.opening).unwrap();
        }
        let starts = |i: usize, j: usize| {
            is_local || (i == 0 || free[0]) && (j == 0 || free[1]) && i.min(j) == 0
        };
        let ends = |i: usize, j: usize| {
            is_local
                || (i == a.len() || free[2])
                    && (j == b.len() || free[3])
                    && (i == a.len() || j == b.len())
        };
        let grid = costs.grid(&a, &b, starts);
        let vertices = (0..=a.len()).flat_map(|i| (0..=b.len()).map(move |j| (i, j)));
        let least =
            vertices.filter(|&(i, j)| ends(i, j)).map(|(i, j)| grid[i][j]).min().unwrap() as i64;
        let named = [FreeEnds::A_START, FreeEnds::B_START, FreeEnds::A_END, FreeEnds::B_END];
        let named = named
            .into_iter()
            .zip(free)
            .fold(FreeEnds::NONE, |all, (end, is_free)| if is_free { all | end } else { all });
        let comparer = Comparer::new()
            .costs(model)
            .free_ends(named)
            .local(is_local)
            .simd(rng.choice(levels()).unwrap());
        let expected = Value::from(if is_score { -least } else { least });
        assert_eq!(
            comparer.matrix([&b, &a]).unwrap().value.get(1, 0),
            Some(expected),
            "seed {seed}"
        );
        for engine in [Engine::Auto, Engine::Reference, Engine::Adaptive] {
            let alignment = comparer
                .clone()
                .engine(engine)
                .align(&compress(&a, Scheme::RePair).unwrap(), &b)
                .unwrap()
                .value;
            let [rows, columns] =
                alignment.ranges().map(|range| range.start as usize..range.end as usize);
            assert!(
                starts(rows.start, columns.start) && ends(rows.end, columns.end),
                "seed {seed}"
            );
            let weigh = |run: block_ed::Run| {
                let letter = |text: &[u8], range: &std::ops::Range<u64>, at: u64| {
                    (!range.is_empty()).then(|| text[(range.start + at) as usize])
                };
                let each =
                    (0..run.count).map(|at| [letter(&a, &run.a, at), letter(&b, &run.b, at)]);
                let each = each.inspect(|[x, y]| assert_eq!(x == y, run.edit == Edit::Match));
                each.map(|[x, y]| costs.table.cost(x, y)).sum::<i64>()
                    + if run.a.is_empty() || run.b.is_empty() { costs.opening } else { 0 }
            };
            assert_eq!(
                (alignment.value(), alignment.runs().map(weigh).sum()),
                (expected, least),
                "seed {seed}"
            );
        }
    }
}

#[test]
fn a_search_opens_gaps_too() {
    for seed in 0..150 {
        let rng = &mut Rng::with_seed(seed);
        let (costs, len) =
            (Costs { table: Table::random(rng, 4), opening: rng.i64(1..6) }, rng.usize(1..9));
        let (pattern, haystack, max, is_prefix) =
            (random_text(rng, len, 3), text(rng, 200), rng.i64(0..14), rng.u8(..4) == 0);
        let from = Vec::from_iter((0..=if is_prefix { 0 } else { 200 }).map(|start| {
            costs.grid(&pattern, &haystack[start..], |i, j| i + j == 0).pop().unwrap()
        }));
        let best = |end: usize| {
            (0..from.len().min(end + 1))
                .rev()
                .map(|start| (from[start][end - start] as i64, start as u64, end as u64))
                .min_by_key(|hit| hit.0)
        };
        let expected = Vec::from_iter(
            (0..=200)
                .filter_map(best)
                .filter(|hit| hit.0 <= max)
                .map(|(cost, start, end)| (Value::from(cost), start, end)),
        );
        for engine in [Engine::Auto, Engine::Adaptive] {
            let mut found = Vec::new();
            let visit = |hit: block_ed::Hit| {
                found.push((hit.value, hit.start, hit.end));
                ControlFlow::Continue(())
            };
            Comparer::new()
                .costs(costs.model())
                .engine(engine)
                .search(&pattern, [&haystack], Search::within(max).prefix(is_prefix), visit)
                .unwrap();
            assert_eq!(found, expected, "seed {seed}");
        }
    }
}

#[test]
fn says_what_it_cannot_do() {
    let affine = Comparer::new().costs(CostModel::levenshtein().gap_open(2).unwrap());
    for engine in [Engine::Dense, Engine::Succinct, Engine::FourRussians, Engine::MasekPaterson] {
        assert!(
            affine
                .clone()
                .engine(engine)
                .distance("ab", "b")
                .unwrap_err()
                .to_string()
                .contains("opening a gap")
        );
    }
    assert!(matches!(CostModel::indel().gap_open(-1), Err(CostError::OutOfRange { .. })));
    assert_eq!(CostModel::uniform_scores(-3, 2, 1), Err(CostError::ScoresOutOfOrder));
    assert!(matches!(
        affine.clone().local(true).distance("ab", "b"),
        Err(Error::LocalWithoutScores)
    ));
    for ends in
        [FreeEnds::ALL, FreeEnds::A_START | FreeEnds::B_END, FreeEnds::A | FreeEnds::B_START]
    {
        let overlap = affine.clone().free_ends(ends);
        assert!(matches!(overlap.distance("ab", "cd"), Err(Error::OverlapWithoutScores)));
        assert!(matches!(overlap.matrix(["ab", "cd"]), Err(Error::OverlapWithoutScores)));
        assert!(matches!(overlap.pairs([("ab", "cd")]), Err(Error::OverlapWithoutScores)));
    }
    assert!(matches!(
        affine.free_ends(FreeEnds::B).searcher(["a"], Search::best()),
        Err(Error::EndsInSearch)
    ));
}
