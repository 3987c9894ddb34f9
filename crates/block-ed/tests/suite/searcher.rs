//! Several patterns, both strands, ambiguity codes and sites, against brute force and plain searches.

use std::ops::ControlFlow;

use block_ed::slp_core::Dictionary;
use block_ed::{
    Alphabet, Comparer, CostModel, Engine, Error, Hit, Input, Scheme, Search, Unit, compress,
};
use fastrand::Rng;

use crate::common::{grammar, levels};

fn bases(rng: &mut Rng, len: usize, codes: &[u8]) -> Vec<u8> {
    (0..len).map(|_| *rng.choice(codes).unwrap()).collect()
}

fn opposite(pattern: &[u8]) -> Vec<u8> {
    pattern
        .iter()
        .rev()
        .map(|base| b"TGCAYRN"[b"ACGTRYN".iter().position(|own| own == base).unwrap()])
        .collect()
}

fn hits(
    comparer: &Comparer,
    patterns: &[Vec<u8>],
    texts: &[Vec<u8>],
    search: Search,
) -> (Vec<Hit>, Option<String>) {
    let (mut hits, searcher) = (Vec::new(), comparer.searcher(patterns, search).unwrap());
    let outcome = searcher.search(&Vec::from_iter(texts.iter().map(Input::from)), |hit| {
        hits.push(hit);
        ControlFlow::Continue(())
    });
    (hits, outcome.unwrap().report.kernel)
}

/// Patterns of up to `longest` codes, and texts with edited copies of both their strands.
fn case(rng: &mut Rng, longest: usize, codes: &[u8]) -> [Vec<Vec<u8>>; 2] {
    let count = [1, 3, 7, 40][rng.usize(..4)];
    let patterns = Vec::from_iter((0..count).map(|_| {
        let len = rng.usize(longest / 2 + 1..=longest);
        bases(rng, len, codes)
    }));
    let (count, len) = [(1, 9000), (30, 80), (3, 500)][rng.usize(..3)];
    let text = |_| {
        let len = rng.usize(..len);
        let mut text = bases(rng, len, b"ACGT");
        for _ in 0..len / 60 {
            let (pattern, at) = (rng.choice(&patterns).unwrap(), rng.usize(..=text.len()));
            text.splice(at..at, if rng.bool() { pattern.clone() } else { opposite(pattern) });
            text.remove(rng.usize(..text.len()));
        }
        text
    };
    let texts = (0..count).map(text).collect();
    [patterns, texts]
}

#[test]
fn many_patterns_give_the_hits_of_each() {
    let mut packed = 0;
    for seed in 0..60 {
        let rng = &mut Rng::with_seed(seed);
        let (is_iupac, longest) = (rng.bool(), [6, 15, 16, 20, 31, 32, 63, 70][rng.usize(..8)]);
        let [patterns, texts] = case(rng, longest, if is_iupac { b"ACGTACGTRYN" } else { b"ACGT" });
        let costs =
            [CostModel::levenshtein(), CostModel::indel()][usize::from(seed % 7 == 0)].clone();
        let comparer = Comparer::new().costs(if is_iupac { costs.iupac().unwrap() } else { costs });
        let (max, has_both) = (rng.bool().then(|| rng.u32(..=longest as u32 / 5)), rng.bool());
        let search = max.map_or(Search::best(), Search::within);
        let mut expected = Vec::new();
        for (number, pattern) in patterns.iter().enumerate() {
            let mut own = Vec::new();
            for (is_reverse, strand) in [(false, pattern.clone()), (true, opposite(pattern))]
                .into_iter()
                .take(1 + usize::from(has_both))
            {
                let found =
                    hits(&comparer.clone().engine(Engine::Reference), &[strand], &texts, search).0;
                own.extend(found.iter().map(|hit| {
                    (hit.text, number, is_reverse, hit.end, hit.start, hit.value.as_integer())
                }));
            }
            let least = own.iter().map(|hit| hit.5).min();
            expected.extend(own.into_iter().filter(|hit| max.is_some() || Some(hit.5) == least));
        }
        expected.sort_unstable();
        for level in levels() {
            let (found, kernel) = hits(
                &comparer.clone().simd(level),
                &patterns,
                &texts,
                search.both_strands(has_both),
            );
            let found = found.iter().map(|hit| {
                (hit.text, hit.pattern, hit.is_reverse, hit.end, hit.start, hit.value.as_integer())
            });
            assert!(found.eq(expected.iter().copied()), "seed {seed}, {level}");
            packed += usize::from(kernel.is_some_and(|kernel| kernel.contains("packed")));
        }
    }
    assert!(packed > 20 * levels().len(), "{packed}");
}

/// Text, pattern, strand, start, end and distance.
type Row = (usize, usize, bool, u64, u64, i64);

fn rows<'a>(
    comparer: &Comparer,
    patterns: impl IntoIterator<Item = impl Into<Input<'a>>>,
    texts: &[Input<'_>],
    search: Search,
    limit: usize,
) -> Vec<Row> {
    let mut rows = Vec::new();
    let visit = |Hit { text, pattern, is_reverse, start, end, value, .. }| {
        rows.push((text, pattern, is_reverse, start, end, value.to_f64() as i64));
        if rows.len() < limit { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    };
    comparer.searcher(patterns, search).unwrap().search(texts, visit).unwrap();
    rows
}

/// A search by its definition, from the distance of the pattern to each part of the text.
#[derive(Clone, Copy, Debug)]
struct Brute {
    /// Insertion, deletion, replacement, and opening a gap.
    costs: [i64; 4],
    is_iupac: bool,
    max_n: f64,
    is_prefix: bool,
    wants_sites: bool,
}

impl Brute {
    /// Gotoh's recurrence: the distance from `pattern` to each prefix of `text`.
    fn distances(self, pattern: &[u8], text: &[u8]) -> Vec<i64> {
        const FAR: i64 = 1 << 40;
        let [insert, delete, replace, open] = self.costs;
        let rows = 0..=pattern.len() as i64;
        let mut column = Vec::from_iter(rows.map(|row| row * delete + open * row.min(1)));
        let (mut inserted, mut all) = (vec![FAR; column.len()], vec![column[pattern.len()]]);
        for &y in text {
            let (before, mut deleted) = (column.clone(), FAR);
            for row in 0..column.len() {
                inserted[row] = inserted[row].min(before[row] + open) + insert;
                column[row] = inserted[row];
                if let Some(x) = row.checked_sub(1).map(|above| pattern[above]) {
                    let is_equal = x == y || self.is_iupac && (x == b'N' || y == b'N');
                    let paired = before[row - 1] + if is_equal { 0 } else { replace };
                    deleted = deleted.min(column[row - 1] + open) + delete;
                    column[row] = column[row].min(deleted).min(paired);
                }
            }
            all.push(column[pattern.len()]);
        }
        all
    }

    /// For each end that has a hit, its distance, the end, and its starts from the last one back.
    fn ends(self, pattern: &[u8], text: &[u8]) -> Vec<(i64, usize, Vec<usize>)> {
        let last_start = if self.is_prefix { 0 } else { text.len() };
        let from = Vec::from_iter((0..=last_start).map(|at| self.distances(pattern, &text[at..])));
        let of_end = |end: usize| {
            let starts = || (0..=end.min(last_start)).rev();
            let least = starts().map(|start| from[start][end - start]).min().unwrap();
            let mut ties = Vec::from_iter(starts().filter(|&at| from[at][end - at] == least));
            let is_allowed = |&start: &usize| {
                let unknown = text[start..end].iter().filter(|&&base| base == b'N').count();
                unknown == 0 || unknown as f64 / (end - start) as f64 <= self.max_n
            };
            is_allowed(&ties[0]).then(|| {
                ties.retain(is_allowed);
                (least, end, ties)
            })
        };
        (0..=text.len()).filter_map(of_end).collect()
    }

    /// Distance, start and end of the hits or the sites within `max`.
    fn hits(self, pattern: &[u8], text: &[u8], max: i64) -> Vec<(i64, usize, usize)> {
        let ends = self.ends(pattern, text).into_iter().filter(|end| end.0 <= max);
        if !self.wants_sites {
            return ends.map(|(distance, end, starts)| (distance, starts[0], end)).collect();
        }
        let spans =
            ends.flat_map(|(d, end, starts)| starts.into_iter().map(move |at| (d, at, end)));
        let (mut spans, mut sites) = (Vec::from_iter(spans), Vec::<(i64, usize, usize)>::new());
        spans.sort_by_key(|&(distance, start, end)| {
            (distance, (end - start).abs_diff(pattern.len()))
        });
        for span in spans {
            if sites.iter().all(|site| site.2 <= span.1 || span.2 <= site.1) {
                sites.push(span);
            }
        }
        sites.sort_by_key(|site| site.2);
        sites
    }

    /// Both strands. `None` if the empty occurrence is among the hits.
    fn rows(self, patterns: &[Vec<u8>], texts: &[Vec<u8>], max: Option<i64>) -> Option<Vec<Row>> {
        let mut rows = Vec::new();
        for (number, pattern) in patterns.iter().enumerate() {
            let is_mirrored = self.is_prefix || self.wants_sites;
            let strands = texts.iter().flat_map(|text| {
                let reverse = match is_mirrored {
                    true => [pattern.clone(), opposite(text)],
                    false => [opposite(pattern), text.clone()],
                };
                [[pattern.clone(), text.clone()], reverse]
            });
            let strands = Vec::from_iter(strands);
            let best = || strands.iter().flat_map(|[p, t]| self.ends(p, t)).map(|end| end.0).min();
            let max = max.or_else(best).filter(|&max| max < self.distances(pattern, b"")[0])?;
            for (at, [pattern, text]) in strands.iter().enumerate() {
                let mut hits = self.hits(pattern, text, max);
                if at % 2 == 1 && is_mirrored {
                    hits.iter_mut().for_each(|h| *h = (h.0, text.len() - h.2, text.len() - h.1));
                    hits.sort_by_key(|hit| hit.2);
                }
                let row =
                    |(d, start, end)| (at / 2, number, at % 2 == 1, start as u64, end as u64, d);
                rows.extend(hits.into_iter().map(row));
            }
        }
        rows.sort_by_key(|row| (row.0, row.1, row.2));
        Some(rows)
    }
}

/// Bases with edited copies of the patterns on either strand, some in tandem, and with runs of N.
fn crowded(rng: &mut Rng, patterns: &[Vec<u8>], codes: &[u8], parts: usize) -> Vec<u8> {
    let part = |_| {
        let (pattern, len) = (rng.choice(patterns).unwrap(), rng.usize(..9));
        let mut part = match rng.u8(..8) {
            0 => return vec![b'N'; len * len / 2],
            1..=3 => return bases(rng, len, codes),
            4..=5 => pattern.clone(),
            _ => opposite(pattern),
        };
        for _ in 0..rng.u8(..3) {
            let (at, len) = (rng.usize(..part.len()), rng.usize(..2));
            part.splice(at..at + rng.usize(..2), bases(rng, len, b"ACGTN"));
        }
        part
    };
    (0..parts).flat_map(part).collect()
}

#[test]
fn strands_sites_and_the_limit_on_n_are_those_of_brute_force() {
    let (mut compared, mut reverse_sites) = (0, 0);
    for seed in 0..400 {
        let rng = &mut Rng::with_seed(seed);
        let costs =
            [[1, 1, 1, 0], [1, 1, 1, 0], [1, 1, 2, 0], [2, 3, 2, 0], [1, 1, 2, 1], [0, 1, 1, 0]];
        let brute = Brute {
            costs: costs[rng.usize(..costs.len())],
            is_iupac: rng.bool(),
            max_n: [0.0, 0.2, 0.5, 1.0][rng.usize(..4)],
            is_prefix: rng.u8(..6) == 0,
            wants_sites: rng.u8(..4) > 0,
        };
        let codes: &[u8] = if rng.bool() { b"AT" } else { b"ACGT" };
        let patterns = Vec::from_iter((0..rng.u8(1..5)).map(|_| {
            let len = rng.usize(4..14);
            bases(rng, len, codes)
        }));
        let texts = Vec::from_iter((0..rng.u8(1..3)).map(|_| crowded(rng, &patterns, codes, 9)));
        let max = rng.bool().then(|| rng.i64(0..4));
        let Some(expected) = brute.rows(&patterns, &texts, max) else { continue };
        compared += 1;
        reverse_sites += expected.iter().filter(|row| row.2 && brute.wants_sites).count();

        let [insert, delete, replace, open] = brute.costs;
        let model = CostModel::uniform(insert, delete, replace).unwrap().gap_open(open).unwrap();
        let comparer =
            Comparer::new().costs(if brute.is_iupac { model.iupac().unwrap() } else { model });
        let search = max.map_or(Search::best(), Search::within).both_strands(true);
        let search = search.prefix(brute.is_prefix).sites(brute.wants_sites).max_n(brute.max_n);
        let grammars =
            Vec::from_iter(texts.iter().map(|text| compress(text, Scheme::RePair).unwrap()));
        let plain = Vec::from_iter(texts.iter().map(Input::from));
        let compressed = Vec::from_iter(grammars.iter().map(Input::from));
        for (engine, float, texts) in [
            (Engine::Auto, false, &plain),
            (Engine::Direct, false, &compressed),
            (Engine::Adaptive, false, &compressed),
            (Engine::Adaptive, true, &compressed),
            (Engine::Reference, false, &plain),
        ] {
            let comparer = comparer.clone().engine(engine).float(float);
            let found = rows(&comparer, &patterns, texts, search, usize::MAX);
            assert_eq!(found, expected, "seed {seed}, {engine}, float {float}, {max:?}, {brute:?}");
        }
    }
    assert!(compared > 300 && reverse_sites > 500, "{compared} {reverse_sites}");
}

#[test]
fn a_long_text_and_its_reverse_complement_have_mirrored_sites() {
    for seed in 0..24 {
        let rng = &mut Rng::with_seed(seed);
        let (count, len) = ([1, 6][rng.usize(..2)], [9, 20, 63, 90][rng.usize(..4)]);
        let patterns = Vec::from_iter((0..count).map(|_| bases(rng, len, b"ACGT")));
        let mut text = crowded(rng, &patterns, b"ACGT", 600);
        text.splice(2000..2000, [b'N'; 9000]);
        let model = CostModel::levenshtein();
        let comparer =
            Comparer::new().costs(if rng.bool() { model.iupac().unwrap() } else { model });
        let max = (seed % 4 > 0).then(|| rng.usize(..=len / 4) as u32);
        let search = max.map_or(Search::best(), Search::within).sites(true).both_strands(true);
        let sites = |engine, text: Input<'_>| {
            // The small budget cuts the text into pieces.
            rows(
                &comparer.clone().engine(engine).memory(1 << 21),
                &patterns,
                &[text],
                search,
                usize::MAX,
            )
        };
        let (len, reversed) = (text.len() as u64, opposite(&text));
        let mirror = |row: Row| (row.0, row.1, !row.2, len - row.4, len - row.3, row.5);
        let mut expected =
            Vec::from_iter(sites(Engine::Reference, (&text).into()).into_iter().map(mirror));
        expected.sort_unstable();
        assert!(!expected.is_empty());
        assert!(sites(Engine::Auto, (&reversed).into()) == expected, "seed {seed}");
        let grammar = compress(&reversed, Scheme::Local).unwrap();
        assert!(sites(Engine::Adaptive, (&grammar).into()) == expected, "seed {seed}");
    }
}

#[test]
fn a_giant_grammar_is_searched_by_its_rules_on_both_strands_and_past_a_gap() {
    const GAP: u64 = 1_000_000_000_000;
    let slp = grammar(&format!(r#"S -> "GATTACAGGCCCC" "N"^{GAP} "CCCCCTGTAATG""#));
    for open in [0, 1] {
        let costs = CostModel::levenshtein().gap_open(open).unwrap().iupac().unwrap();
        let (comparer, texts) = (Comparer::new().costs(costs), [Input::from(&slp)]);
        let found = |search: Search| {
            rows(&comparer, ["GATTACAGG"], &texts, search.both_strands(true).sites(true), 9)
        };
        let both = [(0, 0, false, 0, 9, 0), (0, 0, true, GAP + 16, GAP + 25, 1)];
        assert_eq!(found(Search::within(1)), both);
        assert_eq!(found(Search::within(1).prefix(true)), both);
        assert_eq!(found(Search::best()), both[..1]);
    }
}

#[test]
fn endless_reverse_sites_come_from_the_end_of_the_text() {
    let (slp, comparer) = (grammar(r#"S -> "AAC"^1000000000000"#), Comparer::new().memory(1 << 20));
    let search = Search::within(0).both_strands(true).sites(true);
    let ends = rows(&comparer, ["GTT"], &[(&slp).into()], search, 2).into_iter().map(|row| row.4);
    assert_eq!(Vec::from_iter(ends), [3_000_000_000_000, 2_999_999_999_997]);
}

#[test]
fn blank_patterns_among_several_are_skipped_and_the_others_keep_their_numbers() {
    let (patterns, texts) = (["", "kettle", " \t", "\u{a0}", "on"], ["the kettle is on".into()]);
    let found = |search| rows(&Comparer::new(), patterns, &texts, search, usize::MAX);
    let expected = [(0, 1, false, 4, 10, 0), (0, 4, false, 14, 16, 0)];
    assert_eq!([found(Search::best()), found(Search::within(0))], [expected; 2]);
    assert_eq!(found(Search::within(0).skip_blank(false)).len(), 2 + 17);
    assert_eq!(rows(&Comparer::new(), ["", " "], &texts, Search::best(), usize::MAX), []);
}

#[test]
fn characters_are_looked_for_in_the_text_of_lines_and_words() {
    for seed in 0..40 {
        let rng = &mut Rng::with_seed(seed);
        let (unit, mut dictionary) = ([Unit::Line, Unit::Word][rng.usize(..2)], Dictionary::new());
        let tokens = ["ab", "éa", "b", "bbéab", if unit == Unit::Line { "" } else { "a" }];
        let tokens = Vec::from_iter((0..rng.usize(1..60)).map(|_| tokens[rng.usize(..5)]));
        let symbols =
            Vec::from_iter(tokens.iter().map(|t| dictionary.intern(t.as_bytes()).unwrap()));
        let listed = Input::symbols(&symbols, Alphabet::tokens(unit, dictionary));
        let slp = compress(listed.clone(), Scheme::RePair).unwrap();
        let text = if unit == Unit::Line { tokens.join("\n") + "\n" } else { tokens.join(" ") };
        let pattern = ["béa", "b\nab", "a b"][rng.usize(..3)];
        for [pattern, text] in
            [[pattern, &text].map(Input::from), [pattern, &text].map(|own| own.as_bytes().into())]
        {
            let found = |text| {
                rows(&Comparer::new(), [pattern.clone()], &[text], Search::within(1), usize::MAX)
            };
            let expected = found(text);
            assert_eq!(found(listed.clone()), expected, "seed {seed}");
            assert_eq!(found((&slp).into()), expected, "seed {seed}");
        }
    }
}

#[test]
fn a_letter_that_is_no_code_and_a_share_beyond_1_are_refused() {
    let comparer = Comparer::new().costs(CostModel::levenshtein().iupac().unwrap());
    let error = comparer.searcher(["GAJT"], Search::best()).unwrap_err();
    assert!(matches!(error, Error::NotABase(letter) if letter == "J"));
    for share in [-0.1, 20.0, f64::NAN] {
        assert!(matches!(
            comparer.searcher(["GAT"], Search::best().max_n(share)),
            Err(Error::BadMax)
        ));
    }
}

#[test]
fn a_hit_has_a_script_in_which_codes_match() {
    let comparer = Comparer::new().costs(CostModel::levenshtein().iupac().unwrap());
    let (searcher, mut scripts) = (
        comparer.searcher(["GAYNTTCC"], Search::within(1).sites(true).both_strands(true)).unwrap(),
        Vec::new(),
    );
    let text = Input::from("AAGACGTACCAAAAGGAATATCAA");
    let visit = |hit: Hit| {
        scripts.push((hit.start, hit.is_reverse, searcher.align(&hit, &text).unwrap().to_string()));
        ControlFlow::Continue(())
    };
    searcher.list(std::slice::from_ref(&text), visit).unwrap();
    assert_eq!(scripts, [(2, false, "5=1X2=".into()), (14, true, "8=".into())]);
    assert!(matches!(
        comparer.searcher(["GAZ"], Search::best().both_strands(true)),
        Err(Error::NotABase(_))
    ));
}
