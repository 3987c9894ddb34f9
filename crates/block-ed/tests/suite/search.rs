//! `Comparer::search` against a recurrence that fills the whole grid.

use std::ops::ControlFlow;

use crate::common::{Table, levels, mutated, random_text, text};
use block_ed::{
    Alphabet, Comparer, CostModel, Engine, Error, Input, Matrix, Report, Scheme, Search, Slp,
};
use fastrand::Rng;
use rstest::rstest;
use slp_core::Builder;

/// Value, text, start and end.
type Row = (i64, usize, u64, u64);

fn expected(
    table: &Table,
    pattern: &[u8],
    texts: &[Vec<u8>],
    max: Option<i64>,
    prefix: bool,
) -> Vec<Row> {
    let mut rows = Vec::new();
    for (number, text) in texts.iter().enumerate() {
        // A cell is its cost and its start negated, so that the least is the one to report.
        let mut column = vec![(0, 0_i64)];
        for &x in pattern {
            column.push((column[column.len() - 1].0 + table.cost(Some(x), None), 0));
        }
        rows.push((column[pattern.len()].0, number, 0, 0));
        for (end, &y) in (1..).zip(text) {
            let plus = |cell: (i64, i64), x, y| (cell.0 + table.cost(x, y), cell.1);
            let mut next = vec![if prefix { plus(column[0], None, Some(y)) } else { (0, -end) }];
            for (i, &x) in pattern.iter().enumerate() {
                let gap = plus(next[i], Some(x), None).min(plus(column[i + 1], None, Some(y)));
                next.push(gap.min(plus(column[i], Some(x), Some(y))));
            }
            column = next;
            rows.push((
                column[pattern.len()].0,
                number,
                -column[pattern.len()].1 as u64,
                end as u64,
            ));
        }
    }
    let bound = max.or(rows.iter().map(|row| row.0).min());
    rows.retain(|row| Some(row.0) <= bound);
    rows
}

fn found<'a>(
    comparer: &Comparer,
    pattern: &'a [u8],
    texts: impl IntoIterator<Item = impl Into<Input<'a>>>,
    search: Search,
    limit: usize,
) -> (Vec<Row>, Report) {
    let mut rows = Vec::new();
    let outcome = comparer.search(pattern, texts, search, |hit| {
        rows.push((hit.value.to_f64() as i64, hit.text, hit.start, hit.end));
        if rows.len() < limit { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    });
    let outcome = outcome.unwrap();
    assert_eq!(outcome.value, rows.len() as u64);
    (rows, outcome.report)
}

/// A text with a few edited copies of the pattern in it.
fn planted(rng: &mut Rng, pattern: &[u8], most: usize) -> Vec<u8> {
    let len = rng.usize(..=most);
    let mut all = text(rng, len);
    for _ in 0..rng.u8(..4) {
        let at = [0, all.len(), rng.usize(..=all.len())][rng.usize(..3)];
        let edits = rng.usize(..=pattern.len() / 4);
        all.splice(at..at, mutated(rng, pattern, edits));
    }
    all
}

fn search_for(max: Option<i64>) -> Search {
    max.map_or(Search::best(), Search::within)
}

#[rstest]
fn any_costs_give_the_hits_of_the_recurrence(
    #[values(Engine::Auto, Engine::Adaptive, Engine::Reference)] engine: Engine,
    #[values(false, true)] float: bool,
) {
    for seed in 0..500 {
        let rng = &mut Rng::with_seed(seed);
        let most = [3, 9, 1000, 100_000][rng.usize(..4)];
        let (table, len) = (Table::random(rng, most), rng.usize(..90) >> rng.u8(..4));
        let pattern = text(rng, len);
        let texts: Vec<Vec<u8>> = (0..rng.u8(..4)).map(|_| planted(rng, &pattern, 300)).collect();
        let max = rng.bool().then(|| rng.i64(0..most * len as i64 + 2) >> rng.u8(..5));
        let (prefix, scheme) = (rng.u8(..4) == 0, Scheme::ALL[rng.usize(..Scheme::ALL.len())]);
        let comparer = Comparer::new()
            .costs(table.model())
            .engine(engine)
            .float(float)
            .schemes(scheme, scheme);
        let (rows, _) =
            found(&comparer, &pattern, &texts, search_for(max).prefix(prefix), usize::MAX);
        assert_eq!(rows, expected(&table, &pattern, &texts, max, prefix), "seed {seed}");
    }
}

#[rstest]
fn lanes_and_pieces_lose_no_hit(#[values(1, 20, 64, 65, 128, 150, 450)] len: usize) {
    let mut by_lanes = 0;
    for seed in 0..10 {
        let rng = &mut Rng::with_seed(seed);
        let (table, pattern) = (Table::uniform(1, 1, 1), random_text(rng, len, 4));
        let texts = [(0..6).flat_map(|_| planted(rng, &pattern, 3000)).collect::<Vec<u8>>()];
        let max = rng.bool().then(|| rng.i64(0..=len as i64 / 2));
        let wanted = expected(&table, &pattern, &texts, max, false);
        for level in levels() {
            // The small budget cuts the text into pieces.
            for memory in [1 << 30, 1 << 19] {
                let comparer = Comparer::new().simd(level).memory(memory).threads(2);
                let (rows, report) =
                    found(&comparer, &pattern, &texts, search_for(max), usize::MAX);
                assert_eq!(rows, wanted, "seed {seed}, {level}");
                by_lanes +=
                    usize::from(report.kernel.is_some_and(|kernel| kernel.contains("lanes")));
            }
        }
    }
    assert!(by_lanes > 0);
}

#[rstest]
fn any_size_of_alphabet_works(#[values(7, 8, 100, 255, 256)] letters: usize) {
    let rng = &mut Rng::with_seed(1);
    let pattern = Vec::from_iter((0..letters).map(|letter| letter as u8));
    let mut haystack = Vec::from_iter((0..20_000).map(|_| rng.u8(..)));
    haystack.splice(9000..9000, pattern.iter().copied().filter(|&letter| letter != 3));
    let run = |engine| {
        found(&Comparer::new().engine(engine), &pattern, [&haystack], Search::within(4), usize::MAX)
            .0
    };
    let rows = run(Engine::Auto);
    assert!(rows.contains(&(1, 0, 9000, 8999 + letters as u64)));
    assert_eq!(rows, run(Engine::Reference));
}

#[test]
fn more_best_hits_than_are_kept_all_come() {
    let texts = [b"ab".repeat(100_000)];
    let (rows, _) = found(&Comparer::new(), b"abab", &texts, Search::best(), usize::MAX);
    assert_eq!(rows, expected(&Table::uniform(1, 1, 1), b"abab", &texts, None, false));
}

#[rstest]
fn similarities_give_the_best_score(
    #[values(0, 1, 4)] gap: i64,
    #[values(false, true)] float: bool,
) {
    for seed in 0..60 {
        let rng = &mut Rng::with_seed(seed);
        let scores: Vec<i64> = (0..25).map(|_| rng.i64(-4..=7)).collect();
        let labels = ["a", "b", "c", "d", "e"];
        let model =
            CostModel::from_scores(Matrix::new(labels, labels, scores.clone()).unwrap(), gap);
        let negated = Table(std::array::from_fn(|a| {
            std::array::from_fn(|b| if a.max(b) == 5 { gap } else { -scores[5 * a + b] })
        }));
        let pattern = text(rng, 20);
        let texts = [planted(rng, &pattern, 200)];
        let comparer = Comparer::new().costs(model.unwrap()).float(float);
        let (mut rows, _) = found(&comparer, &pattern, &texts, Search::best(), usize::MAX);
        rows.iter_mut().for_each(|row| row.0 = -row.0);
        assert_eq!(rows, expected(&negated, &pattern, &texts, None, false), "seed {seed}");
    }
}

/// `a`, then `b` 10^15 times, then `c`.
fn far_apart() -> Slp {
    let mut builder = Builder::new();
    let [a, b, c] = [b'a', b'b', b'c'].map(|byte| builder.terminal(byte.into()));
    let run = builder.power(b, 10_u64.pow(15)).unwrap().unwrap();
    let root = builder.concat(&[a, run, c]).unwrap();
    builder.finish(root, Alphabet::bytes())
}

#[rstest]
#[case::at_the_far_end("1,1,1", b"bbc", (0, 0, 10_u64.pow(15) - 1, 10_u64.pow(15) + 2))]
#[case::first_of_very_many("2,2,3", b"bbb", (0, 0, 1, 4))]
#[case::free_insertions("0,1,1", b"ac", (0, 0, 0, 10_u64.pow(15) + 2))]
fn work_follows_the_rules(#[case] costs: &str, #[case] pattern: &[u8], #[case] first: Row) {
    let (comparer, slp) = (Comparer::new().costs(costs.parse().unwrap()), far_apart());
    for search in [Search::best(), Search::within(0)] {
        let (rows, report) = found(&comparer, pattern, [&slp], search, 1);
        assert_eq!(rows, [first]);
        assert!(report.figure("symbols scanned").unwrap() < 2000, "{report:?}");
    }
}

#[rstest]
fn the_longest_text_is_searched_to_its_end(
    #[values("1,1,1", "0,1,1")] costs: &str,
    #[values(false, true)] float: bool,
) {
    const LEN: u64 = 1 << 63;
    let slp = crate::common::grammar(&format!(r#"S -> "a"^{} "bc""#, LEN - 2));
    let comparer = Comparer::new().costs(costs.parse().unwrap()).float(float);
    let hits = |pattern| found(&comparer, pattern, [&slp], Search::within(0), 9).0;
    assert_eq!(hits(b"bc"), [(0, 0, LEN - 2, LEN)]);
    assert_eq!(hits(b"cb"), []);
}

#[rstest]
fn depth_is_no_obstacle(#[values("1,1,1", "0,1,1")] costs: &str) {
    let mut builder = Builder::new();
    let [a, b] = [b'a', b'b'].map(|byte| builder.terminal(byte.into()));
    let chain = (0..200_000).fold(a, |chain, _| builder.pair(chain, b).unwrap());
    let root = builder.power(chain, 1 << 20).unwrap();
    let slp = builder.finish(root, Alphabet::bytes());
    let comparer = Comparer::new().costs(costs.parse().unwrap());
    let (rows, _) = found(&comparer, b"bab", [&slp], Search::best(), 1);
    assert_eq!(rows, [(0, 0, 200_000, 200_003)]);
}

#[test]
fn what_makes_no_sense_is_refused() {
    let run = |comparer: Comparer, search| {
        comparer.search("a", ["a"], search, |_| ControlFlow::Break(()))
    };
    assert!(matches!(run(Comparer::new(), Search::within(-1)), Err(Error::BadMax)));
    let dense = Comparer::new().engine(Engine::Dense);
    assert!(matches!(run(dense, Search::best()), Err(Error::Refused { .. })));
}
