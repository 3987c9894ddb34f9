//! Several patterns, both strands, ambiguity codes and sites, against one plain search at a time.

use std::ops::ControlFlow;

use block_ed::{Comparer, CostModel, Engine, Error, Hit, Input, Search};
use fastrand::Rng;

use crate::common::levels;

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

#[test]
fn sites_are_the_best_hits_that_do_not_overlap() {
    for seed in 0..60 {
        let rng = &mut Rng::with_seed(seed);
        let ([patterns, texts], search) = (case(rng, 10, b"ACGT"), Search::within(rng.u32(..4)));
        let mut all = hits(&Comparer::new(), &patterns, &texts, search).0;
        all.sort_by_key(|hit| {
            (
                hit.value.as_integer(),
                (hit.end - hit.start).abs_diff(patterns[hit.pattern].len() as u64),
            )
        });
        let (mut taken, mut expected) = (std::collections::HashSet::new(), Vec::new());
        for hit in all {
            let places = (hit.start..hit.end).map(|at| (hit.text, hit.pattern, at));
            if places.clone().all(|place| !taken.contains(&place)) {
                taken.extend(places);
                expected.push(hit);
            }
        }
        expected.sort_by_key(|hit| (hit.text, hit.pattern, hit.end));
        assert!(
            hits(&Comparer::new(), &patterns, &texts, search.sites(true)).0 == expected,
            "seed {seed}"
        );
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
