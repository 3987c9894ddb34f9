//! Reads in references: seeds, lanes, ranks, local hits, strands and grammars, against the plain recurrence.

use std::ops::{ControlFlow, Range};

use block_ed::slp_core::text;
use block_ed::{
    Comparer, CostModel, Edit, Engine, FreeEnds, Hit, Input, Matrix, Scheme, Search, Strand, Value,
    compress, reverse_complement,
};
use fastrand::Rng;

use crate::common::levels;

fn bases(rng: &mut Rng, len: usize) -> Vec<u8> {
    (0..len).map(|_| b"ACGT"[rng.usize(..4)]).collect()
}

fn opposite(bases: &[u8]) -> Vec<u8> {
    let Strand::Bases(opposite) = reverse_complement(bases).unwrap() else { unreachable!() };
    opposite
}

/// A part of `text` with some edits, of which a few are long, and at times with junk at its ends.
fn read(rng: &mut Rng, text: &[u8], len: usize) -> Vec<u8> {
    let start = rng.usize(..=text.len().saturating_sub(len));
    let mut read = text[start..text.len().min(start + len)].to_vec();
    for _ in 0..len / [8, 30, 200][rng.usize(..3)] {
        let (at, most) = (rng.usize(..=read.len()), if rng.u8(..20) == 0 { 20 } else { 1 });
        let (end, added) = (read.len().min(at + rng.usize(..=most)), rng.usize(..=most));
        read.splice(at..end, bases(rng, added));
    }
    let junk = [0; 2].map(|_| {
        let len = rng.usize(..12) * usize::from(rng.u8(..4) == 0);
        bases(rng, len)
    });
    [&junk[0][..], &read, &junk[1]].concat()
}

fn comparer(rng: &mut Rng) -> Comparer {
    let costs = match rng.u8(..7) {
        0 | 1 => Ok(CostModel::levenshtein()),
        2 => CostModel::uniform(2, 3, 4).and_then(|costs| costs.gap_open(rng.i64(0..7))),
        3 => CostModel::uniform_scores(2, -4, 2).and_then(|costs| costs.gap_open(4)),
        4 => CostModel::uniform_scores(5, -4, 6),
        5 => CostModel::uniform_scores(300, -401, 200)
            .and_then(|costs| costs.gap_open(rng.i64(0..2) * 999)),
        _ => CostModel::from_scores(Matrix::named("NUC.4.4").unwrap(), 1)
            .and_then(|costs| costs.gap_open(10)),
    };
    let (costs, levels) = (costs.unwrap(), Vec::from_iter(levels()));
    Comparer::new()
        .local(costs.is_score() && rng.bool())
        .costs(costs)
        .simd(levels[rng.usize(..levels.len())])
        .threads(rng.usize(1..3))
}

fn hits(comparer: &Comparer, [patterns, texts]: [&[Vec<u8>]; 2], search: Search) -> Vec<Hit> {
    let mut hits = Vec::new();
    let visit = |hit| {
        hits.push(hit);
        ControlFlow::Continue(())
    };
    comparer
        .searcher(patterns, search)
        .unwrap()
        .search(&Vec::from_iter(texts.iter().map(Input::from)), visit)
        .unwrap();
    hits
}

#[test]
fn reads_have_the_hits_of_the_plain_recurrence() {
    for seed in 0..60 {
        let rng = &mut Rng::with_seed(seed);
        let comparer = comparer(rng);
        let (reads, len, count, text_len) =
            [(26, 90, 2, 700), (2, 100, 30, 160), (2, 700, 2, 1500)][rng.usize(..3)];
        let mut texts = vec![bases(rng, text_len)];
        while texts.len() < count {
            texts.push(if rng.bool() {
                read(rng, &texts[0], text_len)
            } else {
                bases(rng, text_len)
            });
        }
        let patterns = Vec::from_iter((0..reads).map(|_| {
            let (text, len) = (&texts[rng.usize(..count)], rng.usize(len * 3 / 4..len));
            let read = read(rng, text, len);
            if rng.bool() { opposite(&read) } else { read }
        }));
        let (strings, reference) =
            ([&patterns[..], &texts], comparer.clone().engine(Engine::Reference));
        let best =
            hits(&reference, [&patterns[..1], &texts], Search::best().both_strands(true))[0].value;
        let is_score = comparer.clone().local(true).distance("A", "A").is_ok();
        let near = if is_score {
            Search::at_least(best.to_f64() * 0.95 - 3.0)
        } else {
            Search::within(best.to_f64() + 3.0)
        };
        let search = [Search::best(), near][rng.usize(..2)]
            .both_strands(rng.u8(..4) > 0)
            .sites(rng.bool())
            .top([0, 0, 1, 3][rng.usize(..4)]);
        let found = hits(&comparer, strings, search);
        assert_eq!(found, hits(&reference, strings, search), "seed {seed}");
        let searcher = comparer.searcher(&patterns, search).unwrap();
        for hit in found.iter().take(20) {
            assert_eq!(
                searcher.align(hit, &(&texts[hit.text]).into()).unwrap().value(),
                hit.value,
                "seed {seed}"
            );
        }
    }
}

#[test]
fn the_top_hits_have_the_values_of_pairs_however_the_texts_are_batched() {
    for seed in 0..20 {
        let rng = &mut Rng::with_seed(seed);
        let (is_local, costs) =
            (rng.bool(), CostModel::uniform_scores(2, -3, 1).unwrap().gap_open(3).unwrap());
        let (comparer, query) =
            (Comparer::new().costs(costs).local(is_local).float(seed % 5 == 0), bases(rng, 150));
        let texts = Vec::from_iter((0..70).map(|_| {
            let len = rng.usize(20..150);
            read(rng, &query, len)
        }));
        let pairs = comparer.clone().engine(Engine::Reference).free_ends(if is_local {
            FreeEnds::NONE
        } else {
            FreeEnds::B
        });
        let mut expected = Vec::from_iter(
            texts.iter().map(|text| pairs.distance(&query, text).unwrap().value).zip(0..),
        );
        let by_value = |x: &(Value, usize), y: &(Value, usize)| y.0.partial_cmp(&x.0).unwrap();
        expected.sort_by(by_value);
        let (mut searcher, mut found, size) = (
            comparer.searcher([&query], Search::best().top(6)).unwrap(),
            Vec::new(),
            rng.usize(1..70),
        );
        for (first, batch) in (0..).step_by(size).zip(texts.chunks(size)) {
            let hits = searcher.rank(&Vec::from_iter(batch.iter().map(Input::from))).unwrap();
            found.extend(hits.iter().map(|hit| (hit.value, first + hit.text)));
        }
        found.sort_by(by_value);
        assert_eq!(found[..6], expected[..6], "seed {seed}");
    }
}

#[test]
fn a_long_read_is_placed_as_by_the_plain_recurrence() {
    for seed in 0..14 {
        let rng = &mut Rng::with_seed(seed);
        let (comparer, text) = (comparer(rng), bases(rng, 5000));
        let (comparer, read) = (
            comparer.free_ends(
                [FreeEnds::A, FreeEnds::A, FreeEnds::A_START | FreeEnds::B_START][rng.usize(..3)],
            ),
            read(rng, &text, 2500),
        );
        let [found, expected] = [Engine::Auto, Engine::Reference]
            .map(|engine| comparer.clone().engine(engine).align(&text, &read).unwrap().value);
        assert_eq!(
            (found.value(), found.ranges()),
            (expected.value(), expected.ranges()),
            "seed {seed}"
        );
    }
}

#[test]
fn a_contig_is_placed_without_filling_the_grid() {
    let rng = &mut Rng::with_seed(1);
    let genome = bases(rng, 300_000);
    let mut contig = genome[100_000..120_000].to_vec();
    (1..20).for_each(|at| _ = contig.remove(at * 997));
    let scores = CostModel::uniform_scores(2, -4, 2).unwrap().gap_open(4).unwrap();
    let expected = [19, 2 * 19_981 - 19 * 6];
    for (comparer, value) in
        [Comparer::new().free_ends(FreeEnds::A), Comparer::new().costs(scores).local(true)]
            .into_iter()
            .zip(expected)
    {
        let found = comparer.threads(1).align(&genome, &contig).unwrap();
        assert_eq!(
            (found.value.value(), found.value.ranges()),
            (value.into(), [100_000..120_000, 0..19_981])
        );
        assert!(found.report.figure("cells").unwrap() < 300_000 * 20_000 / 40);
    }
}

#[test]
fn free_ends_in_a_grammar_have_the_values_of_its_string() {
    for seed in 0..150 {
        let rng = &mut Rng::with_seed(seed);
        let (unit, len) = (bases(rng, 7), rng.usize(1..14));
        let text =
            [bases(rng, 5), unit.repeat(150), bases(rng, 9), unit.repeat(250), bases(rng, 5)]
                .concat();
        let around = [&text[text.len() - 9..], &text[..9], &text[1050..1070]].concat();
        let (pattern, slp) = (read(rng, &around, len), compress(&text, Scheme::RePair).unwrap());
        let names =
            ["a-start", "a-end", "b-start", "b-end"].into_iter().filter(|_| rng.u8(..3) > 0);
        let ends = Vec::from_iter(names).join(",").parse().unwrap_or(FreeEnds::A);
        let comparer = comparer(rng).free_ends(ends);
        let mut pairs =
            [[Input::from(&slp), (&pattern).into()], [(&text).into(), (&pattern).into()]];
        pairs.iter_mut().for_each(|pair| pair.rotate_left(seed as usize % 2));
        let [[a, b], [plain_a, plain_b]] = pairs;
        let expected = comparer
            .clone()
            .engine(Engine::Reference)
            .distance(plain_a, plain_b)
            .ok()
            .map(|found| found.value);
        assert_eq!(
            comparer.align(a, b).ok().map(|found| found.value.value()),
            expected,
            "seed {seed}"
        );
    }
}

#[test]
fn a_pattern_is_placed_in_a_trillion_symbols() {
    let slp =
        text::read(r#"S -> "GATTACA"^100000000000 "CCCGGGTTT" "GATTACA"^100000000000"#.as_bytes())
            .unwrap();
    let scores = CostModel::uniform_scores(2, -4, 2).unwrap().gap_open(4).unwrap();
    let comparers = [
        Comparer::new().free_ends(FreeEnds::A),
        Comparer::new().costs(scores.clone()).free_ends(FreeEnds::ALL),
        Comparer::new().costs(scores).local(true),
    ];
    for (comparer, value) in comparers.into_iter().zip([1, 22, 22]) {
        let found = comparer.memory(1 << 26).align(&slp, "ACACCCGAGTTTGA").unwrap().value;
        assert_eq!(
            (found.value(), found.ranges()),
            (value.into(), [699_999_999_997..700_000_000_011, 0..14])
        );
    }
}

#[test]
fn the_better_strand_counts() {
    for seed in 0..60 {
        let rng = &mut Rng::with_seed(seed);
        let (comparer, len) = (comparer(rng).float(seed % 7 == 0), [6, 60, 400][rng.usize(..3)]);
        let (comparer, a) = (
            if seed % 4 == 0 && len < 100 {
                comparer.local(false).circular(true)
            } else {
                comparer
            },
            bases(rng, len),
        );
        let b = read(rng, &a, len);
        let b = if rng.bool() { opposite(&b) } else { b };
        let values = [&b, &opposite(&b)].map(|b| comparer.distance(&a, b).unwrap().value);
        let is_score = comparer.clone().circular(false).local(true).distance("A", "A").is_ok();
        let is_reverse = values[0] != values[1] && (values[1] > values[0]) == is_score;
        let slp = compress(&b, Scheme::Local).unwrap();
        let found = comparer
            .both_strands(true)
            .align(&a, if seed % 3 == 0 { Input::from(&slp) } else { (&b).into() })
            .unwrap();
        assert_eq!(
            (found.value.value(), found.report.is_reverse),
            (values[usize::from(is_reverse)], Some(is_reverse)),
            "seed {seed}"
        );
    }
}

#[test]
fn a_few_short_patterns_in_a_long_text_have_the_hits_of_the_plain_recurrence() {
    for (seed, level) in (0..12).zip(levels().into_iter().collect::<Vec<_>>().into_iter().cycle()) {
        let rng = &mut Rng::with_seed(seed);
        let (texts, len) =
            (vec![bases(rng, 70_000), bases(rng, 900)], [12, 28, 50][rng.usize(..3)]);
        let patterns = Vec::from_iter((0..rng.usize(1..4)).map(|_| read(rng, &texts[0], len)));
        let search = if rng.bool() { Search::best() } else { Search::within(len as u32 / 5) }
            .both_strands(rng.bool());
        let [found, expected] = [Engine::Auto, Engine::Reference].map(|engine| {
            hits(&Comparer::new().engine(engine).simd(level), [&patterns, &texts], search)
        });
        assert_eq!(found, expected, "seed {seed}");
    }
}

#[test]
fn fine_floats_are_rounded_within_their_tolerance() {
    for seed in 0..12 {
        let rng = &mut Rng::with_seed(seed);
        let mut fine = |least: f64| Value::Float(least + rng.f64());
        let costs = match seed % 2 {
            0 => CostModel::uniform(fine(1.0), fine(1.0), fine(1.0)),
            _ => CostModel::uniform_scores(fine(1.0), fine(-4.0), fine(2.0)),
        };
        let costs =
            costs.unwrap().gap_open(if seed % 3 == 0 { 0.into() } else { fine(2.0) }).unwrap();
        let comparer = Comparer::new().costs(costs).float(true);
        let comparer =
            if seed % 4 == 1 { comparer.local(true) } else { comparer.free_ends(FreeEnds::A) };
        let text = bases(rng, 4000);
        let read = read(rng, &text, 2500);
        let found = comparer.align(&text, &read).unwrap();
        let truth =
            comparer.engine(Engine::Reference).distance(&text, &read).unwrap().value.to_f64();
        assert!(
            matches!(found.value.value(), Value::Float(own) if (own - truth).abs() <= 1e-9 * truth.abs()),
            "seed {seed}"
        );
        assert!(
            found.report.decisions.iter().any(|decision| decision.contains("sweep where")),
            "seed {seed}"
        );
    }
}

#[test]
fn a_search_with_rounded_floats_keeps_its_ties() {
    for seed in 0..60 {
        let rng = &mut Rng::with_seed(seed);
        let (scale, opening) = (1.0 + rng.f64(), rng.i64(0..2) * 3);
        let model = |cost: &dyn Fn(i64) -> Value| {
            let costs = match seed % 3 {
                0 => CostModel::uniform(cost(2), cost(3), cost(5)),
                _ => CostModel::uniform_scores(cost(3), cost(-7), cost(5)),
            };
            let costs = costs.unwrap().gap_open(cost(opening)).unwrap();
            Comparer::new().costs(costs).local(seed % 3 == 2)
        };
        // Totals tie exactly, or only within the tolerance.
        let nudge = if seed % 2 == 0 { 1.0 } else { 1.0 + 1e-10 };
        let float = |cost: i64| cost as f64 * scale * if cost == 5 { nudge } else { 1.0 };
        let floats = model(&|cost| Value::Float(float(cost))).float(true);
        let whole = model(&Value::from).engine(Engine::Reference);
        // Edits that come to one total in several ways: 2 + 3 = 5, and 3 + 7 = 5 + 5.
        let len = [40, 300][rng.usize(..2)];
        let pattern = bases(rng, len);
        let mut copy = |_| {
            let (mut copy, at) = (pattern.clone(), rng.usize(8..len - 20));
            match rng.bool() {
                true => copy[at] = b'N',
                false => (copy[at], copy[at + 9]) = (b'-', b'+'),
            }
            let edited = copy.iter().zip(&pattern).flat_map(|(&own, &old)| match own {
                b'-' => vec![],
                b'+' => vec![b'N', old],
                _ => vec![own],
            });
            [bases(rng, 200), edited.collect()].concat()
        };
        let texts = Vec::from_iter((0..3).map(|_| Vec::from_iter((0..3).flat_map(&mut copy))));
        let search = Search::best().both_strands(rng.bool()).top([0, 0, 2][rng.usize(..3)]);
        let strings = [std::slice::from_ref(&pattern), &texts];
        let [found, expected] = [&floats, &whole].map(|comparer| hits(comparer, strings, search));
        let place = |hit: &Hit| (hit.text, (nudge == 1.0).then_some(hit.start), hit.end);
        let places = |hits: &[Hit]| Vec::from_iter(hits.iter().map(place));
        assert_eq!(places(&found), places(&expected), "seed {seed}");
        let truth = expected[0].value.to_f64() * scale;
        assert!((found[0].value.to_f64() - truth).abs() <= 1e-9 * truth, "seed {seed}");
        let report = floats.search(&pattern, &texts, search, |_| ControlFlow::Continue(()));
        assert!(!format!("{:?}", report.unwrap().report).contains("recurrence"), "seed {seed}");
    }
}

#[rstest::rstest]
#[case("abc", "xxaxcxx", ["5", "5", "1.386294361"], "1.386294361", &[(2, 5)])]
#[case("bbbb", "bbabba", ["0.2469134", "0.1234567", "0.4938268"], "0.2469134", &[(0, 2), (3, 5)])]
#[case("abc", "xxabcxx", ["0.1234567", "-1", "1"], "0.3703701", &[(2, 5)])]
#[case("abc", "abc", ["3.14159265358", "-1.4142135623731", "0.5772156649015"], "28", &[])]
#[case("b", "aba", ["0.3703701", "-1", "0.3703701"], "0", &[(1, 2), (1, 3)])]
#[case("b", "aba", ["0.370370112345", "-1.71234567891", "0.370370112345"], "0", &[(1, 2), (1, 3)])]
fn rounded_floats_keep_the_hits_on_their_bound(
    #[case] pattern: &str,
    #[case] text: &str,
    #[case] numbers: [&str; 3],
    #[case] bound: &str,
    #[case] expected: &[(u64, u64)],
) {
    let ([x, y, z], bound) =
        (numbers.map(|own| own.parse::<Value>().unwrap()), bound.parse::<Value>().unwrap());
    let (costs, search) = match y.to_f64() < 0.0 {
        true => (CostModel::uniform_scores(x, y, z), Search::at_least(bound)),
        false => (CostModel::uniform(x, y, z), Search::within(bound)),
    };
    let comparer = Comparer::new().costs(costs.unwrap()).float(true);
    let found = hits(&comparer, [&[pattern.into()], &[text.into()]], search);
    assert_eq!(Vec::from_iter(found.iter().map(|hit| (hit.start, hit.end))), expected);
}

#[test]
fn a_long_pattern_keeps_its_ends_across_long_gaps() {
    for seed in 0..24 {
        let rng = &mut Rng::with_seed(seed);
        let (mut comparer, text) = (comparer(rng).local(false), bases(rng, 5000));
        let mut pattern = read(rng, &text, 3500);
        let (at, extra) = (rng.usize(..2500), bases(rng, 300));
        pattern.splice(at..at + seed as usize % 2 * 400, extra);
        let mut strings = [&text, &pattern];
        strings.rotate_left(seed as usize / 2 % 2);
        comparer = comparer.free_ends([FreeEnds::A, FreeEnds::B][seed as usize / 2 % 2]);
        let [found, truth] = [Engine::Auto, Engine::Reference].map(|engine| {
            comparer.clone().engine(engine).align(strings[0], strings[1]).unwrap().value
        });
        assert_eq!((found.value(), found.ranges()), (truth.value(), truth.ranges()), "seed {seed}");
        for run in found.runs().filter(|run| run.edit == Edit::Match) {
            let part = |side: usize, range: Range<u64>| {
                &strings[side][range.start as usize..range.end as usize]
            };
            assert_eq!(part(0, run.a), part(1, run.b), "seed {seed}");
        }
    }
}
