//! Scripts that read well, and what is shown of them: counts, regions and folds.

use block_ed::{Alignment, Comparer, CostModel, Counts, Edit, Engine, Error, Scheme, compress};
use fastrand::Rng;

use crate::common::{Table, grammar, may_refuse, pair, random_text};

fn edits(alignment: &Alignment) -> Vec<Edit> {
    alignment.runs().flat_map(|run| (0..run.count).map(move |_| run.edit)).collect()
}

/// The cost of a script, if it tells equal symbols from unequal ones rightly.
fn cost(table: &Table, script: &[Edit], [a, b]: [&[u8]; 2]) -> Option<i64> {
    let (mut a, mut b) = (a.iter().copied(), b.iter().copied());
    let each = script.iter().map(|&edit| {
        let (x, y) = (
            if edit == Edit::Insert { None } else { a.next() },
            if edit == Edit::Delete { None } else { b.next() },
        );
        ((edit == Edit::Match) == (x == y)).then(|| table.cost(x, y))
    });
    each.sum()
}

#[test]
fn no_gap_can_move_left_or_meet_the_next() {
    for seed in 0..400 {
        let rng = &mut Rng::with_seed(seed);
        let (table, (a, b), engine) =
            (Table::random(rng, 4), pair(rng, 60), *rng.choice(Engine::ALL).unwrap());
        let (comparer, slp) = (
            Comparer::new().costs(table.model()).engine(engine),
            compress(&a, Scheme::RePair).unwrap(),
        );
        let alignment =
            match if rng.bool() { comparer.align(&slp, &b) } else { comparer.align(&a, &b) } {
                Err(Error::Refused { .. }) if may_refuse(engine, false) => continue,
                found => found.unwrap().value,
            };
        let (script, best) = (edits(&alignment), Some(table.distance(&a, &b)));
        assert_eq!(cost(&table, &script, [&a, &b]), best, "seed {seed}");
        let mut at = 0;
        for run in alignment.runs() {
            let gap = at..at + run.count as usize;
            at = gap.end;
            // Under a matrix, an insertion that moves may open the way for a deletion.
            let is_checked = run.edit == Edit::Insert
                || run.edit == Edit::Delete
                    && gap.start > 0
                    && script[gap.start - 1] == Edit::Match;
            if !is_checked {
                continue;
            }
            let is_pair = |edit: Option<&Edit>| matches!(edit, Some(Edit::Match | Edit::Replace));
            let mut moved = script.clone();
            if is_pair(script.get(gap.start.wrapping_sub(1))) {
                moved[gap.start - 1..gap.end].rotate_left(1);
                assert_ne!(
                    cost(&table, &moved, [&a, &b]),
                    best,
                    "seed {seed}: {alignment} at {gap:?}"
                );
            }
            let pairs = script[gap.end..].iter().take_while(|&&edit| edit == Edit::Match).count();
            if script.get(gap.end + pairs) == Some(&run.edit) {
                moved.clone_from(&script);
                moved[gap.start..gap.end + pairs].rotate_right(pairs);
                assert_ne!(
                    cost(&table, &moved, [&a, &b]),
                    best,
                    "seed {seed}: {alignment} at {gap:?}"
                );
            }
        }
    }
}

#[test]
fn one_long_deletion_is_one_gap_from_every_engine() {
    for seed in 0..6 {
        let a = random_text(&mut Rng::with_seed(seed), 900, 4);
        let mut b = [&a[..300], &a[600..]].concat();
        (b[0], b[297], b[599]) = (b'e', b'e', b'e');
        let scripts = Engine::ALL
            .iter()
            .map(|&engine| Comparer::new().engine(engine).align(&a, &b).unwrap().value);
        for script in scripts {
            assert_eq!(script.runs().filter(|run| run.edit == Edit::Delete).count(), 1, "{script}");
        }
    }
}

#[test]
fn a_replacement_beside_a_long_gap_leaves_it_whole() {
    for seed in 0..300 {
        let rng = &mut Rng::with_seed(seed);
        let a = random_text(rng, 900, 4);
        let mut b = [&a[..300], &a[600..]].concat();
        for at in [rng.usize(270..300), rng.usize(300..330)] {
            b[at] = a[rng.usize(..900)];
        }
        let whole = (0..=600).map(|cut| {
            let kept = a[..cut].iter().chain(&a[cut + 300..]);
            300 + kept.zip(&b).filter(|(x, y)| x != y).count() as i64
        });
        let script = Comparer::new().align(&a, &b).unwrap().value;
        assert_eq!(
            cost(&Table::uniform(1, 1, 1), &edits(&script), [&a, &b]),
            Some(Table::uniform(1, 1, 1).distance(&a, &b))
        );
        if whole.min() == Some(script.counts().changes() as i64) {
            assert_eq!(script.runs().filter(|run| run.edit == Edit::Delete).count(), 1, "{script}");
        }
    }
}

#[test]
fn a_gap_crosses_a_repeat_of_any_length() {
    let [a, b] = [1_000_000_000_007_u64, 1_000_000_000_000]
        .map(|copies| grammar(&format!(r#"S -> "GT" "CA"^{copies} "GT""#)));
    for engine in [Engine::Adaptive, Engine::Diagonal] {
        let comparer = Comparer::new().engine(engine);
        assert_eq!(comparer.align(&a, &b).unwrap().value.to_string(), "2=14D2000000000002=");
        assert_eq!(comparer.diff(&b, &a).unwrap().value.to_string(), "2000000000002=14I2=");
    }
}

#[test]
fn a_giant_script_is_tidied_as_it_is_read_and_summed_without_that() {
    let a = grammar(r#"S -> "xyCACACAz"^50000000000 "qqqq" "xyCACACAz"^50000000000"#);
    let b = grammar(r#"S -> "xyCACAz"^100000000000"#);
    let alignment = Comparer::new()
        .engine(Engine::Adaptive)
        .costs(CostModel::indel())
        .align(&a, &b)
        .unwrap()
        .value;
    let mut gaps = alignment.runs().filter(|run| run.edit == Edit::Delete).take(50_000);
    assert!(gaps.all(|run| (run.a.start % 9, run.count) == (2, 2)));
    assert_eq!(alignment.counts().deleted, 200_000_000_004);
    let largest = &alignment.largest_regions(3, 1)[0];
    assert_eq!((largest.a.start, largest.counts.deleted), (450_000_000_000, 4));
}

#[test]
fn regions_are_those_of_a_walk_over_the_runs() {
    for seed in 0..150 {
        let rng = &mut Rng::with_seed(seed);
        let ((a, b), apart, count) = (pair(rng, 3000), rng.u64(1..12), rng.usize(..6));
        let alignment =
            Comparer::new().engine(Engine::Adaptive).block_size(4).align(&a, &b).unwrap().value;
        let mut walked: Vec<(u64, [u64; 4])> = Vec::new();
        for run in alignment.runs().filter(|run| run.edit != Edit::Match) {
            match walked.last_mut().filter(|last| run.a.start - last.1[1] < apart) {
                Some((changes, ends)) => {
                    (*changes, ends[1], ends[3]) = (*changes + run.count, run.a.end, run.b.end)
                }
                None => walked.push((run.count, [run.a.start, run.a.end, run.b.start, run.b.end])),
            }
        }
        assert_eq!(alignment.counts().changes(), walked.iter().map(|region| region.0).sum());
        walked.sort_by_key(|region| std::cmp::Reverse(region.0));
        walked.truncate(count);
        let found = alignment.largest_regions(count, apart).into_iter().map(|region| {
            (region.counts.changes(), [region.a.start, region.a.end, region.b.start, region.b.end])
        });
        assert_eq!(Vec::from_iter(found), walked, "seed {seed}");
    }
}

#[test]
fn folds_unfold_to_the_alignment() {
    let mut folded = 0;
    for seed in 0..200 {
        let (a, b) = pair(&mut Rng::with_seed(seed), 1500);
        let alignment = Comparer::new().align(&a, &b).unwrap().value;
        let (mut script, mut strings) = (Vec::new(), [Vec::<u8>::new(), Vec::new()]);
        for fold in alignment.folds(&a, &b) {
            folded += usize::from(fold.copies > 1);
            for run in (0..fold.copies).flat_map(|_| &fold.runs) {
                script.extend((0..run.count).map(|_| run.edit));
                strings[0].extend(&a[run.a.start as usize..run.a.end as usize]);
                strings[1].extend(&b[run.b.start as usize..run.b.end as usize]);
            }
        }
        assert!(script == edits(&alignment) && strings == [a, b], "seed {seed}");
    }
    assert!(folded > 50, "{folded}");
}

#[test]
fn a_loop_that_differs_in_each_round_is_one_fold() {
    let [a, b] = ["open read close ", "open wait close "].map(|round| round.repeat(500));
    let alignment = Comparer::new().align(&a, &b).unwrap().value;
    assert_eq!(alignment.folds(&a, &b).map(|fold| fold.copies).max(), Some(499));
}

#[test]
fn pairs_break_ties_as_rapidfuzz_does() {
    // RapidFuzz's `Levenshtein.editops` gave these.
    let known = [
        ("cacbaccb", "dbcdcb", [3, 2, 0]),
        ("cac", "dcba", [0, 1, 2]),
        ("dbaaa", "aaabcbd", [4, 0, 2]),
        ("abda", "caa", [0, 2, 1]),
        ("dabcbca", "cbac", [2, 3, 0]),
        ("cbddab", "acdcc", [2, 2, 1]),
        ("aaacacbb", "bbbaacdad", [2, 2, 3]),
        ("baaca", "cccda", [4, 0, 0]),
        ("acdcabcbd", "ddcdab", [1, 4, 1]),
        ("bd", "da", [2, 0, 0]),
    ];
    let tallies = Comparer::new().pairs(known.map(|(a, b, _)| (a, b))).unwrap().value;
    let counts = |Counts { replaced, deleted, inserted, .. }: Counts| [replaced, deleted, inserted];
    assert_eq!(
        Vec::from_iter(tallies.iter().map(|tally| counts(tally.counts))),
        known.map(|case| case.2)
    );
}

#[test]
fn pairs_have_the_distances_and_lengths() {
    for seed in 0..30 {
        let rng = &mut Rng::with_seed(seed);
        let (table, most) = (Table::random(rng, 5), [30, 300, 3500][seed as usize % 3]);
        let (table, costs) = if seed % 2 == 0 {
            (Table::uniform(1, 1, 1), CostModel::levenshtein())
        } else {
            (table.clone(), table.model())
        };
        let pairs = Vec::from_iter((0..4).map(|_| pair(rng, most)));
        let tallies =
            Comparer::new().costs(costs).pairs(pairs.iter().map(|(a, b)| (a, b))).unwrap().value;
        for ((a, b), tally) in pairs.iter().zip(tallies) {
            assert_eq!(
                (tally.value, tally.counts.lengths()),
                (table.distance(a, b).into(), [a.len() as u64, b.len() as u64])
            );
        }
    }
}

#[test]
fn short_pairs_break_ties_as_long_ones_do() {
    let rng = &mut Rng::with_seed(1);
    let pairs = Vec::from_iter((0..3000).map(|_| {
        let (len, letters) = ([8, 70, 400][rng.usize(..3)], rng.u8(1..5));
        let mut noise =
            |len: usize| Vec::from_iter((0..rng.usize(..len)).map(|_| b'a' + rng.u8(..letters)));
        let (a, middle, [first, last]) =
            (noise(len), noise(len / 2), [0; 2].map(|_| noise(len / 8 + 1)));
        let b = [&first, &a[..a.len() / 3], &middle, &a[a.len() / 2..], &last].concat();
        (a, b)
    }));
    // A named level of instructions leaves every pair to the tracer.
    let [short, long] = [Comparer::new(), Comparer::new().simd(block_ed::Simd::best())]
        .map(|comparer| comparer.pairs(pairs.iter().map(|(a, b)| (a, b))).unwrap().value);
    assert_eq!(short, long);
}

#[test]
fn a_long_list_of_pairs_keeps_its_order() {
    let rng = &mut Rng::with_seed(2);
    let pairs =
        Vec::from_iter((0..20_000).map(|at| pair(rng, if at % 997 == 5 { 3500 } else { 9 })));
    let pairs = || pairs.iter().map(|(a, b)| (a, b));
    let expected =
        Vec::from_iter(pairs().map(|(a, b)| Table::uniform(1, 1, 1).distance(a, b).into()));
    for threads in [1, 2] {
        let (comparer, mut streamed) = (Comparer::new().threads(threads), Vec::new());
        comparer.each_pair(pairs(), |tally| streamed.push(*tally)).unwrap();
        let aligned = comparer.aligned_pairs(pairs()).unwrap().value;
        assert!(
            streamed.iter().map(|tally| tally.value).eq::<Vec<block_ed::Value>>(expected.clone())
        );
        assert!(streamed.iter().eq(aligned.iter().map(|own| &own.0)));
        assert!(aligned.iter().all(|(tally, alignment)| tally.counts == alignment.counts()));
    }
}
