//! `local` parses equal substrings alike, and stays small and shallow on awkward strings.

use std::collections::HashSet;

use fastrand::Rng;
use slp_compress::{Error, Local, Scheme, compress};
use slp_core::{Alphabet, Dictionary, Slp, Symbol, Unit};

fn grammar(text: &[u8]) -> Slp {
    let mut local = Local::new();
    local.push_bytes(text).unwrap();
    let slp = local.finish(Alphabet::bytes()).unwrap();
    assert!(slp.symbols().eq(text.iter().copied().map(Symbol::from)));
    slp
}

fn noise(rng: &mut Rng, len: usize) -> Vec<u8> {
    (0..len).map(|_| rng.u8(..4)).collect()
}

/// What the variables of at least 100 symbols spell.
fn long_phrases(slp: &Slp) -> HashSet<Vec<u8>> {
    let long = slp.variables().filter(|&variable| slp.len_of(variable) >= 100);
    long.map(|variable| {
        let mut text = Vec::new();
        slp.symbols_of(variable).for_each(|symbol| slp.alphabet().spell(symbol, &mut text));
        text
    })
    .collect()
}

#[test]
fn the_grammar_does_not_depend_on_the_calls() {
    let mut rng = Rng::with_seed(1);
    let mut text = Vec::new();
    for _ in 0..200 {
        let period = rng.usize(1..60);
        text.extend(noise(&mut rng, period).repeat(rng.usize(1..100)));
    }
    let whole = grammar(&text);
    for size in [1, 37, 4095, 5000] {
        let mut local = Local::new();
        text.chunks(size).for_each(|chunk| local.push_bytes(chunk).unwrap());
        let parts = local.finish(Alphabet::bytes()).unwrap();
        assert_eq!(parts.rule_count(), whole.rule_count());
        assert!(long_phrases(&parts) == long_phrases(&whole));
    }
}

#[test]
fn an_edit_changes_few_variables() {
    let mut text = noise(&mut Rng::with_seed(2), 100_000);
    let before = long_phrases(&grammar(&text));
    text.insert(30_000, 1);
    assert!(before.len() > 1000);
    assert!(long_phrases(&grammar(&text)).difference(&before).count() < 50);
}

#[test]
fn tokens_parse_alike_under_any_numbering() {
    let text = noise(&mut Rng::with_seed(3), 10_000);
    let [a, b] = [[0, 1, 2, 3], [3, 9, 0, 2]].map(|first| {
        let mut dictionary = Dictionary::new();
        let all = first.iter().chain(&text).map(|&token| dictionary.intern(&[token]).unwrap());
        let symbols: Vec<Symbol> = all.skip(first.len()).collect();
        let alphabet = Alphabet::tokens(Unit::Line, dictionary);
        long_phrases(&compress(&symbols, alphabet, Scheme::Local).unwrap())
    });
    assert!(a.len() > 100 && a == b);
}

#[test]
fn a_loop_is_the_same_power_wherever_it_begins() {
    let mut rng = Rng::with_seed(4);
    for period in (1..=40).chain([171, 1000]) {
        let text = noise(&mut rng, period).repeat(700);
        let [a, b] = [0, period / 2 + 1].map(|start| grammar(&text[start..]));
        assert!(a.rule_count() < period + 150, "{period}: {a:?}");
        let shared = long_phrases(&a).intersection(&long_phrases(&b)).map(Vec::len).max();
        assert!(shared >= Some(512 * period), "{period}: {shared:?}");
    }
}

#[test]
fn awkward_strings_stay_small_and_shallow() {
    let (mut shorter, mut fibonacci) = (vec![1], vec![0]);
    while fibonacci.len() < 1 << 19 {
        (fibonacci, shorter) = ([&fibonacci[..], &shorter].concat(), fibonacci);
    }
    let thue_morse = (0..1_u32 << 19).map(|at| at.count_ones() as u8 % 2).collect();
    let random = noise(&mut Rng::with_seed(5), 1 << 19);
    for (text, rules) in [(fibonacci, 150), (thue_morse, 300), (random, 1 << 17)] {
        let slp = grammar(&text);
        assert!(slp.rule_count() < rules && slp.depth() < 38, "{slp:?}");
    }
}

#[test]
fn a_symbol_outside_the_alphabet_is_refused() {
    let mut local = Local::new();
    local.push(&[Symbol(256)]).unwrap();
    assert_eq!(local.finish(Alphabet::bytes()).err(), Some(Error::UnknownLiteral(Symbol(256))));
}
