//! The `.slp` format. The fixtures were written in the versions that they name, and must open for ever.

use fastrand::Rng;
use rstest::rstest;
use slp_core::binary::{self, ReadError};
use slp_core::{Alphabet, Builder, Dictionary, Slp, Symbol, Unit, text};

fn bytes(slp: &Slp) -> Vec<u8> {
    let mut file = Vec::new();
    binary::write(slp, &mut file).unwrap();
    file
}

fn spelled(slp: &Slp) -> Vec<Vec<u8>> {
    let spell = |symbol| {
        let mut text = Vec::new();
        slp.alphabet().spell(symbol, &mut text);
        text
    };
    slp.symbols().map(spell).collect()
}

fn with_checksum(mut file: Vec<u8>) -> Vec<u8> {
    file.truncate(file.len() - 4);
    file.extend(crc32fast::hash(&file).to_le_bytes());
    file
}

fn random_grammar(rng: &mut Rng) -> Slp {
    let mut dictionary = Dictionary::new();
    for token in [&b""[..], b"unused", b"\xff\0", &[b'x'; 300]] {
        dictionary.intern(token).unwrap();
    }
    let (alphabet, symbols) = match rng.u8(..5) {
        0 => (Alphabet::bytes(), [0, 255, 128]),
        1 => (Alphabet::chars(), [0x10ffff, 65, 0xe9]),
        2 => (Alphabet::ids(), [u32::MAX, 0, 70_000]),
        3 => (Alphabet::tokens(Unit::Word, dictionary), [3, 0, 2]),
        _ => (Alphabet::tokens(Unit::Line, dictionary), [3, 0, 2]),
    };
    let mut builder = Builder::new();
    let mut variables = symbols.map(|symbol| builder.terminal(Symbol(symbol))).to_vec();
    for _ in 0..rng.usize(..40) {
        let [left, right] = [(); 2].map(|()| *rng.choice(&variables).unwrap());
        variables.push(builder.pair(left, right).unwrap());
    }
    let root = builder.concat(&variables[rng.usize(..=variables.len())..]).unwrap();
    builder.finish(root, alphabet)
}

#[test]
fn any_grammar_comes_back() {
    for seed in 0..300 {
        let slp = random_grammar(&mut Rng::with_seed(seed));
        let read = binary::read(&bytes(&slp)[..]).unwrap();
        assert_eq!(spelled(&read), spelled(&slp), "seed {seed}");
        assert_eq!(
            (read.rule_count(), read.alphabet().unit()),
            (slp.rule_count(), slp.alphabet().unit())
        );
        assert_eq!(bytes(&read), bytes(&slp));
    }
}

#[test]
fn a_deep_grammar_needs_no_stack_and_few_bytes() {
    let mut builder = Builder::new();
    let leaf = builder.terminal(Symbol(7));
    let root = (0..300_000).fold(leaf, |chain, _| builder.pair(chain, leaf).unwrap());
    let file = bytes(&builder.finish(Some(root), Alphabet::ids()));
    assert_eq!(binary::read(&file[..]).unwrap().depth(), 300_000);
    assert!(file.len() < 3 * 300_000);
}

#[test]
fn every_cut_and_every_flipped_bit_is_an_error() {
    let file = bytes(&text::read(&b"S -> \"abc\"^77 \"d\""[..]).unwrap());
    for len in 0..file.len() {
        assert!(matches!(binary::read(&file[..len]), Err(ReadError::CutOff)), "{len}");
    }
    for bit in 0..8 * file.len() {
        let mut damaged = file.clone();
        damaged[bit / 8] ^= 1 << (bit % 8);
        assert!(binary::read(&damaged[..]).is_err(), "bit {bit}");
    }
    assert!(binary::read(&[&file[..], b"\n"].concat()[..]).is_err());
}

#[rstest]
#[case(8, 3, "format version 3")]
#[case(12, 4_000_000_000, "limit")]
#[case(20, 4_000_000_000, "limit")]
#[case(20, 2_000_000_000, "damaged")]
#[case(28, u64::MAX, "limit")]
#[case(28, 5, "damaged")]
#[case(36, u64::MAX, "cut off")]
fn a_header_is_not_believed(#[case] at: usize, #[case] claim: u64, #[case] expected: &str) {
    let mut file = bytes(&text::read(&b"S -> \"abab\""[..]).unwrap());
    file[at..at + 8].copy_from_slice(&claim.to_le_bytes());
    let message = binary::read(&with_checksum(file)[..]).unwrap_err().to_string();
    assert!(message.contains(expected), "{message}");
}

#[rstest]
#[case(include_bytes!("../fixtures/v1-bytes.slp"), Unit::Byte, &[&b"\0"[..], b"\xff", b"\0", b"\xff", b"\n"])]
#[case(include_bytes!("../fixtures/v1-chars.slp"), Unit::Char, &[&b"a"[..], "é".as_bytes(), b"a", "é".as_bytes(), "😀".as_bytes()])]
#[case(include_bytes!("../fixtures/v1-words.slp"), Unit::Word, &[&b"to"[..], b"be", b"or", b"to", b"be"])]
#[case(include_bytes!("../fixtures/v1-lines.slp"), Unit::Line, &[&b"open a"[..], b"", b"open a", b"close"])]
fn version_1_opens(#[case] file: &[u8], #[case] unit: Unit, #[case] expected: &[&[u8]]) {
    let slp = binary::read(file).unwrap();
    assert_eq!(slp.alphabet().unit(), Some(unit));
    assert_eq!(spelled(&slp), expected);
}

#[test]
fn the_example_of_the_specification_is_what_is_written() {
    let file = bytes(&text::read(&b"S -> \"abab\""[..]).unwrap());
    assert_eq!(file[8..12], [1, 0, 1, 0]);
    assert_eq!(file[44..file.len() - 4], [0x61, 0x62, 0x50, 0x06]);
}

#[test]
fn version_1_opens_with_numbers() {
    let slp = binary::read(&include_bytes!("../fixtures/v1-numbers.slp")[..]).unwrap();
    assert!(slp.symbols().eq([7, 69_999, 7].map(Symbol)) && slp.alphabet().unit().is_none());
}

#[rstest]
#[case(include_bytes!("../fixtures/v2-copy-bytes.slp"), Unit::Byte, "a\r\na\r\n")]
#[case(include_bytes!("../fixtures/v2-copy-chars.slp"), Unit::Char, "aé\naé\n")]
fn version_2_opens_as_the_copy_of_a_file(
    #[case] file: &[u8],
    #[case] unit: Unit,
    #[case] text: &str,
) {
    let slp = binary::read(file).unwrap();
    assert!(slp.is_file_copy() && slp.symbols().eq(text.chars().map(Into::into)));
    assert_eq!(slp.alphabet().unit(), Some(unit));
    let [copy, derived] =
        [slp.clone(), slp.map_symbols(|own| own, slp.alphabet().clone())].map(|slp| {
            let mut written = Vec::new();
            binary::write(&slp, &mut written).unwrap();
            written
        });
    assert_eq!(copy, file);
    assert_eq!((derived[8], binary::is_file_copy(&derived)), (1, false));
}
