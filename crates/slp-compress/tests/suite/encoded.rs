//! Encoded forms give back what plain encoders were given, and refuse what is malformed.

use fastrand::Rng;
use slp_compress::encoded::{Lz78, Lzw, Merges, Phrasebook, Runs};
use slp_compress::{Error, Scheme, compress};
use slp_core::{Alphabet, MAX_LEN, Rule, Symbol};

const TOO_LONG: Result<(), Error> = Err(Error::Grammar(slp_core::Error::TooLong));

fn random_text(longest: usize, rng: &mut Rng) -> Vec<Symbol> {
    let letters = rng.u32(1..=3);
    (0..rng.usize(..=longest)).map(|_| Symbol(rng.u32(..letters))).collect()
}

fn longest_prefix(words: &[Vec<Symbol>], text: &[Symbol]) -> usize {
    let matching = (0..words.len()).filter(|&index| text.starts_with(&words[index]));
    matching.max_by_key(|&index| words[index].len()).unwrap()
}

#[test]
fn runs_are_not_expanded() {
    let mut runs = Runs::new(Alphabet::bytes());
    for (symbol, count) in [(1, MAX_LEN - 2), (2, 0), (3, 2)] {
        runs.push(Symbol(symbol), count).unwrap();
    }
    assert_eq!(runs.push(Symbol(1), 1), TOO_LONG);
    assert_eq!(runs.push(Symbol(1), u64::MAX), TOO_LONG);
    assert_eq!(runs.push(Symbol(256), 0), Err(Error::UnknownLiteral(Symbol(256))));
    assert!(runs.finish().unwrap().slice(MAX_LEN - 3..).unwrap().eq([1, 3, 3].map(Symbol)));
}

#[test]
fn lz78_phrases_give_the_grammar_of_the_text() {
    let mut rng = Rng::with_seed(1);
    for _ in 0..200 {
        let text = random_text(200, &mut rng);
        let (mut form, mut table, mut rest) =
            (Lz78::new(Alphabet::bytes()), vec![vec![]], &text[..]);
        while !rest.is_empty() {
            let earlier = longest_prefix(&table, rest);
            let len = table[earlier].len();
            form.push(earlier as u32, rest.get(len).copied()).unwrap();
            table.push(rest.split_off(..rest.len().min(len + 1)).unwrap().to_vec());
        }
        let (code, decoded) = (table.len() as u32, text.len() as u64);
        assert_eq!(form.push(code, None), Err(Error::UndefinedCode { code, decoded }));
        let slp = form.finish().unwrap();
        let from_text = compress(&text, Alphabet::bytes(), Scheme::Lz78).unwrap();
        assert_eq!(slp.rule_count(), from_text.rule_count());
        assert!(slp.symbols().eq(text));
    }
}

#[test]
fn lzw_codes_survive_full_and_cleared_tables() {
    let mut rng = Rng::with_seed(2);
    for (end, clears) in [(4, 0.0), (9, 0.0), (9, 0.1), (999, 0.1), (999, 0.0)].repeat(60) {
        let text = random_text(200, &mut rng);
        let mut form = Lzw::new(Alphabet::bytes(), 3, 4..end as u32).unwrap();
        // Code 3 is reserved, so its word matches nothing.
        let mut table: Vec<_> = (0..4).map(|code| vec![Symbol(code)]).collect();
        let mut rest = &text[..];
        while !rest.is_empty() {
            let code = longest_prefix(&table, rest);
            form.push(code as u32).unwrap();
            assert_eq!(form.next_entry() as usize, table.len());
            let len = table[code].len();
            if rng.f64() < clears {
                form.clear();
                table.truncate(4);
            } else if table.len() < end {
                table.extend(rest.get(..=len).map(<[Symbol]>::to_vec));
            }
            rest = &rest[len..];
        }
        let slp = form.finish().unwrap();
        if (end, clears) == (999, 0.0) {
            let from_text = compress(&text, Alphabet::bytes(), Scheme::Lzw).unwrap();
            assert_eq!(slp.rule_count(), from_text.rule_count());
        }
        assert!(slp.symbols().eq(text));
    }
}

#[test]
fn lzw_refuses_codes_outside_its_table() {
    let undefined = |code, decoded| Err(Error::UndefinedCode { code, decoded });
    let mut form = Lzw::new(Alphabet::bytes(), 256, 257..258).unwrap();
    assert_eq!(form.push(257), undefined(257, 0));
    form.push(0).unwrap();
    assert_eq!(form.push(256), undefined(256, 1));
    form.push(257).unwrap();
    assert_eq!(form.push(258), undefined(258, 3));
    form.clear();
    assert_eq!(form.push(257), undefined(257, 3));
    let overlapping = Lzw::new(Alphabet::bytes(), 256, 255..512).err();
    assert_eq!(overlapping, Some(Error::OverlappingCodes { literals: 256, first_entry: 255 }));
}

#[test]
fn merges_double_up_to_the_limit() {
    let mut form = Merges::new(Alphabet::bytes());
    let mut token = form.define_symbol(Symbol(9)).unwrap();
    assert_eq!(form.define_merge(0, 1), Err(Error::UndefinedCode { code: 1, decoded: 0 }));
    (0..63).for_each(|_| token = form.define_merge(token, token).unwrap());
    assert_eq!(form.define_merge(token, 0).map(drop), TOO_LONG);
    assert_eq!(form.push(64), Err(Error::UndefinedCode { code: 64, decoded: 0 }));
    form.push(token).unwrap();
    assert_eq!(form.push(0), TOO_LONG);
    assert_eq!(form.finish().unwrap().symbol_counts(), [(Symbol(9), MAX_LEN)]);
}

#[test]
fn a_phrasebook_spells_parses_and_texts() {
    let mut rng = Rng::with_seed(3);
    for _ in 0..200 {
        let mut book = Phrasebook::new(Alphabet::bytes());
        let words: Vec<_> = (0..5).map(|_| random_text(6, &mut rng)).collect();
        for (number, word) in (0..).zip(&words) {
            assert_eq!(book.define(word), Ok(number));
        }
        assert_eq!(book.push(5), Err(Error::UndefinedCode { code: 5, decoded: 0 }));
        let mut text = random_text(50, &mut rng);
        book.push_text(&text).unwrap();
        for word in (0..20).map(|_| rng.usize(..5)) {
            book.push(word as u32).unwrap();
            text.extend(&words[word]);
        }
        assert!(book.finish().unwrap().symbols().eq(text));
    }
}

#[test]
fn a_phrasebook_takes_the_longest_word() {
    let text = [1, 2, 3, 4].map(Symbol);
    let mut book = Phrasebook::new(Alphabet::bytes());
    for word in [&text[..2], &text[..3], &[1, 2, 3, 4, 5].map(Symbol)] {
        book.define(word).unwrap();
    }
    book.push_text(&text).unwrap();
    let slp = book.finish().unwrap();
    let Rule::Pair(first, _) = slp.rule(slp.root().unwrap()) else { panic!("not a pair") };
    assert_eq!(slp.len_of(first), 3);
}
