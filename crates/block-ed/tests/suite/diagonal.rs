//! The `diagonal` engine: which costs it takes, and strings too long to expand.

use crate::common::{Table, mutated, pair, random_text};
use block_ed::{Alphabet, Comparer, Engine, Error, Input, Scheme, Slp, Symbol, compress};
use fastrand::Rng;
use rstest::rstest;
use slp_core::{Builder, VarId};

fn diagonal() -> Comparer {
    Comparer::new().engine(Engine::Diagonal)
}

fn gain(table: &Table, a: u8, b: u8) -> i64 {
    let (a, b) = (Some(a), Some(b));
    (table.cost(a, None) + table.cost(None, b) - table.cost(a, b)).max(0)
}

/// Asymmetric costs with a gap cost for each letter. Equal letters gain most, or all the same.
fn sliding_table(rng: &mut Rng) -> Table {
    let (top, even, free) = (rng.i64(1..9), rng.bool(), rng.u8(..4) == 0);
    let own: [i64; 5] = std::array::from_fn(|_| if even { top } else { rng.i64(1..=top) });
    let mut table = [[0; 6]; 6];
    for letter in [0, 1, 2, 3, 4] {
        (table[letter][5], table[5][letter]) = (rng.i64(4..9), rng.i64(4..9));
    }
    for (a, b) in (0..25).map(|cell| (cell / 5, cell % 5)) {
        let gain = if a == b { own[a] } else { rng.i64(-2..own[a].min(own[b]) + i64::from(free)) };
        table[a][b] = table[a][5] + table[5][b] - gain;
    }
    Table(table)
}

#[test]
fn it_refuses_only_where_a_letter_prefers_another() {
    let mut refused = 0;
    for seed in 0..4000 {
        let rng = &mut Rng::with_seed(seed);
        let table = if rng.bool() { sliding_table(rng) } else { Table::random(rng, 4) };
        let (a, b) = pair(rng, [5, 12, 50][seed as usize % 3]);
        let content = |&x: &u8| {
            let own = gain(&table, x, x);
            b.iter().all(|&y| gain(&table, x, y) <= own)
                && a.iter().all(|&y| gain(&table, y, x) <= own)
        };
        let suits = a.iter().filter(|x| b.contains(x)).all(content);
        match diagonal().costs(table.model()).distance(&a, &b) {
            Ok(found) => assert_eq!(found.value, table.distance(&a, &b).into(), "seed {seed}"),
            Err(error) => {
                assert!(!suits && matches!(error, Error::Refused { .. }), "seed {seed}: {error}");
                refused += 1;
            }
        }
    }
    assert!((200..1000).contains(&refused), "{refused}");
}

#[test]
fn the_beam_keeps_the_best_path() {
    for seed in 0..60 {
        let rng = &mut Rng::with_seed(seed);
        let table = match seed % 4 {
            0 => Table::uniform(1, 1, 1),
            1 => Table::uniform(rng.i64(1..4), rng.i64(1..4), rng.i64(1..6)),
            2 => Table::uniform(1, 1, 2),
            _ => sliding_table(rng),
        };
        let (a, b) = pair(rng, if seed % 4 == 3 { 500 } else { 3000 });
        let found = diagonal().costs(table.model()).distance(&a, &b).unwrap().value;
        assert_eq!(found, table.distance(&a, &b).into(), "seed {seed}");
    }
}

#[rstest]
fn large_alphabets(#[values(254, 255, 256, 65_534, 65_535, 65_536)] letters: u32) {
    let a: Vec<Symbol> = (0..letters).map(Symbol).collect();
    let mut b = a.clone();
    b.swap(7, 100);
    b.extend([a[a.len() - 1], a[a.len() - 2]]);
    let [a, b] = [&a, &b].map(|symbols| Input::symbols(symbols, Alphabet::ids()));
    assert_eq!(diagonal().distance(a, b).unwrap().value.as_integer(), Some(4));
}

/// `text` after 2^40 copies of a letter, which no best path edits.
fn after_a_long_run(text: &[u8], scheme: Scheme) -> Slp {
    let (slp, mut builder) = (compress(text, scheme).unwrap(), Builder::new());
    let mut images: Vec<VarId> = Vec::new();
    for variable in slp.variables() {
        images.push(match slp.rule(variable) {
            slp_core::Rule::Terminal(symbol) => builder.terminal(symbol),
            slp_core::Rule::Pair(l, r) => {
                builder.pair(images[l.index()], images[r.index()]).unwrap()
            }
        });
    }
    let letter = builder.terminal(b'a'.into());
    let run = builder.power(letter, 1 << 40).unwrap();
    let root = builder.join(run, images.pop()).unwrap();
    builder.finish(root, Alphabet::bytes())
}

#[test]
fn grammars_that_parse_differently() {
    for seed in 0..100 {
        let rng = &mut Rng::with_seed(seed);
        let mut table = if rng.bool() { sliding_table(rng) } else { Table::uniform(1, 1, 1) };
        let a = crate::common::text(rng, 300);
        let b = mutated(rng, &a, 6);
        // The run is free, and the gain of its letter stays as it was.
        let own = std::mem::take(&mut table.0[0][0]);
        table.0[0][1..].iter_mut().for_each(|cost| *cost -= own);
        if table.0[0].iter().any(|&cost| cost < 0) {
            table = Table::uniform(2, 3, 4);
        }
        let expected = table.distance(&a, &b);
        let (a, b) = (after_a_long_run(&a, Scheme::Lz78), after_a_long_run(&b, Scheme::Lz77));
        let found = diagonal().costs(table.model()).distance(&a, &b).unwrap().value;
        assert_eq!(found, expected.into(), "seed {seed}");
    }
}

/// Thue-Morse of 2^40 letters on either side of `middle`, under one of two parses.
fn thue_morse(in_halves: bool, middle: &[u8]) -> Slp {
    let mut builder = Builder::new();
    let [mut x, mut y] = [b'a', b'b'].map(|byte| builder.terminal(byte.into()));
    for _ in 0..20 {
        let mut four = |p, q| {
            let (pq, qp) = (builder.pair(p, q).unwrap(), builder.pair(q, p).unwrap());
            let pqq = builder.pair(pq, q).unwrap();
            if in_halves { builder.pair(pq, qp) } else { builder.pair(pqq, p) }.unwrap()
        };
        (x, y) = (four(x, y), four(y, x));
    }
    let mut parts = vec![x];
    parts.extend(middle.iter().map(|&byte| builder.terminal(byte.into())));
    parts.push(x);
    let root = builder.concat(&parts).unwrap();
    builder.finish(root, Alphabet::bytes())
}

#[rstest]
#[case(b"", b"", 0)]
#[case(b"kitten", b"sitting", 3)]
#[case(b"", b"xxxxxxxxxxxxxxxxxxxx", 20)]
fn thue_morse_under_two_parses(#[case] a: &[u8], #[case] b: &[u8], #[case] expected: i64) {
    let found = diagonal().distance(&thue_morse(true, a), &thue_morse(false, b)).unwrap();
    assert_eq!(found.value, expected.into());
}

#[test]
fn long_periodic_slides_stay_exact() {
    let (mut a, mut b) = (b"ab".repeat(30_000), b"ab".repeat(30_000));
    a.splice(0..0, [b'c'; 3000]);
    b.extend([b'd'; 3000]);
    a.extend([b'e'; 3000]);
    b.splice(0..0, [b'e'; 3000]);
    assert_eq!(diagonal().distance(&a, &b).unwrap().value, 6000.into());
}

#[test]
fn a_huge_difference_of_lengths_is_a_limit() {
    let short = random_text(&mut Rng::with_seed(1), 50, 2);
    let error = diagonal().distance(&thue_morse(true, b""), &short).unwrap_err();
    assert!(matches!(error, Error::Memory { .. }), "{error}");
    assert_eq!(
        diagonal().distance(&thue_morse(true, b""), b"").unwrap().value,
        (1_i64 << 41).into()
    );
}
