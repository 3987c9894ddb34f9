//! Changes of unit and substrings, against expanding and splitting.

use fastrand::Rng;
use slp_core::budget::{Account, Watch};
use slp_core::{Alphabet, Builder, Dictionary, Error, Slp, Symbol, Unit, binary, text};

/// Its rules cut characters in two, and some are chains.
fn random_grammar(rng: &mut Rng, parts: &[&[u8]], longest: u64) -> Slp {
    let (mut builder, mut all) = (Builder::new(), Vec::new());
    for part in parts.iter().filter(|_| rng.u8(..4) > 0).chain(&[&b"x"[..]]) {
        let bytes = Vec::from_iter(part.iter().map(|&byte| builder.terminal(byte.into())));
        all.extend(builder.concat(&bytes).unwrap().into_iter().chain(bytes));
    }
    for _ in 0..rng.usize(..80) {
        let mut pair =
            [all[all.len() - 1 - rng.usize(..all.len().min(3))], all[rng.usize(..all.len())]];
        rng.shuffle(&mut pair);
        if builder.len_of(pair[0]) + builder.len_of(pair[1]) <= longest {
            all.push(builder.pair(pair[0], pair[1]).unwrap());
        }
    }
    builder.finish(all.pop(), Alphabet::bytes())
}

const PARTS: [&[u8]; 8] =
    [b"a", b"\n", b" ", b"\r", "é".as_bytes(), "\u{2003}".as_bytes(), "😀".as_bytes(), b"\xFF"];

fn bytes(slp: &Slp) -> Vec<u8> {
    slp.symbols().map(|symbol| symbol.0 as u8).collect()
}

/// It checks that no two symbols have one spelling.
fn tokens(slp: &Slp) -> Vec<Vec<u8>> {
    let dictionary = slp.alphabet().dictionary().unwrap();
    let all = Vec::from_iter(
        (0..dictionary.len() as u32).map(|at| Vec::from_iter(dictionary.bytes_of(Symbol(at)))),
    );
    assert_eq!(std::collections::HashSet::<_>::from_iter(&all).len(), all.len());
    slp.symbols().map(|symbol| all[symbol.0 as usize].clone()).collect()
}

fn words(text: &[u8]) -> Vec<Vec<u8>> {
    let spaced = |chunk: std::str::Utf8Chunk<'_>| {
        [chunk.valid().replace(char::is_whitespace, " ").as_bytes(), chunk.invalid()].concat()
    };
    let spaced = Vec::from_iter(text.utf8_chunks().flat_map(spaced));
    spaced.split(|&byte| byte == b' ').filter(|word| !word.is_empty()).map(Vec::from).collect()
}

fn check_against_splitting(slp: &Slp) {
    let (text, chars) = (bytes(slp), slp.to_unit(Unit::Char).unwrap());
    let lines = || text.split_inclusive(|&byte| byte == b'\n');
    let plain =
        Vec::from_iter(lines().map(|line| line.strip_suffix(b"\n").unwrap_or(line).to_vec()));
    let exact =
        lines().map(|line| line.strip_suffix(b"\n").map_or([line, b"\n"].concat(), Vec::from));
    for own in [slp, &chars] {
        let by_lines = own.to_unit(Unit::Line).unwrap();
        assert!(tokens(&by_lines) == plain);
        assert!(tokens(&own.to_unit(Unit::Word).unwrap()) == words(&text));
        assert!(
            tokens(&Watch::unheard(|watch| watch.exact_lines(own)).unwrap())
                .into_iter()
                .eq(exact.clone())
        );
        let back = bytes(&by_lines.to_unit(Unit::Char).unwrap().to_unit(Unit::Byte).unwrap());
        assert!(back.strip_suffix(b"\n") == Some(text.strip_suffix(b"\n").unwrap_or(&text)));
    }
}

#[test]
fn every_unit_is_that_of_the_expanded_text() {
    let rng = &mut Rng::with_seed(1);
    for _ in 0..1500 {
        let slp = random_grammar(rng, &PARTS, 500);
        let (text, chars) = (bytes(&slp), slp.to_unit(Unit::Char).unwrap());
        let expected = text.utf8_chunks().flat_map(|chunk| {
            let strays = chunk.invalid().iter().map(|&byte| Symbol(0xDC00 + u32::from(byte)));
            chunk.valid().chars().map(Symbol::from).chain(strays)
        });
        assert!(chars.symbols().eq(expected));
        assert_eq!(bytes(&chars.to_unit(Unit::Byte).unwrap()), text);
        check_against_splitting(&slp);
    }
}

#[test]
fn tokens_that_stay_rules_are_told_apart_by_their_text() {
    let rng = &mut Rng::with_seed(2);
    let lines = [
        r#""ab"^900 "a""#,
        r#""a" "ba"^900"#,
        r#""ab"^899 "bba""#,
        r#""é"^900 "a""#,
        r#""x""#,
        r#""c"^1024"#,
    ];
    for _ in 0..4 {
        let mut line = || {
            format!(
                r#"{} "{}""#,
                lines[rng.usize(..lines.len())],
                ["\\n", " ", "\\n\\n"][rng.usize(..3)]
            )
        };
        let (before, after) = (String::from_iter((0..8).map(|_| line() + " ")), line());
        let rules = format!(
            r#"S -> {before} "z"^1200000 "\n" {after} {}"#,
            lines[rng.usize(..lines.len())]
        );
        let slp = text::read(rules.as_bytes()).unwrap().to_unit(Unit::Byte).unwrap();
        let by_lines = slp.to_unit(Unit::Line).unwrap();
        assert!(by_lines.alphabet().dictionary().unwrap().long_tokens().count() > 1);
        check_against_splitting(&slp);
        let mut file = Vec::new();
        binary::write(&by_lines, &mut file).unwrap();
        assert!(tokens(&binary::read(&file[..]).unwrap()) == tokens(&by_lines));
    }
}

#[test]
fn a_deep_grammar_and_a_long_line_cost_their_rules() {
    let mut builder = Builder::new();
    let [letter, feed] = ['a', '\n'].map(|own| builder.terminal(own.into()));
    let long = builder.power(letter, 1 << 60).unwrap().unwrap();
    let root = (0..100_000).fold(long, |text, at| {
        builder.pair(text, if at % 3 == 0 { feed } else { letter }).unwrap()
    });
    let slp = builder.finish(Some(root), Alphabet::chars());
    let within = |bytes| {
        Account::new(Some(bytes)).watch(|watch| {
            Ok::<_, Box<dyn std::error::Error>>(watch.change_unit(&slp, Unit::Line)?)
        })
    };
    let lines = within(32 << 20).unwrap();
    assert_eq!((lines.len(), lines.alphabet().dictionary().unwrap().len()), (33_334, 2));
    assert!(within(1 << 20).is_err());
    assert_eq!(slp.with_alphabet(Alphabet::ids()).to_unit(Unit::Line).unwrap_err(), Error::NoText);
}

#[test]
fn a_substring_has_the_symbols_of_its_range() {
    let rng = &mut Rng::with_seed(3);
    for _ in 0..500 {
        let slp = random_grammar(rng, &PARTS, 300);
        let start = rng.u64(..=slp.len());
        let range = start..rng.u64(start..=slp.len());
        assert!(slp.substring(range.clone()).unwrap().symbols().eq(slp.slice(range).unwrap()));
        assert!(matches!(slp.substring(0..slp.len() + 1), Err(Error::BadRange { .. })));
    }
}

#[test]
fn batches_number_tokens_as_single_calls_do() {
    let rng = &mut Rng::with_seed(4);
    let (mut batched, mut single) = (Dictionary::new(), Dictionary::new());
    for round in 0..60 {
        let start = rng.u32(..3000);
        let numbers = (start..start + rng.u32(..400))
            .map(|at| if rng.u8(..9) == 0 { rng.u32(..3000) } else { at });
        let (all, mut symbols) = (Vec::from_iter(numbers.map(|at| at.to_string())), Vec::new());
        Watch::unheard(|watch| {
            watch.intern_all(&mut batched, all.iter().map(String::as_bytes), &mut symbols)
        })
        .unwrap();
        assert!(
            symbols
                .into_iter()
                .eq(all.iter().map(|token| single.intern(token.as_bytes()).unwrap()))
        );
        if round % 7 == 0 {
            batched.drop_index();
        }
    }
}
