//! Building and access, against strings that are kept expanded.

use std::collections::{BTreeMap, HashSet};

use fastrand::Rng;
use slp_core::{Alphabet, Builder, Dictionary, Error, MAX_LEN, Rule, Slp, Symbol, Unit};

/// A grammar made by random builder calls, and its string.
fn random_grammar(rng: &mut Rng) -> (Slp, Vec<Symbol>) {
    let mut builder = Builder::new();
    let symbols = [0, 1, 7, u32::MAX].map(Symbol);
    let mut made = symbols.map(|symbol| (builder.terminal(symbol), vec![symbol])).to_vec();
    for _ in 0..rng.usize(0..25) {
        let parts: Vec<_> = (0..rng.usize(1..6)).map(|_| &made[rng.usize(..made.len())]).collect();
        let (variable, text) = if rng.bool() {
            let variables: Vec<_> = parts.iter().map(|part| part.0).collect();
            (builder.concat(&variables), parts.iter().flat_map(|part| part.1.clone()).collect())
        } else {
            let count = rng.usize(1..12);
            (builder.power(parts[0].0, count as u64), parts[0].1.repeat(count))
        };
        if text.len() < 500 {
            made.push((variable.unwrap().unwrap(), text));
        }
    }
    let (root, text) = made.pop().unwrap();
    (builder.finish(Some(root), Alphabet::ids()), text)
}

fn for_random_grammars(mut check: impl FnMut(&Slp, &[Symbol], &mut Rng)) {
    let mut rng = Rng::with_seed(1);
    for _ in 0..300 {
        let (slp, text) = random_grammar(&mut rng);
        check(&slp, &text, &mut rng);
    }
}

fn assert_invariants(slp: &Slp) {
    let mut rules = HashSet::new();
    let mut reached: HashSet<_> = slp.root().into_iter().collect();
    for variable in slp.variables().rev() {
        assert!(reached.contains(&variable) && rules.insert(slp.rule(variable)));
        assert_eq!(slp.symbols_of(variable).count() as u64, slp.len_of(variable));
        if let Rule::Pair(left, right) = slp.rule(variable) {
            assert!(left < variable && right < variable);
            reached.extend([left, right]);
        }
    }
}

#[test]
fn rules_are_reachable_distinct_and_ordered() {
    for_random_grammars(|slp, _, _| assert_invariants(slp));
}

#[test]
fn access_agrees_with_the_string() {
    for_random_grammars(|slp, text, rng| {
        assert_eq!(slp.len(), text.len() as u64);
        assert_eq!(slp.symbols().collect::<Vec<_>>(), text);
        for position in 0..=text.len() {
            assert_eq!(slp.get(position as u64), text.get(position).copied());
            let end = rng.usize(position..=text.len());
            let slice = slp.slice(position as u64..end as u64).unwrap();
            assert_eq!(slice.size_hint(), (end - position, Some(end - position)));
            assert_eq!(slice.collect::<Vec<_>>(), text[position..end]);
        }
    });
}

#[test]
fn counts_agree_with_the_string() {
    for_random_grammars(|slp, text, _| {
        let mut counts = BTreeMap::new();
        text.iter().for_each(|&symbol| *counts.entry(symbol).or_insert(0) += 1);
        assert_eq!(slp.symbol_counts(), Vec::from_iter(counts));
    });
}

#[test]
fn mapping_merges_rules_that_become_equal() {
    for_random_grammars(|slp, text, _| {
        let parity = |symbol: Symbol| Symbol(symbol.0 % 2);
        let mapped = slp.map_symbols(parity, Alphabet::bytes());
        assert!(mapped.symbols().eq(text.iter().copied().map(parity)));
        assert_eq!(mapped.alphabet(), &Alphabet::bytes());
        assert_invariants(&mapped);
    });
}

#[test]
fn concatenation_is_balanced() {
    for count in 1..200_u32 {
        let mut builder = Builder::new();
        let parts: Vec<_> = (0..count).map(|id| builder.terminal(Symbol(id))).collect();
        let root = builder.concat(&parts).unwrap();
        let depth = builder.finish(root, Alphabet::ids()).depth();
        assert_eq!(depth, count.next_power_of_two().ilog2() as usize);
    }
}

#[test]
fn the_empty_string_has_no_rules() {
    let mut builder = Builder::new();
    let a = builder.terminal('a'.into());
    assert_eq!((builder.concat(&[]), builder.power(a, 0)), (Ok(None), Ok(None)));
    let slp = builder.finish(None, Alphabet::chars()).map_symbols(|s| s, Alphabet::chars());
    assert!(slp.is_empty() && slp.symbol_counts().is_empty());
    assert_eq!((slp.root(), slp.len(), slp.rule_count(), slp.depth()), (None, 0, 0, 0));
    assert_eq!((slp.get(0), slp.symbols().next()), (None, None));
    assert_eq!(slp.slice(..).unwrap().next(), None);
}

#[test]
fn the_length_limit_is_exact() {
    let mut builder = Builder::new();
    let a = builder.terminal('a'.into());
    let longest = builder.power(a, MAX_LEN).unwrap().unwrap();
    assert_eq!(builder.pair(longest, a), Err(Error::TooLong));
    assert_eq!(builder.pair(longest, longest), Err(Error::TooLong));
    assert_eq!(builder.power(a, MAX_LEN + 1), Err(Error::TooLong));
    assert!(Error::TooLong.to_string().contains("limit"));

    let slp = builder.finish(Some(longest), Alphabet::chars());
    assert_eq!(slp.symbol_counts(), [('a'.into(), MAX_LEN)]);
    assert_eq!(slp.slice(MAX_LEN - 2..).unwrap().count(), 2);
    assert_eq!(slp.slice(1..=3).unwrap().count(), 3);
    for (start, end) in [(3, 2), (0, MAX_LEN + 1)] {
        assert_eq!(slp.slice(start..end).err(), Some(Error::BadRange { start, end, len: MAX_LEN }));
    }
    assert!(slp.slice(..=u64::MAX).is_err());
}

#[test]
fn a_variable_that_was_never_made_is_refused() {
    let foreign = Builder::new().terminal(Symbol(0));
    let refusal = Some(Error::UnknownVariable(foreign));
    let mut builder = Builder::new();
    assert_eq!(builder.pair(foreign, foreign).err(), refusal);
    assert_eq!(builder.concat(&[foreign]).err(), refusal);
    assert_eq!(builder.power(foreign, 1).err(), refusal);
}

#[test]
fn ten_million_levels_fit_a_default_stack() {
    const DEPTH: u64 = 10_000_000;
    let mut builder = Builder::with_capacity(DEPTH as usize + 2);
    let [a, b] = ['a', 'b'].map(|c| builder.terminal(c.into()));
    // The chain turns at each level, so that neither side can be walked by a tail call.
    let root = (0..DEPTH).try_fold(b, |chain, level| match level % 2 {
        0 => builder.pair(chain, a),
        _ => builder.pair(a, chain),
    });
    let slp = builder.finish(Some(root.unwrap()), Alphabet::chars());

    assert_eq!(slp.depth() as u64, DEPTH);
    assert_eq!(slp.get(DEPTH / 2), Some('b'.into()));
    assert!(slp.slice(DEPTH / 2 - 1..DEPTH / 2 + 2).unwrap().eq("aba".chars().map(Symbol::from)));
    assert_eq!(slp.symbols().count() as u64, DEPTH + 1);
    assert_eq!(slp.symbol_counts(), [('a'.into(), DEPTH), ('b'.into(), 1)]);
}

#[test]
fn a_dictionary_numbers_tokens_by_first_sight() {
    let tokens: Vec<String> = (0..5000).map(|id| format!("{id}")).chain([String::new()]).collect();
    let mut dictionary = Dictionary::new();
    for (id, token) in (0..).zip(&tokens).chain((0..).zip(&tokens)) {
        assert_eq!(dictionary.intern(token.as_bytes()), Ok(Symbol(id)));
        assert_eq!(dictionary.get(token.as_bytes()), Some(Symbol(id)));
        assert_eq!(dictionary.token(Symbol(id)), Some(token.as_bytes()));
    }
    assert_eq!((dictionary.len(), dictionary.token(Symbol(5001))), (5001, None));
}

#[test]
fn alphabets_spell_their_own_symbols_and_mark_others() {
    let spelled = |alphabet: Alphabet, id| {
        let mut text = Vec::new();
        alphabet.spell(Symbol(id), &mut text);
        (alphabet.contains(Symbol(id)), text)
    };
    assert_eq!(spelled(Alphabet::bytes(), 0xE9), (true, vec![0xE9]));
    assert_eq!(spelled(Alphabet::chars(), 0xE9), (true, "é".into()));
    assert_eq!(spelled(Alphabet::ids(), 0xE9), (true, "233".into()));
    let no_words = Alphabet::tokens(Unit::Word, Dictionary::new());
    for alphabet in [Alphabet::bytes(), Alphabet::chars(), no_words] {
        assert_eq!(spelled(alphabet, 0xD800), (false, "\u{FFFD}".into()));
    }
}
