//! What `auto` decides on a dozen kinds of input, and how much work it counts, so that a change of policy shows.
//!
//! Prices follow the instruction set and turns follow the threads, so both are fixed here.

use block_ed::{Comparer, CostModel, Engine, Input, Report, Simd};
use fastrand::Rng;
use rstest::rstest;

use crate::common::{fibonacci, grammar, thue_morse};

/// The counted work may drift by this factor before a test fails.
const DRIFT: f64 = 1.15;

fn report<'a>(costs: &str, opening: u32, [a, b]: [impl Into<Input<'a>>; 2]) -> Report {
    let costs = costs.parse::<CostModel>().unwrap().gap_open(opening).unwrap();
    let comparer = Comparer::new().costs(costs).simd(Simd::Portable).threads(1).memory(1 << 30);
    comparer.distance(a, b).unwrap().report
}

fn noise(rng: &mut Rng, len: usize) -> Vec<u8> {
    (0..len).map(|_| b"ACGT"[rng.usize(..4)]).collect()
}

/// A copy with one edit in so many letters.
fn edited(rng: &mut Rng, text: &[u8], apart: usize) -> Vec<u8> {
    let edit = |&letter: &u8| match rng.usize(..3 * apart) {
        0 => vec![],
        1 => noise(rng, 1),
        2 => vec![letter, letter],
        _ => vec![letter],
    };
    text.iter().flat_map(edit).collect()
}

/// A period repeated about so many times, by rules that cut it in many ways.
fn poor_grammar(rng: &mut Rng, period: &str, repeats: u64) -> String {
    let (mut text, mut counts) = (format!("R0 -> \"{period}\"\n"), vec![1]);
    while counts[counts.len() - 1] < repeats {
        let [left, right] =
            [(); 2].map(|()| rng.usize(counts.len().saturating_sub(150)..counts.len()));
        text += &format!("R{} -> R{left} R{right}\n", counts.len());
        counts.push(counts[left] + counts[right]);
    }
    text
}

fn run(kind: &str) -> Report {
    let rng = &mut Rng::with_seed(1);
    let mut copies = |len: usize, apart: usize| {
        let a = noise(rng, len);
        [edited(rng, &a, apart), a]
    };
    let unit = "levenshtein";
    match kind {
        "near copies" => report(unit, 0, copies(200_000, 2000).each_ref()),
        "long near copies" => report(unit, 0, copies(2_200_000, 20_000).each_ref()),
        "noisy copies" => report(unit, 0, copies(200_000, 12).each_ref()),
        "noisy copies, affine" => report("2,2,4", 6, copies(30_000, 12).each_ref()),
        "small pair, weighted" => report("3,4,5", 0, copies(6_000, 5).each_ref()),
        "unrelated" => report(unit, 0, [60_000; 2].map(|len| noise(rng, len)).each_ref()),
        "long gap" => {
            let [mut a, b] = copies(200_000, 50);
            a.drain(60_000..90_000);
            report(unit, 0, [&a, &b])
        }
        "shuffled" => {
            let mut symbols = Vec::from_iter('\u{10000}'..'\u{30000}');
            let a = String::from_iter(&symbols);
            rng.shuffle(&mut symbols);
            report("indel", 0, [&a, &String::from_iter(symbols)])
        }
        "edited arrays" => {
            let array = noise(rng, 57).repeat(5_000);
            let other = noise(rng, 31).repeat(8_000);
            report(unit, 0, [&edited(rng, &array, 50_000), &other])
        }
        "few long copies" => {
            report(unit, 0, copies(10_000, 10).map(|unit| unit.repeat(20)).each_ref())
        }
        "periodic grammars" => report(
            unit,
            0,
            ["S -> \"abcab\"^1000000000", "S -> \"acb\"^1500000000"].map(grammar).each_ref(),
        ),
        "poor grammars" => {
            let poor =
                ["abcabda", "abdcab"].map(|period| grammar(&poor_grammar(rng, period, 1 << 31)));
            report(unit, 0, poor.each_ref())
        }
        "unrelated words" => report(unit, 0, [&fibonacci(26), &thue_morse(17)]),
        _ => unreachable!(),
    }
}

#[rstest]
#[case("near copies", Engine::Direct, "", 0.0)]
#[case("long near copies", Engine::Diagonal, "answer of a wavefront", 1.2e6)]
#[case("noisy copies", Engine::Direct, "by seeds", 1.03e7)]
#[case("noisy copies, affine", Engine::Direct, "by seeds", 5.28e6)]
#[case("small pair, weighted", Engine::Direct, "guide the band by a beam", 3.16e5)]
#[case("unrelated", Engine::Direct, "guide the band by a beam", 2.58e7)]
#[case("long gap", Engine::Direct, "guide the band by an alignment of phrases", 5.27e7)]
#[case("shuffled", Engine::Direct, "answer of chains of matches", 2.73e7)]
#[case("edited arrays", Engine::Adaptive, "answer of the main band", 1.5e7)]
#[case("few long copies", Engine::Direct, "drop the memo, which is slow", 1.71e7)]
#[case("periodic grammars", Engine::Adaptive, "answer of that band", 5.43e5)]
#[case("poor grammars", Engine::Adaptive, "re-parsed grammars", 3.04e7)]
#[case("unrelated words", Engine::Adaptive, "with a memo", 2.5e7)]
fn auto_keeps_its_policy(
    #[case] kind: &str,
    #[case] engine: Engine,
    #[case] decision: &str,
    #[case] work: f64,
) {
    let report = run(kind);
    let (counted, decisions) =
        (report.figure("counted work").unwrap_or(0) as f64, report.decisions.join("; "));
    let is_as_before = report.engine == engine
        && decisions.contains(decision)
        && (work / DRIFT..=work * DRIFT).contains(&counted);
    assert!(is_as_before, "{kind}: {} counted {counted:.2e} after: {decisions}", report.engine);
}
