//! Re-parsing, equality and extensions, against the expanded strings.

use fastrand::Rng;
use slp_core::{Alphabet, Builder, Extensions, MAX_LEN, Recompression, Slp, Symbol};

fn random_grammar(rng: &mut Rng, rules: usize, longest: u64) -> Slp {
    let mut builder = Builder::new();
    let mut all: Vec<_> = (0..rng.u32(1..4)).map(|s| builder.terminal(Symbol(s))).collect();
    for _ in 0..rules {
        let mut pair =
            [all[all.len() - 1 - rng.usize(..all.len().min(3))], all[rng.usize(..all.len())]];
        rng.shuffle(&mut pair);
        if builder.len_of(pair[0]) + builder.len_of(pair[1]) <= longest {
            all.push(builder.pair(pair[0], pair[1]).unwrap());
        }
    }
    builder.finish(all.pop(), Alphabet::ids())
}

fn chain(text: impl IntoIterator<Item = Symbol>) -> Slp {
    let mut builder = Builder::new();
    let mut root = None;
    for symbol in text {
        let last = builder.terminal(symbol);
        root = builder.join(root, Some(last)).unwrap();
    }
    builder.finish(root, Alphabet::ids())
}

#[test]
fn one_string_under_two_grammars_gets_one_parse() {
    let rng = &mut Rng::with_seed(1);
    for rules in 0..600 {
        let slp = random_grammar(rng, rules % 60, 2000);
        let other = chain(slp.symbols());
        let joint = Recompression::new(&[&slp, &other]).unwrap();
        let [first, second] = &joint.into_grammars(slp.alphabet()).unwrap()[..] else { panic!() };
        assert!(slp.reparsed().unwrap().symbols().eq(slp.symbols()));
        assert!(first.symbols().eq(slp.symbols()));
        assert_eq!((first.rule_count(), first.depth()), (second.rule_count(), second.depth()));
        assert!(slp.same_string(&other).unwrap());
        let at = rng.usize(..slp.len() as usize);
        let changed = slp.symbols().enumerate().map(|(i, s)| Symbol(s.0 ^ u32::from(i == at)));
        assert!(!slp.same_string(&chain(changed)).unwrap());
    }
}

#[test]
fn extensions_match_a_scan() {
    let rng = &mut Rng::with_seed(2);
    for rules in 0..400 {
        let a = random_grammar(rng, rules % 50, 1000);
        let b = match rng.bool() {
            true => random_grammar(rng, 30, 1000),
            false => chain(a.symbols().skip(rng.usize(..5))),
        };
        let mut extensions = Extensions::new(&a, &b).unwrap();
        for _ in 0..100 {
            let (i, j) = (rng.u64(..=a.len()), rng.u64(..=b.len()));
            let both = a.slice(i..).unwrap().zip(b.slice(j..).unwrap());
            assert_eq!(extensions.common(i, j), both.take_while(|(x, y)| x == y).count() as u64);
            assert_eq!(extensions.symbols(i, j), [a.get(i), b.get(j)]);
        }
    }
}

#[test]
fn huge_strings_take_logarithmic_depth_and_steps() {
    let rng = &mut Rng::with_seed(3);
    for _ in 0..20 {
        let slp = random_grammar(rng, 600, 1 << 60);
        let (reparsed, log) = (slp.reparsed().unwrap(), u64::from(slp.len().ilog2()));
        assert!(reparsed.depth() as u64 <= 3 * log, "{reparsed:?}");
        assert_eq!(reparsed.symbol_counts(), slp.symbol_counts());
        let mut extensions = Extensions::new(&slp, &reparsed).unwrap();
        for _ in 0..50 {
            let at = rng.u64(..slp.len());
            assert_eq!(reparsed.get(at), slp.get(at));
            assert_eq!(extensions.common(at, at), slp.len() - at);
            extensions.common(at, at + rng.u64(..9));
        }
        assert!(extensions.steps() <= 100 * 12 * log);
    }
}

#[test]
fn the_longest_and_the_empty_string() {
    let mut builder = Builder::new();
    let letter = builder.terminal(Symbol(0));
    let root = builder.power(letter, MAX_LEN).unwrap();
    let (longest, empty) = (builder.finish(root, Alphabet::ids()), chain([]));
    assert_eq!(Extensions::new(&longest, &longest).unwrap().common(0, 1), MAX_LEN - 1);
    assert_eq!(Extensions::new(&longest, &empty).unwrap().common(0, 0), 0);
    assert!(empty.reparsed().unwrap().is_empty() && empty.same_string(&empty).unwrap());
}

#[test]
fn a_deep_chain_of_repeats_becomes_small() {
    let slp = chain((0..1_000_000_u32).map(|at| Symbol((at % 171).pow(2) % 7)));
    let reparsed = slp.reparsed().unwrap();
    assert!(reparsed.rule_count() < 150, "{reparsed:?}");
    assert!(reparsed.symbols().eq(slp.symbols()));
}

#[test]
fn extensions_within_one_string_match_a_scan() {
    let rng = &mut Rng::with_seed(5);
    for rules in 0..200 {
        let slp = random_grammar(rng, rules % 50, 1000);
        let extensions = slp.extensions().unwrap();
        for _ in 0..50 {
            let (i, j) = (rng.u64(..=slp.len()), rng.u64(..=slp.len()));
            let both = slp.slice(i..).unwrap().zip(slp.slice(j..).unwrap());
            assert_eq!(extensions.common(i, j), both.take_while(|(x, y)| x == y).count() as u64);
        }
        assert_eq!(extensions.common(u64::MAX, 0), 0);
    }
}

#[test]
fn cut_joined_and_reversed_grammars_spell_their_strings() {
    let rng = &mut Rng::with_seed(6);
    for rules in 0..200 {
        let [a, b] = [rules % 50, rules % 7].map(|rules| random_grammar(rng, rules, 1000));
        let end = rng.u64(..=a.len());
        let range = rng.u64(..=end)..end;
        let joined = a.substring(range.clone()).unwrap().concat(&b).unwrap();
        let mut expected = Vec::from_iter(a.slice(range).unwrap().chain(b.symbols()));
        assert!(joined.symbols().eq(expected.iter().copied()));
        expected.reverse();
        assert!(joined.reversed().symbols().eq(expected));
    }
}

#[test]
fn joined_words_are_matched_by_their_spelling() {
    use slp_core::{Error, Unit, text};
    let read = |words: &str| text::read(format!("S -> {words:?}").as_bytes()).unwrap();
    let [a, b] = ["to be or", "not to be"].map(|words| read(words).to_unit(Unit::Word).unwrap());
    let joined = a.concat(&b).unwrap();
    let dictionary = joined.alphabet().dictionary().unwrap();
    let words = Vec::from_iter(joined.symbols().map(|word| dictionary.token(word).unwrap()));
    assert_eq!((words.join(&b' '), dictionary.len()), (b"to be or not to be".to_vec(), 4));
    assert_eq!(a.concat(&read("x")).unwrap_err(), Error::Alphabets);
    assert_eq!(a.concat(&read("x").to_unit(Unit::Line).unwrap()).unwrap_err(), Error::Alphabets);
}
